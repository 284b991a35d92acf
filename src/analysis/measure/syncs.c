/* Follows the edges of link 0's control bits in the order in which they come. */
#include "analysis/measure/syncs.h"

#include <math.h>

#include "raster/raster.h"

enum { DE, HS, VS, CONTROLS };

void lvds_syncs_init(lvds_syncs *syncs, const lvds_mode *mode)
{
    *syncs = (lvds_syncs){0};
    for (unsigned i = 0; i < CONTROLS; i++) {
        unsigned slot = 0;
        if (lvds_mode_find_bit(mode, LVDS_BIT_DE + i, &syncs->controls[i].lane, &slot))
            syncs->controls[i].mask = lvds_slot_mask(slot);
    }
}

static void start_line(lvds_syncs *syncs, uint64_t now)
{
    uint64_t fell = syncs->controls[DE].at[false].began;
    for (lvds_control *sync = syncs->controls + HS; sync <= syncs->controls + VS; sync++) {
        lvds_pulse_times *idle = &sync->at[sync->level];
        idle->lines++;
        if (idle->began > fell)
            lvds_spread_add(&sync->at[!sync->level].back_porch, now - idle->began);
    }
}

static void take_edge(lvds_syncs *syncs, unsigned which, uint64_t now)
{
    lvds_control *control = &syncs->controls[which];
    lvds_pulse_times *ended = &control->at[control->level];
    control->level = !control->level;
    lvds_pulse_times *begun = &control->at[control->level];
    const lvds_control *de = &syncs->controls[DE];
    uint64_t fell = de->at[false].began;
    if (ended->began > 0)
        lvds_spread_add(&ended->length, now - ended->began);
    if (begun->began > 0)
        lvds_spread_add(&begun->period, now - begun->began);
    if (which != DE && !de->level && begun->began < fell)
        lvds_spread_add(&begun->front_porch, now - fell);
    begun->began = now;
    control->first_edge = control->first_edge ? control->first_edge : now;
    if (which == DE && control->level)
        start_line(syncs, now);
}

static size_t find_edge(const lvds_control *control, const lvds_symbols *symbols, size_t from)
{
    return from + lvds_level_run(symbols->lane[0][control->lane] + from, symbols->clocks - from,
                                 control->mask, control->level);
}

void lvds_syncs_feed(lvds_syncs *syncs, const lvds_symbols *symbols)
{
    size_t edges[CONTROLS];
    for (unsigned i = 0; i < CONTROLS; i++) {
        lvds_control *control = &syncs->controls[i];
        if (syncs->clocks == 0 || symbols->after_gap) {
            control->level = symbols->lane[0][control->lane][0] & control->mask;
            control->at[false].began = control->at[true].began = 0;
        }
        edges[i] = find_edge(control, symbols, 0);
    }
    for (;;) {
        /* In one clock DE falls before a sync moves, and rises after: a porch may be 0. */
        unsigned next = edges[HS] <= edges[VS] ? HS : VS;
        if (edges[DE] < edges[next] + syncs->controls[DE].level)
            next = DE;
        if (edges[next] == symbols->clocks)
            break;
        take_edge(syncs, next, syncs->clocks + edges[next]);
        edges[next] = find_edge(&syncs->controls[next], symbols, edges[next]);
    }
    syncs->clocks += symbols->clocks;
}

void lvds_syncs_loop(lvds_syncs *syncs)
{
    /* A lone pulse that starts with the stream has shown only its end. */
    for (unsigned i = HS; i <= VS; i++) {
        const lvds_control *sync = &syncs->controls[i];
        if (sync->first_edge > 0 && sync->at[!sync->level].began == 0) {
            take_edge(syncs, i, syncs->clocks);
            take_edge(syncs, i, syncs->clocks + sync->first_edge);
        }
    }
}

static uint64_t lines_of(const lvds_control *sync)
{
    return sync->at[false].lines + sync->at[true].lines;
}

/* A pulse is at the level that lines do not start at. */
static bool pulse_level(const lvds_control *sync)
{
    return sync->at[true].lines < sync->at[false].lines;
}

static const lvds_pulse_times *pulses_of(const lvds_control *sync)
{
    return &sync->at[pulse_level(sync)];
}

/* `slack` 0.5 rounds. Porches are cut down, as VS may move anywhere within a line. */
static lvds_figure in_units(const lvds_spread *spread, double unit, double slack)
{
    lvds_figure clocks = lvds_spread_figure(spread);
    return (lvds_figure){floor(clocks.value / unit + slack), floor(clocks.min / unit + slack),
                         floor(clocks.max / unit + slack)};
}

static void read_direction(const lvds_control *sync, bool regular, double unit, bool seen_blanking,
                           lvds_direction *direction)
{
    static const lvds_pulse_times none;
    const lvds_pulse_times *pulses = regular ? pulses_of(sync) : &none;
    direction->front_porch = in_units(&pulses->front_porch, unit, 0);
    direction->sync = in_units(&pulses->length, unit, 0.5);
    direction->back_porch = in_units(&pulses->back_porch, unit, 0);
    if (sync->first_edge == 0 && seen_blanking)
        direction->state = sync->level ? LVDS_SYNC_STAYS_HIGH : LVDS_SYNC_STAYS_LOW;
    else if (sync->first_edge > 0 && !regular)
        direction->state = LVDS_SYNC_IRREGULAR;
    else if (sync->first_edge > 0 && lines_of(sync) > 0)
        direction->state = pulse_level(sync) ? LVDS_SYNC_PULSES_HIGH : LVDS_SYNC_PULSES_LOW;
}

static bool pulses_every_line(const lvds_control *sync, double line)
{
    const lvds_spread *period = &pulses_of(sync)->period;
    return 2 * period->count >= lines_of(sync) &&
           fabs(lvds_spread_figure(period).value - line) < line / 4;
}

/* Bit errors are neither long nor a frame apart. */
static bool pulses_every_frame(const lvds_control *sync, double line, double height)
{
    const lvds_pulse_times *pulses = pulses_of(sync);
    return pulses->period.count == 0 || (double)pulses->period.min > height * line ||
           lvds_spread_figure(&pulses->length).value > line / 2;
}

void lvds_syncs_read(const lvds_syncs *syncs, double line, lvds_measurements *m)
{
    const lvds_control *hs = &syncs->controls[HS];
    const lvds_control *vs = &syncs->controls[VS];
    m->syncs_exchanged = pulses_every_line(vs, line) && !pulses_every_line(hs, line);
    if (m->syncs_exchanged) {
        hs = &syncs->controls[VS];
        vs = &syncs->controls[HS];
    }
    for (size_t level = 0; level < 2 && isnan(m->frame_clocks.value); level++) {
        lvds_figure period = lvds_spread_figure(&vs->at[level].period);
        if (period.min > m->v.active.value * line)
            m->frame_clocks = period;
    }
    read_direction(hs, lines_of(hs) < 3 || pulses_every_line(hs, line), 1, !isnan(line), &m->h);
    read_direction(vs, pulses_every_frame(vs, line, m->v.active.value), line,
                   !isnan(m->frame_clocks.value), &m->v);
}
