/* One row of pixels to symbols or back: a mode and a pixel format, put as the kernels want them. */
#ifndef LVDS_CODEC_ROWS_H
#define LVDS_CODEC_ROWS_H

#include <lvds/codec.h>

#include "simd/pixel.h"

typedef struct lvds_row_coder {
    lvds_pixel_kernel kernel;
    lvds_pixel_format format;
    unsigned lanes;
    unsigned halves; /* 2 for the split layout, else 1 */
    unsigned ways;   /* links that take turns within a half */
    lvds_bit_map map;
} lvds_row_coder;

void lvds_row_encoder_init(lvds_row_coder *coder, lvds_cpu cpu, const lvds_mode *mode,
                           lvds_pixel_format format);
void lvds_row_decoder_init(lvds_row_coder *coder, lvds_cpu cpu, const lvds_mode *mode,
                           lvds_pixel_format format);

/* Part of a row, and the symbols that go with it. */
typedef struct lvds_row_span {
    uint8_t *row;
    size_t row_clocks; /* of the whole row */
    size_t first;      /* of those clocks */
    size_t clocks;
    const lvds_symbols *symbols;
    size_t at;                /* where in `symbols` the span starts */
    ptrdiff_t next_row;       /* the usual distance to the next span, in bytes of pixels */
    size_t next_symbols;      /* and in clocks */
    uint8_t *const *blanking; /* as in lvds_kernel_run */
} lvds_row_span;

void lvds_row_code(const lvds_row_coder *coder, const lvds_row_span *span);

/* The control and reserved bits of a lane while DE and the sync pulses are on or off. */
uint8_t lvds_control_symbol(const lvds_mode *mode, unsigned lane, bool de, bool h_sync,
                            bool v_sync);

/* Fails unless every lane of the mode has memory. */
lvds_status lvds_lanes_check(lvds_context *context, const lvds_mode *mode,
                             const lvds_symbols *symbols);

#endif
