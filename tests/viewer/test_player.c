#include <math.h>

#include "state/player.h"
#include "support/test.h"

static const frame_range ten = {.end = 10, .opening = 1};

static void it_starts_at_the_opening_frame(void)
{
    player play = {0};
    CHECK_EQUAL(player_frame(&play, &ten), 1);
    CHECK_EQUAL(player_frame(&play, &(frame_range){.end = 1, .opening = UINT64_MAX}), 0);
    CHECK(isinf(player_advance(&play, &ten, 50, 100)));
}

static void it_keeps_the_captures_rate_and_loops(void)
{
    player play = {0};
    player_toggle(&play);
    CHECK_NEAR(player_advance(&play, &ten, 50, 100), 0.02, 1e-9);
    CHECK_NEAR(player_advance(&play, &ten, 50, 100.015), 0.005, 1e-9);
    CHECK_EQUAL(play.frame, 1);
    CHECK_NEAR(player_advance(&play, &ten, 50, 100.021), 0.019, 1e-9);
    CHECK_EQUAL(play.frame, 2);
    player_advance(&play, &ten, 50, 100.105);
    CHECK_EQUAL(play.frame, 6);
    player_advance(&play, &ten, 50, 160.01);
    CHECK_EQUAL(play.frame, 1);
}

static void it_waits_for_frames_that_are_still_being_read(void)
{
    frame_range growing = {.end = 3, .growing = true};
    player play = {.playing = true};
    player_advance(&play, &growing, 50, 1);
    player_advance(&play, &growing, 50, 2);
    CHECK(play.playing && play.frame == 2);
}

static void it_follows_a_pipe_until_that_ends(void)
{
    frame_range live = {.first = 40, .end = 50, .growing = true, .live = true};
    player play = {.playing = true};
    CHECK(isinf(player_advance(&play, &live, 50, 1)));
    CHECK(play.playing && play.frame == 49);
    live.growing = false;
    player_advance(&play, &live, 50, 2);
    CHECK(!play.playing);
}

static void stepping_pauses_and_stops_at_the_ends(void)
{
    player play = {.playing = true};
    player_step(&play, &ten, 3);
    CHECK(!play.playing && play.frame == 4);
    player_step(&play, &ten, 10);
    CHECK_EQUAL(play.frame, 9);
    player_step(&play, &ten, -10);
    CHECK_EQUAL(play.frame, 0);
}

TEST_MAIN(TEST(it_starts_at_the_opening_frame), TEST(it_keeps_the_captures_rate_and_loops),
          TEST(it_waits_for_frames_that_are_still_being_read),
          TEST(it_follows_a_pipe_until_that_ends), TEST(stepping_pauses_and_stops_at_the_ends))
