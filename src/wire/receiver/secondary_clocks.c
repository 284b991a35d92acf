/* The clocks of the other links: how late each is, and whether it keeps step with the reference
 * clock. */
#include <math.h>

#include "wire/receiver/serial.h"

enum { TIMED_EDGES = 32, MOST_WEIGHT = 96, CYCLE = LVDS_SLOTS * LVDS_ONE_BIT };

static void report(lvds_serial *serial, size_t clock, size_t edges)
{
    const lvds_trace_info *info = &serial->plan->info;
    const char *name = info->clocks[clock].name;
    const char *reference = info->clocks[serial->plan->reference].name;
    lvds_context *context = serial->plan->context;
    lvds_number_text when = lvds_waves_when(serial->waves, lvds_batch_tick(&serial->batch, 0, 0));
    double ratio = (double)edges / 2 / (double)serial->batch.clocks;
    if (ratio < 0.01)
        lvds_warn(context,
                  "%s: the clock %s is dead from %s on, so a panel would lose that link's columns; "
                  "its lanes are read by %s",
                  info->name, name, when.text, reference);
    else if (fabs(fabs(log2(ratio)) - 1) < 0.03)
        lvds_warn(context,
                  "%s: the clock %s runs at %s the rate of %s, so a panel would lose that link's "
                  "columns; its lanes are read by %s",
                  info->name, name, ratio > 1 ? "twice" : "half", reference, reference);
    else
        lvds_warn(context,
                  "%s: the clock %s does not keep step with %s: after %s it makes %zu cycles in "
                  "%zu; its lanes are read by %s and may be wrong",
                  info->name, name, reference, when.text, edges / 2, serial->batch.clocks,
                  reference);
}

/* A clock that has once lost step is no longer measured, so it has only the one loss. */
static void note_loss(lvds_serial *serial, size_t clock, size_t edges)
{
    const lvds_batch *batch = &serial->batch;
    if (!serial->clocks[clock].reported)
        report(serial, clock, edges);
    serial->clocks[clock].reported = true;
    serial->meter->clocks[clock].losses.count = 0;
    lvds_meter_loss(serial->meter, clock, lvds_batch_tick(batch, batch->clocks, 0));
}

/* In bits: a mean on the circle, which glitches hardly move, and then an exact one around it. */
static double lateness(const lvds_serial *serial, lvds_positions edges, bool first_rises)
{
    const lvds_recovered_clock *recovered = &serial->recovered;
    double errors[TIMED_EDGES];
    double real = 0;
    double imaginary = 0;
    for (size_t i = 0; i < edges.count; i++) {
        double slot = first_rises != i % 2 ? recovered->rise_slot : recovered->fall_slot;
        errors[i] = (double)(edges.at[i] % CYCLE) / LVDS_ONE_BIT - slot;
        real += cosf((float)(errors[i] * (2 * M_PI / LVDS_SLOTS)));
        imaginary += sinf((float)(errors[i] * (2 * M_PI / LVDS_SLOTS)));
    }
    double rough = atan2(imaginary, real) / (2 * M_PI) * LVDS_SLOTS;
    /* Two clocks' edges may each be rounded by half a sample, the opposite way. */
    double farthest = fmax(1, serial->clock_shapes.sample_bits);
    double rest = 0;
    for (size_t i = 0; i < edges.count; i++) {
        double error = errors[i] - rough;
        error -= LVDS_SLOTS * (double)((error > 3.5) - (error < -3.5));
        rest += fabs(error) < farthest ? error : 0;
    }
    return rough + rest / (double)edges.count;
}

lvds_status lvds_serial_time_clock(lvds_serial *serial, size_t clock)
{
    const lvds_batch *batch = &serial->batch;
    lvds_secondary_clock *secondary = &serial->clocks[clock];
    size_t count = lvds_waves_count_edges(serial->waves, clock, lvds_batch_tick(batch, 0, 0),
                                          lvds_batch_tick(batch, batch->clocks, 0));
    /* Clocks start and stop a few cycles apart. */
    size_t play = batch->first || batch->last ? 4 + LVDS_MIN(batch->clocks / 4, 32) : 4;
    bool in_step =
        count > 0 && count + play >= 2 * batch->clocks && count <= 2 * batch->clocks + play;
    lvds_meter_count_cycles(serial->meter, clock, in_step ? 2 * batch->clocks : count);
    if (in_step) {
        lvds_edge_range range = {.wave = clock,
                                 .offset = secondary->offset,
                                 .clocks = batch->clocks,
                                 .most = TIMED_EDGES};
        LVDS_TRY(lvds_place_edges(serial->waves, batch, range, &serial->scratch));
        lvds_positions edges = serial->scratch.edges;
        double weight = (double)edges.count;
        double late =
            edges.count
                ? lateness(serial, edges, edges.level == serial->plan->info.clocks[clock].inverted)
                : 0;
        secondary->weight = batch->first || fabs(late) > 0.5 ? 0 : secondary->weight;
        secondary->offset += late * batch->bit * weight / (weight + secondary->weight + 1e-9);
        secondary->weight = fmin(secondary->weight + weight, MOST_WEIGHT);
        /* One that drifts away is paired anew, with the nearest clock of the reference clock. */
        in_step = fabs(secondary->offset) < 4.5 * batch->bit;
        secondary->offset =
            in_step ? secondary->offset : remainder(secondary->offset, LVDS_SLOTS * batch->bit);
    }
    if (!in_step)
        note_loss(serial, clock, count);
    return LVDS_OK;
}
