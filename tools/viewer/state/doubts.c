/* The list of a capture's doubtful bits. */
#include "state/doubts.h"

#include <stdlib.h>

enum { ALL_LANE_COUNT = LVDS_MAX_LINKS * LVDS_MAX_LANES, DOUBT_BATCH = 1024 };

/* One symbol with doubtful bits. They are listed in order of clock. */
typedef struct doubt {
    uint64_t clock : 52;
    uint64_t lane : 5; /* counting through LVDS_MAX_LANES of each link */
  uint64_t slots : LVDS_SLOTS;
} doubt;

static uint64_t clock_of_doubt(const void *record)
{
    return ((const doubt *)record)->clock;
}

bool doubts_open(ring *doubts, uint64_t bytes)
{
    return ring_open(doubts, sizeof(doubt), MAX(bytes / sizeof(doubt), DOUBT_BATCH));
}

static bool has_doubt(const int8_t *margins, size_t count)
{
    int8_t least = LVDS_FULL_MARGIN;
    for (size_t i = 0; i < count; i++)
        least = margins[i] < least ? margins[i] : least;
    return least < LVDS_DOUBTFUL_MARGIN;
}

static unsigned doubtful_slots(const int8_t margins[LVDS_SLOTS])
{
    unsigned slots = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        slots = slots << 1 | (margins[slot] < LVDS_DOUBTFUL_MARGIN);
    return slots;
}

bool doubts_append(ring *doubts, const lvds_source *source, uint64_t first_clock, size_t clocks)
{
    const int8_t *margins[ALL_LANE_COUNT];
    uint32_t lanes = 0;
    for (unsigned i = 0; i < ALL_LANE_COUNT; i++) {
        margins[i] = lvds_source_margins(source, i / LVDS_MAX_LANES, i % LVDS_MAX_LANES);
        lanes |= (uint32_t)(margins[i] && has_doubt(margins[i], clocks * LVDS_SLOTS)) << i;
    }
    doubt batch[DOUBT_BATCH];
    size_t count = 0;
    for (size_t clock = 0; lanes && clock < clocks; clock++) {
        for (uint32_t rest = lanes; rest; rest &= rest - 1) {
            unsigned lane = (unsigned)__builtin_ctz(rest);
            unsigned slots = doubtful_slots(margins[lane] + clock * LVDS_SLOTS);
            batch[count] = (doubt){(first_clock + clock) & (UINT64_MAX >> 12), lane & 0x1f,
                                   slots & SYMBOL_MASK};
            count += slots != 0;
            if (count == DOUBT_BATCH && !ring_append(doubts, batch, count))
                return false;
            count %= DOUBT_BATCH;
        }
    }
    return count == 0 || ring_append(doubts, batch, count);
}

bool doubts_find(const ring *doubts, uint64_t from, int step, uint64_t *clock)
{
    uint64_t number = ring_find(doubts, clock_of_doubt, from);
    doubt found;
    if ((step < 0 && number-- == 0) || !ring_read(doubts, number, 1, &found))
        return false;
    *clock = found.clock;
    return true;
}

static bool set_mask(doubt_masks *masks, doubt found, uint64_t first_clock)
{
    uint8_t **lane = &masks->slots.lane[found.lane / LVDS_MAX_LANES][found.lane % LVDS_MAX_LANES];
    *lane = *lane ? *lane : calloc(masks->slots.clocks, 1);
    if (*lane)
        (*lane)[found.clock - first_clock] = (uint8_t)found.slots;
    return *lane != NULL;
}

bool doubt_masks_load(doubt_masks *masks, const ring *doubts, uint64_t first_clock, size_t clocks)
{
    doubt_masks_release(masks);
    masks->slots.clocks = clocks;
    uint64_t end = ring_find(doubts, clock_of_doubt, first_clock + clocks);
    uint64_t next = ring_find(doubts, clock_of_doubt, first_clock);
    masks->lost = next > 0 && next <= doubts->first;
    while (next < end) {
        doubt batch[DOUBT_BATCH];
        size_t count = (size_t)MIN(end - next, DOUBT_BATCH);
        bool kept = ring_read(doubts, next, count, batch);
        masks->lost |= !kept;
        for (size_t i = 0; kept && i < count; i++)
            if (!set_mask(masks, batch[i], first_clock))
                return false;
        next += count;
    }
    return true;
}

void doubt_masks_release(doubt_masks *masks)
{
    for (unsigned i = 0; i < ALL_LANE_COUNT; i++)
        free(masks->slots.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES]);
    *masks = (doubt_masks){0};
}
