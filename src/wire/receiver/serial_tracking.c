/* Without a clock lane: which lanes keep time, and how much each is trusted. */
#include <math.h>

#include "wire/receiver/serial.h"

/* The trellis's own steps in phase and rate blur an edge by about this much. */
static const double TRELLIS_SIGMA_BITS = 0.05;
/* A lane without an eye is taken to scatter this much. */
static const double UNKNOWN_SIGMA_BITS = 0.1;
/* More would let a few edges of a glitch turn the path. */
static const double MOST_WEIGHT = 2;
/* With this weight, the edges of one lane alone outweigh the trellis's false paths. */
static const double AMPLE_WEIGHT = 1;

/* The concentration of the von Mises distribution that has the shape's first harmonic. */
static double weight_of(lvds_edge_shape shape)
{
    double angle = 2 * M_PI * shape.half_width_bits;
    double variance = shape.sigma_bits * shape.sigma_bits + TRELLIS_SIGMA_BITS * TRELLIS_SIGMA_BITS;
    double harmonic =
        fmax(angle > 0 ? sin(angle) / angle : 1, 0) * exp(-2 * M_PI * M_PI * variance);
    return fmin(2 * harmonic / (1 - harmonic * harmonic), MOST_WEIGHT);
}

static size_t count_edges(const lvds_serial *serial, const lvds_lane *lane)
{
    const lvds_lane_clock *clock = serial->lane_clock;
    int64_t from = clock->origin + (int64_t)clock->reached;
    return lvds_waves_count_edges(serial->waves, lane->wave, from,
                                  from + (int64_t)(LVDS_MOST_SPANS * LVDS_SPAN_BITS * clock->bit));
}

/* Lanes whose skews are unknown may cancel each other, so the busiest goes alone if it can. */
static size_t vote_blindly(const lvds_serial *serial, lvds_lane_vote *votes)
{
    double weight =
        weight_of((lvds_edge_shape){serial->lane_shapes.sample_bits / 2, UNKNOWN_SIGMA_BITS});
    size_t count = 0;
    size_t most = 0;
    for (size_t i = 0; i < serial->lane_count; i++) {
        size_t edges = count_edges(serial, serial->lanes[i]);
        if (weight >= AMPLE_WEIGHT && edges <= most)
            continue;
        most = edges;
        count = weight >= AMPLE_WEIGHT ? 0 : count;
        votes[count++] = (lvds_lane_vote){.wave = serial->lanes[i]->wave, .weight = weight};
    }
    return count;
}

static size_t vote(const lvds_serial *serial, lvds_lane_vote *votes)
{
    size_t count = 0;
    for (size_t i = 0; i < serial->lane_count; i++) {
        const lvds_eye *eye = &serial->lanes[i]->eye;
        if (lvds_eye_is_coherent(eye, &serial->lane_shapes) &&
            count_edges(serial, serial->lanes[i]))
            votes[count++] =
                (lvds_lane_vote){.wave = serial->lanes[i]->wave,
                                 .weight = weight_of(serial->lane_shapes.shape[eye->shape]),
                                 .offset_bits = {eye->skew_bits - eye->distortion_bits,
                                                 eye->skew_bits + eye->distortion_bits}};
    }
    return count;
}

static lvds_status learn_first_eyes(lvds_serial *serial)
{
    for (size_t i = 0; i < serial->lane_count; i++) {
        lvds_lane *lane = serial->lanes[i];
        LVDS_TRY(lvds_serial_learn_eye(serial, lane));
        lane->is_placed = false;
    }
    return LVDS_OK;
}

lvds_status lvds_serial_track_lanes(lvds_serial *serial)
{
    lvds_lane_vote votes[LVDS_MAX_TRACES];
    LVDS_TRY(lvds_lane_clock_advance(serial->lane_clock, &serial->batch));
    for (size_t i = 0; i < serial->lane_count; i++)
        serial->lanes[i]->earlier_eye = serial->lanes[i]->eye;
    size_t count = vote(serial, votes);
    if (count > 0)
        return lvds_lane_clock_track(serial->lane_clock, votes, count, &serial->batch);
    LVDS_TRY(lvds_lane_clock_track(serial->lane_clock, votes, vote_blindly(serial, votes),
                                   &serial->batch));
    LVDS_TRY(learn_first_eyes(serial));
    count = vote(serial, votes);
    return count ? lvds_lane_clock_track(serial->lane_clock, votes, count, &serial->batch)
                 : LVDS_OK;
}
