/* Bits as the samples nearest to their centres. */
#ifndef LVDS_WIRE_RECOVER_PLANE_READER_H
#define LVDS_WIRE_RECOVER_PLANE_READER_H

#include "wire/recover/confidence.h"

typedef struct lvds_plane_read {
    const lvds_wave *wave;
    double offset;    /* from the centres of the batch's bits */
    uint8_t *symbols; /* with room for whole spans */
} lvds_plane_read;

/* Of waves that are kept as planes. There are at most twice LVDS_MAX_TRACES reads. */
void lvds_read_planes(const lvds_waves *waves, const lvds_batch *batch,
                      const lvds_plane_read *reads, size_t count);

/* Where an instrument took its samples. */
typedef struct lvds_sample_grid {
    const lvds_wave *clock; /* listed; unless samples are ticks, its edges show the grid's phase */
    double period;
} lvds_sample_grid;

/* Of any wave of an undersampled capture, with margins as traces.h describes them. */
void lvds_read_nearest(const lvds_waves *waves, const lvds_batch *batch, lvds_sample_grid grid,
                       const lvds_plane_read *read, int8_t *margins);

#endif
