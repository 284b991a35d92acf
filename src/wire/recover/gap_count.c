#include "wire/recover/gap_count.h"

#include <math.h>

#include "base/context.h"

enum {
    SHORTEST_PULSE = 4, /* clocks; shorter ones may be any colour bit's */
    LONGEST_LINE = 4096,
    DEVIATIONS = 3,
    REMEMBERED_BURSTS = 64,
    /* Half a sweep at 200 kHz lasts this long on a 60 MHz link. Within less, the rate runs nearly
     * straight from one side of a gap to the other. */
    STRAIGHT_BITS = 1500,
    /* Of the control lane, in every mapping. */
    DE_SLOT = 0,
    VS_SLOT = 1,
    HS_SLOT = 2
};

static const double END_ERROR_BITS = 0.05; /* of the recovered clock, at the ends of a stretch */
static const double WANDER = 1e-6;         /* of a crystal's rate, within a frame */
static const double SURE_BITS = 0.15;      /* a deviation at which rounding cannot miscount */
/* Active video takes more of a line than this, and a horizontal sync less. */
static const double ACTIVE_PART = 0.4;

/* How far a stretch's bit time is from the mean, beyond what its ends explain, squared. */
static double excess_variance(lvds_timed_bits stretch, double mean)
{
    if (stretch.bits < LVDS_SLOTS)
        return 0;
    double away = stretch.time / stretch.bits / mean - 1;
    return fmax(away * away - pow(DEVIATIONS * END_ERROR_BITS / stretch.bits, 2), 0);
}

typedef struct estimate {
    double bits;
    double sigma_bits;
} estimate;

static estimate estimate_by_time(lvds_gap_counter *counter, const lvds_gap *gap)
{
    counter->counted.bits += gap->before.bits;
    counter->counted.time += gap->before.time;
    double bits = counter->counted.bits + gap->after.bits;
    if (bits < LVDS_SLOTS)
        return (estimate){(double)(gap->next_bit - gap->last_bit), INFINITY};
    double mean = (counter->counted.time + gap->after.time) / bits;
    double variance =
        fmax(fmax(excess_variance(gap->just_before, mean), excess_variance(gap->just_after, mean)),
             excess_variance(gap->after, mean));
    counter->samples = fmin(counter->samples + 1, REMEMBERED_BURSTS);
    counter->variance += (variance - counter->variance) / counter->samples;
    double count = gap->duration / mean;
    double steady = count * (END_ERROR_BITS * sqrt(counter->pieces + 2) / bits + WANDER);
    double swept = count * sqrt(counter->variance);
    if (swept > SURE_BITS && count < STRAIGHT_BITS && gap->just_before.bits >= LVDS_SLOTS &&
        gap->just_after.bits >= LVDS_SLOTS) {
        double rate = gap->just_before.bits / gap->just_before.time +
                      gap->just_after.bits / gap->just_after.time;
        return (estimate){gap->duration * rate / 2, SURE_BITS + swept * count / STRAIGHT_BITS};
    }
    return (estimate){count, steady + swept};
}

static lvds_known_pulse *find_pulse(lvds_gap_counter *counter, size_t clocks)
{
    for (size_t i = 0; i < LVDS_KNOWN_PULSES && clocks >= SHORTEST_PULSE; i++)
        if (counter->known[i].clocks == clocks)
            return &counter->known[i];
    return NULL;
}

/* The one seen most, or least. */
static lvds_known_pulse *by_count(lvds_gap_counter *counter, bool most)
{
    lvds_known_pulse *chosen = counter->known;
    for (lvds_known_pulse *pulse = chosen; pulse < counter->known + LVDS_KNOWN_PULSES; pulse++)
        chosen = (most ? pulse->seen > chosen->seen : pulse->seen < chosen->seen) ? pulse : chosen;
    return chosen;
}

static unsigned slot_of(int64_t bit)
{
    return (unsigned)(bit % LVDS_SLOTS + LVDS_SLOTS) % LVDS_SLOTS;
}

static lvds_known_pulse *learn_pulse(lvds_gap_counter *counter, const lvds_gap *gap, size_t clocks,
                                     int64_t bit)
{
    if (clocks < SHORTEST_PULSE)
        return NULL;
    lvds_known_pulse *pulse = by_count(counter, false);
    *pulse = (lvds_known_pulse){
        .clocks = clocks, .slot = slot_of(bit), .levels = gap->levels, .latest_time = NAN};
    return pulse;
}

static unsigned control_slot(size_t clocks, double line_clocks)
{
    if ((double)clocks >= line_clocks)
        return VS_SLOT;
    return (double)clocks >= ACTIVE_PART * line_clocks ? DE_SLOT : HS_SLOT;
}

/* Of a pulse of a new length, from which signals it and a known one must be. Until a line has been
 * measured, the longer of the first two pulses is taken to be DE. */
static unsigned infer_slot(lvds_gap_counter *counter, const lvds_known_pulse *known, size_t clocks)
{
    size_t first_two = LVDS_MAX(counter->known[0].clocks,
                                counter->known[1].clocks ? counter->known[1].clocks : clocks);
    if (counter->line_clocks == 0)
        counter->line_clocks = (double)LVDS_MIN(first_two + 1, LONGEST_LINE);
    return (known->slot + LVDS_SLOTS + control_slot(clocks, counter->line_clocks) -
            control_slot(known->clocks, counter->line_clocks)) %
           LVDS_SLOTS;
}

/* Takes the line from a pulse that has come three times. If the guess before it mistook VS for DE,
 * the other pulses are forgotten, and the result is false. */
static bool measure_line(lvds_gap_counter *counter, const lvds_known_pulse *pulse)
{
    double guess = counter->line_clocks;
    bool was_guessed = guess > 0 && !counter->has_line;
    /* A count across a gap may be a clock too long, and a VS of one line must reach it. */
    counter->line_clocks = pulse->line.bits / LVDS_SLOTS - 2;
    counter->has_line = true;
    bool held = true;
    for (size_t i = 0; was_guessed && i < LVDS_KNOWN_PULSES; i++) {
        size_t clocks = counter->known[i].clocks;
        held &= (control_slot(clocks, guess) == VS_SLOT) ==
                (control_slot(clocks, counter->line_clocks) == VS_SLOT);
    }
    for (size_t i = 0; !held && i < LVDS_KNOWN_PULSES; i++)
        if (&counter->known[i] != pulse)
            counter->known[i] = (lvds_known_pulse){0};
    return held;
}

static int64_t nearest_in_slot(double bit, unsigned slot)
{
    return LVDS_SLOTS * llround((bit - slot) / LVDS_SLOTS) + slot;
}

static double lines_since(const lvds_known_pulse *pulse, double time)
{
    return pulse->line.time > 0 ? round((time - pulse->latest_time) / pulse->line.time) : 0;
}

static int64_t keep_line_period(const lvds_known_pulse *pulse, const lvds_gap *gap, int64_t bit,
                                double sigma_bits)
{
    double lines = lines_since(pulse, gap->next_time);
    double due = (double)pulse->latest_bit + lines * pulse->line.bits;
    /* The period was itself counted across a gap. */
    return lines > 0 && fabs(due - (double)bit) < 2 * DEVIATIONS * sigma_bits ? (int64_t)due : bit;
}

static void note_pulse(lvds_known_pulse *pulse, const lvds_gap *gap, int64_t bit)
{
    double time = gap->next_time - pulse->latest_time;
    double lines = lines_since(pulse, gap->next_time);
    pulse->seen++;
    if (lines == 1)
        pulse->line.time +=
            (time - pulse->line.time) / fmin((double)pulse->seen, REMEMBERED_BURSTS);
    else if (lines == 0 && time > 0)
        pulse->line.time = time;
    if (lines <= 1 && time > 0)
        pulse->line.bits = (double)(bit - pulse->latest_bit);
    pulse->latest_bit = bit;
    pulse->latest_time = gap->next_time;
}

/* The pulse that is most nearly due, if any has come twice. */
static lvds_known_pulse *pulse_due(lvds_gap_counter *counter, double time)
{
    lvds_known_pulse *due = NULL;
    double least = INFINITY;
    for (lvds_known_pulse *p = counter->known; p < counter->known + LVDS_KNOWN_PULSES; p++) {
        double off =
            p->line.time > 0 ? fabs(remainder(time - p->latest_time, p->line.time)) : least;
        due = off < least ? p : due;
        least = fmin(off, least);
    }
    return due;
}

/* The pulse that ends the gap, if its like has ended one before or has just begun this one. Of
 * several slots with that pulse, the first makes the edge. */
static lvds_known_pulse *recognise_pulse(lvds_gap_counter *counter, const lvds_gap *gap)
{
    lvds_known_pulse *pulse = NULL;
    if (gap->cut_short)
        return pulse_due(counter, gap->next_time);
    for (size_t i = 0; i < gap->pulse_count; i++) {
        lvds_known_pulse *found = find_pulse(counter, gap->pulses[i]);
        pulse = found && (!pulse || found->seen > pulse->seen) ? found : pulse;
    }
    for (int back = LVDS_SLOTS; !pulse && back > 0; back--)
        for (size_t i = 0; !pulse && i < gap->pulse_count; i++)
            if (gap->pulses[i] == gap->last_pulses[LVDS_SLOTS - back])
                pulse = learn_pulse(counter, gap, gap->pulses[i], gap->last_bit - back);
    return pulse;
}

int64_t lvds_count_gap(lvds_gap_counter *counter, const lvds_gap *gap, bool *related)
{
    lvds_known_pulse *pulse = recognise_pulse(counter, gap);
    size_t longest = 0;
    for (size_t i = 0; i < gap->pulse_count; i++)
        longest = LVDS_MAX(longest, gap->pulses[i]);
    estimate count = gap->leading ? (estimate){(double)(gap->next_bit - gap->last_bit), 0}
                                  : estimate_by_time(counter, gap);
    double due = (double)gap->last_bit + count.bits;
    int64_t bit = llround(due);
    const lvds_known_pulse *usual = by_count(counter, true);
    bool sure = count.sigma_bits < SURE_BITS;
    /* Pulses are told apart by their lengths only if they start from the same rest. */
    bool comparable = usual->clocks > 0 && usual->levels == gap->levels;
    *related = sure || pulse || comparable;
    if (!sure && pulse)
        bit = keep_line_period(pulse, gap, nearest_in_slot(due, pulse->slot), count.sigma_bits);
    else if (!sure && comparable && longest >= SHORTEST_PULSE)
        bit = nearest_in_slot(due, infer_slot(counter, usual, longest));
    counter->contradicted |= fabs((double)bit - due) > 1 + 2 * DEVIATIONS * count.sigma_bits;
    if (sure && !gap->leading) {
        counter->counted.bits += (double)(bit - gap->last_bit);
        counter->counted.time += gap->duration;
    }
    counter->pieces += !sure;
    if (!sure && pulse && lines_since(pulse, gap->next_time) == 1)
        counter->error = fmax(counter->error, fmin(count.sigma_bits / pulse->line.bits, 1));
    pulse = pulse ? pulse : learn_pulse(counter, gap, longest, bit);
    if (!pulse)
        return bit;
    bool keeps_period = lines_since(pulse, gap->next_time) == 1;
    note_pulse(pulse, gap, bit);
    if (keeps_period && pulse->line.bits < LONGEST_LINE * LVDS_SLOTS)
        *related &= measure_line(counter, pulse);
    return bit;
}
