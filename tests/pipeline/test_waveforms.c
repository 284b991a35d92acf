/* Margins and waveforms through the public API, held against the files that they come from. */
#include <lvds/lvds.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/files/scope_csv.h"
#include "support/files/sinking.h"
#include "support/scratch.h"
#include "support/test.h"

enum { WIDTH = 40, HEIGHT = 16, LANES = 4, AMPLE = 1 << 28 };

typedef struct bench {
    lvds_mode mode;
    lvds_symbols sent;
    lvds_source *source;
    lvds_symbols got;
    size_t doubtful;
    weak_bit weakest;
} bench;

static void send(bench *rig, unsigned links, unsigned frames)
{
    *rig = (bench){{.links = links, .h = {WIDTH, 64}, .v = {HEIGHT, 20}}};
    rig->mode.rate = 50e6 * links / (64 * 20);
    lvds_picture picture;
    lvds_encoder *encoder = NULL;
    CHECK_OK(lvds_mode_complete(test_context(), &rig->mode));
    size_t clocks = lvds_mode_frame_clocks(&rig->mode);
    CHECK_OK(lvds_picture_alloc(test_context(), WIDTH, HEIGHT, LVDS_RGB24, &picture));
    CHECK_OK(lvds_symbols_alloc(test_context(), &rig->mode, clocks * frames, &rig->sent));
    CHECK_OK(lvds_symbols_alloc(test_context(), &rig->mode, clocks * frames, &rig->got));
    CHECK_OK(lvds_encoder_create(test_context(), &rig->mode, &encoder));
    for (unsigned frame = 0; frame < frames; frame++) {
        test_fill_random(picture.pixels, (size_t)picture.stride * HEIGHT);
        lvds_symbols part = lvds_symbols_slice(&rig->sent, clocks * frame, clocks);
        CHECK_OK(lvds_encode_frame(encoder, &picture, &part));
    }
    lvds_encoder_free(encoder);
    lvds_picture_release(&picture);
}

/* `weakest` counts clocks as the source does. */
static void take_run(bench *rig, const lvds_symbols *run, int *least)
{
    for (unsigned i = 0; i < rig->mode.links * LANES; i++) {
        memcpy(rig->got.lane[i / LANES][i % LANES] + rig->got.clocks,
               run->lane[i / LANES][i % LANES], run->clocks);
        const int8_t *margins = lvds_source_margins(rig->source, i / LANES, i % LANES);
        for (size_t bit = 0; margins && bit < run->clocks * LVDS_SLOTS; bit++) {
            rig->doubtful += margins[bit] < LVDS_DOUBTFUL_MARGIN;
            if (margins[bit] < *least)
                rig->weakest =
                    (weak_bit){i, rig->got.clocks + bit / LVDS_SLOTS, (unsigned)(bit % LVDS_SLOTS)};
            *least = LVDS_MIN(*least, (int)margins[bit]);
        }
    }
    rig->got.clocks += run->clocks;
}

/* `given` are names and values of settings in turn, then NULL. */
static void receive(bench *rig, const char *name, lvds_source_options options,
                    const char *const *given)
{
    lvds_settings *settings = NULL;
    const char *path = scratch_path(name);
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    CHECK_OK(lvds_settings_set(test_context(), settings, "mapping", "vesa-24"));
    CHECK_OK(lvds_settings_set(test_context(), settings, "as-wired", NULL));
    for (; given && *given; given += 2)
        CHECK_OK(lvds_settings_set(test_context(), settings, given[0], given[1]));
    lvds_source_free(rig->source);
    CHECK_OK(lvds_source_open_with(test_context(), &path, 1, settings, &options, &rig->source));
    lvds_settings_free(settings);
    rig->got.clocks = rig->doubtful = 0;
    int least = LVDS_FULL_MARGIN;
    for (const lvds_symbols *run; lvds_source_read(rig->source, &run) == LVDS_OK;)
        take_run(rig, run, &least);
    CHECK(rig->got.clocks + 8 > rig->sent.clocks);
}

static void release(bench *rig)
{
    lvds_source_free(rig->source);
    lvds_symbols_release(&rig->sent);
    lvds_symbols_release(&rig->got);
}

static lvds_waveform *recall(const bench *rig, unsigned link, int lane, size_t clock)
{
    lvds_waveform *wave = NULL;
    CHECK_OK(lvds_source_waveform(test_context(), rig->source, link, lane, clock, &wave));
    return wave;
}

static size_t any_clock(const bench *rig)
{
    return 20 + lvds_random_below(test_random(), (uint32_t)rig->got.clocks - 40);
}

/* The level before the middle of each bit is that bit, and the points reach past both ends. */
static void check_levels(const bench *rig, unsigned link, int lane, size_t clock,
                         const lvds_waveform *wave)
{
    CHECK(wave->point_count > 1 && wave->points[0].time_s <= wave->bounds_s[0] + 1e-15);
    CHECK(wave->points[wave->point_count - 1].time_s >= wave->bounds_s[LVDS_WAVEFORM_BITS] - 1e-15);
    const lvds_point *point = wave->points;
    for (unsigned bit = 0; bit < LVDS_WAVEFORM_BITS; bit++) {
        while (point[1].time_s < (wave->bounds_s[bit] + 2 * wave->bounds_s[bit + 1]) / 3)
            point++;
        unsigned symbol = lane == LVDS_CLOCK_LANE
                              ? LVDS_CLOCK_SYMBOL
                              : rig->got.lane[link][lane][clock - 1 + bit / LVDS_SLOTS];
        bool high = point->value > (wave->low + wave->high) / 2;
        CHECK_EQUAL(high != wave->inverted, symbol >> (6 - bit % LVDS_SLOTS) & 1);
    }
}

/* How late the waveform's edges are against its bounds, in bits, summed. An edge between samples is
 * taken to be half way. */
static double sum_lateness(const lvds_waveform *wave, double most, size_t *edges)
{
    double bit_s = (wave->bounds_s[LVDS_WAVEFORM_BITS] - wave->bounds_s[0]) / LVDS_WAVEFORM_BITS;
    double sum = 0;
    for (const lvds_point *at = wave->points + 1; at < wave->points + wave->point_count; at++) {
        if (at->value == at[-1].value)
            continue;
        double edge_s = wave->sampled ? (at->time_s + at[-1].time_s) / 2 : at->time_s;
        double late = remainder((edge_s - wave->bounds_s[0]) / bit_s, 1);
        CHECK_NEAR(late, 0, most);
        sum += late;
        ++*edges;
    }
    return sum;
}

static void a_simulators_edges_lie_on_the_bounds_under_spreading_and_skew(void)
{
    bench rig;
    send(&rig, 2, 8);
    CHECK_OK(sinking_write("spread.vcd", "fault=spread:2%:150k,skew:700ps:1@1,inverted-lane:3",
                           &rig.mode, &rig.sent));
    receive(
        &rig, "spread.vcd", (lvds_source_options){.history_bytes = AMPLE},
        (const char *[]){"invert", "link0_lane3", "delay", "link1_lane2=-9,link0_lane1=17", NULL});
    CHECK_EQUAL(rig.doubtful, 0);
    size_t edges = 0;
    for (unsigned round = 0; round < 200; round++) {
        unsigned link = round % 2;
        int lane = (int)(round % (LANES + 1)) - 1;
        size_t clock = any_clock(&rig);
        lvds_waveform *wave = recall(&rig, link, lane, clock);
        CHECK(!wave->sampled && !wave->analog && wave->inverted == (link == 0 && lane == 3));
        CHECK_EQUAL(wave->margins[LVDS_SLOTS] == LVDS_NO_MARGIN, lane == LVDS_CLOCK_LANE);
        check_levels(&rig, link, lane, clock, wave);
        sum_lateness(wave, 0.1, &edges);
        lvds_waveform_free(wave);
    }
    CHECK(edges > 500);
    release(&rig);
}

static const char *const raw_settings[] = {"channels", "5", "sample-rate", "1.1G", NULL};

/* Every sample is there, once, with the value that the raw file has for it. */
static void check_samples(const lvds_waveform *wave, const char *raw, unsigned channel)
{
    size_t first = (size_t)lround(wave->points[0].time_s * 1.1e9);
    CHECK(wave->sampled && !wave->analog);
    for (size_t i = 0; i < wave->point_count; i++) {
        CHECK_NEAR(wave->points[i].time_s * 1.1e9, (double)(first + i), 0.01);
        CHECK_NEAR(wave->points[i].value, raw[first + i] >> channel & 1, 0);
    }
}

static void an_analyzers_samples_are_those_of_the_file(void)
{
    static const char *const names[] = {"logic.bin", "logic.sr", "logic.vcd"};
    bench rig;
    send(&rig, 1, 3);
    for (size_t n = 0; n < LVDS_COUNT(names); n++) {
        CHECK_OK(
            sinking_write(names[n], "sample-rate=1.1G fault=spread:1%:100k", &rig.mode, &rig.sent));
        receive(&rig, names[n], (lvds_source_options){.history_bytes = AMPLE},
                n ? NULL : raw_settings);
        const char *raw = sinking_result(names[0], NULL);
        size_t edges = 0;
        double late = 0;
        for (int round = 0; round < 200; round++) {
            int lane = round % (LANES + 1) - 1;
            size_t clock = any_clock(&rig);
            lvds_waveform *wave = recall(&rig, 0, lane, clock);
            check_samples(wave, raw, (unsigned)(lane + 1));
            check_levels(&rig, 0, lane, clock, wave);
            late += sum_lateness(wave, 0.3, &edges);
            lvds_waveform_free(wave);
        }
        CHECK_NEAR(late / (double)edges, 0, 0.04); /* half a sample would be 0.16 */
    }
    release(&rig);
}

static void a_weak_bit_is_doubtful_and_its_voltages_show_why(void)
{
    bench rig;
    float *volts = NULL;
    send(&rig, 1, 2);
    const weak_bit weak = {1, 1280 + 10 * 64 + 30, 4};
    scope_csv_write("weak.csv", &rig.sent, LANES, &weak, 1, &volts);
    receive(&rig, "weak.csv", (lvds_source_options){.history_bytes = AMPLE},
            (const char *[]){"lanes", "D1,D0,D2,D3", "delay", "D1=2", NULL});
    CHECK(rig.doubtful == 1 && rig.weakest.lane == 0 && rig.weakest.slot == 2);
    lvds_waveform *wave = recall(&rig, 0, 0, rig.weakest.clock);
    CHECK(wave->analog && wave->sampled && wave->margins[LVDS_SLOTS + 2] < LVDS_DOUBTFUL_MARGIN);
    CHECK_NEAR(wave->high - wave->low, 0.35, 0.05);
    CHECK_NEAR(wave->bounds_s[LVDS_SLOTS + 2] * SCOPE_RATE_HZ,
               (double)((weak.clock * LVDS_SLOTS + weak.slot) * SCOPE_SAMPLES_PER_BIT) - 0.5, 0.3);
    CHECK_NEAR((double)wave->point_count, LVDS_WAVEFORM_BITS * SCOPE_SAMPLES_PER_BIT + 2, 1);
    for (const lvds_point *at = wave->points; at < wave->points + wave->point_count; at++)
        CHECK_NEAR(at->value, volts[lround(at->time_s * SCOPE_RATE_HZ) * SCOPE_CHANNELS + 2], 1e-6);
    lvds_waveform_free(wave);
    free(volts);
    release(&rig);
}

static size_t count_points(const bench *rig, size_t clock)
{
    lvds_waveform *wave = NULL;
    CHECK(lvds_source_waveform(test_context(), rig->source, 0, 0, clock, &wave) >= LVDS_OK);
    size_t count = wave ? wave->point_count : 0;
    if (count)
        check_levels(rig, 0, 0, clock, wave);
    lvds_waveform_free(wave);
    return count;
}

static void a_full_history_keeps_one_end(void)
{
    bench rig;
    send(&rig, 1, 60);
    CHECK_OK(sinking_write("long.bin", "sample-rate=1.1G", &rig.mode, &rig.sent));
    for (int latest = 0; latest < 2; latest++) {
        receive(&rig, "long.bin",
                (lvds_source_options){.history_bytes = 1200000, .keep_latest = latest},
                raw_settings);
        CHECK_EQUAL(count_points(&rig, 1000) > 0, !latest);
        CHECK_EQUAL(count_points(&rig, rig.got.clocks - 1000) > 0, latest);
        CHECK_EQUAL(count_points(&rig, rig.got.clocks), 0);
    }
    release(&rig);
}

static void too_many_samples_are_given_as_changes(void)
{
    bench rig;
    send(&rig, 1, 1);
    CHECK_OK(sinking_write("fast.sr", "sample-rate=40G", &rig.mode, &rig.sent));
    receive(&rig, "fast.sr", (lvds_source_options){.history_bytes = AMPLE}, NULL);
    lvds_waveform *wave = recall(&rig, 0, LVDS_CLOCK_LANE, 600);
    CHECK(!wave->sampled && wave->point_count == 2 + 3 * 2);
    check_levels(&rig, 0, LVDS_CLOCK_LANE, 600, wave);
    lvds_waveform_free(wave);
    release(&rig);
}

static void check_no_waveform(const bench *rig, int lane)
{
    lvds_waveform *wave = NULL;
    CHECK_STATUS(lvds_source_waveform(test_context(), rig->source, 0, lane, 50, &wave), LVDS_END);
    CHECK(!wave);
}

static void there_is_only_what_was_asked_for_and_recorded(void)
{
    bench rig;
    send(&rig, 1, 1);
    CHECK_OK(sinking_write("plain.bin", "sample-rate=1.1G", &rig.mode, &rig.sent));
    for (int margins = 0; margins < 2; margins++) {
        receive(&rig, "plain.bin", (lvds_source_options){.margins = margins}, raw_settings);
        CHECK_EQUAL(lvds_source_margins(rig.source, 0, 0) != NULL, margins);
        check_no_waveform(&rig, 0);
    }
    const lvds_source_options all = {.history_bytes = AMPLE};
    receive(&rig, "plain.bin", all, (const char *[]){"channels", "5", "lanes", "-,2,3,4", NULL});
    CHECK(!lvds_source_margins(rig.source, 0, 0));
    check_no_waveform(&rig, 0);
    lvds_waveform *wave = recall(&rig, 0, 1, 50);
    CHECK(wave->point_count == 0 && isnan(wave->bounds_s[0]) &&
          wave->margins[0] >= LVDS_DOUBTFUL_MARGIN);
    lvds_waveform_free(wave);
    CHECK_FAILS(lvds_source_waveform(test_context(), rig.source, 0, LANES, 50, &wave),
                LVDS_ERROR_USAGE, "no lane 4 of link 0");

    CHECK_OK(sinking_write("words.csv", "out-words=symbols", &rig.mode, &rig.sent));
    receive(&rig, "words.csv", all, NULL);
    CHECK(!lvds_source_margins(rig.source, 0, 0));
    check_no_waveform(&rig, 0);
    release(&rig);
}

TEST_MAIN(TEST(a_simulators_edges_lie_on_the_bounds_under_spreading_and_skew),
          TEST(an_analyzers_samples_are_those_of_the_file),
          TEST(a_weak_bit_is_doubtful_and_its_voltages_show_why),
          TEST(a_full_history_keeps_one_end), TEST(too_many_samples_are_given_as_changes),
          TEST(there_is_only_what_was_asked_for_and_recorded))
