/* Symbols to a waveform on a grid of ticks, which are samples or a file's unit of time. Tick 0 is
 * the start of slot 0 of the first clock. Results do not depend on how the symbols are split. */
#ifndef LVDS_WIRE_SERIALISER_H
#define LVDS_WIRE_SERIALISER_H

#include "wire/impairments.h"
#include "wire/serialiser_rows.h"

/* Kept as a fraction so that rounding never adds up to drift. */
typedef struct lvds_tick_ratio {
    uint64_t ticks;
    uint64_t bits;
} lvds_tick_ratio;

/* The simplest fraction that equals `ticks_per_bit`, from 1 up, but for a double's rounding. */
lvds_tick_ratio lvds_tick_ratio_of(double ticks_per_bit);

typedef struct lvds_serial_timing {
    lvds_tick_ratio ratio; /* at least 1, and exactly 1 for rows that are not serial */
    bool nearest;    /* an edge goes to the nearest tick, not to the first sample that sees it */
    double bit_rate; /* hertz; may be 0, for unknown, without impairments */
    lvds_impairments impairments;
} lvds_serial_timing;

/* From `tick` on, tap n has the level of bit n. */
typedef struct lvds_level_change {
    uint64_t tick;
    uint64_t levels;
} lvds_level_change;

/* Ticks rise, from 0. Every change before the tick `settled` has now been given. */
typedef lvds_status (*lvds_change_handler)(void *user, const lvds_level_change *changes,
                                           size_t count, uint64_t settled);
/* LVDS_ROW_SLACK bytes after the rows may be read. */
typedef lvds_status (*lvds_row_handler)(void *user, const uint8_t *rows, size_t count);

typedef struct lvds_serialiser lvds_serialiser;

lvds_status lvds_serialiser_create(lvds_context *context, const lvds_row_layout *layout,
                                   const lvds_serial_timing *timing, lvds_serialiser **serialiser);
void lvds_serialiser_free(lvds_serialiser *serialiser);

/* A stream goes through one of these two. `symbols` is NULL at its end, to get the edges that
 * skew and jitter held back. Changes need a serial layout; rows come one for each tick. */
lvds_status lvds_serialiser_changes(lvds_serialiser *serialiser, const lvds_symbols *symbols,
                                    lvds_change_handler handler, void *user);
lvds_status lvds_serialiser_rows(lvds_serialiser *serialiser, const lvds_symbols *symbols,
                                 lvds_row_handler handler, void *user);

#endif
