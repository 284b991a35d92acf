/* Which channel is the clock lane: the one whose sevenths the lanes keep to. A design holds many
 * signals that do as well, such as counters and copies, and among those the names decide. */
#include <math.h>

#include "wire/classify/coherence.h"

enum {
    MANY_CLOCKS = 128, /* after so many, only those with a 4:3 duty cycle are tried */
    LINK_LANES = 3     /* make a link; more say no more of its clock */
};

/* Clocks that explain as many edges, within this factor, are equally good. The busiest lane is
 * busier than any parallel signal, and a clock of another rate explains little of it. */
static const double TIE = 3;

/* What decides between those, weightiest first. Each counts only where those before are equal. */
enum {
    NEVER_BLANKS, /* as a lane does that repeats one word */
    FOUR_THREE,
    SINGLE_BITS, /* a clock at twice the rate has the same edges on its sevenths, but not these */
    FAST,        /* a serialiser's inner stages are serial too, but slower */
    AMONG_LANES, /* in one bus */
    NEAR_THE_TOP,
    NOT_IN_A_BUS,
    NAMED_CLOCK,
    NAMED_LVDS,
    COVERAGE,
    NOT_INVERTED,
    CRITERIA
};

typedef struct clock_candidate {
    lvds_clock_choice choice;
    double period;
    double edges; /* that it explains on one lane */
    int criteria[CRITERIA];
} clock_candidate;

size_t lvds_given_clock(const lvds_survey *survey, size_t index)
{
    const lvds_plan *plan = survey->plan;
    const lvds_probe *probe = &survey->waves.wave[index].probe;
    size_t c = 0;
    while (c < plan->info.clock_count && (plan->clocks[c].channel != probe->channel ||
                                          plan->clocks[c].negative != probe->negative))
        c++;
    return c;
}

bool lvds_is_given_lane(const lvds_survey *survey, size_t index)
{
    const lvds_plan *plan = survey->plan;
    for (size_t t = 0; t < plan->info.count; t++)
        if (plan->bits[t][0].channel == survey->waves.wave[index].probe.channel)
            return true;
    return false;
}

bool lvds_may_be_clock(const lvds_survey *survey, size_t index)
{
    const lvds_channel_stats *stats = &survey->stats[index];
    return stats->period > 0 && !stats->alias && !stats->taken &&
           !lvds_is_given_lane(survey, index);
}

static void find_lanes(const lvds_survey *survey, lvds_link_clock clock, clock_candidate *c)
{
    for (size_t i = 0; i < survey->count; i++) {
        if (i == clock.reference || lvds_is_in_register(survey, i, clock) ||
            (c->choice.lanes == LINK_LANES && (double)survey->waves.wave[i].count <= c->edges))
            continue;
        lvds_coherence lane = lvds_coherence_of(survey, i, clock);
        c->choice.lanes = LVDS_MIN(c->choice.lanes + (lane.edges > 0), LINK_LANES);
        if (lane.edges <= c->edges)
            continue;
        c->edges = lane.edges;
        c->choice.coherent = lane.role == LVDS_ROLE_LANE;
    }
}

static bool is_busy_lane(const lvds_survey *survey, size_t index, lvds_link_clock clock,
                         double most)
{
    return index != clock.reference && TIE * (double)survey->waves.wave[index].count > most &&
           TIE * lvds_coherence_of(survey, index, clock).edges > most;
}

static void describe_lanes(const lvds_survey *survey, lvds_link_clock clock, clock_candidate *c)
{
    for (size_t i = 0; i < survey->count; i++) {
        double shortest_bits = survey->stats[i].shortest * LVDS_SLOTS / clock.period;
        if (!c->criteria[SINGLE_BITS] && fabs(shortest_bits - 1) < 0.5)
            c->criteria[SINGLE_BITS] = is_busy_lane(survey, i, clock, c->edges);
        if (!c->criteria[AMONG_LANES] && lvds_share_a_bus(survey, i, clock.reference))
            c->criteria[AMONG_LANES] = is_busy_lane(survey, i, clock, c->edges);
    }
}

static clock_candidate judge(const lvds_survey *survey, size_t index)
{
    enum { COVERAGE_STEPS = 50 };
    const lvds_channel_stats *stats = &survey->stats[index];
    const lvds_channel *channel = lvds_survey_channel(survey, index);
    clock_candidate c = {.choice = {.index = index}};
    lvds_link_clock clock = {true, index, stats->period};
    find_lanes(survey, clock, &c);
    describe_lanes(survey, clock, &c);
    c.period = clock.period;
    c.choice.blanks = lvds_has_lines(stats) && !lvds_is_named_clock(channel->name);
    c.criteria[NEVER_BLANKS] = !c.choice.blanks;
    c.criteria[FOUR_THREE] = lvds_is_four_three(stats);
    c.criteria[NEAR_THE_TOP] = -(int)lvds_name_depth(channel->name);
    c.criteria[NOT_IN_A_BUS] = !channel->bus;
    c.criteria[NAMED_CLOCK] = lvds_is_named_clock(channel->name);
    c.criteria[NAMED_LVDS] = lvds_name_holds(lvds_name_leaf(channel->name), "lvds");
    c.criteria[COVERAGE] = (int)lround(stats->covered * COVERAGE_STEPS);
    c.criteria[NOT_INVERTED] = stats->high > 0.5;
    return c;
}

static bool is_better(const clock_candidate *a, const clock_candidate *b)
{
    if (a->edges > TIE * b->edges || b->edges > TIE * a->edges)
        return a->edges > b->edges;
    for (size_t i = 0; i < CRITERIA; i++) {
        long lead = a->criteria[i] - b->criteria[i];
        if (i == FAST && a->choice.coherent && b->choice.coherent)
            lead = lround(2 * log2(b->period / a->period));
        if (lead)
            return lead > 0;
    }
    return false;
}

lvds_clock_choice lvds_find_serial_clock(const lvds_survey *survey, bool given)
{
    clock_candidate best = {.choice.index = survey->count};
    for (size_t i = 0, tried = 0; i < survey->count && tried < 2 * MANY_CLOCKS; i++) {
        if (given ? lvds_given_clock(survey, i) == survey->plan->info.clock_count ||
                        survey->stats[i].period == 0
                  : !lvds_may_be_clock(survey, i))
            continue;
        if (tried >= MANY_CLOCKS && !lvds_is_four_three(&survey->stats[i]))
            continue;
        clock_candidate next = judge(survey, i);
        if (tried++ == 0 || is_better(&next, &best))
            best = next;
    }
    return best.choice;
}
