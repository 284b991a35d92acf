/* Passes on some whole frames of a stream, cut in the vertical blanking. The line index says where
 * a frame lies only once it is over, so symbols are held until then. */
#ifndef LVDS_CLI_FRAME_WINDOW_H
#define LVDS_CLI_FRAME_WINDOW_H

#include "cli.h"

typedef struct frame_window frame_window;

typedef enum window_outcome {
    WINDOW_WHOLE,
    WINDOW_CUT_SHORT, /* the stream ends inside it */
    WINDOW_MISSED     /* the stream ends before it */
} window_outcome;

/* Takes `count` complete frames from number `first` on, or with 0 all that follows. The mode must
 * know its width and horizontal total. Free the window even on failure. */
lvds_status frame_window_open(cli *run, const lvds_mode *mode, uint64_t first, uint64_t count,
                              lvds_sink *sink, frame_window **window);
/* LVDS_END once no more is wanted. */
lvds_status frame_window_feed(frame_window *window, const lvds_symbols *symbols);
lvds_status frame_window_finish(frame_window *window, window_outcome *outcome);
void frame_window_free(frame_window *window);

#endif
