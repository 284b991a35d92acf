/* Matches clocks to links. The receiver shares the traces out among the clocks in file order, and
 * departs from that only where a name or the phase of a trace tells it better. */
#include <string.h>

#include "analysis/detect/detection.h"

typedef struct ballot {
    unsigned votes[LVDS_MAX_LINKS][LVDS_MAX_LINKS]; /* lanes of a link sampled with a clock */
    unsigned cast;
    bool told; /* some lane has not the clock that file order gives it */
} ballot;

static ballot count_votes(const lvds_trace_sample *sample, const lvds_reading *reading)
{
    const lvds_trace_info *info = sample->info;
    ballot poll = {0};
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &reading->map.wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE || wire->silent)
                continue;
            unsigned clock = info->traces[wire->trace].clock;
            bool moved = clock != (size_t)wire->trace * info->clock_count / info->count;
            const uint8_t *symbols = sample->block.trace[wire->trace];
            /* A lane that never changes has no phase. */
            if (!moved && memcmp(symbols, symbols + 1, sample->block.clocks - 1) == 0)
                continue;
            poll.votes[link][clock]++;
            poll.cast++;
            poll.told |= moved;
        }
    }
    return poll;
}

/* Of the matches that repeat no clock needlessly, the first with the most votes. Gives those. */
static unsigned elect(const ballot *poll, unsigned links, unsigned count, unsigned *clocks)
{
    unsigned matches = 1;
    for (unsigned link = 0; link < links; link++)
        matches *= count;
    int most = -1;
    for (unsigned code = 0; code < matches; code++) {
        unsigned match[LVDS_MAX_LINKS];
        unsigned used = 0;
        int votes = 0;
        for (unsigned link = links, rest = code; link-- > 0; rest /= count) {
            match[link] = rest % count;
            used |= 1U << match[link];
            votes += (int)poll->votes[link][match[link]];
        }
        if (votes > most && (unsigned)__builtin_popcount(used) == LVDS_MIN(links, count)) {
            most = votes;
            memcpy(clocks, match, links * sizeof *match);
        }
    }
    return (unsigned)most;
}

/* Clocks a whole number of bits apart look in phase, so a lane may have been sampled with the wrong
 * one, and then found to be late. One late lane alone is more likely a fault of its own, unless
 * the clocks are known to differ. */
static void find_clock_slips(const lvds_trace_info *info, bool differ, lvds_reading *reading)
{
    unsigned slipped = 0;
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        const lvds_lane_wiring *lanes = reading->map.wiring.lane[link];
        const lvds_lane_wiring *own = NULL;
        unsigned foreign = 0;
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
            if (lanes[lane].trace == LVDS_NO_TRACE || lanes[lane].silent)
                continue;
            if (info->traces[lanes[lane].trace].clock == reading->clocks[link])
                own = &lanes[lane];
            else
                foreign |= 1U << lane;
        }
        for (; own && foreign; foreign &= foreign - 1) {
            int lane = __builtin_ctz(foreign);
            reading->clock_slip[link][lane] = lanes[lane].delay - own->delay;
            slipped += lanes[lane].delay != own->delay;
        }
    }
    if (slipped < 2 && !differ)
        memset(reading->clock_slip, 0, sizeof reading->clock_slip);
}

void lvds_match_clocks(const lvds_trace_sample *sample, lvds_reading *reading)
{
    unsigned count = (unsigned)sample->info->clock_count;
    unsigned links = reading->map.mode.links;
    reading->clock_count = count > 1 ? links : count;
    if (count < 2)
        return;
    ballot poll = count_votes(sample, reading);
    bool unanimous = elect(&poll, links, count, reading->clocks) == poll.cast;
    bool given = reading->given & LVDS_KEY_CLOCK;
    for (unsigned link = 0; link < links && !poll.told && (given || !unanimous); link++)
        reading->clocks[link] = link * LVDS_MIN(count, links) / links;
    if (!unanimous && !given)
        reading->ambiguous |= LVDS_KEY_CLOCK;
    if (!(reading->given & LVDS_KEY_DELAY))
        find_clock_slips(sample->info, poll.told, reading);
}

bool lvds_has_short_clock_word(const lvds_reading *reading, const lvds_trace_info *info,
                               unsigned link)
{
    if (reading->clock_count == 0)
        return false;
    const lvds_trace_clock *clock =
        &info->clocks[reading->clocks[reading->clock_count > 1 ? link : 0]];
    bool fits = clock->mostly_low;
    bool any = false;
    for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
        const lvds_lane_wiring *wire = &reading->found.wiring.lane[link][lane];
        if (wire->trace == LVDS_NO_TRACE || wire->silent)
            continue;
        any = true;
        /* Sent from its low bit on, the word rises where 1100011 does, and otherwise a bit later.
         */
        fits &= clock->inverted ? lvds_is_half_a_clock(wire->delay)
                                : (wire->delay + 1) % LVDS_SLOTS == 0;
    }
    return fits && any;
}
