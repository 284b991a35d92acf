/* Checks the size, mapping and timing, and sums up all the verdicts. */
#include "analysis/check/check.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/check/repairs.h"
#include "analysis/check/signals.h"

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

static void amend_last(checker *c, const char *key, json_t *value)
{
    json_t *entry = json_array_get(c->limits, json_array_size(c->limits) - 1);
    if (json_object_set_new(entry, key, value) != 0) {
        json_decref(c->limits);
        c->limits = NULL;
    }
}

/* `error` is a part of the value. One wrong bit of DE makes a figure vary, so where the instrument
 * spoils bits a figure that varies is unmeasured. */
static void take_figure(const checker *c, lvds_verdict *verdict, lvds_figure figure, double scale,
                        double error)
{
    const double ends[] = {figure.min * scale, figure.max * scale};
    if (figure.min < figure.max && lvds_instrument_spoils_bits(c->m->quality)) {
        lvds_verdict_doubt(verdict, figure.value * scale,
                           "varies from %ld to %ld, but the instrument may have spoilt DE",
                           lround(ends[0]), lround(ends[1]));
        return;
    }
    for (size_t i = 0; i < LVDS_COUNT(ends); i++) {
        lvds_measure end = {ends[i], ends[i] * error};
        if (figure.min < figure.max)
            lvds_verdict_take(verdict, end, "varies from %ld to %ld", lround(ends[0]),
                              lround(ends[1]));
        else
            lvds_verdict_take(verdict, end, "%s", "");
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
    lvds_verdict_list(&c->limits, &links, "this picture does not show how many there are");

    lvds_verdict width = count_verdict("width", "width", c->wanted->h.active);
    take_figure(c, &width, m->h.active, c->links, 0);
    lvds_verdict_list(&c->limits, &width, "needs a whole line");

    lvds_verdict height = count_verdict("height", "height", c->wanted->v.active);
    take_figure(c, &height, m->v.active, 1, 0);
    if (m->frames == 0 && m->tallest > c->wanted->v.active)
        lvds_verdict_take(&height, (lvds_measure){m->tallest}, "at least");
    lvds_verdict_list(&c->limits, &height, needs_frame);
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
            memcpy(verdict.note, as_stated, sizeof as_stated);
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
    take_figure(c, &verdict, c->m->h.total, c->links,
                c->m->quality ? c->m->quality->rate_error : 0);
    double clocks = verdict.outcome == LVDS_NO_VALUE ? NAN : verdict.worst.value / c->links;
    size_t used = strlen(verdict.note);
    if (c->links > 1 && !isnan(clocks))
        snprintf(verdict.note + used, sizeof verdict.note - used, "%s%ld link clocks",
                 used ? "; " : "", lround(clocks));
    lvds_verdict_list(&c->limits, &verdict, "needs two lines");
    if (verdict.limit.band_count > 0)
        amend_last(c, "clocks", lvds_json_number(clocks));
}

static void check_timing(checker *c)
{
    const lvds_measurements *m = c->m;
    const char *origin = m->clock_nominal ? as_stated : "";
    lvds_verdict clock = timing_verdict(c, LVDS_LIMIT_CLOCK);
    lvds_verdict_take(&clock, m->clock_hz, "%s", origin);
    for (size_t i = 0; m->quality && i < m->traces->clock_count; i++)
        lvds_verdict_take(&clock, m->quality->clocks[i].hz, "%s", m->traces->clocks[i].name);
    lvds_verdict_list(&c->limits, &clock, needs_time);

    check_line_total(c);

    lvds_verdict lines = timing_verdict(c, LVDS_LIMIT_V_TOTAL);
    lines.title = "vertical total";
    take_figure(c, &lines, m->v.total, 1, 0);
    lvds_verdict_list(&c->limits, &lines, needs_period);

    lvds_verdict rate = timing_verdict(c, LVDS_LIMIT_FRAME_RATE);
    const double periods[] = {m->frame_clocks.value, m->frame_clocks.min, m->frame_clocks.max};
    for (size_t i = 0; i < LVDS_COUNT(periods); i++)
        lvds_verdict_take(
            &rate, (lvds_measure){m->clock_hz.value / periods[i], m->clock_hz.error / periods[i]},
            "%s", origin);
    lvds_verdict_list(&c->limits, &rate, isnan(m->clock_hz.value) ? needs_time : needs_period);
}

/* The highest value that a limit allows, or NaN. */
static double most_allowed(const checker *c, lvds_limit_id id)
{
    lvds_limit limit = timing_verdict(c, id).limit;
    return limit.band_count > 0 ? limit.bands[limit.band_count - 1].max : NAN;
}

/* The most link clocks that a sound link can go without a whole line. Where the panel sets no
 * bound, a generous one is assumed. */
static double longest_wait(const checker *c)
{
    const lvds_mode *mode = c->wanted;
    double line = most_allowed(c, LVDS_LIMIT_H_TOTAL);
    double blank = most_allowed(c, LVDS_LIMIT_V_TOTAL) - mode->v.active;
    if (isnan(line))
        line = (mode->h.active + LVDS_MAX(mode->h.total, mode->h.active)) / c->links;
    if (isnan(blank))
        blank = LVDS_MAX(mode->v.total, mode->v.active) - mode->v.active / 2.0;
    return line * (c->m->de_stays_high ? 1 : blank + 3);
}

static void check_de(checker *c)
{
    const lvds_measurements *m = c->m;
    lvds_verdict verdict = {"de_pulses", "pulses of DE", LVDS_LIMIT_V_TOTAL, {1, {{1, NAN, NAN}}}};
    double wait = longest_wait(c);
    if (m->lines > 0 && !isnan(m->h.active.value))
        lvds_verdict_take(&verdict, (lvds_measure){(double)m->lines}, "%s", "");
    else if (m->lines == 0 && wait > 0 && (double)m->unbroken_clocks > wait)
        lvds_verdict_take(&verdict, (lvds_measure){0}, "%s; check DE's lane and the word phase",
                          m->de_stays_high ? "DE stays high" : "none for longer than a blanking");
    lvds_verdict_list(&c->limits, &verdict, "needs a whole line");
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
    for (size_t link = 0; link < LVDS_MAX_LINKS; link++)
        m.steps[link].late = NAN;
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
    check_de(&c);
    lvds_check_signals(m, panel, &c.limits);
    lvds_check_repairs(m, &c.limits);

    json_int_t failed = count_outcome(c.limits, LVDS_FAIL);
    json_t *root =
        json_pack("{sbsIsIsI}", "pass", failed == 0, "passed", count_outcome(c.limits, LVDS_PASS),
                  "failed", failed, "unmeasured", count_outcome(c.limits, LVDS_UNMEASURED));
    lvds_json_set(&root, "panel", lvds_json_text(panel->name));
    lvds_json_set(&root, "limits", c.limits);
    return lvds_report_create(context, root, report);
}
