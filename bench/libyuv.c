/* Tuned peers that do a simpler shuffle: 1080p RGB to three planes, and back. */
#include <libyuv/planar_functions.h>

#include "bench.h"

enum { WIDTH = 1920, HEIGHT = 1080, PLANE = WIDTH * HEIGHT, RATE = 120 };

static void split(void *user, unsigned frame)
{
    uint8_t *planes = ring_slot(SYMBOLS, frame);
    (void)user;
    SplitRGBPlane(ring_slot(PICTURES, frame), 3 * WIDTH, planes, WIDTH, planes + PLANE, WIDTH,
                  planes + 2 * PLANE, WIDTH, WIDTH, HEIGHT);
}

static void merge(void *user, unsigned frame)
{
    const uint8_t *planes = ring_slot(SYMBOLS, frame);
    (void)user;
    MergeRGBPlane(planes, WIDTH, planes + PLANE, WIDTH, planes + 2 * PLANE, WIDTH,
                  ring_slot(PICTURES, frame), 3 * WIDTH, WIDTH, HEIGHT);
}

static void measure(bench_state *state, const void *work)
{
    ring_measure(state, work);
}

void register_libyuv_cases(void)
{
    static const ring_work splitting = {split, NULL, PICTURES, 6 * PLANE, RATE};
    static const ring_work merging = {merge, NULL, SYMBOLS, 6 * PLANE, RATE};
    ring_register("SplitRGBPlane", "1080p120", "libyuv", measure, &splitting);
    ring_register("MergeRGBPlane", "1080p120", "libyuv", measure, &merging);
}
