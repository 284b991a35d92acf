#include "solve/search.h"

#include <math.h>
#include <string.h>

/* Less than this is rounding, which could otherwise walk in a circle. */
static const double LEAST_SAVING_BITS = 1e-6;

/* Leaves in `best` the cheapest neighbour that costs less than `bits`, and gives its cost. */
static double best_neighbour(const lvds_search *search, const void *hypothesis, double bits,
                             void *trial, void *best)
{
    memcpy(best, hypothesis, search->size);
    for (size_t index = 0;; index++) {
        memcpy(trial, search->eager ? best : hypothesis, search->size);
        lvds_move_result result = search->move(search->user, index, trial);
        if (result == LVDS_NO_MORE_MOVES)
            return bits;
        if (result == LVDS_MOVE_SKIPPED)
            continue;
        double cost = search->cost(search->user, trial, bits);
        if (cost < bits - LEAST_SAVING_BITS) {
            bits = cost;
            memcpy(best, trial, search->size);
        }
    }
}

double lvds_descend(const lvds_search *search, void *hypothesis, void *scratch)
{
    void *best = (char *)scratch + search->size;
    double bits = search->cost(search->user, hypothesis, INFINITY);
    for (;;) {
        double next = best_neighbour(search, hypothesis, bits, scratch, best);
        if (!(next < bits))
            return bits;
        bits = next;
        memcpy(hypothesis, best, search->size);
    }
}
