/* Finding and marking doubtful pixels. */
#include "state/doubtful_pixels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "state/layout.h"

/* Marks shrink so as to cover at most this part of the picture, or many would hide their own
 * pattern. */
static const double most_covered = 0.15;

bool slot_matters(const lvds_mode *mode, unsigned link, unsigned lane, unsigned slot)
{
    unsigned bit = lvds_mode_bit(mode, lane, slot);
    return bit < LVDS_BIT_DE || (bit == LVDS_BIT_DE && link == 0);
}

/* Sets a flag for each of the link's clocks in which a bit that matters is doubtful. */
static void flag_clocks(const frame *shown, const reading *current, unsigned link, uint8_t *flags)
{
    size_t clocks = shown->doubts.slots.clocks;
    for (unsigned lane = 0; lane < current->mode.mapping.lanes; lane++) {
        const uint8_t *slots = reading_lane(current, &shown->doubts.slots, link, lane);
        unsigned wanted = 0;
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            wanted = wanted << 1 | slot_matters(&current->mode, link, lane, slot);
        for (size_t i = 0; slots && i < clocks; i++)
            flags[i] |= (slots[i] & wanted) != 0;
    }
}

/* `columns` has the column of each of the link's active clocks. */
static void flag_pixels(doubtful_pixels *pixels, const frame *shown, const uint8_t *clock_flags,
                        const int *columns)
{
    for (int y = 0; y < pixels->height; y++) {
        span captured = frame_captured(shown, y, (span){0, pixels->width / shown->links});
        int64_t start = frame_row_clock(shown, y) - (int64_t)shown->clocks.first;
        for (int clock = captured.from; clock < captured.to; clock++) {
            const uint8_t *from = clock_flags + (start + clock);
            const uint8_t *found = memchr(from, 1, (size_t)(captured.to - clock));
            if (!found)
                break;
            clock += (int)(found - from);
            pixels->flags[(size_t)y * (size_t)pixels->width + (size_t)columns[clock]] = 1;
            pixels->count++;
        }
    }
}

static bool has_doubts(const frame *shown)
{
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            if (shown->doubts.slots.lane[link][lane])
                return true;
    return false;
}

bool doubtful_pixels_find(doubtful_pixels *pixels, const frame *shown, const reading *current)
{
    doubtful_pixels_release(pixels);
    if (!has_doubts(shown) || shown->entry.height == 0)
        return true;
    pixels->width = (int)shown->entry.width;
    pixels->height = (int)shown->entry.height;
    pixels->flags = calloc(shown->entry.width, shown->entry.height);
    int *columns = calloc(shown->entry.width, sizeof *columns);
    uint8_t *clock_flags = malloc(shown->doubts.slots.clocks);
    bool made = pixels->flags && columns && clock_flags;
    for (unsigned link = 0; made && link < current->mode.links; link++) {
        for (int x = 0, clock = 0; x < pixels->width; x++)
            if (frame_locate(shown, current, x, &clock) == link)
                columns[clock] = x;
        memset(clock_flags, 0, shown->doubts.slots.clocks);
        flag_clocks(shown, current, link, clock_flags);
        flag_pixels(pixels, shown, clock_flags, columns);
    }
    free(columns);
    free(clock_flags);
    if (pixels->count == 0)
        doubtful_pixels_release(pixels);
    return made;
}

void doubtful_pixels_release(doubtful_pixels *pixels)
{
    free(pixels->flags);
    *pixels = (doubtful_pixels){0};
}

uint64_t doubtful_pixels_step(const doubtful_pixels *pixels, int step, int *x, int *y)
{
    int64_t size = (int64_t)pixels->width * pixels->height;
    /* A start in the blanking beside a row lies between that row and its neighbour. */
    int column = step > 0 ? CLAMP(*x, -1, pixels->width - 1) : CLAMP(*x, 0, pixels->width);
    int64_t at = (int64_t)*y * pixels->width + column;
    at = CLAMP(at, -1, size) + step;
    while (at >= 0 && at < size && !pixels->flags[at])
        at += step;
    if (at < 0 || at >= size)
        return 0;
    *x = (int)(at % pixels->width);
    *y = (int)(at / pixels->width);
    uint64_t rank = 0;
    for (int64_t i = 0; i <= at; i++)
        rank += pixels->flags[i];
    return rank;
}

static uint32_t *screen_row(const image *screen, box area, int y)
{
    return screen->pixels + (ptrdiff_t)(y - screen->area.y) * screen->area.width +
           (area.x - screen->area.x);
}

/* Fills the area, but for a hole inside it. */
static void draw_mark(const image *screen, box area, box hole)
{
    area = box_overlap(area, screen->area);
    for (int y = area.y; y < area.y + area.height; y++) {
        uint32_t *row = screen_row(screen, area, y);
        for (int x = 0; x < area.width; x++)
            row[x] = box_holds(hole, area.x + x, y) ? row[x] : DOUBT_COLOUR;
    }
}

static void mark_pixel(const viewport *port, int x, int y, int size, int border,
                       const image *screen)
{
    box place = viewport_project(port, (box){x, y, 1, 1});
    if (port->zoom > 2 * border + 2 && port->zoom >= size) {
        draw_mark(screen, place, inset(place, border, border));
        return;
    }
    /* A pixel that is averaged with others has no width, and ends where they do. */
    place.x -= place.width == 0;
    place.y -= place.height == 0;
    box mark = {0, 0, MAX(place.width, size), MAX(place.height, size)};
    mark.x = place.x - (mark.width - place.width) / 2;
    mark.y = place.y - (mark.height - place.height) / 2;
    draw_mark(screen, mark, (box){0});
}

void doubtful_pixels_mark(const doubtful_pixels *pixels, const viewport *port, bool rotated,
                          int mark_size, const image *screen)
{
    if (pixels->count == 0)
        return;
    /* At half brightness no colour of the picture can be taken for a mark. */
    for (size_t i = 0; i < (size_t)screen->area.width * (size_t)screen->area.height; i++)
        screen->pixels[i] = screen->pixels[i] >> 1 & 0x7f7f7f;
    size_t size = (size_t)pixels->width * (size_t)pixels->height;
    double roomy = port->zoom * sqrt(most_covered * (double)size / (double)pixels->count);
    int side = (int)CLAMP(roomy, 1, mark_size);
    const uint8_t *end = pixels->flags + size;
    for (const uint8_t *at = pixels->flags; (at = memchr(at, 1, (size_t)(end - at))); at++) {
        ptrdiff_t index = rotated ? end - 1 - at : at - pixels->flags;
        mark_pixel(port, (int)(index % pixels->width), (int)(index / pixels->width), side,
                   MAX(mark_size / 3, 1), screen);
    }
}
