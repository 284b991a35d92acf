/* The one search: steepest descent on a cost in bits. Detection moves lanes about with it, and
 * diagnosis adds and removes faults. */
#ifndef LVDS_SOLVE_SEARCH_H
#define LVDS_SOLVE_SEARCH_H

#include <stdbool.h>
#include <stddef.h>

typedef enum lvds_move_result {
    LVDS_MOVE_MADE,
    LVDS_MOVE_SKIPPED, /* this move does not apply to this hypothesis, but later ones may */
    LVDS_NO_MORE_MOVES
} lvds_move_result;

typedef struct lvds_search {
    size_t size; /* of a hypothesis, in bytes */
    /* Makes move number `index` on `hypothesis`, which is a fresh copy of the current one. */
    lvds_move_result (*move)(void *user, size_t index, void *hypothesis);
    /* In bits. Once it knows that the cost is `limit` or more, it may give any such figure. */
    double (*cost)(void *user, const void *hypothesis, double limit);
    void *user;
    /* Each move that saves anything is made at once. That is far quicker where many moves are
     * needed that do not depend on each other. */
    bool eager;
} lvds_search;

/* Makes the move that saves most until none saves anything, and gives the cost of where it ends.
 * Of equal moves the first wins. `scratch` has room for two hypotheses. */
double lvds_descend(const lvds_search *search, void *hypothesis, void *scratch);

#endif
