#include "pipeline/combine/voted_frame.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/combine/weights.h"

enum { NEIGHBOURS = 4, CONTEXTS = 2 * NEIGHBOURS + 1 };

void lvds_voted_trace_release(lvds_voted_trace *trace)
{
    free(trace->votes);
    free(trace->symbols);
    *trace = (lvds_voted_trace){0};
}

/* By how many the 1s outnumber the 0s in the same slot to either side, above and below. */
static size_t context_of(const int16_t *votes, size_t bit, lvds_frame_clocks shape)
{
    const size_t bits = shape.frame * LVDS_SLOTS;
    const size_t steps[NEIGHBOURS] = {LVDS_SLOTS, bits - LVDS_SLOTS, shape.line * LVDS_SLOTS,
                                      bits - shape.line * LVDS_SLOTS};
    int lead = NEIGHBOURS;
    for (size_t i = 0; i < NEIGHBOURS; i++) {
        int beside = votes[bit + steps[i] - (bit + steps[i] >= bits ? bits : 0)];
        lead += (beside > LVDS_VOTES_A_NAT) - (beside < -LVDS_VOTES_A_NAT);
    }
    return (size_t)lead;
}

static void learn_priors(const int16_t *votes, lvds_frame_clocks shape, int priors[][CONTEXTS])
{
    size_t counts[LVDS_SLOTS][CONTEXTS][2] = {0};
    for (size_t bit = 0; bit < shape.frame * LVDS_SLOTS; bit++)
        if (abs(votes[bit]) >= LVDS_SURE_VOTES)
            counts[bit % LVDS_SLOTS][context_of(votes, bit, shape)][votes[bit] > 0]++;
    for (size_t slot = 0; slot < LVDS_SLOTS; slot++)
        for (size_t context = 0; context < CONTEXTS; context++)
            priors[slot][context] =
                (int)lround(LVDS_VOTES_A_NAT * log((double)(counts[slot][context][1] + 1) /
                                                   (double)(counts[slot][context][0] + 1)));
}

void lvds_decide_symbols(lvds_voted_trace *trace, lvds_frame_clocks shape)
{
    int priors[LVDS_SLOTS][CONTEXTS];
    bool learnt = false;
    for (size_t clock = 0; trace->votes && clock < shape.frame; clock++) {
        unsigned symbol = 0;
        for (size_t slot = 0, bit = clock * LVDS_SLOTS; slot < LVDS_SLOTS; slot++, bit++) {
            int votes = trace->votes[bit];
            if (abs(votes) < LVDS_SURE_VOTES) {
                if (!learnt)
                    learn_priors(trace->votes, shape, priors);
                learnt = true;
                votes += priors[slot][context_of(trace->votes, bit, shape)];
            }
            symbol = 2 * symbol + (votes > 0);
        }
        trace->symbols[clock] = (uint8_t)symbol;
    }
}

lvds_status lvds_reshape_trace(lvds_context *context, lvds_voted_trace *trace, size_t first,
                               lvds_frame_clocks from, lvds_frame_clocks to)
{
    if (!trace->symbols)
        return LVDS_OK;
    lvds_voted_trace made = {
        trace->votes ? lvds_alloc(context, to.frame, LVDS_SLOTS * sizeof *made.votes) : NULL,
        lvds_alloc(context, to.frame, 1)};
    if (!made.symbols || (trace->votes && !made.votes)) {
        lvds_voted_trace_release(&made);
        return LVDS_ERROR_MEMORY;
    }
    for (size_t clock = 0; clock < to.frame; clock++) {
        size_t at = clock / to.line * from.line + LVDS_MIN(clock % to.line, from.line - 1);
        at = (first + LVDS_MIN(at, from.frame - 1)) % from.frame;
        made.symbols[clock] = trace->symbols[at];
        if (made.votes)
            memcpy(made.votes + clock * LVDS_SLOTS, trace->votes + at * LVDS_SLOTS,
                   LVDS_SLOTS * sizeof *made.votes);
    }
    lvds_voted_trace_release(trace);
    *trace = made;
    return LVDS_OK;
}
