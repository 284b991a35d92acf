#include "formats/capture/csv/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"

enum { USUAL_PEEK = 1 << 16, MAX_HELD_ROWS = 256, MAX_LOST_PULSES = 8, SHEET_ROWS = 1 << 20 };

lvds_status lvds_csv_rows_start(lvds_csv_rows *reader)
{
    lvds_csv_block *block = &reader->block;
    LVDS_TRY(lvds_csv_block_start(block));
    reader->ticks = lvds_alloc(block->table->context, block->room, sizeof *reader->ticks);
    reader->latest = lvds_alloc(block->table->context, 2, block->stride);
    return reader->ticks && reader->latest ? LVDS_OK : LVDS_ERROR_MEMORY;
}

void lvds_csv_rows_release(lvds_csv_rows *reader)
{
    lvds_csv_block_release(&reader->block);
    free(reader->ticks);
    free(reader->latest);
}

static lvds_status bad_time(const lvds_csv_rows *reader, const char *why)
{
    const lvds_csv_block *block = &reader->block;
    return lvds_fail(block->table->context, LVDS_ERROR_INPUT, "%s:%llu: the time %s, after %s, %s",
                     block->table->name, (unsigned long long)block->line,
                     lvds_decimal(block->time.value, 15).text,
                     lvds_decimal(reader->before.value, 15).text, why);
}

static lvds_status time_goes_back(const lvds_csv_rows *reader)
{
    return bad_time(reader, "goes back; keep the rows of one capture in order, and their times "
                            "free of thousands separators");
}

/* A signal that changes twice at one time has lost a pulse to rounding. */
static lvds_status check_pulses(lvds_csv_rows *reader, size_t row, bool first_repeat)
{
    const lvds_csv_block *block = &reader->block;
    const uint8_t *now = block->logic + row * block->stride;
    const uint8_t *before = row > 0 ? now - block->stride : reader->latest;
    uint8_t *changed = reader->latest + block->stride;
    const uint8_t *earlier = row > 1 && first_repeat ? before - block->stride : before;
    bool lost = false;
    for (size_t i = 0; i < block->stride; i++) {
        changed[i] = first_repeat ? earlier[i] ^ before[i] : changed[i];
        lost |= (changed[i] & (before[i] ^ now[i])) != 0;
        changed[i] |= before[i] ^ now[i];
    }
    if (!lost)
        return LVDS_OK;
    lvds_status status =
        bad_time(reader, "gives a pulse no width, as if times were rounded; use the "
                         "instrument's own file, or save the times with more digits");
    if (++reader->lost_pulses > MAX_LOST_PULSES)
        return status;
    if (reader->lost_pulses == 1)
        lvds_warn(block->table->context, "%s", lvds_context_error(block->table->context));
    return LVDS_OK;
}

static lvds_status place_timed_row(lvds_csv_rows *reader, size_t row)
{
    double time = reader->block.time.value;
    double tick = (time - reader->base.first) * reader->base.ticks_per_unit + 0.5;
    if (time < reader->before.value && reader->started)
        return time_goes_back(reader);
    if (!(tick >= 0 && tick < 0x1p62))
        return bad_time(reader, "is too far from the first; put its unit in the heading, as in "
                                "'Time [ns]'");
    reader->ticks[row] = (int64_t)tick;
    bool repeat = reader->started && time == reader->before.value;
    bool first_repeat = !reader->repeating;
    reader->repeating = repeat;
    return repeat ? check_pulses(reader, row, first_repeat) : LVDS_OK;
}

/* Deals with a block's first row when it does not follow the one before by one sample. */
static lvds_status bridge(lvds_csv_rows *reader, lvds_csv_step step, lvds_rows *rows)
{
    lvds_csv_block *block = &reader->block;
    const lvds_csv_table *table = block->table;
    double steps = (block->time.value - reader->before.value) / reader->base.step;
    double missing = round(steps) - 1;
    bool holds = step == LVDS_CSV_LATE && !table->has_analog && !table->sampled &&
                 missing <= (double)LVDS_MIN(block->room, (size_t)MAX_HELD_ROWS);
    if (step == LVDS_CSV_EARLY && steps < 0)
        return time_goes_back(reader);
    if (step == LVDS_CSV_EARLY || (step == LVDS_CSV_LATE && missing < 1) ||
        (holds && fabs(steps - round(steps)) > 0.25))
        return bad_time(reader, "breaks the even spacing of the rows before; give --rows changes "
                                "to go by each row's time, or --rows samples to ignore the times");
    if (step == LVDS_CSV_LATE)
        lvds_warn_repeated(table->context, &reader->gaps, "%s:%llu: the time skips %s samples%s",
                           table->name, (unsigned long long)block->line,
                           lvds_decimal(missing, 15).text,
                           holds ? "; taking the levels as unchanged meanwhile" : "");
    /* After held rows this one is read again, and must then follow. */
    reader->before.value = block->time.value - reader->base.step;
    rows->after_gap = !holds;
    for (; holds && rows->count < (size_t)missing; rows->count++)
        memcpy(block->logic + rows->count * block->stride, reader->latest, block->stride);
    if (!holds && step == LVDS_CSV_LATE)
        reader->next_tick += (int64_t)LVDS_MIN(missing, 0x1p30);
    return LVDS_OK;
}

/* LVDS_END if the row belongs in the next block. */
static lvds_status place_even_row(lvds_csv_rows *reader, lvds_rows *rows)
{
    const lvds_csv_time_base *base = &reader->base;
    if (base->step == 0 || !reader->started ||
        fabs(reader->block.time.value - reader->before.value - base->step) <= base->step / 4)
        return LVDS_OK;
    lvds_csv_step step = lvds_csv_step_between(base, reader->before, reader->block.time);
    if (step == LVDS_CSV_NEXT)
        return LVDS_OK;
    if (rows->count > 0)
        return LVDS_END;
    LVDS_TRY(bridge(reader, step, rows));
    return rows->count > 0 ? LVDS_END : LVDS_OK;
}

static lvds_status place_row(lvds_csv_rows *reader, lvds_rows *rows)
{
    if (reader->block.table->time) {
        LVDS_TRY(reader->base.timed ? place_timed_row(reader, rows->count)
                                    : place_even_row(reader, rows));
        reader->started = true;
        reader->before.value = reader->block.time.value;
        reader->before.last_place = reader->block.time.last_place;
    }
    rows->count++;
    return LVDS_OK;
}

static const char *after_line_end(const char *at, const char *end)
{
    return at + (*at == '\r' && at + 1 < end && at[1] == '\n' ? 2 : 1);
}

/* Reads lines off `text` until the block is full or must end. */
static lvds_status read_lines(lvds_csv_rows *reader, lvds_span *text, lvds_rows *rows)
{
    lvds_csv_block *block = &reader->block;
    const char *at = text->at;
    const char *end = text->end;
    for (; at < end; block->line++) {
        if (block->only_levels) {
            rows->count += lvds_csv_read_level_rows(block, rows->count, text);
            at = text->at;
        }
        if (rows->count == block->room)
            break;
        lvds_span rest = {at, end};
        if (!lvds_is_digit(*at) && *at != '-' &&
            lvds_csv_is_filler(rest, block->table->separator)) {
            while (!lvds_csv_ends_line(*at))
                at++;
        } else {
            at = lvds_csv_read_row(block, rows->count, rest);
            lvds_status status = at ? place_row(reader, rows) : LVDS_ERROR_INPUT;
            if (status != LVDS_OK)
                return status == LVDS_END ? LVDS_OK : status;
        }
        text->at = at = after_line_end(at, end);
    }
    return LVDS_OK;
}

/* Whether the last cell is shorter than all of its column's, as "1.0" is in place of "1.025". */
static bool ends_short(const lvds_csv_table *table, lvds_span line)
{
    lvds_csv_cells cells = {line, table->separator};
    for (size_t i = 0; i < table->column_count; i++) {
        const lvds_csv_column *column = &table->columns[i];
        lvds_span cell = lvds_csv_next_cell(&cells);
        if (cells.done)
            return column->role != LVDS_CSV_SKIP &&
                   column->tally.shortest == column->tally.longest &&
                   lvds_span_length(cell) < column->tally.shortest;
    }
    return false;
}

/* A last line without an end is either whole or cut short. */
static lvds_status read_last_line(lvds_csv_rows *reader, lvds_span line, lvds_rows *rows)
{
    const lvds_csv_table *table = reader->block.table;
    size_t length = lvds_span_length(line);
    char *copy = lvds_copy_text(table->context, line.at, length);
    if (!copy)
        return LVDS_ERROR_MEMORY;
    copy[length] = '\n';
    lvds_span text = {copy, copy + length + 1};
    bool cut = !lvds_csv_is_filler(line, table->separator) &&
               (ends_short(table, line) || read_lines(reader, &text, rows) != LVDS_OK);
    if (cut)
        lvds_warn(table->context,
                  "%s:%llu: the file is cut short in this row; using the rows before it",
                  table->name, (unsigned long long)reader->block.line);
    if (rows->count == 0 || text.at == text.end)
        lvds_input_consume(reader->input, length);
    free(copy);
    return LVDS_OK;
}

/* A capture of that very length without any header is more likely an analyzer's whole memory. */
static lvds_status finish(const lvds_csv_block *block)
{
    if (block->line - 1 == SHEET_ROWS && block->table->first_line > 1)
        lvds_warn(block->table->context,
                  "%s: it ends at row %d, where spreadsheets cut a file; use the original",
                  block->table->name, SHEET_ROWS);
    return LVDS_END;
}

/* Reads what the input has ready, which may hold no row. */
static lvds_status read_some(lvds_csv_rows *reader, lvds_rows *rows)
{
    const uint8_t *bytes = NULL;
    size_t have = 0;
    for (size_t want = USUAL_PEEK; want <= LVDS_MAX_LINE; want *= 2) {
        LVDS_TRY(lvds_input_peek(reader->input, want, &bytes, &have));
        lvds_span all = {(const char *)bytes, (const char *)bytes + LVDS_MIN(have, want)};
        lvds_span text = lvds_csv_whole_lines(all, have >= want);
        if (text.at < text.end) {
            LVDS_TRY(read_lines(reader, &text, rows));
            lvds_input_consume(reader->input, (size_t)(text.at - all.at));
            return LVDS_OK;
        }
        if (have < want)
            return have > 0 ? read_last_line(reader, all, rows) : finish(&reader->block);
    }
    const lvds_csv_table *table = reader->block.table;
    return lvds_fail(table->context, LVDS_ERROR_LIMIT,
                     "%s:%llu: the line is longer than the limit of %d bytes; is the file damaged?",
                     table->name, (unsigned long long)reader->block.line, LVDS_MAX_LINE);
}

lvds_status lvds_csv_rows_read(lvds_csv_rows *reader, lvds_rows *rows)
{
    lvds_csv_block *block = &reader->block;
    *rows = (lvds_rows){.stride = block->stride,
                        .logic = block->logic,
                        .analog = (const float *const *)block->analog};
    size_t used = LVDS_MIN(reader->delivered + 1, block->room) * block->stride;
    memset(block->logic, 0, used);
    if (block->has_undefined)
        memset(block->undefined, 0, used);
    block->has_undefined = false;
    while (rows->count == 0)
        LVDS_TRY(read_some(reader, rows));
    reader->delivered = rows->count;
    memcpy(reader->latest, block->logic + (rows->count - 1) * block->stride, block->stride);
    rows->undefined = block->has_undefined ? block->undefined : NULL;
    rows->ticks = reader->base.timed ? reader->ticks : NULL;
    rows->first_tick = reader->base.timed ? reader->ticks[0] : reader->next_tick;
    reader->next_tick += (int64_t)rows->count;
    return LVDS_OK;
}
