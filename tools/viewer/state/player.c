/* Playing, pausing and stepping. */
#include "state/player.h"

#include <math.h>

void player_go_to(player *play, uint64_t frame)
{
    *play = (player){.placed = true, .frame = frame};
}

uint64_t player_frame(const player *play, const frame_range *range)
{
    uint64_t opening = range->opening < range->end ? range->opening : range->first;
    uint64_t frame = play->placed ? play->frame : opening;
    return CLAMP(frame, range->first, range->end - 1);
}

void player_step(player *play, const frame_range *range, int64_t frames)
{
    if (range->first == range->end)
        return;
    int64_t frame = (int64_t)player_frame(play, range) + frames;
    player_go_to(play, (uint64_t)CLAMP(frame, (int64_t)range->first, (int64_t)range->end - 1));
}

void player_toggle(player *play)
{
    play->playing = !play->playing;
    play->due = 0;
}

double player_advance(player *play, const frame_range *range, double rate, double now)
{
    if (!play->playing || range->first == range->end)
        return INFINITY;
    play->frame = player_frame(play, range);
    play->placed = true;
    if (range->live) {
        play->frame = range->end - 1;
        play->playing = range->growing;
        return INFINITY;
    }
    if (!range->growing && range->end - range->first == 1) {
        play->playing = false;
        return INFINITY;
    }
    if (play->due == 0)
        play->due = now + 1 / rate;
    if (now >= play->due) {
        double frames = floor((now - play->due) * rate) + 1;
        play->due += frames / rate;
        play->frame += (uint64_t)frames;
    }
    if (range->growing)
        play->frame = MIN(play->frame, range->end - 1);
    play->frame = range->first + (play->frame - range->first) % (range->end - range->first);
    return play->due - now;
}
