/* A reading, and the ways to change it. */
#include "state/reading.h"

#include <string.h>

enum { MAX_MAPPINGS = 16, ORDERS_OF_FOUR = 24 };

reading reading_of_source(const lvds_mode *mode)
{
    return (reading){*mode, mode->mapping.lanes, {0, 1, 2, 3}};
}

bool mapping_equal(const lvds_mapping *a, const lvds_mapping *b)
{
    return strcmp(a->name, b->name) == 0 && a->lanes == b->lanes &&
           memcmp(a->slots, b->slots, a->lanes * sizeof a->slots[0]) == 0;
}

const char *layout_name(lvds_layout layout)
{
    return layout == LVDS_SPLIT ? "split" : "interleaved";
}

bool reading_equal(const reading *a, const reading *b)
{
    return mapping_equal(&a->mode.mapping, &b->mode.mapping) && a->mode.layout == b->mode.layout &&
           a->mode.mirror == b->mode.mirror && a->rotated == b->rotated &&
           memcmp(a->source_link, b->source_link, sizeof a->source_link) == 0 &&
           memcmp(a->inverted, b->inverted, sizeof a->inverted) == 0;
}

void reading_step_mapping(reading *current, const lvds_mapping *source, int step)
{
    const lvds_mapping *choices[MAX_MAPPINGS] = {source};
    int count = 1;
    for (int as_many_lanes = 1; as_many_lanes >= 0; as_many_lanes--) {
        const lvds_mapping *mapping = NULL;
        for (size_t i = 0; (mapping = lvds_mapping_at(i)) && count < MAX_MAPPINGS; i++)
            if ((mapping->lanes == source->lanes) == as_many_lanes &&
                !mapping_equal(mapping, source))
                choices[count++] = mapping;
    }
    int now = count - 1;
    while (now > 0 && !mapping_equal(choices[now], &current->mode.mapping))
        now--;
    current->mode.mapping = *choices[cycle(now, step, count)];
}

/* Each order that starts with link 0 gives three more: neighbours exchanged, halves exchanged, and
 * both. So the first two are those of two links, and the first four the usual cabling faults. */
static void link_order(int number, uint8_t order[LVDS_MAX_LINKS])
{
    static const uint8_t from_link_0[][LVDS_MAX_LINKS] = {{0, 1, 2, 3}, {0, 2, 1, 3}, {0, 1, 3, 2},
                                                          {0, 2, 3, 1}, {0, 3, 1, 2}, {0, 3, 2, 1}};
    for (int link = 0; link < LVDS_MAX_LINKS; link++)
        order[link] = (uint8_t)(from_link_0[number / LVDS_MAX_LINKS][link] ^ number % 4);
}

void reading_step_link_order(reading *current, int step)
{
    int count = current->mode.links == LVDS_MAX_LINKS ? ORDERS_OF_FOUR : (int)current->mode.links;
    for (int number = 0; number < count; number++) {
        uint8_t order[LVDS_MAX_LINKS];
        link_order(number, order);
        if (memcmp(order, current->source_link, sizeof order) == 0) {
            link_order(cycle(number, step, count), current->source_link);
            return;
        }
    }
}

uint8_t reading_flip(const reading *current, unsigned link, unsigned lane)
{
    return current->inverted[current->source_link[link]][lane] ? SYMBOL_MASK : 0;
}

const uint8_t *reading_lane(const reading *current, const lvds_symbols *source, unsigned link,
                            unsigned lane)
{
    if (lane >= MIN(current->source_lanes, current->mode.mapping.lanes))
        return NULL;
    return source->lane[current->source_link[link]][lane];
}

de_place reading_find_de(const reading *current)
{
    for (unsigned lane = 0; lane < current->mode.mapping.lanes; lane++)
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            if (lvds_mode_bit(&current->mode, lane, slot) == LVDS_BIT_DE)
                return (de_place){current->source_link[0], lane, slot,
                                  reading_flip(current, 0, lane) != 0};
    return (de_place){0};
}

bool de_place_equal(de_place a, de_place b)
{
    return a.link == b.link && a.lane == b.lane && a.slot == b.slot && a.inverted == b.inverted;
}
