/* Holds every clock and lane against the limits of the signal, and applies the panel's rules. */
#include "analysis/check/signals.h"

#include <math.h>

static lvds_measure level_measure(lvds_limit_id id, const lvds_levels *levels)
{
    if (id == LVDS_LIMIT_COMMON_MODE)
        return levels->common_mode;
    return id == LVDS_LIMIT_DIFFERENTIAL ? levels->differential : (lvds_measure){NAN};
}

static lvds_measure clock_measure(lvds_limit_id id, const lvds_clock_quality *clock)
{
    switch (id) {
    case LVDS_LIMIT_JITTER:
        return clock->jitter;
    case LVDS_LIMIT_JITTER_FRACTION:
        return (lvds_measure){clock->jitter.value * clock->hz.value,
                              clock->jitter.error * clock->hz.value};
    case LVDS_LIMIT_SPREAD_DEPTH:
        return clock->spread_depth;
    case LVDS_LIMIT_SPREAD_RATE:
        return clock->spread_rate;
    default:
        return level_measure(id, &clock->levels);
    }
}

static lvds_measure lane_measure(lvds_limit_id id, const lvds_measurements *m, unsigned link,
                                 unsigned lane)
{
    lvds_lane_timing timing = lvds_time_lane(m, link, lane);
    switch (id) {
    case LVDS_LIMIT_SKEW:
        return timing.skew;
    case LVDS_LIMIT_SETUP:
        return timing.setup;
    case LVDS_LIMIT_HOLD:
        return timing.hold;
    default:
        return level_measure(id, &lvds_lane_quality(m, link, lane)->levels);
    }
}

static const char *why_unmeasured(const lvds_measurements *m, lvds_limit_id id)
{
    if (id >= LVDS_LIMIT_COMMON_MODE)
        return m->traces->kind == LVDS_SIGNAL_ANALOG ? "needs a probe on one leg, or on each"
                                                     : "needs an analog capture";
    if (m->traces->kind != LVDS_SIGNAL_SERIAL && m->traces->kind != LVDS_SIGNAL_ANALOG)
        return "needs a serial waveform";
    return id == LVDS_LIMIT_SPREAD_RATE ? "no whole sweep was seen"
                                        : "the capture cannot resolve it";
}

static void check_quality(const lvds_measurements *m, lvds_limit_id id, const lvds_limit *limit,
                          json_t **limits)
{
    const lvds_limit_info *info = lvds_limit_describe(id);
    lvds_verdict verdict = {info->key, info->title, id, *limit};
    for (size_t i = 0; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&verdict, clock_measure(id, &m->quality->clocks[i]), "clock %s",
                          m->traces->clocks[i].name);
    for (unsigned link = 0; link < m->mode.links; link++) {
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++) {
            if (lvds_lane_quality(m, link, lane))
                lvds_verdict_take(&verdict, lane_measure(id, m, link, lane), "link %u lane %u",
                                  link, lane);
        }
    }
    lvds_verdict_list(limits, &verdict, why_unmeasured(m, id));
}

static void check_syncs_low(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict verdict = {"syncs_low", "level of HS and VS", LVDS_LIMIT_V_TOTAL, {1}};
    bool probed = true;
    for (unsigned bit = LVDS_BIT_HS; bit <= LVDS_BIT_VS; bit++) {
        unsigned lane = 0;
        unsigned slot = 0;
        bool has_slot = lvds_mode_find_bit(&m->mode, bit, &lane, &slot);
        for (unsigned link = 0; link < m->mode.links && has_slot; link++) {
            probed &= m->wiring->lane[link][lane].trace != LVDS_NO_TRACE;
            if (m->usage[link][lane].ever_high & lvds_slot_mask(slot))
                lvds_verdict_take(&verdict, (lvds_measure){1}, "%s is high on link %u",
                                  lvds_bit_name(bit), link);
        }
    }
    if (probed && m->v.state != LVDS_SYNC_UNSEEN)
        lvds_verdict_take(&verdict, (lvds_measure){0}, "%s", "");
    lvds_verdict_list(limits, &verdict,
                      probed ? "needs the whole of a vertical blanking"
                             : "needs every link's syncs");
}

/* No datasheet says how well; beyond half a bit, one link's clock cannot sample another's data. */
static void check_clocks_align(const lvds_measurements *m, const lvds_panel *panel, json_t **limits)
{
    double hz = isnan(m->clock_hz.value) ? lvds_mode_clock_hz(&panel->mode) : m->clock_hz.value;
    double most = 0.5 / (LVDS_SLOTS * hz);
    most = round(most * 1e12) / 1e12;
    lvds_verdict verdict = {
        "clock_alignment", "offset between clocks", LVDS_LIMIT_SKEW, {1, {{-most, 0, most}}}};
    for (size_t i = 1; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&verdict, m->quality->clocks[i].offset,
                          "clock %s; half a bit is assumed to be the limit",
                          m->traces->clocks[i].name);
    lvds_verdict_list(limits, &verdict, "needs each link's clock");
}

static bool has_de(const lvds_measurements *m, unsigned link)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(&m->mode, LVDS_BIT_DE, &lane, &slot);
    return m->usage[link][lane].high & lvds_slot_mask(slot);
}

/* These two hold for every panel, and are listed where the capture shows them. */
static void check_steps(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict rate = {"clock_mismatch",
                         "mismatch of clock rates",
                         LVDS_LIMIT_JITTER_FRACTION,
                         {1, {{-LVDS_RATE_TOLERANCE, 0, LVDS_RATE_TOLERANCE}}}};
    lvds_verdict offset = {"link_offset", "offset between links", LVDS_LIMIT_V_TOTAL, {1}};
    for (unsigned link = 0; link < m->mode.links && m->mode.links > 1; link++) {
        const lvds_step *step = &m->steps[link];
        if (step->clock)
            lvds_verdict_take(&rate, (lvds_measure){step->pace - 1}, "link %u, clock %s", link,
                              step->clock);
        if (step->late == 0 && !has_de(m, link))
            lvds_verdict_doubt(&offset, NAN, "link %u has no DE to compare with link 0's", link);
        else
            lvds_verdict_take(&offset, (lvds_measure){step->late},
                              "whole clocks that link %u is behind link 0", link);
    }
    if (rate.outcome != LVDS_NO_VALUE)
        lvds_verdict_list(limits, &rate, "");
    if (offset.outcome != LVDS_NO_VALUE)
        lvds_verdict_list(limits, &offset, "");
}

void lvds_check_signals(const lvds_measurements *m, const lvds_panel *panel, json_t **limits)
{
    for (lvds_limit_id id = LVDS_LIMIT_JITTER; id < LVDS_LIMIT_COUNT; id++)
        check_quality(m, id, &panel->limits[id], limits);
    check_steps(m, limits);
    if (panel->syncs_must_be_low)
        check_syncs_low(m, limits);
    if (panel->clocks_must_align)
        check_clocks_align(m, panel, limits);
}
