/* Turns symbols and pictures into bit planes. */
#include "analysis/diagnose/planes.h"

#include <stdlib.h>

#include "base/bytes.h"

/* One bit of each of eight bytes, the first byte's lowest. */
static uint64_t gather(uint64_t bytes, unsigned bit)
{
    return (bytes >> bit & 0x0101010101010101U) * 0x0102040810204080U >> 56;
}

static uint64_t gather_word(const uint8_t bytes[LVDS_WORD], unsigned bit)
{
    uint64_t word = 0;
    for (unsigned i = 0; i < LVDS_WORD; i += 8)
        word |= gather(lvds_get_u64(bytes + i), bit) << i;
    return word;
}

static size_t words_for(int64_t clocks)
{
    return (size_t)(clocks + LVDS_WORD - 1) / LVDS_WORD + 1;
}

lvds_status lvds_window_init(lvds_context *context, const lvds_mode *mode, uint32_t unprobed,
                             int64_t room, lvds_window *window)
{
    *window = (lvds_window){.mode = *mode, .room = room};
    for (unsigned wire = 0; wire < lvds_wire(mode->links, 0, 0); wire++) {
        if (lvds_wire_lane(wire) >= mode->mapping.lanes)
            continue;
        unsigned bit = lvds_mode_bit(mode, lvds_wire_lane(wire), wire % LVDS_SLOTS);
        if (bit == LVDS_BIT_DE && lvds_wire_link(wire) == 0)
            window->de_wire = wire;
        else
            window->ignored[wire] = !lvds_is_colour(bit);
        if (unprobed >> wire / LVDS_SLOTS & 1)
            continue;
        window->planes[wire] = lvds_alloc(context, words_for(room), sizeof(uint64_t));
        if (!window->planes[wire])
            return LVDS_ERROR_MEMORY;
        window->wires[window->wire_count++] = (uint8_t)wire;
    }
    return LVDS_OK;
}

void lvds_window_release(lvds_window *window)
{
    for (size_t i = 0; i < window->wire_count; i++)
        free(window->planes[window->wires[i]]);
}

static void append_lane(uint64_t *const *planes, size_t at, const uint8_t *symbols, size_t clocks)
{
    while (clocks > 0) {
        uint8_t bytes[LVDS_WORD] = {0};
        size_t count = LVDS_MIN(clocks, LVDS_WORD - at % LVDS_WORD);
        memcpy(bytes + at % LVDS_WORD, symbols, count);
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            planes[slot][at / LVDS_WORD] |= gather_word(bytes, LVDS_SLOTS - 1 - slot);
        at += count;
        symbols += count;
        clocks -= count;
    }
}

size_t lvds_window_append(lvds_window *window, const lvds_symbols *symbols, size_t first)
{
    size_t clocks = LVDS_MIN(symbols->clocks - first, (size_t)(window->room - window->clocks));
    for (size_t i = 0; i < window->wire_count; i += LVDS_SLOTS) {
        unsigned wire = window->wires[i];
        append_lane(window->planes + wire, (size_t)window->clocks,
                    symbols->lane[lvds_wire_link(wire)][lvds_wire_lane(wire)] + first, clocks);
    }
    window->clocks += (int64_t)clocks;
    return clocks;
}

void lvds_window_drop(lvds_window *window, int64_t clocks)
{
    size_t used = words_for(window->clocks);
    size_t gone = clocks >= window->clocks ? used : (size_t)clocks / LVDS_WORD;
    for (size_t i = 0; i < window->wire_count; i++) {
        uint64_t *plane = window->planes[window->wires[i]];
        memmove(plane, plane + gone, (used - gone) * sizeof *plane);
        memset(plane + used - gone, 0, gone * sizeof *plane);
    }
    window->clocks = LVDS_MAX(window->clocks - (int64_t)gone * LVDS_WORD, 0);
}

static void deal_word(const lvds_expected *expected, const lvds_picture *picture, unsigned link,
                      int row, uint32_t first)
{
    uint8_t bytes[3][2][LVDS_WORD] = {0}; /* of each colour, the low and the high ones */
    for (uint32_t i = 0; i < LVDS_WORD && first + i < expected->clocks; i++) {
        uint16_t rgb[3];
        lvds_picture_get(picture, lvds_mode_column(&expected->mode, link, first + i), (uint32_t)row,
                         rgb);
        for (size_t colour = 0; colour < 3; colour++) {
            bytes[colour][0][i] = (uint8_t)rgb[colour];
            bytes[colour][1][i] = (uint8_t)(rgb[colour] >> 8);
        }
    }
    for (unsigned index = 0; index < LVDS_COLOUR_BITS; index++) {
        unsigned bit = index % LVDS_MAX_DEPTH + 16 - LVDS_MAX_DEPTH;
        lvds_expected_row(expected, link, index, row)[first / LVDS_WORD] =
            gather_word(bytes[index / LVDS_MAX_DEPTH][bit / 8], bit % 8);
    }
}

lvds_status lvds_expected_init(lvds_context *context, const lvds_mode *mode,
                               const lvds_picture *picture, lvds_expected *expected)
{
    *expected = (lvds_expected){*mode, picture->width / mode->links, (int)picture->height};
    expected->mode.h.active = picture->width;
    expected->row_words = words_for(expected->clocks);
    size_t planes = (size_t)picture->height * mode->links * LVDS_COLOUR_BITS;
    expected->bits = lvds_alloc(context, planes * expected->row_words, sizeof(uint64_t));
    if (!expected->bits)
        return LVDS_ERROR_MEMORY;
    for (int row = 0; row < expected->rows; row++)
        for (unsigned link = 0; link < mode->links; link++)
            for (uint32_t clock = 0; clock < expected->clocks; clock += LVDS_WORD)
                deal_word(expected, picture, link, row, clock);
    return LVDS_OK;
}
