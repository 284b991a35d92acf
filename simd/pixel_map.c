/* Turns a bit map into the tables that each kernel set uses. */
#include <string.h>

#include "simd/pixel.h"

/* The bits of an output byte that `value` in `input` sets. */
static uint8_t contribution(const uint8_t source[8], unsigned input, unsigned value)
{
    unsigned byte = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        if (source[bit] / 8 == input)
            byte |= (value >> source[bit] % 8 & 1) << bit;
    return (uint8_t)byte;
}

/* Covers the input's bits that matter with as few windows as can be. */
static void add_windows(lvds_map_output *output, const uint8_t source[8], unsigned input)
{
    for (unsigned shift = 0; shift < 8; shift++) {
        if (!contribution(source, input, 1U << shift))
            continue;
        lvds_map_window *window = &output->windows[output->window_count++];
        window->input = (uint8_t)input;
        window->shift = shift;
        window->masks = (15U << shift & 0xff) * 0x01010101U;
        for (unsigned value = 0; value < 16; value++)
            window->table[value] = contribution(source, input, value << shift) | output->ones;
        shift += 3;
    }
}

/* Byte 7 - n of a matrix selects the input bits that make output bit n. */
static void add_matrix(lvds_map_output *output, const uint8_t source[8], unsigned input)
{
    uint64_t rows = 0;
    for (unsigned bit = 0; bit < 8; bit++)
        if (source[bit] / 8 == input)
            rows |= (uint64_t)1 << (8 * (7 - bit) + source[bit] % 8);
    if (rows)
        output->matrices[output->matrix_count++] = (lvds_map_matrix){rows, (uint8_t)input};
}

void lvds_bit_map_prepare(lvds_bit_map *map)
{
    memset(map->output, 0, sizeof map->output);
    memset(map->spread, 0, sizeof map->spread);
    for (unsigned index = 0; index < map->outputs; index++) {
        lvds_map_output *output = &map->output[index];
        const uint8_t *source = map->source[index];
        for (unsigned bit = 0; bit < 8; bit++)
            output->ones |= (uint8_t)((source[bit] == LVDS_MAP_ONE) << bit);
        for (unsigned input = 0; input < map->inputs; input++) {
            add_windows(output, source, input);
            add_matrix(output, source, input);
            for (unsigned value = 0; value < 256; value++)
                map->spread[input][value] |=
                    (uint64_t)(contribution(source, input, value) | output->ones) << 8 * index;
        }
    }
}
