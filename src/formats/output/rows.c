#include "formats/output/rows.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/number.h"
#include "link/mode.h"

lvds_status lvds_rows_open(lvds_context *context, const lvds_writer_job *job, void **state)
{
    const lvds_row_format *format = job->format->rows;
    lvds_row_file *file = lvds_alloc(context, 1, sizeof *file);
    *state = file;
    if (!file)
        return LVDS_ERROR_MEMORY;
    file->context = context;
    file->job = job;
    file->plan = job->plan;
    file->timing = job->plan->timing;
    file->row_bits = lvds_row_bits(&job->plan->layout);
    file->row_size = lvds_row_size(&job->plan->layout);
    if (format->state_size && !(file->state = lvds_alloc(context, 1, format->state_size)))
        return LVDS_ERROR_MEMORY;
    LVDS_TRY(lvds_spout_open(context, job->path, format->block != NULL, &file->out));
    if (format->begin)
        LVDS_TRY(format->begin(file));
    return lvds_serialiser_create(context, &job->plan->layout, &file->timing, &file->serialiser);
}

static lvds_status write_lines(void *user, const uint8_t *rows, size_t count)
{
    lvds_row_file *file = user;
    const lvds_row_format *format = file->job->format->rows;
    for (size_t i = 0; i < count; i++, file->row++) {
        lvds_spout_take(&file->out, format->line(file, rows + i * file->row_size, file->out.at));
        file->after_gap = false;
    }
    return file->out.status;
}

static lvds_status serialise(lvds_row_file *file, const lvds_symbols *symbols)
{
    const lvds_row_format *format = file->job->format->rows;
    if (format->changes)
        return lvds_serialiser_changes(file->serialiser, symbols, format->changes, file);
    return lvds_serialiser_rows(file->serialiser, symbols,
                                format->block ? format->block : write_lines, file);
}

lvds_status lvds_rows_write(void *state, const lvds_symbols *symbols)
{
    lvds_row_file *file = state;
    file->after_gap |= symbols->after_gap;
    LVDS_TRY(serialise(file, symbols));
    return lvds_spout_flush(&file->out);
}

lvds_status lvds_rows_finish(void *state)
{
    lvds_row_file *file = state;
    const lvds_row_format *format = file->job->format->rows;
    LVDS_TRY(serialise(file, NULL));
    if (format->end)
        LVDS_TRY(format->end(file));
    return lvds_spout_commit(&file->out);
}

void lvds_rows_close(void *state)
{
    lvds_row_file *file = state;
    const lvds_row_format *format = file->job->format->rows;
    if (format->release && file->state)
        format->release(file->state);
    free(file->state);
    lvds_serialiser_free(file->serialiser);
    lvds_spout_release(&file->out);
    free(file);
}

double lvds_rows_clock_size(const void *state)
{
    enum { TIME_SIZE = 12, CHANGE_SIZE = 3 }; /* "#1234567890" and "1!", each on its line */
    const lvds_row_file *file = state;
    const lvds_row_format *format = file->job->format->rows;
    if (format->changes) {
        double changes = file->row_bits / 2.0; /* a bit, in noise */
        double times = file->timing.impairments.any ? changes : 1;
        return LVDS_SLOTS * (times * TIME_SIZE + changes * CHANGE_SIZE);
    }
    size_t size = file->row_size;
    if (format->line) {
        const uint8_t row[2 * LVDS_ROW_SLACK] = {0};
        char text[LVDS_SPOUT_LINE];
        size = (size_t)(format->line(file, row, text) - text);
    }
    return (double)size * lvds_output_rows_per_clock(file->plan);
}

char *lvds_put_row_hex(char *at, const uint8_t *row, unsigned first, unsigned bits)
{
    while (bits > 0) {
        unsigned width = (bits - 1) % 4 + 1;
        bits -= width;
        unsigned low = first + bits;
        *at++ = "0123456789ABCDEF"[(lvds_get_u16(row + low / 8) >> low % 8) & ((1 << width) - 1)];
    }
    return at;
}

char *lvds_put_row_bits(char *at, const uint8_t *row, unsigned count)
{
    for (unsigned bit = 0; bit < count; bit++, at += 2)
        lvds_put_u16(at, (uint16_t)((',' << 8 | '0') + lvds_row_bit(row, bit)));
    return at - 1;
}

char *lvds_rows_csv_line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    at = lvds_put_row_bits(at, row, file->row_bits);
    *at++ = '\n';
    return at;
}

lvds_status lvds_rows_print_columns(lvds_row_file *file)
{
    for (unsigned bit = 0; bit < file->row_bits; bit++)
        lvds_spout_print(&file->out, "%s%s", bit ? "," : "",
                         lvds_column_name(file->plan, bit, LVDS_NAME_CSV).text);
    lvds_spout_print(&file->out, "\n");
    return lvds_check_field_names(file->context, file->plan, LVDS_NAME_CSV);
}

lvds_safe_name lvds_rows_mode_text(const lvds_mode *mode)
{
    char size[64] = "";
    if (mode->h.total && mode->v.total)
        snprintf(size, sizeof size, ", %ux%u in %ux%u", mode->h.active, mode->v.active,
                 mode->h.total, mode->v.total);
    lvds_safe_name text;
    snprintf(text.text, sizeof text.text, "%.31s%s, %u link%s%s",
             lvds_name_escape(mode->mapping.name, LVDS_NAME_COMMENT).text,
             mode->mirror ? " mirrored" : "", mode->links, mode->links > 1 ? "s" : "", size);
    return text;
}

/* What a bit of a field carries, as "R5", or as "0" or "1" if it never changes. */
static const char *bit_meaning(const lvds_row_file *file, unsigned field, unsigned bit,
                               bool *inverted)
{
    const lvds_row_layout *layout = &file->plan->layout;
    unsigned index = field;
    unsigned slot = LVDS_SLOTS - 1 - bit;
    for (unsigned i = 0; layout->kind == LVDS_ROWS_PINS && i < LVDS_PINS; i++) {
        if (lvds_pin_of_slot(i / LVDS_SLOTS, i % LVDS_SLOTS) == bit) {
            index = field * LVDS_PIN_LANES + i / LVDS_SLOTS;
            slot = i % LVDS_SLOTS;
        }
    }
    lvds_tap tap = index < layout->count ? layout->taps[index] : (lvds_tap){0, LVDS_TAP_UNUSED};
    *inverted = tap.inverted;
    if (tap.lane < LVDS_MAX_LANES)
        return lvds_bit_name(lvds_mode_bit(file->job->mode, tap.lane, slot));
    return tap.lane == LVDS_TAP_CLOCK && (LVDS_CLOCK_SYMBOL & lvds_slot_mask(slot)) ? "1" : "0";
}

void lvds_rows_describe_words(lvds_row_file *file, const char *comment)
{
    const lvds_output_plan *plan = file->plan;
    lvds_spout *out = &file->out;
    lvds_spout_print(out, "%s %s\n%s One word of %u bits for each link clock", comment,
                     lvds_rows_mode_text(file->job->mode).text, comment, file->row_bits);
    if (plan->row_rate > 0)
        lvds_spout_print(out, " (%s)", lvds_si(plan->row_rate, "Hz").text);
    lvds_spout_print(out, ": %s\n",
                     plan->layout.kind == LVDS_ROWS_PINS ? "pins of a 28-bit transmitter"
                                                         : "symbols, sent top bit first");
    for (unsigned field = 0; field < plan->field_count; field++) {
        unsigned low = field * plan->field_bits;
        lvds_spout_print(out, "%s [%u:%u] %s:", comment, low + plan->field_bits - 1, low,
                         lvds_field_name(plan, field, LVDS_NAME_COMMENT).text);
        for (unsigned bit = plan->field_bits; bit-- > 0;) {
            bool inverted = false;
            const char *meaning = bit_meaning(file, field, bit, &inverted);
            /* "--" would look like a comment sign in some formats. */
            lvds_spout_print(out, " %s%s", inverted ? "~" : "", *meaning == '-' ? "res" : meaning);
        }
        lvds_spout_print(out, "\n");
    }
}
