/* The solver: of all link maps, the one with the shortest description, and how sure that is. */
#ifndef LVDS_SOLVE_SOLVER_H
#define LVDS_SOLVE_SOLVER_H

#include <lvds/context.h>

#include "solve/declared.h"

/* With the best map, these fill a sheet of three by three. */
enum { LVDS_MAX_CANDIDATES = 8 };

/* The keys in which maps that cost nearly as little differ from the best. */
typedef struct lvds_doubts {
    unsigned ambiguous;
    unsigned unproven; /* those that would be in doubt if nothing had been given */
    /* The best map may be this deeper one without its last lane; with `wraps`, it probably is. */
    const lvds_mapping *deeper;
    bool wraps;
    size_t candidate_count;
    lvds_link_map candidates[LVDS_MAX_CANDIDATES]; /* one for each other picture, likeliest first */
} lvds_doubts;

/* What even the best map does not account for. Masks are of traces. */
typedef struct lvds_misfits {
    bool is_noise;  /* the pixels take about as many bits as they have */
    uint64_t stray; /* no place was found for them, though they look like lanes */
    uint64_t rough; /* lanes whose slots would make a better picture in another order */
    uint64_t idle;  /* lanes that never change, though the others suggest that they should */
} lvds_misfits;

typedef struct lvds_solution {
    bool found; /* not without DE */
    bool ident; /* the map was read from the ident pattern */
    /* Whole clocks of delay are counted from link 0's control lane. */
    lvds_link_map map;
    lvds_doubts doubts;
    lvds_misfits misfits;
} lvds_solution;

/* With `may_wait`, returns LVDS_END if a longer block may decide something. */
lvds_status lvds_solve_map(lvds_context *context, const lvds_trace_block *block,
                           const lvds_declared *declared, bool may_wait, lvds_solution *solution);

#endif
