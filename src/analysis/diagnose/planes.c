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

int64_t lvds_plane_ones(const uint64_t *plane, int64_t length, int64_t first, int64_t end)
{
    int64_t count = 0;
    for (int64_t at = first; at < end; at += LVDS_WORD)
        count += lvds_ones(lvds_plane_bits(plane, length, at) & lvds_before(at, end));
    return count;
}

int64_t lvds_count_edges(const lvds_received *received, unsigned wire)
{
    int64_t count = 0;
    for (int64_t at = 0; at < received->clocks; at += LVDS_WORD)
        count += lvds_ones(lvds_received_edges(received, wire, at));
    return count;
}

lvds_status lvds_received_init(lvds_context *context, const lvds_mode *mode, uint32_t unprobed,
                               int64_t room, lvds_received *received)
{
    *received = (lvds_received){.mode = *mode, .room = room};
    for (unsigned wire = 0; wire < lvds_wire(mode->links, 0, 0); wire++) {
        if (lvds_wire_lane(wire) >= mode->mapping.lanes)
            continue;
        unsigned bit = lvds_mode_bit(mode, lvds_wire_lane(wire), wire % LVDS_SLOTS);
        if (bit == LVDS_BIT_DE && lvds_wire_link(wire) == 0)
            received->de_wire = wire;
        else
            received->ignored[wire] = !lvds_is_colour(bit);
        if (unprobed >> wire / LVDS_SLOTS & 1)
            continue;
        received->planes[wire] = lvds_alloc(context, words_for(room), sizeof(uint64_t));
        if (!received->planes[wire])
            return LVDS_ERROR_MEMORY;
        received->wires[received->wire_count++] = (uint8_t)wire;
    }
    return LVDS_OK;
}

void lvds_received_release(lvds_received *received)
{
    for (size_t i = 0; i < received->wire_count; i++)
        free(received->planes[received->wires[i]]);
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

size_t lvds_received_append(lvds_received *received, const lvds_symbols *symbols, size_t first)
{
    size_t clocks = LVDS_MIN(symbols->clocks - first, (size_t)(received->room - received->clocks));
    for (size_t i = 0; i < received->wire_count; i += LVDS_SLOTS) {
        unsigned wire = received->wires[i];
        append_lane(received->planes + wire, (size_t)received->clocks,
                    symbols->lane[lvds_wire_link(wire)][lvds_wire_lane(wire)] + first, clocks);
    }
    received->clocks += (int64_t)clocks;
    return clocks;
}

void lvds_received_drop(lvds_received *received, int64_t clocks)
{
    size_t used = words_for(received->clocks);
    size_t gone = clocks >= received->clocks ? used : (size_t)clocks / LVDS_WORD;
    for (size_t i = 0; i < received->wire_count; i++) {
        uint64_t *plane = received->planes[received->wires[i]];
        memmove(plane, plane + gone, (used - gone) * sizeof *plane);
        memset(plane + used - gone, 0, gone * sizeof *plane);
    }
    received->clocks = LVDS_MAX(received->clocks - (int64_t)gone * LVDS_WORD, 0);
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

lvds_status lvds_expected_deal(lvds_context *context, lvds_expected *expected)
{
    const lvds_mode *mode = &expected->mode;
    const lvds_picture *picture = expected->picture;
    if (expected->bits)
        return LVDS_OK;
    expected->clocks = picture->width / mode->links;
    expected->rows = (int)picture->height;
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
