/* A place is good if each busy wire follows some bit of the picture there, whichever it is. */
#include "analysis/diagnose/place.h"

#include <math.h>
#include <stdlib.h>

#include "base/random.h"

enum { PROBES = 8, TRIES = 16, BUSY_WIRES = 12, NEAR = 8 };

typedef struct placer {
    lvds_view best;
    double best_cost;
    lvds_transfer transfer;
    lvds_spot probes[PROBES];
    uint64_t received[LVDS_MAX_WIRES][PROBES];
    unsigned busy[BUSY_WIRES];
    int slack; /* clocks by which a slip may have moved a bit against DE */
} placer;

static unsigned changes(const lvds_view *view, unsigned wire, lvds_spot spot)
{
    uint64_t bits = lvds_view_received(view, wire, spot);
    return lvds_ones((bits ^ bits >> 1) & lvds_between(spot.clock, 0, view->expected->clocks - 1) &
                     UINT64_MAX >> 1);
}

/* One spot with detail from each of several bands of lines. */
static void choose_probes(placer *p, const lvds_view *view)
{
    const lvds_window *window = view->window;
    uint32_t spots = (uint32_t)(view->count * lvds_view_words(view));
    uint64_t random = 0;
    for (uint32_t probe = 0; probe < PROBES; probe++) {
        unsigned most = 0;
        for (int try = 0; try < TRIES; try++) {
            uint32_t index = (probe * spots + lvds_random_below(&random, spots)) / PROBES;
            lvds_spot spot = lvds_view_spot(view, (int)index);
            unsigned count = 1;
            for (size_t i = 0; i < window->wire_count; i++)
                count += changes(view, window->wires[i], spot);
            /* Twice as good, so that the probes of an even picture stay scattered. */
            if (count > 2 * most) {
                most = count;
                p->probes[probe] = spot;
            }
        }
    }
}

static void start_placer(placer *p, const lvds_view *view, const lvds_faults *faults)
{
    const lvds_window *window = view->window;
    *p = (placer){.best = *view, .best_cost = INFINITY};
    lvds_view_transfer(view, faults, &p->transfer);
    choose_probes(p, view);
    unsigned counts[LVDS_MAX_WIRES] = {0};
    for (size_t i = 0; i < window->wire_count; i++) {
        unsigned wire = window->wires[i];
        for (size_t probe = 0; probe < PROBES; probe++) {
            p->received[wire][probe] = lvds_view_received(view, wire, p->probes[probe]);
            counts[i] += changes(view, wire, p->probes[probe]);
        }
    }
    for (size_t rank = 0; rank < BUSY_WIRES; rank++) {
        size_t top = 0;
        for (size_t i = 1; i < window->wire_count; i++)
            top = counts[i] > counts[top] ? i : top;
        p->busy[rank] = window->wires[top];
        counts[top] = 0;
    }
}

/* The share of errors on the busy wires if each may carry any bit either way up. */
static double loose_cost(const placer *p, const lvds_view *view)
{
    double least[BUSY_WIRES];
    for (size_t rank = 0; rank < BUSY_WIRES; rank++)
        least[rank] = 1;
    int sources = (int)view->window->mode.links * LVDS_COLOUR_BITS;
    for (int way = 0; way < sources * (2 * p->slack + 1); way++) {
        lvds_route route = {(uint8_t)(way % sources / LVDS_COLOUR_BITS),
                            lvds_indexed_colour((unsigned)way % LVDS_COLOUR_BITS),
                            .delay = way / sources - p->slack};
        unsigned errors[BUSY_WIRES] = {0};
        unsigned bits = 0;
        for (size_t probe = 0; probe < PROBES; probe++) {
            uint64_t valid = 0;
            uint64_t sent = lvds_view_sent(view, route, p->probes[probe], &valid);
            bits += lvds_ones(valid);
            for (size_t rank = 0; rank < BUSY_WIRES; rank++)
                errors[rank] += lvds_ones((sent ^ p->received[p->busy[rank]][probe]) & valid);
        }
        for (size_t rank = 0; rank < BUSY_WIRES && bits > 0; rank++) {
            double share = (double)LVDS_MIN(errors[rank], bits - errors[rank]) / bits;
            least[rank] = LVDS_MIN(least[rank], share);
        }
    }
    double sum = 0;
    for (size_t rank = 0; rank < BUSY_WIRES; rank++)
        sum += least[rank];
    return sum / BUSY_WIRES;
}

static double table_cost(const placer *p, const lvds_view *view)
{
    unsigned errors = 0;
    unsigned bits = 0;
    for (size_t i = 0; i < view->window->wire_count; i++) {
        unsigned wire = view->window->wires[i];
        for (size_t probe = 0; probe < PROBES && lvds_is_colour(p->transfer.wires[wire].bit);
             probe++) {
            uint64_t valid = 0;
            errors +=
                lvds_ones(lvds_view_errors(view, &p->transfer, wire, p->probes[probe], &valid));
            bits += lvds_ones(valid);
        }
    }
    return bits > 0 ? (double)errors / bits : 1;
}

static void try_place(placer *p, int first_row, int right, int down)
{
    lvds_view view = p->best;
    view.first_row = first_row;
    view.right = right;
    view.down = down;
    double cost = 1e-6 * (abs(right) + abs(down));
    if (cost < p->best_cost)
        cost += table_cost(p, &view) / 2;
    if (cost < p->best_cost)
        cost += loose_cost(p, &view);
    if (cost < p->best_cost) {
        p->best = view;
        p->best_cost = cost;
    }
}

/* Over the whole view, stopping once there are `enough`. */
static uint64_t count_errors(const placer *p, const lvds_view *view, uint64_t enough)
{
    uint64_t errors = 0;
    uint64_t valid = 0;
    for (int index = 0; index < view->count * lvds_view_words(view) && errors < enough; index++)
        for (size_t i = 0; i < view->window->wire_count; i++)
            errors += lvds_ones(lvds_view_errors(view, &p->transfer, view->window->wires[i],
                                                 lvds_view_spot(view, index), &valid));
    return errors;
}

/* Rows of text or of a test pattern may differ only between the probes. */
static void prefer_exact_row(placer *p)
{
    lvds_view view = p->best;
    uint64_t few = (uint64_t)(view.count * view.expected->clocks) * view.window->wire_count / 32;
    uint64_t fewest = count_errors(p, &view, few);
    fewest = LVDS_MIN(fewest, few);
    for (view.first_row = 0; view.first_row + view.count <= view.expected->rows; view.first_row++) {
        uint64_t errors = count_errors(p, &view, fewest);
        if (errors < fewest) {
            fewest = errors;
            p->best = view;
        }
    }
}

void lvds_place_rows(lvds_view *view, const lvds_faults *faults)
{
    placer p;
    start_placer(&p, view, faults);
    p.slack = 1;
    for (int row = 0; row + view->count <= view->expected->rows; row++)
        try_place(&p, row, view->right, view->down);
    prefer_exact_row(&p);
    *view = p.best;
}

static void try_cross(placer *p, int right, int down, int wide, int high)
{
    for (int other = -wide; other <= wide; other++)
        try_place(p, p->best.first_row, other, down);
    for (int other = -high; other <= high; other++)
        try_place(p, p->best.first_row, right, other);
}

void lvds_place_shift(lvds_view *view, const lvds_faults *faults, bool row_known)
{
    placer p;
    start_placer(&p, view, faults);
    const lvds_mode *mode = &view->expected->mode;
    int rows = view->expected->rows;
    /* Further than half way, too little of the picture would be left to judge. */
    int wide = (int)mode->h.active / (mode->layout == LVDS_SPLIT && mode->links > 1 ? 4 : 2);
    int high = row_known ? LVDS_MIN(rows, view->count) / 2 : 0;
    int near = LVDS_MIN(NEAR, wide);
    for (int row = 0; !row_known && row + view->count <= rows; row++)
        for (int right = -near; right <= near; right++)
            try_place(&p, row, right, 0);
    /* Along each axis, around the middle, and then along each axis from the best of those. */
    try_cross(&p, 0, 0, wide, high);
    for (int down = -LVDS_MIN(NEAR, high); down <= LVDS_MIN(NEAR, high); down++)
        for (int right = -near; right <= near; right++)
            try_place(&p, p.best.first_row, right, down);
    try_cross(&p, p.best.right, p.best.down, wide, high);
    *view = p.best;
}
