#include "wire/recover/rival_timing.h"

#include <math.h>
#include <stdlib.h>

enum {
    BINS = LVDS_COST_BINS,
    REACH_SPANS = 1, /* on either side; a smoother bends no more sharply than this */
    /* A dip this deep, in steps, is another timing and not the roughness of one. */
    BARRIER = LVDS_COST_STEPS_A_NAT
};

/* Beyond this, a rival adds nothing to the estimate of wrong bits. */
static const float NEGLIGIBLE_NATS = 20;
/* Of a span with the clock lane's edges alone, in 1 / bits squared. */
static const double CLOCK_PRECISION = 25;

/* The cost of moving the spans around `span` by `bins`, from where they were put. */
static int32_t cost_around(const lvds_phase_correction *correction, const int8_t *moves,
                           size_t span, int bins)
{
    int32_t cost = 0;
    for (size_t s = span - REACH_SPANS; s <= span + REACH_SPANS; s++)
        cost +=
            correction->costs[s].at[LVDS_MIN(LVDS_MAX(BINS / 2 + moves[s] + bins, 0), BINS - 1)];
    return cost;
}

/* `pull` is what the stretches around charge for the square of a shift in bins. */
static void find_rival(const lvds_phase_correction *correction, const int8_t *moves, size_t span,
                       float pull, lvds_rival_timings *rivals)
{
    const int32_t here = cost_around(correction, moves, span, 0);
    for (int side = -1; side <= 1; side += 2) {
        int32_t highest = here;
        for (int bins = 1; bins < BINS / 2 && pull * (float)(bins * bins) < NEGLIGIBLE_NATS;
             bins++) {
            int32_t cost = cost_around(correction, moves, span, side * bins);
            float nats = (float)(cost - here) / LVDS_COST_STEPS_A_NAT + pull * (float)(bins * bins);
            highest = LVDS_MAX(highest, cost);
            if (cost + BARRIER > highest || nats >= rivals->nats[span])
                continue;
            rivals->any = true;
            rivals->nats[span] = fmaxf(nats, 0);
            rivals->shift_bits[span] = (float)(side * bins) / BINS;
        }
    }
}

/* The smoother averages 3 (stiffness / precision)^(1/6) spans, which gives its precision. Their
 * rounding errors are alike, so they count half. */
void lvds_find_rival_timings(const lvds_phase_correction *correction, const lvds_batch *batch,
                             lvds_rival_timings *rivals)
{
    double averaged = 3 * pow(correction->latest_stiffness / CLOCK_PRECISION, 1.0 / 6);
    double precision = CLOCK_PRECISION * (averaged - (2 * REACH_SPANS + 1)) / 2;
    int8_t moves[LVDS_MOST_SPANS] = {0};
    rivals->any = false;
    for (size_t s = 0; s < LVDS_MOST_SPANS; s++) {
        rivals->nats[s] = NEGLIGIBLE_NATS;
        moves[s] = (int8_t)(s < batch->spans ? lround(correction->moves_bits[s] * BINS) : 0);
    }
    for (size_t s = REACH_SPANS; s + REACH_SPANS < batch->spans; s++)
        find_rival(correction, moves, s, (float)(precision / (2 * BINS * BINS)), rivals);
}

void lvds_doubt_by_rivals(const lvds_rival_timings *rivals, lvds_positions edges,
                          lvds_lane_bits *bits)
{
    for (size_t i = 0; rivals->any && i < edges.count; i++) {
        size_t span = (size_t)LVDS_MAX(edges.at[i], 0) / (LVDS_SPAN_BITS * LVDS_ONE_BIT);
        if (span >= LVDS_MOST_SPANS || rivals->nats[span] >= NEGLIGIBLE_NATS)
            continue;
        int32_t own = lvds_boundary_of(edges.at[i]);
        int32_t other =
            lvds_boundary_of(edges.at[i] - (int32_t)(rivals->shift_bits[span] * LVDS_ONE_BIT));
        if (other != own)
            lvds_doubt_bit(bits, LVDS_MIN(own, other), rivals->nats[span]);
    }
}
