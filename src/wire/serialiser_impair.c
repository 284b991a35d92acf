#include "wire/serialiser_impair.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "base/context.h"
#include "base/number.h"
#include "base/random.h"
#include "wire/serialiser_clock.h"

enum {
    MAX_SHIFT_BITS = 10 * LVDS_SLOTS, /* bounds the sorting of moved edges */
    PAIRS = LVDS_MAX_LINKS * (LVDS_MAX_LANES + 1)
};

/* The taps of one lane, whose edges move together. */
typedef struct pair {
    uint64_t taps;
    double skew; /* seconds */
} pair;

struct lvds_impairer {
    lvds_context *context;
    lvds_serial_timing timing;
    lvds_tick_clock clock;
    size_t row_size;
    uint64_t all_taps;
    pair pairs[PAIRS];
    size_t pair_count;
    double ticks_per_second;
    double max_shift; /* seconds that skew and jitter can move an edge */
    uint64_t random;
    uint64_t levels;       /* of the latest bit taken */
    uint64_t given_levels; /* of the latest change given */
    /* Those not yet given, in order. Their `levels` are the taps that toggle. */
    lvds_level_change *changes;
    size_t change_count;
    size_t change_room;
};

static void find_pairs(lvds_impairer *s, const lvds_row_layout *layout)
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
}

lvds_status lvds_impairer_create(lvds_context *context, const lvds_row_layout *layout,
                                 const lvds_serial_timing *timing, lvds_impairer **impairer)
{
    *impairer = NULL;
    lvds_impairer made = {.context = context,
                          .timing = *timing,
                          .clock = lvds_tick_clock_start(timing),
                          .row_size = lvds_row_size(layout),
                          .all_taps = lvds_all_taps(layout),
                          .ticks_per_second = timing->bit_rate * (double)timing->ratio.ticks /
                                              (double)timing->ratio.bits,
                          .random = timing->impairments.seed};
    find_pairs(&made, layout);
    if (made.max_shift * timing->bit_rate > MAX_SHIFT_BITS)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "skew and jitter move an edge by %s; the most is %d bits, which is %s",
                         lvds_si(made.max_shift, "s").text, MAX_SHIFT_BITS,
                         lvds_si(MAX_SHIFT_BITS / timing->bit_rate, "s").text);
    *impairer = lvds_alloc(context, 1, sizeof made);
    if (!*impairer)
        return LVDS_ERROR_MEMORY;
    **impairer = made;
    return LVDS_OK;
}

void lvds_impairer_free(lvds_impairer *impairer)
{
    if (impairer)
        free(impairer->changes);
    free(impairer);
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
static double spread_shift(const lvds_impairer *s)
{
    const lvds_impairments *faults = &s->timing.impairments;
    double due = (double)s->clock.bits / s->timing.bit_rate;
    double shift = 0;
    for (int pass = 0; pass < 4 && faults->spread_rate > 0; pass++)
        shift = -faults->spread_depth / faults->spread_rate *
                triangle_area((due + shift) * faults->spread_rate);
    return shift;
}

/* The tick of the next bit's start, `shift` seconds late. */
static uint64_t shifted_tick(const lvds_impairer *s, double shift)
{
    double fraction = (double)s->clock.remainder / (double)s->clock.divisor;
    int64_t tick = (int64_t)s->clock.tick + (int64_t)floor(fraction + shift * s->ticks_per_second);
    return tick > 0 ? (uint64_t)tick : 0;
}

static void insert_toggle(lvds_impairer *s, uint64_t tick, uint64_t taps)
{
    size_t at = s->change_count++;
    for (; at > 0 && s->changes[at - 1].tick > tick; at--)
        s->changes[at] = s->changes[at - 1];
    s->changes[at] = (lvds_level_change){tick, taps};
}

static void move_edges(lvds_impairer *s, uint64_t toggled)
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
static lvds_status give_settled(lvds_impairer *s, uint64_t settled, lvds_change_handler handler,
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

lvds_status lvds_impairer_feed(lvds_impairer *impairer, const uint8_t *rows, size_t bits,
                               lvds_change_handler handler, void *user)
{
    lvds_impairer *s = impairer;
    LVDS_TRY(lvds_reserve(s->context, &s->changes, &s->change_room,
                          s->change_count + bits * (s->pair_count + 1), sizeof *s->changes));
    for (size_t i = 0; i < bits; i++, lvds_tick_clock_advance(&s->clock)) {
        uint64_t levels = lvds_get_u64(rows + i * s->row_size) & s->all_taps;
        if (s->clock.bits == 0)
            insert_toggle(s, 0, levels);
        else if (levels != s->levels)
            move_edges(s, levels ^ s->levels);
        s->levels = levels;
    }
    /* With one tick to spare, for rounding. */
    double reach = bits ? s->max_shift + 1 / s->ticks_per_second : 0;
    return give_settled(s, shifted_tick(s, spread_shift(s) - reach), handler, user);
}
