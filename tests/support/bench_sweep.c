#include "support/bench_sweep.h"

#include <math.h>

#include "base/random.h"

enum {
    RINGING = 1 << FILTER_BUTTERWORTH | 1 << FILTER_PEAKED,
    GENTLE = 1 << FILTER_BESSEL | 1 << FILTER_ONE_POLE | 1 << FILTER_FOUR_POLES
};

#define LOGIC false, false
#define VOLTS true, false
#define LOGIC_NO_CLOCK false, true
#define VOLTS_NO_CLOCK true, true

const sweep_region sweep_regions[] = {
    {"Logic", EXACT_AND_QUIET, LOGIC, {2.2, 6}, {0.5, 1.5}},
    {"Logic", MOSTLY_EXACT, LOGIC, {1.4, 2.2}, {0.47, 1.5}},
    {"Logic", MOSTLY_EXACT, LOGIC, {1.25, 1.4}, {0.8, 1.5}},
    {"Logic", EXACT_OR_WARNED, LOGIC, {1, 1.25}, {0.8, 1.5}},
    {"Logic", EXACT_OR_WARNED, LOGIC, {1.25, 4}, {0.25, 0.47}},
    {"Logic, within 0.02 of whole samples a clock",
     MOSTLY_EXACT,
     LOGIC,
     {1.25, 2.2},
     {0.8, 1.5},
     .near_whole = 0.02},
    {"Logic, exactly whole samples in 4 bits",
     EXACT_OR_WARNED,
     LOGIC,
     {1.25, 2.2},
     {0.8, 1.5},
     .simple_ratio = true},
    {"Logic, threshold off by up to 30 %",
     MOSTLY_EXACT,
     LOGIC,
     {1.4, 2.2},
     {0.6, 1.5},
     .offset = 0.3},
    {"Logic, spread by 2 %", MOSTLY_EXACT, LOGIC, {1.25, 2.2}, {0.8, 1.5}, .spread = 0.02},
    {"Logic, noise of 10 to 50 %",
     EXACT_OR_WARNED,
     LOGIC,
     {1.25, 4},
     {0.47, 1},
     .noise = {0.1, 0.5}},
    {"Logic, jitter of 4 to 15 %",
     EXACT_OR_WARNED,
     LOGIC,
     {1.25, 4},
     {0.47, 1},
     .jitter = {0.04, 0.15}},
    {"Logic, no clock", MOSTLY_EXACT, LOGIC_NO_CLOCK, {1.5, 4}, {0.6, 1.5}},
    {"Logic, no clock", EXACT_OR_WARNED, LOGIC_NO_CLOCK, {1.25, 1.5}, {0.8, 1.5}},
    {"Logic, no clock, spread by 2 %",
     MOSTLY_EXACT,
     LOGIC_NO_CLOCK,
     {2.2, 4},
     {0.6, 1.5},
     .spread = 0.02},
    {"Voltages", EXACT_AND_QUIET, VOLTS, {1.5, 6}, {0.35, 1}},
    {"Voltages", MOSTLY_EXACT, VOLTS, {1.15, 1.5}, {0.3, 1}},
    {"Voltages", MOSTLY_EXACT, VOLTS, {1.15, 4}, {0.22, 0.35}},
    {"Voltages, filters that do not ring",
     MOSTLY_EXACT,
     VOLTS,
     {1.15, 4},
     {0.19, 0.22},
     .filters = GENTLE},
    {"Voltages, filters that ring",
     EXACT_OR_WARNED,
     VOLTS,
     {1.15, 4},
     {0.19, 0.22},
     .filters = RINGING},
    {"Voltages", EXACT_OR_WARNED, VOLTS, {1.15, 4}, {0.12, 0.19}},
    {"Voltages, spread by 2 %", MOSTLY_EXACT, VOLTS, {1.15, 4}, {0.25, 0.5}, .spread = 0.02},
    {"Voltages, noise of 10 to 50 %",
     EXACT_OR_WARNED,
     VOLTS,
     {1.15, 4},
     {0.19, 1},
     .noise = {0.1, 0.5}},
    {"Voltages, no clock", MOSTLY_EXACT, VOLTS_NO_CLOCK, {1.15, 4}, {0.3, 1}},
    {"Voltages, no clock", EXACT_OR_WARNED, VOLTS_NO_CLOCK, {1.15, 4}, {0.19, 0.3}},
};
const size_t sweep_region_count = LVDS_COUNT(sweep_regions);

static double draw(sweep_range range, uint64_t *random)
{
    return range.least + (range.most - range.least) * lvds_random_unit(random);
}

static double draw_ratio(const sweep_region *region, uint64_t *random)
{
    double ratio = draw(region->samples_per_bit, random);
    if (region->simple_ratio)
        return round(4 * ratio) / 4;
    if (region->near_whole == 0)
        return ratio;
    double off = draw((sweep_range){-region->near_whole, region->near_whole}, random);
    return (round(LVDS_SLOTS * ratio) + off) / LVDS_SLOTS;
}

bench_setup sweep_draw(const sweep_region *region, uint64_t *random)
{
    bench_setup setup = {.volts = region->volts,
                         .no_clock = region->no_clock,
                         .offset = region->offset,
                         .spread = region->spread};
    setup.samples_per_bit = draw_ratio(region, random);
    setup.bandwidth = draw(region->bandwidth, random);
    setup.noise = draw(region->noise, random);
    setup.jitter = draw(region->jitter, random);
    setup.spread_hz = draw((sweep_range){30e3, 200e3}, random);
    setup.content = (video_content)lvds_random_below(random, VIDEO_CONTENTS);
    setup.syncs = (video_syncs)lvds_random_below(random, SYNCS_KINDS);
    do
        setup.filter = (filter_shape)lvds_random_below(random, FILTER_SHAPES);
    while (region->filters && !(region->filters >> setup.filter & 1));
    return setup;
}
