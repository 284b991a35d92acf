/* Which frame is to be shown, as time passes and as the user steps and scrubs. */
#ifndef VIEW_PLAYER_H
#define VIEW_PLAYER_H

#include "state/common.h"

/* The frames that can be shown, numbered from the start of the capture. */
typedef struct frame_range {
    uint64_t first;
    uint64_t end;
    uint64_t
        opening; /* the one that `lvds decode` would write; `end` or more while there is none */
    bool growing;
    bool live; /* from a pipe, which does not wait for the player */
} frame_range;

typedef struct player {
    bool playing;
    bool placed; /* until it is, it shows the range's opening frame */
    uint64_t frame;
    double due; /* when the next frame is, while playing */
} player;

void player_go_to(player *play, uint64_t frame);
/* Pauses, and moves from the frame that is shown. */
void player_step(player *play, const frame_range *range, int64_t frames);
void player_toggle(player *play);

/* Moves on to the frame for the time `now`, skipping any that are overdue. A file plays in a loop;
 * a live pipe shows its newest frame. Returns the seconds until the next call is due, or infinity
 * if only more frames can change anything. */
double player_advance(player *play, const frame_range *range, double rate, double now);
/* The frame to show, of a range that is not empty. */
uint64_t player_frame(const player *play, const frame_range *range);

#endif
