/* Each term of the cost of a wire, on symbols that are damaged by hand. */
#include <math.h>
#include <stdlib.h>

#include "analysis/diagnose/tally.h"
#include "analysis/diagnose/wire_costs.h"
#include "base/code_length.h"
#include "link/priors.h"
#include "support/files/rig.h"
#include "support/test.h"

/* A line is one spot, and the sample holds them all. Lane 0 has G0 and then R5 to R0. */
enum { WIDTH = 60, ROWS = 32, CLOCKS = (WIDTH + 2) * ROWS, G0 = 0, R5 = 1, R0 = 6 };

typedef struct sampled {
    lvds_received received;
    lvds_expected expected;
    lvds_seen_frames seen;
    lvds_view view;
    lvds_transfer sound;
    lvds_wire_costs *costs;
} sampled;

static void sample(const rig *r, sampled *s)
{
    lvds_context *context = test_context();
    *s = (sampled){.expected = {r->mode, &r->picture}};
    CHECK_OK(lvds_received_init(context, &r->mode, 0, (int64_t)r->symbols.clocks, &s->received));
    lvds_received_append(&s->received, &r->symbols, 0);
    CHECK_OK(lvds_expected_deal(context, &s->expected));
    CHECK_OK(lvds_frames_from_de(context, &s->received, &s->expected, &s->seen));
    CHECK_EQUAL(s->seen.start_count, ROWS);
    s->view = (lvds_view){&s->received, &s->expected, s->seen.starts, ROWS, s->seen.anchor};
    lvds_view_transfer(&s->view, NULL, &s->sound);
    lvds_spots spots;
    lvds_choose_spots(&s->view, &spots);
    CHECK_EQUAL(spots.count, ROWS);
    s->costs = lvds_wire_costs_create(context, &s->view, &spots);
    CHECK(s->costs != NULL);
}

static void release(rig *r, sampled *s)
{
    free(s->costs);
    free(s->expected.bits);
    lvds_frames_release(&s->seen);
    lvds_received_release(&s->received);
    rig_release(r);
}

static rig send(const char *pattern, unsigned links)
{
    rig r = rig_make("vesa-24", links, WIDTH * links, ROWS);
    if (pattern)
        rig_paint(&r, pattern);
    rig_send(&r, 1);
    return r;
}

static void flip(const rig *r, unsigned slot, uint32_t row, size_t first, size_t count)
{
    for (size_t i = first; i < first + count; i++)
        r->symbols.lane[0][0][rig_row_start(r, row) + i] ^= lvds_slot_mask(slot);
}

static double follow(const sampled *s, unsigned wire)
{
    return lvds_follow_bits(s->costs, wire, s->sound.wires[wire]);
}

static double flags(double set)
{
    return lvds_flag_bits(set, CLOCKS) - lvds_flag_bits(0, CLOCKS);
}

static void a_sound_link_is_free_however_it_blanks(void)
{
    for (unsigned way = 0; way < 8; way++) {
        rig r = rig_make("vesa-24", 2, 2 * WIDTH, ROWS);
        r.holds_last_pixel = way & 1;
        r.control_on_link_0_only = way & 2;
        r.mode.reserved_high = way & 4;
        rig_send(&r, 1);
        sampled s;
        sample(&r, &s);
        for (size_t i = 0; i < s.received.wire_count; i++)
            CHECK_NEAR(follow(&s, s.received.wires[i]), 0, 0);
        release(&r, &s);
    }
}

static void scattered_errors_are_coded_singly_and_runs_by_their_edges(void)
{
    rig r = send(NULL, 1);
    for (uint32_t row = 0; row < 5; row++) {
        flip(&r, G0, row, 7 * row, 1);
        flip(&r, R0, row, 10, 20);
    }
    sampled s;
    sample(&r, &s);
    CHECK_NEAR(follow(&s, G0), flags(5), 0.01);
    CHECK_NEAR(follow(&s, R0), LVDS_ERROR_RUNS_BITS + flags(10) + flags(100) * ROWS / CLOCKS, 0.01);
    release(&r, &s);
}

static void an_undriven_slot_has_no_runs_and_few_errors(void)
{
    rig r = send("black", 1);
    for (uint32_t row = 0; row < ROWS; row++)
        flip(&r, R0, row, 10, 20);
    sampled s;
    sample(&r, &s);
    double rare = CLOCKS >> LVDS_BIT_ERROR_BITS;
    CHECK_NEAR(lvds_follow_bits(s.costs, R0, (lvds_route){.bit = LVDS_BIT_ZERO}),
               flags(rare) + (20 * ROWS - rare) * LVDS_BIT_ERROR_BITS, 0.01);
    release(&r, &s);
}

static void a_late_bit_starts_with_its_blanking(void)
{
    rig r = rig_make("vesa-24", 1, WIDTH, ROWS);
    r.holds_last_pixel = true;
    rig_send(&r, 1);
    rig_inject(&r, "late-bit:R0");
    sampled s;
    sample(&r, &s);
    lvds_route late = s.sound.wires[R0];
    late.delay = 1;
    CHECK_NEAR(lvds_follow_bits(s.costs, R0, late), 0, 0);
    CHECK(follow(&s, R0) > CLOCKS / 2.0);
    release(&r, &s);
}

static void a_foreign_wire_names_its_source_unless_its_twin_has(void)
{
    rig r = send(NULL, 2);
    sampled s;
    sample(&r, &s);
    double naming = LVDS_BUSY_SOURCE_BITS + log2(2 * 2 * (2 * LVDS_MARGIN + 1) * LVDS_COLOUR_BITS);
    CHECK_NEAR(lvds_least_bits(s.costs, R0), 0, 1e-6);
    CHECK_NEAR(lvds_foreign_bits(s.costs, R0), LVDS_NEW_SOURCE_BITS + naming, 0.01);
    CHECK_NEAR(lvds_foreign_bits(s.costs, G0), -log2(1 - exp2(-LVDS_NEW_SOURCE_BITS)), 0.01);
    CHECK_NEAR(lvds_foreign_bits(s.costs, lvds_wire(1, 0, R0)),
               -log2(1 - exp2(-LVDS_UNLIKE_LINK_BITS)), 0.01);
    release(&r, &s);
}

static void a_flat_picture_is_cheap_as_another_one(void)
{
    rig r = send("black", 1);
    rig_paint(&r, "prbs");
    sampled s;
    sample(&r, &s);
    CHECK_NEAR(lvds_foreign_bits(s.costs, lvds_wire(0, 3, 5)), 1 + LVDS_BUSY_SOURCE_BITS, 0.01);
    CHECK(lvds_foreign_bits(s.costs, R5) < 0.5);
    release(&r, &s);
}

/* With a stretch of errors on each line, on the first slots of lane 0. */
static bool is_noise(unsigned slots, size_t length, size_t step)
{
    rig r = send(NULL, 1);
    for (uint32_t row = 0; row < ROWS; row++)
        for (unsigned slot = 0; slot < slots; slot++)
            for (size_t i = 0; i < length; i++)
                flip(&r, slot, row, i * step, 1);
    sampled s;
    sample(&r, &s);
    lvds_tally tally;
    lvds_view_tally(&s.view, NULL, &tally);
    release(&r, &s);
    return lvds_tally_is_noise(&tally);
}

static void noise_is_rare_and_lies_beside_no_other_error(void)
{
    CHECK(is_noise(1, 3, 9));
    CHECK(!is_noise(1, 3, 1));
    CHECK(!is_noise(3, 1, 9));
    CHECK(!is_noise(1, 20, 3));
}

TEST_MAIN(TEST(a_sound_link_is_free_however_it_blanks),
          TEST(scattered_errors_are_coded_singly_and_runs_by_their_edges),
          TEST(an_undriven_slot_has_no_runs_and_few_errors),
          TEST(a_late_bit_starts_with_its_blanking),
          TEST(a_foreign_wire_names_its_source_unless_its_twin_has),
          TEST(a_flat_picture_is_cheap_as_another_one),
          TEST(noise_is_rare_and_lies_beside_no_other_error))
