/* Reads a scrambled capture by a link map, and compares that with the picture that was sent. It
 * shares no code with the decoder. */
#include "support/files/scramble.h"

/* Clocks by which a right map may shift the lines, as links are up to 3 apart and a word phase adds
 * one. Lines that come this near to an end of the capture are not judged. */
enum { MARGIN = 5 };

enum { SYMBOLS = 1 << LVDS_SLOTS };

typedef struct sent_line {
    size_t start; /* the clock of the capture in which DE rises */
    uint32_t y;
} sent_line;

/* Moves on to the next whole line. Start with a line of zeros. */
static bool next_sent_line(const scramble_plan *plan, sent_line *line)
{
    const lvds_mode *mode = &plan->mode;
    size_t period = mode->h.total / mode->links;
    size_t porch = (mode->h.sync + mode->h.back_porch) / mode->links;
    size_t earliest = plan->first_clock + line->start + MARGIN + 1;
    for (size_t row = (earliest + period - 1 - porch) / period;; row++) {
        line->start = row * period + porch - plan->first_clock;
        line->y = (uint32_t)(row % mode->v.total) - mode->v.sync - mode->v.back_porch;
        if (line->start + mode->h.active / mode->links + MARGIN >= plan->clocks)
            return false;
        if (line->y < mode->v.active)
            return true;
    }
}

size_t scramble_whole_lines(const scramble_plan *plan)
{
    size_t count = 0;
    for (sent_line line = {0}; next_sent_line(plan, &line);)
        count++;
    return count;
}

/* A word has each LVDS_BIT_ at that bit's own number, so that a colour takes 16 bits. */
static uint64_t sent_word(const scramble *capture, uint32_t x, uint32_t y)
{
    uint16_t rgb[3];
    unsigned unsent = 16U - capture->plan.mode.mapping.depth;
    lvds_picture_get(capture->picture, x, y, rgb);
    return (uint64_t)(rgb[0] >> unsent) << LVDS_BIT_R | (uint64_t)(rgb[1] >> unsent) << LVDS_BIT_G |
           (uint64_t)(rgb[2] >> unsent) << LVDS_BIT_B;
}

bool scramble_is_flat(const scramble *capture)
{
    sent_line line = {0};
    bool more = next_sent_line(&capture->plan, &line);
    uint64_t first = more ? sent_word(capture, 0, line.y) : 0;
    for (; more; more = next_sent_line(&capture->plan, &line))
        for (uint32_t x = 0; x < capture->picture->width; x++)
            if (sent_word(capture, x, line.y) != first)
                return false;
    return true;
}

typedef struct reader {
    const scramble *capture;
    const lvds_link_map *map;
    uint64_t words[LVDS_MAX_LINKS][LVDS_MAX_LANES][SYMBOLS]; /* what a captured symbol adds */
} reader;

/* Where a bit of the map goes in a word of the depth that was sent: nowhere, once or repeated. */
static uint64_t places_of(const reader *state, unsigned bit)
{
    if (bit >= LVDS_BIT_DE)
        return (uint64_t)(bit == LVDS_BIT_DE) << LVDS_BIT_DE;
    int depth = state->map->mode.mapping.depth;
    uint64_t places = 0;
    for (int place = (int)(bit % 16) + state->capture->plan.mode.mapping.depth - depth; place >= 0;
         place -= depth)
        places |= (uint64_t)1 << place;
    return places << bit / 16 * 16;
}

static void fill_words(reader *state, unsigned link, unsigned lane)
{
    const lvds_mode *mode = &state->map->mode;
    const lvds_lane_wiring *wire = &state->map->wiring.lane[link][lane];
    for (unsigned captured = 0; captured < SYMBOLS; captured++) {
        unsigned symbol = (captured ^ (wire->inverted ? ~0U : 0U) ^ wire->negated) & ~wire->silent;
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            if (symbol >> (6 - slot) & 1)
                state->words[link][lane][captured] |=
                    places_of(state, mode->mapping.slots[lane][mode->mirror ? 6 - slot : slot]);
    }
}

/* Beyond its ends, a trace repeats its first or last symbol. */
static unsigned captured_symbol(const scramble *capture, const lvds_lane_wiring *wire, size_t clock)
{
    const uint8_t *symbols = capture->traces[wire->trace];
    if (wire->delay == 0)
        return symbols[clock];
    int64_t bit = (int64_t)clock * LVDS_SLOTS + wire->delay;
    bit = LVDS_MIN(LVDS_MAX(bit, 0), ((int64_t)capture->plan.clocks - 1) * LVDS_SLOTS);
    size_t first = (size_t)bit / LVDS_SLOTS;
    unsigned late = (unsigned)(bit % LVDS_SLOTS);
    unsigned pair = (unsigned)symbols[first] << LVDS_SLOTS | symbols[first + (late != 0)];
    return (pair >> (LVDS_SLOTS - late)) % SYMBOLS;
}

static uint64_t read_word(const reader *state, unsigned link, size_t clock)
{
    uint64_t word = 0;
    for (unsigned lane = 0; lane < state->map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &state->map->wiring.lane[link][lane];
        if (wire->trace != LVDS_NO_TRACE)
            word |= state->words[link][lane][captured_symbol(state->capture, wire, clock)];
    }
    return word;
}

/* The first clock from `clock` on in which DE has this level, or the end of the capture. */
static size_t find_de(const reader *state, size_t clock, bool level)
{
    while (clock < state->capture->plan.clocks &&
           (read_word(state, 0, clock) >> LVDS_BIT_DE & 1) != level)
        clock++;
    return clock;
}

static bool is_row(const reader *state, size_t start, size_t clocks, uint32_t y)
{
    const lvds_mode *mode = &state->map->mode;
    uint32_t width = state->capture->picture->width;
    uint64_t colours = ((uint64_t)1 << LVDS_BIT_DE) - 1;
    if (clocks * mode->links != width)
        return false;
    for (uint32_t clock = 0; clock < clocks; clock++)
        for (unsigned link = 0; link < mode->links; link++)
            if ((read_word(state, link, start + clock) & colours) !=
                sent_word(state->capture, scramble_column(mode, link, clock, width), y))
                return false;
    return true;
}

/* A size that the map states would crop or pad the picture if it were wrong. */
static bool has_size(const lvds_mode *mode, const lvds_picture *picture)
{
    return (!mode->h.active || mode->h.active == picture->width) &&
           (!mode->v.active || mode->v.active == picture->height);
}

bool scramble_gives_picture(const scramble *capture, const lvds_link_map *map)
{
    reader state = {capture, map};
    for (unsigned link = 0; link < map->mode.links; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            fill_words(&state, link, lane);
    size_t end = 0;
    for (sent_line line = {0}; next_sent_line(&capture->plan, &line);) {
        size_t from = end ? end : find_de(&state, line.start - MARGIN, false);
        size_t start = find_de(&state, from, true);
        end = find_de(&state, start, false);
        if (!is_row(&state, start, end - start, line.y))
            return false;
    }
    return end > 0 && has_size(&map->mode, capture->picture);
}

bool scramble_is_exact(const scramble *capture, const lvds_reading *reading)
{
    return reading->map.mode.mapping.depth == capture->plan.mode.mapping.depth &&
           scramble_gives_picture(capture, &reading->map);
}
