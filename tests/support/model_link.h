/* One frame from a plain DE-only transmitter, probed in order, for tests of the solver's costs. Its
 * raster is stated and not found, so that a test may spoil any slot. It needs only the core. */
#ifndef LVDS_TESTS_MODEL_LINK_H
#define LVDS_TESTS_MODEL_LINK_H

#include "solve/evidence.h"

/* Gives a pixel as 0xRRGGBB. */
typedef uint32_t model_painter(uint32_t x, uint32_t y);

typedef struct model_link {
    lvds_link_map map; /* the truth */
    lvds_declared declared;
    lvds_de_raster raster;
    size_t clocks;
    uint8_t *traces[LVDS_MAX_TRACES]; /* as many as are declared */
} model_link;

/* `width` is in link clocks. The link lasts until the next is sent. */
model_link *model_send(const char *mapping, unsigned links, uint32_t width, uint32_t height,
                       model_painter *paint);
/* Adds a trace that is no lane, and is all 0. */
uint8_t *model_add_trace(void);
bool model_in_line(size_t clock);
/* Of the traces as they are now. It lasts until the next call. */
lvds_evidence *model_evidence(void);

/* A map whose lanes are on the traces from 0 up. */
lvds_link_map model_map(const char *mapping, unsigned links);

/* Bright waves of colour with a little grain, the same in every run. */
uint32_t model_photo(uint32_t x, uint32_t y);
/* From the test's seed. */
uint32_t model_noise(uint32_t x, uint32_t y);

#endif
