#include "pipeline/combine/ballot.h"

#include <stdlib.h>

enum {
    /* A verdict of 20 to 1 is good enough to show where edges lie. */
    FIRM_VOTES = 3 * LVDS_VOTES_A_NAT,
    /* Clocks to the left that count as beside. Dither repeats within four pixels. */
    BESIDE_CLOCKS = 4,
    FEWEST_CLUSTERED = 6
};

/* Noise that turned this many sure readings, even of lone bits alone, would shut the eye. The
 * sparsest dither turns one in eight. */
static const double CLUSTERED_PART = 0.1;

void lvds_ballot_vote(lvds_ballot *ballot, lvds_vote_run run)
{
    int16_t *restrict votes = ballot->votes + run.position * LVDS_SLOTS;
    const int16_t *weights = ballot->weights.votes;
    for (size_t bit = 0; bit < run.clocks * LVDS_SLOTS; bit++)
        votes[bit] = lvds_add_votes(votes[bit], weights[run.readings[bit]]);
}

static int verdict_of_others(const lvds_ballot *ballot, const lvds_tally_rules *rules, int votes,
                             uint8_t reading)
{
    return rules->has_voted ? votes - ballot->weights.votes[reading] : votes;
}

/* A sample lies between the centre of its bit and that of the next, or the one before. */
static void tally_edges(lvds_ballot *ballot, const lvds_tally_rules *rules, lvds_vote_run run)
{
    const int16_t *votes = ballot->votes + run.position * LVDS_SLOTS;
    for (size_t bit = 1; bit + 1 < run.clocks * LVDS_SLOTS; bit++) {
        uint8_t reading = run.readings[bit];
        int offset = (int)lvds_grade_of(reading) - LVDS_OFFSET_SCALE;
        size_t other = offset < 0 ? bit - 1 : bit + 1;
        int own = verdict_of_others(ballot, rules, votes[bit], reading);
        int beside = verdict_of_others(ballot, rules, votes[other], run.readings[other]);
        if ((own ^ beside) >= 0 || LVDS_MIN(abs(own), abs(beside)) < FIRM_VOTES ||
            2 * abs(offset) > LVDS_OFFSET_SCALE)
            continue;
        bool later = lvds_level_of(reading) == ((offset < 0 ? own : beside) > 0);
        ballot->agreement.at_edges[(offset + LVDS_EDGE_BINS) % LVDS_EDGE_BINS][later]++;
    }
}

static unsigned dissent_beside(const lvds_ballot *ballot, size_t position, size_t line)
{
    unsigned slots = position >= line ? ballot->dissents[position - line] : 0;
    for (size_t back = 1; back <= LVDS_MIN(position, BESIDE_CLOCKS); back++)
        slots |= ballot->dissents[position - back];
    return slots;
}

/* Blanking may hold anything, so only the lines count. */
void lvds_ballot_tally(lvds_ballot *ballot, const lvds_tally_rules *rules, lvds_vote_run run)
{
    const lvds_plane *de = &rules->period->de;
    size_t counts[4] = {0};
    for (size_t clock = 0; clock < run.clocks; clock++) {
        size_t position = run.position + clock;
        const uint8_t *readings = run.readings + clock * LVDS_SLOTS;
        const int16_t *votes = ballot->votes + position * LVDS_SLOTS;
        unsigned sure = 0;
        unsigned differs = 0;
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            int verdict = verdict_of_others(ballot, rules, votes[slot], readings[slot]);
            sure = 2 * sure + (ballot->weights.sure[lvds_grade_of(readings[slot])] &
                               (abs(verdict) >= FIRM_VOTES));
            differs = 2 * differs + (lvds_level_of(readings[slot]) != (verdict > 0));
        }
        sure = (rules->de_votes[position * LVDS_SLOTS + de->slot] > 0) == de->active ? sure : 0;
        unsigned beside = sure & dissent_beside(ballot, position, rules->period->line);
        ballot->dissents[position] = (uint8_t)(sure & differs);
        const unsigned counted[] = {sure, sure & differs, beside, beside & differs};
        for (size_t i = 0; i < LVDS_COUNT(counts) && counted[i] | beside; i++)
            counts[i] += (size_t)__builtin_popcount(counted[i]);
    }
    ballot->agreement.sure += (double)counts[0];
    ballot->agreement.dissent += (double)counts[1];
    ballot->clustering.beside_dissent += (double)counts[2];
    ballot->clustering.dissent += (double)counts[3];
    if (rules->undersampled)
        tally_edges(ballot, rules, run);
}

bool lvds_ballot_shows_motion(const lvds_ballot *ballot)
{
    const lvds_clustering *seen = &ballot->clustering;
    return seen->dissent >= FEWEST_CLUSTERED + CLUSTERED_PART * seen->beside_dissent;
}
