/* One table for each lane gives what a symbol adds to its clock's rows, so any choice, order and
 * polarity of channels runs at the same speed. */
#include "wire/serialiser_rows.h"

#include <string.h>

#include "base/context.h"
#include "link/mode.h"

enum { SYMBOLS = 128, ALL_LANES = LVDS_MAX_LINKS * LVDS_MAX_LANES };

typedef uint8_t piece __attribute__((vector_size(16), aligned(1), may_alias));

struct lvds_row_packer {
    size_t clock_size; /* bytes in the rows of one clock */
    size_t entry_size; /* of a table's entries: 16, 32 or 64 */
    unsigned lane_count;
    lvds_tap lanes[ALL_LANES];
    uint8_t constant[LVDS_ROW_SLACK]; /* what the clock lanes and unused taps add */
    uint8_t tables[];
};

unsigned lvds_row_bits(const lvds_row_layout *layout)
{
    if (layout->kind == LVDS_ROWS_PINS)
        return (layout->count + LVDS_PIN_LANES - 1) / LVDS_PIN_LANES * LVDS_PINS;
    return layout->kind == LVDS_ROWS_SERIAL ? layout->count : layout->count * LVDS_SLOTS;
}

size_t lvds_row_size(const lvds_row_layout *layout)
{
    return (lvds_row_bits(layout) + 7) / 8;
}

unsigned lvds_rows_per_clock(const lvds_row_layout *layout)
{
    return layout->kind == LVDS_ROWS_SERIAL ? LVDS_SLOTS : 1;
}

/* Counted from the first bit of the clock's first row. */
static size_t position(const lvds_row_layout *layout, unsigned tap, unsigned slot)
{
    if (layout->kind == LVDS_ROWS_SERIAL)
        return slot * lvds_row_size(layout) * 8 + tap;
    if (layout->kind == LVDS_ROWS_PINS)
        return tap / LVDS_PIN_LANES * LVDS_PINS + lvds_pin_of_slot(tap % LVDS_PIN_LANES, slot);
    return tap * LVDS_SLOTS + (LVDS_SLOTS - 1 - slot);
}

static void scatter(const lvds_row_layout *layout, unsigned tap, unsigned symbol, uint8_t *entry)
{
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        size_t bit = position(layout, tap, slot);
        if (((symbol & lvds_slot_mask(slot)) != 0) != layout->taps[tap].inverted)
            entry[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
}

/* Taps of one lane, such as its two legs, share a table. */
static uint8_t *table_of(lvds_row_packer *packer, lvds_tap tap)
{
    unsigned i = 0;
    while (i < packer->lane_count &&
           (packer->lanes[i].link != tap.link || packer->lanes[i].lane != tap.lane))
        i++;
    if (i == packer->lane_count)
        packer->lanes[packer->lane_count++] = tap;
    return packer->tables + i * packer->entry_size * SYMBOLS;
}

lvds_status lvds_row_packer_create(lvds_context *context, const lvds_row_layout *layout,
                                   lvds_row_packer **packer)
{
    size_t clock_size = lvds_row_size(layout) * lvds_rows_per_clock(layout);
    size_t entry_size = sizeof(piece);
    while (entry_size < clock_size)
        entry_size *= 2;
    lvds_row_packer *made = lvds_alloc(context, 1, sizeof *made + entry_size * SYMBOLS * ALL_LANES);
    *packer = made;
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->clock_size = clock_size;
    made->entry_size = entry_size;
    for (unsigned i = 0; i < layout->count; i++) {
        lvds_tap tap = layout->taps[i];
        if (tap.lane >= LVDS_MAX_LANES) {
            scatter(layout, i, tap.lane == LVDS_TAP_CLOCK ? LVDS_CLOCK_SYMBOL : 0, made->constant);
            continue;
        }
        uint8_t *table = table_of(made, tap);
        for (unsigned symbol = 0; symbol < SYMBOLS; symbol++)
            scatter(layout, i, symbol, table + symbol * entry_size);
    }
    return LVDS_OK;
}

/* `pieces` is a constant in each caller, which keeps the sum in registers. */
static inline __attribute__((always_inline)) void
pack(const lvds_row_packer *packer, const lvds_symbols *symbols, uint8_t *rows, size_t pieces)
{
    const size_t lane_count = packer->lane_count;
    const size_t clock_size = packer->clock_size;
    const size_t clocks = symbols->clocks;
    const uint8_t *lanes[ALL_LANES];
    for (size_t i = 0; i < lane_count; i++)
        lanes[i] = symbols->lane[packer->lanes[i].link][packer->lanes[i].lane];

    for (size_t clock = 0; clock < clocks; clock++, rows += clock_size) {
        piece sum[LVDS_ROW_SLACK / sizeof(piece)];
        memcpy(sum, packer->constant, pieces * sizeof(piece));
        const piece *table = (const piece *)packer->tables;
        for (size_t i = 0; i < lane_count; i++, table += SYMBOLS * pieces)
            for (size_t p = 0; p < pieces; p++)
                sum[p] |= table[(lanes[i][clock] & LVDS_SYMBOL_MASK) * pieces + p];
        memcpy(rows, sum, pieces * sizeof(piece));
    }
}

void lvds_row_packer_run(const lvds_row_packer *packer, const lvds_symbols *symbols, uint8_t *rows)
{
    if (packer->entry_size == sizeof(piece))
        pack(packer, symbols, rows, 1);
    else if (packer->entry_size == 2 * sizeof(piece))
        pack(packer, symbols, rows, 2);
    else
        pack(packer, symbols, rows, 4);
}
