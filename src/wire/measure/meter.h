/* Collecting what quality.h reports. */
#ifndef LVDS_WIRE_MEASURE_METER_H
#define LVDS_WIRE_MEASURE_METER_H

#include "wire/classify/plan.h"
#include "wire/measure/ssc.h"
#include "wire/recover/recovered_clock.h"

/* Of times, in the waves' unit. */
typedef struct lvds_scatter {
    double count;
    double sum;
    double squares;
    double least;
    double most;
} lvds_scatter;

typedef struct lvds_clock_meter {
    double edges;
    lvds_scatter rises;   /* against the recovered clock */
    double widest_change; /* of period, from one cycle to the next */
    int64_t latest_rise;
    bool in_glitch;
    lvds_event_count losses;
    lvds_event_count glitches;
} lvds_clock_meter;

/* What limited bandwidth does to a channel. It may be the link's own, but a capture cannot show
 * that, so it is put down to the instrument. */
typedef struct lvds_blur {
    double edge_bits; /* how far it can move an edge, either way */
    double swing;     /* volts between the levels after a long run, or 0 if unknown */
} lvds_blur;

typedef struct lvds_signal_meter {
    const lvds_plan *plan;
    lvds_waves *waves;
    bool everything;
    bool detected; /* until then nobody could ask for `everything`, so nothing may be missed */
    uint64_t batches;
    double cycles;
    double time; /* that those cycles took */
    uint64_t relocks;
    int64_t segment; /* the start of the one that held the latest cycles */
    bool locked;
    int64_t reached; /* the end of the latest batch */
    size_t reach;    /* of the recovered clock */
    lvds_ssc ssc;
    lvds_clock_meter clocks[LVDS_MAX_LINKS];
    lvds_scatter lanes[LVDS_MAX_TRACES];
    lvds_blur clock_blur;
    lvds_blur lane_blurs[LVDS_MAX_TRACES];
    lvds_placed placed;
    lvds_quality quality;
} lvds_signal_meter;

/* Whether the edges of this batch are wanted. */
bool lvds_meter_is_on(const lvds_signal_meter *meter);

void lvds_meter_cycles(lvds_signal_meter *meter, size_t cycles, double time, bool after_gap);
/* The reference clock is back after its last cycle at `lost`. That is no loss if the recording had
 * a gap. */
void lvds_meter_relock(lvds_signal_meter *meter, int64_t lost);
void lvds_meter_loss(lvds_signal_meter *meter, size_t clock, int64_t time);
void lvds_meter_glitch(lvds_signal_meter *meter, size_t clock, int64_t time);
/* For a serial link, each batch in turn and then its clocks and lanes. A signal is `offset` late
 * against the recovered clock, and a lane `skew` late against its own clock. */
void lvds_meter_batch(lvds_signal_meter *meter, const lvds_batch *batch,
                      const lvds_recovered_clock *recovered);
void lvds_meter_count_cycles(lvds_signal_meter *meter, size_t clock, size_t edges);
lvds_status lvds_meter_clock(lvds_signal_meter *meter, size_t clock, const lvds_batch *batch,
                             const lvds_recovered_clock *recovered, double offset);
lvds_status lvds_meter_lane(lvds_signal_meter *meter, size_t trace, const lvds_batch *batch,
                            double offset, double skew);

void lvds_meter_release(lvds_signal_meter *meter);
const lvds_quality *lvds_meter_report(lvds_signal_meter *meter);

#endif
