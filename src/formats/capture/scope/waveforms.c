#include "formats/capture/scope/waveforms.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/bytes.h"
#include "base/number.h"
#include "formats/capture/channel_list.h"

enum { MAX_SEGMENTS = 1 << 20, MAX_BITS = 16, BLOCK = 1 << 14 };

typedef struct track {
    lvds_scope_record waveform;
    uint64_t *starts; /* of its segments */
    size_t segments;
    size_t room;
    bool selected;
    uint32_t place;
} track;

typedef struct lvds_waveforms {
    lvds_scope_file file;
    track tracks[LVDS_MAX_WAVEFORMS];
    size_t count;
    size_t all_segments;
    bool saw_other_plot;
    uint64_t left_out;
    lvds_channel_list channels; /* tagged with track x MAX_BITS + bit */

    size_t segment;
    uint64_t point;
    size_t stride;
    uint8_t *logic;
    float *analog[LVDS_MAX_WAVEFORMS];
    uint8_t raw[BLOCK * 2 * sizeof(float)];
} lvds_waveforms;

lvds_status lvds_scope_fetch(const lvds_scope_file *file, uint64_t start, void *bytes, size_t count)
{
    LVDS_TRY(lvds_check_cancel(file->context));
    for (size_t done = 0; done < count;) {
        char *rest = (char *)bytes + done;
        ssize_t got = start < file->size
                          ? pread(file->descriptor, rest, count - done, (off_t)(start + done))
                          : 0;
        if (got < 0 && errno != EINTR)
            return lvds_fail(file->context, LVDS_ERROR_INPUT, "%s: cannot read it: %s", file->name,
                             strerror(errno));
        if (got == 0) {
            memset(rest, 0, count - done);
            return LVDS_END;
        }
        done += (size_t)LVDS_MAX(got, 0);
    }
    return LVDS_OK;
}

lvds_status lvds_scope_damaged(const lvds_scope_file *file, const char *what)
{
    return lvds_fail(file->context, LVDS_ERROR_INPUT,
                     "%s: the waveform file is damaged: %s; save it again, or as CSV", file->name,
                     what);
}

/* The channels of one acquisition may be deskewed by a little. */
static bool same_time_base(const lvds_scope_record *a, const lvds_scope_record *b)
{
    return a->points == b->points && fabs(a->interval / b->interval - 1) < 1e-9 &&
           (b->continues || fabs(a->origin - b->origin) < a->interval);
}

static lvds_status check_waveform(const lvds_scope_file *file, const lvds_scope_record *waveform)
{
    uint32_t size = waveform->size;
    if (size != 4 && (waveform->type == LVDS_SAMPLE_FLOAT || (size != 1 && size != 2)))
        return lvds_scope_damaged(file, "its samples are not of 1, 2 or 4 bytes");
    if (!(waveform->interval > 1e-18 && waveform->interval < 1e9) || !isfinite(waveform->origin))
        return lvds_scope_damaged(file, "its time base is not valid");
    if (!(fabs(waveform->gain) < 1e18 && fabs(waveform->offset) < 1e18))
        return lvds_scope_damaged(file, "its vertical scale is not valid");
    return LVDS_OK;
}

/* Tracks that share a name, as the pods of one waveform do, take their segments in turn. */
static size_t continued_track(const lvds_waveforms *all, const char *name)
{
    size_t found = all->count;
    for (size_t i = 0; i < all->count; i++)
        if (strcmp(all->tracks[i].waveform.name, name) == 0 &&
            (found == all->count || all->tracks[i].segments < all->tracks[found].segments))
            found = i;
    return found;
}

lvds_status lvds_scope_add(const lvds_scope_file *file, const lvds_scope_record *waveform)
{
    lvds_waveforms *all = file->waveforms;
    all->saw_other_plot |= waveform->not_over_time;
    if (waveform->not_over_time || waveform->points == 0)
        return LVDS_OK;
    LVDS_TRY(check_waveform(file, waveform));
    if (++all->all_segments > MAX_SEGMENTS ||
        (all->count == LVDS_MAX_WAVEFORMS && !waveform->continues))
        return lvds_fail(file->context, LVDS_ERROR_LIMIT,
                         "%s: past the limit of %d waveforms or %d segments; save fewer",
                         file->name, LVDS_MAX_WAVEFORMS, MAX_SEGMENTS);
    if (all->count > 0 && !same_time_base(&all->tracks[0].waveform, waveform)) {
        lvds_warn_repeated(
            file->context, &all->left_out,
            "%s: leaving out '%s', which has another time base than '%s'; save it in "
            "a file of its own",
            file->name, waveform->name, all->tracks[0].waveform.name);
        return LVDS_OK;
    }
    size_t index = waveform->continues ? continued_track(all, waveform->name) : all->count;
    if (index == LVDS_MAX_WAVEFORMS)
        return lvds_scope_damaged(file, "a segment belongs to no waveform");
    track *t = &all->tracks[index];
    if (index == all->count)
        all->tracks[all->count++].waveform = *waveform;
    LVDS_TRY(lvds_reserve(file->context, &t->starts, &t->room, t->segments + 1, sizeof *t->starts));
    t->starts[t->segments++] = waveform->start;
    return LVDS_OK;
}

static size_t step_of(const lvds_scope_record *waveform)
{
    return (size_t)waveform->size * (waveform->paired ? 2 : 1);
}

/* How many points of a segment are in the file. */
static uint64_t points_present(const lvds_waveforms *all, const track *t, size_t segment)
{
    if (segment >= t->segments || t->starts[segment] + t->waveform.size > all->file.size)
        return 0;
    uint64_t after_first = all->file.size - t->starts[segment] - t->waveform.size;
    return LVDS_MIN(t->waveform.points, after_first / step_of(&t->waveform) + 1);
}

static lvds_status list_channels(lvds_waveforms *all, bool cut)
{
    for (size_t i = 0; i < all->count; i++) {
        const track *t = &all->tracks[i];
        const lvds_scope_record *w = &t->waveform;
        cut |= points_present(all, t, t->segments - 1) < w->points ||
               t->segments != all->tracks[0].segments;
        if (points_present(all, t, 0) > 0)
            LVDS_TRY(w->logic_bits
                         ? lvds_channel_list_add_bits(&all->channels, w->name, w->logic_bits,
                                                      i * MAX_BITS)
                         : lvds_channel_list_add(&all->channels, w->name, true, i * MAX_BITS));
    }
    if (all->channels.count == 0)
        return lvds_fail(all->file.context, LVDS_ERROR_INPUT, "%s: %s", all->file.name,
                         all->saw_other_plot ? "it is a spectrum or a histogram, not a waveform "
                                               "over time; save the channel itself"
                         : cut
                             ? "the file is cut short before its first sample; copy it again"
                             : "the file holds no waveform; save it with the channels switched on");
    if (cut)
        lvds_warn(all->file.context, "%s: the file is cut short; using the samples that it has",
                  all->file.name);
    return LVDS_OK;
}

/* Instruments keep the interval in a float, which holds 1 ns as 9.9999997e-10. */
static double as_meant(double single)
{
    lvds_number_text digits = lvds_decimal(single, 6);
    double rounded = 0;
    bool same =
        lvds_parse_quantity(digits.text, "s", &rounded) && fabs(rounded / single - 1) < 1e-7;
    return same ? rounded : single;
}

lvds_status lvds_scope_open(lvds_context *context, lvds_input *input, lvds_scope_parser parse,
                            lvds_signal_info *info, void **state)
{
    lvds_waveforms *all = *state = lvds_alloc(context, 1, sizeof *all);
    if (!all)
        return LVDS_ERROR_MEMORY;
    all->file = (lvds_scope_file){context, lvds_input_name(input), .waveforms = all};
    all->channels = (lvds_channel_list){.context = context, .file = all->file.name};
    LVDS_TRY(lvds_input_as_file(input, &all->file.descriptor, &all->file.size));
    lvds_status status = parse(&all->file);
    if (status < 0)
        return status;
    LVDS_TRY(list_channels(all, status == LVDS_END));
    lvds_channel_list_publish(&all->channels, info);
    info->tick = as_meant(all->tracks[0].waveform.interval);
    info->origin = all->tracks[0].waveform.origin;
    info->sample_rate = 1 / info->tick;
    return LVDS_OK;
}

lvds_status lvds_scope_select(void *state, const uint32_t *channels, size_t count, uint32_t *places)
{
    lvds_waveforms *all = state;
    uint32_t analog_count = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t tag = all->channels.tags[channels[i]];
        track *t = &all->tracks[tag / MAX_BITS];
        if (!t->selected && t->waveform.logic_bits > 0) {
            t->place = 8 * (uint32_t)all->stride;
            all->stride += t->waveform.size;
        } else if (!t->selected) {
            t->place = analog_count++;
            all->analog[t->place] = lvds_alloc(all->file.context, BLOCK, sizeof(float));
            if (!all->analog[t->place])
                return LVDS_ERROR_MEMORY;
        }
        t->selected = true;
        places[i] = t->place + (uint32_t)(tag % MAX_BITS);
    }
    all->stride = LVDS_MAX(all->stride, 1U);
    all->logic = lvds_alloc(all->file.context, BLOCK + 64, all->stride);
    return all->logic ? LVDS_OK : LVDS_ERROR_MEMORY;
}

static void to_volts(const lvds_scope_record *w, const uint8_t *raw, size_t count, float *volts)
{
    size_t step = step_of(w);
    unsigned spare_bits = 32 - 8 * w->size;
    /* Flipping the sign bit makes a signed sample unsigned. */
    uint32_t sign = w->type == LVDS_SAMPLE_SIGNED ? 0x80000000U >> spare_bits : 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits = lvds_get_u32(raw + i * step);
        bits = (w->big_endian ? __builtin_bswap32(bits) : bits << spare_bits) >> spare_bits;
        double code =
            w->type == LVDS_SAMPLE_FLOAT ? lvds_get_f32(&bits) : (double)(bits ^ sign) - sign;
        double value = w->gain * code + w->offset;
        volts[i] = fabs(value) < 1e30 ? (float)value : NAN; /* 9.9e37 marks a hole */
    }
}

static lvds_status read_track(lvds_waveforms *all, const track *t, size_t count)
{
    const lvds_scope_record *w = &t->waveform;
    size_t step = step_of(w);
    LVDS_TRY(lvds_scope_fetch(&all->file, t->starts[all->segment] + all->point * step, all->raw,
                              (count - 1) * step + w->size));
    if (w->logic_bits == 0)
        to_volts(w, all->raw, count, all->analog[t->place]);
    for (size_t byte = 0; w->logic_bits > 0 && byte < w->size; byte++)
        for (size_t i = 0; i < count; i++)
            all->logic[i * all->stride + t->place / 8 + byte] = all->raw[i * step + byte];
    return LVDS_OK;
}

lvds_status lvds_scope_read(void *state, lvds_rows *rows)
{
    lvds_waveforms *all = state;
    const track *first = &all->tracks[0];
    uint64_t points = first->waveform.points;
    if (all->point == points) {
        all->segment++;
        all->point = 0;
    }
    uint64_t end = points_present(all, first, all->segment);
    for (const track *t = first; t < first + all->count; t++)
        if (t->selected)
            end = LVDS_MIN(end, points_present(all, t, all->segment));
    if (all->point >= end)
        return LVDS_END;
    *rows = (lvds_rows){.count = (size_t)LVDS_MIN(end - all->point, (uint64_t)BLOCK),
                        .first_tick = (int64_t)(all->segment * points + all->point),
                        .stride = all->stride,
                        .logic = all->logic,
                        .analog = (const float *const *)all->analog,
                        .after_gap = all->segment > 0 && all->point == 0};
    for (const track *t = first; t < first + all->count; t++)
        if (t->selected)
            LVDS_TRY(read_track(all, t, rows->count));
    all->point += rows->count;
    double done = (double)rows->first_tick / (double)(first->segments * points);
    lvds_progress(all->file.context, (uint64_t)(done * (double)all->file.size), all->file.size);
    return LVDS_OK;
}

void lvds_scope_close(void *state)
{
    lvds_waveforms *all = state;
    for (size_t i = 0; i < LVDS_MAX_WAVEFORMS; i++) {
        free(all->tracks[i].starts);
        free(all->analog[i]);
    }
    free(all->logic);
    lvds_channel_list_release(&all->channels);
    free(all);
}
