/* Setting up probes, and slicers for their levels. */
#include "wire/samples/slicer.h"

#include <math.h>
#include <stdlib.h>

lvds_status lvds_start_probes(lvds_context *context, const lvds_signals *signals,
                              const lvds_probe *probes, size_t count, uint32_t *places)
{
    /* Where each channel stands among those asked for, from 1. */
    uint32_t *turns =
        lvds_alloc(context, signals->info->channel_count + 4 * count + 1, sizeof *turns);
    if (!turns)
        return LVDS_ERROR_MEMORY;
    uint32_t *channels = turns + signals->info->channel_count;
    uint32_t *given = channels + 2 * count;
    uint32_t asked = 0;
    for (size_t leg = 0; leg < 2 * count; leg++) {
        uint32_t channel = leg % 2 ? probes[leg / 2].negative : probes[leg / 2].channel;
        if (channel != LVDS_NO_CHANNEL && !turns[channel]) {
            channels[asked++] = channel;
            turns[channel] = asked;
        }
        places[leg] = channel;
    }
    lvds_status status = signals->start(signals->self, channels, asked, given);
    for (size_t leg = 0; leg < 2 * count; leg++)
        if (places[leg] != LVDS_NO_CHANNEL)
            places[leg] = given[turns[places[leg]] - 1];
    free(turns);
    return status;
}

/* Whether the levels are 0 V and the clock's common mode, each to within the clock's swing. */
static bool spans_a_dropout(const lvds_swing *own, const lvds_swing *clock)
{
    float width = clock->high - clock->low;
    return isfinite(lvds_dropout_volts(clock)) && fabsf(own->low) < width &&
           fabsf(own->high - (clock->low + clock->high) / 2) < width;
}

void lvds_borrow_swing(lvds_probe *probe, const lvds_probe *clock)
{
    lvds_swing *own = &probe->swing;
    if (spans_a_dropout(own, &clock->swing)) {
        *own = clock->swing;
        own->assumed = true;
        return;
    }
    float width = own->high - own->low;
    bool pair = probe->negative != LVDS_NO_CHANNEL;
    bool clock_pair = clock->negative != LVDS_NO_CHANNEL;
    /* A pair swings twice as far as one leg, and about 0 V. */
    float clock_width =
        (clock->swing.high - clock->swing.low) * (float)(1 + pair) / (float)(1 + clock_pair);
    float middle = pair         ? 0
                   : clock_pair ? clock->swing.common
                                : (clock->swing.low + clock->swing.high) / 2;
    /* Where the clock wanders, so does a lane at rest. A small but clean swing is a lane behind
     * another probe or gain. */
    float least = clock->swing.wanders && !own->wanders ? 0.7F : 0.3F;
    if (width > least * clock_width || (width > 0.08F * clock_width && width > 8 * own->noise))
        return;
    float rest = (own->low + own->high) / 2;
    own->low = rest > middle ? rest - clock_width : rest;
    own->high = own->low + clock_width;
    own->noise = clock->swing.noise;
    own->wanders = clock->swing.wanders;
    own->assumed = true;
}

lvds_slicer lvds_slicer_for(const lvds_swing *swing, double threshold, bool holds)
{
    float width = swing->high - swing->low;
    float noise = swing->wanders ? 0 : swing->noise;
    return (lvds_slicer){.threshold = isnan(threshold) ? swing->low + width / 2 : (float)threshold,
                         .hysteresis = fminf(fmaxf(0.1F * width, 3 * noise), 0.2F * width),
                         .jump = holds ? 0.8F * width : INFINITY};
}

float lvds_moving_mean_add(lvds_moving_mean *mean, float volts, bool first)
{
    float sum = 0;
    for (size_t i = 0; i < mean->length; i++) {
        mean->samples[i] = first || i == mean->next ? volts : mean->samples[i];
        sum += mean->samples[i];
    }
    mean->next = mean->next + 1 < mean->length ? mean->next + 1 : 0;
    return sum / (float)mean->length;
}
