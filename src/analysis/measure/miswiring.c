/* Compares the wiring that the signals show with the clock, and with what the user said. */
#include "analysis/measure/miswiring.h"

#include <math.h>

typedef struct survey {
    const lvds_reading *reading;
    const lvds_trace_info *traces;
    const lvds_quality *quality;
    lvds_map_difference difference; /* of what was found from what a panel needs */
} survey;

/* What the lanes of a link have in common. */
typedef struct link_delay {
    bool shared; /* all are late by as much, */
    bool given;  /* which is what the user said */
    int clocks;  /* in bits: the whole clocks, which are the link's offset and no lane's */
} link_delay;

static bool is_serial(const survey *s)
{
    return s->traces->kind == LVDS_SIGNAL_SERIAL || s->traces->kind == LVDS_SIGNAL_ANALOG;
}

/* How a lane's trace was found to be wired, in whichever place. NULL if it shows nothing. */
static const lvds_lane_wiring *found_for(const survey *s, unsigned link, unsigned lane)
{
    const lvds_lane_wiring *wire = &s->reading->map.wiring.lane[link][lane];
    if (!s->difference.lane[link][lane].compared ||
        (is_serial(s) && s->quality->traces[wire->trace].edges < 2))
        return NULL;
    return lvds_map_find_trace(&s->reading->found, wire->trace);
}

/* The lanes as they were read, but with no polarity corrected that the user did not give. */
static lvds_link_map as_a_panel_takes_it(const lvds_reading *reading, const lvds_trace_info *traces)
{
    lvds_link_map map = reading->map;
    for (unsigned link = 0; link < map.mode.links; link++) {
        for (unsigned lane = 0; lane < map.mode.mapping.lanes; lane++) {
            lvds_lane_wiring *wire = &map.wiring.lane[link][lane];
            wire->inverted = wire->trace != LVDS_NO_TRACE && traces->traces[wire->trace].inverted;
        }
    }
    lvds_map_negate_de(&map, false);
    return map;
}

static link_delay delay_of_link(const survey *s, unsigned link)
{
    const lvds_reading *reading = s->reading;
    link_delay all = {true, reading->given & LVDS_KEY_DELAY};
    double count = 0;
    double sum = 0;
    for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *found = found_for(s, link, lane);
        if (!found)
            continue;
        int delay = found->delay - reading->clock_slip[link][lane];
        all.shared &= delay * count == sum;
        all.given &= s->difference.lane[link][lane].late == 0;
        sum += delay;
        count++;
    }
    all.clocks = LVDS_SLOTS * (int)lround(sum / fmax(count, 1) / LVDS_SLOTS);
    return all;
}

/* Whether a lane might be on time by a clock that it was not read with, or that was not probed. */
static bool may_have_other_clock(const survey *s, unsigned link, int trace, int late)
{
    const lvds_trace_info *traces = s->traces;
    if (s->reading->given & LVDS_KEY_CLOCK)
        return false;
    const lvds_clock_quality *clocks = s->quality->clocks;
    unsigned own = traces->traces[trace].clock;
    for (size_t c = 0; c < traces->clock_count; c++) {
        double apart =
            (clocks[c].offset.value - clocks[own].offset.value) * traces->clock_hz * LVDS_SLOTS;
        if (late % LVDS_SLOTS && fabs(remainder(late - apart, LVDS_SLOTS)) < 0.5)
            return true;
    }
    return link > 0 && traces->clock_count < s->reading->map.mode.links;
}

/* A panel samples in the middle of a bit, so edges too near to that may fall on either side. */
static bool is_borderline(const survey *s, int trace, int late)
{
    lvds_measure skew = s->quality->traces[trace].skew;
    double bit_rate = s->traces->clock_hz * LVDS_SLOTS;
    return fabs(fabs(late + skew.value * bit_rate) - 0.5) < skew.error * bit_rate;
}

static const char *doubt_of_phase(const survey *s, unsigned link, int trace, int late,
                                  link_delay all)
{
    const lvds_reading *reading = s->reading;
    /* It takes strong evidence to move a lane that is listed. A picture that fits no mapping, or
     * several, may hide that one lane has slipped. */
    unsigned keys = late == 0                         ? LVDS_KEY_DELAY | LVDS_KEY_MAPPING
                    : reading->given & LVDS_KEY_LANES ? 0U
                                                      : LVDS_KEY_DELAY;
    if (reading->unproven & (keys | LVDS_KEY_WIDTH))
        return LVDS_NEEDS_IDENT;
    if (s->traces->clockless && (late == 0 || all.shared))
        return "needs the clock lane";
    if (late != 0 && all.shared && lvds_has_short_clock_word(reading, s->traces, link))
        return "the clock word is 1100001, which only some receivers take";
    if (late != 0 && all.shared && all.given)
        return "given with --delay";
    if (late != 0 && is_serial(s) && may_have_other_clock(s, link, trace, late))
        return "a link may have another clock; name each link's in --clock";
    return NULL;
}

static lvds_finding judge(bool contradicted, bool in_doubt)
{
    return contradicted ? LVDS_WRONG : in_doubt ? LVDS_UNDECIDED : LVDS_RIGHT;
}

static void measure_lane(const survey *s, unsigned link, unsigned lane, link_delay all,
                         lvds_lane_miswiring *out)
{
    const lvds_reading *reading = s->reading;
    const lvds_lane_wiring *found = found_for(s, link, lane);
    if (!found)
        return;
    out->late = found->delay - reading->clock_slip[link][lane] - all.clocks;
    out->alone = !all.shared;
    out->doubt = doubt_of_phase(s, link, found->trace, out->late, all);
    out->phase = out->doubt || is_borderline(s, found->trace, out->late)
                     ? LVDS_UNDECIDED
                     : judge(out->late != 0, false);
    const lvds_lane_difference *difference = &s->difference.lane[link][lane];
    bool moved = difference->rightful != LVDS_NO_TRACE;
    out->polarity = judge(difference->inverted, reading->unproven & LVDS_KEY_INVERTED);
    out->rightful = moved ? s->traces->traces[difference->rightful].name : NULL;
    out->place = reading->unproven & LVDS_KEY_LANES ? LVDS_UNDECIDED : judge(moved, false);
}

/* A duty cycle of 3:4 may also be the transmitter's own. The clock is inverted only if its falling
 * edge is the one that frames the symbols. */
static void measure_clocks(const survey *s, bool inverts, lvds_miswiring *miswiring)
{
    const lvds_reading *reading = s->reading;
    for (unsigned link = 0; link < reading->map.mode.links && reading->clock_count > 0; link++) {
        unsigned clock = reading->clocks[reading->clock_count > 1 ? link : 0];
        bool slipped = false;
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++)
            slipped |= lvds_is_half_a_clock(miswiring->lanes[link][lane].late);
        if (s->traces->clocks[clock].contrary &&
            !lvds_has_short_clock_word(reading, s->traces, link) &&
            miswiring->clocks[clock] != LVDS_WRONG)
            miswiring->clocks[clock] = judge(slipped == inverts, true);
    }
}

void lvds_measure_miswiring(const lvds_reading *reading, const lvds_trace_info *traces,
                            const lvds_quality *quality, bool listed, bool inverts,
                            lvds_miswiring *miswiring)
{
    const lvds_link_map needed = as_a_panel_takes_it(reading, traces);
    const survey s = {reading, traces, quality, lvds_compare_maps(&needed, &reading->found)};
    bool nothing_found = reading->unproven == ~0U;
    *miswiring = (lvds_miswiring){listed};
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        link_delay all = delay_of_link(&s, link);
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
            lvds_lane_miswiring *out = &miswiring->lanes[link][lane];
            if (nothing_found)
                *out = (lvds_lane_miswiring){LVDS_UNDECIDED, .doubt = "needs the pulses of DE",
                                             .polarity = LVDS_UNDECIDED, .place = LVDS_UNDECIDED};
            else
                measure_lane(&s, link, lane, all, out);
        }
    }
    measure_clocks(&s, inverts, miswiring);
    if (s.difference.keys & LVDS_KEY_DE_ACTIVE)
        miswiring->de_level = reading->unproven & LVDS_KEY_DE_ACTIVE ? LVDS_UNDECIDED : LVDS_WRONG;
}
