#include <math.h>
#include <string.h>

#include "link/priors.h"
#include "solve/cost.h"
#include "solve/levels.h"
#include "solve/picture.h"
#include "support/model_link.h"
#include "support/test.h"

#define CHECK_BITS(actual, expected) CHECK_NEAR(actual, expected, 1e-6)

enum { WIDTH = 48, HEIGHT = 24 };
/* Lanes and slots of the 24-bit tables. */
enum { CONTROL_LANE = 2, DE = 0x40, VS = 0x20, HS = 0x10, LAST_LANE = 3, RESERVED = 0x40 };
enum { IN_LINES = 1, IN_BLANKING = 2, ALWAYS = IN_LINES | IN_BLANKING };

static const uint8_t colour_slots[] = {0x7f, 0x7f, 0x0f, 0x3f};

static model_link *model;
static lvds_evidence *evidence;

static void send(unsigned links, model_painter *paint)
{
    model = model_send("vesa-24", links, WIDTH, HEIGHT, paint);
}

static lvds_cost cost_of(const lvds_link_map *map)
{
    evidence = model_evidence();
    return lvds_cost_of(evidence, map, LVDS_STUDY);
}

static lvds_cost true_cost(void)
{
    return cost_of(&model->map);
}

static bool is_during(size_t clock, unsigned when)
{
    return when & (model_in_line(clock) ? IN_LINES : IN_BLANKING);
}

static void flip(size_t trace, uint8_t slots, unsigned when)
{
    for (size_t i = 0; i < model->clocks; i++)
        model->traces[trace][i] ^= is_during(i, when) ? slots : 0;
}

static void garble(size_t trace, uint8_t slots, unsigned when)
{
    for (size_t i = 0; i < model->clocks; i++)
        model->traces[trace][i] ^= is_during(i, when) ? (uint8_t)test_below(128) & slots : 0;
}

static void exchange_links(lvds_link_map *map, unsigned one, unsigned other)
{
    for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
        lvds_lane_wiring kept = map->wiring.lane[one][lane];
        map->wiring.lane[one][lane] = map->wiring.lane[other][lane];
        map->wiring.lane[other][lane] = kept;
    }
}

static void a_plain_link_pays_for_its_pixels_alone(void)
{
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
        send(links, model_photo);
        lvds_cost cost = true_cost();
        CHECK(cost.pixels > 0);
        CHECK_BITS(lvds_total_bits(cost), cost.pixels + cost.edges);
    }
}

/* White strokes three pixels wide, which move along by one in each line. */
static uint32_t strokes(uint32_t x, uint32_t y)
{
    return (x + y) % 16 < 3 ? 0xffffff : 0;
}

static void links_in_the_right_order_share_their_edges(void)
{
    send(2, strokes);
    lvds_link_map map = model->map;
    CHECK(cost_of(&map).edges < 0);
    exchange_links(&map, 0, 1);
    CHECK(cost_of(&map).edges > true_cost().edges + LVDS_SPLIT_BITS);
    map.mode.layout = LVDS_SPLIT;
    CHECK_BITS(cost_of(&map).edges, 0);
}

static void the_total_has_every_term_once(void)
{
    const lvds_cost cost = {{1, 2, 4, 8, 16}, 32, 64, 128, 256, 512, 1024, 2048};
    CHECK_BITS(lvds_total_bits(cost), 4095);
}

static void a_map_pays_for_its_raster_and_its_prior(void)
{
    model = model_send("jeida-24", 1, WIDTH, HEIGHT, model_photo);
    model->raster.bits = LVDS_RAGGED_DE_BITS;
    model->raster.rank_bits = LVDS_RAGGED_DE_BITS + LVDS_MIRROR_BITS;
    CHECK_BITS(true_cost().raster, LVDS_RAGGED_DE_BITS);
    CHECK_BITS(true_cost().prior.mode, LVDS_OTHER_MAPPING_BITS);
}

static void a_map_without_de_is_impossible(void)
{
    send(1, model_photo);
    lvds_link_map map = model->map;
    map.wiring.lane[0][CONTROL_LANE].trace = LAST_LANE;
    map.wiring.lane[0][LAST_LANE].trace = CONTROL_LANE;
    CHECK(isinf(cost_of(&map).control));
}

static void de_active_low_fits_only_a_map_that_says_so(void)
{
    send(1, model_photo);
    flip(CONTROL_LANE, DE, ALWAYS);
    model->raster.planes[0].inverted = true;
    CHECK(isinf(true_cost().control));
    lvds_map_negate_de(&model->map, true);
    CHECK_BITS(true_cost().control, 0);
}

static void only_later_links_may_do_without_de(void)
{
    send(4, model_photo);
    for (size_t link = 1; link < 4; link++) {
        flip(4 * link + CONTROL_LANE, DE, IN_LINES);
        CHECK_BITS(true_cost().control, LVDS_DE_ON_ONE_LINK_BITS);
    }
    exchange_links(&model->map, 0, 1);
    CHECK_BITS(true_cost().control, LVDS_DE_ON_ONE_LINK_BITS + LVDS_FAULT_BITS);
}

static void de_that_is_high_in_the_blanking_is_two_faults(void)
{
    send(2, model_photo);
    flip(4 + CONTROL_LANE, DE, IN_BLANKING);
    CHECK_BITS(true_cost().control, 2 * LVDS_FAULT_BITS);
}

static void syncs_that_pulse_are_free_at_either_polarity(void)
{
    send(1, model_photo);
    size_t period = model->raster.shape.period;
    for (size_t i = 0; i < model->clocks; i++)
        model->traces[CONTROL_LANE][i] |= (i % period < 4 ? HS : 0) | (i < period ? VS : 0);
    CHECK_BITS(true_cost().control, 0);
    flip(CONTROL_LANE, HS | VS, ALWAYS);
    CHECK_BITS(true_cost().control, 0);
}

static void syncs_that_never_pulse_should_be_low(void)
{
    send(1, model_photo);
    flip(CONTROL_LANE, HS | VS, ALWAYS);
    CHECK_BITS(true_cost().control, LVDS_IDLE_SYNCS_HIGH_BITS);
}

static void each_sync_that_repeats_de_pays(void)
{
    send(1, model_photo);
    flip(CONTROL_LANE, HS, IN_BLANKING);
    CHECK_BITS(true_cost().control, LVDS_SYNC_IS_DE_BITS);
    flip(CONTROL_LANE, VS, IN_BLANKING);
    CHECK_BITS(true_cost().control, 2 * LVDS_SYNC_IS_DE_BITS);
}

static void a_sync_that_changes_within_lines_is_a_fault_and_must_be_described(void)
{
    send(1, model_photo);
    garble(CONTROL_LANE, HS, IN_LINES);
    double bits = true_cost().control;
    /* A random bit cannot be described in much less than a bit. */
    double weight = lvds_sample_weight(&evidence->sample, LVDS_STUDY);
    CHECK(bits > LVDS_FAULT_BITS + 0.9 * weight * (double)evidence->sample.count);
}

static void a_reserved_slot_may_be_high_but_may_not_pulse(void)
{
    send(1, model_photo);
    flip(LAST_LANE, RESERVED, IN_BLANKING);
    CHECK_BITS(true_cost().control, LVDS_FAULT_BITS);
    flip(LAST_LANE, RESERVED, IN_LINES);
    CHECK_BITS(true_cost().control, LVDS_RESERVED_HIGH_BITS);
}

static void hold_last_pixel(size_t lane)
{
    uint8_t *symbols = model->traces[lane];
    for (size_t i = 1; i < model->clocks; i++)
        if (!model_in_line(i))
            symbols[i] = symbols[i - 1] & colour_slots[lane];
}

static void blanking_may_hold_the_last_pixel(void)
{
    send(1, model_photo);
    for (size_t lane = 0; lane < 4; lane++)
        hold_last_pixel(lane);
    CHECK_BITS(true_cost().blanking, LVDS_HELD_BLANKING_BITS);
}

static void garbage_in_the_blanking_costs_each_lane(void)
{
    send(2, model_photo);
    for (size_t trace = 0; trace < 8; trace++)
        garble(trace, colour_slots[trace % 4], IN_BLANKING);
    CHECK_BITS(true_cost().blanking, LVDS_FREE_BLANKING_BITS + 8 * LVDS_FREE_LANE_BITS);
}

static void white_blanking_is_dear(void)
{
    send(1, model_photo);
    for (size_t lane = 0; lane < 4; lane++)
        flip(lane, colour_slots[lane], IN_BLANKING);
    CHECK_BITS(true_cost().blanking, LVDS_WHITE_BLANKING_BITS);
}

static void a_lane_that_breaks_the_habit_of_blanking_is_a_fault(void)
{
    send(1, model_photo);
    hold_last_pixel(0);
    CHECK_BITS(true_cost().blanking, LVDS_FAULT_BITS);
    hold_last_pixel(1);
    hold_last_pixel(2);
    CHECK_BITS(true_cost().blanking, LVDS_HELD_BLANKING_BITS + LVDS_FAULT_BITS);
}

static void black_blanking_shows_a_lanes_polarity(void)
{
    send(1, model_photo);
    flip(1, LVDS_SYMBOL_MASK, ALWAYS);
    CHECK_BITS(true_cost().blanking, LVDS_FAULT_BITS);
    model->map.wiring.lane[0][1].inverted = true;
    CHECK_BITS(true_cost().blanking, 0);
}

static void an_idle_spare_is_cheap_unless_it_is_named_as_a_lane(void)
{
    send(1, model_photo);
    model_add_trace();
    CHECK_BITS(true_cost().left_out, LVDS_IDLE_SPARE_BITS);
    memset(model_add_trace(), LVDS_SYMBOL_MASK, model->clocks);
    CHECK_BITS(true_cost().left_out, 2 * LVDS_IDLE_SPARE_BITS);
    model->declared.named_lanes = 1 << 4;
    CHECK_BITS(true_cost().left_out, LVDS_IDLE_SPARE_BITS + LVDS_STRAY_LANE_BITS);
}

static void a_spare_clock_is_a_stranger_of_one_symbol(void)
{
    send(1, model_photo);
    memset(model_add_trace(), 0x63, model->clocks);
    CHECK_BITS(true_cost().left_out, LVDS_STRANGER_BITS + LVDS_SLOTS);
}

static void two_lanes_may_have_second_probes_either_way_up(void)
{
    send(1, model_photo);
    memcpy(model_add_trace(), model->traces[1], model->clocks);
    CHECK_BITS(true_cost().left_out, LVDS_STRANGER_BITS);
    flip(4, LVDS_SYMBOL_MASK, ALWAYS);
    CHECK_BITS(true_cost().left_out, LVDS_STRANGER_BITS);
    CHECK_EQUAL(lvds_stray_lanes(evidence, &model->map), 0);
    memcpy(model_add_trace(), model->traces[0], model->clocks);
    CHECK_BITS(true_cost().left_out, 2 * LVDS_STRANGER_BITS);
    memcpy(model_add_trace(), model->traces[2], model->clocks);
    CHECK(true_cost().left_out > 3 * LVDS_STRAY_LANE_BITS);
    CHECK_EQUAL(lvds_stray_lanes(evidence, &model->map), 7 << 4);
}

/* Adds noise as trace 4, and gives what leaving it out costs beyond describing its symbols. */
static double price_of_spare_noise(uint8_t slots, unsigned when)
{
    send(1, model_photo);
    model_add_trace();
    garble(4, slots, when);
    double bits = true_cost().left_out;
    double symbol_bits = lvds_evidence_view(evidence, 4, 0)->stranger_bits[LVDS_STUDY];
    CHECK(symbol_bits > 0.9 * __builtin_popcount(slots) * (double)evidence->sample.count);
    return bits - symbol_bits * lvds_sample_weight(&evidence->sample, LVDS_STUDY);
}

static void a_stranger_pays_for_its_symbols(void)
{
    CHECK_BITS(price_of_spare_noise(LVDS_SYMBOL_MASK, ALWAYS), LVDS_STRANGER_BITS);
    CHECK_EQUAL(lvds_stray_lanes(evidence, &model->map), 0);
}

static void a_trace_that_keeps_to_the_lines_or_the_slots_is_a_stray_lane(void)
{
    CHECK_BITS(price_of_spare_noise(LVDS_SYMBOL_MASK, IN_LINES), LVDS_STRAY_LANE_BITS);
    CHECK_EQUAL(lvds_stray_lanes(evidence, &model->map), 1 << 4);
    CHECK_BITS(price_of_spare_noise(0x3f, ALWAYS), LVDS_STRAY_LANE_BITS);
    CHECK_EQUAL(lvds_stray_lanes(evidence, &model->map), 1 << 4);
}

static uint32_t six_bits_and_zeros(uint32_t x, uint32_t y)
{
    return model_photo(x, y) & 0xfcfcfc;
}

static uint32_t six_bits_repeated(uint32_t x, uint32_t y)
{
    return six_bits_and_zeros(x, y) | (model_photo(x, y) >> 6 & 0x030303);
}

static void a_shallow_source_is_stated_and_its_low_bits_are_then_free(void)
{
    model = model_send("jeida-18", 1, WIDTH, HEIGHT, model_photo);
    lvds_cost six_bits = true_cost();
    CHECK_BITS(six_bits.levels, 0);
    send(1, six_bits_and_zeros);
    CHECK_BITS(true_cost().levels, LVDS_ZERO_FILLED_BITS);
    CHECK_NEAR(true_cost().pixels, six_bits.pixels, 0.05 * six_bits.pixels);
    send(1, six_bits_repeated);
    CHECK_BITS(true_cost().levels, LVDS_SHALLOW_SOURCE_BITS);
    CHECK_NEAR(true_cost().pixels, six_bits.pixels, 0.05 * six_bits.pixels);
}

static uint32_t peak;

/* The highlights are clipped, so that the sample is sure to reach the peak. */
static uint32_t dimmed(uint32_t x, uint32_t y)
{
    uint32_t colour = 0;
    for (unsigned shift = 0; shift < 24; shift += 8)
        colour |= LVDS_MIN((model_photo(x, y) >> shift & 0xff) * peak / 240, peak) << shift;
    return colour;
}

static double levels_up_to(uint32_t level)
{
    peak = level;
    send(1, dimmed);
    return true_cost().levels;
}

static void a_picture_below_the_level_of_bars_pays_for_each_unused_top_bit(void)
{
    CHECK_BITS(levels_up_to(191), 0);
    CHECK_BITS(levels_up_to(160), LVDS_DIM_BITS);
    CHECK_BITS(levels_up_to(100), LVDS_DIM_BITS + LVDS_DIMMER_BITS);
    CHECK_BITS(levels_up_to(50), LVDS_DIM_BITS + 2 * LVDS_DIMMER_BITS);
}

static void a_dim_picture_that_just_fills_six_bits_is_a_coincidence(void)
{
    CHECK_BITS(levels_up_to(63), LVDS_DIM_BITS + 2 * LVDS_DIMMER_BITS + 6);
}

static void a_missing_top_lane_is_believed_only_if_the_levels_wrap(void)
{
    lvds_link_map three_of_four = model_map("vesa-24", 1);
    three_of_four.wiring.lane[0][LAST_LANE].trace = LVDS_NO_TRACE;
    const lvds_link_map three = model_map("jeida-18", 1);
    send(1, model_photo);
    CHECK_BITS(cost_of(&three_of_four).levels, 0);
    CHECK(cost_of(&three_of_four).pixels < cost_of(&three).pixels);
    model = model_send("jeida-18", 1, WIDTH, HEIGHT, model_photo);
    CHECK(cost_of(&three_of_four).levels > LVDS_DIM_BITS + 2 * LVDS_DIMMER_BITS);
}

static void a_photograph_is_shortest_in_its_own_mapping(void)
{
    static const char *const names[] = {"vesa-24", "jeida-24"};
    for (size_t i = 0; i < 2; i++) {
        model = model_send(names[i], 1, WIDTH, HEIGHT, model_photo);
        const lvds_link_map other = model_map(names[1 - i], 1);
        CHECK(cost_of(&other).pixels > true_cost().pixels + LVDS_SURE_BITS);
    }
}

static void a_photograph_is_shortest_with_its_links_in_order(void)
{
    for (unsigned links = 2; links <= LVDS_MAX_LINKS; links *= 2) {
        send(links, model_photo);
        double to_beat = true_cost().pixels + LVDS_SURE_BITS;
        lvds_link_map map = model->map;
        map.mode.layout = LVDS_SPLIT;
        CHECK(cost_of(&map).pixels > to_beat);
        for (unsigned link = 1; link < links; link++) {
            map = model->map;
            exchange_links(&map, link - 1, link);
            CHECK(cost_of(&map).pixels > to_beat);
        }
    }
}

static void a_lane_that_is_dead_on_one_link_borrows_from_the_other(void)
{
    send(2, model_photo);
    double intact = true_cost().pixels;
    memset(model->traces[4 + LAST_LANE], 0, model->clocks);
    lvds_cost dead = true_cost();
    CHECK(dead.pixels < 1.25 * intact);
    CHECK_BITS(dead.levels, 0);
}

static void the_background_counts_in_full_and_other_pixels_by_their_weight(void)
{
    send(1, model_photo);
    double bits = true_cost().pixels;
    lvds_pixel_run run = lvds_read_pixels(evidence, &model->map, LVDS_STUDY);
    lvds_fit_depth(&run);
    lvds_pixel_cost coded = lvds_code_pixels(&evidence->colour_prior, &run);
    double weight = lvds_sample_weight(&evidence->sample, LVDS_STUDY);
    CHECK_BITS(bits, coded.background_bits + weight * (coded.bits - coded.background_bits));
}

static void noise_costs_the_same_in_any_map(void)
{
    send(2, model_noise);
    double bits = true_cost().pixels;
    lvds_link_map map = model_map("jeida-24", 2);
    CHECK_BITS(cost_of(&map).pixels, bits);
    exchange_links(&map, 0, 1);
    CHECK_BITS(cost_of(&map).pixels, bits);
    map.mode.layout = LVDS_SPLIT;
    map.wiring.lane[0][0].inverted = true;
    CHECK_BITS(cost_of(&map).pixels, bits);
}

static void many_pixels_count_as_the_root_of_their_number(void)
{
    static lvds_sample sample;
    CHECK_BITS(lvds_sample_weight(&sample, LVDS_STUDY), 1);
    sample.count = 15 * LVDS_INDEPENDENT_PIXELS;
    CHECK_BITS(lvds_sample_weight(&sample, LVDS_STUDY), 0.25);
    CHECK(lvds_sample_weight(&sample, LVDS_GLANCE) > 0.25);
}

TEST_MAIN(
    TEST(a_plain_link_pays_for_its_pixels_alone), TEST(links_in_the_right_order_share_their_edges),
    TEST(the_total_has_every_term_once), TEST(a_map_pays_for_its_raster_and_its_prior),
    TEST(a_map_without_de_is_impossible), TEST(de_active_low_fits_only_a_map_that_says_so),
    TEST(only_later_links_may_do_without_de), TEST(de_that_is_high_in_the_blanking_is_two_faults),
    TEST(syncs_that_pulse_are_free_at_either_polarity), TEST(syncs_that_never_pulse_should_be_low),
    TEST(each_sync_that_repeats_de_pays),
    TEST(a_sync_that_changes_within_lines_is_a_fault_and_must_be_described),
    TEST(a_reserved_slot_may_be_high_but_may_not_pulse), TEST(blanking_may_hold_the_last_pixel),
    TEST(garbage_in_the_blanking_costs_each_lane), TEST(white_blanking_is_dear),
    TEST(a_lane_that_breaks_the_habit_of_blanking_is_a_fault),
    TEST(black_blanking_shows_a_lanes_polarity),
    TEST(an_idle_spare_is_cheap_unless_it_is_named_as_a_lane),
    TEST(a_spare_clock_is_a_stranger_of_one_symbol),
    TEST(two_lanes_may_have_second_probes_either_way_up), TEST(a_stranger_pays_for_its_symbols),
    TEST(a_trace_that_keeps_to_the_lines_or_the_slots_is_a_stray_lane),
    TEST(a_shallow_source_is_stated_and_its_low_bits_are_then_free),
    TEST(a_picture_below_the_level_of_bars_pays_for_each_unused_top_bit),
    TEST(a_dim_picture_that_just_fills_six_bits_is_a_coincidence),
    TEST(a_missing_top_lane_is_believed_only_if_the_levels_wrap),
    TEST(a_photograph_is_shortest_in_its_own_mapping),
    TEST(a_photograph_is_shortest_with_its_links_in_order),
    TEST(a_lane_that_is_dead_on_one_link_borrows_from_the_other),
    TEST(the_background_counts_in_full_and_other_pixels_by_their_weight),
    TEST(noise_costs_the_same_in_any_map), TEST(many_pixels_count_as_the_root_of_their_number))
