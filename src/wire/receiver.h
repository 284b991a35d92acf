/* Signals to traces, whichever way they carry the link: serial, analog, words or pins. */
#ifndef LVDS_WIRE_RECEIVER_H
#define LVDS_WIRE_RECEIVER_H

#include "link/settings.h"
#include "wire/classify/plan.h"
#include "wire/quality.h"
#include "wire/signal.h"

typedef struct lvds_receiver lvds_receiver;

/* Surveys the start of the capture for what the settings do not give: the kind of signal, the
 * clocks, pairs of legs, and the channels that may be lanes. `signals` outlives the receiver. */
lvds_status lvds_receiver_open(lvds_context *context, const lvds_signals *signals,
                               const lvds_settings *settings, lvds_purpose purpose,
                               lvds_receiver **receiver);
void lvds_receiver_free(lvds_receiver *receiver);

const lvds_trace_info *lvds_receiver_info(const lvds_receiver *receiver);
/* Which channels the clocks and traces are, and how they were sampled. */
const lvds_plan *lvds_receiver_plan(const lvds_receiver *receiver);

/* The next block, of at least one clock and valid until the next call, or LVDS_END. */
lvds_status lvds_receiver_read(lvds_receiver *receiver, lvds_trace_block *block);
/* From now on only the traces whose bits are set are wanted, or warned about. */
void lvds_receiver_keep(lvds_receiver *receiver, uint64_t traces);

/* Measuring quality is slow, so lvds_receiver_keep() ends it. This call, if it comes before the
 * next read, makes it cover the whole capture. The symbols are the same either way. */
void lvds_receiver_measure_all(lvds_receiver *receiver);
/* The measurements so far, owned by the receiver. */
const lvds_quality *lvds_receiver_quality(lvds_receiver *receiver);

#endif
