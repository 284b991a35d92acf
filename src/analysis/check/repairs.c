/* Fails a clock that had to be bridged, and lanes that had to be moved or turned over. */
#include "analysis/check/repairs.h"

/* A count that must be 0, and is until something is held against it. */
static lvds_verdict none_allowed(const char *name, const char *title)
{
    return (lvds_verdict){name, title, LVDS_LIMIT_V_TOTAL, {1}, LVDS_PASS};
}

static void take_events(const lvds_measurements *m, lvds_event_count events, const char *clock,
                        const char *advice, lvds_verdict *verdict)
{
    double count = (double)events.count;
    if (events.count == 0)
        return;
    if (events.latest < m->first_line)
        lvds_verdict_doubt(verdict, count,
                           "clock %s, but only before the first line, as when a transmitter starts",
                           clock);
    else if (m->quality->samples_per_bit < LVDS_DOUBTFUL_RATIO)
        lvds_verdict_doubt(verdict, count, "clock %s, or the sampling; use a higher sample rate",
                           clock);
    else if (lvds_instrument_spoils_bits(m->quality))
        lvds_verdict_doubt(verdict, count, "clock %s, or the instrument; use more bandwidth",
                           clock);
    else
        lvds_verdict_take(verdict, (lvds_measure){count}, "clock %s; %s", clock, advice);
}

static void check_clocks(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict losses = none_allowed("lost_locks", "losses of the clock");
    lvds_verdict glitches = none_allowed("clock_glitches", "glitches of the clock");
    for (size_t i = 0; i < m->traces->clock_count; i++) {
        const lvds_clock_quality *clock = &m->quality->clocks[i];
        const char *name = m->traces->clocks[i].name;
        take_events(m, clock->losses, name, "check its PLL and reset", &losses);
        take_events(m, clock->glitches, name, "check its source, termination and probe", &glitches);
        if (clock->stopped)
            lvds_verdict_doubt(&losses, NAN,
                               "clock %s stops for good, as when a transmitter is switched off",
                               name);
    }
    lvds_verdict_list(limits, &losses, "");
    lvds_verdict_list(limits, &glitches, "");
}

static void take_phase(const lvds_lane_miswiring *wire, unsigned link, unsigned lane,
                       lvds_verdict *verdict)
{
    lvds_measure late = {wire->late};
    if (wire->phase == LVDS_UNDECIDED)
        lvds_verdict_doubt(verdict, wire->late ? late.value : NAN, "%s",
                           wire->doubt ? wire->doubt
                                       : "edges may lie on either side of the sampling point");
    else if (wire->phase == LVDS_WRONG && wire->alone)
        lvds_verdict_take(verdict, late,
                          "bits that link %u lane %u is late; reset the serialisers together, and "
                          "match the pairs' lengths",
                          link, lane);
    else if (wire->phase == LVDS_WRONG)
        lvds_verdict_take(
            verdict, late,
            "bits that link %u is late; a symbol must start two bit times after the clock rises",
            link);
}

static void check_word_phase(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict verdict = none_allowed("word_phase", "word phase");
    /* The deserialiser that made the words may have framed them anywhere. */
    if (m->traces->kind == LVDS_SIGNAL_WORDS)
        verdict.outcome = LVDS_NO_VALUE;
    for (unsigned link = 0; link < m->mode.links && verdict.outcome != LVDS_NO_VALUE; link++)
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++)
            take_phase(&m->miswiring.lanes[link][lane], link, lane, &verdict);
    lvds_verdict_list(limits, &verdict, "needs a serial waveform");
}

static const char *channel_of(const lvds_measurements *m, unsigned link, unsigned lane)
{
    return m->traces->traces[m->wiring->lane[link][lane].trace].name;
}

static void take_polarity(lvds_finding polarity, const char *channel, double *wrong,
                          lvds_verdict *verdict)
{
    if (polarity == LVDS_UNDECIDED)
        lvds_verdict_doubt(verdict, NAN, "%s", LVDS_NEEDS_IDENT);
    else if (polarity == LVDS_WRONG)
        lvds_verdict_take(
            verdict, (lvds_measure){++*wrong},
            "%s; exchange its legs or, if the probe is reversed, say so with --invert", channel);
}

static void check_polarity(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict verdict = none_allowed("polarity", "inverted pairs");
    double wrong = 0;
    for (size_t i = 0; i < m->traces->clock_count; i++)
        take_polarity(m->miswiring.clocks[i], m->traces->clocks[i].name, &wrong, &verdict);
    for (unsigned link = 0; link < m->mode.links; link++)
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++)
            if (m->wiring->lane[link][lane].trace != LVDS_NO_TRACE)
                take_polarity(m->miswiring.lanes[link][lane].polarity, channel_of(m, link, lane),
                              &wrong, &verdict);
    lvds_verdict_list(limits, &verdict, "");
}

static void check_order(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict verdict = none_allowed("lane_order", "lanes out of place");
    double wrong = 0;
    for (unsigned link = 0; link < m->mode.links; link++) {
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++) {
            const lvds_lane_miswiring *wire = &m->miswiring.lanes[link][lane];
            if (wire->place == LVDS_UNDECIDED)
                lvds_verdict_doubt(&verdict, NAN, "%s", LVDS_NEEDS_IDENT);
            else if (wire->place == LVDS_WRONG)
                lvds_verdict_take(&verdict, (lvds_measure){++wrong},
                                  "link %u lane %u is on %s, not %s; correct the wiring or --lanes",
                                  link, lane, wire->rightful ? wire->rightful : "-",
                                  channel_of(m, link, lane));
        }
    }
    lvds_verdict_list(limits, &verdict, "");
}

/* It is listed only where it does not pass, as nearly every link does. */
static void check_de_level(const lvds_measurements *m, json_t **limits)
{
    lvds_verdict verdict = none_allowed("de_active_low", "DE active low");
    if (m->miswiring.de_level == LVDS_RIGHT)
        return;
    if (m->miswiring.de_level == LVDS_UNDECIDED)
        lvds_verdict_doubt(
            &verdict, NAN,
            "DE may be active low, or every pair reversed; the pattern ident would show which");
    else
        lvds_verdict_take(
            &verdict, (lvds_measure){1},
            "a panel needs DE high during pixels; change its polarity in the transmitter");
    lvds_verdict_list(limits, &verdict, "");
}

void lvds_check_repairs(const lvds_measurements *m, json_t **limits)
{
    if (!m->quality)
        return;
    if (m->traces->clock_count > 0)
        check_clocks(m, limits);
    check_word_phase(m, limits);
    check_de_level(m, limits);
    if (m->miswiring.listed) {
        check_polarity(m, limits);
        check_order(m, limits);
    }
}
