#include "link/mode.h"
#include "support/test.h"

static void check_table(const char *name, unsigned depth, const char *lanes)
{
    const lvds_mapping *mapping = lvds_mapping_find(name);
    CHECK(mapping);
    CHECK_EQUAL(mapping->depth, depth);
    CHECK_OK(lvds_mapping_check(test_context(), mapping));
    lvds_string text = {0};
    for (unsigned lane = 0; lane < mapping->lanes; lane++)
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            lvds_string_add(&text, "%s%c", lvds_bit_name(mapping->slots[lane][slot]),
                            slot == 6 ? '|' : ' ');
    CHECK_TEXT(text.text, lanes);
    lvds_string_release(&text);
}

static void tables_are_those_of_the_linux_binding(void)
{
    check_table("jeida-18", 6, "G0 R5 R4 R3 R2 R1 R0|B1 B0 G5 G4 G3 G2 G1|DE VS HS B5 B4 B3 B2|");
    check_table("VESA-24", 8,
                "G0 R5 R4 R3 R2 R1 R0|B1 B0 G5 G4 G3 G2 G1|DE VS HS B5 B4 B3 B2|"
                "-- B7 B6 G7 G6 R7 R6|");
    check_table("jeida-24", 8,
                "G2 R7 R6 R5 R4 R3 R2|B3 B2 G7 G6 G5 G4 G3|DE VS HS B7 B6 B5 B4|"
                "-- B1 B0 G1 G0 R1 R0|");
    check_table("vesa-30", 10,
                "G0 R5 R4 R3 R2 R1 R0|B1 B0 G5 G4 G3 G2 G1|DE VS HS B5 B4 B3 B2|"
                "-- B7 B6 G7 G6 R7 R6|-- B9 B8 G9 G8 R9 R8|");
    check_table("jeida-30", 10,
                "G4 R9 R8 R7 R6 R5 R4|B5 B4 G9 G8 G7 G6 G5|DE VS HS B9 B8 B7 B6|"
                "-- B3 B2 G3 G2 R3 R2|-- B1 B0 G1 G0 R1 R0|");
    CHECK(!lvds_mapping_at(5));
}

static void a_bad_table_is_refused_by_its_bit(void)
{
    lvds_mapping mapping = *lvds_mapping_find("vesa-24");
    mapping.slots[3][0] = LVDS_BIT_G + 3;
    CHECK_FAILS(lvds_mapping_check(test_context(), &mapping), LVDS_ERROR_USAGE,
                "G3 appears a second time in lane 3, slot 0");
    mapping.slots[3][0] = LVDS_BIT_R + 8;
    CHECK_FAILS(lvds_mapping_check(test_context(), &mapping), LVDS_ERROR_USAGE, "no bit of 8-bit");
    mapping.slots[3][0] = mapping.slots[2][0] = LVDS_BIT_RESERVED;
    CHECK_FAILS(lvds_mapping_check(test_context(), &mapping), LVDS_ERROR_USAGE,
                "no slot carries DE");
}

static void mirroring_reverses_the_slots(void)
{
    lvds_mode mode = {.mapping = *lvds_mapping_find("vesa-24"), .mirror = true};
    unsigned lane = 0;
    unsigned slot = 0;
    CHECK(lvds_mode_find_bit(&mode, LVDS_BIT_DE, &lane, &slot));
    CHECK(lane == 2 && slot == 6);
}

static void each_pin_has_one_slot(void)
{
    uint32_t seen = 0;
    for (unsigned i = 0; i < LVDS_PINS; i++)
        seen |= 1U << lvds_pin_of_slot(i / LVDS_SLOTS, i % LVDS_SLOTS);
    CHECK_EQUAL(seen, 0x0fffffff);
    CHECK_EQUAL(lvds_pin_of_slot(2, 0), 26);
    CHECK_EQUAL(lvds_pin_of_slot(3, 6), 27);
    CHECK_EQUAL(lvds_pin_of_slot(3, 5), 5);
}

TEST_MAIN(TEST(tables_are_those_of_the_linux_binding), TEST(a_bad_table_is_refused_by_its_bit),
          TEST(mirroring_reverses_the_slots), TEST(each_pin_has_one_slot))
