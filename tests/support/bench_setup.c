#include "support/bench_setup.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

enum {
    LANES = 4,
    CONTROL_LANE = 2,
    DE = 0x40,
    VS = 0x20,
    HS = 0x10,
    /* A small frame, whose blanking is as long as a real line's. */
    LINE = 480,
    ACTIVE = 320,
    SYNC = 40,
    LINES = 9,
    BLANK_LINES = 2,
    BAR = 53,
    EDGE_CLOCKS = 4 /* at either end of a capture, which may be left out */
};

static double or_else(double value, double usual)
{
    return value > 0 ? value : usual;
}

static uint8_t control_bits(video_syncs syncs, size_t x, size_t y)
{
    unsigned active = (x < SYNC ? HS : 0) | (y == 0 ? VS : 0);
    unsigned levels = syncs == SYNCS_NONE ? 0 : syncs == SYNCS_HIGH ? active : active ^ (HS | VS);
    bool enabled = y >= BLANK_LINES && x >= 2 * SYNC && x < 2 * SYNC + ACTIVE;
    return (uint8_t)(levels | (enabled ? DE : 0));
}

static void fill_video(trial *t, bench_setup setup, uint64_t *random)
{
    static const uint8_t colour_bits[LANES] = {0x7f, 0x7f, 0x0f, 0x3f};
    size_t first = lvds_random_below(random, LINE * LINES);
    uint8_t bars[LANES][LINE / BAR + 1];
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t bar = 0; bar < LVDS_COUNT(bars[lane]); bar++)
            bars[lane][bar] = (uint8_t)lvds_random(random);
    for (size_t i = 0; i < t->form->sender.clocks; i++) {
        size_t x = (first + i) % LINE;
        uint8_t control = control_bits(setup.syncs, x, (first + i) / LINE % LINES);
        for (size_t lane = 0; lane < LANES; lane++) {
            uint8_t pixel =
                setup.content == VIDEO_BARS ? bars[lane][x / BAR] : (uint8_t)lvds_random(random);
            pixel &= control & DE && setup.content != VIDEO_BLACK ? colour_bits[lane] : 0;
            t->sent[lane][i] = lane == CONTROL_LANE ? pixel | control : pixel;
        }
    }
}

trial *bench_record(bench_setup setup, uint64_t *random)
{
    transmitter sender = {.clocks = setup.clocks ? setup.clocks : 4000,
                          .hz = or_else(setup.hz, 76e6),
                          .normal_jitter = or_else(setup.jitter, 0.02),
                          .spread = setup.spread,
                          .spread_hz = or_else(setup.spread_hz, 200e3)};
    double bit = 1 / (7 * sender.hz);
    trial *t = trial_create(sender, random);
    t->purpose = setup.purpose;
    fill_video(t, setup, random);
    if (!setup.no_clock)
        waveform_repeat(t->form, "CH0", LVDS_CLOCK_SYMBOL, 0);
    for (size_t lane = 0; lane < LANES; lane++) {
        const char name[] = {'C', 'H', (char)('1' + lane), 0};
        waveform_lane(t->form, name, t->sent[lane],
                      or_else(setup.skew, 0.05) * bit * (2 * lvds_random_unit(random) - 1));
    }
    front_end front;
    front_end_init(&front, setup.filter, or_else(setup.bandwidth, 1), 0.05, bit);
    recorder with = {.rate = setup.samples_per_bit / bit,
                     .from = (7 + 7 * lvds_random_unit(random)) * bit,
                     .early = 7 * bit,
                     .swing = 0.35,
                     .common = 1.2,
                     .noise = 0.175 * or_else(setup.noise, 0.03),
                     .front = &front,
                     .compares = !setup.volts,
                     .offset = 0.175 * or_else(setup.offset, 0.08),
                     .block = 50000};
    t->capture = waveform_record(t->form, with);
    t->capture->with.front = NULL;
    return t;
}

static size_t count_wrong(const trial *t, size_t sent, size_t received, size_t clocks)
{
    size_t wrong = 0;
    for (size_t lane = 0; lane < LANES; lane++)
        for (size_t i = 0; i < clocks; i++)
            wrong += (size_t)__builtin_popcount(t->sent[lane][sent + i] ^
                                                t->received[lane][received + i]);
    return wrong;
}

static size_t next_line(const uint8_t *control, size_t from, size_t clocks)
{
    while (from < clocks && !(control[from] & DE && !(control[from - 1] & DE)))
        from++;
    return from;
}

/* The length of a blanking is not known without a clock, so lines are compared one by one. */
static size_t count_wrong_in_lines(const trial *t, size_t lost)
{
    size_t clocks = t->form->sender.clocks - 2 * EDGE_CLOCKS;
    size_t wrong = 0;
    size_t sent = next_line(t->sent[CONTROL_LANE], lost + 2 * EDGE_CLOCKS, clocks);
    size_t received = sent - LVDS_MIN(sent - 1, lost + SYNC);
    for (; sent + ACTIVE < clocks; sent = next_line(t->sent[CONTROL_LANE], sent + 1, clocks)) {
        received = next_line(t->received[CONTROL_LANE], received, t->clocks);
        wrong += received + ACTIVE < t->clocks ? count_wrong(t, sent, received, ACTIVE + 1)
                                               : 7 * LANES * ACTIVE;
        received += ACTIVE;
    }
    return wrong;
}

static size_t judge(const trial *t, bool no_clock)
{
    size_t clocks = t->form->sender.clocks;
    if (t->info->count != LANES || (t->info->clock_count == 0) != no_clock || t->gaps)
        return 7 * LANES * clocks;
    size_t lost = 0;
    while (waveform_time(t->form, 7 * lost + 3) < t->start && lost + 1 < clocks)
        lost++;
    /* Without a clock, what comes before the first whole frame may be left out. */
    if (no_clock)
        return count_wrong_in_lines(t, lost) + (lost > LINE * LINES ? lost : 0);
    size_t both = LVDS_MIN(t->clocks, clocks - lost);
    return count_wrong(t, lost, 0, both) + (clocks - both > 2 * EDGE_CLOCKS ? clocks - both : 0);
}

static void on_message(void *user, lvds_level level, const char *text)
{
    if (getenv("LVDS_SHOW_MESSAGES"))
        puts(text);
    *(bool *)user |= level == LVDS_WARNING;
}

bench_outcome bench_run(bench_setup setup, uint64_t *random)
{
    bench_outcome outcome = {0};
    lvds_context *context = lvds_context_create();
    if (!context)
        abort();
    lvds_context_on_message(context, on_message, &outcome.warned);
    trial *t = bench_record(setup, random);
    outcome.refused = trial_receive(context, t, NULL, "") != LVDS_OK;
    if (outcome.refused) {
        on_message(&outcome.warned, LVDS_WARNING, lvds_context_error(context));
    } else {
        lvds_receiver_keep(t->receiver, UINT64_MAX);
        outcome.wrong_bits = judge(t, setup.no_clock);
        outcome.expected_wrong_bits = lvds_receiver_quality(t->receiver)->confidence.wrong_bits;
    }
    trial_free(t);
    lvds_context_free(context);
    return outcome;
}

const char *bench_describe(bench_setup setup)
{
    static char text[256];
    (void)snprintf(
        text, sizeof text,
        "%s%s at %.4f samples a bit, %s %.3f, noise %.3f, jitter %.3f, spread %.3f at %.0f "
        "Hz, clock %.0f Hz, content %d, syncs %d",
        setup.volts ? "volts" : "logic", setup.no_clock ? " without a clock" : "",
        setup.samples_per_bit, filter_name(setup.filter), setup.bandwidth, setup.noise,
        setup.jitter, setup.spread, setup.spread_hz, setup.hz, setup.content, setup.syncs);
    return text;
}
