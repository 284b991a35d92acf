/* A model of a transmitter and of careless probing, which makes traces for detection. It shares
 * no code with the encoder. */
#ifndef LVDS_TESTS_SCRAMBLE_H
#define LVDS_TESTS_SCRAMBLE_H

#include <lvds/picture.h>

#include "analysis/detect/detect.h"

typedef enum scramble_blanking { BLANK_ZERO, BLANK_HOLD, BLANK_GARBAGE } scramble_blanking;

typedef struct scramble_plan {
    lvds_mode mode; /* complete */
    scramble_blanking blanking;
    bool control_on_link_0_only;
    bool syncs_exchanged;
    bool de_active_low;
    int phase;                      /* bit times by which all symbols start late */
    int link_delay[LVDS_MAX_LINKS]; /* in clocks */
    bool shuffled;                  /* the traces are in any order, and a quarter are inverted */
    unsigned strangers;             /* unrelated, constant and duplicate traces */
    bool strangers_idle;            /* all of them are constant */
    size_t first_clock;             /* of the frame, at which the capture starts */
    size_t clocks;
} scramble_plan;

typedef struct scramble {
    scramble_plan plan;
    const lvds_picture *picture;
    lvds_trace_info info;
    lvds_wiring wiring; /* the truth */
    uint8_t *traces[LVDS_MAX_TRACES];
    char names[LVDS_MAX_TRACES][8];
} scramble;

/* Two frames of a plain transmitter, probed in order. */
scramble_plan scramble_plain(const char *mapping, unsigned links, uint32_t width, uint32_t height);
/* Any mode, any transmitter's habits and any probing. The width is a multiple of 4. */
scramble_plan scramble_any(uint64_t *random, uint32_t width, uint32_t height);

/* The traces are named D0, D1 ... The picture must outlive the capture. Aborts without memory. */
void scramble_make(const scramble_plan *plan, const lvds_picture *picture, uint64_t *random,
                   scramble *capture);
void scramble_release(scramble *capture);

/* The column that a link carries in one of the active clocks of a line of `width` pixels. */
uint32_t scramble_column(const lvds_mode *mode, unsigned link, uint32_t clock, uint32_t width);

/* Offers ever longer samples, as a source does, and leaves the last one's length in `clocks`. */
lvds_status scramble_detect(lvds_context *context, const scramble *capture,
                            const lvds_settings *settings, lvds_reading *reading, size_t *clocks);

/* Whether the map gives every whole line of the capture, and none between them, with every bit that
 * was sent. A deeper map's further bits do not count, and a shallower one's bits are repeated, as
 * they are in a decoded picture. */
bool scramble_gives_picture(const scramble *capture, const lvds_link_map *map);
/* The same, at the depth that was sent. */
bool scramble_is_exact(const scramble *capture, const lvds_reading *reading);
/* How many whole lines a capture by this plan holds. */
size_t scramble_whole_lines(const scramble_plan *plan);
/* Whether those lines are all of one colour. */
bool scramble_is_flat(const scramble *capture);

#endif
