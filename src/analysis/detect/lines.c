/* Finds DE: the slot whose pulses are all of one length, pause between frames, and hold the
 * activity of the other slots. */
#include "analysis/detect/lines.h"

#include <math.h>
#include <stdlib.h>

#include "analysis/detect/given.h"
#include "raster/raster.h"

enum {
    MAX_RUNS = 4096,     /* pulses looked at to judge a slot: more than a frame's lines */
    MAX_LINES = 1 << 16, /* lines kept of the chosen one */
    MAX_GLITCHES = 256,  /* after so many short pulses in excess of long ones, it is not DE */
    MIN_PIECE = 16,      /* a line cut shorter than this shows too little */
    PROBED_LINES = 16,
    PROBED_CLOCKS = 8
};

typedef struct run_list {
    lvds_stretch *run;
    size_t count;
    size_t room;
    size_t end; /* the clock at which the scan stopped */
} run_list;

static void scan_runs(const lvds_trace_block *block, const lvds_de_guess *pulse, run_list *runs)
{
    const uint8_t *trace = block->trace[pulse->trace];
    uint8_t mask = lvds_slot_mask(pulse->slot);
    size_t at = 0;
    size_t glitches = 0;
    runs->count = 0;
    while (runs->count < runs->room && 2 * glitches < runs->count + MAX_GLITCHES) {
        at += lvds_level_run(trace + at, block->clocks - at, mask, pulse->inverted);
        if (at == block->clocks)
            break;
        size_t length = lvds_level_run(trace + at, block->clocks - at, mask, !pulse->inverted);
        runs->run[runs->count++] = (lvds_stretch){at, length};
        glitches += length < LVDS_SHORTEST_LINE;
        at += length;
    }
    runs->end = at;
}

static bool is_cut(const lvds_trace_block *block, lvds_stretch run)
{
    return run.start == 0 || run.start + run.length == block->clocks;
}

/* Boyer and Moore's vote: the value that holds a majority of the weight, if any does. */
typedef struct vote {
    size_t value;
    size_t lead;
} vote;

static void cast(vote *poll, size_t value, size_t weight)
{
    if (value == poll->value)
        poll->lead += weight;
    else if (weight <= poll->lead)
        poll->lead -= weight;
    else
        *poll = (vote){value, weight - poll->lead};
}

static void measure_shape(const lvds_trace_block *block, const run_list *runs, lvds_de_guess *pulse)
{
    vote width = {0};
    vote period = {0};
    for (size_t i = 0; i < runs->count; i++)
        if (!is_cut(block, runs->run[i]))
            cast(&width, runs->run[i].length, runs->run[i].length);
    /* Blanking may vary from line to line, so a typical period has to do. */
    for (size_t i = 1; i < runs->count; i++) {
        lvds_stretch before = runs->run[i - 1];
        size_t blanking = runs->run[i].start - before.start - before.length;
        if (before.length == width.value || is_cut(block, before))
            cast(&period, width.value + blanking, 1 + (blanking < period.value - width.value));
    }
    pulse->width = (uint32_t)width.value;
    pulse->period = width.value ? (uint32_t)period.value : 0;
    pulse->gaps = 0;
    for (size_t i = 0, low_from = 0; i <= runs->count && pulse->width; i++) {
        size_t low = (i < runs->count ? runs->run[i].start : runs->end) - low_from;
        pulse->gaps += pulse->period && low > pulse->period + (pulse->period - pulse->width) / 2;
        if (i < runs->count)
            low_from = runs->run[i].start + runs->run[i].length;
    }
}

static size_t changes(const uint8_t *trace, size_t from, size_t clocks, uint8_t slots)
{
    size_t count = 0;
    for (size_t i = from + 1; i < from + clocks; i++)
        count += ((trace[i] ^ trace[i - 1]) & slots) != 0;
    return count;
}

/* How often a trace changes near the ends of the pulses. */
typedef struct activity {
    size_t inside;
    size_t outside;
    size_t chances; /* to change outside */
} activity;

/* The clock next to a pulse counts as inside, since the word phase is not known. */
static activity measure_activity(const uint8_t *trace, const run_list *runs, uint8_t slots)
{
    activity seen = {0};
    for (size_t i = 0; i <= runs->count; i += runs->count / PROBED_LINES + 1) {
        lvds_stretch before = i ? runs->run[i - 1] : (lvds_stretch){0};
        lvds_stretch after = i < runs->count ? runs->run[i] : (lvds_stretch){runs->end};
        size_t fall = before.start + before.length;
        if (after.start - fall < 4)
            continue;
        size_t clocks = LVDS_MIN((size_t)PROBED_CLOCKS, after.start - fall - 2);
        size_t tail = LVDS_MIN(clocks, before.length);
        size_t head = LVDS_MIN(clocks, after.length);
        if (tail) {
            seen.inside += changes(trace, fall - tail, tail + 2, slots);
            seen.outside += changes(trace, fall + 1, tail, slots);
            seen.chances += tail - 1;
        }
        if (head) {
            seen.inside += changes(trace, after.start - 2, head + 2, slots);
            seen.outside += changes(trace, after.start - 1 - head, head, slots);
            seen.chances += head - 1;
        }
    }
    return seen;
}

/* From 0 to 1, as more of the traces are busy just inside the pulses and still just outside. */
static double stillness(const lvds_trace_sample *sample, const run_list *runs, unsigned slot)
{
    double still = 0;
    double busy = 0;
    double random = 0; /* outside, which garbage in the blanking is */
    for (size_t t = 0; t < sample->info->count; t++) {
        if (!sample->block.trace[t])
            continue;
        activity seen =
            measure_activity(sample->block.trace[t], runs, (uint8_t)~lvds_slot_mask(slot));
        still += seen.inside >= 3 && seen.outside <= seen.inside / 32;
        busy += seen.outside >= 3 && seen.outside > seen.inside / 32;
        random += seen.chances >= 12 && 10 * seen.outside >= 9 * seen.chances;
    }
    double share = still < 2 ? 0 : still / (still + busy);
    return fmax(share * share, still == 0 && random >= 3 && busy > 0 ? 0.6 * random / busy : 0);
}

/* A logic signal that is slower than the link shows in all seven slots. */
static bool fills_symbols(const lvds_trace_block *block, const lvds_de_guess *pulse,
                          lvds_stretch run)
{
    uint8_t middle = block->trace[pulse->trace][run.start + run.length / 2];
    uint8_t before = block->trace[pulse->trace][run.start < 2 ? 0 : run.start - 2];
    return (middle ^ before) == LVDS_SYMBOL_MASK;
}

static bool keeps_beat(const run_list *runs, const lvds_de_guess *pulse)
{
    size_t misses = 0;
    for (size_t i = 2; i < runs->count && pulse->period; i++) {
        size_t distance = runs->run[i].start - runs->run[i - 1].start;
        misses += distance > pulse->period + pulse->width / 2 && distance % pulse->period != 0;
    }
    return 2 * misses <= pulse->gaps / 2;
}

/* Leaves the merit at 0 if the slot cannot be DE. */
static void judge(const lvds_trace_sample *sample, const run_list *runs, bool expected,
                  lvds_de_guess *pulse)
{
    static const double slot_merit[LVDS_SLOTS] = {1, 0, 0, 0, 0, 0, 0.7};
    const lvds_trace_block *block = &sample->block;
    measure_shape(block, runs, pulse);
    size_t high = 0;
    size_t regular = 0;
    size_t whole = 0;
    for (size_t i = 0; i < runs->count; i++) {
        lvds_stretch run = runs->run[i];
        bool cut = is_cut(block, run);
        high += run.length;
        whole += !cut && run.length == pulse->width;
        if (run.length == pulse->width || (cut && (run.length < pulse->width || !pulse->width)))
            regular += run.length;
    }
    double share = high ? (double)regular / (double)high : 0;
    pulse->share = share;
    bool shows_enough = pulse->width ? pulse->width >= LVDS_SHORTEST_LINE : high >= MIN_PIECE;
    if (!shows_enough || share < (whole >= 4 ? 0.5 : 0.9) || (high == runs->end && !expected))
        return;
    double still = stillness(sample, runs, pulse->slot);
    if (whole < 2 && !expected && still <= 0 && (!sample->last || !whole))
        return;
    double duty = (double)high / (double)runs->end;
    bool framed = pulse->gaps > 0 && whole >= 2 && 2 * pulse->gaps <= runs->count + 2;
    /* A bit of a ramp pulses regularly too, but as a square wave that loses its beat in a pause. */
    if (labs(2 * (long)pulse->width - (long)pulse->period) <= 2 + pulse->period / 16 &&
        !keeps_beat(runs, pulse))
        return;
    pulse->merit = 4 + 4 * share + 4 * still + 4 * duty + (framed ? 4 + 4 * duty : 0) +
                   (double)LVDS_MIN(whole, 4U) / 2 + slot_merit[pulse->slot] + 2 * expected -
                   fills_symbols(block, pulse, runs->run[runs->count / 2]);
}

static int by_merit(const void *a, const void *b)
{
    const lvds_de_guess *first = a;
    const lvds_de_guess *second = b;
    if (first->merit != second->merit)
        return first->merit < second->merit ? 1 : -1;
    return (first->trace - second->trace) * LVDS_SLOTS + (int)first->slot - (int)second->slot;
}

static void choose(lvds_de_guess *all, size_t count, lvds_de_guesses *pulses)
{
    qsort(all, count, sizeof *all, by_merit);
    unsigned slots = 0;
    for (size_t i = 0; i < count && all[i].merit > 0; i++) {
        if (all[i].width != all[0].width) {
            pulses->contested |= all[i].merit > all[0].merit - 0.25;
            bool known = false;
            for (size_t k = 0; k < pulses->other_count; k++)
                known |= pulses->others[k].width == all[i].width;
            if (!known && pulses->other_count < LVDS_COUNT(pulses->others))
                pulses->others[pulses->other_count++] = all[i];
        } else if (!(slots >> all[i].slot & 1) && all[i].merit > all[0].merit - 6.5) {
            slots |= 1U << all[i].slot;
            pulses->pulse[pulses->count++] = all[i];
        }
    }
}

lvds_status lvds_guess_de(lvds_context *context, const lvds_trace_sample *sample,
                          const lvds_de_guess *expected, lvds_de_guesses *pulses)
{
    *pulses = (lvds_de_guesses){0};
    run_list runs = {lvds_alloc(context, MAX_RUNS, sizeof *runs.run), .room = MAX_RUNS};
    if (!runs.run)
        return LVDS_ERROR_MEMORY;
    lvds_de_guess all[LVDS_MAX_TRACES * LVDS_SLOTS * 2];
    size_t count = 0;
    for (size_t i = 0; i < sample->info->count * LVDS_SLOTS * 2 && sample->block.clocks; i++) {
        lvds_de_guess pulse = {(int)(i / 2 / LVDS_SLOTS), (unsigned)(i / 2 % LVDS_SLOTS), i % 2};
        if (!sample->block.trace[pulse.trace])
            continue;
        scan_runs(&sample->block, &pulse, &runs);
        judge(sample, &runs,
              expected && expected->trace == pulse.trace && expected->slot == pulse.slot &&
                  expected->inverted == pulse.inverted,
              &pulse);
        all[count++] = pulse;
    }
    free(runs.run);
    choose(all, count, pulses);
    return LVDS_OK;
}

lvds_status lvds_find_lines(lvds_context *context, const lvds_trace_block *block,
                            const lvds_de_guess *pulse, lvds_line_list *lines)
{
    /* No less than the scan that judged the slot, so there is at least one line. */
    size_t room =
        LVDS_MIN((size_t)MAX_LINES, block->clocks / LVDS_MAX(pulse->width, 1U) + MAX_RUNS);
    run_list runs = {lvds_alloc(context, room, sizeof *runs.run), .room = room};
    *lines = (lvds_line_list){runs.run};
    if (!runs.run)
        return LVDS_ERROR_MEMORY;
    scan_runs(block, pulse, &runs);
    lvds_de_guess shape = *pulse;
    measure_shape(block, &runs, &shape);
    lines->whole_frame = shape.gaps >= 2;
    for (size_t i = 0; i < runs.count; i++)
        if (runs.run[i].length >= 2 && (!pulse->width || runs.run[i].length == pulse->width))
            lines->line[lines->count++] = runs.run[i];
    return LVDS_OK;
}
