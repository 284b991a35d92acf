/* What each symbol of each lane adds to a pixel. */
#include "state/palette.h"

#include <string.h>

static bool chosen(int choice, unsigned number)
{
    return choice == EVERY || choice == (int)number;
}

uint32_t isolated_bits(const lvds_mapping *mapping, isolation only)
{
    uint32_t bits = 0;
    for (unsigned lane = 0; lane < mapping->lanes; lane++) {
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned colour = mapping->slots[lane][slot] / LVDS_BIT_G;
            unsigned number = mapping->slots[lane][slot] % LVDS_BIT_G;
            if (colour < COLOURS && chosen(only.colour, colour) && chosen(only.lane, lane) &&
                chosen(only.bit, number))
                bits |= pack_code(1U << number, colour);
        }
    }
    return bits;
}

static uint32_t weight_of(unsigned bit, palette_kind kind, uint32_t shown)
{
    if (kind == PALETTE_CONTROL)
        return bit >= LVDS_BIT_DE && bit <= LVDS_BIT_VS ? 1U << (bit - LVDS_BIT_DE) : 0;
    unsigned colour = bit / LVDS_BIT_G;
    unsigned mask = 1U << bit % LVDS_BIT_G;
    unsigned bits = colour < COLOURS ? unpack_code(shown, colour) : 0;
    if (!(bits & mask))
        return 0;
    if (kind == PALETTE_CODES)
        return pack_code(mask, colour);
    unsigned rank = (unsigned)__builtin_popcount(bits & (mask - 1));
    unsigned level = rescale_code(1U << rank, (unsigned)__builtin_popcount(bits), 8);
    return level << (COLOURS - 1 - colour) * 8;
}

void palette_make(palette *table, palette_kind kind, const reading *current, isolation only,
                  const lvds_symbols *source, unsigned link)
{
    uint32_t shown = chosen(only.link, link) ? isolated_bits(&current->mode.mapping, only) : 0;
    memset(table->adds, 0, sizeof table->adds);
    table->five_lanes = current->mode.mapping.lanes == LVDS_MAX_LANES;
    for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
        const uint8_t *symbols = reading_lane(current, source, link, lane);
        table->lane[lane] = symbols ? symbols : table->lane[0]; /* any symbols will add nothing */
        unsigned flip = reading_flip(current, link, lane);
        for (unsigned slot = 0; symbols && slot < LVDS_SLOTS; slot++) {
            uint32_t weight = weight_of(lvds_mode_bit(&current->mode, lane, slot), kind, shown);
            for (unsigned symbol = 0; symbol <= UINT8_MAX; symbol++)
                table->adds[lane][symbol] |= slot_is_high(symbol ^ flip, slot) ? weight : 0;
        }
    }
}

void palette_paint(const palette *table, size_t first, size_t count, uint32_t *pixels, int step)
{
    const uint8_t *const *lane = table->lane;
    const uint32_t(*adds)[UINT8_MAX + 1] = table->adds;
    bool five_lanes = table->five_lanes;
    for (size_t i = first; i < first + count; i++, pixels += step)
        *pixels = adds[0][lane[0][i]] | adds[1][lane[1][i]] | adds[2][lane[2][i]] |
                  adds[3][lane[3][i]] | (five_lanes ? adds[4][lane[4][i]] : 0);
}
