/* All that maps are weighed against: what was declared, facts about whole traces, and views of them
 * in one sample. */
#ifndef LVDS_SOLVE_EVIDENCE_H
#define LVDS_SOLVE_EVIDENCE_H

#include "solve/map_prior.h"
#include "solve/pixel_code.h"
#include "solve/view.h"

/* Views that are kept of each trace: enough for every slip at a few word phases. */
enum { LVDS_KEPT_VIEWS = 24 };

typedef struct lvds_trace_facts {
    uint8_t changing; /* slots that ever change; a trace with none is idle */
    int twin;         /* the first trace with the same symbols, at either polarity */
} lvds_trace_facts;

/* A mapping and its direction, made ready for reading symbols. */
typedef struct lvds_slot_table {
    lvds_mapping mapping;
    bool mirror;
    unsigned control_lane;
    unsigned de_slot;
    uint8_t colour_slots[LVDS_MAX_LANES];
    uint8_t sync_slots[LVDS_MAX_LANES];
    uint8_t reserved_slots[LVDS_MAX_LANES];
    uint32_t colours[LVDS_MAX_LANES][1 << LVDS_SLOTS]; /* each symbol's bits in a colour */
} lvds_slot_table;

/* The terms of a map's cost, in bits; see cost.h. */
typedef struct lvds_cost {
    lvds_map_prior prior;
    double raster;
    double control;  /* DE, the syncs and reserved slots */
    double blanking; /* the colour slots between the lines */
    double left_out; /* traces that are no lane */
    double levels;   /* the picture's depth and range */
    double pixels;
    double edges; /* of a plain picture, by which links interleave */
} lvds_cost;

/* Descents meet, and the rivals of a map are the moves that its descent has just tried. */
enum { LVDS_KEPT_COSTS = 4096 };

typedef struct lvds_kept_cost {
    uint64_t key; /* a hash of the map and the look */
    lvds_cost cost;
} lvds_kept_cost;

typedef struct lvds_evidence {
    const lvds_declared *declared;
    lvds_trace_facts facts[LVDS_MAX_TRACES];
    uint64_t traces;      /* those that were probed and may be lanes, as bits */
    bool de_is_elsewhere; /* a link is being built by itself, and another has the DE */
    lvds_sample sample;
    lvds_colour_prior colour_prior;

    /* Caches, and room to work in. */
    lvds_slot_table table;
    lvds_kept_cost costs[LVDS_KEPT_COSTS];
    lvds_pixel_context pixels[LVDS_MAX_LINKS * LVDS_MAX_SAMPLED];
    size_t views_made[LVDS_MAX_TRACES];
    int view_delays[LVDS_MAX_TRACES][LVDS_KEPT_VIEWS];
    lvds_trace_view *views; /* LVDS_KEPT_VIEWS for each trace */
} lvds_evidence;

/* The arguments must outlive it. */
lvds_status lvds_evidence_create(lvds_context *context, const lvds_trace_block *block,
                                 const lvds_symbol_streams *streams, const lvds_de_raster *raster,
                                 const lvds_declared *declared, lvds_evidence **evidence);
void lvds_evidence_free(lvds_evidence *evidence);

/* It lasts until LVDS_KEPT_VIEWS more are made of that trace. */
const lvds_trace_view *lvds_evidence_view(lvds_evidence *evidence, int trace, int delay);
/* It lasts until another mapping or direction is asked for. */
const lvds_slot_table *lvds_evidence_table(lvds_evidence *evidence, const lvds_mode *mode);

void lvds_slot_table_init(lvds_slot_table *table, const lvds_mode *mode);

#endif
