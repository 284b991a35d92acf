/* Picks whole frames out of a stream of symbols as it passes, cutting in the vertical blanking. */
#ifndef LVDS_CLI_FRAME_WINDOW_H
#define LVDS_CLI_FRAME_WINDOW_H

#include <lvds/mode.h>

typedef struct frame_window {
    int64_t first;
    int64_t end;
    int64_t frame; /* the one that is passing; -1 while it is one whose start was missed */
    unsigned de_lane;
    uint8_t de_mask;
    uint64_t h_blanking;
    uint64_t cut_after; /* clocks without DE that end a frame */
    uint64_t low;       /* clocks since DE was high */
    bool started;
    bool has_lines;
} frame_window;

/* `count` is 0 for all from `first` on. The mode must know its width and horizontal total. */
frame_window frame_window_make(const lvds_mode *mode, uint64_t first, uint64_t count);
/* The part of the next run that lies in the window, which may be empty. */
lvds_symbols frame_window_pass(frame_window *window, const lvds_symbols *symbols);

#endif
