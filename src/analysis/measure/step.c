/* Compares each link's clock and delay with those of the others. */
#include "analysis/measure/step.h"

#include <math.h>

size_t lvds_leading_clock(const lvds_trace_info *traces, const lvds_quality *quality)
{
    size_t lead = 0;
    for (size_t i = 1; i < traces->clock_count; i++)
        if (fabs(quality->clocks[i].hz.value - traces->clock_hz) +
                LVDS_RATE_TOLERANCE * traces->clock_hz <
            fabs(quality->clocks[lead].hz.value - traces->clock_hz))
            lead = i;
    return lead;
}

/* The lane that stands for a link: that of DE, or else any of its own that was probed. */
static const lvds_lane_wiring *chief_lane(const lvds_reading *reading, unsigned link)
{
    unsigned control = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(&reading->map.mode, LVDS_BIT_DE, &control, &slot);
    for (unsigned i = 0; i < reading->map.mode.mapping.lanes; i++) {
        const lvds_lane_wiring *lane =
            &reading->map.wiring.lane[link][(control + i) % reading->map.mode.mapping.lanes];
        if (lane->trace != LVDS_NO_TRACE && !lane->silent)
            return lane;
    }
    return NULL;
}

/* Each cycle is paired with the nearest of the other clock, so a link that is 0.6 clocks late has
 * a delay of one clock and a phase of -0.4. An unknown phase may be half a clock. */
static double whole_clocks(int delay, double phase)
{
    double late = (double)delay / LVDS_SLOTS + (isnan(phase) ? 0 : phase);
    double whole = floor(fabs(late) + (isnan(phase) ? -0.5 : 0.5 / LVDS_SLOTS));
    return whole > 0 ? copysign(whole, late) : 0;
}

void lvds_measure_steps(const lvds_reading *reading, const lvds_trace_info *traces,
                        const lvds_quality *quality, lvds_step steps[LVDS_MAX_LINKS])
{
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        steps[link] = (lvds_step){NULL, NAN, NAN};
    if (!quality)
        return;
    double hz = quality->clocks[lvds_leading_clock(traces, quality)].hz.value;
    const lvds_lane_wiring *first = chief_lane(reading, 0);
    bool delays_found = first && !((reading->given | reading->ambiguous) & LVDS_KEY_DELAY);
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        const lvds_lane_wiring *lane = chief_lane(reading, link);
        if (!lane)
            continue;
        unsigned clock = traces->traces[lane->trace].clock;
        const lvds_clock_quality *own = &quality->clocks[clock];
        if (traces->clock_count > 1)
            steps[link] = (lvds_step){traces->clocks[clock].name, own->hz.value / hz, NAN};
        if (link == 0 || !delays_found)
            continue;
        const lvds_clock_quality *other = &quality->clocks[traces->traces[first->trace].clock];
        double phase = own == other ? 0 : (own->offset.value - other->offset.value) * hz;
        steps[link].late = whole_clocks(lane->delay - first->delay, phase);
    }
}
