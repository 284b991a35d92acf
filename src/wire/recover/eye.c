/* Finding, checking and reading an eye. */
#include "wire/recover/eye.h"

#include <math.h>
#include <stdlib.h>

#include <lvds/mode.h>

#include "base/bytes.h"

enum { GROWN_WEIGHT = 256, MOST_WEIGHT = 1024 };

/* Parts of a bit: how far edges are from their place, and how short a pulse is a glitch. */
enum {
    NARROW = LVDS_ONE_BIT * 40 / 100,
    CLOSE_CALL = LVDS_ONE_BIT * 45 / 100,
    CLOSED = LVDS_ONE_BIT * 47 / 100,
    GLITCH = LVDS_ONE_BIT * 30 / 100
};

void lvds_circle_init(lvds_circle *circle)
{
    for (int i = 0; i < LVDS_CIRCLE_STEPS; i++) {
        double angle = 2 * M_PI * i / LVDS_CIRCLE_STEPS;
        circle->at[i] = (lvds_phasor){(float)cos(angle), (float)sin(angle)};
    }
}

bool lvds_eye_is_young(const lvds_eye *eye)
{
    return eye->weight < GROWN_WEIGHT;
}

double lvds_eye_learn(lvds_eye *eye, const lvds_circle *circle, lvds_positions edges, double bit)
{
    lvds_phasor sum = {0};
    int32_t farthest = 0;
    for (size_t i = 0; i < edges.count; i++) {
        lvds_phasor point = lvds_circle_at(circle, edges.at[i]);
        sum = (lvds_phasor){sum.x + point.x, sum.y + point.y};
        farthest = LVDS_MAX(farthest, abs(lvds_residue(edges.at[i])));
    }
    double count = (double)edges.count;
    double moved = atan2f(sum.y, sum.x) / (2 * M_PI) * count / (count + eye->weight);
    bool young = lvds_eye_is_young(eye);
    eye->narrow |= !young && farthest > NARROW;
    eye->coherent = hypotf(sum.x, sum.y) > 0.3 * count;
    eye->weight = fmin(eye->weight + count, MOST_WEIGHT);
    eye->skew += moved * bit;
    /* Half a bit counts as late, as logic is. A known eye is not made to jump by a small drift. */
    if (young || fabs(eye->skew) > bit)
        eye->skew = remainder(eye->skew - 0.01 * bit, bit) + 0.01 * bit;
    return moved;
}

/* The first bit whose sampling point an edge comes before. */
static int32_t first_bit_after(int32_t position)
{
    return (position + LVDS_ONE_BIT / 2 - 1) / LVDS_ONE_BIT;
}

lvds_eye_faults lvds_eye_inspect(lvds_eye *eye, lvds_positions edges)
{
    lvds_eye_faults faults = {edges.count, edges.count};
    /* The edges of a glitch over a sampling point lie at least this far out. */
    int far_out = 0;
    for (size_t i = 0; i < edges.count; i++)
        far_out |= abs(lvds_residue(edges.at[i])) >= LVDS_ONE_BIT / 2 - GLITCH / 2;
    for (size_t i = 0; far_out && i < edges.count; i++) {
        if (i + 1 < edges.count && edges.at[i + 1] - edges.at[i] < GLITCH) {
            if (first_bit_after(edges.at[i]) != first_bit_after(edges.at[i + 1]))
                faults.glitch = LVDS_MIN(faults.glitch, i);
            i++;
            continue;
        }
        int32_t distance = abs(lvds_residue(edges.at[i]));
        eye->narrow |= distance > NARROW;
        eye->close_calls += distance > CLOSE_CALL;
        if (distance > CLOSED || (distance > CLOSE_CALL && eye->close_calls >= 3))
            faults.closed = LVDS_MIN(faults.closed, i);
    }
    return faults;
}

void lvds_pulls_add(lvds_pulls *pulls, const lvds_circle *circle, lvds_positions edges,
                    double moved)
{
    int32_t shift = (int32_t)(moved * LVDS_ONE_BIT);
    for (size_t i = 0; i < edges.count; i++) {
        lvds_phasor point = lvds_circle_at(circle, edges.at[i] - shift);
        size_t span = (size_t)LVDS_MAX(edges.at[i], 0) / (LVDS_SPAN_BITS * LVDS_ONE_BIT);
        lvds_phasor *sum = &pulls->span[LVDS_MIN(span, LVDS_MOST_SPANS)];
        *sum = (lvds_phasor){sum->x + point.x, sum->y + point.y};
    }
}

void lvds_pulls_apply(const lvds_pulls *pulls, lvds_batch *batch)
{
    enum {
        REACH = 2,
        CLOCK_VOTE = 6
    }; /* what a span's clock edges count for, against the data's */
    for (ptrdiff_t s = 0; s <= (ptrdiff_t)batch->spans; s++) {
        lvds_phasor sum = {0};
        for (ptrdiff_t n = LVDS_MAX(s - REACH, 0);
             n <= LVDS_MIN(s + REACH, (ptrdiff_t)batch->spans); n++) {
            float weight = (float)(REACH + 1 - labs(n - s));
            sum = (lvds_phasor){sum.x + weight * (pulls->span[n].x + CLOCK_VOTE),
                                sum.y + weight * pulls->span[n].y};
        }
        batch->start[s] += atan2f(sum.y, sum.x) / (2 * M_PI) * batch->step[s];
    }
}

void lvds_read_edges(const lvds_wire_kernels *kernels, lvds_positions edges, bool level,
                     size_t clocks, uint8_t *symbols)
{
    /* Each edge flips all later bits: mark it, then sum the marks from the first bit on. A byte for
     * each mark keeps the stores apart, and their order puts the first bit at the top of a byte. */
    enum { WORDS = LVDS_MOST_CLOCKS * LVDS_SLOTS / 64 + 1 };
    uint8_t marks[64 * WORDS] = {0};
    uint64_t words[WORDS];
    uint32_t bits = (uint32_t)(clocks * LVDS_SLOTS);
    for (size_t i = 0; i < edges.count; i++)
        marks[LVDS_MIN((uint32_t)first_bit_after(LVDS_MAX(edges.at[i], 0)), bits) ^ 7] ^= 1;
    kernels->split_planes(marks, 1, 0, sizeof words, 1, (uint8_t *)words, sizeof words);
    uint64_t carried = level ? UINT64_MAX : 0;
    for (size_t w = 0; w <= bits / 64; w++) {
        uint64_t word = __builtin_bswap64(words[w]);
        for (unsigned shift = 1; shift < 64; shift *= 2)
            word ^= word >> shift;
        word ^= carried;
        carried = word & 1 ? UINT64_MAX : 0;
        words[w] = __builtin_bswap64(word);
    }
    kernels->unpack_bits((const uint8_t *)words, clocks, symbols);
}
