/* Reads the ident pattern. Along its strips every colour bit of every link spells a word of its
 * own, so each slot says what it carries, whatever the mapping. */
#include <string.h>

#include "analysis/detect/detection.h"
#include "pattern/ident.h"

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

typedef struct reader {
    const lvds_scene *scene;
    const lvds_given *given;
    lvds_mode mode; /* its links, layout and width */
    size_t line_start;
    int phase;
    link_code codes[LVDS_MAX_LINKS];
    coded_link links[LVDS_MAX_LINKS];
} reader;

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
static unsigned read_lane(const reader *state, const link_code *code, coded_lane *lane)
{
    uint64_t words[LVDS_SLOTS] = {0};
    for (size_t i = 0; i < code->count; i++) {
        unsigned symbol = lvds_symbol_at(state->scene->block, lane->wire.trace,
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

/* Adds a trace to the link whose code it spells, at the offset of any link and `slip` bits late. */
static bool read_slipped(reader *state, int trace, int slip)
{
    const lvds_scene *scene = state->scene;
    for (int t = 0; t < (int)scene->trace_count; t++) {
        if (!scene->trace[t].has_de || (scene->trace[t].offset == 0 && t != scene->pulse.trace))
            continue;
        int delay = state->phase + scene->trace[trace].delay + scene->trace[t].offset * LVDS_SLOTS;
        for (unsigned i = 0; i < 2 * state->mode.links; i++) {
            coded_lane lane = {{trace, i % 2, delay + slip}};
            coded_link *link = &state->links[i / 2];
            if (link->count < LVDS_MAX_LANES && read_lane(state, &state->codes[i / 2], &lane)) {
                link->lanes[link->count++] = lane;
                return true;
            }
        }
    }
    return false;
}

/* A lane may be a few bits out of step with DE's: 0, 1, -1, 2 and so on are tried. */
static void read_trace(reader *state, int trace)
{
    int tries = trace == state->scene->pulse.trace ? 1 : LVDS_SLOTS;
    for (int i = 0; i < tries; i++)
        if (read_slipped(state, trace, i % 2 ? (i + 1) / 2 : -i / 2))
            return;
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
static bool fit_mode(const reader *state, const lvds_mode *mode, lvds_reading *reading)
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
            if (bit == LVDS_BIT_DE && (int)slot + state->phase != (int)state->scene->pulse.slot)
                return false;
        }
        unsigned k = 0;
        while (k < link->count && memcmp(link->lanes[k].slots, wanted, sizeof wanted) != 0)
            k++;
        if (k == link->count || link->count != lanes)
            return false;
        reading->map.wiring.lane[i / lanes][i % lanes] = link->lanes[k].wire;
    }
    reading->map.mode = *mode;
    lvds_reading_set_mapping(reading, &mode->mapping);
    return true;
}

static size_t count_edges(const reader *state, const coded_lane *lane, unsigned slot)
{
    const lvds_trace_block *block = state->scene->block;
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
static void name_syncs(const reader *state, lvds_mapping *mapping)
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
        uint8_t sync = edges > state->scene->lines.count ? LVDS_BIT_HS : LVDS_BIT_VS;
        if (edges && !memchr(all, sync, count))
            all[i] = sync;
    }
    static const uint8_t usual[] = {LVDS_BIT_VS, LVDS_BIT_HS};
    for (size_t i = 0; i < LVDS_COUNT(usual) && de % LVDS_SLOTS + 1 + i < LVDS_SLOTS; i++)
        if (all[de + 1 + i] == LVDS_BIT_RESERVED && !memchr(all, usual[i], count))
            all[de + 1 + i] = usual[i];
}

/* Link 0's lanes, in the order in which they came, are the table. */
static bool derive(const reader *state, lvds_reading *reading)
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
            else if (!has_de && (int)slot + state->phase == (int)state->scene->pulse.slot &&
                     state->scene->trace[link->lanes[lane].wire.trace].has_de)
                bit = LVDS_BIT_DE;
            has_de |= bit == LVDS_BIT_DE;
            mapping->slots[lane][slot] = (uint8_t)bit;
        }
    }
    name_syncs(state, mapping);
    return has_de && fit_mode(state, &mode, reading);
}

static bool read_links(reader *state)
{
    const lvds_given *given = state->given;
    const lvds_scene *scene = state->scene;
    memset(state->links, 0, sizeof state->links);
    for (size_t i = 0; i < (given->order_count ? given->order_count : scene->trace_count); i++) {
        int t = given->order_count ? given->order[i] : (int)i;
        if (scene->block->trace[t] && !scene->trace[t].idle && scene->trace[t].twin == t)
            read_trace(state, t);
    }
    for (unsigned link = 0; link < state->mode.links; link++)
        if (!depth_of(&state->links[link]))
            return false;
    return true;
}

static bool name_mapping(const reader *state, lvds_reading *reading)
{
    const lvds_reading *said = &state->given->reading;
    lvds_mode mode = state->mode;
    for (size_t i = said->given & LVDS_KEY_MAPPING ? 0 : 1; i == 0 || lvds_mapping_at(i - 1); i++) {
        mode.mapping = i ? *lvds_mapping_at(i - 1) : said->map.mode.mapping;
        for (int mirror = 0; mirror < 2; mirror++) {
            mode.mirror = mirror;
            if (fit_mode(state, &mode, reading))
                return true;
        }
    }
    return derive(state, reading);
}

/* The word phase is the one given, or one that puts DE first or last in its symbol. */
static bool read_line(reader *state, lvds_reading *reading)
{
    const lvds_de_guess *pulse = &state->scene->pulse;
    int late = ((int)pulse->slot - state->given->delay[pulse->trace] + LVDS_MAX_DELAY) % LVDS_SLOTS;
    const int de_slots[] = {late, 0, LVDS_SLOTS - 1};
    for (size_t i = 0; i < LVDS_COUNT(de_slots); i++) {
        state->phase = (int)pulse->slot - de_slots[i];
        if ((i == 0 || de_slots[i] != late) && read_links(state) && name_mapping(state, reading))
            return true;
    }
    return false;
}

void lvds_read_ident(const lvds_scene *scene, const lvds_given *given, lvds_detection *detection)
{
    static const struct {
        unsigned links;
        lvds_layout layout;
    } ways[] = {
        {4, LVDS_INTERLEAVED}, {4, LVDS_SPLIT}, {2, LVDS_INTERLEAVED}, {2, LVDS_SPLIT}, {1}};
    reader state = {scene, given};
    for (size_t i = 0; i < LVDS_COUNT(ways) && scene->pulse.width && !detection->ident; i++) {
        state.mode = (lvds_mode){.links = ways[i].links, .layout = ways[i].layout};
        state.mode.h.active = scene->pulse.width * ways[i].links;
        if (3 * (size_t)ways[i].links > scene->trace_count)
            continue;
        for (unsigned link = 0; link < ways[i].links; link++)
            spell(&state.mode, link, &state.codes[link]);
        size_t lines = LVDS_MIN(scene->lines.count, TRIED_LINES);
        for (size_t k = 0; k < lines && state.codes[0].count >= MIN_CODED_CLOCKS; k++) {
            state.line_start = scene->lines.line[lvds_spread(k, scene->lines.count)].start;
            lvds_reading reading = {0};
            if (read_line(&state, &reading)) {
                reading.map.mode.h.active = 0;
                *detection = (lvds_detection){reading, .has_de = true, .ident = true};
                break;
            }
        }
    }
}
