#include "solve/picture.h"

#include <stdlib.h>
#include <string.h>

#include "wire/wiring.h"

static void read_link(lvds_evidence *evidence, const lvds_link_map *map, unsigned link,
                      size_t count)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    unsigned links = map->mode.links;
    for (size_t i = 0; i < count; i++)
        evidence->pixels[i * links + link] = (lvds_pixel_context){.on_later_link = link > 0};
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        const lvds_trace_view *view = lvds_evidence_view(evidence, wire->trace, wire->delay);
        uint8_t flips = lvds_lane_flips(wire);
        for (size_t i = 0; i < count; i++)
            for (int at = 0; at < LVDS_NEIGHBOURS; at++)
                evidence->pixels[i * links + link].colour[at] |=
                    table->colours[lane][view->symbols[i][at] ^ flips];
    }
}

/* The bits of a colour that some link has. */
static uint32_t known_bits(lvds_evidence *evidence, const lvds_link_map *map)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    uint32_t known = 0;
    for (unsigned link = 0; link < map->mode.links; link++)
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++)
            if (map->wiring.lane[link][lane].trace != LVDS_NO_TRACE)
                known |= table->colours[lane][LVDS_SYMBOL_MASK];
    return known;
}

static unsigned missing_top_bits(uint32_t known)
{
    known |= known >> LVDS_MAX_DEPTH | known >> 2 * LVDS_MAX_DEPTH | 1;
    return LVDS_MAX_DEPTH - lvds_size_class((int)(known % LVDS_LEVELS));
}

static unsigned links_in_turn(unsigned links, lvds_layout layout)
{
    return layout == LVDS_SPLIT && links > 1 ? links / 2 : links;
}

/* The links of one clock come with each one's own pixel of the clock before. This gives each the
 * pixel that the layout puts to its left. */
static void find_neighbours(unsigned links, lvds_layout layout, const lvds_sampled_pixel *sampled,
                            lvds_pixel_context *pixels)
{
    unsigned group = links_in_turn(links, layout);
    lvds_pixel_context own[LVDS_MAX_LINKS];
    for (unsigned link = 0; link < links; link++)
        own[link] = pixels[link];
    for (unsigned link = 0; link < links; link++) {
        uint32_t *colour = pixels[link].colour;
        if (link % group) {
            colour[LVDS_LEFT] = own[link - 1].colour[LVDS_HERE];
        } else if (sampled->has_left || (sampled->has_seam && link > 0)) {
            unsigned before = sampled->has_left ? link + group - 1 : link - 1;
            colour[LVDS_LEFT] = own[before].colour[LVDS_LEFT];
        } else {
            colour[LVDS_LEFT] = LVDS_NO_COLOUR;
        }
        if (!sampled->has_above)
            colour[LVDS_ABOVE] = LVDS_NO_COLOUR;
    }
}

static bool do_links_repeat(const lvds_pixel_context *pixels, size_t count, unsigned links)
{
    for (size_t i = 0; i < count * links; i++)
        if (memcmp(pixels[i].colour, pixels[i - i % links].colour, sizeof pixels->colour) != 0)
            return false;
    return true;
}

/* Links that repeat the first are described by saying so, whether that doubles each pixel or shows
 * the picture twice. */
lvds_pixel_run lvds_read_pixels(lvds_evidence *evidence, const lvds_link_map *map, lvds_look look)
{
    size_t count = lvds_looked_at(&evidence->sample, look);
    unsigned links = map->mode.links;
    uint32_t known = known_bits(evidence, map);
    unsigned missing = missing_top_bits(known);
    for (unsigned link = 0; link < links; link++)
        read_link(evidence, map, link, count);
    if (links > 1 && do_links_repeat(evidence->pixels, count, links)) {
        for (size_t i = 0; i < count; i++)
            evidence->pixels[i] = evidence->pixels[i * links];
        links = 1;
    }
    for (size_t i = 0; i < count * links && missing; i++)
        for (int at = 0; at < LVDS_NEIGHBOURS; at++)
            evidence->pixels[i].colour[at] <<= missing;
    for (size_t i = 0; i < count; i++)
        find_neighbours(links, map->mode.layout, &evidence->sample.pixels[i],
                        &evidence->pixels[i * links]);
    return (lvds_pixel_run){.pixels = evidence->pixels,
                            .count = count * links,
                            .missing = ~(known << missing),
                            .details = evidence->sample.details,
                            .depth = map->mode.mapping.depth -
                                     LVDS_MIN(missing, map->mode.mapping.depth),
                            .wraps = missing > 0,
                            .surprise_bits = evidence->sample.surprise_bits};
}

typedef uint32_t strip_colours[LVDS_MAX_STRIPS][LVDS_STRIP_CLOCKS];

static void read_strips(lvds_evidence *evidence, const lvds_link_map *map, unsigned link,
                        strip_colours colours)
{
    const lvds_slot_table *table = lvds_evidence_table(evidence, &map->mode);
    memset(colours, 0, sizeof(strip_colours));
    for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        const lvds_trace_view *view = lvds_evidence_view(evidence, wire->trace, wire->delay);
        uint8_t flips = lvds_lane_flips(wire);
        for (size_t i = 0; i < evidence->sample.strip_count; i++)
            for (size_t clock = 0; clock < LVDS_STRIP_CLOCKS; clock++)
                colours[i][clock] |= table->colours[lane][view->strips[i][clock] ^ flips];
    }
}

int lvds_extra_edges(lvds_evidence *evidence, const lvds_link_map *map)
{
    unsigned links = map->mode.links;
    unsigned group = links_in_turn(links, map->mode.layout);
    strip_colours colours[LVDS_MAX_LINKS];
    int extra = 0;
    for (unsigned link = 0; link < links && group > 1; link++)
        read_strips(evidence, map, link, colours[link]);
    /* Links that repeat each other show nothing of their layout; see lvds_read_pixels(). */
    if (group < 2 || memcmp(colours[0], colours[links - 1], sizeof *colours) == 0)
        return 0;
    for (unsigned link = 0; link < links; link++) {
        bool leads = link % group == 0;
        unsigned left = leads ? link + group - 1 : link - 1;
        for (size_t i = 0; i < evidence->sample.strip_count; i++) {
            const uint32_t *own = colours[link][i];
            for (size_t clock = 1; clock < LVDS_STRIP_CLOCKS; clock++)
                extra += (own[clock] != colours[left][i][clock - leads]) -
                         (own[clock] != own[clock - 1]);
        }
    }
    return extra;
}

static int largest_step(uint32_t one, uint32_t other)
{
    int step = 0;
    for (int c = 0; c < 3; c++)
        step = LVDS_MAX(step, abs(lvds_level_of(one, c) - lvds_level_of(other, c)));
    return step;
}

bool lvds_links_look_alike(lvds_evidence *evidence, const lvds_link_map *map)
{
    size_t count = evidence->sample.count;
    unsigned links = map->mode.links;
    double steps = 0;
    double within = 0;
    double between = 0;
    read_link(evidence, map, 0, count);
    read_link(evidence, map, links - 1, count);
    for (const lvds_pixel_context *first = evidence->pixels;
         first < evidence->pixels + count * links; first += links) {
        int step = largest_step(first->colour[LVDS_HERE], first->colour[LVDS_LEFT]);
        steps += step > 0;
        within += step;
        between += largest_step(first->colour[LVDS_HERE], first[links - 1].colour[LVDS_HERE]);
    }
    return between * steps <= within * (double)count;
}

static bool is_busy(lvds_evidence *evidence, const lvds_lane_wiring *wire)
{
    return wire->trace != LVDS_NO_TRACE &&
           lvds_evidence_view(evidence, wire->trace, wire->delay)->steady != LVDS_SYMBOL_MASK;
}

bool lvds_borrow_for_dead_lanes(lvds_evidence *evidence, lvds_link_map *map, unsigned *dead)
{
    unsigned links = map->mode.links;
    bool borrowed = false;
    for (unsigned link = 0; link < links && map->mode.layout == LVDS_INTERLEAVED; link++) {
        for (unsigned lane = 0; lane < map->mode.mapping.lanes; lane++) {
            lvds_lane_wiring *wire = &map->wiring.lane[link][lane];
            const lvds_lane_wiring *before = &map->wiring.lane[(link + links - 1) % links][lane];
            bool is_probed = wire->trace != LVDS_NO_TRACE;
            if ((is_probed && evidence->facts[wire->trace].changing) || !is_busy(evidence, before))
                continue;
            *dead += is_probed;
            *wire = *before;
            borrowed = true;
        }
    }
    return borrowed;
}

typedef struct column_reader {
    const lvds_sample *sample;
    const lvds_wiring *wiring;
    lvds_mode mode;
    lvds_slot_table table;
} column_reader;

static void open_reader(const lvds_sample *sample, const lvds_link_map *map, column_reader *reader)
{
    reader->sample = sample;
    reader->wiring = &map->wiring;
    reader->mode = map->mode;
    reader->mode.h.active = sample->raster->shape.width * map->mode.links;
    lvds_slot_table_init(&reader->table, &map->mode);
}

static uint32_t read_colour(const column_reader *reader, int64_t origin, uint32_t x)
{
    uint32_t clock = 0;
    unsigned link = lvds_mode_locate(&reader->mode, x, &clock);
    uint32_t colour = 0;
    for (unsigned lane = 0; lane < reader->mode.mapping.lanes; lane++) {
        const lvds_lane_wiring *wire = &reader->wiring->lane[link][lane];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        uint8_t symbol = lvds_symbol_at(reader->sample->block, wire->trace,
                                        (size_t)LVDS_MAX(origin + clock, 0), wire->delay);
        colour |= reader->table.colours[lane][symbol ^ lvds_lane_flips(wire)];
    }
    return colour;
}

static bool agree_where_sampled(const column_reader *sampled, const column_reader *other)
{
    const lvds_sample *sample = sampled->sample;
    for (const lvds_sampled_pixel *pixel = sample->pixels; pixel < sample->pixels + sample->count;
         pixel++) {
        int64_t origin = (int64_t)pixel->clock[LVDS_HERE] - pixel->column;
        for (unsigned link = 0; link < sampled->mode.links; link++) {
            uint32_t x = lvds_mode_column(&sampled->mode, link, pixel->column);
            /* An edge is in the same place only if the pixel before it is the same too. */
            for (uint32_t at = x - (pixel->has_left ? 1 : 0); at <= x; at++)
                if (read_colour(sampled, origin, at) != read_colour(other, origin, at))
                    return false;
        }
    }
    return true;
}

bool lvds_same_picture(const lvds_sample *sample, const lvds_link_map *one,
                       const lvds_link_map *other)
{
    if (one->mode.links != other->mode.links)
        return false;
    column_reader readers[2];
    open_reader(sample, one, &readers[0]);
    open_reader(sample, other, &readers[1]);
    return agree_where_sampled(&readers[0], &readers[1]) &&
           agree_where_sampled(&readers[1], &readers[0]);
}
