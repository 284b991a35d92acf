/* One frame's symbols in memory, and where each of its pixels is among them. */
#include "state/frame.h"

#include <stdlib.h>

enum {
    LINELESS_SIDE = 512,  /* of the raster, when nothing says how long a line or frame is */
    GUESSED_BLANKING = 8, /* clocks or lines, when there is no next line or frame to go by */
    MAX_BLANKING = 2048,  /* clocks or lines that are shown */
    MAX_PIXELS_HELD = 1 << 27
};

box frame_active_area(const frame *shown)
{
    return (box){0, 0, (int)shown->entry.width, (int)shown->entry.height};
}

int64_t frame_row_clock(const frame *shown, int y)
{
    int height = (int)shown->entry.height;
    if (height == 0)
        return shown->entry.first_clock + (int64_t)y * shown->line_clocks;
    int nearest = CLAMP(y, 0, height - 1);
    const lvds_line *line = &shown->lines[nearest];
    return (int64_t)line->first_clock - line->skipped + (int64_t)(y - nearest) * shown->line_clocks;
}

span frame_captured(const frame *shown, int y, span clocks)
{
    int64_t first = (int64_t)shown->clocks.first - frame_row_clock(shown, y);
    int64_t end = first + (int64_t)shown->clocks.symbols.clocks;
    int nearest = CLAMP(y, 0, (int)shown->entry.height - 1);
    if (shown->entry.height > 0 && shown->lines[nearest].state == LVDS_LINE_CUT) {
        /* Beyond the cut is nothing, or what lies on the other side of a gap. */
        const lvds_line *line = &shown->lines[nearest];
        int64_t start = (int64_t)(nearest - y) * shown->line_clocks + line->skipped;
        if (line->skipped || !line->clocks)
            first = MAX(first, start);
        if (!line->skipped)
            end = MIN(end, start + line->clocks);
    }
    first = CLAMP(first, clocks.from, clocks.to);
    return (span){(int)first, (int)CLAMP(end, first, clocks.to)};
}

unsigned frame_locate(const frame *shown, const reading *current, int x, int *clock)
{
    if (x >= 0 && x < (int)shown->entry.width) {
        lvds_mode mode = current->mode;
        mode.h.active = shown->entry.width;
        uint32_t active_clock = 0;
        unsigned link = lvds_mode_locate(&mode, (uint32_t)x, &active_clock);
        *clock = (int)active_clock;
        return link;
    }
    int link = (x % shown->links + shown->links) % shown->links;
    *clock = (x - link) / shown->links;
    return (unsigned)link;
}

/* The lines from this frame's start to a neighbour's, or 0 if there is none to go by. */
static int64_t measured_lines(const frame *shown, const indexer *index)
{
    for (int step = -1; step <= 1 && shown->entry.complete; step += 2) {
        frame_entry other;
        if ((shown->number > 0 || step > 0) &&
            indexer_entry(index, shown->number + (uint64_t)step, &other) && other.complete)
            return (llabs(other.first_clock - shown->entry.first_clock) + shown->line_clocks / 2) /
                   shown->line_clocks;
    }
    return 0;
}

static int blanking_of(int64_t measured_total, uint32_t stated_total, int active)
{
    int64_t total = measured_total > active ? measured_total : stated_total;
    return total > active ? (int)MIN(total - active, MAX_BLANKING) : GUESSED_BLANKING;
}

/* Sync and back porch where they are known, or else half of the blanking. */
static int blanking_before(const lvds_timing *timing, int blanking, int unit)
{
    int stated = (int)(timing->sync + timing->back_porch) / unit;
    return stated > 0 && stated <= blanking ? stated : blanking / 2;
}

static void lay_out_raster(frame *shown, const lvds_mode *mode, const indexer *index)
{
    int active = (int)shown->entry.width / shown->links;
    int height = (int)shown->entry.height;
    int across = blanking_of(shown->entry.line_clocks, mode->h.total / mode->links, active);
    shown->line_clocks = active + across;
    int down = blanking_of(measured_lines(shown, index), mode->v.total, height);
    shown->raster = (box){-blanking_before(&mode->h, across, shown->links) * shown->links,
                          -blanking_before(&mode->v, down, 1), shown->line_clocks * shown->links,
                          height + down};
}

static lvds_status load_clocks(frame *shown, const spool *store)
{
    /* One more clock either way, for the inspector. */
    box raster = shown->raster;
    int64_t first = INT64_MAX;
    int64_t end = 0;
    for (int y = raster.y; y < raster.y + raster.height; y++) {
        int64_t start = frame_row_clock(shown, y) + raster.x / shown->links;
        first = MIN(first, start - 1);
        end = MAX(end, start + shown->line_clocks + 1);
    }
    shown->wanted_end = (uint64_t)end;
    int64_t oldest = (int64_t)spool_first(store);
    int64_t spooled = (int64_t)store->end;
    if (oldest > MAX(shown->entry.first_clock, 0))
        return LVDS_END;
    first = MAX(first, oldest);
    int64_t count = MAX(MIN(end, spooled) - first, 0);
    if (count * shown->links > MAX_PIXELS_HELD)
        return LVDS_ERROR_LIMIT;
    if (!doubt_masks_load(&shown->doubts, &store->doubts, (uint64_t)first, (size_t)count))
        return LVDS_ERROR_MEMORY;
    return excerpt_load(&shown->clocks, store, (uint64_t)first, (size_t)count, ALL_LANES);
}

lvds_status frame_load(frame *shown, const loader *load, const indexer *index,
                       const lvds_mode *timing, uint64_t number)
{
    shown->number = number;
    shown->links = (int)load->map.mode.links;
    if (!indexer_entry(index, number, &shown->entry))
        return LVDS_END;
    free(shown->lines);
    shown->lines = calloc(shown->entry.height, sizeof *shown->lines);
    if (!shown->lines)
        return LVDS_ERROR_MEMORY;
    if (!indexer_lines(index, &shown->entry, shown->lines))
        return LVDS_END;
    lay_out_raster(shown, timing, index);
    return load_clocks(shown, &load->store);
}

lvds_status frame_load_lineless(frame *shown, const loader *load)
{
    const lvds_mode *mode = &load->map.mode;
    uint64_t end = load->store.end;
    uint64_t oldest = spool_first(&load->store);
    uint64_t line = mode->h.total ? mode->h.total / mode->links : LINELESS_SIDE;
    uint64_t rows = MIN(mode->v.total ? mode->v.total : LINELESS_SIDE, MAX_BLANKING);
    if (end <= oldest)
        return LVDS_END;
    rows = MIN(rows, (end - oldest + line - 1) / line);
    shown->number = 0;
    shown->links = (int)mode->links;
    shown->entry = (frame_entry){(int64_t)(oldest ? end - MIN(end, rows * line) : 0)};
    shown->line_clocks = (int)line;
    shown->raster = (box){0, 0, shown->line_clocks * shown->links, (int)rows};
    return load_clocks(shown, &load->store);
}

void frame_release(frame *shown)
{
    free(shown->lines);
    excerpt_release(&shown->clocks);
    doubt_masks_release(&shown->doubts);
    *shown = (frame){0};
}

static int symbol_at(const frame *shown, const reading *current, unsigned link, unsigned lane,
                     int64_t clock)
{
    const uint8_t *symbols = reading_lane(current, &shown->clocks.symbols, link, lane);
    if (!symbols || !excerpt_holds(&shown->clocks, clock))
        return -1;
    return symbols[clock - (int64_t)shown->clocks.first] ^ reading_flip(current, link, lane);
}

static void read_lane(pixel_facts *facts, const lvds_mode *mode, unsigned lane, int control)
{
    int symbol = facts->symbols[1][lane];
    for (unsigned slot = 0; symbol >= 0 && slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_mode_bit(mode, lane, slot);
        bool high = slot_is_high((unsigned)(bit < LVDS_BIT_DE ? symbol : control), slot);
        if (bit < LVDS_BIT_DE)
            facts->code[bit / LVDS_BIT_G] |= (unsigned)high << bit % LVDS_BIT_G;
        facts->de |= high && bit == LVDS_BIT_DE;
        facts->hs |= high && bit == LVDS_BIT_HS;
        facts->vs |= high && bit == LVDS_BIT_VS;
    }
}

pixel_facts frame_inspect(const frame *shown, const reading *current, int x, int y)
{
    int offset = 0;
    pixel_facts facts = {x, y, frame_locate(shown, current, x, &offset)};
    facts.clock = frame_row_clock(shown, y) + offset;
    span captured = frame_captured(shown, y, (span){offset, offset + 1});
    facts.captured = captured.to > captured.from;
    facts.time = excerpt_time(&shown->clocks, (uint64_t)facts.clock);
    for (unsigned lane = 0; facts.captured && lane < current->mode.mapping.lanes; lane++) {
        for (int i = 0; i < 3; i++)
            facts.symbols[i][lane] =
                symbol_at(shown, current, facts.link, lane, facts.clock + i - 1);
        const uint8_t *doubts = reading_lane(current, &shown->doubts.slots, facts.link, lane);
        facts.doubtful_slots[lane] =
            doubts ? doubts[facts.clock - (int64_t)shown->clocks.first] : 0;
        read_lane(&facts, &current->mode, lane, symbol_at(shown, current, 0, lane, facts.clock));
    }
    return facts;
}
