#include "solve/ident.h"

#include <stdlib.h>
#include <string.h>

#include "pattern/ident.h"
#include "wire/wiring.h"

enum { CODED_CLOCKS = 2 * LVDS_IDENT_STRIP, MIN_CODED_CLOCKS = 12, TRIED_LINES = 3 };

/* What a link should carry. In the slots of a lane, bit numbers count down from the top bit. */
typedef struct link_code {
    size_t count;
    uint32_t clocks[CODED_CLOCKS];
    uint64_t words[3][LVDS_MAX_DEPTH];
} link_code;

typedef struct coded_lane {
    lvds_lane_wiring wire;
    uint8_t slots[LVDS_SLOTS];
} coded_lane;

typedef struct coded_link {
    unsigned count;
    coded_lane lanes[LVDS_MAX_LANES];
} coded_link;

typedef struct ident_reader {
    const lvds_evidence *evidence;
    lvds_mode mode; /* its links, layout and width */
    size_t line_start;
    size_t offset_count;
    int offsets[LVDS_MAX_LINKS];
    unsigned de_slot; /* where DE is taken to be in its symbol, which sets the word phase */
    link_code codes[LVDS_MAX_LINKS];
    coded_link links[LVDS_MAX_LINKS];
} ident_reader;

static void spell(const lvds_mode *mode, unsigned link, link_code *code)
{
    *code = (link_code){0};
    uint32_t clocks = mode->h.active / mode->links;
    for (uint32_t clock = 0; clock < clocks; clock++) {
        uint16_t rgb[3];
        if (clock == LVDS_IDENT_STRIP && clocks > CODED_CLOCKS)
            clock = clocks - LVDS_IDENT_STRIP;
        if (!lvds_ident_code(lvds_mode_column(mode, link, clock), mode->h.active, rgb))
            continue;
        for (unsigned colour = 0; colour < 3; colour++)
            for (unsigned bit = 0; bit < LVDS_MAX_DEPTH; bit++)
                code->words[colour][bit] |= (uint64_t)(rgb[colour] >> (15 - bit) & 1)
                                            << code->count;
        code->clocks[code->count++] = clock;
    }
}

/* Names the slots of a lane whose `wire` is set, and gives how many are colour bits. */
static unsigned read_lane(const ident_reader *state, const link_code *code, coded_lane *lane)
{
    uint64_t words[LVDS_SLOTS] = {0};
    for (size_t i = 0; i < code->count; i++) {
        unsigned symbol = lvds_symbol_at(state->evidence->sample.block, lane->wire.trace,
                                         state->line_start + code->clocks[i], lane->wire.delay);
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            words[slot] |= (uint64_t)(!(symbol & lvds_slot_mask(slot)) == lane->wire.inverted) << i;
    }
    uint64_t ones = code->count ? UINT64_MAX >> (64 - code->count) : 0;
    unsigned named = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        lane->slots[slot] = LVDS_BIT_RESERVED;
        for (unsigned i = 0; i < 3 * LVDS_MAX_DEPTH; i++)
            if (words[slot] == code->words[i % 3][i / 3])
                lane->slots[slot] = (uint8_t)(i % 3 * LVDS_BIT_G + i / 3);
        named += lane->slots[slot] != LVDS_BIT_RESERVED;
        if (lane->slots[slot] == LVDS_BIT_RESERVED && words[slot] != 0 && words[slot] != ones)
            return 0;
    }
    return named;
}

/* Adds a trace to the link whose code it spells at this delay. */
static bool read_delayed(ident_reader *state, int trace, int delay)
{
    for (unsigned link = 0; link < state->mode.links; link++) {
        coded_link *coded = &state->links[link];
        for (int inverted = 0; inverted < 2 && coded->count < LVDS_MAX_LANES; inverted++) {
            coded->lanes[coded->count].wire =
                (lvds_lane_wiring){.trace = trace, .inverted = inverted, .delay = delay};
            if (read_lane(state, &state->codes[link], &coded->lanes[coded->count])) {
                coded->count++;
                return true;
            }
        }
    }
    return false;
}

/* A lane goes with the DE of any link, or is a few bits out of step: 0, 1, -1, 2 and so on. The
 * trace that drew the lines is in step by definition. */
static bool read_trace(ident_reader *state, int trace)
{
    const lvds_de_plane *plane = state->evidence->sample.raster->planes;
    const int *declared = state->evidence->declared->delay;
    int delay = plane->bit - (int)state->de_slot - declared[plane->trace] + declared[trace];
    if (trace == plane->trace)
        return read_delayed(state, trace, delay);
    for (int i = 0; i < LVDS_SLOTS; i++)
        for (size_t k = 0; k < state->offset_count; k++)
            if (read_delayed(state, trace,
                             delay + state->offsets[k] + (i % 2 ? (i + 1) / 2 : -i / 2)))
                return true;
    return false;
}

/* The bit times between the first plane of DE and those of other links. Planes in the same clock
 * are within a slip of each other. */
static void find_link_offsets(ident_reader *state)
{
    const lvds_de_raster *raster = state->evidence->sample.raster;
    const int *declared = state->evidence->declared->delay;
    for (size_t i = 0; i < raster->plane_count && state->offset_count < LVDS_MAX_LINKS; i++) {
        const lvds_de_plane *plane = &raster->planes[i];
        int offset = plane->bit - declared[plane->trace] - raster->planes->bit +
                     declared[raster->planes->trace];
        bool is_new = true;
        for (size_t k = 0; k < state->offset_count; k++)
            is_new &= abs(offset - state->offsets[k]) > LVDS_SLOTS / 2;
        if (is_new)
            state->offsets[state->offset_count++] = offset;
    }
}

/* The plane of DE that a lane has in its slot, or NULL. */
static const lvds_de_plane *de_of(const ident_reader *state, const lvds_lane_wiring *wire)
{
    const lvds_de_raster *raster = state->evidence->sample.raster;
    for (const lvds_de_plane *plane = raster->planes; plane < raster->planes + raster->plane_count;
         plane++)
        if (plane->trace == wire->trace && plane->bit == wire->delay + (int)state->de_slot)
            return plane;
    return NULL;
}

/* The depth that a link's lanes make up, with every bit once; else 0. */
static unsigned depth_of(const coded_link *link)
{
    unsigned bits[3] = {0};
    unsigned count = 0;
    for (unsigned i = 0; i < link->count * LVDS_SLOTS; i++) {
        unsigned bit = link->lanes[i / LVDS_SLOTS].slots[i % LVDS_SLOTS];
        if (bit != LVDS_BIT_RESERVED) {
            bits[bit / LVDS_BIT_G] |= 1U << bit % LVDS_BIT_G;
            count++;
        }
    }
    unsigned all = (1U << count / 3) - 1;
    bool whole = count % 3 == 0 && bits[0] == all && bits[1] == all && bits[2] == all;
    return whole && count >= 18 ? count / 3 : 0;
}

/* Wires every link as `mode` wants it, if each of its lanes is there and DE is in its slot. */
static bool fit_mode(const ident_reader *state, const lvds_mode *mode, lvds_link_map *map)
{
    unsigned lanes = mode->mapping.lanes;
    for (unsigned i = 0; i < mode->links * lanes; i++) {
        const coded_link *link = &state->links[i / lanes];
        uint8_t wanted[LVDS_SLOTS];
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned bit = lvds_mode_bit(mode, i % lanes, slot);
            unsigned from_top = mode->mapping.depth - 1U - bit % LVDS_BIT_G;
            wanted[slot] = (uint8_t)(bit < LVDS_BIT_DE ? bit - bit % LVDS_BIT_G + from_top
                                                       : LVDS_BIT_RESERVED);
            if (bit == LVDS_BIT_DE && slot != state->de_slot)
                return false;
        }
        unsigned k = 0;
        while (k < link->count && memcmp(link->lanes[k].slots, wanted, sizeof wanted) != 0)
            k++;
        if (k == link->count || link->count != lanes)
            return false;
        map->wiring.lane[i / lanes][i % lanes] = link->lanes[k].wire;
    }
    map->mode = *mode;
    map->mode.h.active = 0;
    return true;
}

static size_t count_edges(const ident_reader *state, const coded_lane *lane, unsigned slot)
{
    const lvds_trace_block *block = state->evidence->sample.block;
    size_t edges = 0;
    unsigned before = lvds_symbol_at(block, lane->wire.trace, 0, lane->wire.delay);
    for (size_t clock = 1; clock < block->clocks; clock++) {
        unsigned symbol = lvds_symbol_at(block, lane->wire.trace, clock, lane->wire.delay);
        edges += ((symbol ^ before) & lvds_slot_mask(slot)) != 0;
        before = symbol;
    }
    return edges;
}

/* HS changes in every line and VS seldom. Syncs that are not sent cannot be told from reserved
 * slots, so they are put where every known mapping has them, after DE, if there is room. */
static void name_syncs(const ident_reader *state, lvds_mapping *mapping)
{
    uint8_t *all = (uint8_t *)mapping->slots;
    size_t count = (size_t)mapping->lanes * LVDS_SLOTS;
    size_t de = 0;
    for (size_t i = 0; i < count; i++) {
        de = all[i] == LVDS_BIT_DE ? i : de;
        if (all[i] != LVDS_BIT_RESERVED)
            continue;
        size_t edges =
            count_edges(state, &state->links[0].lanes[i / LVDS_SLOTS], (unsigned)(i % LVDS_SLOTS));
        uint8_t sync = edges > state->evidence->sample.line_count ? LVDS_BIT_HS : LVDS_BIT_VS;
        if (edges && !memchr(all, sync, count))
            all[i] = sync;
    }
    static const uint8_t usual[] = {LVDS_BIT_VS, LVDS_BIT_HS};
    for (size_t i = 0; i < LVDS_COUNT(usual) && de % LVDS_SLOTS + 1 + i < LVDS_SLOTS; i++)
        if (all[de + 1 + i] == LVDS_BIT_RESERVED && !memchr(all, usual[i], count))
            all[de + 1 + i] = usual[i];
}

/* Link 0's lanes, in the order in which they came, are the table. */
static bool derive(const ident_reader *state, lvds_link_map *map)
{
    const coded_link *link = &state->links[0];
    lvds_mode mode = state->mode;
    lvds_mapping *mapping = &mode.mapping;
    *mapping = (lvds_mapping){"derived", (uint8_t)link->count, (uint8_t)depth_of(link)};
    bool has_de = false;
    for (unsigned lane = 0; lane < link->count; lane++) {
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned bit = link->lanes[lane].slots[slot];
            if (bit != LVDS_BIT_RESERVED)
                bit += mapping->depth - 1U - 2 * (bit % LVDS_BIT_G);
            else if (!has_de && slot == state->de_slot && de_of(state, &link->lanes[lane].wire))
                bit = LVDS_BIT_DE;
            has_de |= bit == LVDS_BIT_DE;
            mapping->slots[lane][slot] = (uint8_t)bit;
        }
    }
    name_syncs(state, mapping);
    return has_de && fit_mode(state, &mode, map);
}

static bool read_links(ident_reader *state)
{
    const lvds_evidence *evidence = state->evidence;
    size_t unread = 0;
    memset(state->links, 0, sizeof state->links);
    for (size_t i = 0; i < evidence->declared->count; i++) {
        int trace = evidence->declared->order[i];
        if (!evidence->facts[trace].changing || evidence->facts[trace].twin != trace ||
            !read_trace(state, trace))
            unread++;
        if (evidence->declared->count - unread < 3 * (size_t)state->mode.links)
            return false;
    }
    for (unsigned link = 0; link < state->mode.links; link++)
        if (!depth_of(&state->links[link]))
            return false;
    return true;
}

static bool name_mapping(const ident_reader *state, lvds_link_map *map)
{
    const lvds_declared *declared = state->evidence->declared;
    lvds_mode mode = state->mode;
    for (size_t i = declared->keys & LVDS_KEY_MAPPING ? 0 : 1; i == 0 || lvds_mapping_at(i - 1);
         i++) {
        mode.mapping = i ? *lvds_mapping_at(i - 1) : declared->mode.mapping;
        for (int mirror = 0; mirror < 2; mirror++) {
            mode.mirror = mirror;
            if (fit_mode(state, &mode, map))
                return true;
        }
    }
    return derive(state, map);
}

/* The code gives the polarity of a lane. DE is active low if its pulses have the other one. */
static void find_de_level(const ident_reader *state, lvds_link_map *map)
{
    unsigned lane = lvds_control_lane(&map->mode);
    bool negated = false;
    for (unsigned link = map->mode.links; link-- > 0;) {
        const lvds_de_plane *plane = de_of(state, &map->wiring.lane[link][lane]);
        negated = plane ? plane->inverted != map->wiring.lane[link][lane].inverted : negated;
    }
    lvds_map_negate_de(map, negated);
}

/* The word phase is the one declared, or one that puts DE first or last in its symbol. */
static bool read_line(ident_reader *state, lvds_link_map *map)
{
    const lvds_de_plane *plane = state->evidence->sample.raster->planes;
    int late = plane->bit - state->evidence->declared->delay[plane->trace] + LVDS_MAX_DELAY;
    const unsigned de_slots[] = {(unsigned)late % LVDS_SLOTS, 0, LVDS_SLOTS - 1};
    for (size_t i = 0; i < LVDS_COUNT(de_slots); i++) {
        state->de_slot = de_slots[i];
        if ((i == 0 || de_slots[i] != de_slots[0]) && read_links(state) &&
            name_mapping(state, map)) {
            find_de_level(state, map);
            return true;
        }
    }
    return false;
}

static bool read_lines(ident_reader *state, lvds_link_map *map)
{
    const lvds_sample *sample = &state->evidence->sample;
    for (unsigned link = 0; link < state->mode.links; link++)
        spell(&state->mode, link, &state->codes[link]);
    size_t tries = state->codes[0].count < MIN_CODED_CLOCKS ? 0 : TRIED_LINES;
    for (size_t i = 0; i < sample->line_count && tries > 0; i++) {
        const lvds_sampled_line *line = &sample->lines[lvds_spread_index(i, sample->line_count)];
        if (line->origin < 0 ||
            (size_t)line->origin + sample->raster->shape.width > sample->block->clocks)
            continue;
        state->line_start = (size_t)line->origin;
        if (read_line(state, map))
            return true;
        tries--;
    }
    return false;
}

bool lvds_read_ident(const lvds_evidence *evidence, lvds_link_map *map)
{
    static const lvds_mode ways[] = {{.links = 4},
                                     {.links = 4, .layout = LVDS_SPLIT},
                                     {.links = 2},
                                     {.links = 2, .layout = LVDS_SPLIT},
                                     {.links = 1}};
    const lvds_line_shape *shape = &evidence->sample.raster->shape;
    ident_reader state = {.evidence = evidence};
    find_link_offsets(&state);
    for (size_t i = 0; i < LVDS_COUNT(ways) && !shape->guessed; i++) {
        state.mode = ways[i];
        state.mode.h.active = shape->width * ways[i].links;
        if (3 * (size_t)ways[i].links <= evidence->declared->count && read_lines(&state, map))
            return true;
    }
    return false;
}
