#include <math.h>

#include "link/priors.h"
#include "solve/map_prior.h"
#include "support/model_link.h"
#include "support/test.h"

#define CHECK_BITS(actual, expected) CHECK_NEAR(actual, expected, 1e-6)

static lvds_declared declared;
static lvds_link_map map;

/* A link that is probed in order, and is what the user would say if asked. */
static void start(const char *mapping, unsigned links)
{
    map = model_map(mapping, links);
    declared = (lvds_declared){.mode = map.mode, .count = links * map.mode.mapping.lanes};
    for (int trace = 0; trace < LVDS_MAX_TRACES; trace++)
        declared.order[trace] = trace;
}

static lvds_map_prior price(void)
{
    return lvds_price_map(&declared, &map);
}

/* `traces` has a digit for each lane of link 0. */
static void place_lanes(const char *traces)
{
    for (size_t lane = 0; traces[lane]; lane++)
        map.wiring.lane[0][lane].trace = traces[lane] - '0';
}

static void delay_link(unsigned link, int bits)
{
    for (unsigned lane = 0; lane < map.mode.mapping.lanes; lane++)
        map.wiring.lane[link][lane].delay = bits;
}

static void the_usual_link_is_free(void)
{
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
        start("vesa-24", links);
        declared.keys = ~0U;
        lvds_map_prior prior = price();
        CHECK_BITS(prior.mode, 0);
        CHECK_BITS(prior.order, 0);
        CHECK_BITS(prior.polarity, 0);
        CHECK_BITS(prior.delay, 0);
        CHECK_BITS(prior.against_given, 0);
    }
}

static void jeida_and_a_fifth_lane_each_have_a_price(void)
{
    static const struct {
        const char *name;
        double bits;
    } mappings[] = {{"jeida-18", LVDS_OTHER_MAPPING_BITS},
                    {"jeida-24", LVDS_OTHER_MAPPING_BITS},
                    {"vesa-30", LVDS_TEN_BIT_BITS},
                    {"jeida-30", LVDS_OTHER_MAPPING_BITS + LVDS_TEN_BIT_BITS}};
    for (size_t i = 0; i < LVDS_COUNT(mappings); i++) {
        start(mappings[i].name, 1);
        CHECK_BITS(price().mode, mappings[i].bits);
    }
}

static void mirrored_slots_and_halves_add_up(void)
{
    start("vesa-24", 2);
    map.mode.layout = LVDS_SPLIT;
    CHECK_BITS(price().mode, LVDS_SPLIT_BITS);
    map.mode.mirror = true;
    CHECK_BITS(price().mode, LVDS_SPLIT_BITS + LVDS_MIRROR_BITS);
    map.mode.links = 1;
    CHECK_BITS(price().mode, LVDS_MIRROR_BITS);
}

static void de_pays_for_the_level_that_was_not_declared(void)
{
    start("vesa-24", 1);
    lvds_map_negate_de(&map, true);
    CHECK_BITS(price().mode, LVDS_DE_ACTIVE_LOW_BITS);
    declared.de_active_low = true;
    CHECK_BITS(price().mode, 0);
    lvds_map_negate_de(&map, false);
    CHECK_BITS(price().mode, LVDS_DE_ACTIVE_LOW_BITS);
}

static void a_missing_last_lane_is_free_only_if_the_user_left_it_out(void)
{
    start("vesa-30", 1);
    map.wiring.lane[0][4].trace = LVDS_NO_TRACE;
    CHECK_BITS(price().mode, LVDS_TEN_BIT_BITS + LVDS_FAULT_BITS);
    start("vesa-24", 1);
    map.wiring.lane[0][3].trace = LVDS_NO_TRACE;
    CHECK_BITS(price().mode, LVDS_FOURTH_LANE_MISSING_BITS);
    declared.keys = LVDS_KEY_LANES;
    CHECK_BITS(price().mode, 0);
}

/* Half the odds go to the 24 orders alike, and half to naming the breaks in the order. */
static double disorder_bits(double named_odds)
{
    return LVDS_DISORDER_BITS - log2((1 / named_odds + 1 / 24.0) / 2);
}

/* In the Krichevsky-Trofimov code, one or two flags of three are 5 times rarer than none, and all
 * three are as likely. A break then names one of the other traces that are left. */
static void an_order_pays_for_each_break_in_it(void)
{
    start("vesa-24", 1);
    place_lanes("0132");
    CHECK_BITS(price().order, disorder_bits(5 * 1));
    place_lanes("1230");
    CHECK_BITS(price().order, disorder_bits(5 * 3));
    place_lanes("1023");
    CHECK_BITS(price().order, disorder_bits(5 * 3 * 2));
    place_lanes("3210");
    CHECK_BITS(price().order, disorder_bits(1 * 3 * 2 * 1));
}

static void a_spare_trace_must_be_placed_only_among_lanes_in_disorder(void)
{
    start("vesa-24", 1);
    declared.count = 5;
    place_lanes("0134");
    CHECK_BITS(price().order, 0);
    place_lanes("0143");
    CHECK_BITS(price().order, disorder_bits(5) + log2(5));
}

static void order_is_counted_from_the_declared_one(void)
{
    start("vesa-24", 1);
    declared.order[2] = 3;
    declared.order[3] = 2;
    CHECK_BITS(price().order, disorder_bits(5));
    place_lanes("0132");
    CHECK_BITS(price().order, 0);
}

/* One flag of four is 7 times rarer than none, and two are 35 / 3 times. */
static void reversed_pairs_pay_each_and_for_saying_which(void)
{
    start("vesa-24", 1);
    map.wiring.lane[0][1].inverted = true;
    CHECK_BITS(price().polarity, LVDS_INVERSION_BITS + LVDS_INVERTED_LANE_BITS + log2(7));
    map.wiring.lane[0][3].inverted = true;
    CHECK_BITS(price().polarity,
               LVDS_INVERSION_BITS + 2 * LVDS_INVERTED_LANE_BITS + log2(35.0 / 3));
    declared.inverted = 1 << 1 | 1 << 3;
    CHECK_BITS(price().polarity, 0);
}

static void a_reversed_clock_excuses_all_pairs_but_not_some(void)
{
    start("vesa-24", 1);
    for (unsigned lane = 0; lane < 4; lane++)
        map.wiring.lane[0][lane].inverted = true;
    CHECK_BITS(price().polarity, LVDS_INVERSION_BITS + 4 * LVDS_INVERTED_LANE_BITS);
    declared.clock_reversed = true;
    CHECK_BITS(price().polarity, LVDS_INVERSION_BITS);
    map.wiring.lane[0][0].inverted = false;
    CHECK_BITS(price().polarity, LVDS_INVERSION_BITS + 3 * LVDS_INVERTED_LANE_BITS + log2(7));
}

static void probes_in_no_order_are_each_reversed_by_chance(void)
{
    const double chance = exp2(-LVDS_BLIND_INVERSION_BITS);
    start("vesa-24", 1);
    place_lanes("2031");
    map.wiring.lane[0][1].inverted = true;
    CHECK_BITS(price().polarity, -log2(chance * pow(1 - chance, 3)));
}

static void a_word_phase_is_paid_once_and_shared_clocks_never(void)
{
    start("vesa-24", 2);
    delay_link(0, 2 * LVDS_SLOTS);
    delay_link(1, 2 * LVDS_SLOTS);
    CHECK_BITS(price().delay, 0);
    delay_link(0, -2);
    delay_link(1, -2);
    CHECK_BITS(price().delay, LVDS_WORD_PHASE_BITS);
    for (size_t trace = 0; trace < declared.count; trace++)
        declared.delay[trace] = -2;
    CHECK_BITS(price().delay, 0);
}

static void a_late_link_is_cheaper_by_whole_clocks(void)
{
    start("vesa-24", 2);
    delay_link(1, 3 * LVDS_SLOTS);
    CHECK_BITS(price().delay, LVDS_LINK_OFFSET_BITS);
    delay_link(1, 3);
    CHECK_BITS(price().delay, LVDS_WORD_PHASE_BITS);
}

static void the_lane_that_slipped_is_the_one_in_the_minority(void)
{
    start("vesa-24", 1);
    map.wiring.lane[0][0].delay = 1;
    CHECK_EQUAL(lvds_link_lateness(&declared, &map, 0), 0);
    CHECK_BITS(price().delay, LVDS_SLIPPED_LANE_BITS);
    map.wiring.lane[0][1].delay = map.wiring.lane[0][2].delay = 1;
    CHECK_EQUAL(lvds_link_lateness(&declared, &map, 0), 1);
    CHECK_BITS(price().delay, LVDS_SLIPPED_LANE_BITS + LVDS_WORD_PHASE_BITS);
}

static void each_contradiction_counts_only_if_its_key_was_given(void)
{
    static const unsigned keys[] = {LVDS_KEY_MAPPING,   LVDS_KEY_LINKS,    LVDS_KEY_LAYOUT,
                                    LVDS_KEY_MIRROR,    LVDS_KEY_INVERTED, LVDS_KEY_DELAY,
                                    LVDS_KEY_DE_ACTIVE, LVDS_KEY_LANES};
    start("vesa-24", 4);
    map = model_map("jeida-24", 2);
    map.mode.layout = LVDS_SPLIT;
    map.mode.mirror = true;
    map.wiring.lane[0][0].inverted = true;
    lvds_map_negate_de(&map, true);
    delay_link(1, 1);
    place_lanes("1023");
    for (size_t i = 0; i < LVDS_COUNT(keys); i++) {
        CHECK_BITS(price().against_given, (double)i * LVDS_AGAINST_GIVEN_BITS);
        declared.keys |= keys[i];
    }
    CHECK_BITS(price().against_given, 8 * LVDS_AGAINST_GIVEN_BITS);
}

static void listing_the_lanes_vouches_for_their_polarity(void)
{
    start("vesa-24", 1);
    declared.keys = LVDS_KEY_LANES;
    map.wiring.lane[0][0].inverted = true;
    CHECK_BITS(price().against_given, LVDS_AGAINST_GIVEN_BITS);
}

static void one_link_contradicts_no_layout(void)
{
    start("vesa-24", 1);
    declared.keys = LVDS_KEY_LAYOUT;
    declared.mode.layout = LVDS_SPLIT;
    CHECK_BITS(price().against_given, 0);
}

TEST_MAIN(TEST(the_usual_link_is_free), TEST(jeida_and_a_fifth_lane_each_have_a_price),
          TEST(mirrored_slots_and_halves_add_up), TEST(de_pays_for_the_level_that_was_not_declared),
          TEST(a_missing_last_lane_is_free_only_if_the_user_left_it_out),
          TEST(an_order_pays_for_each_break_in_it),
          TEST(a_spare_trace_must_be_placed_only_among_lanes_in_disorder),
          TEST(order_is_counted_from_the_declared_one),
          TEST(reversed_pairs_pay_each_and_for_saying_which),
          TEST(a_reversed_clock_excuses_all_pairs_but_not_some),
          TEST(probes_in_no_order_are_each_reversed_by_chance),
          TEST(a_word_phase_is_paid_once_and_shared_clocks_never),
          TEST(a_late_link_is_cheaper_by_whole_clocks),
          TEST(the_lane_that_slipped_is_the_one_in_the_minority),
          TEST(each_contradiction_counts_only_if_its_key_was_given),
          TEST(listing_the_lanes_vouches_for_their_polarity), TEST(one_link_contradicts_no_layout))
