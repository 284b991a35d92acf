/* The errors of every line of a view, and whether they are noise. */
#ifndef LVDS_ANALYSIS_TALLY_H
#define LVDS_ANALYSIS_TALLY_H

#include "analysis/diagnose/view.h"

typedef struct lvds_tally {
    uint64_t bits[LVDS_MAX_WIRES];
    uint64_t errors[LVDS_MAX_WIRES];
    uint64_t total;      /* of errors */
    uint64_t followers;  /* errors that follow another on their wire */
    uint64_t companions; /* errors in a pixel that has one on an earlier wire */
    uint64_t pixels;
    uint64_t wrong_pixels;
    int first_row; /* of those with errors */
    int last_row;
} lvds_tally;

void lvds_view_tally(const lvds_view *view, const lvds_faults *faults, lvds_tally *tally);
/* Adds the clocks from each line to the next, in which DE must be low. `end` follows the last. */
void lvds_tally_blanking(const lvds_view *view, int64_t end, lvds_tally *tally);
/* Whether the errors, if any, are as scattered as those of a noisy line. */
bool lvds_tally_is_noise(const lvds_tally *tally);

/* Lights up, in a black picture of the expected size, each colour that is wrong for a decoder
 * that allows for `meant`. */
void lvds_view_draw_difference(const lvds_view *view, const lvds_faults *meant,
                               const lvds_picture *picture);

#endif
