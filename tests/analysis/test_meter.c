#include <math.h>
#include <string.h>

#include "analysis/measure/meter.h"
#include "support/files/rig.h"
#include "support/test.h"

/* Feeds the clocks from `first` to `end` in random runs, without those from `lost` to `found`. */
static lvds_measurements measure_around(const rig *r, size_t first, size_t lost, size_t found,
                                        size_t end, const lvds_mode *stated)
{
    lvds_meter *meter = NULL;
    CHECK_OK(lvds_meter_create(test_context(), &r->mode, stated, &meter));
    for (size_t at = first; at < end; at = at == lost ? found : at) {
        size_t clocks = 1 + lvds_random_below(test_random(), 90);
        clocks = LVDS_MIN(clocks, (at < lost ? lost : end) - at);
        lvds_symbols run = lvds_symbols_slice(&r->symbols, at, clocks);
        run.after_gap = at == found;
        CHECK_OK(lvds_meter_feed(meter, &run));
        at += clocks;
    }
    CHECK_OK(lvds_meter_finish(meter));
    lvds_measurements m;
    lvds_meter_read(meter, &m);
    lvds_meter_free(meter);
    return m;
}

static lvds_measurements measure(const rig *r, size_t first, size_t end, const lvds_mode *stated)
{
    return measure_around(r, first, end, end, end, stated);
}

static bool is_steady(lvds_figure figure, double value)
{
    return figure.value == value && figure.min == value && figure.max == value;
}

enum { LINE = 50, FRAME = 30 * LINE };

/* 40 clocks by 20 lines. */
static rig synced_rig(unsigned frames)
{
    rig r = rig_make("vesa-24", 2, 80, 20);
    r.mode.h = (lvds_timing){80, 2 * LINE, 6, 10, LVDS_SYNC_NEGATIVE};
    r.mode.v = (lvds_timing){20, 30, 2, 5, LVDS_SYNC_POSITIVE};
    rig_send(&r, frames);
    return r;
}

static void check_porches(const lvds_measurements *m)
{
    CHECK(is_steady(m->h.active, 40) && is_steady(m->h.total, LINE));
    CHECK(is_steady(m->v.active, 20) && is_steady(m->v.total, 30));
    CHECK(is_steady(m->h.front_porch, 2) && is_steady(m->h.sync, 3) &&
          is_steady(m->h.back_porch, 5));
    CHECK(is_steady(m->v.front_porch, 3) && is_steady(m->v.sync, 2) &&
          is_steady(m->v.back_porch, 5));
    CHECK(m->h.state == LVDS_SYNC_PULSES_LOW && m->v.state == LVDS_SYNC_PULSES_HIGH);
}

static void timing_is_measured_from_any_start(void)
{
    rig r = synced_rig(4);
    for (int trial = 0; trial < 20; trial++) {
        size_t first = lvds_random_below(test_random(), FRAME);
        lvds_measurements m = measure(&r, first, first + 2 * FRAME, NULL);
        check_porches(&m);
        CHECK(m.frames >= 1 && m.crc_changes == 0 && !m.syncs_exchanged && !m.v_total_assumed);
    }
    for (size_t i = 0; i < r.symbols.clocks; i++) {
        uint8_t *symbol = &r.symbols.lane[0][2][i];
        *symbol = (uint8_t)((*symbol & 0x4f) | (*symbol & 0x20) >> 1 | (*symbol & 0x10) << 1);
    }
    lvds_measurements m = measure(&r, 0, 3 * FRAME, NULL);
    check_porches(&m);
    CHECK(m.syncs_exchanged && m.frames == 3);
    rig_release(&r);
}

static void what_a_short_capture_does_not_show_is_unknown(void)
{
    rig r = synced_rig(1);
    lvds_measurements m = measure(&r, rig_row_start(&r, 4) + 9, rig_row_start(&r, 6) + 9, NULL);
    CHECK(is_steady(m.h.active, 40) && is_steady(m.h.total, LINE) && m.lines == 1);
    CHECK(isnan(m.v.active.value) && isnan(m.v.total.value) && m.frames == 0);
    CHECK_EQUAL(m.v.state, LVDS_SYNC_UNSEEN);

    m = measure(&r, 0, FRAME, NULL);
    CHECK(m.frames == 1 && is_steady(m.v.active, 20) && isnan(m.v.total.value));
    m = measure(&r, 0, FRAME - LINE, &r.mode);
    CHECK(isnan(m.v.total.value));
    m = measure(&r, 0, FRAME, &r.mode);
    check_porches(&m);
    CHECK(m.v_total_assumed);
    rig_release(&r);
}

static void repeat_clocks(const rig *r, size_t at, size_t count)
{
    for (size_t i = 0; i < 8; i++) {
        uint8_t *lane = r->symbols.lane[i / 4][i % 4] + at;
        memmove(lane + count, lane, r->symbols.clocks - at - count);
    }
}

static void one_odd_line_or_frame_shows_in_the_extremes(void)
{
    rig r = synced_rig(5);
    repeat_clocks(&r, 2 * FRAME - LINE, LINE);
    repeat_clocks(&r, rig_row_start(&r, 5) - 3, 2);
    lvds_measurements m = measure(&r, 0, 4 * FRAME + 3 * LINE, NULL);
    CHECK(m.h.total.value == LINE && m.h.total.min == LINE && m.h.total.max == LINE + 2);
    CHECK(m.h.back_porch.value == 5 && m.h.back_porch.max == 7);
    CHECK(m.v.total.value == 30 && m.v.total.min == 30 && m.v.total.max == 31);
    rig_release(&r);
}

static void bit_errors_are_not_taken_for_syncs(void)
{
    rig r = rig_make("vesa-24", 1, 80, 20);
    rig_send(&r, 2);
    for (size_t clock = 100; clock < r.symbols.clocks; clock += 333)
        r.symbols.lane[0][2][clock] |= 0x30;
    lvds_measurements m = measure(&r, 0, r.symbols.clocks, NULL);
    CHECK(m.h.state == LVDS_SYNC_IRREGULAR && m.v.state == LVDS_SYNC_IRREGULAR);
    CHECK(isnan(m.h.sync.value) && isnan(m.v.back_porch.value) && !m.syncs_exchanged);
    rig_release(&r);
}

static void lost_clocks_do_not_shorten_a_frame(void)
{
    rig r = synced_rig(4);
    lvds_measurements m =
        measure_around(&r, 0, 2 * FRAME - LINE, 2 * FRAME + 3 * LINE + 7, 4 * FRAME, NULL);
    check_porches(&m);
    CHECK_EQUAL(m.frames, 4);
    rig_release(&r);
}

TEST_MAIN(TEST(timing_is_measured_from_any_start),
          TEST(what_a_short_capture_does_not_show_is_unknown),
          TEST(one_odd_line_or_frame_shows_in_the_extremes),
          TEST(bit_errors_are_not_taken_for_syncs), TEST(lost_clocks_do_not_shorten_a_frame))
