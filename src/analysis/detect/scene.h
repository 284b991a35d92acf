/* What the traces show once DE is known: a bounded sample of pixels and of the blanking. */
#ifndef LVDS_ANALYSIS_DETECT_SCENE_H
#define LVDS_ANALYSIS_DETECT_SCENE_H

#include "analysis/detect/given.h"
#include "analysis/detect/lines.h"

enum {
    LVDS_MAX_SITES = 6144,
    LVDS_FEW_SITES = 96, /* fewer different ones are hardly a picture */
    LVDS_FILTERS = 3,    /* a pixel less its left neighbour, less the one above, and less both */
    LVDS_MAX_VIEWS = 256,
    LVDS_MAX_PROBES = 192
};

/* Below this richness, chance is not quite what the scores take it to be. */
#define LVDS_PARTLY_SMOOTH 0.7

/* One trace, cut into symbols at one delay. Masks are of slots, as in a symbol. */
typedef struct lvds_trace_view {
    int trace;
    int delay;
    uint8_t active[2];  /* slots that are 0, and those that are 1, in all pixels */
    uint8_t blank[2];   /* the same in the blanking */
    uint8_t cleared;    /* steady in the blanking, and not because they hold the last pixel */
    bool restless;      /* it keeps changing in the blanking */
    bool follows_lines; /* it behaves differently inside and outside the lines */
    bool plain;         /* it seldom changes twice in a symbol, like a slow signal */
    uint8_t *symbols;   /* at each site */
    int8_t *steps;      /* [slot][filter][site] */
} lvds_trace_view;

/* A pixel to be compared with its neighbours. On a first line it stands in for the one above. */
typedef struct lvds_site {
    uint32_t clock;
    uint32_t above;
} lvds_site;

/* A clock in the blanking, and the last pixel before it. */
typedef struct lvds_probe {
    uint32_t clock;
    uint32_t last_pixel;
} lvds_probe;

typedef struct lvds_scene_trace {
    bool idle;   /* it never changes */
    bool sparse; /* it changes too seldom for the probes to see, but only in the lines */
    int twin;    /* the first trace that is the same, but for polarity; itself if there is none */
    int delay;   /* as given, counted from that of the trace in which DE was found */
    bool has_de; /* it has the same pulses in the same place, `offset` clocks later */
    bool de_inverted;
    int offset;
    size_t latest_view; /* where to look for one first */
} lvds_scene_trace;

typedef struct lvds_scene {
    lvds_context *context;
    const lvds_trace_block *block;
    size_t trace_count;
    lvds_de_guess pulse;
    lvds_line_list lines;
    lvds_scene_trace trace[LVDS_MAX_TRACES];
    size_t probe_count;
    lvds_probe probes[LVDS_MAX_PROBES];
    uint64_t following; /* traces that follow the lines, as bits */
    uint64_t varied;    /* the first of each set of twins among those, unless it is plain */
    uint64_t copies;    /* traces that are a twin of an earlier one */
    size_t idle_count;
    bool still_blanking; /* lanes seem to rest between lines */
    bool cleared;        /* and at a level of their own */

    /* No two sites look the same, and any first part of them is spread over the whole sample. */
    size_t site_count;
    lvds_site sites[LVDS_MAX_SITES];
    bool more_sites; /* the sample has more than were asked for */
    /* From 0 for a few flat colours, whose edges say nothing of smoothness, to 1 for a photograph.
     */
    double richness;

    size_t view_count;
    size_t next_view;
    lvds_trace_view views[LVDS_MAX_VIEWS];
    bool failed; /* a view could not be allocated */
} lvds_scene;

lvds_status lvds_scene_create(lvds_context *context, const lvds_trace_sample *sample,
                              const lvds_given *given, const lvds_de_guess *pulse,
                              lvds_scene **scene);
void lvds_scene_free(lvds_scene *scene);

/* Chooses up to `count` sites, in place of those before. */
void lvds_scene_choose_sites(lvds_scene *scene, size_t count);

/* A trace `delay` bit times later than is given. It lasts until LVDS_MAX_VIEWS more are made.
 * NULL for a lane that was not probed, or when out of memory, which sets `failed`. */
const lvds_trace_view *lvds_scene_view(lvds_scene *scene, int trace, int delay);
/* Fills in the facts about the blanking alone; `view` has its trace and its whole delay. */
void lvds_scene_survey(const lvds_scene *scene, lvds_trace_view *view);

/* The `index`th of `count` things in an order of which every first part is evenly spread. */
size_t lvds_spread(size_t index, size_t count);

/* Marks a thing in a set of bits, and says whether it is new. */
static inline bool lvds_first_sight(uint8_t *seen, size_t index)
{
    bool first = !(seen[index / 8] >> index % 8 & 1);
    seen[index / 8] |= (uint8_t)(1U << index % 8);
    return first;
}

#endif
