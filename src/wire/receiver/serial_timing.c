/* Finding the lanes' eyes and the best time to read them. Most captures have margin to spare, which
 * is far quicker to show than to improve on. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "wire/receiver/serial.h"
#include "wire/recover/plane_reader.h"

enum {
    GLANCED_EDGES = 64, /* of a lane whose eye is known and wide, */
    GLANCE_EVERY = 16,  /* in one of this many batches */
    /* Eyes and time depend on each other, and settle in so many turns. */
    YOUNG_TURNS = 3,
    WORD = LVDS_SLOTS * LVDS_ONE_BIT
};

/* An edge this near to a bit's centre calls for a closer look. */
static const double LEAST_MARGIN_BITS = 0.12;
/* The clock lane's edges may all be rounded the same way by nearly half a sample, and a lane's edge
 * by half a sample the other way. Above this interval, that adds up to half a bit. */
static const double COARSE_SAMPLE_BITS = 0.55;
/* Above this many samples a bit, a pulse of one sample is a glitch. */
static const double SPIKE_RATIO = 3.3;
/* A lane's eye is found anew when its clock has moved this far. */
static const double ANCHOR_DRIFT_BITS = 0.4;
/* A lane has another clock if its skew against that is less by this much. */
static const double CLEARLY_NEARER_BITS = 0.1;

static void set_anchor(const lvds_serial *serial, lvds_lane *lane)
{
    double offset = serial->clocks[serial->plan->info.traces[lane->trace].clock].offset;
    if (!serial->batch.first && fabs(offset - lane->anchor) < ANCHOR_DRIFT_BITS * serial->batch.bit)
        return;
    lane->anchor = offset;
    lane->eye = (lvds_eye){0};
    lane->is_placed = false;
}

/* Moves a lane to the clock that it has clearly the least skew against. */
static lvds_status choose_clock(lvds_serial *serial, lvds_lane *lane)
{
    double bit = serial->batch.bit;
    double offset = lvds_serial_offset(serial, lane);
    double least = fabs(lane->eye.skew_bits);
    unsigned *clock = &serial->plan->info.traces[lane->trace].clock;
    unsigned before = *clock;
    for (unsigned c = 0; c < serial->plan->info.clock_count; c++) {
        double skew_bits = fabs(remainder((offset - serial->clocks[c].offset) / bit, 1));
        if (skew_bits < least - CLEARLY_NEARER_BITS) {
            least = skew_bits;
            *clock = c;
        }
    }
    if (*clock == before)
        return LVDS_OK;
    lane->anchor = serial->clocks[*clock].offset;
    lane->eye = lane->earlier_eye = (lvds_eye){0};
    lane->equaliser = (lvds_equaliser){0};
    lane->is_placed = false;
    return lvds_serial_learn_eye(serial, lane);
}

/* Replaces what an earlier turn learnt from this batch. */
static lvds_status learn_eyes(lvds_serial *serial)
{
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        lane->eye = lane->earlier_eye;
        LVDS_TRY(lvds_serial_learn_eye(serial, lane));
        if (lane->placed.edges.count > 0 && lvds_eye_is_young(&lane->earlier_eye) &&
            serial->plan->any_clock[lane->trace])
            LVDS_TRY(choose_clock(serial, lane));
    }
    return LVDS_OK;
}

static lvds_status glance(lvds_serial *serial, lvds_lane *lane)
{
    if ((serial->batches + lane->trace) % GLANCE_EVERY)
        return LVDS_OK;
    lvds_edge_range range = {.wave = lane->wave,
                             .offset = lane->anchor,
                             .clocks = serial->batch.clocks,
                             .most = GLANCED_EDGES};
    LVDS_TRY(lvds_place_edges(serial->waves, &serial->batch, range, &serial->scratch));
    lvds_phase_counts counts = lvds_count_phases(serial->scratch.edges, &serial->lane_shapes);
    lvds_eye_learn(&lane->eye, &serial->lane_shapes, &counts, false);
    return LVDS_OK;
}

/* Coarse samples could carry an edge past a narrow zone unseen. */
static double needed_margin_bits(const lvds_serial *serial, const lvds_lane *lane)
{
    return LEAST_MARGIN_BITS + fmax(serial->lane_shapes.sample_bits - COARSE_SAMPLE_BITS, 0) +
           fabs(lane->eye.distortion_bits);
}

static bool edges_have_margin(const lvds_serial *serial, const lvds_lane *lane)
{
    int32_t skew = (int32_t)(lane->eye.skew_bits * LVDS_ONE_BIT);
    int32_t farthest = 0;
    for (size_t i = 0; i < lane->placed.edges.count; i++)
        farthest = LVDS_MAX(farthest, abs(lvds_residue(lane->placed.edges.at[i] - skew)));
    return farthest < (0.5 - needed_margin_bits(serial, lane)) * LVDS_ONE_BIT;
}

/* Lanes in planes have margin if they read the same a little early and a little late. */
static bool planes_have_margin(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    const lvds_waves *waves = serial->waves;
    lvds_plane_read reads[2 * LVDS_MAX_TRACES];
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        double offset = lvds_serial_offset(serial, lane);
        double margin = needed_margin_bits(serial, lane) * batch->bit;
        reads[2 * i] = (lvds_plane_read){&waves->wave[lane->wave], offset - margin, lane->symbols};
        reads[2 * i + 1] =
            (lvds_plane_read){&waves->wave[lane->wave], offset + margin, lane->late_symbols};
    }
    lvds_read_planes(waves, batch, reads, 2 * serial->lane_count);
    for (size_t i = 0; i < serial->lane_count; i++)
        if (memcmp(serial->lanes[i]->symbols, serial->lanes[i]->late_symbols, batch->clocks) != 0)
            return false;
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        lane->is_read =
            batch->bit < SPIKE_RATIO ||
            !lvds_waves_has_spike(waves, lane->wave, lvds_batch_tick(batch, 0, lane->anchor),
                                  lvds_batch_tick(batch, batch->clocks, lane->anchor));
    }
    return true;
}

static lvds_status find_margin(lvds_serial *serial, bool *has_margin)
{
    *has_margin = !serial->waves->dense || planes_have_margin(serial);
    for (size_t i = 0; *has_margin && !serial->waves->dense && i < serial->lane_count; i++) {
        LVDS_TRY(lvds_serial_place(serial, serial->lanes[i]));
        *has_margin = edges_have_margin(serial, serial->lanes[i]);
    }
    return LVDS_OK;
}

/* Leaves in `scratch` how far each of the reference clock's edges is from its place. */
static lvds_status place_clock(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    lvds_positions *edges = &serial->clock_edges.edges;
    lvds_edge_range range = {.wave = serial->plan->reference,
                             .clocks =
                                 batch->last ? batch->clocks : batch->spans * LVDS_SPAN_CLOCKS,
                             .most = SIZE_MAX};
    LVDS_TRY(lvds_place_edges(serial->waves, batch, range, &serial->clock_edges));
    LVDS_TRY(lvds_reserve(serial->plan->context, &serial->scratch.edges.at, &serial->scratch.room,
                          edges->count, sizeof *edges->at));
    bool first_rises = edges->level == serial->plan->info.clocks[serial->plan->reference].inverted;
    int32_t slots[2];
    slots[!first_rises] = (int32_t)(serial->recovered.rise_slot * LVDS_ONE_BIT);
    slots[first_rises] = (int32_t)(serial->recovered.fall_slot * LVDS_ONE_BIT);
    for (size_t i = 0; i < edges->count; i++)
        serial->scratch.edges.at[i] =
            (edges->at[i] - slots[i % 2] + WORD + WORD / 2) % WORD - WORD / 2;
    return LVDS_OK;
}

static void learn_clock_eye(lvds_serial *serial)
{
    const lvds_positions edges = serial->clock_edges.edges;
    const int32_t period = (int32_t)serial->clock_shapes.period_bits;
    lvds_phase_counts counts = {.total = (double)edges.count};
    for (size_t i = 0; i < edges.count; i++)
        counts
            .at[lvds_edge_rises(edges, i)][lvds_phase_bin(serial->scratch.edges.at[i] / period)]++;
    lvds_eye_learn(&serial->clock_eye, &serial->clock_shapes, &counts, true);
}

/* A lane has a say once it has an eye. */
static lvds_status correct(lvds_serial *serial, const lvds_eye *earlier_clock_eye, lvds_timed_by by)
{
    lvds_phase_correction *correction = &serial->correction;
    lvds_correction_clear(correction, &serial->batch);
    if (by != LVDS_BY_LANES) {
        LVDS_TRY(place_clock(serial));
        serial->clock_eye = *earlier_clock_eye;
        if (by == LVDS_BY_CLOCK)
            serial->clock_eye.shape = LVDS_SAMPLING_SHAPE;
        else
            learn_clock_eye(serial);
        lvds_correction_add_clock(correction, &serial->clock_eye, &serial->clock_shapes,
                                  serial->clock_edges.edges, serial->scratch.edges.at);
    }
    for (size_t i = 0; by != LVDS_BY_CLOCK && i < serial->lane_count; i++) {
        const lvds_lane *lane = serial->lanes[i];
        if (lvds_eye_is_coherent(&lane->eye, &serial->lane_shapes))
            lvds_correction_add_lane(correction, &lane->eye, &serial->lane_shapes,
                                     lane->placed.edges);
    }
    lvds_correction_apply(correction, &serial->batch, by);
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_positions edges = serial->lanes[i]->placed.edges;
        if (serial->lanes[i]->is_placed)
            lvds_correction_move(correction, &serial->batch, edges.at, edges.count);
    }
    return LVDS_OK;
}

static lvds_status time_closely(lvds_serial *serial, bool young)
{
    bool undersampled = serial->plan->info.undersampled;
    serial->uncorrected = serial->batch;
    serial->corrected = true;
    for (size_t i = 0; i < serial->lane_count && !undersampled; i++)
        LVDS_TRY(lvds_serial_place(serial, serial->lanes[i]));
    const lvds_eye earlier_clock_eye = serial->batch.first ? (lvds_eye){0} : serial->clock_eye;
    bool coarse = !serial->volts && serial->lane_shapes.sample_bits > COARSE_SAMPLE_BITS;
    /* A lane's edge that starts out nearer the wrong boundary would pull the time to it. */
    if (!serial->lane_clock && (coarse || undersampled))
        LVDS_TRY(correct(serial, &earlier_clock_eye, LVDS_BY_CLOCK));
    for (int turn = 0; !undersampled && turn < (young ? YOUNG_TURNS : 1); turn++) {
        LVDS_TRY(
            correct(serial, &earlier_clock_eye, serial->lane_clock ? LVDS_BY_LANES : LVDS_BY_ALL));
        LVDS_TRY(learn_eyes(serial));
    }
    if (coarse && !undersampled)
        lvds_find_rival_timings(&serial->correction, &serial->batch, &serial->rivals);
    return LVDS_OK;
}

/* Whether a lane moves whose eye is not yet known. Starts the batch for each lane. */
static bool has_young_eye(lvds_serial *serial)
{
    const lvds_batch *batch = &serial->batch;
    bool young = false;
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        if (!serial->lane_clock) {
            set_anchor(serial, lane);
            lane->earlier_eye = lane->eye;
        }
        young |= lvds_eye_is_young(&lane->earlier_eye) &&
                 lvds_waves_count_edges(serial->waves, lane->wave, lvds_batch_tick(batch, 0, 0),
                                        lvds_batch_tick(batch, batch->spans * LVDS_SPAN_CLOCKS, 0));
    }
    return young;
}

lvds_status lvds_serial_time_lanes(lvds_serial *serial)
{
    bool young = has_young_eye(serial);
    if (serial->plan->info.undersampled)
        return time_closely(serial, false);
    /* At the ends of a lock the recovered clock has only one side to go by. */
    bool has_margin = false;
    if (!young && !serial->batch.first && !serial->batch.last && !serial->lane_clock &&
        !serial->volts)
        LVDS_TRY(find_margin(serial, &has_margin));
    if (!has_margin)
        return time_closely(serial, young);
    for (size_t i = 0; i < serial->lane_count; i++)
        LVDS_TRY(glance(serial, serial->lanes[i]));
    return LVDS_OK;
}
