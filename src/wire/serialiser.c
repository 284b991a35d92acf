/* Gives each bit its time, moves edges by the impairments, and samples the result. */
#include "wire/serialiser.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/context.h"
#include "base/number.h"
#include "base/random.h"

enum {
    BLOCK_CLOCKS = 1024,
    BLOCK_BITS = BLOCK_CLOCKS * LVDS_SLOTS,
    BLOCK_SIZE = BLOCK_BITS * sizeof(uint64_t),
    MAX_SHIFT_BITS = 10 * LVDS_SLOTS, /* bounds the sorting of moved edges */
    FINE_FRACTION = 1 << 20,
    PAIRS = LVDS_MAX_LINKS * (LVDS_MAX_LANES + 1)
};

/* Counts bits in ticks, exactly: the next bit starts at `tick`. */
typedef struct bit_clock {
    uint64_t tick;
    uint64_t remainder;
    uint64_t step;
    uint64_t step_remainder;
    uint64_t divisor;
} bit_clock;

/* The taps of one lane, whose edges move together. */
typedef struct pair {
    uint64_t taps;
    double skew; /* seconds */
} pair;

struct lvds_serialiser {
    lvds_context *context;
    lvds_serial_timing timing;
    lvds_row_packer *packer;
    size_t row_size;
    unsigned rows_per_clock;
    uint64_t all_taps;
    bit_clock clock;
    uint64_t bits;   /* taken so far */
    uint64_t levels; /* of the latest bit */

    pair pairs[PAIRS];
    size_t pair_count;
    double ticks_per_second;
    double max_shift; /* seconds that skew and jitter can move an edge */
    uint64_t random;
    uint64_t given_levels;
    /* With impairments, those not yet given out are in order and hold the taps that toggle. */
    lvds_level_change *changes;
    size_t change_count;
    size_t change_room;

    lvds_row_handler on_rows;
    void *rows_user;
    lvds_level_change sampled; /* the next sample to make */
    size_t sample_count;
    uint8_t packed[BLOCK_SIZE + LVDS_ROW_SLACK];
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

static bit_clock start_clock(const lvds_serial_timing *timing)
{
    /* A fine divisor lets the remainder stand for a half, or for almost a whole tick. */
    uint64_t scale = timing->ratio.bits < FINE_FRACTION ? FINE_FRACTION : 1;
    uint64_t divisor = timing->ratio.bits * scale;
    return (bit_clock){.remainder = timing->nearest ? divisor / 2 : divisor - 1,
                       .step = timing->ratio.ticks / timing->ratio.bits,
                       .step_remainder = timing->ratio.ticks % timing->ratio.bits * scale,
                       .divisor = divisor};
}

static inline void advance(bit_clock *clock)
{
    clock->remainder += clock->step_remainder;
    bool carry = clock->remainder >= clock->divisor;
    clock->remainder -= carry ? clock->divisor : 0;
    clock->tick += clock->step + carry;
}

static lvds_status prepare_impairments(lvds_serialiser *s, const lvds_row_layout *layout)
{
    const lvds_impairments *faults = &s->timing.impairments;
    for (unsigned i = 0; i < layout->count; i++) {
        lvds_tap tap = layout->taps[i];
        if (tap.lane == LVDS_TAP_UNUSED)
            continue;
        size_t index = tap.link * (LVDS_MAX_LANES + 1) + tap.lane;
        s->pairs[index].taps |= UINT64_C(1) << i;
        s->pairs[index].skew = tap.lane == LVDS_TAP_CLOCK ? 0 : faults->skew[tap.link][tap.lane];
        s->pair_count = LVDS_MAX(s->pair_count, index + 1);
        s->max_shift = fmax(s->max_shift, fabs(s->pairs[index].skew) + faults->jitter);
    }
    s->random = faults->seed;
    s->ticks_per_second =
        s->timing.bit_rate * (double)s->timing.ratio.ticks / (double)s->timing.ratio.bits;
    if (s->max_shift * s->timing.bit_rate > MAX_SHIFT_BITS)
        return lvds_fail(s->context, LVDS_ERROR_USAGE,
                         "skew and jitter move an edge by %s; the most is %d bits, which is %s",
                         lvds_si(s->max_shift, "s").text, MAX_SHIFT_BITS,
                         lvds_si(MAX_SHIFT_BITS / s->timing.bit_rate, "s").text);
    return LVDS_OK;
}

lvds_status lvds_serialiser_create(lvds_context *context, const lvds_row_layout *layout,
                                   const lvds_serial_timing *timing, lvds_serialiser **serialiser)
{
    *serialiser = NULL;
    lvds_serialiser *s = lvds_alloc(context, 1, sizeof *s);
    if (!s)
        return LVDS_ERROR_MEMORY;
    s->context = context;
    s->timing = *timing;
    s->row_size = lvds_row_size(layout);
    s->rows_per_clock = lvds_rows_per_clock(layout);
    s->all_taps = UINT64_MAX >> (LVDS_MAX_TAPS - layout->count);
    s->clock = start_clock(timing);
    lvds_status status = lvds_row_packer_create(context, layout, &s->packer);
    if (status == LVDS_OK && timing->impairments.any)
        status = prepare_impairments(s, layout);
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
    free(serialiser->changes);
    free(serialiser);
}

static inline uint64_t packed_levels(const lvds_serialiser *s, size_t bit)
{
    return lvds_get_u64(s->packed + bit * s->row_size) & s->all_taps;
}

static lvds_status give_perfect(lvds_serialiser *s, size_t bits, lvds_change_handler handler,
                                void *user)
{
    LVDS_TRY(lvds_reserve(s->context, &s->changes, &s->change_room, bits, sizeof *s->changes));
    bit_clock clock = s->clock;
    uint64_t before = s->bits == 0 ? ~packed_levels(s, 0) : s->levels;
    size_t count = 0;
    for (size_t i = 0; i < bits; i++, advance(&clock)) {
        uint64_t levels = packed_levels(s, i);
        s->changes[count] = (lvds_level_change){clock.tick, levels};
        count += levels != before;
        before = levels;
    }
    s->clock = clock;
    s->levels = before;
    s->bits += bits;
    return handler(user, s->changes, count, clock.tick);
}

/* The area under a triangle wave of height and period 1 that rises from 0. */
static double triangle_area(double periods)
{
    double phase = periods - floor(periods);
    if (phase > 0.25 && phase < 0.75)
        return 0.25 - 2 * (phase - 0.5) * (phase - 0.5);
    phase = fmin(phase, 1 - phase);
    return 2 * phase * phase;
}

/* How many seconds late spread spectrum makes the next bit. The sweep runs in real time, which
 * depends on the answer; each pass shrinks the error by a factor of the depth. */
static double spread_shift(const lvds_serialiser *s)
{
    const lvds_impairments *faults = &s->timing.impairments;
    double due = (double)s->bits / s->timing.bit_rate;
    double shift = 0;
    for (int pass = 0; pass < 4 && faults->spread_rate > 0; pass++)
        shift = -faults->spread_depth / faults->spread_rate *
                triangle_area((due + shift) * faults->spread_rate);
    return shift;
}

/* The tick of the next bit's start, `shift` seconds late. */
static uint64_t shifted_tick(const lvds_serialiser *s, double shift)
{
    double fraction = (double)s->clock.remainder / (double)s->clock.divisor;
    int64_t tick = (int64_t)s->clock.tick + (int64_t)floor(fraction + shift * s->ticks_per_second);
    return tick > 0 ? (uint64_t)tick : 0;
}

static void insert_toggle(lvds_serialiser *s, uint64_t tick, uint64_t taps)
{
    size_t at = s->change_count++;
    for (; at > 0 && s->changes[at - 1].tick > tick; at--)
        s->changes[at] = s->changes[at - 1];
    s->changes[at] = (lvds_level_change){tick, taps};
}

static void move_edges(lvds_serialiser *s, uint64_t toggled)
{
    double spread = spread_shift(s);
    for (const pair *p = s->pairs; p < s->pairs + s->pair_count; p++) {
        if (!(toggled & p->taps))
            continue;
        double jitter = s->timing.impairments.jitter * (2 * lvds_random_unit(&s->random) - 1);
        insert_toggle(s, shifted_tick(s, spread + p->skew + jitter), p->taps);
    }
}

/* Turns the toggles before `settled` into changes, gives them out, and keeps the rest. */
static lvds_status give_settled(lvds_serialiser *s, uint64_t settled, lvds_change_handler handler,
                                void *user)
{
    size_t used = 0;
    size_t count = 0;
    while (used < s->change_count && s->changes[used].tick < settled) {
        lvds_level_change change = {s->changes[used].tick, s->given_levels};
        for (; used < s->change_count && s->changes[used].tick == change.tick; used++)
            change.levels ^= s->changes[used].levels;
        if (change.levels != s->given_levels || change.tick == 0)
            s->changes[count++] = change;
        s->given_levels = change.levels;
    }
    LVDS_TRY(handler(user, s->changes, count, settled));
    s->change_count -= used;
    if (used > 0)
        memmove(s->changes, s->changes + used, s->change_count * sizeof *s->changes);
    return LVDS_OK;
}

static lvds_status give_impaired(lvds_serialiser *s, size_t bits, lvds_change_handler handler,
                                 void *user)
{
    LVDS_TRY(lvds_reserve(s->context, &s->changes, &s->change_room,
                          s->change_count + bits * (s->pair_count + 1), sizeof *s->changes));
    for (size_t i = 0; i < bits; i++, s->bits++, advance(&s->clock)) {
        uint64_t levels = packed_levels(s, i);
        if (s->bits == 0)
            insert_toggle(s, 0, levels);
        else if (levels != s->levels)
            move_edges(s, levels ^ s->levels);
        s->levels = levels;
    }
    /* One tick to spare, for rounding. */
    double earliest = spread_shift(s) - s->max_shift - 1 / s->ticks_per_second;
    return give_settled(s, shifted_tick(s, earliest), handler, user);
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
    bool impaired = s->timing.impairments.any;
    if (!symbols)
        return impaired ? give_settled(s, shifted_tick(s, spread_shift(s)), handler, user)
                        : LVDS_OK;
    for (size_t first = 0; first < symbols->clocks; first += BLOCK_CLOCKS) {
        size_t bits = pack_block(s, symbols, first);
        LVDS_TRY((impaired ? give_impaired : give_perfect)(s, bits, handler, user));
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
    if (s->timing.ratio.ticks != s->timing.ratio.bits || s->timing.impairments.any) {
        s->on_rows = handler;
        s->rows_user = user;
        LVDS_TRY(lvds_serialiser_changes(s, symbols, sample_changes, s));
        return give_samples(s);
    }
    for (size_t first = 0; symbols && first < symbols->clocks; first += BLOCK_CLOCKS)
        LVDS_TRY(handler(user, s->packed, pack_block(s, symbols, first)));
    return LVDS_OK;
}
