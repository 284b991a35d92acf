/* The rings, and the method that every case in memory follows. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/bytes.h"
#include "base/random.h"
#include "bench.h"

enum { FRAMES = 32, PASSES = 8, SLOT_BYTES = 12 << 20 };

static uint8_t *rings[2];
static unsigned frames;
static unsigned passes;

void rings_create(bool smoke)
{
    uint64_t seed = 1;
    frames = smoke ? 2 : FRAMES;
    passes = smoke ? 1 : PASSES;
    const size_t size = (size_t)frames * SLOT_BYTES;
    for (size_t ring = 0; ring < LVDS_COUNT(rings); ring++) {
        rings[ring] = malloc(size);
        if (!rings[ring])
            require(NULL, LVDS_ERROR_MEMORY);
        for (size_t at = 0; rings[ring] && at < size; at += sizeof seed)
            lvds_put_u64(rings[ring] + at, lvds_random(&seed));
    }
}

unsigned ring_frames(void)
{
    return frames;
}

uint8_t *ring_slot(ring_name ring, unsigned frame)
{
    return rings[ring] + (size_t)frame * SLOT_BYTES;
}

lvds_symbols ring_symbols(const lvds_mode *mode, unsigned frame)
{
    lvds_symbols symbols = {.clocks = lvds_mode_frame_clocks(mode)};
    for (unsigned i = 0; i < mode->links * mode->mapping.lanes; i++)
        symbols.lane[i / mode->mapping.lanes][i % mode->mapping.lanes] =
            ring_slot(SYMBOLS, frame) + i * symbols.clocks;
    return symbols;
}

void ring_register(const char *work, const char *mode, const char *kernels, bench_function function,
                   const void *argument)
{
    char name[128];
    snprintf(name, sizeof name, "%s/%s/%s", work, mode, kernels);
    bench_register(name, function, argument, (int)(frames * passes));
}

static double now(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

static int ascending(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double percentile(double *seconds, size_t count, size_t percent)
{
    qsort(seconds, count, sizeof *seconds, ascending);
    return seconds[count * percent / 100];
}

static void time_memcpy(const ring_work *work, double *seconds)
{
    for (unsigned frame = 0; frame < frames; frame++) {
        const double start = now(CLOCK_THREAD_CPUTIME_ID);
        memcpy(ring_slot(work->input == PICTURES ? SYMBOLS : PICTURES, frame),
               ring_slot(work->input, frame), work->bytes / 2);
        seconds[frame] = now(CLOCK_THREAD_CPUTIME_ID) - start;
    }
}

void ring_measure(bench_state *state, const ring_work *work)
{
    double copying[FRAMES * PASSES];
    double working[FRAMES * PASSES];
    double elapsed[FRAMES * PASSES]; /* deadlines are by the wall clock */
    size_t count = 0;
    work->run(work->user, frames - 1); /* a decoder's first frame also allocates */
    for (; bench_keep_running(state); count++) {
        const unsigned frame = (unsigned)(count % frames);
        if (frame == 0)
            time_memcpy(work, &copying[count]);
        const double wall_start = now(CLOCK_MONOTONIC);
        const double start = now(CLOCK_THREAD_CPUTIME_ID);
        work->run(work->user, frame);
        working[count] = now(CLOCK_THREAD_CPUTIME_ID) - start;
        elapsed[count] = now(CLOCK_MONOTONIC) - wall_start;
        bench_set_time(state, working[count]);
    }
    const double median = percentile(working, count, 50);
    bench_set_counter(state, "frames_a_second", 1 / median);
    bench_set_counter(state, "x_real_time", 1 / median / work->rate);
    bench_set_counter(state, "x_memcpy", median / percentile(copying, count, 50));
    bench_set_counter(state, "p99_ms", 1e3 * percentile(elapsed, count, 99));
    bench_set_counter(state, "period_ms", 1e3 / work->rate);
}
