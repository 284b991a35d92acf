/* The first stage of detection: which slot of which trace is DE, and where the lines are. */
#ifndef LVDS_ANALYSIS_DETECT_LINES_H
#define LVDS_ANALYSIS_DETECT_LINES_H

#include "analysis/detect/detect.h"

/* One slot of one trace, at one polarity, taken as DE. */
typedef struct lvds_de_guess {
    int trace;
    unsigned slot;
    bool inverted;
    uint32_t width;  /* the usual length of a line; 0 if none is whole */
    uint32_t period; /* 0 if there is only one */
    size_t gaps;     /* pauses of more than a line */
    double share;    /* of its high time that is in lines of the usual length */
    double merit;
} lvds_de_guess;

/* The slots that draw the likeliest raster, best first, at most one for each place in a symbol. */
typedef struct lvds_de_guesses {
    size_t count;
    lvds_de_guess pulse[LVDS_SLOTS];
    size_t other_count; /* the best slots of other rasters */
    lvds_de_guess others[48];
    bool contested; /* another raster is about as likely */
} lvds_de_guesses;

typedef struct lvds_stretch {
    size_t start;
    size_t length;
} lvds_stretch;

/* Lines of the usual length, or the pieces that there are if none is whole. */
typedef struct lvds_line_list {
    lvds_stretch *line; /* for free() */
    size_t count;
    bool whole_frame; /* they cover every row of a frame */
} lvds_line_list;

/* `expected` is where the user says that DE is, or NULL. */
lvds_status lvds_guess_de(lvds_context *context, const lvds_trace_sample *sample,
                          const lvds_de_guess *expected, lvds_de_guesses *pulses);
lvds_status lvds_find_lines(lvds_context *context, const lvds_trace_block *block,
                            const lvds_de_guess *pulse, lvds_line_list *lines);

#endif
