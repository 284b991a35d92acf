/* Serial lanes whose clock lane was not probed. */
#include <math.h>

#include "wire/classify/bit_time.h"

enum {
    MOST_TIMED = 8,   /* lanes from which the bit time is taken */
    FEWEST_EDGES = 32 /* on such a lane */
};

/* The channels with the most edges, clocks aside: lanes change more often than what feeds them. */
static size_t list_busiest(const lvds_survey *survey, size_t *lanes)
{
    const lvds_wave *waves = survey->waves.wave;
    size_t count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const lvds_channel_stats *stats = &survey->stats[i];
        if (waves[i].count < FEWEST_EDGES ||
            (survey->plan->info.count ? !lvds_is_given_lane(survey, i)
                                      : stats->alias || lvds_runs_freely(stats)))
            continue;
        size_t at = count;
        count = LVDS_MIN(count + 1, MOST_TIMED);
        for (; at > 0 && waves[lanes[at - 1]].count < waves[i].count; at--)
            if (at < MOST_TIMED)
                lanes[at] = lanes[at - 1];
        if (at < MOST_TIMED)
            lanes[at] = i;
    }
    return count;
}

lvds_status lvds_time_without_clock(lvds_survey *survey, lvds_link_clock *timing)
{
    size_t lanes[MOST_TIMED];
    size_t count = list_busiest(survey, lanes);
    lvds_bit_time bit;
    if (count == 0)
        return LVDS_END;
    LVDS_TRY(lvds_find_bit_time(survey, lanes, count, &bit));
    if (survey->plan->no_clock ? !bit.repeats && !bit.coherent : !bit.repeats || !bit.coherent)
        return LVDS_END;
    *timing = (lvds_link_clock){false, lanes[0], LVDS_SLOTS * bit.length};
    return LVDS_OK;
}
