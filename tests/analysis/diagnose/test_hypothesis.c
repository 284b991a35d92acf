/* From link maps to faults, what those cost to state, and what an unexpected picture costs. */
#include <string.h>

#include "analysis/diagnose/hypothesis.h"
#include "base/code_length.h"
#include "link/priors.h"
#include "support/files/rig.h"
#include "support/test.h"

static lvds_mode mode_of(const char *mapping, unsigned links)
{
    return (lvds_mode){*lvds_mapping_find(mapping), links};
}

static void scramble(lvds_link_map *map)
{
    unsigned lanes = map->mode.mapping.lanes;
    for (unsigned i = 0; i < map->mode.links * lanes; i++) {
        unsigned other = test_below(2) ? i : test_below(i + 1);
        lvds_lane_wiring *lane = &map->wiring.lane[i / lanes][i % lanes];
        lvds_lane_wiring made = {lane->trace, test_below(4) == 0,
                                 test_below(4) == 0 ? -LVDS_SLOTS : 0};
        *lane = map->wiring.lane[other / lanes][other % lanes];
        map->wiring.lane[other / lanes][other % lanes] = made;
    }
}

static void the_faults_of_any_wiring_put_each_lane_where_the_map_has_it(void)
{
    for (unsigned round = 0; round < 300; round++) {
        lvds_mode mode = mode_of(lvds_mapping_at(round % 5)->name, 1U << round % 3);
        lvds_hypothesis sound;
        lvds_hypothesis_init(&mode, &sound);
        lvds_hypothesis h = sound;
        scramble(&h.map);
        lvds_faults faults;
        lvds_hypothesis_faults(&sound.map, &h, &faults);
        lvds_transfer meant;
        lvds_transfer found;
        lvds_transfer_build(&mode, NULL, 0, &meant);
        lvds_transfer_build(&mode, faults.items, faults.count, &found);
        for (unsigned i = 0; i < mode.links * mode.mapping.lanes; i++) {
            unsigned link = i / mode.mapping.lanes;
            const lvds_lane_wiring *lane = &h.map.wiring.lane[link][i % mode.mapping.lanes];
            lvds_route route = found.wires[lane->trace * LVDS_SLOTS + 1];
            CHECK_EQUAL(route.bit, meant.wires[lvds_wire(link, i % mode.mapping.lanes, 1)].bit);
            CHECK(route.link == link && route.inverted == lane->inverted);
            CHECK_EQUAL(route.delay * LVDS_SLOTS, lane->delay);
        }
    }
}

/* The cost of the faults of a link that has been given these. */
static double bits_of(const lvds_fault *given, size_t count)
{
    lvds_mode mode = mode_of("vesa-24", 2);
    lvds_hypothesis sound;
    lvds_hypothesis_init(&mode, &sound);
    lvds_hypothesis h = sound;
    for (size_t i = 0; i < count; i++)
        lvds_hypothesis_toggle(&h, &given[i]);
    lvds_faults faults;
    lvds_hypothesis_faults(&sound.map, &h, &faults);
    return lvds_faults_bits(&mode, &faults);
}

static void a_fault_pays_for_its_kind_and_for_naming_its_place(void)
{
    const lvds_fault legs[] = {{LVDS_FAULT_INVERTED_LANE, 0, 1}, {LVDS_FAULT_INVERTED_LANE, 1, 1}};
    CHECK_EQUAL(bits_of(legs, 1), LVDS_CROSSED_LEGS_BITS + LVDS_ONE_LINK_BITS);
    CHECK_EQUAL(bits_of(legs, 2), LVDS_CROSSED_LEGS_BITS);
    CHECK_EQUAL(bits_of(&(lvds_fault){LVDS_FAULT_BIT_SLIP, LVDS_EVERY, 2, .amount = 4}, 1),
                LVDS_BIT_SLIP_BITS + LVDS_ONE_LANE_BITS + LVDS_LONG_SLIP_BITS);
    CHECK_EQUAL(bits_of(&(lvds_fault){LVDS_FAULT_LANE_SWAP, 0, 1, 0, 1, 3}, 1),
                LVDS_LANE_SWAP_BITS + 2 * LVDS_ONE_LINK_BITS);
    CHECK_EQUAL(bits_of(&(lvds_fault){LVDS_FAULT_LINK_SWAP, 0, LVDS_EVERY, 0, 1}, 1),
                LVDS_LINK_SWAP_BITS);
    CHECK_NEAR(bits_of(&(lvds_fault){LVDS_FAULT_SHIFT, LVDS_EVERY, LVDS_EVERY, .amount = -9}, 1),
               LVDS_SHIFT_BITS + lvds_number_bits(9) + lvds_number_bits(0), 1e-9);
    const lvds_fault twice[] = {{LVDS_FAULT_STUCK_BIT, 1, 2, 3}, {LVDS_FAULT_STUCK_BIT, 1, 2, 3}};
    CHECK_EQUAL(bits_of(twice, 2), 0);
}

static void a_mapping_pays_for_its_lanes_and_for_each_private_slot(void)
{
    lvds_mapping table = *lvds_mapping_find("jeida-24");
    lvds_fault fault = {LVDS_FAULT_MAPPING, LVDS_EVERY, LVDS_EVERY, .mapping = &table};
    CHECK_EQUAL(bits_of(&fault, 1), LVDS_WRONG_MAPPING_BITS);
    table.name[0] = '\0';
    table.slots[0][1] = LVDS_BIT_R + 6;
    table.slots[0][2] = LVDS_BIT_R + 7;
    CHECK_EQUAL(bits_of(&fault, 1),
                LVDS_WRONG_MAPPING_BITS + LVDS_PRIVATE_MAPPING_BITS + 2 * LVDS_MOVED_SLOT_BITS);
    table = *lvds_mapping_find("vesa-30");
    CHECK_EQUAL(bits_of(&fault, 1), LVDS_WRONG_MAPPING_BITS + LVDS_MORE_LANES_BITS);
    table = *lvds_mapping_find("jeida-18");
    CHECK_EQUAL(bits_of(&fault, 1), LVDS_WRONG_MAPPING_BITS + LVDS_OTHER_LANES_BITS);
}

/* Sends the photograph with each colour masked, and with random bits where `noise` says. */
static const char *diagnose_altered(const uint16_t masks[3], uint16_t noise, const char *faults)
{
    rig r = rig_make("vesa-24", 1, 128, 24);
    lvds_picture expected = r.picture;
    CHECK_OK(lvds_picture_alloc(test_context(), 128, 24, LVDS_RGB48LE, &r.picture));
    for (uint32_t i = 0; i < 128 * 24; i++) {
        uint16_t rgb[3];
        lvds_picture_get(&expected, i % 128, i / 128, rgb);
        for (size_t colour = 0; colour < 3; colour++)
            rgb[colour] = (uint16_t)((rgb[colour] & masks[colour]) ^ (test_below(0x10000) & noise));
        lvds_picture_set(&r.picture, i % 128, i / 128, rgb);
    }
    rig_send(&r, 1);
    if (faults)
        rig_inject(&r, faults);
    lvds_picture_release(&r.picture);
    r.picture = expected;
    const char *kinds = rig_diagnose(&r, NULL);
    rig_release(&r);
    return kinds;
}

static const uint16_t all_bits[] = {0xffff, 0xffff, 0xffff};

static void altered_low_bits_are_not_stuck_and_hide_no_fault(void)
{
    const uint16_t rgb565[] = {0xf800, 0xfc00, 0xf800};
    CHECK_TEXT(diagnose_altered(rgb565, 0, NULL), "unexplained");
    CHECK_TEXT(diagnose_altered(rgb565, 0, "mirror"), "mirror unexplained");
    CHECK_TEXT(diagnose_altered(all_bits, 0x03ff, "stuck-bit:G6"), "stuck-bit unexplained");
}

static void a_stray_wire_hides_no_fault(void)
{
    CHECK_TEXT(diagnose_altered(all_bits, 0x4000, "lane-swap"), "lane-swap unexplained");
}

static void another_picture_altogether_has_no_fault(void)
{
    CHECK_TEXT(diagnose_altered(all_bits, 0xffff, NULL), "unexplained");
    CHECK_TEXT(diagnose_altered((const uint16_t[3]){0}, 0, NULL), "unexplained");
}

TEST_MAIN(TEST(the_faults_of_any_wiring_put_each_lane_where_the_map_has_it),
          TEST(a_fault_pays_for_its_kind_and_for_naming_its_place),
          TEST(a_mapping_pays_for_its_lanes_and_for_each_private_slot),
          TEST(altered_low_bits_are_not_stuck_and_hide_no_fault), TEST(a_stray_wire_hides_no_fault),
          TEST(another_picture_altogether_has_no_fault))
