/* What the benchmarks share: rings of distinct frames, and timing against memcpy over them. */
#ifndef LVDS_BENCH_BENCH_H
#define LVDS_BENCH_BENCH_H

#include <lvds/codec.h>

#include "base/context.h"
#include "shim.h"

typedef enum ring_name { PICTURES, SYMBOLS } ring_name;

/* Two frames to a ring and one pass prove that the cases run, but measure nothing. */
void rings_create(bool smoke);
unsigned ring_frames(void);
/* Room for the largest frame of any case; random bytes to begin with. */
uint8_t *ring_slot(ring_name ring, unsigned frame);
lvds_symbols ring_symbols(const lvds_mode *mode, unsigned frame);

typedef struct ring_work {
    void (*run)(void *user, unsigned frame);
    void *user;
    ring_name input;
    size_t bytes; /* read and written for each frame */
    double rate;  /* frames a second in real time */
} ring_work;

/* A case that calls ring_measure(), named "WORK/MODE/KERNELS". */
void ring_register(const char *work, const char *mode, const char *kernels, bench_function function,
                   const void *argument);
/* Takes turns between a pass of memcpy and a pass of the work, timing every frame. */
void ring_measure(bench_state *state, const ring_work *work);

/* Exits with the context's message unless `status` is LVDS_OK. */
void require(lvds_context *context, lvds_status status);
/* 1920x1080 in 2200x1125 at 120 Hz. */
lvds_mode full_hd_mode(const char *mapping, unsigned links);

void register_codec_cases(lvds_cpu cpu);
void register_serial_cases(lvds_cpu cpu);
void register_libyuv_cases(void);

#endif
