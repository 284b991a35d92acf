/* A viewer on a stream that the test makes, and may spoil first. */
#ifndef LVDS_TESTS_VIEWER_RIG_H
#define LVDS_TESTS_VIEWER_RIG_H

#include <math.h>
#include <semaphore.h>
#include <string.h>

#include "state/input.h"
#include "support/scratch.h"
#include "support/test.h"

enum { WIDTH = 32, HEIGHT = 12, H_TOTAL = 48, V_TOTAL = 18, H_START = 12, V_START = 4 };

typedef struct rig {
    lvds_mode mode;
    lvds_symbols symbols;
    lvds_settings *settings;
    load_options options;
    const char *expect;
    viewer view;
    sem_t woken;
} rig;

/* Every pixel of every frame is different, and all 16 bits are used. */
static inline uint16_t sent_sample(int x, int y, unsigned number, unsigned colour)
{
    return (uint16_t)(((unsigned)x * 2047 + (unsigned)y * 1031 + number * 4099) * (colour + 1));
}

static inline uint32_t sent_pixel(int x, int y, unsigned number)
{
    uint32_t pixel = 0;
    for (unsigned colour = 0; colour < COLOURS; colour++)
        pixel = pixel << 8 | (uint32_t)(sent_sample(x, y, number, colour) >> 8);
    return pixel;
}

static inline lvds_picture sent_picture(unsigned number)
{
    lvds_picture picture;
    CHECK_OK(lvds_picture_alloc(test_context(), WIDTH, HEIGHT, LVDS_RGB48LE, &picture));
    for (int i = 0; i < WIDTH * HEIGHT; i++) {
        uint16_t rgb[COLOURS];
        for (unsigned colour = 0; colour < COLOURS; colour++)
            rgb[colour] = sent_sample(i % WIDTH, i / WIDTH, number, colour);
        lvds_picture_set(&picture, (uint32_t)(i % WIDTH), (uint32_t)(i / WIDTH), rgb);
    }
    return picture;
}

static inline lvds_mode rig_mode(const char *mapping, unsigned links)
{
    return (lvds_mode){.mapping = *lvds_mapping_find(mapping),
                       .links = links,
                       .h = {WIDTH, H_TOTAL, 4, H_START - 4, LVDS_SYNC_NEGATIVE},
                       .v = {HEIGHT, V_TOTAL, 1, V_START - 1, LVDS_SYNC_POSITIVE},
                       .rate = 50};
}

static inline void rig_encode(rig *bench, lvds_mode mode, unsigned frames)
{
    *bench = (rig){mode};
    size_t clocks = lvds_mode_frame_clocks(&mode);
    lvds_encoder *encoder = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &bench->settings));
    CHECK_OK(lvds_symbols_alloc(test_context(), &mode, clocks * frames, &bench->symbols));
    CHECK_OK(lvds_encoder_create(test_context(), &mode, &encoder));
    for (unsigned number = 0; number < frames; number++) {
        lvds_picture picture = sent_picture(number);
        lvds_symbols part = lvds_symbols_slice(&bench->symbols, clocks * number, clocks);
        CHECK_OK(lvds_encode_frame(encoder, &picture, &part));
        lvds_picture_release(&picture);
    }
    lvds_encoder_free(encoder);
}

/* The clock of an interleaved pixel. */
static inline size_t rig_clock(const rig *bench, int x, int y, int number)
{
    return (size_t)((number * V_TOTAL + V_START + y) * H_TOTAL + H_START + x) / bench->mode.links;
}

static inline const char *rig_write(const rig *bench, const char *path, const lvds_symbols *runs,
                                    size_t count)
{
    lvds_sink *sink = NULL;
    CHECK_OK(lvds_sink_open(test_context(), path, &bench->mode, 0, NULL, &sink));
    for (size_t i = 0; i < count; i++)
        CHECK_OK(lvds_sink_write(sink, &runs[i]));
    CHECK_OK(lvds_sink_finish(sink));
    lvds_sink_free(sink);
    return path;
}

static inline void rig_wake(void *woken)
{
    sem_post(woken);
}

static inline void rig_start(rig *bench, const char *path)
{
    sem_init(&bench->woken, 0, 0);
    bench->options.settings = bench->settings;
    CHECK(viewer_init(&bench->view, bench->options, bench->expect,
                      (journal_hooks){NULL, rig_wake, &bench->woken}));
    viewer_open(&bench->view, &path, 1);
}

/* Sleeps as the window does, so a missing wake-up fails the test. */
static inline void rig_wait(rig *bench)
{
    struct timespec limit;
    clock_gettime(CLOCK_REALTIME, &limit);
    limit.tv_sec += 60;
    CHECK(sem_timedwait(&bench->woken, &limit) == 0);
    viewer_update(&bench->view, 1);
}

static inline viewer *rig_settle(rig *bench)
{
    viewer_update(&bench->view, 1);
    while (!viewer_is_settled(&bench->view))
        rig_wait(bench);
    return &bench->view;
}

static inline viewer *rig_open(rig *bench)
{
    rig_start(bench, rig_write(bench, scratch_path("stream.lvds"), &bench->symbols, 1));
    return rig_settle(bench);
}

static inline void rig_press(rig *bench, int key)
{
    CHECK(input_key(&bench->view, key));
    rig_settle(bench);
}

static inline void rig_type(rig *bench, const char *keys)
{
    for (; *keys; keys++)
        rig_press(bench, *keys);
}

static inline void rig_release(rig *bench)
{
    viewer_release(&bench->view);
    sem_destroy(&bench->woken);
    lvds_settings_free(bench->settings);
    lvds_symbols_release(&bench->symbols);
}

static inline uint32_t painted_pixel(const viewer *view, int x, int y)
{
    box area = view->painted.area;
    CHECK(view->has_frame && box_holds(area, x, y));
    return view->painted.pixels[(y - area.y) * area.width + x - area.x];
}

static inline bool shows_frame(const viewer *view, unsigned number)
{
    bool same =
        view->has_frame && view->painted.area.width == WIDTH && view->painted.area.height == HEIGHT;
    for (int i = 0; same && i < WIDTH * HEIGHT; i++)
        same = view->painted.pixels[i] == sent_pixel(i % WIDTH, i / WIDTH, number);
    return same;
}

#endif
