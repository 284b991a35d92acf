#include "wire/recover/dropout.h"

enum { SLOPE_BITS = 3 }; /* that the fall and the rise take behind the narrowest usable filter */

static bool any_below(const float *volts, size_t from, size_t to, float limit)
{
    int below = 0;
    for (size_t k = from; k < to; k++)
        below |= volts[k] < limit;
    return below;
}

void lvds_fill_dropouts(lvds_half_bits *volts, const lvds_swing *swing, lvds_lane_bits *bits)
{
    float off = lvds_dropout_volts(swing);
    if (isinf(off) || !any_below(volts->phase[0], volts->live_from, volts->live_to, off))
        return;
    size_t ahead = volts->live_from;
    size_t filled_to = 0;
    for (size_t k = volts->live_from; k < volts->live_to; k++) {
        for (; ahead < LVDS_MIN(k + SLOPE_BITS + 1, volts->live_to); ahead++)
            if (volts->phase[0][ahead] < off)
                filled_to = ahead + SLOPE_BITS + 1;
        if (k >= filled_to)
            continue;
        volts->phase[0][k] = volts->phase[1][k] = swing->low;
        lvds_doubt_bit(bits, (int32_t)k - LVDS_BITS_AROUND, 0);
    }
}
