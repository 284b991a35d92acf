/* Measures the width and period of lines by vote, so that damaged ones do not set them. */
#include "raster/pulses.h"

#include <stdlib.h>

#include "base/context.h"
#include "base/limits.h"

enum { FEW_PULSES = 16 }; /* too few to tell lines from noise */

typedef struct sample {
    const lvds_pulse *pulses;
    size_t count;
    const lvds_geometry *expected;
    uint32_t longest; /* among pulses that could be lines */
    uint32_t *scratch;
} sample;

static bool is_whole(const lvds_pulse *pulse)
{
    return pulse->length && pulse->length <= LVDS_MAX_SIDE && !pulse->cut_start && !pulse->cut_end;
}

/* Each whole pulse votes with its length. The expected width needs only half the winner's vote. */
static uint32_t vote_on_width(const sample *in)
{
    uint32_t *weight = in->scratch;
    uint32_t best = 0;
    for (uint32_t length = 0; length <= in->longest; length++)
        weight[length] = 0;
    for (size_t i = 0; i < in->count; i++) {
        const uint32_t length = in->pulses[i].length;
        if (!is_whole(&in->pulses[i]))
            continue;
        weight[length] += length;
        if (weight[length] > weight[best])
            best = length;
    }
    const uint32_t expected = in->expected->width;
    if (best == 0)
        return in->longest ? LVDS_MAX(in->longest, expected) : 0;
    return expected && expected <= in->longest && 2 * weight[expected] >= weight[best] ? expected
                                                                                       : best;
}

/* Counts the votes, and says whether pulses of about that width make up most of DE's time high. */
static bool count_votes(const sample *in, lvds_line_shape *shape)
{
    const uint32_t slack = shape->width / 8;
    uint64_t all = 0;
    uint64_t near = 0;
    for (size_t i = 0; i < in->count; i++) {
        const lvds_pulse *pulse = &in->pulses[i];
        if (!is_whole(pulse))
            continue;
        all += pulse->length;
        if (pulse->length + slack >= shape->width && pulse->length <= shape->width + slack)
            near += pulse->length;
        if (pulse->length == shape->width && shape->votes++ == 0)
            shape->anchor = pulse->start;
    }
    return in->count < FEW_PULSES || 2 * near >= all;
}

/* The distances between neighbouring lines. One that is cut at its start is placed by its end. */
static size_t list_periods(const sample *in, uint32_t width, uint32_t *periods)
{
    const lvds_pulse *previous = NULL;
    size_t count = 0;
    for (const lvds_pulse *pulse = in->pulses; pulse < in->pulses + in->count; pulse++) {
        if (pulse->length == 0)
            previous = NULL;
        if (2 * pulse->length < width && !pulse->cut_start && !pulse->cut_end)
            continue;
        if (previous) {
            uint64_t period = previous->cut_start ? pulse->start + width - lvds_pulse_end(previous)
                                                  : pulse->start - previous->start;
            if (period > width && period <= LVDS_MAX_TOTAL)
                periods[count++] = (uint32_t)period;
        }
        previous = pulse;
    }
    return count;
}

static int ascending(const void *a, const void *b)
{
    return (*(const uint32_t *)a > *(const uint32_t *)b) -
           (*(const uint32_t *)a < *(const uint32_t *)b);
}

/* The median of the distances that span neither a missing line nor vertical blanking. */
static uint32_t measure_period(const sample *in, uint32_t width)
{
    uint32_t *periods = in->scratch;
    size_t count = list_periods(in, width, periods);
    const uint32_t expected = in->expected->width == width ? in->expected->h_total : 0;
    if (count == 0)
        return expected;
    qsort(periods, count, sizeof *periods, ascending);
    const uint32_t low = periods[count / 4];
    while (periods[count - 1] > low + low / 2)
        count--;
    const uint32_t period = periods[count / 2];
    const bool doubtful = count < 3 || in->expected->height == 1;
    return doubtful && expected && period % expected == 0 ? expected : period;
}

static lvds_status measure(lvds_context *context, sample in, lvds_line_shape *shape)
{
    for (size_t i = 0; i < in.count; i++)
        if (in.pulses[i].length <= LVDS_MAX_SIDE)
            in.longest = LVDS_MAX(in.longest, in.pulses[i].length);
    in.scratch = lvds_alloc(context, LVDS_MAX(in.count, in.longest + 1U), sizeof *in.scratch);
    if (!in.scratch)
        return LVDS_ERROR_MEMORY;
    *shape = (lvds_line_shape){.width = vote_on_width(&in)};
    if (shape->width && count_votes(&in, shape))
        shape->period = measure_period(&in, shape->width);
    else
        *shape = (lvds_line_shape){0};
    shape->guessed = !shape->votes && shape->width != in.expected->width;
    free(in.scratch);
    return LVDS_OK;
}

static size_t bridge_dropouts(const lvds_pulse *pulses, size_t count, lvds_pulse *bridged)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        lvds_pulse *last = kept ? &bridged[kept - 1] : NULL;
        if (last && last->length && pulses[i].length &&
            pulses[i].start == lvds_pulse_end(last) + 1) {
            last->length += pulses[i].length + 1;
            last->cut_end = pulses[i].cut_end;
        } else {
            bridged[kept++] = pulses[i];
        }
    }
    return kept;
}

lvds_status lvds_measure_pulses(lvds_context *context, const lvds_pulse *pulses, size_t count,
                                const lvds_geometry *expected, lvds_line_shape *shape)
{
    LVDS_TRY(measure(context, (sample){pulses, count, expected}, shape));
    if (shape->width)
        return LVDS_OK;
    /* Bit errors can break most lines. This comes second as one clock may be all the blanking. */
    lvds_pulse *bridged = lvds_alloc(context, count, sizeof *bridged);
    if (!bridged)
        return LVDS_ERROR_MEMORY;
    count = bridge_dropouts(pulses, count, bridged);
    lvds_status status = measure(context, (sample){bridged, count, expected}, shape);
    if (shape->votes < FEW_PULSES / 2)
        *shape = (lvds_line_shape){0};
    free(bridged);
    return status;
}
