/* A moving window on a capture: each probe as a list of edges or, where samples are dense, as a
 * plane of bits. What it holds never depends on how the rows were cut into blocks. */
#ifndef LVDS_WIRE_SAMPLES_WAVES_H
#define LVDS_WIRE_SAMPLES_WAVES_H

#include "base/number.h"
#include "simd/wire.h"
#include "wire/samples/slicer.h"

#define LVDS_NEVER INT64_MAX

typedef struct lvds_wave {
    lvds_probe probe;
    const uint32_t *places;
    bool analog;
    bool wanted;
    bool listed; /* its edges are in `times`; otherwise it is only in its plane */
    bool level;  /* before times[0] */
    int64_t *times;
    size_t count;
    size_t room;
    size_t plane;
    int64_t defined_at;   /* when it first had a value, or LVDS_NEVER */
    int64_t undefined_at; /* when it first lost it again, or LVDS_NEVER */
    int64_t last_undefined;
    lvds_moving_mean mean; /* before the slicer; only where each row is a tick */
    lvds_slicer slicer;
    float *readings; /* volts, kept only while `keep_readings` is set */
    int64_t *reading_times;
    size_t reading_count;
    size_t reading_room;
    size_t reading_time_room;
    /* Volts of every row in the window, kept only while `keep_samples` is set. One that is missing
     * repeats the one before. */
    float *samples;
    int64_t first_sample; /* the row */
    size_t sample_count;
    size_t sample_room;
} lvds_wave;

/* The byte of a row that eight planes come from. */
typedef struct lvds_column {
    size_t byte;
    unsigned bits;
} lvds_column;

/* Times are the capture's ticks times `scale`. A sample holds until the next one. */
typedef struct lvds_waves {
    lvds_context *context;
    const lvds_signals *signals;
    lvds_wire_kernels kernels;
    lvds_wave *wave;
    size_t count;
    int64_t scale;
    int64_t lag; /* how long a voltage may take from the threshold through the hysteresis */
    bool keep_readings;
    bool keep_samples; /* only where each row is a tick */

    int64_t start;   /* of the segment */
    int64_t horizon; /* every edge before it is known */
    int64_t end;     /* of the rows so far */
    bool begun;
    bool ended;    /* the segment has no more rows */
    bool finished; /* nor has the capture */
    bool on_beat;  /* the rows read so far are the same for any size of blocks */
    uint64_t rows_read;

    bool dense;    /* the planes hold the whole window, not only the latest rows */
    int64_t base;  /* the time of a plane's bit 0 */
    size_t filled; /* bits in each plane */
    size_t pitch;  /* words from one plane to the next */
    uint64_t *planes;
    lvds_column *columns;
    size_t column_count;

    uint32_t *places;
    lvds_rows rows;
    size_t rows_taken;
    int64_t *found; /* edges taken from a plane */
    size_t found_room;
} lvds_waves;

/* Edges in order of time, valid until the waves are next used. */
typedef struct lvds_edges {
    const int64_t *times;
    size_t count;
    bool level; /* before the first */
} lvds_edges;

/* Starts the signals, with every wave listed. `threshold` is NaN where the swings decide. */
lvds_status lvds_waves_open(lvds_context *context, const lvds_signals *signals,
                            const lvds_probe *probes, size_t count, double threshold,
                            lvds_waves *waves);
void lvds_waves_release(lvds_waves *waves);
/* Before any rows are read: keeps all waves but `listed` as planes, if the capture allows. */
void lvds_waves_prefer_planes(lvds_waves *waves, size_t listed);

/* Takes in some more rows, or sets `ended`. */
lvds_status lvds_waves_advance(lvds_waves *waves);
/* Advances until the horizon has passed `time` or the segment has ended. */
lvds_status lvds_waves_reach(lvds_waves *waves, int64_t time);
/* After `ended` and before `finished`: forgets this segment and turns to the next. */
void lvds_waves_next_segment(lvds_waves *waves);
/* Forgets what lies before `time`. */
void lvds_waves_drop(lvds_waves *waves, int64_t time);

/* The index of a listed wave's first edge at or after `time`. */
size_t lvds_wave_find(const lvds_wave *wave, int64_t time);
/* Likewise of its readings. */
size_t lvds_wave_find_reading(const lvds_wave *wave, int64_t time);
/* The first edge of any listed wave after `time`, as far as is known, or LVDS_NEVER. */
int64_t lvds_waves_next_edge(const lvds_waves *waves, int64_t time);
/* The first `most` edges from `from` up to `to`. */
lvds_status lvds_waves_edges(lvds_waves *waves, size_t index, int64_t from, int64_t to, size_t most,
                             lvds_edges *edges);
/* How many there are. */
size_t lvds_waves_count_edges(const lvds_waves *waves, size_t index, int64_t from, int64_t to);
/* Whether a wave that is not listed may have a pulse of one sample from `from` up to `to`. */
bool lvds_waves_has_spike(const lvds_waves *waves, size_t index, int64_t from, int64_t to);

/* In the capture's seconds; NaN if it has no time. */
double lvds_waves_seconds(const lvds_waves *waves, double time);
/* How long one unit of time lasts; NaN likewise. */
double lvds_waves_unit(const lvds_waves *waves);
/* For messages: "12.5 us" or "sample 5000". */
lvds_number_text lvds_waves_when(const lvds_waves *waves, int64_t time);

static inline uint64_t *lvds_wave_plane(const lvds_waves *waves, const lvds_wave *wave)
{
    return waves->planes + wave->plane * waves->pitch;
}

/* A wave that is not listed, at any time: outside the window it has its nearest value. */
static inline unsigned lvds_wave_sample(const lvds_waves *waves, const lvds_wave *wave,
                                        int64_t time)
{
    int64_t bit = LVDS_MAX(time, waves->start) - waves->base;
    bit = LVDS_MIN(LVDS_MAX(bit, 0), (int64_t)waves->filled - 1);
    return lvds_wave_plane(waves, wave)[bit / 64] >> bit % 64 & 1;
}

/* The level of a listed wave before its edge `index`. */
static inline bool lvds_wave_level(const lvds_wave *wave, size_t index)
{
    return wave->level ^ (index & 1);
}

#endif
