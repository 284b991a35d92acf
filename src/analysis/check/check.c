/* Which measurements each limit applies to. */
#include "analysis/check/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/check/verdict.h"

/* How far from a mode with no limits its clock and rate may be, as VESA's timings allow. */
static const double mode_tolerance = 0.005;

static const char as_stated[] = "as the stream states";
static const char needs_frame[] = "needs a complete frame";
static const char needs_period[] = "needs a complete frame and a line of the next";
static const char needs_time[] = "the capture has no time; give --sample-rate";

typedef struct checker {
    const lvds_measurements *m;
    const lvds_panel *panel;
    const lvds_mode *wanted;
    double links;
    json_t *limits;
} checker;

static lvds_limit around(double value, double tolerance)
{
    return (lvds_limit){value > 0, {{value * (1 - tolerance), value, value * (1 + tolerance)}}};
}

static lvds_limit scaled(lvds_limit limit, double by)
{
    for (lvds_range *band = limit.bands; band < limit.bands + limit.band_count; band++)
        *band = (lvds_range){band->min * by, band->typical * by, band->max * by};
    return limit;
}

static void add(checker *c, const lvds_verdict *verdict, const char *otherwise)
{
    if (verdict->limit.band_count > 0)
        lvds_json_add(&c->limits, lvds_verdict_entry(verdict, otherwise));
}

static void amend_last(checker *c, const char *key, json_t *value)
{
    json_t *entry = json_array_get(c->limits, json_array_size(c->limits) - 1);
    if (json_object_set_new(entry, key, value) != 0) {
        json_decref(c->limits);
        c->limits = NULL;
    }
}

static void take_figure(lvds_verdict *verdict, lvds_figure figure, double scale)
{
    const double ends[] = {figure.min * scale, figure.max * scale};
    for (size_t i = 0; i < LVDS_COUNT(ends); i++) {
        if (figure.min < figure.max)
            lvds_verdict_take(verdict, (lvds_measure){ends[i]}, "varies from %ld to %ld",
                              lround(ends[0]), lround(ends[1]));
        else
            lvds_verdict_take(verdict, (lvds_measure){ends[i]}, "%s", "");
    }
}

static lvds_verdict count_verdict(const char *name, const char *title, double wanted)
{
    return (lvds_verdict){name, title, LVDS_LIMIT_V_TOTAL, around(wanted, 0)};
}

static void check_size(checker *c)
{
    const lvds_measurements *m = c->m;
    lvds_verdict links = count_verdict("links", "links", c->wanted->links);
    lvds_verdict_take(&links, (lvds_measure){m->links_known ? (double)m->mode.links : NAN}, "%s",
                      "");
    add(c, &links, "this picture does not show how many there are");

    lvds_verdict width = count_verdict("width", "width", c->wanted->h.active);
    take_figure(&width, m->h.active, c->links);
    add(c, &width, "needs a whole line");

    lvds_verdict height = count_verdict("height", "height", c->wanted->v.active);
    take_figure(&height, m->v.active, 1);
    if (m->frames == 0 && m->tallest > c->wanted->v.active)
        lvds_verdict_take(&height, (lvds_measure){m->tallest}, "at least");
    add(c, &height, needs_frame);
}

static void add_strap(const checker *c, lvds_verdict *verdict)
{
    for (const lvds_strap *strap = c->panel->straps;
         strap < c->panel->straps + c->panel->strap_count; strap++)
        if (lvds_same_word(strap->mapping, c->m->sent->mapping.name))
            snprintf(verdict->note, sizeof verdict->note,
                     "if %.32s, pin %u, is %s, say so with --mapping %.32s", strap->name,
                     strap->pin, strap->mapping_when_high ? "high" : "low", strap->mapping);
}

static json_t *name_mapping(const lvds_mode *mode)
{
    lvds_string name = {0};
    lvds_string_add(&name, "%s%s", mode->mapping.name, mode->mirror ? " mirrored" : "");
    return lvds_json_take(&name);
}

static void check_mapping(checker *c)
{
    const lvds_mode *sent = c->m->sent;
    const lvds_mode *wanted = c->wanted;
    if (wanted->mapping.lanes == 0)
        return;
    lvds_verdict verdict = {"mapping", "mapping", LVDS_LIMIT_V_TOTAL};
    if (sent) {
        bool same = lvds_mapping_equal(&sent->mapping, &wanted->mapping);
        verdict.outcome = same && sent->mirror == wanted->mirror ? LVDS_PASS : LVDS_FAIL;
        if (c->m->clock_nominal)
            strcpy(verdict.note, as_stated);
        if (!same)
            add_strap(c, &verdict);
    }
    lvds_json_add(&c->limits, lvds_verdict_entry(&verdict, "given, or not shown by this picture"));
    amend_last(c, "value", sent ? name_mapping(sent) : json_null());
    amend_last(c, "value_text", sent ? name_mapping(sent) : json_string(""));
    amend_last(c, "range_text", name_mapping(wanted));
}

/* A panel with no limits of timing is a plain mode, which the capture must match. */
static lvds_verdict timing_verdict(const checker *c, lvds_limit_id id)
{
    const lvds_limit_info *info = lvds_limit_describe(id);
    const lvds_mode *mode = c->wanted;
    lvds_verdict verdict = {info->key, info->title, id,
                            lvds_panel_limit(c->panel, id, (unsigned)c->links)};
    for (size_t other = LVDS_LIMIT_CLOCK; other <= LVDS_LIMIT_FRAME_RATE; other++)
        if (c->panel->limits[other].band_count > 0)
            return verdict;
    double line = mode->h.total / (mode->links ? mode->links : c->links);
    const lvds_limit exact[] = {[LVDS_LIMIT_CLOCK] =
                                    around(line * mode->v.total * mode->rate, mode_tolerance),
                                [LVDS_LIMIT_H_TOTAL] = around(line, 0),
                                [LVDS_LIMIT_V_TOTAL] = around(mode->v.total, 0),
                                [LVDS_LIMIT_FRAME_RATE] = around(mode->rate, mode_tolerance)};
    verdict.limit = exact[id];
    return verdict;
}

static void check_line_total(checker *c)
{
    lvds_verdict verdict = timing_verdict(c, LVDS_LIMIT_H_TOTAL);
    verdict.title = "horizontal total";
    verdict.limit = scaled(verdict.limit, c->links);
    take_figure(&verdict, c->m->h.total, c->links);
    double clocks = verdict.outcome == LVDS_NO_VALUE ? NAN : verdict.worst.value / c->links;
    size_t used = strlen(verdict.note);
    if (c->links > 1 && !isnan(clocks))
        snprintf(verdict.note + used, sizeof verdict.note - used, "%s%ld link clocks",
                 used ? "; " : "", lround(clocks));
    add(c, &verdict, "needs two lines");
    if (verdict.limit.band_count > 0)
        amend_last(c, "clocks", lvds_json_number(clocks));
}

static void check_timing(checker *c)
{
    const lvds_measurements *m = c->m;
    const char *origin = m->clock_nominal ? as_stated : "";
    lvds_verdict clock = timing_verdict(c, LVDS_LIMIT_CLOCK);
    lvds_verdict_take(&clock, m->clock_hz, "%s", origin);
    for (size_t i = 1; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&clock, m->quality->clocks[i].hz, "%s", m->traces->clocks[i].name);
    add(c, &clock, needs_time);

    check_line_total(c);

    lvds_verdict lines = timing_verdict(c, LVDS_LIMIT_V_TOTAL);
    lines.title = "vertical total";
    take_figure(&lines, m->v.total, 1);
    add(c, &lines, needs_period);

    lvds_verdict rate = timing_verdict(c, LVDS_LIMIT_FRAME_RATE);
    const double periods[] = {m->frame_clocks.value, m->frame_clocks.min, m->frame_clocks.max};
    for (size_t i = 0; i < LVDS_COUNT(periods); i++)
        lvds_verdict_take(
            &rate, (lvds_measure){m->clock_hz.value / periods[i], m->clock_hz.error / periods[i]},
            "%s", origin);
    add(c, &rate, isnan(m->clock_hz.value) ? needs_time : needs_period);
}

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

static lvds_measure lane_measure(lvds_limit_id id, const lvds_trace_quality *lane)
{
    switch (id) {
    case LVDS_LIMIT_SKEW:
        return lane->skew;
    case LVDS_LIMIT_SETUP:
        return lane->setup;
    case LVDS_LIMIT_HOLD:
        return lane->hold;
    default:
        return level_measure(id, &lane->levels);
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

static void check_signal(checker *c, lvds_limit_id id)
{
    const lvds_measurements *m = c->m;
    const lvds_limit_info *info = lvds_limit_describe(id);
    lvds_verdict verdict = {info->key, info->title, id, c->panel->limits[id]};
    for (size_t i = 0; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&verdict, clock_measure(id, &m->quality->clocks[i]), "clock %s",
                          m->traces->clocks[i].name);
    for (unsigned link = 0; link < m->mode.links; link++) {
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++) {
            const lvds_trace_quality *quality = lvds_lane_quality(m, link, lane);
            if (quality)
                lvds_verdict_take(&verdict, lane_measure(id, quality), "link %u lane %u", link,
                                  lane);
        }
    }
    add(c, &verdict, why_unmeasured(m, id));
}

static void check_syncs_low(checker *c)
{
    const lvds_measurements *m = c->m;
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
    add(c, &verdict,
        probed ? "needs the whole of a vertical blanking" : "needs every link's syncs");
}

/* No datasheet says how well; beyond half a bit, one link's clock cannot sample another's data. */
static void check_clocks_align(checker *c)
{
    const lvds_measurements *m = c->m;
    double hz = isnan(m->clock_hz.value) ? lvds_mode_clock_hz(c->wanted) : m->clock_hz.value;
    double most = 0.5 / (LVDS_SLOTS * hz);
    most = round(most * 1e12) / 1e12;
    lvds_verdict verdict = {
        "clock_alignment", "offset between clocks", LVDS_LIMIT_SKEW, {1, {{-most, 0, most}}}};
    for (size_t i = 1; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&verdict, m->quality->clocks[i].offset,
                          "clock %s; half a bit is assumed to be the limit",
                          m->traces->clocks[i].name);
    add(c, &verdict, "needs each link's clock");
}

static json_int_t count_outcome(const json_t *limits, lvds_outcome outcome)
{
    json_int_t count = 0;
    for (size_t i = 0; i < json_array_size(limits); i++)
        count += strcmp(json_string_value(json_object_get(json_array_get(limits, i), "status")),
                        lvds_outcome_name(outcome)) == 0;
    return count;
}

/* A guess at which slot is DE stands only if it gives lines of the panel's width. */
static lvds_measurements believable(lvds_context *context, const lvds_measurements *all,
                                    const lvds_mode *wanted)
{
    lvds_measurements m = *all;
    if (m.de_known || m.h.active.value * m.mode.links == wanted->h.active)
        return m;
    lvds_warn(context,
              "%s does not show which slot is DE, so its lines are not checked; give --lanes and "
              "--mapping",
              m.traces->name);
    const lvds_figure unknown = {NAN, NAN, NAN};
    m.h = m.v = (lvds_direction){unknown, unknown};
    m.frame_clocks = unknown;
    m.tallest = 0;
    m.links_known = false;
    m.sent = NULL;
    memset(m.usage, 0, sizeof m.usage);
    return m;
}

lvds_status lvds_check(lvds_context *context, const lvds_measurements *measurements,
                       const lvds_panel *panel, const lvds_mode *wanted, lvds_report **report)
{
    const lvds_measurements sure = believable(context, measurements, wanted);
    const lvds_measurements *m = &sure;
    checker c = {m, panel, wanted, m->links_known || !wanted->links ? m->mode.links : wanted->links,
                 json_array()};
    check_size(&c);
    check_mapping(&c);
    check_timing(&c);
    for (lvds_limit_id id = LVDS_LIMIT_JITTER; id < LVDS_LIMIT_COUNT; id++)
        check_signal(&c, id);
    if (panel->syncs_must_be_low)
        check_syncs_low(&c);
    if (panel->clocks_must_align)
        check_clocks_align(&c);

    json_int_t failed = count_outcome(c.limits, LVDS_FAIL);
    json_t *root =
        json_pack("{sbsIsIsI}", "pass", failed == 0, "passed", count_outcome(c.limits, LVDS_PASS),
                  "failed", failed, "unmeasured", count_outcome(c.limits, LVDS_UNMEASURED));
    lvds_json_set(&root, "panel", lvds_json_text(panel->name));
    lvds_json_set(&root, "limits", c.limits);
    return lvds_report_create(context, root, report);
}
