/* Counts bits in ticks, exactly. */
#ifndef LVDS_WIRE_SERIALISER_CLOCK_H
#define LVDS_WIRE_SERIALISER_CLOCK_H

#include "wire/serialiser.h"

/* The next bit starts at tick + remainder / divisor, with the rounding already added. */
typedef struct lvds_tick_clock {
    uint64_t bits; /* counted so far */
    uint64_t tick;
    uint64_t remainder;
    uint64_t step;
    uint64_t step_remainder;
    uint64_t divisor;
} lvds_tick_clock;

static inline lvds_tick_clock lvds_tick_clock_start(const lvds_serial_timing *timing)
{
    /* A fine divisor lets the remainder stand for a half, or for almost a whole tick. */
    const uint64_t fine = 1 << 20;
    uint64_t scale = timing->ratio.bits < fine ? fine : 1;
    uint64_t divisor = timing->ratio.bits * scale;
    return (lvds_tick_clock){.remainder = timing->nearest ? divisor / 2 : divisor - 1,
                             .step = timing->ratio.ticks / timing->ratio.bits,
                             .step_remainder = timing->ratio.ticks % timing->ratio.bits * scale,
                             .divisor = divisor};
}

static inline void lvds_tick_clock_advance(lvds_tick_clock *clock)
{
    clock->remainder += clock->step_remainder;
    bool carry = clock->remainder >= clock->divisor;
    clock->remainder -= carry ? clock->divisor : 0;
    clock->tick += clock->step + carry;
    clock->bits++;
}

#endif
