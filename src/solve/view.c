#include "solve/view.h"

#include <math.h>

#include "base/code_length.h"
#include "wire/wiring.h"

/* A slot keeps a level if it leaves it no more than once in so many, as bit errors may make it. */
enum { TOLERANCE = 8 };

typedef struct slot_counts {
    size_t all;
    size_t set[LVDS_SLOTS];
} slot_counts;

static void count_slots(slot_counts *counts, unsigned symbol)
{
    counts->all++;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        counts->set[slot] += symbol >> (LVDS_SLOTS - 1 - slot) & 1;
}

/* The slots that are at `level` in all but one count of `tolerance`. */
static uint8_t slots_at(const slot_counts *counts, bool level, size_t tolerance)
{
    uint8_t slots = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        size_t others = level ? counts->all - counts->set[slot] : counts->set[slot];
        slots |= others * tolerance <= counts->all ? lvds_slot_mask(slot) : 0;
    }
    return slots;
}

static void view_blanking(const lvds_sample *sample, lvds_trace_view *view)
{
    slot_counts levels = {0};
    slot_counts changes = {0};
    for (size_t i = 0; i < sample->probe_count; i++) {
        const lvds_blanking_probe *probe = &sample->probes[i];
        unsigned symbol = lvds_symbol_at(sample->block, view->trace, probe->clock, view->delay);
        count_slots(&levels, symbol);
        count_slots(&changes, symbol ^ lvds_symbol_at(sample->block, view->trace, probe->last_pixel,
                                                      view->delay));
    }
    view->blanking[false] = slots_at(&levels, false, TOLERANCE);
    view->blanking[true] = slots_at(&levels, true, TOLERANCE);
    view->held = slots_at(&changes, false, TOLERANCE);
}

static void price_changes(const lvds_sample *sample, const slot_counts *changes, float *bits)
{
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        double count = (double)changes->set[slot];
        bits[slot] = count == 0 ? 0
                                : (float)(lvds_flag_bits(count, (double)changes->all) +
                                          count * sample->surprise_bits);
    }
}

static void view_pixels(const lvds_sample *sample, lvds_trace_view *view)
{
    slot_counts levels = {0};
    slot_counts changes = {0};
    view->slow = true;
    for (size_t i = 0; i < sample->count; i++) {
        const lvds_sampled_pixel *pixel = &sample->pixels[i];
        uint8_t *symbols = view->symbols[i];
        for (int at = 0; at < LVDS_NEIGHBOURS; at++)
            symbols[at] = lvds_symbol_at(sample->block, view->trace, pixel->clock[at], view->delay);
        view->slow &= !lvds_has_two_edges(symbols[LVDS_HERE]);
        count_slots(&levels, symbols[LVDS_HERE]);
        count_slots(&changes,
                    symbols[LVDS_HERE] ^
                        symbols[pixel->has_left || !pixel->has_above ? LVDS_LEFT : LVDS_ABOVE]);
        if (i + 1 == lvds_looked_at(sample, LVDS_GLANCE))
            price_changes(sample, &changes, view->change_bits[LVDS_GLANCE]);
    }
    price_changes(sample, &changes, view->change_bits[LVDS_STUDY]);
    view->in_lines = slots_at(&levels, true, 2);
    view->steady = slots_at(&levels, false, TOLERANCE) | slots_at(&levels, true, TOLERANCE);
}

static bool is_detail(const lvds_sampled_pixel *pixel, const uint8_t *symbols)
{
    return !(pixel->has_left && symbols[LVDS_HERE] == symbols[LVDS_LEFT]) &&
           !(pixel->has_above && symbols[LVDS_HERE] == symbols[LVDS_ABOVE]);
}

/* A symbol repeats a neighbour, or else takes `symbol_bits`. */
static double trace_bits(const lvds_sample *sample, const lvds_trace_view *view, lvds_look look,
                         double symbol_bits)
{
    size_t count = lvds_looked_at(sample, look);
    double details = 0;
    for (size_t i = 0; i < count; i++)
        details += is_detail(&sample->pixels[i], view->symbols[i]);
    return details * (sample->surprise_bits + symbol_bits) + lvds_flag_bits(details, (double)count);
}

/* The entropy of the symbols that repeat no neighbour, or of the slots in which they change,
 * whichever is less. */
static double symbol_entropy(const lvds_sample *sample, const lvds_trace_view *view)
{
    unsigned counts[2][1 << LVDS_SLOTS] = {0};
    double details = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const uint8_t *symbols = view->symbols[i];
        if (!is_detail(&sample->pixels[i], symbols))
            continue;
        details++;
        counts[0][symbols[LVDS_HERE]]++;
        counts[1][symbols[LVDS_HERE] ^ symbols[LVDS_LEFT]]++;
    }
    double bits[2] = {0};
    for (int way = 0; way < 2; way++)
        for (unsigned symbol = 0; symbol <= LVDS_SYMBOL_MASK; symbol++)
            bits[way] +=
                counts[way][symbol] ? counts[way][symbol] * log2(details / counts[way][symbol]) : 0;
    return fmin(bits[0], bits[1]) / fmax(details, 1);
}

void lvds_view_trace(const lvds_sample *sample, int trace, int delay, lvds_trace_view *view)
{
    view->trace = trace;
    view->delay = delay;
    view_pixels(sample, view);
    view_blanking(sample, view);
    for (size_t i = 0; i < sample->strip_count; i++)
        for (size_t clock = 0; clock < LVDS_STRIP_CLOCKS; clock++)
            view->strips[i][clock] =
                lvds_symbol_at(sample->block, trace, sample->strips[i] + clock, delay);
    /* A slow signal has one edge in a symbol, up or down, at one of seven places. */
    double symbol_bits = view->slow ? log2(2 * LVDS_SLOTS) : LVDS_SLOTS;
    view->stranger_bits[LVDS_GLANCE] = trace_bits(sample, view, LVDS_GLANCE, symbol_bits);
    view->stranger_bits[LVDS_STUDY] = trace_bits(sample, view, LVDS_STUDY, symbol_bits);
    view->own_bits = trace_bits(sample, view, LVDS_GLANCE, symbol_entropy(sample, view));
}
