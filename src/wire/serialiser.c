/* Gives each bit its time, and samples the result. */
#include "wire/serialiser.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/context.h"
#include "wire/serialiser_clock.h"
#include "wire/serialiser_impair.h"

enum {
    BLOCK_CLOCKS = 1024,
    BLOCK_BITS = BLOCK_CLOCKS * LVDS_SLOTS,
    BLOCK_SIZE = BLOCK_BITS * sizeof(uint64_t)
};

struct lvds_serialiser {
    lvds_row_packer *packer;
    lvds_impairer *impairer; /* NULL for a perfect link */
    bool one_row_a_tick;
    size_t row_size;
    unsigned rows_per_clock;
    uint64_t all_taps;
    lvds_tick_clock clock;
    uint64_t levels; /* of the latest bit */
    uint8_t packed[BLOCK_SIZE + LVDS_ROW_SLACK];
    lvds_level_change changes[BLOCK_BITS];

    lvds_row_handler on_rows;
    void *rows_user;
    lvds_level_change sampled; /* the next sample to make */
    size_t sample_count;
    uint8_t samples[BLOCK_SIZE + LVDS_ROW_SLACK];
};

lvds_tick_ratio lvds_tick_ratio_of(double ticks_per_bit)
{
    lvds_tick_ratio before = {1, 0};
    lvds_tick_ratio ratio = {(uint64_t)ticks_per_bit, 1};
    double rest = ticks_per_bit;
    /* A continued fraction. */
    while (fabs((double)ratio.ticks / (double)ratio.bits / ticks_per_bit - 1) > 1e-13) {
        rest = 1 / (rest - floor(rest));
        uint64_t term = (uint64_t)rest;
        lvds_tick_ratio next = {term * ratio.ticks + before.ticks, term * ratio.bits + before.bits};
        before = ratio;
        ratio = next;
    }
    return ratio;
}

lvds_status lvds_serialiser_create(lvds_context *context, const lvds_row_layout *layout,
                                   const lvds_serial_timing *timing, lvds_serialiser **serialiser)
{
    *serialiser = NULL;
    lvds_serialiser *s = lvds_alloc(context, 1, sizeof *s);
    if (!s)
        return LVDS_ERROR_MEMORY;
    s->one_row_a_tick = timing->ratio.ticks == timing->ratio.bits && !timing->impairments.any;
    s->row_size = lvds_row_size(layout);
    s->rows_per_clock = lvds_rows_per_clock(layout);
    s->all_taps = lvds_all_taps(layout);
    s->clock = lvds_tick_clock_start(timing);
    lvds_status status = lvds_row_packer_create(context, layout, &s->packer);
    if (status == LVDS_OK && timing->impairments.any)
        status = lvds_impairer_create(context, layout, timing, &s->impairer);
    if (status == LVDS_OK)
        *serialiser = s;
    else
        lvds_serialiser_free(s);
    return status;
}

void lvds_serialiser_free(lvds_serialiser *serialiser)
{
    if (!serialiser)
        return;
    free(serialiser->packer);
    lvds_impairer_free(serialiser->impairer);
    free(serialiser);
}

static lvds_status give_perfect(lvds_serialiser *s, size_t bits, lvds_change_handler handler,
                                void *user)
{
    const size_t row_size = s->row_size;
    const uint64_t all_taps = s->all_taps;
    lvds_tick_clock clock = s->clock;
    uint64_t before = clock.bits == 0 ? ~lvds_get_u64(s->packed) : s->levels;
    size_t count = 0;
    for (size_t i = 0; i < bits; i++, lvds_tick_clock_advance(&clock)) {
        uint64_t levels = lvds_get_u64(s->packed + i * row_size) & all_taps;
        s->changes[count] = (lvds_level_change){clock.tick, levels};
        count += levels != before;
        before = levels;
    }
    s->clock = clock;
    s->levels = before;
    return handler(user, s->changes, count, clock.tick);
}

/* Packs the block of clocks from `first` on and returns how many rows that made. */
static size_t pack_block(lvds_serialiser *s, const lvds_symbols *symbols, size_t first)
{
    size_t clocks = LVDS_MIN(symbols->clocks - first, (size_t)BLOCK_CLOCKS);
    lvds_symbols block = lvds_symbols_slice(symbols, first, clocks);
    lvds_row_packer_run(s->packer, &block, s->packed);
    return clocks * s->rows_per_clock;
}

lvds_status lvds_serialiser_changes(lvds_serialiser *serialiser, const lvds_symbols *symbols,
                                    lvds_change_handler handler, void *user)
{
    lvds_serialiser *s = serialiser;
    if (!symbols)
        return s->impairer ? lvds_impairer_feed(s->impairer, NULL, 0, handler, user) : LVDS_OK;
    for (size_t first = 0; first < symbols->clocks; first += BLOCK_CLOCKS) {
        size_t bits = pack_block(s, symbols, first);
        LVDS_TRY(s->impairer ? lvds_impairer_feed(s->impairer, s->packed, bits, handler, user)
                             : give_perfect(s, bits, handler, user));
    }
    return LVDS_OK;
}

static lvds_status give_samples(lvds_serialiser *s)
{
    size_t count = s->sample_count;
    s->sample_count = 0;
    return count ? s->on_rows(s->rows_user, s->samples, count) : LVDS_OK;
}

static lvds_status sample_changes(void *user, const lvds_level_change *changes, size_t count,
                                  uint64_t settled)
{
    lvds_serialiser *s = user;
    const size_t size = s->row_size;
    const size_t room = BLOCK_SIZE / size;
    const size_t stride = sizeof(uint64_t) / size * size;
    uint64_t repeater = 0; /* levels times this is as many samples as a word holds */
    for (size_t byte = 0; byte < stride; byte += size)
        repeater |= UINT64_C(1) << 8 * byte;

    for (size_t i = 0; i <= count; i++) {
        uint64_t until = i < count ? changes[i].tick : settled;
        while (s->sampled.tick < until) {
            size_t run = (size_t)LVDS_MIN(until - s->sampled.tick, room - s->sample_count);
            uint64_t word = s->sampled.levels * repeater;
            uint8_t *at = s->samples + s->sample_count * size;
            for (const uint8_t *end = at + run * size; at < end; at += stride)
                lvds_put_u64(at, word);
            s->sampled.tick += run;
            s->sample_count += run;
            if (s->sample_count == room)
                LVDS_TRY(give_samples(s));
        }
        if (i < count)
            s->sampled.levels = changes[i].levels;
    }
    return LVDS_OK;
}

lvds_status lvds_serialiser_rows(lvds_serialiser *serialiser, const lvds_symbols *symbols,
                                 lvds_row_handler handler, void *user)
{
    lvds_serialiser *s = serialiser;
    if (!s->one_row_a_tick) {
        s->on_rows = handler;
        s->rows_user = user;
        LVDS_TRY(lvds_serialiser_changes(s, symbols, sample_changes, s));
        return give_samples(s);
    }
    for (size_t first = 0; symbols && first < symbols->clocks; first += BLOCK_CLOCKS)
        LVDS_TRY(handler(user, s->packed, pack_block(s, symbols, first)));
    return LVDS_OK;
}
