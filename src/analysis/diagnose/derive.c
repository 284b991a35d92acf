/* Gives each bit the slot that follows it best, the surest pairs first. */
#include "analysis/diagnose/derive.h"

enum { PLACES = LVDS_MAX_LANES * LVDS_SLOTS };

/* A place is a wire of link 0, and each bit is known by its place in the mode's own mapping. */
typedef struct matching {
    unsigned count;
    uint8_t bits[PLACES];
    uint64_t costs[PLACES][PLACES]; /* by bit, then place */
    bool bit_done[PLACES];
    bool place_done[PLACES];
} matching;

/* Links may be exchanged and lanes inverted as well. */
static uint64_t fewest_errors(lvds_evidence *evidence, const lvds_window *window, lvds_route route,
                              unsigned place)
{
    uint64_t fewest = UINT32_MAX;
    for (unsigned way = 0; way < 2 * window->mode.links && window->planes[place]; way++) {
        route.link = (uint8_t)(route.bit == LVDS_BIT_DE ? 0 : way / 2);
        route.inverted = way % 2;
        uint64_t errors = lvds_evidence_errors(evidence, place, route) + route.inverted;
        fewest = LVDS_MIN(fewest, errors);
    }
    return fewest;
}

static void fill_costs(lvds_evidence *evidence, const lvds_window *window, matching *m)
{
    lvds_transfer sound;
    lvds_transfer_build(&window->mode, NULL, 0, &sound);
    for (unsigned bit = 0; bit < m->count; bit++) {
        m->bits[bit] = (uint8_t)lvds_mode_bit(&window->mode, bit / LVDS_SLOTS, bit % LVDS_SLOTS);
        for (unsigned place = 0; place < m->count; place++) {
            /* Syncs and reserved bits take what is left over. */
            uint64_t errors = window->ignored[bit]
                                  ? UINT32_MAX
                                  : fewest_errors(evidence, window, sound.wires[bit], place);
            m->costs[bit][place] = 2 * errors + (place != bit);
        }
    }
}

static void find_cheapest(const matching *m, unsigned *best_bit, unsigned *best_place)
{
    uint64_t least = UINT64_MAX;
    for (unsigned bit = 0; bit < m->count; bit++) {
        for (unsigned place = 0; place < m->count && !m->bit_done[bit]; place++) {
            if (!m->place_done[place] && m->costs[bit][place] < least) {
                least = m->costs[bit][place];
                *best_bit = bit;
                *best_place = place;
            }
        }
    }
}

static bool has_rival(const matching *m, unsigned bit, unsigned chosen)
{
    for (unsigned place = 0; place < m->count; place++)
        if (place != chosen && m->costs[bit][place] / 2 <= m->costs[bit][chosen] / 2)
            return true;
    return false;
}

bool lvds_derive_mapping(lvds_evidence *evidence, const lvds_window *window, lvds_mapping *mapping)
{
    const lvds_mode *mode = &window->mode;
    matching m = {mode->mapping.lanes * (unsigned)LVDS_SLOTS};
    fill_costs(evidence, window, &m);
    *mapping = (lvds_mapping){.lanes = mode->mapping.lanes, .depth = mode->mapping.depth};
    bool decided = true;
    for (unsigned done = 0; done < m.count; done++) {
        unsigned bit = 0;
        unsigned place = 0;
        find_cheapest(&m, &bit, &place);
        m.bit_done[bit] = m.place_done[place] = true;
        unsigned slot = place % LVDS_SLOTS;
        mapping->slots[place / LVDS_SLOTS][mode->mirror ? LVDS_SLOTS - 1 - slot : slot] =
            m.bits[bit];
        decided &= !lvds_is_colour(m.bits[bit]) || !has_rival(&m, bit, place);
    }
    return decided;
}
