#include "pipeline/combine/poll.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "pipeline/combine/ballot.h"

enum {
    /* More than a frame of any panel's link, so that no stripes can pass for lines. */
    FIRST_HELD_CLOCKS = 3 << 20,
    /* Two frames of 1920x1080 on one link fit, and of 2560x1600 on two. */
    MOST_HELD_CLOCKS = 6 << 20,
    MOST_HELD_BYTES = 1 << 30,
    /* Votes and weights depend on each other, and settle in so many rounds. */
    ROUNDS = 3
};

/* Where in the frame the next clock belongs. */
typedef struct cursor {
    size_t position;
    size_t rested; /* clocks since DE was active */
} cursor;

typedef struct poll {
    lvds_context *context;
    lvds_trace_reader *take;
    const lvds_trace_info *info;
    lvds_poll_result *result;
    lvds_readings readings;
    lvds_trace_block block; /* read, but not yet among the readings while it has clocks */
    bool ended;
    double seconds;
    double timed_clocks;
    lvds_ballot ballots[LVDS_MAX_TRACES];
} poll;

/* Adds blocks until there are enough clocks, the take ends, or a block comes after a gap. */
static lvds_status read_up_to(poll *p, size_t clocks)
{
    while (!p->ended && p->readings.clocks < clocks) {
        lvds_status status = p->block.clocks ? LVDS_OK : lvds_trace_reader_read(p->take, &p->block);
        p->ended = status == LVDS_END;
        if (status != LVDS_OK || p->block.after_gap) {
            p->block.clocks *= status == LVDS_OK;
            return p->ended ? LVDS_OK : status;
        }
        LVDS_TRY(lvds_readings_add(p->context, &p->readings, &p->block, p->info->undersampled));
        p->seconds += p->block.period * (double)p->block.clocks;
        p->timed_clocks += (double)p->block.clocks;
        p->block.clocks = 0;
    }
    return LVDS_OK;
}

static lvds_status fail_without_frame(const poll *p)
{
    if (p->result->period.line == 0)
        return lvds_fail(p->context, LVDS_ERROR_INPUT,
                         "%s: no lane shows DE with a vertical blanking; each take must hold the "
                         "lane with DE, which is lane 2, for a whole frame or more",
                         p->info->name);
    return lvds_fail(p->context, LVDS_ERROR_INPUT,
                     "%s: does not show how long a frame is; capture two frames or more without a "
                     "gap, or give the picture's height with --size or --panel",
                     p->info->name);
}

/* Holds the first stretch without a gap that shows a frame. */
static lvds_status find_period(poll *p, size_t height)
{
    const size_t most =
        LVDS_MIN(MOST_HELD_CLOCKS, MOST_HELD_BYTES / LVDS_SLOTS / LVDS_MAX(p->info->count, 1));
    lvds_frame_period *period = &p->result->period;
    for (size_t clocks = LVDS_MIN(FIRST_HELD_CLOCKS, most);;) {
        LVDS_TRY(read_up_to(p, clocks));
        bool stops = p->ended || p->block.clocks > 0;
        LVDS_TRY(
            lvds_find_frame_period(p->context, &p->readings, p->info, p->ended, height, period));
        if (period->frame > 0 && period->frame <= most)
            return LVDS_OK;
        if (p->ended || (!stops && clocks == most))
            return fail_without_frame(p);
        clocks = stops ? clocks : most;
        p->readings.clocks *= !stops;
        p->block.after_gap = false;
    }
}

static bool never_changes(const uint8_t *readings, size_t clocks)
{
    unsigned changes = 0;
    for (size_t bit = 0; bit < clocks * LVDS_SLOTS && !changes; bit++)
        changes = lvds_level_of(readings[bit] ^ readings[0]);
    return !changes;
}

/* A trace that rests for a whole frame needs no votes, and is read no further. */
static lvds_status open_ballots(poll *p)
{
    size_t frame = p->result->period.frame;
    uint64_t moving = 0;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        const uint8_t *readings = p->readings.trace[t];
        lvds_voted_trace *trace = &p->result->traces[t];
        lvds_ballot *ballot = &p->ballots[t];
        if (!readings)
            continue;
        if (!(trace->symbols = lvds_alloc(p->context, frame, 1)))
            return LVDS_ERROR_MEMORY;
        if (never_changes(readings, p->readings.clocks)) {
            memset(trace->symbols, lvds_level_of(readings[0]) ? LVDS_SYMBOL_MASK : 0, frame);
            lvds_readings_drop_trace(&p->readings, t);
            continue;
        }
        moving |= (uint64_t)1 << t;
        ballot->votes = trace->votes =
            lvds_alloc(p->context, frame, LVDS_SLOTS * sizeof *trace->votes);
        ballot->dissents = lvds_alloc(p->context, frame, 1);
        if (!ballot->votes || !ballot->dissents)
            return LVDS_ERROR_MEMORY;
    }
    lvds_trace_reader_keep(p->take, moving);
    return LVDS_OK;
}

/* Without a clock lane, blanking may have been counted a few clocks off, so each line goes to the
 * place that it is nearest to. Gives how many clocks from `first` on follow each other. */
static size_t follow_lines(const poll *p, size_t first, size_t most, cursor *at)
{
    const lvds_frame_period *period = &p->result->period;
    const uint8_t *de = p->readings.trace[period->de.trace] + first * LVDS_SLOTS + period->de.slot;
    for (size_t clock = 0; clock < most; clock++) {
        bool active = lvds_level_of(de[clock * LVDS_SLOTS]) == period->de.active;
        /* One clock of rest is a wrong bit. */
        bool starts = active && at->rested > 1;
        if (starts && clock > 0)
            return clock;
        size_t nearest = (at->position + period->line / 2) / period->line * period->line;
        if (starts && at->rested > period->line)
            at->position = 0;
        else if (starts && at->position + period->line / 8 - nearest < period->line / 4)
            at->position = nearest % period->frame;
        most = starts ? LVDS_MIN(p->readings.clocks - first, period->frame - at->position) : most;
        at->rested = active ? 0 : at->rested + 1;
    }
    return most;
}

enum { VOTE = 1, TALLY = 2 };

/* Takes all the readings to the ballots. A tally without a vote is of readings that have voted. */
static void go_through(poll *p, unsigned steps, cursor *at)
{
    const lvds_frame_period *period = &p->result->period;
    lvds_tally_rules rules = {period, p->ballots[period->de.trace].votes, p->info->undersampled,
                              steps == TALLY};
    for (size_t first = 0; first < p->readings.clocks;) {
        size_t clocks = LVDS_MIN(p->readings.clocks - first, period->frame - at->position);
        clocks = p->info->clockless ? follow_lines(p, first, clocks, at) : clocks;
        for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
            if (!p->ballots[t].votes)
                continue;
            lvds_vote_run run = {p->readings.trace[t] + first * LVDS_SLOTS, at->position, clocks};
            if (steps & TALLY)
                lvds_ballot_tally(&p->ballots[t], &rules, run);
            if (steps & VOTE)
                lvds_ballot_vote(&p->ballots[t], run);
        }
        first += clocks;
        at->position = (at->position + clocks) % period->frame;
    }
}

static void find_weights(poll *p)
{
    for (lvds_ballot *ballot = p->ballots; ballot < p->ballots + LVDS_MAX_TRACES; ballot++)
        if (ballot->votes)
            lvds_find_weights(&ballot->agreement, p->info->undersampled, &ballot->weights);
}

static cursor first_cursor(const poll *p)
{
    const lvds_frame_period *period = &p->result->period;
    return (cursor){period->frame - 1 - (period->start + period->frame - 1) % period->frame};
}

/* Once the weights allow for motion as if it were noise, no verdict is firm enough to show it. */
static void note_motion(poll *p)
{
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        p->result->moves |= lvds_ballot_shows_motion(&p->ballots[t]);
}

static lvds_status vote_on_held(poll *p, cursor *at)
{
    for (int round = 0; round < (p->info->undersampled ? ROUNDS : ROUNDS - 1); round++) {
        find_weights(p);
        for (lvds_ballot *ballot = p->ballots; ballot < p->ballots + LVDS_MAX_TRACES; ballot++) {
            if (ballot->votes)
                memset(ballot->votes, 0,
                       p->result->period.frame * LVDS_SLOTS * sizeof *ballot->votes);
            ballot->agreement = (lvds_agreement){0};
            ballot->clustering = (lvds_clustering){0};
        }
        for (unsigned step = VOTE; step <= TALLY; step++) {
            *at = first_cursor(p);
            go_through(p, step, at);
        }
        note_motion(p);
        LVDS_TRY(lvds_check_cancel(p->context));
    }
    return LVDS_OK;
}

static lvds_status vote_on_rest(poll *p, cursor *at)
{
    enum { AT_ONCE = 1 << 14 }; /* clocks, which stay in the cache */
    lvds_poll_result *result = p->result;
    for (double weighed = 0;;) {
        result->frames += (double)p->readings.clocks / (double)result->period.frame;
        /* Weights change only when much more is known. */
        if (result->frames >= weighed * 1.5) {
            find_weights(p);
            weighed = result->frames;
        }
        p->readings.clocks = 0;
        LVDS_TRY(read_up_to(p, AT_ONCE));
        if (p->readings.clocks == 0)
            return LVDS_OK;
        go_through(p, VOTE | TALLY, at);
    }
}

static lvds_status run(poll *p, size_t height)
{
    lvds_poll_result *result = p->result;
    cursor at;
    lvds_trace_reader_keep(p->take, UINT64_MAX);
    LVDS_TRY(find_period(p, height));
    LVDS_TRY(open_ballots(p));
    LVDS_TRY(vote_on_held(p, &at));
    LVDS_TRY(vote_on_rest(p, &at));
    if (!p->ended)
        lvds_note(p->context, "%s: only the frames before a gap have voted", p->info->name);
    result->clock_s = p->seconds / p->timed_clocks;
    note_motion(p);
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        lvds_decide_symbols(&result->traces[t],
                            (lvds_frame_clocks){result->period.line, result->period.frame});
    }
    return LVDS_OK;
}

lvds_status lvds_poll_take(lvds_context *context, lvds_trace_reader *take, size_t height,
                           lvds_poll_result *result)
{
    *result = (lvds_poll_result){0};
    poll *p = lvds_alloc(context, 1, sizeof *p);
    if (!p)
        return LVDS_ERROR_MEMORY;
    p->context = context;
    p->take = take;
    p->info = take->info;
    p->result = result;
    lvds_status status = run(p, height);
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        free(p->ballots[t].dissents);
    lvds_readings_release(&p->readings);
    free(p);
    return status;
}
