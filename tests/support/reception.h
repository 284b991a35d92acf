/* Random lanes sent over a modelled waveform, and what the receiver makes of them. Like the model,
 * it works outside CUnit too. */
#ifndef LVDS_TESTS_RECEPTION_H
#define LVDS_TESTS_RECEPTION_H

#include "support/waveform.h"
#include "wire/receiver.h"

enum { TRIAL_LANES = 10, TRIAL_CLOCKS = 40000 };

typedef struct trial {
    waveform *form;
    uint8_t sent[TRIAL_LANES][TRIAL_CLOCKS];
    recording *capture;
    lvds_purpose purpose;
    lvds_receiver *receiver;
    const lvds_trace_info *info;
    uint8_t received[LVDS_MAX_TRACES][TRIAL_CLOCKS];
    size_t clocks;
    size_t gaps;
    size_t gap_at; /* the clocks received before the last gap */
    double start;  /* of the first block */
} trial;

/* Has no wires yet. The symbols are random lines with quiet blanking, and may be changed. */
trial *trial_create(transmitter sender, uint64_t *random);
void trial_free(trial *t);
/* Adds "clk", and lanes "d0", "d1" and so on with random skews of up to `skew` seconds. */
void trial_add_link(trial *t, unsigned lanes, double skew);

/* Records the wires, unless `with` is NULL and that was done, and receives all of it. `options`
 * are settings of the signal group, such as "clock=clk lanes=d0,d1". */
lvds_status trial_receive(lvds_context *context, trial *t, const recorder *with,
                          const char *options);
/* How many of the symbols sent on a lane a trace has wrong, missing or in excess. */
size_t trial_errors(const trial *t, size_t trace, size_t lane);
/* The same for all traces against the lanes in order. */
size_t trial_all_errors(const trial *t);
/* The names of the clocks and the traces, as "clk | d0 d1", with ~ before an inverted one. */
const char *trial_names(const trial *t);

#endif
