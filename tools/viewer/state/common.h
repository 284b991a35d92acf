/* Small things that every part of the viewer uses. */
#ifndef VIEW_COMMON_H
#define VIEW_COMMON_H

#include <time.h>

#include <lvds/lvds.h>

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MAX(low, MIN(value, high))

enum { SYMBOL_MASK = 0x7f, COLOURS = 3 };

typedef struct box {
    int x;
    int y;
    int width;
    int height;
} box;

static inline bool box_holds(box area, int x, int y)
{
    return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

static inline box box_overlap(box a, box b)
{
    int x = MAX(a.x, b.x);
    int y = MAX(a.y, b.y);
    int right = MIN(a.x + a.width, b.x + b.width);
    int bottom = MIN(a.y + a.height, b.y + b.height);
    return right > x && bottom > y ? (box){x, y, right - x, bottom - y} : (box){0};
}

static inline bool slot_is_high(unsigned symbol, unsigned slot)
{
    return symbol >> (LVDS_SLOTS - 1 - slot) & 1;
}

/* Steps through `count` choices in a circle, either way. */
static inline int cycle(int choice, int step, int count)
{
    return (choice + step + count) % count;
}

static inline double seconds_on(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static inline double seconds_now(void)
{
    return seconds_on(CLOCK_MONOTONIC);
}

#endif
