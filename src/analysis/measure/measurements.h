/* What has been measured of a capture: the input of the report, the checks and the eyes. */
#ifndef LVDS_ANALYSIS_MEASUREMENTS_H
#define LVDS_ANALYSIS_MEASUREMENTS_H

#include <math.h>

#include "analysis/measure/miswiring.h"
#include "analysis/measure/step.h"
#include "link/mode.h"
#include "wire/quality.h"
#include "wire/wiring.h"

enum { LVDS_MAX_CRCS = 1024 };

/* The commonest value and the extremes; all NaN if none was seen. */
typedef struct lvds_figure {
    double value;
    double min;
    double max;
} lvds_figure;

typedef enum lvds_sync_state {
    LVDS_SYNC_UNSEEN,
    LVDS_SYNC_STAYS_LOW,
    LVDS_SYNC_STAYS_HIGH,
    LVDS_SYNC_IRREGULAR,
    LVDS_SYNC_PULSES_HIGH,
    LVDS_SYNC_PULSES_LOW
} lvds_sync_state;

typedef struct lvds_direction {
    lvds_figure active;
    lvds_figure total;
    lvds_figure front_porch;
    lvds_figure sync;
    lvds_figure back_porch;
    lvds_sync_state state;
} lvds_direction;

/* The slots of a lane that have been 1 and 0 in the picture, and 1 at any time. */
typedef struct lvds_lane_usage {
    uint8_t high;
    uint8_t low;
    uint8_t ever_high;
} lvds_lane_usage;

typedef struct lvds_measurements {
    /* From the symbols. */
    lvds_mode mode;   /* as they are read; its timing means nothing */
    lvds_direction h; /* in link clocks */
    lvds_direction v; /* in lines */
    lvds_figure frame_clocks;
    bool v_total_assumed;
    bool syncs_exchanged;
    uint64_t clocks;
    uint64_t unbroken_clocks; /* the most without a gap */
    bool de_stays_high;
    uint64_t lines;
    uint64_t damaged_lines;
    uint32_t tallest; /* the most lines seen of any frame, complete or not */
    uint64_t frames;
    const uint32_t *crcs; /* of the first LVDS_MAX_CRCS of those */
    uint64_t crc_changes;
    lvds_lane_usage usage[LVDS_MAX_LINKS][LVDS_MAX_LANES];

    /* From the source. */
    const lvds_trace_info *traces;
    const lvds_wiring *wiring;
    const lvds_quality *quality; /* NULL without a waveform */
    lvds_step steps[LVDS_MAX_LINKS];
    lvds_miswiring miswiring;
    double first_line; /* when DE was first high, in the capture's seconds; infinite if never */
    lvds_measure clock_hz;
    bool clock_nominal;
    bool links_known;
    bool de_known;         /* otherwise another slot may be DE, and all timing differ */
    const lvds_mode *sent; /* has the mapping that a stream states or a capture shows, or is NULL */
} lvds_measurements;

/* NULL for a lane that has no waveform. */
static inline const lvds_trace_quality *lvds_lane_quality(const lvds_measurements *m, unsigned link,
                                                          unsigned lane)
{
    if (!m->quality || link >= m->mode.links || lane >= m->mode.mapping.lanes)
        return NULL;
    int trace = m->wiring->lane[link][lane].trace;
    return trace == LVDS_NO_TRACE ? NULL : &m->quality->traces[trace];
}

typedef struct lvds_lane_timing {
    lvds_measure skew;
    lvds_measure setup;
    lvds_measure hold;
} lvds_lane_timing;

/* Of a lane that has a waveform. The receiver times edges against the nearest bit; this adds the
 * whole bits by which the lane is out of step with the others. */
static inline lvds_lane_timing lvds_time_lane(const lvds_measurements *m, unsigned link,
                                              unsigned lane)
{
    const lvds_trace_quality *quality = lvds_lane_quality(m, link, lane);
    const lvds_lane_miswiring *wire = &m->miswiring.lanes[link][lane];
    bool late = wire->alone && wire->late != 0;
    double whole = late ? wire->late / (m->clock_hz.value * LVDS_SLOTS) : 0;
    double doubt = wire->doubt ? fabs(whole) : 0;
    return (lvds_lane_timing){{quality->skew.value + whole, quality->skew.error + doubt},
                              {quality->setup.value - whole, quality->setup.error + doubt},
                              {quality->hold.value + whole, quality->hold.error + doubt}};
}

#endif
