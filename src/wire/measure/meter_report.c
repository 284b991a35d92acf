/* From tallies to measurements. Sampling moves every edge by up to half its interval either way, so
 * what it could explain is taken out of each value and put into its error. */
#include <math.h>

#include "wire/measure/meter.h"
#include "wire/samples/grid.h"

static const lvds_measure UNMEASURED = {NAN, NAN};

/* What limits all measurements, in the waves' unit of time. */
typedef struct limits {
    double unit;
    double bit;
    double sample_period; /* the sampling interval in ticks, or 0 where times are exact */
    bool sampled;         /* by an instrument */
    double resolution;    /* the width of the range in which an edge may truly be */
    double bias;          /* what is left of that in a mean over many edges */
    double wander;        /* of the recovered clock, either way: through sampling and jitter, */
    double corner;        /* and through spread spectrum */
} limits;

static double mean(const lvds_scatter *scatter)
{
    return scatter->sum / scatter->count;
}

static double deviation(const lvds_scatter *scatter)
{
    return scatter->count > 0
               ? sqrt(fmax(scatter->squares / scatter->count - mean(scatter) * mean(scatter), 0))
               : 0;
}

static lvds_measure in_seconds(const limits *l, double value, double error)
{
    return (lvds_measure){value * l->unit, error * l->unit};
}

static double range_of(const lvds_scatter *scatter)
{
    return scatter->most - scatter->least;
}

/* Whether no edge of the reference clock or of a lane ever moved by a step against the bits. */
static bool never_dithers(const lvds_signal_meter *meter, double step)
{
    const lvds_plan *plan = meter->plan;
    const lvds_clock_meter *reference = &meter->clocks[plan->reference];
    bool still = reference->rises.count > 2 &&
                 fmax(reference->widest_change, range_of(&reference->rises)) < step / 4;
    for (size_t t = 0; t < plan->info.count; t++)
        still &= !meter->waves->wave[lvds_plan_wave(plan, t)].wanted ||
                 range_of(&meter->lanes[t]) < step / 4;
    return still;
}

/* A simulated delay of a simple part of a bit puts all edges on a grid, as sampling does. But an
 * instrument runs on its own crystal, so sooner or later its samples slip against the link. */
static bool is_grid_of_delays(const lvds_signal_meter *meter, const limits *l)
{
    enum { FEWEST_TICKS = 8, SLIP_WITHIN = 100000 }; /* samples: crystals differ by 10 ppm */
    const lvds_plan *plan = meter->plan;
    const lvds_signal_info *info = plan->signals->info;
    double step = plan->sample_period * (double)meter->waves->scale;
    if (!info->timed || info->sample_rate > 0 || plan->sample_period < FEWEST_TICKS)
        return false;
    return fabs(remainder(l->bit / step, 1)) < 0.01 && never_dithers(meter, step) &&
           (meter->time > SLIP_WITHIN * step || !lvds_is_round_step(step * l->unit));
}

static double find_resolution(const lvds_signal_meter *meter, double sample_period)
{
    const lvds_plan *plan = meter->plan;
    const lvds_wave *clock = &meter->waves->wave[plan->reference];
    for (size_t t = 0; plan->info.clock_count == 0 && t < plan->info.count; t++) {
        const lvds_wave *lane = &meter->waves->wave[lvds_plan_wave(plan, t)];
        clock = lane->slicer.crossings > clock->slicer.crossings ? lane : clock;
    }
    double scale = (double)meter->waves->scale;
    /* Written times are rounded once more, unless the ticks are the samples. */
    double rounding =
        plan->signals->info->timed && sample_period != floor(sample_period) ? scale : 0;
    if (!clock->analog || !clock->slicer.crossings || sample_period == 0)
        return fmax(sample_period * scale + rounding, scale);
    /* Interpolation helps where an edge takes several samples, as far as the noise lets it. */
    double step = clock->slicer.steps / (double)clock->slicer.crossings;
    double steepness = fmin(1.3 * step / (clock->probe.swing.high - clock->probe.swing.low), 1);
    return sample_period * scale * (steepness * steepness + 6 * clock->probe.swing.noise / step) +
           1;
}

static limits find_limits(const lvds_signal_meter *meter)
{
    limits l = {.unit = lvds_waves_unit(meter->waves),
                .bit = meter->time / meter->cycles / LVDS_SLOTS};
    l.sample_period = is_grid_of_delays(meter, &l) ? 0 : meter->plan->sample_period;
    const lvds_signal_info *info = meter->plan->signals->info;
    l.sampled =
        l.sample_period > 1 || (l.sample_period > 0 && (!info->timed || info->sample_rate > 0));
    l.resolution = find_resolution(meter, l.sample_period);
    /* If the samples fall on only a few points of the clock's cycle, a mean does not get finer. */
    double samples = l.bit * LVDS_SLOTS / (fmax(l.sample_period, 1) * (double)meter->waves->scale);
    double measured = meter->clocks[meter->plan->reference].rises.count;
    int points = 1;
    while (points < 5 && fabs(remainder(samples * points, 1)) * measured > 4)
        points++;
    l.bias = l.resolution / points;
    l.wander = deviation(&meter->clocks[meter->plan->reference].rises);
    /* A parabola cuts the corners of a sweep, here one at 200 kHz, by a fortieth of how far the
     * sweep bends the phase within its reach. */
    double range = meter->ssc.count ? meter->ssc.longest - meter->ssc.shortest : 0;
    double reach = (double)(meter->reach * LVDS_SPAN_CLOCKS + 2);
    double sweeps_a_clock = isnan(l.unit) ? 0.005 : 200e3 * l.bit * LVDS_SLOTS * l.unit;
    l.corner = 2 * range * sweeps_a_clock * LVDS_SLOTS * reach * reach / 40;
    return l;
}

static lvds_levels levels_of(const lvds_signal_meter *meter, size_t index, lvds_blur blur)
{
    const lvds_wave *wave = &meter->waves->wave[index];
    const lvds_swing *swing = &wave->probe.swing;
    if (!wave->analog || swing->assumed)
        return (lvds_levels){UNMEASURED, UNMEASURED};
    /* Short pulses do not reach the levels. What the pulse response adds is not sure either. */
    double seen = swing->high - swing->low;
    double width = fmax(seen, blur.swing);
    double middle = (swing->high + swing->low) / 2;
    double error = swing->noise + 0.02 * width + (width - seen) / 2;
    if (wave->probe.negative != LVDS_NO_CHANNEL)
        return (lvds_levels){{swing->common, error / 2}, {width / 2, error}};
    /* Only the difference of the legs swings about 0 V. */
    if (fabs(middle) < width / 2)
        return (lvds_levels){UNMEASURED, {width / 2, error}};
    return (lvds_levels){{middle, error}, {width, 2 * error}};
}

static void report_jitter(const lvds_clock_meter *own, const limits *l, lvds_clock_quality *quality)
{
    double blur = 2 * l->resolution;
    double change = own->widest_change;
    quality->jitter =
        change > 1.5 * blur ? in_seconds(l, change, blur) : in_seconds(l, 0, change + blur);
    /* The recovered clock follows about a tenth of the jitter. */
    double seen = deviation(&own->rises);
    double sampling = l->resolution / 2;
    double rest = seen > 0.7 * sampling ? sqrt(seen * seen - sampling * sampling / 3) : 0;
    quality->jitter_rms =
        in_seconds(l, rest, fmax(seen - rest, 0) + sampling + 0.1 * seen + l->corner / 2);
}

static bool has_stopped(const lvds_signal_meter *meter, const limits *l)
{
    return !meter->locked && meter->waves->finished &&
           (double)(meter->waves->end - meter->reached) > LVDS_FIT_EDGES * LVDS_SLOTS * l->bit;
}

static void report_clock(lvds_signal_meter *meter, const limits *l, size_t c)
{
    const lvds_clock_meter *own = &meter->clocks[c];
    const lvds_clock_meter *first = &meter->clocks[0];
    lvds_clock_quality *quality = &meter->quality.clocks[c];
    bool serial = !lvds_plan_is_parallel(meter->plan) && meter->plan->info.clock_count > 0;
    double hz = (serial ? own->edges / 2 : meter->cycles) / (meter->time * l->unit);
    double doubt = (double)(meter->relocks + 1) * (2 * l->resolution + 6 * l->wander) / meter->time;
    /* Without a clock lane, the bits of each blanking were counted to within some error. */
    doubt += meter->quality.rate_error;
    quality->relocks = meter->relocks;
    quality->losses = own->losses;
    quality->glitches = own->glitches;
    quality->stopped = serial && c == meter->plan->reference && has_stopped(meter, l);
    quality->levels = levels_of(meter, c, meter->clock_blur);
    if (own->rises.count > 2) {
        report_jitter(own, l, quality);
        lvds_ssc_measure(&meter->ssc, (1.4 * l->resolution + 3 * l->wander) / 2 + l->bit / 2000,
                         l->unit, quality);
        if (first->rises.count > 2)
            quality->offset = in_seconds(l, mean(&own->rises) - mean(&first->rises),
                                         c ? l->bias + 5 * l->wander / sqrt(own->rises.count) : 0);
        /* A part of a sweep moves the mean. */
        double sweeps = quality->spread_rate.value * meter->time * l->unit;
        double range = (meter->ssc.longest - meter->ssc.shortest) / l->bit;
        if (quality->spread_depth.value != 0 && meter->ssc.count)
            doubt += range / (sweeps > 1 ? 6 * sweeps : 1);
    }
    quality->hz = (lvds_measure){hz, hz * doubt};
}

static void report_lane(lvds_signal_meter *meter, const limits *l, size_t trace)
{
    const lvds_scatter *edges = &meter->lanes[trace];
    lvds_trace_quality *quality = &meter->quality.traces[trace];
    quality->levels =
        levels_of(meter, lvds_plan_wave(meter->plan, trace), meter->lane_blurs[trace]);
    if (edges->count < 2)
        return;
    /* A simulator has no instrument to blame. */
    double bandwidth = l->sampled ? meter->lane_blurs[trace].edge_bits * l->bit : 0;
    double rounding = fmin(l->resolution, edges->most - edges->least) / 2;
    /* Without a clock lane, the lanes' own scatter stands for the recovered clock's. */
    double wander = meter->plan->info.clock_count ? l->wander + l->corner : deviation(edges);
    quality->eye_width = in_seconds(l, l->bit - (edges->most - edges->least - 2 * rounding),
                                    l->resolution + 2 * (wander + bandwidth));
    if (meter->plan->info.clock_count == 0)
        return;
    /* The edges of a lane that seldom changes do not average the sampling out. Nor do those of a
     * flat colour average out what bandwidth does, and the clock's edges are moved by it too. */
    double scatter = fmax(deviation(edges), l->resolution / 3);
    quality->skew = in_seconds(
        l, mean(edges), l->bias + 4 * scatter / sqrt(edges->count) + l->wander / 10 + bandwidth);
    double error = l->resolution / 2 + l->bias + wander + bandwidth;
    quality->setup = in_seconds(l, l->bit / 2 - (edges->most - rounding), error);
    quality->hold = in_seconds(l, l->bit / 2 + (edges->least + rounding), error);
}

const lvds_quality *lvds_meter_report(lvds_signal_meter *meter)
{
    const lvds_plan *plan = meter->plan;
    const lvds_measure none = UNMEASURED;
    lvds_quality *quality = &meter->quality;
    bool serial = !lvds_plan_is_parallel(plan);
    for (size_t c = 0; c < LVDS_MAX_LINKS; c++)
        quality->clocks[c] = (lvds_clock_quality){none, none, none, none, none, none, {none, none}};
    for (lvds_trace_quality *t = quality->traces; t < quality->traces + LVDS_MAX_TRACES; t++) {
        t->skew = t->eye_width = t->setup = t->hold = none;
        t->levels = (lvds_levels){none, none};
    }
    quality->samples_per_bit = NAN;
    if (meter->cycles == 0)
        return quality;
    limits l = find_limits(meter);
    if (serial && l.sampled)
        quality->samples_per_bit = l.bit / (l.sample_period * (double)meter->waves->scale);
    for (size_t c = 0; c < LVDS_MAX(plan->info.clock_count, 1); c++)
        report_clock(meter, &l, c);
    for (size_t t = 0; serial && t < plan->info.count; t++)
        report_lane(meter, &l, t);
    return quality;
}
