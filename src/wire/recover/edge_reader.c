#include "wire/recover/edge_reader.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    FEWEST_PULSES = 16, /* whose mean width says more than their jitter does */
    REMEMBERED_EDGES = 1 << 15,
    GLITCH = LVDS_ONE_BIT * 30 / 100 /* no bit is as short as this */
};

/* The odds against a glitch, which are what a pulse between two bits' centres is weighed against.
 */
static const double GLITCH_NATS = 10;
/* Sampling this finely is no cause of doubt. */
static const double AMPLE_SAMPLE_BITS = 0.4;

void lvds_pulse_widths_add(lvds_pulse_widths *pulses, const lvds_eye *eye, lvds_positions edges)
{
    double kept = fmin(REMEMBERED_EDGES / (pulses->edges + (double)edges.count), 1);
    pulses->edges = pulses->edges * kept + (double)edges.count;
    for (int high = 0; high < 2; high++) {
        int32_t start_offset = lvds_eye_offset(eye, high);
        int32_t end_offset = lvds_eye_offset(eye, !high);
        int64_t count = 0;
        int64_t sum = 0;
        for (size_t i = edges.level == high; i + 1 < edges.count; i += 2) {
            bool single = lvds_boundary_of(edges.at[i + 1] - end_offset) ==
                          lvds_boundary_of(edges.at[i] - start_offset) + 1;
            count += single;
            sum += single ? edges.at[i + 1] - edges.at[i] : 0;
        }
        pulses->count[high] = pulses->count[high] * kept + (double)count;
        pulses->sum_bits[high] = pulses->sum_bits[high] * kept + (double)sum / LVDS_ONE_BIT;
    }
}

static double narrowing_bits(const lvds_pulse_widths *pulses, bool high)
{
    return (pulses->count[high] - pulses->sum_bits[high]) / (pulses->count[high] + FEWEST_PULSES);
}

double lvds_pulse_narrowing_bits(const lvds_pulse_widths *pulses)
{
    return fmax(fmax(narrowing_bits(pulses, false), narrowing_bits(pulses, true)), 0);
}

/* How far an edge strays beyond what sampling explains, as one deviation. */
static double jitter_bits(const lvds_edge_reader *reader)
{
    lvds_edge_shape shape = reader->shapes->shape[reader->eye->shape];
    double bounded = shape.half_width_bits - reader->shapes->sample_bits / 2;
    return sqrt(shape.sigma_bits * shape.sigma_bits + bounded * bounded / 3);
}

/* A pulse that is shorter than the sampling interval may fall between two samples, and leaves no
 * edge to be doubted. This is how many such pulses to expect for each edge that was seen. */
static double missed_pulses(const lvds_edge_reader *reader)
{
    const lvds_pulse_widths *pulses = reader->pulses;
    double sample_bits = reader->shapes->sample_bits;
    double missed = 0;
    for (int high = 0; high < 2 && sample_bits > 0; high++) {
        double lacking_bits = sample_bits + narrowing_bits(pulses, high);
        if (lacking_bits > AMPLE_SAMPLE_BITS)
            missed += pulses->count[high] / (pulses->edges + 1) / sample_bits *
                      lvds_normal_excess(lacking_bits - 1, M_SQRT2 * jitter_bits(reader));
    }
    return missed;
}

/* Whichever takes the largest part of the eye. */
static lvds_cause find_cause(const lvds_edge_reader *reader)
{
    enum { DEVIATIONS = 3 };
    double rate = (reader->shapes->sample_bits - AMPLE_SAMPLE_BITS) / 2;
    double bandwidth = lvds_pulse_narrowing_bits(reader->pulses);
    double noise = DEVIATIONS * jitter_bits(reader) - bandwidth;
    if (rate > fmax(bandwidth, noise))
        return LVDS_CAUSE_RATE;
    return bandwidth > noise ? LVDS_CAUSE_BANDWIDTH : LVDS_CAUSE_NOISE;
}

/* The margin of an edge's place against the boundary that is `away` from it. */
static double margin_nats(const lvds_eye *eye, int32_t away)
{
    double bins =
        (double)(LVDS_ONE_BIT - LVDS_MIN(away, LVDS_ONE_BIT)) * LVDS_PHASE_BINS / LVDS_ONE_BIT;
    size_t bin = LVDS_MIN((size_t)bins, LVDS_DISTANCES - 2);
    const float *nats = eye->margin_nats + bin;
    return nats[0] + (bins - (double)bin) * (nats[1] - nats[0]);
}

/* Two edges that go to one boundary hold no bit's centre. Either one of them belongs to the next
 * boundary, or they are a glitch. */
static void settle_lost_pulse(const lvds_edge_reader *reader, int32_t *pair, lvds_lane_bits *bits)
{
    int32_t boundary = lvds_boundary_of(pair[0]);
    int32_t place = boundary * LVDS_ONE_BIT;
    double width_bits = (double)(pair[1] - pair[0]) / LVDS_ONE_BIT;
    if (width_bits + reader->shapes->sample_bits < LVDS_BIT_PULSE_BITS)
        return;
    double early = margin_nats(reader->eye, pair[0] - (place - LVDS_ONE_BIT));
    double late = margin_nats(reader->eye, place + LVDS_ONE_BIT - pair[1]);
    int32_t bit = early < late ? boundary - 1 : boundary;
    /* What is left of the odds for a glitch. Noise that makes one makes bits too. */
    double glitch = GLITCH_NATS - fmin(early, late);
    lvds_doubt_bit(bits, bit, fmax(fmin(fabs(early - late), glitch), 0));
    if (glitch > 0)
        pair[early >= late] = early < late ? place - LVDS_ONE_BIT : place + LVDS_ONE_BIT;
}

/* The residue below which an edge has its full margin. */
static int32_t safe_residue(const lvds_eye *eye)
{
    int32_t bin = LVDS_DISTANCES - 1;
    while (bin > 0 && eye->margin_nats[bin] * LVDS_MARGIN_SCALE < LVDS_FULL_MARGIN)
        bin--;
    return bin * (LVDS_ONE_BIT / LVDS_PHASE_BINS);
}

static void inspect(const lvds_edge_reader *reader, lvds_positions edges, lvds_lane_bits *bits)
{
    int32_t safe = safe_residue(reader->eye);
    for (size_t i = 0; i < edges.count; i++) {
        int32_t *at = edges.at + i;
        int32_t boundary = lvds_boundary_of(at[0]);
        if (i + 1 < edges.count && boundary >= lvds_boundary_of(at[1])) {
            settle_lost_pulse(reader, at, bits);
            i++;
        } else if (i + 1 < edges.count && at[1] - at[0] < GLITCH) {
            if (boundary >= 0 && boundary < (int32_t)bits->clocks * LVDS_SLOTS)
                bits->glitch_bit = LVDS_MIN(bits->glitch_bit, (size_t)boundary);
            lvds_doubt_bit(bits, boundary, 0);
            i++;
        } else if (abs(lvds_residue(at[0])) > safe) {
            int32_t residue = lvds_residue(at[0]);
            lvds_doubt_bit(bits, boundary - (residue < 0),
                           margin_nats(reader->eye, LVDS_ONE_BIT - abs(residue)));
        }
    }
}

/* Each edge flips all later bits: mark it, then sum the marks from the first bit on. A byte for
 * each mark keeps the stores apart, and their order puts the first bit at the top of a byte. */
static void flip_bits(const lvds_wire_kernels *kernels, lvds_positions edges, lvds_lane_bits *bits)
{
    enum { WORDS = LVDS_MOST_CLOCKS * LVDS_SLOTS / 64 + 1 };
    uint8_t marks[64 * WORDS] = {0};
    uint64_t words[WORDS];
    uint32_t count = (uint32_t)(bits->clocks * LVDS_SLOTS);
    for (size_t i = 0; i < edges.count; i++)
        marks[LVDS_MIN((uint32_t)lvds_boundary_of(LVDS_MAX(edges.at[i], 0)), count) ^ 7] ^= 1;
    kernels->split_planes(marks, 1, 0, sizeof words, 1, (uint8_t *)words, sizeof words);
    uint64_t carried = edges.level ? UINT64_MAX : 0;
    for (size_t w = 0; w <= count / 64; w++) {
        uint64_t word = __builtin_bswap64(words[w]);
        for (unsigned shift = 1; shift < 64; shift *= 2)
            word ^= word >> shift;
        word ^= carried;
        carried = word & 1 ? UINT64_MAX : 0;
        words[w] = __builtin_bswap64(word);
    }
    kernels->unpack_bits((const uint8_t *)words, bits->clocks, bits->symbols);
}

void lvds_read_edges(const lvds_edge_reader *reader, lvds_positions edges, lvds_lane_bits *bits)
{
    const int32_t offsets[] = {lvds_eye_offset(reader->eye, !edges.level),
                               lvds_eye_offset(reader->eye, edges.level)};
    for (size_t i = 0; i < edges.count; i++)
        edges.at[i] -= i % 2 ? offsets[1] : offsets[0];
    lvds_doubt_by_rivals(reader->rivals, edges, bits);
    inspect(reader, edges, bits);
    flip_bits(reader->kernels, edges, bits);
    bits->wrong_bits += (missed_pulses(reader) + reader->eye->misplaced_part) * (double)edges.count;
    bits->cause = find_cause(reader);
}
