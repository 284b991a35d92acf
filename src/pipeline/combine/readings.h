/* Readings: what one frame says of each bit, as a byte that holds its level and its grade. The
 * grade is the bit's margin or, in an undersampled take, where its sample lay. */
#ifndef LVDS_PIPELINE_COMBINE_READINGS_H
#define LVDS_PIPELINE_COMBINE_READINGS_H

#include "base/context.h"
#include "wire/traces.h"

enum { LVDS_GRADES = 128 };

/* Start from {0}. */
typedef struct lvds_readings {
    size_t clocks;
    uint8_t *trace[LVDS_MAX_TRACES]; /* seven a clock; NULL for a trace that is not read */
    size_t room[LVDS_MAX_TRACES];
} lvds_readings;

/* Traces that the block lacks are let go. */
lvds_status lvds_readings_add(lvds_context *context, lvds_readings *readings,
                              const lvds_trace_block *block, bool undersampled);
void lvds_readings_drop_trace(lvds_readings *readings, size_t trace);
void lvds_readings_release(lvds_readings *readings);

static inline unsigned lvds_level_of(uint8_t reading)
{
    return reading & 1U;
}

static inline unsigned lvds_grade_of(uint8_t reading)
{
    return reading >> 1U;
}

/* How long after its bit's centre an undersampled grade's sample came. */
static inline double lvds_offset_bits(unsigned grade)
{
    return ((double)grade - LVDS_OFFSET_SCALE) / LVDS_OFFSET_SCALE;
}

/* Whether a reading can be trusted before anything is known of its lane. A sample within a quarter
 * of a bit of the centre is right despite the skew that panels allow. */
static inline bool lvds_is_trusty(uint8_t reading, bool undersampled)
{
    unsigned grade = lvds_grade_of(reading);
    return undersampled ? grade - LVDS_OFFSET_SCALE * 3 / 4 <= LVDS_OFFSET_SCALE / 2
                        : grade >= LVDS_DOUBTFUL_MARGIN;
}

#endif
