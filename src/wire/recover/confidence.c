#include "wire/recover/confidence.h"

#include <math.h>
#include <stdio.h>

enum { RETOLD_GROWTH = 100, ADVICE_SIZE = 320 };

/* What to ask for: these leave room for a usual link's jitter and an 8-bit converter's noise. */
static const double COMFORTABLE_RATIO = 1.8;
static const double COMFORTABLE_BANDWIDTH = 0.3; /* of the bit rate, for voltages */
static const double COMFORTABLE_LOGIC_BANDWIDTH = 0.5;

void lvds_doubt_bit(lvds_lane_bits *bits, int32_t bit, double margin_nats)
{
    if (bit < (int32_t)bits->recorded_from || bit >= (int32_t)bits->recorded_to)
        return;
    bits->wrong_bits += 1 / (1 + expf((float)margin_nats));
    if (margin_nats < bits->weakest_nats) {
        bits->weakest_nats = margin_nats;
        bits->weakest_bit = (size_t)bit;
    }
    double steps = margin_nats * LVDS_MARGIN_SCALE;
    if (bits->margins && steps < bits->margins[bit])
        bits->margins[bit] = (int8_t)LVDS_MAX(steps, 0);
}

void lvds_doubts_add(lvds_trace_doubt *doubt, const lvds_lane_bits *bits, const lvds_batch *batch)
{
    if (doubt->wrong_bits < LVDS_WRONG_BITS_TOLD && bits->wrong_bits > 0)
        doubt->first = lvds_batch_when(batch, (int32_t)bits->weakest_bit * LVDS_ONE_BIT);
    doubt->bits += (double)(bits->clocks * LVDS_SLOTS);
    doubt->wrong_bits += bits->wrong_bits;
    doubt->by_cause[bits->cause] += bits->wrong_bits;
}

lvds_confidence lvds_doubts_sum(const lvds_bit_doubts *doubts, uint64_t lanes)
{
    lvds_confidence sum = {0};
    double by_cause[LVDS_CAUSE_NOISE + 1] = {0};
    for (; lanes; lanes &= lanes - 1) {
        const lvds_trace_doubt *doubt = &doubts->trace[__builtin_ctzll(lanes)];
        sum.bits += doubt->bits;
        sum.wrong_bits += doubt->wrong_bits;
        for (size_t cause = 0; cause < LVDS_COUNT(by_cause); cause++)
            by_cause[cause] += doubt->by_cause[cause];
    }
    for (size_t cause = 0; cause < LVDS_COUNT(by_cause); cause++)
        sum.cause = by_cause[cause] > by_cause[sum.cause] ? (lvds_cause)cause : sum.cause;
    return sum;
}

/* Three digits are as many as any of these figures deserves. */
static lvds_number_text roughly(double value, const char *unit)
{
    double step = pow(10, floor(log10(value)) - 2);
    return lvds_si(ceil(value / step) * step, unit);
}

static void advise_rate(const lvds_instrument *instrument, char *advice)
{
    double bit_rate = instrument->info->clock_hz * LVDS_SLOTS;
    double wanted = fmax(COMFORTABLE_RATIO, 1.3 * instrument->samples_per_bit);
    (void)snprintf(advice, ADVICE_SIZE,
                   "the sample rate, %s samples a bit: capture at %s%s or more, or let 'lvds "
                   "combine' vote over the frames of a still picture",
                   lvds_decimal(instrument->samples_per_bit, 3).text,
                   bit_rate > 0 ? roughly(wanted * bit_rate, "S/s").text
                                : lvds_decimal(wanted, 2).text,
                   bit_rate > 0 ? "" : " samples a bit");
}

static void advise_bandwidth(const lvds_instrument *instrument, char *advice)
{
    double bit_rate = instrument->info->clock_hz * LVDS_SLOTS;
    bool analog = instrument->info->kind == LVDS_SIGNAL_ANALOG;
    double part = analog ? COMFORTABLE_BANDWIDTH : COMFORTABLE_LOGIC_BANDWIDTH;
    lvds_number_text wanted = lvds_decimal(part, 2);
    if (bit_rate > 0)
        wanted = roughly(fmax(part * bit_rate, 1.3 * instrument->bandwidth_hz), "Hz");
    bool known = instrument->bandwidth_hz > 0;
    (void)snprintf(advice, ADVICE_SIZE,
                   "too little bandwidth, %s%s: use an instrument and probes of %s%s or more, %s",
                   known ? "about " : "which narrows single bits",
                   known ? roughly(instrument->bandwidth_hz, "Hz").text : "", wanted.text,
                   bit_rate > 0 ? "" : " of the bit rate",
                   analog ? "with any bandwidth limit off"
                          : "with the threshold at the common mode");
}

static void advise(const lvds_instrument *instrument, lvds_cause cause, char *advice)
{
    if (cause == LVDS_CAUSE_RATE)
        advise_rate(instrument, advice);
    else if (cause == LVDS_CAUSE_BANDWIDTH)
        advise_bandwidth(instrument, advice);
    else
        (void)snprintf(advice, ADVICE_SIZE,
                       "noise or jitter, which closes the eye: check the probe, its ground and the "
                       "%s, or let 'lvds combine' vote over the frames of a still picture",
                       instrument->info->kind == LVDS_SIGNAL_ANALOG ? "vertical scale"
                                                                    : "threshold");
}

bool lvds_doubts_are_due(const lvds_bit_doubts *doubts, uint64_t lanes)
{
    return lvds_doubts_sum(doubts, lanes).wrong_bits >=
           fmax(LVDS_WRONG_BITS_TOLD, RETOLD_GROWTH * doubts->told);
}

void lvds_doubts_tell(lvds_bit_doubts *doubts, uint64_t lanes, const lvds_instrument *instrument)
{
    lvds_confidence sum = lvds_doubts_sum(doubts, lanes);
    doubts->told = fmax(sum.wrong_bits, 1);
    size_t worst = (size_t)__builtin_ctzll(lanes);
    for (size_t t = worst; t < instrument->info->count; t++)
        if (lanes >> t & 1 && doubts->trace[t].wrong_bits > doubts->trace[worst].wrong_bits)
            worst = t;
    char estimate[80];
    if (sum.wrong_bits < 1)
        (void)snprintf(estimate, sizeof estimate, "a chance of %ld %% for one",
                       lround(-100 * expm1(-sum.wrong_bits)));
    else
        (void)snprintf(estimate, sizeof estimate, "about %ld", lround(sum.wrong_bits));
    char advice[ADVICE_SIZE];
    advise(instrument, sum.cause, advice);
    lvds_warn(instrument->waves->context,
              "%s: bits may be wrong: %s of the first %lld, most likely on %s, as near %s. The "
              "cause is %s",
              instrument->info->name, estimate, (long long)sum.bits,
              instrument->info->traces[worst].name,
              lvds_waves_when(instrument->waves, doubts->trace[worst].first).text, advice);
}
