/* One table for each lane gives what a symbol adds to its clock's rows, so any choice, order and
 * polarity of channels runs at the same speed. */
#include "wire/serialiser_rows.h"

#include <string.h>

#include "base/context.h"
#include "link/mode.h"

enum { SYMBOLS = 128, REGISTERS = 8, ALL_LANES = LVDS_MAX_LINKS * LVDS_MAX_LANES };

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

/* Packs `batch` clocks at a time from `clock` on, and returns the first clock that is left.
 * `pieces` and `batch` are constants in each caller, which keeps the sums in registers. */
static inline __attribute__((always_inline)) size_t pack(const lvds_row_packer *packer,
                                                         const lvds_symbols *symbols, size_t clock,
                                                         uint8_t *rows, size_t pieces, size_t batch)
{
    const size_t lane_count = packer->lane_count;
    const size_t clock_size = packer->clock_size;
    const size_t clocks = symbols->clocks;
    const piece *constant = (const piece *)packer->constant;
    const uint8_t *lanes[ALL_LANES];
    for (size_t i = 0; i < lane_count; i++)
        lanes[i] = symbols->lane[packer->lanes[i].link][packer->lanes[i].lane];

    for (; clock + batch <= clocks; clock += batch) {
        piece sum[REGISTERS];
        for (size_t n = 0; n < batch * pieces; n++)
            sum[n] = constant[n % pieces];
        const piece *table = (const piece *)packer->tables;
        for (size_t i = 0; i < lane_count; i++, table += SYMBOLS * pieces)
            for (size_t n = 0; n < batch * pieces; n++)
                sum[n] |=
                    table[(lanes[i][clock + n / pieces] & LVDS_SYMBOL_MASK) * pieces + n % pieces];
        for (size_t n = 0; n < batch * pieces; n++)
            ((piece *)(rows + (clock + n / pieces) * clock_size))[n % pieces] = sum[n];
    }
    return clock;
}

static inline __attribute__((always_inline)) void
pack_all(const lvds_row_packer *packer, const lvds_symbols *symbols, uint8_t *rows, size_t pieces)
{
    size_t done = pack(packer, symbols, 0, rows, pieces, REGISTERS / pieces);
    pack(packer, symbols, done, rows, pieces, 1);
}

void lvds_row_packer_run(const lvds_row_packer *packer, const lvds_symbols *symbols, uint8_t *rows)
{
    if (packer->entry_size == sizeof(piece))
        pack_all(packer, symbols, rows, 1);
    else if (packer->entry_size == 2 * sizeof(piece))
        pack_all(packer, symbols, rows, 2);
    else
        pack_all(packer, symbols, rows, 4);
}
