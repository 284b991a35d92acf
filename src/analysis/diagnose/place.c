/* There are thousands of places, so they are searched with a rough form of the cost of wires: on a
 * few spots, each wire follows its route or names another source, and errors are coded singly. */
#include "analysis/diagnose/place.h"

#include <math.h>
#include <stdlib.h>

#include "base/code_length.h"
#include "link/priors.h"

enum {
    PROBES = 8,
    CLOCKS = PROBES * LVDS_WORD,
    BUSY_WIRES = 12, /* only so many, those with the most edges, may name any colour bit */
    NEAR = 8         /* pixels and lines within which a shift may be along both axes */
};

typedef struct probed_wire {
    unsigned wire;
    unsigned detail; /* the count of its edges */
    uint64_t bits[PROBES];
} probed_wire;

typedef struct placer {
    lvds_transfer transfer;
    lvds_spot probes[PROBES];
    probed_wire wires[LVDS_MAX_WIRES]; /* the busiest first */
    size_t count;
    double error_bits[CLOCKS + 1];
    lvds_view best;
    double bits;
} placer;

static int by_detail(const void *one, const void *other)
{
    const probed_wire *a = one;
    const probed_wire *b = other;
    return a->detail != b->detail ? (int)b->detail - (int)a->detail : (int)a->wire - (int)b->wire;
}

static void start_placer(placer *p, const lvds_view *view, const lvds_faults *faults)
{
    const lvds_received *received = view->received;
    *p = (placer){.best = *view, .bits = INFINITY};
    lvds_view_transfer(view, faults, &p->transfer);
    for (int errors = 0; errors <= CLOCKS; errors++)
        p->error_bits[errors] = lvds_flag_bits(LVDS_MIN(errors, CLOCKS / 2), CLOCKS);
    for (int probe = 0; probe < PROBES; probe++) {
        lvds_spot spot = p->probes[probe] =
            lvds_view_spot(view, lvds_view_detail(view, probe, PROBES));
        for (size_t i = 0; i < received->wire_count; i++) {
            probed_wire *w = &p->wires[i];
            w->wire = received->wires[i];
            w->bits[probe] = lvds_view_received(view, w->wire, spot);
            w->detail += lvds_view_edges(view, w->wire, spot);
        }
    }
    qsort(p->wires, received->wire_count, sizeof *p->wires, by_detail);
    size_t busy = received->wire_count;
    while (busy > BUSY_WIRES && p->wires[busy - 1].detail == 0)
        busy--;
    p->count = LVDS_MIN(busy, BUSY_WIRES);
    for (size_t i = 0; i < p->count; i++)
        p->wires[i] = p->wires[i * busy / p->count];
}

/* The clocks that a place leaves outside the picture cost no less than the others do, nor than the
 * wire's own edges. */
static double rate_bits(const placer *p, const probed_wire *w, unsigned errors, unsigned clocks)
{
    double inside = p->error_bits[clocks > 0 ? errors * CLOCKS / clocks : CLOCKS];
    double outside = p->error_bits[w->detail];
    return outside > inside ? outside - (outside - inside) * clocks / CLOCKS : inside;
}

/* Lowers the cost of each busy wire to that against the best colour bit of a link, either way up.
 */
static void try_sources(const placer *p, const lvds_view *view, unsigned link, double *least)
{
    uint64_t sent[LVDS_COLOUR_BITS][PROBES];
    uint64_t valid[PROBES];
    unsigned clocks = 0;
    for (size_t probe = 0; probe < PROBES; probe++) {
        lvds_pixels pixels = lvds_view_pixels(view, (lvds_route){(uint8_t)link}, p->probes[probe]);
        valid[probe] = pixels.valid;
        clocks += lvds_ones(pixels.valid);
        for (unsigned index = 0; index < LVDS_COLOUR_BITS; index++)
            sent[index][probe] = lvds_pixel_bits(view, pixels, index);
    }
    for (size_t i = 0; i < p->count; i++) {
        unsigned fewest = clocks;
        for (unsigned index = 0; index < LVDS_COLOUR_BITS; index++) {
            unsigned errors = 0;
            for (size_t probe = 0; probe < PROBES; probe++)
                errors += lvds_ones((sent[index][probe] ^ p->wires[i].bits[probe]) & valid[probe]);
            fewest = LVDS_MIN(fewest, LVDS_MIN(errors, clocks - errors));
        }
        least[i] = fmin(least[i], rate_bits(p, &p->wires[i], fewest, clocks));
    }
}

static double place_bits(const placer *p, const lvds_view *view)
{
    const lvds_received *received = view->received;
    double least[BUSY_WIRES];
    for (size_t i = 0; i < p->count; i++)
        least[i] = INFINITY;
    for (unsigned link = 0; link < received->mode.links; link++)
        try_sources(p, view, link, least);
    double naming = log2(2.0 * LVDS_COLOUR_BITS * received->mode.links);
    double bits = lvds_number_bits(abs(view->right)) + lvds_number_bits(abs(view->down));
    for (size_t i = 0; i < p->count && bits < p->bits; i++) {
        unsigned errors = 0;
        unsigned clocks = 0;
        for (size_t probe = 0; probe < PROBES; probe++) {
            uint64_t valid = 0;
            errors += lvds_ones(
                lvds_view_errors(view, &p->transfer, p->wires[i].wire, p->probes[probe], &valid));
            clocks += lvds_ones(valid);
        }
        bits += fmin(rate_bits(p, &p->wires[i], errors, clocks), naming + least[i]);
    }
    return bits;
}

static void try_place(placer *p, int first_row, int right, int down)
{
    lvds_view view = p->best;
    view.first_row = first_row;
    view.right = right;
    view.down = down;
    double bits = place_bits(p, &view);
    if (bits < p->bits) {
        p->best = view;
        p->bits = bits;
    }
}

static void try_rows(placer *p, int near)
{
    for (int row = 0; row + p->best.count <= p->best.expected->rows; row++)
        for (int right = -near; right <= near; right++)
            try_place(p, row, right, 0);
}

static void try_axes(placer *p, int right, int down, int wide, int high)
{
    for (int other = -wide; other <= wide; other++)
        try_place(p, p->best.first_row, other, down);
    for (int other = -high; other <= high; other++)
        try_place(p, p->best.first_row, right, other);
}

/* Over the whole view, stopping once there are `enough`. */
static uint64_t count_errors(const placer *p, const lvds_view *view, uint64_t enough)
{
    uint64_t errors = 0;
    for (int index = 0; index < lvds_view_spots(view) && errors < enough; index++)
        errors += lvds_count_errors(view, &p->transfer, lvds_view_spot(view, index));
    return errors;
}

static void prefer_exact_row(const placer *p, lvds_view *view)
{
    /* Rows of text or of a test pattern may differ only between the probes. So if any row leaves
     * no more errors than noise could, the one with the fewest is taken. */
    uint64_t few = (uint64_t)(view->count * view->expected->clocks) * view->received->wire_count >>
                   LVDS_BIT_ERROR_BITS;
    uint64_t fewest = count_errors(p, view, few);
    fewest = LVDS_MIN(fewest, few);
    lvds_view other = *view;
    for (other.first_row = 0; other.first_row + other.count <= view->expected->rows;
         other.first_row++) {
        uint64_t errors = count_errors(p, &other, fewest);
        *view = errors < fewest ? other : *view;
        fewest = LVDS_MIN(fewest, errors);
    }
}

void lvds_place_rows(lvds_view *view, const lvds_faults *faults)
{
    placer p;
    start_placer(&p, view, faults);
    try_rows(&p, 0);
    *view = p.best;
    prefer_exact_row(&p, view);
}

void lvds_place_shift(lvds_view *view, const lvds_faults *faults, bool row_known)
{
    const lvds_mode *mode = &view->expected->mode;
    /* Further than half way, too little of the picture would be left to judge. */
    int wide = (int)mode->h.active / (mode->layout == LVDS_SPLIT && mode->links > 1 ? 4 : 2);
    int high = row_known && view->anchor != LVDS_NO_ANCHOR ? view->count / 2 : 0;
    int near = LVDS_MIN(NEAR, wide);
    placer p;
    start_placer(&p, view, faults);
    if (!row_known)
        try_rows(&p, near);
    try_axes(&p, 0, 0, wide, high);
    for (int down = -LVDS_MIN(NEAR, high); down <= LVDS_MIN(NEAR, high); down++)
        for (int right = -near; right <= near; right++)
            try_place(&p, p.best.first_row, right, down);
    if (p.best.right != 0 || p.best.down != 0)
        try_axes(&p, p.best.right, p.best.down, wide, high);
    *view = p.best;
    if (!row_known && view->right != 0)
        prefer_exact_row(&p, view);
}
