/* The receiver on a link that the input describes and then damages. Bytes alone would hardly ever
 * make a clock, so they choose a transmitter, an instrument and options, and then turn wires over.
 */
#include <stdlib.h>

#include "base/bytes.h"
#include "fuzz/fuzz.h"
#include "support/reception.h"

enum { HEAD = 14, FLIP = 4, MOST_FLIPS = 30 };

static const char *const OPTIONS[] = {"",
                                      "clock=clk lanes=d0,d1,d2",
                                      "clock=clk,clk2 lanes=d0,d1,-,d2 invert=clk2",
                                      "clock=d0",
                                      "lanes=d0-d1,d",
                                      "signal=words",
                                      "lanes=w[6:0],w@1 clock=clk",
                                      "lanes=w word-rate=50M",
                                      "pins=w clock-edge=rising",
                                      "signal=pins",
                                      "threshold=0.1 invert=d1",
                                      "lanes=w word-order=by-slot"};

static const char *const WITHOUT_CLOCK[] = {"clock=none", "clock=none lanes=d0,d1,d2"};

static const char *choose_options(const uint8_t *head)
{
    return head[6] & 128 && head[13] & 128 ? WITHOUT_CLOCK[head[13] % 2]
                                           : OPTIONS[head[13] % LVDS_COUNT(OPTIONS)];
}

static trial *make_link(const uint8_t *head, uint64_t *random)
{
    transmitter sender = {.clocks = 1 + 5 * (size_t)head[0],
                          .hz = 50e6,
                          .jitter = head[1] / 520.0,
                          .spread = head[2] % 16 / 100.0,
                          .spread_hz = 1e5 * (head[2] >> 4),
                          .pause_at = 3 * (size_t)head[3],
                          .pause = head[4] / 3.0,
                          .later_hz = head[5] < 25 ? 0 : 1e6 * head[5] / 2};
    trial *t = trial_create(sender, random);
    t->purpose = head[6] & 128 ? (lvds_purpose)(head[7] % 3) : LVDS_FOR_SYMBOLS;
    if (head[6] & 1)
        trial_add_link(t, 3, 1e-9);
    else
        waveform_square(t->form, "clk", 1);
    if (head[6] & 2)
        waveform_repeat(t->form, "clk2", head[7] & 0x7f, head[7] * 1e-10);
    for (unsigned bit = 0; head[6] & 4 && bit < 28; bit++)
        waveform_slot(t->form, "", t->sent[bit / 7], bit % 7, 0);
    if (head[6] & 4)
        waveform_bus(t->form, "w", 28);
    return t;
}

static recorder make_recorder(const uint8_t *head)
{
    bool analog = head[6] & 8;
    recorder with = {.rate = 350e6 *
                             (0.1 + head[8] * head[8] / (analog || head[6] & 4 ? 16000.0 : 1600.0)),
                     .tick = head[6] & 16 && !analog ? 1e-12 * (1 + head[9] * head[9]) : 0,
                     .silent = head[6] & 32,
                     .from = -1e-9 * head[10],
                     .swing = analog ? 0.4 : 0,
                     .rise = 1e-9,
                     .noise = head[9] / 1000.0,
                     .block = head[11]};
    with.rate = with.tick > 0 && head[6] & 64 ? 0 : with.rate;
    return with;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < HEAD)
        return 0;
    uint64_t random = data[0];
    trial *t = make_link(data, &random);
    for (size_t at = HEAD; at + FLIP <= size && at < HEAD + FLIP * MOST_FLIPS; at += FLIP) {
        wire *line = &t->form->wires[data[at] % t->form->count];
        double from = waveform_time(t->form, 7 * t->form->sender.clocks) *
                      lvds_get_u16(data + at + 1) / 65536;
        double to = from + 1e-11 * data[at + 3] * data[at + 3];
        if (data[at] < 240) {
            wire_flip(line, from, to);
        } else {
            line->undefined_from = from;
            line->undefined_to = to;
        }
    }
    t->capture = waveform_record(t->form, make_recorder(data));
    t->capture->with.gap_row = t->capture->rows * data[12] / 256;
    lvds_context *context = lvds_context_create();
    if (context && trial_receive(context, t, NULL, choose_options(data)) == LVDS_OK) {
        lvds_receiver_quality(t->receiver);
        for (size_t i = 0; i < LVDS_MIN(t->clocks, 64); i++)
            if (t->received[0][i] > 0x7f)
                abort();
    }
    trial_free(t);
    lvds_context_free(context);
    return 0;
}
