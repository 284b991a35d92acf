/* One frame's symbols in memory, with the blanking around it, and where each of its pixels is among
 * them. Positions count from the first active pixel, as the transmitter sent it. */
#ifndef VIEW_FRAME_H
#define VIEW_FRAME_H

#include "state/indexer.h"

/* Start from zeroes; loading again reuses the memory. */
typedef struct frame {
    uint64_t number;
    frame_entry entry; /* has no size if no line was found */
    lvds_line *lines;
    int links;
    int line_clocks; /* blanking included */
    box raster;
    excerpt clocks;
    doubt_masks doubts;  /* of those clocks */
    uint64_t wanted_end; /* the clock after the raster, which the spool may not have had yet */
} frame;

/* LVDS_END if it has been overwritten. `timing` says where in the blanking a line and a frame
 * start, and how long they are if the capture does not show it. */
lvds_status frame_load(frame *shown, const loader *load, const indexer *index,
                       const lvds_mode *timing, uint64_t number);
/* The start of the spool as a raster, for a reading that finds no lines. */
lvds_status frame_load_lineless(frame *shown, const loader *load);
void frame_release(frame *shown);

/* Clocks of a row, counting from that of column 0. */
typedef struct span {
    int from;
    int to;
} span;

box frame_active_area(const frame *shown);
/* The clock that carries column 0 of row `y`, which may be a row of the blanking. */
int64_t frame_row_clock(const frame *shown, int y);
/* Those of a row's `clocks` that the capture has. */
span frame_captured(const frame *shown, int y, span clocks);
/* The link that carries column `x`, and in `clock` when, counting from column 0's clock. */
unsigned frame_locate(const frame *shown, const reading *current, int x, int *clock);

/* What the inspector shows of a position in the raster. */
typedef struct pixel_facts {
    int x;
    int y;
    unsigned link;
    int64_t clock;
    bool captured; /* if not, none of the rest is known */
    double time;
    /* Of the clock before, this one and the next; negative if not captured. */
    int symbols[3][LVDS_MAX_LANES];
    unsigned doubtful_slots[LVDS_MAX_LANES]; /* of this clock, laid out as a symbol */
    unsigned code[COLOURS];
    bool de; /* the control bits are link 0's */
    bool hs;
    bool vs;
} pixel_facts;

pixel_facts frame_inspect(const frame *shown, const reading *current, int x, int y);

#endif
