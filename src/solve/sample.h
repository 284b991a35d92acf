/* A bounded sample of the pixels and the blanking of one raster, in which costs are counted. */
#ifndef LVDS_SOLVE_SAMPLE_H
#define LVDS_SOLVE_SAMPLE_H

#include "raster/find_de.h"
#include "wire/traces.h"

enum {
    LVDS_MAX_SAMPLED = 1536,
    LVDS_MAX_PROBES = 96,
    LVDS_MAX_STRIPS = 64,
    LVDS_STRIP_CLOCKS = 6, /* a stroke of text, and a clock on either side */
    LVDS_FEW_PIXELS = 96   /* fewer details than this are hardly a picture */
};

typedef enum lvds_neighbour {
    LVDS_HERE,
    LVDS_LEFT,
    LVDS_ABOVE,

    LVDS_NEIGHBOURS
} lvds_neighbour;

/* A link clock within a line. */
typedef struct lvds_sampled_pixel {
    /* Left of the first column is the end of the same line, where a split layout has its seam. */
    uint32_t clock[LVDS_NEIGHBOURS];
    uint32_t column; /* in clocks */
    bool has_left;
    bool has_seam; /* it has no left, but its line is whole */
    bool has_above;
    uint64_t hash; /* of what all traces show at its detail, to the left and above */
} lvds_sampled_pixel;

/* A clock in the blanking. */
typedef struct lvds_blanking_probe {
    uint32_t clock;
    uint32_t last_pixel; /* the clock itself if the capture has none before it */
} lvds_blanking_probe;

/* What a capture has of a line. */
typedef struct lvds_sampled_line {
    int64_t origin; /* the clock of its first column */
    uint32_t first;
    uint32_t end;
    bool follows; /* the line before it in the list is the one above it */
} lvds_sampled_line;

typedef struct lvds_sample {
    const lvds_trace_block *block;
    const lvds_symbol_streams *streams;
    const lvds_de_raster *raster;
    lvds_sampled_line *lines;
    size_t line_count;
    bool whole_frame; /* the lines cover every row */

    /* A pixel that repeats the one to its left or above costs the same in every map, so only others
     * are sampled. No two look alike, and any first part of them is a fair sample too. */
    size_t details; /* how many such; each brings the clocks on either side */
    size_t count;
    lvds_sampled_pixel pixels[LVDS_MAX_SAMPLED];
    double surprise_bits; /* to say that a pixel is one of those, at the rate that they have here */

    /* One-bit text has few pixels that look different, and all of them occur under any order of the
     * links. How often they do shows in these: the first clocks of strips at edges taken at random.
     */
    size_t strip_count;
    uint32_t strips[LVDS_MAX_STRIPS];

    size_t probe_count;
    lvds_blanking_probe probes[LVDS_MAX_PROBES];
} lvds_sample;

/* The arguments must outlive the sample, which is to be released even on failure. */
lvds_status lvds_sample_take(lvds_context *context, const lvds_trace_block *block,
                             const lvds_symbol_streams *streams, const lvds_de_raster *raster,
                             lvds_sample *sample);
void lvds_sample_release(lvds_sample *sample);

/* The `index`th of `count` things in an order of which every first part is evenly spread. */
size_t lvds_spread_index(size_t index, size_t count);

#endif
