/* The inspected pixel's waveforms and margins. */
#include "state/waveforms.h"

#include <math.h>

#include "state/doubtful_pixels.h"

lvds_status waveforms_load(lvds_context *context, link_waveforms *waves, const loader *load,
                           unsigned source_link, int64_t clock)
{
    if (waves->loaded && waves->source_link == source_link && waves->clock == clock)
        return LVDS_OK;
    waveforms_release(waves);
    *waves = (link_waveforms){true, source_link, clock};
    for (int lane = LVDS_CLOCK_LANE; lane < load->map.mode.mapping.lanes; lane++) {
        lvds_status status =
            lvds_source_waveform(context, load->source, source_link, lane, (uint64_t)clock,
                                 lane < 0 ? &waves->of_clock : &waves->of_lane[lane]);
        if (status < 0)
            return status;
    }
    return LVDS_OK;
}

void waveforms_release(link_waveforms *waves)
{
    lvds_waveform_free(waves->of_clock);
    for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
        lvds_waveform_free(waves->of_lane[lane]);
    *waves = (link_waveforms){0};
}

double waveform_slot_at(const lvds_waveform *wave, double time_s)
{
    /* The bit that holds the time, or else the nearest one whose bounds are known. */
    const double *bounds = wave->bounds_s;
    int bit = LVDS_SLOTS;
    while (bit > 0 && time_s < bounds[bit] && !isnan(bounds[bit - 1]))
        bit--;
    while (bit + 1 < LVDS_WAVEFORM_BITS && time_s > bounds[bit + 1] && !isnan(bounds[bit + 2]))
        bit++;
    return bit - LVDS_SLOTS + (time_s - bounds[bit]) / (bounds[bit + 1] - bounds[bit]);
}

double margin_decades(int margin)
{
    return margin / (LVDS_MARGIN_SCALE * M_LN10);
}

weakest_bit waveforms_weakest(const link_waveforms *waves, const lvds_mode *mode, unsigned link)
{
    weakest_bit weakest = {LVDS_NO_MARGIN};
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        for (unsigned slot = 0; waves->of_lane[lane] && slot < LVDS_SLOTS; slot++) {
            int margin = (int)waves->of_lane[lane]->margins[LVDS_SLOTS + slot];
            if (margin != LVDS_NO_MARGIN && slot_matters(mode, link, lane, slot) &&
                (weakest.margin == LVDS_NO_MARGIN || margin < weakest.margin))
                weakest = (weakest_bit){margin, lvds_mode_bit(mode, lane, slot)};
        }
    }
    return weakest;
}
