#include <string.h>

#include "analysis/inject.h"
#include "support/files/rig.h"
#include "support/test.h"

static lvds_status create(const lvds_mode *mode, const char *faults, lvds_injector **injector,
                          lvds_impairments *impairments)
{
    lvds_settings *settings = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    CHECK_OK(lvds_settings_set(test_context(), settings, "fault", faults));
    lvds_status status =
        lvds_injector_create(test_context(), mode, settings, injector, impairments);
    lvds_settings_free(settings);
    return status;
}

/* Two clocks of vesa-24: R = 0xc5, G = 0x3a, B = 0x81 with DE, then blanking. The result has a
 * byte for each lane, those of the first clock first. */
static uint64_t inject(const char *faults)
{
    uint8_t lanes[4][2] = {{0x05}, {0x3d}, {0x40}, {0x23}};
    lvds_symbols sent = {2, {{lanes[0], lanes[1], lanes[2], lanes[3]}}};
    lvds_mode mode = {*lvds_mapping_find("vesa-24"), 1};
    lvds_injector *injector = NULL;
    lvds_impairments impairments;
    lvds_symbols out;
    CHECK_OK(create(&mode, faults, &injector, &impairments));
    CHECK_OK(lvds_injector_apply(injector, &sent, &out));
    CHECK(out.clocks == 2 && !impairments.any);
    uint64_t bytes = 0;
    for (size_t i = 0; i < 8; i++)
        bytes = bytes << 8 | out.lane[0][i % 4][i / 4];
    lvds_injector_free(injector);
    return bytes;
}

static void each_fault_gives_these_symbols(void)
{
    CHECK_EQUAL(inject("mapping"), 0x3107481900000000);
    CHECK_EQUAL(inject("depth"), 0x3107480000000000);
    CHECK_EQUAL(inject("colour-swap"), 0x013d413200000000);
    CHECK_EQUAL(inject("shift:1"), 0x00004000053d0023);
    CHECK_EQUAL(inject("lane-swap:1:3"), 0x0523403d00000000);
    CHECK_EQUAL(inject("mirror"), 0x505e016200000000);
    CHECK_EQUAL(inject("bit-slip:2"), 0x010f100820200060);
    CHECK_EQUAL(inject("bit-slip:-2"), 0x000102011474000c);
    CHECK_EQUAL(inject("late-bit:R0"), 0x043d402301000000);
    CHECK_EQUAL(inject("inverted-lane"), 0x05424023007f0000);
    CHECK_EQUAL(inject("dead-lane:3:1"), 0x053d407f0000007f);
    CHECK_EQUAL(inject("Stuck-Bit:b7"), 0x053d400300000000);
    CHECK_EQUAL(inject("dead-lane:0, lane-swap"), 0x0005402300000000);
}

static void splitting_the_stream_changes_nothing(void)
{
    const char *faults = "shift:3:1,bit-slip@1,bit-errors:0.01,unexplained,link-swap";
    rig r = rig_make("jeida-30", 2, 40, 6);
    rig_send(&r, 2);
    lvds_symbols sent = r.symbols;
    r.symbols = (lvds_symbols){0};
    rig_send(&r, 2);
    rig_inject(&r, faults);
    lvds_injector *injector = NULL;
    lvds_impairments impairments;
    CHECK_OK(create(&r.mode, faults, &injector, &impairments));
    for (size_t at = 0; at < sent.clocks;) {
        size_t clocks = lvds_random_below(test_random(), 50);
        lvds_symbols run = lvds_symbols_slice(&sent, at, LVDS_MIN(clocks, sent.clocks - at));
        lvds_symbols out;
        CHECK_OK(lvds_injector_apply(injector, &run, &out));
        for (size_t i = 0; i < 10; i++)
            CHECK(!memcmp(out.lane[i / 5][i % 5], r.symbols.lane[i / 5][i % 5] + at, run.clocks));
        at += run.clocks;
    }
    lvds_injector_free(injector);
    lvds_symbols_release(&sent);
    rig_release(&r);
}

static void bit_errors_come_at_the_rate_asked(void)
{
    rig r = rig_make("vesa-24", 1, 200, 100);
    rig_paint(&r, "black");
    rig_send(&r, 1);
    rig_inject(&r, "bit-errors:0.05:1");
    double ones[2] = {0};
    for (size_t i = 0; i < 2 * r.symbols.clocks; i++)
        ones[i % 2] += __builtin_popcount(r.symbols.lane[0][i % 2][i / 2]);
    CHECK_NEAR(ones[0], 0, 0);
    CHECK_NEAR(ones[1] / (7.0 * (double)r.symbols.clocks), 0.05, 0.003);
    rig_release(&r);
}

static void faults_of_timing_become_impairments(void)
{
    lvds_mode mode = {*lvds_mapping_find("vesa-24"), 2};
    lvds_injector *injector = NULL;
    lvds_impairments found;
    CHECK_OK(create(&mode, "jitter:50ps,skew:-0.4ns:2@1,spread:1.5%:30kHz", &injector, &found));
    CHECK(!injector && found.any);
    CHECK_NEAR(found.jitter, 50e-12, 1e-18);
    CHECK_NEAR(found.skew[1][2], -400e-12, 1e-18);
    CHECK(found.skew[0][2] == 0 && found.skew[1][1] == 0);
    CHECK_NEAR(found.spread_depth, 0.015, 1e-9);
    CHECK_NEAR(found.spread_rate, 30e3, 0);
}

static void mistakes_are_named(void)
{
    static const char *const cases[][2] = {
        {"mirorr", "did you mean mirror?"},
        {"nonsense", "stuck-bit[:BIT[:LEVEL]]"},
        {"dead-lane:3", "--fault dead-lane:3: the lane must be a whole number from 0 to 2"},
        {"mirror@1", "the link must be"},
        {"link-swap", "only one link"},
        {"lane-swap:1:1", "two different"},
        {"stuck-bit:R7", "jeida-18 has no bit 'R7'"},
        {"depth:6:6", "too many arguments"},
        {"bit-errors:2", "must be from"},
        {"shift:0:1", "--total"},
        {"mapping:ldi", "not a built-in mapping"},
        {"colour-swap:rgb", "must be bgr"},
    };
    lvds_mode mode = {*lvds_mapping_find("jeida-18"), 1};
    lvds_injector *injector = NULL;
    lvds_impairments impairments;
    for (size_t i = 0; i < LVDS_COUNT(cases); i++)
        CHECK_FAILS(create(&mode, cases[i][0], &injector, &impairments), LVDS_ERROR_USAGE,
                    cases[i][1]);
}

TEST_MAIN(TEST(each_fault_gives_these_symbols), TEST(splitting_the_stream_changes_nothing),
          TEST(bit_errors_come_at_the_rate_asked), TEST(faults_of_timing_become_impairments),
          TEST(mistakes_are_named))
