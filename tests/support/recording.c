/* Wires as rows, and those as signals. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "support/waveform.h"

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A simulator writes a row for each edge, even for several at one time. */
static double *list_moments(const waveform *form, const recorder *with, size_t *count)
{
    double end = waveform_time(form, 7 * form->sender.clocks) - with->early;
    size_t room = (size_t)ceil((end - with->from) * with->rate) + 2;
    for (size_t i = 0; with->rate == 0 && i < form->count; i++)
        room += form->wires[i].count + 2;
    double *moments = waveform_alloc(room, sizeof *moments);
    for (*count = 0; with->rate > 0 && with->from + (double)*count / with->rate < end; ++*count)
        moments[*count] = with->from + (double)*count / with->rate;
    if (with->rate > 0)
        return moments;
    moments[(*count)++] = with->from;
    moments[(*count)++] = end;
    for (const wire *line = form->wires; line < form->wires + form->count; line++) {
        for (size_t e = 0; e < line->count + 2; e++) {
            double time = e < line->count    ? line->edges[e]
                          : e == line->count ? line->undefined_from
                                             : line->undefined_to;
            if (time > with->from && time < end)
                moments[(*count)++] = time;
        }
    }
    qsort(moments, *count, sizeof *moments, compare_times);
    return moments;
}

/* From 0 to 1: the sum of the steps that have not yet settled, on the level after them. */
static double filtered(const front_end *front, const wire *line, size_t passed, double time)
{
    while (passed < line->count && line->edges[passed] < time + front->delay)
        passed++;
    double value = line->level != passed % 2;
    for (size_t e = passed; e-- > 0 && time - line->edges[e] < STEP_BITS * front->bit;)
        value +=
            (line->level ^ (e & 1) ? -1 : 1) * (front_end_step(front, time - line->edges[e]) - 1);
    return value;
}

/* Without a front end, edges are raised cosines. Noise is nearly normal. */
static float volts_at(const recording *capture, const wire *line, size_t passed, double time)
{
    const recorder *with = &capture->with;
    double value =
        with->front ? filtered(with->front, line, passed, time) : line->level != passed % 2;
    for (size_t e = passed ? passed - 1 : 0; !with->front && e <= passed && e < line->count; e++) {
        double part = (time - line->edges[e]) / with->rise;
        double direction = line->level ^ (e & 1) ? -1 : 1;
        if (fabs(part) < 0.5)
            value += direction * (0.5 + 0.5 * sin(M_PI * part) - (e < passed));
    }
    double noise = -2;
    for (int i = 0; i < 4; i++)
        noise += lvds_random_unit(capture->form->random);
    return (float)(with->common + with->swing * (value - 0.5) + with->noise * noise * sqrt(3));
}

static void record_wire(recording *capture, size_t index, const double *moments)
{
    const wire *line = &capture->form->wires[index];
    const recorder *with = &capture->with;
    double threshold = with->common;
    if (with->compares)
        threshold += with->offset * (2 * lvds_random_unit(capture->form->random) - 1);
    size_t passed = 0;
    for (size_t row = 0; row < capture->rows; row++) {
        while (passed < line->count && line->edges[passed] <= moments[row])
            passed++;
        bool undefined = moments[row] >= line->undefined_from && moments[row] < line->undefined_to;
        size_t byte = row * capture->stride + index / 8;
        bool level = with->compares ? volts_at(capture, line, passed, moments[row]) > threshold
                                    : line->level ^ (passed & 1);
        capture->logic[byte] |= (uint8_t)((undefined || level) << index % 8);
        capture->undefined[byte] |= (uint8_t)(undefined << index % 8);
        if (capture->volts)
            capture->volts[index * capture->rows + row] =
                undefined ? NAN : volts_at(capture, line, passed, moments[row]);
    }
}

static void keep_changes(recording *capture, const double *moments)
{
    size_t stride = capture->stride;
    size_t kept = 0;
    capture->ticks = waveform_alloc(capture->rows, sizeof *capture->ticks);
    for (size_t row = 0; row < capture->rows; row++) {
        const uint8_t *logic = capture->logic + row * stride;
        const uint8_t *undefined = capture->undefined + row * stride;
        if (row && row + 1 < capture->rows &&
            memcmp(logic, capture->logic + (kept - 1) * stride, stride) == 0 &&
            memcmp(undefined, capture->undefined + (kept - 1) * stride, stride) == 0)
            continue;
        memmove(capture->logic + kept * stride, logic, stride);
        memmove(capture->undefined + kept * stride, undefined, stride);
        capture->ticks[kept++] = llround((moments[row] - capture->with.from) / capture->with.tick);
    }
    capture->rows = kept;
}

static lvds_status start(void *self, const uint32_t *channels, size_t count, uint32_t *places)
{
    recording *capture = self;
    if (capture->settled)
        abort();
    capture->next_row = 0;
    for (size_t i = 0; i < count; i++) {
        const wire *alias = capture->form->wires[channels[i]].alias;
        places[i] = alias ? (uint32_t)(alias - capture->form->wires) : channels[i];
    }
    return LVDS_OK;
}

static void settle(void *self)
{
    ((recording *)self)->settled = true;
}

static lvds_status read_rows(void *self, lvds_rows *rows)
{
    recording *capture = self;
    size_t first = capture->next_row;
    size_t count = (first < capture->with.gap_row ? capture->with.gap_row : capture->rows) - first;
    if (count == 0)
        return LVDS_END;
    size_t most = capture->with.block
                      ? 1 + lvds_random_below(capture->form->random, (uint32_t)capture->with.block)
                      : count;
    bool undefined = false;
    for (size_t i = 0; i < capture->form->count; i++) {
        undefined |= capture->form->wires[i].undefined_to > 0;
        capture->columns[i] = capture->volts ? capture->volts + i * capture->rows + first : NULL;
    }
    *rows =
        (lvds_rows){.count = LVDS_MIN(count, most),
                    .first_tick = capture->ticks ? capture->ticks[first] : (int64_t)first,
                    .ticks = capture->ticks ? capture->ticks + first : NULL,
                    .stride = capture->stride,
                    .logic = capture->logic + first * capture->stride,
                    .undefined = undefined ? capture->undefined + first * capture->stride : NULL,
                    .analog = capture->columns,
                    .after_gap = first && first == capture->with.gap_row};
    capture->next_row += rows->count;
    return LVDS_OK;
}

recording *waveform_record(const waveform *form, recorder with)
{
    recording *capture = waveform_alloc(1, sizeof *capture);
    capture->with = with;
    capture->form = form;
    capture->signals = (lvds_signals){&capture->info, capture, start, settle, read_rows};
    capture->info = (lvds_signal_info){.name = "model",
                                       .channel_count = form->count,
                                       .channels = capture->channels,
                                       .timed = with.tick > 0,
                                       .tick = with.tick > 0 ? with.tick
                                               : with.silent ? 0
                                                             : 1 / with.rate,
                                       .origin = with.from,
                                       .sample_rate = with.silent ? 0 : with.rate};
    double *moments = list_moments(form, &with, &capture->rows);
    capture->stride = (form->count + 7) / 8;
    capture->logic = waveform_alloc(capture->rows * capture->stride, 1);
    capture->undefined = waveform_alloc(capture->rows * capture->stride, 1);
    if (with.swing > 0 && !with.compares)
        capture->volts = waveform_alloc(capture->rows * form->count, sizeof *capture->volts);
    for (size_t i = 0; i < form->count; i++) {
        const wire *line = &form->wires[i];
        capture->channels[i] =
            (lvds_channel){line->name, capture->volts != NULL, line->bus_width ? line->bus : NULL,
                           line->bus_width, line->bus_bit};
        if (line->count || line->level || line->undefined_to > 0 || capture->volts)
            record_wire(capture, i, moments);
    }
    if (with.tick > 0)
        keep_changes(capture, moments);
    free(moments);
    return capture;
}

void recording_free(recording *capture)
{
    free(capture->ticks);
    free(capture->logic);
    free(capture->undefined);
    free(capture->volts);
    free(capture);
}
