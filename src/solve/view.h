/* What one trace shows at the sampled clocks when it is cut into symbols at one delay. */
#ifndef LVDS_SOLVE_VIEW_H
#define LVDS_SOLVE_VIEW_H

#include "solve/sample.h"

/* The search first looks at a few of the sampled pixels, and at all only if that looks good. */
typedef enum lvds_look { LVDS_GLANCE, LVDS_STUDY, LVDS_LOOKS } lvds_look;

enum { LVDS_GLANCED = 64 };

/* Masks are of slots, as in a symbol, and levels are as captured. */
typedef struct lvds_trace_view {
    int trace;
    int delay;
    uint8_t symbols[LVDS_MAX_SAMPLED][LVDS_NEIGHBOURS];
    uint8_t strips[LVDS_MAX_STRIPS][LVDS_STRIP_CLOCKS];
    uint8_t in_lines;    /* each slot's usual level */
    uint8_t steady;      /* slots that seldom leave it */
    uint8_t blanking[2]; /* slots that are low in the blanking, and those that are high */
    uint8_t held;        /* slots that keep the level of the last pixel there */
    bool slow;           /* no symbol has two edges, as in a signal that is not serialised */
    /* To say at which pixels each slot changes, if it is meant never to; 0 if it never does. */
    float change_bits[LVDS_LOOKS][LVDS_SLOTS];
    double stranger_bits[LVDS_LOOKS]; /* to describe the symbols if nothing is known of them */
    double
        own_bits; /* the same at a glance, with the trace's habits learnt from the whole sample */

} lvds_trace_view;

void lvds_view_trace(const lvds_sample *sample, int trace, int delay, lvds_trace_view *view);

static inline size_t lvds_looked_at(const lvds_sample *sample, lvds_look look)
{
    return look == LVDS_GLANCE && sample->count > LVDS_GLANCED ? LVDS_GLANCED : sample->count;
}

#endif
