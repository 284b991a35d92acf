/* The built-in bit tables, and what makes any table valid. */
#include <string.h>

#include "link/mode.h"

#define R(n) (LVDS_BIT_R + (n))
#define G(n) (LVDS_BIT_G + (n))
#define B(n) (LVDS_BIT_B + (n))

/* Every standard table puts six bits of each colour, from bit n up, on lanes 0 to 2, and two more
 * on each further lane. They differ only in which bits those are. */
/* clang-format off */
#define SIX_BITS(n)                                                                                \
    {G(n), R((n) + 5), R((n) + 4), R((n) + 3), R((n) + 2), R((n) + 1), R(n)},                      \
    {B((n) + 1), B(n), G((n) + 5), G((n) + 4), G((n) + 3), G((n) + 2), G((n) + 1)},                \
    {LVDS_BIT_DE, LVDS_BIT_VS, LVDS_BIT_HS, B((n) + 5), B((n) + 4), B((n) + 3), B((n) + 2)}
#define TWO_BITS(n) {LVDS_BIT_RESERVED, B((n) + 1), B(n), G((n) + 1), G(n), R((n) + 1), R(n)}
/* clang-format on */

static const lvds_mapping built_in[LVDS_BUILT_IN_MAPPINGS] = {
    {"jeida-18", 3, 6, {SIX_BITS(0)}},
    {"vesa-24", 4, 8, {SIX_BITS(0), TWO_BITS(6)}},
    {"jeida-24", 4, 8, {SIX_BITS(2), TWO_BITS(0)}},
    {"vesa-30", 5, 10, {SIX_BITS(0), TWO_BITS(6), TWO_BITS(8)}},
    {"jeida-30", 5, 10, {SIX_BITS(4), TWO_BITS(2), TWO_BITS(0)}},
};

enum { MIN_LANES = 3, MIN_DEPTH = 6, COLOUR_STEP = LVDS_BIT_G - LVDS_BIT_R };

const lvds_mapping *lvds_mapping_at(size_t index)
{
    return index < LVDS_COUNT(built_in) ? &built_in[index] : NULL;
}

const lvds_mapping *lvds_shallower_mapping(const lvds_mapping *mapping)
{
    const lvds_mapping *namesake = lvds_mapping_find(mapping->name);
    if (!namesake || !lvds_mapping_equal(namesake, mapping))
        return NULL;
    for (const lvds_mapping *other = built_in; other < built_in + LVDS_COUNT(built_in); other++)
        if (other->lanes + 1 == mapping->lanes &&
            memcmp(other->slots, mapping->slots, other->lanes * sizeof *other->slots) == 0)
            return other;
    return NULL;
}

const lvds_mapping *lvds_mapping_find(const char *name)
{
    for (size_t i = 0; i < LVDS_COUNT(built_in); i++)
        if (lvds_same_word(name, built_in[i].name))
            return &built_in[i];
    return NULL;
}

static bool is_bit(unsigned bit)
{
    return bit <= LVDS_BIT_RESERVED && bit % COLOUR_STEP < LVDS_MAX_DEPTH;
}

const char *lvds_bit_name(unsigned bit)
{
    static const char names[4][LVDS_MAX_DEPTH][3] = {
        {"R0", "R1", "R2", "R3", "R4", "R5", "R6", "R7", "R8", "R9"},
        {"G0", "G1", "G2", "G3", "G4", "G5", "G6", "G7", "G8", "G9"},
        {"B0", "B1", "B2", "B3", "B4", "B5", "B6", "B7", "B8", "B9"},
        {"DE", "HS", "VS", "--"},
    };
    return is_bit(bit) ? names[bit / COLOUR_STEP][bit % COLOUR_STEP] : "??";
}

int lvds_bit_parse(const char *name)
{
    for (unsigned bit = 0; bit <= LVDS_BIT_RESERVED; bit++)
        if (is_bit(bit) && lvds_same_word(name, lvds_bit_name(bit)))
            return (int)bit;
    return -1;
}

unsigned lvds_pin_of_slot(unsigned lane, unsigned slot)
{
    static const uint8_t pins[4][LVDS_SLOTS] = {{7, 6, 4, 3, 2, 1, 0},
                                                {18, 15, 14, 13, 12, 9, 8},
                                                {26, 25, 24, 22, 21, 20, 19},
                                                {23, 17, 16, 11, 10, 5, 27}};
    return pins[lane][slot];
}

static lvds_status mark_slots(lvds_context *context, const lvds_mapping *mapping, bool *seen)
{
    for (unsigned lane = 0; lane < mapping->lanes; lane++) {
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned bit = mapping->slots[lane][slot];
            if (!is_bit(bit) || (bit < LVDS_BIT_DE && bit % COLOUR_STEP >= mapping->depth))
                return lvds_fail(context, LVDS_ERROR_USAGE,
                                 "lane %u, slot %u carries %s, which is no bit of %u-bit colour",
                                 lane, slot, lvds_bit_name(bit), mapping->depth);
            if (seen[bit] && bit != LVDS_BIT_RESERVED)
                return lvds_fail(context, LVDS_ERROR_USAGE,
                                 "%s appears a second time in lane %u, slot %u; give each bit one "
                                 "slot and write -- in unused ones",
                                 lvds_bit_name(bit), lane, slot);
            seen[bit] = true;
        }
    }
    return LVDS_OK;
}

lvds_status lvds_mapping_check(lvds_context *context, const lvds_mapping *mapping)
{
    if (mapping->lanes < MIN_LANES || mapping->lanes > LVDS_MAX_LANES ||
        mapping->depth < MIN_DEPTH || mapping->depth > LVDS_MAX_DEPTH)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "the mapping has %u lanes and %u-bit colour; it needs 3 to 5 lanes and 6 "
                         "to 10 bits",
                         mapping->lanes, mapping->depth);
    if (!memchr(mapping->name, '\0', sizeof mapping->name))
        return lvds_fail(context, LVDS_ERROR_USAGE, "the mapping's name is longer than 31 bytes");
    bool seen[LVDS_BIT_RESERVED + 1] = {false};
    LVDS_TRY(mark_slots(context, mapping, seen));
    for (unsigned bit = 0; bit <= LVDS_BIT_DE; bit++)
        if (bit % COLOUR_STEP < mapping->depth && !seen[bit])
            return lvds_fail(
                context, LVDS_ERROR_USAGE,
                "no slot carries %s; a mapping needs DE and bits 0 to %u of each colour",
                lvds_bit_name(bit), mapping->depth - 1U);
    return LVDS_OK;
}

bool lvds_mapping_equal(const lvds_mapping *a, const lvds_mapping *b)
{
    return a->lanes == b->lanes && a->depth == b->depth &&
           memcmp(a->slots, b->slots, (size_t)a->lanes * LVDS_SLOTS) == 0;
}

void lvds_mapping_print(const lvds_mapping *mapping, lvds_string *out)
{
    lvds_string_add(out, "[mapping]\n");
    lvds_print_ini_text("name", mapping->name, out);
    for (unsigned lane = 0; lane < mapping->lanes; lane++) {
        lvds_string_add(out, "lane%u =", lane);
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            lvds_string_add(out, " %s", lvds_bit_name(mapping->slots[lane][slot]));
        lvds_string_add(out, "\n");
    }
}
