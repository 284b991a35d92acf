/* Coherence is the length of the mean phasor of a channel's edges at seven times the clock's rate.
 * It is 1 for exact edges on the boundaries of bits, whatever their skew. For n edges at random it
 * exceeds r with a chance of exp(-n r^2), which is Rayleigh's test. */
#include "wire/classify/coherence.h"

#include <math.h>

enum {
    MOST_EDGES = 256, /* in runs that are spread over the stretch */
    RUN_EDGES = 8,
    FEWEST_EDGES = 8,
    AVERAGED_CYCLES = 5, /* of the clock, so that its own jitter and rounding count little */
    WIDEST_LANE_BUS = 24 /* four links of five lanes and a clock */
};

/* The odds against chance, which must hold up over the thousands of channels of a dump. Few edges
 * cannot give those, but exact ones are nearly fully coherent. */
static const double SIGNIFICANT_NATS = 12;
static const double FULL_COHERENCE = 0.9;
/* An edge that is blurred evenly over this much of a bit keeps 0.64 of its coherence, and the
 * neighbouring bits and the clock's rounding may take the rest. */
static const double BLURRED_BITS = 0.5;
static const double BLURRED_COHERENCE = 0.64;
/* A pattern may lose this part of its edges to a reset. A lane loses more to its blanking. */
static const double PATTERN_PART = 0.98;
/* A lane changes no more than once a bit, but a simulator's output stage may glitch. */
static const double MOST_EDGES_A_BIT = 1.1;
/* A pulse that is shorter than this lies within a word, however it is sampled. */
static const double SERIAL_PULSE_BITS = 4.5;

typedef struct edge_phases {
    size_t count;
    double bits[MOST_EDGES]; /* from every second rise of the clock */
    double coherence;
    double skew_bits;
} edge_phases;

/* NaN where the clock does not run at its period. */
static double bits_into_cycle(const lvds_wave *clock, double period, int64_t time)
{
    enum { REACH = AVERAGED_CYCLES - 1 }; /* edges */
    size_t rise = lvds_wave_find(clock, time);
    rise += lvds_wave_level(clock, rise);
    if (rise < REACH || rise + REACH >= clock->count)
        return NAN;
    const int64_t *times = clock->times + rise;
    double own = (double)(times[REACH] - times[-REACH]) / REACH;
    double late = 0;
    for (int i = -REACH; i <= REACH; i += 2)
        late += (double)(time - times[i]) / AVERAGED_CYCLES;
    return fabs(own / period - 1) < 0.1 ? LVDS_SLOTS * (late / own + (double)(rise / 2 % 2)) : NAN;
}

static void find_phases(const lvds_survey *survey, size_t index, lvds_link_clock clock,
                        edge_phases *phases)
{
    const lvds_wave *wave = &survey->waves.wave[index];
    size_t taken = LVDS_MIN(wave->count, MOST_EDGES);
    double real = 0;
    double imaginary = 0;
    phases->count = 0;
    for (size_t i = 0; i < taken; i++) {
        size_t edge = (i - i % RUN_EDGES) * wave->count / taken + i % RUN_EDGES;
        double bits =
            bits_into_cycle(&survey->waves.wave[clock.reference], clock.period, wave->times[edge]);
        if (isnan(bits))
            continue;
        phases->bits[phases->count++] = bits;
        real += cos(2 * M_PI * bits);
        imaginary += sin(2 * M_PI * bits);
    }
    phases->coherence = hypot(real, imaginary) / (double)LVDS_MAX(phases->count, 1);
    phases->skew_bits = atan2(imaginary, real) / (2 * M_PI);
}

static bool is_coherent(const edge_phases *phases)
{
    double nats = (double)phases->count * phases->coherence * phases->coherence;
    return phases->count >= FEWEST_EDGES &&
           (nats > SIGNIFICANT_NATS || phases->coherence > FULL_COHERENCE);
}

/* How many of the boundaries in one cycle, or two, have edges. A few may stray there, as at a
 * reset.
 */
static int count_boundaries(const edge_phases *phases, long cycles)
{
    size_t edges[2 * LVDS_SLOTS] = {0};
    long slots = cycles * LVDS_SLOTS;
    for (size_t i = 0; i < phases->count; i++)
        edges[(lround(phases->bits[i] - phases->skew_bits) % slots + slots) % slots]++;
    int boundaries = 0;
    for (long slot = 0; slot < slots; slot++)
        boundaries += edges[slot] > phases->count / 128;
    return boundaries;
}

/* Without a clock lane there is no phase, and the lengths of pulses are all there is to go by. */
static lvds_role role_of(const lvds_survey *survey, size_t index, lvds_link_clock clock,
                         edge_phases *phases)
{
    const lvds_wave *wave = &survey->waves.wave[index];
    const lvds_channel_stats *stats = &survey->stats[index];
    double bit = clock.period / LVDS_SLOTS;
    if (wave->count < FEWEST_EDGES || stats->alias)
        return LVDS_ROLE_NONE;
    double edges_a_cycle = (double)(wave->count - 1) * clock.period /
                           (double)(wave->times[wave->count - 1] - wave->times[0]);
    if (edges_a_cycle > MOST_EDGES_A_BIT * LVDS_SLOTS)
        return LVDS_ROLE_NONE;
    if (lvds_runs_freely(stats))
        return LVDS_ROLE_PATTERN;
    bool serial = stats->shortest < SERIAL_PULSE_BITS * bit;
    if (!clock.probed)
        return serial ? LVDS_ROLE_BLURRED_LANE : LVDS_ROLE_NONE;
    if (stats->shortest > clock.period * (1 - 0.5 / LVDS_SLOTS) && !serial)
        return LVDS_ROLE_WORD;
    find_phases(survey, index, clock, phases);
    if (!is_coherent(phases))
        return serial && stats->blur > BLURRED_BITS * bit ? LVDS_ROLE_BLURRED_LANE : LVDS_ROLE_NONE;
    if (count_boundaries(phases, 1) == 1)
        return LVDS_ROLE_WORD;
    /* A serialiser that works on both edges of its clock repeats itself after two words. */
    return 2 * edges_a_cycle > PATTERN_PART * count_boundaries(phases, 2) ? LVDS_ROLE_PATTERN
                                                                          : LVDS_ROLE_LANE;
}

/* What the instrument has blurred is given the benefit of the doubt. */
lvds_coherence lvds_coherence_of(const lvds_survey *survey, size_t index, lvds_link_clock clock)
{
    edge_phases phases;
    phases.coherence = 0;
    lvds_coherence found = {role_of(survey, index, clock, &phases), 0};
    bool blurred = survey->stats[index].blur > BLURRED_BITS * clock.period / LVDS_SLOTS;
    double coherence = blurred ? fmax(phases.coherence, BLURRED_COHERENCE) : phases.coherence;
    if (found.role >= LVDS_ROLE_BLURRED_LANE)
        found.edges = (double)survey->waves.wave[index].count * coherence * coherence;
    return found;
}

bool lvds_share_a_bus(const lvds_survey *survey, size_t a, size_t b)
{
    const lvds_channel *first = lvds_survey_channel(survey, a);
    const lvds_channel *second = lvds_survey_channel(survey, b);
    return first->bus && second->bus && first - first->bus_bit == second - second->bus_bit;
}

bool lvds_is_in_register(const lvds_survey *survey, size_t index, lvds_link_clock clock)
{
    uint32_t width = lvds_survey_channel(survey, index)->bus_width;
    return survey->count > LVDS_ANALYZER_CHANNELS && width &&
           (width % LVDS_SLOTS == 0 || width > WIDEST_LANE_BUS) &&
           !(clock.probed && lvds_share_a_bus(survey, index, clock.reference));
}
