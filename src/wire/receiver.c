/* The receiver: a plan, a window on the capture, and the reader for its kind of signal. */
#include "wire/receiver.h"

#include <stdlib.h>

#include "wire/receiver/parallel.h"
#include "wire/receiver/serial.h"

struct lvds_receiver {
    lvds_plan plan;
    lvds_waves waves;
    lvds_deferred_warnings deferred;
    lvds_signal_meter meter;
    lvds_serial serial; /* one of these two is used */
    lvds_parallel parallel;
    lvds_trace_block first; /* read on opening, and not yet handed out while it has clocks */
    bool ended;
};

static void check_defined(lvds_receiver *receiver)
{
    const lvds_plan *plan = &receiver->plan;
    for (size_t index = LVDS_MAX_LINKS; index < receiver->waves.count; index++) {
        const lvds_wave *wave = &receiver->waves.wave[index];
        size_t trace = (index - LVDS_MAX_LINKS) / lvds_plan_width(plan);
        if (wave->undefined_at != LVDS_NEVER &&
            !*receiver->deferred.texts[trace][LVDS_WARN_UNDEFINED])
            lvds_warn_of_trace(&receiver->deferred, trace, LVDS_WARN_UNDEFINED,
                               "has undefined values, first at %s; they are read as %s",
                               lvds_waves_when(&receiver->waves, wave->undefined_at).text,
                               wave->analog ? "the level before" : "0");
        else if (receiver->ended && wave->wanted && wave->defined_at == LVDS_NEVER)
            lvds_warn_of_trace(&receiver->deferred, trace, LVDS_WARN_UNDEFINED,
                               "is undefined throughout, and is read as 0");
    }
}

/* Waits for detection, which says which traces are lanes, and gives the estimate more to go by. */
static void tell_doubts(lvds_receiver *receiver)
{
    if (receiver->plan.purpose == LVDS_FOR_VOTES || !(receiver->meter.detected || receiver->ended))
        return;
    lvds_serial_tell_doubts(&receiver->serial, receiver->deferred.lanes);
}

static lvds_status read_block(lvds_receiver *receiver, lvds_trace_block *block)
{
    if (receiver->ended)
        return LVDS_END;
    lvds_status status = lvds_plan_is_parallel(&receiver->plan)
                             ? lvds_parallel_read(&receiver->parallel, block)
                             : lvds_serial_read(&receiver->serial, block);
    receiver->ended = status == LVDS_END;
    return status;
}

/* Simulations start with undefined values, which come and go until the first few clocks have
 * flushed them out. That is no fault, but the user should know till when. */
static void note_undefined_start(lvds_receiver *receiver)
{
    enum { FLUSHING_CLOCKS = 32 };
    const lvds_waves *waves = &receiver->waves;
    int64_t flushed = lvds_plan_is_parallel(&receiver->plan) ? receiver->parallel.times[0]
                                                             : receiver->serial.batch.origin;
    flushed += (int64_t)(FLUSHING_CLOCKS * receiver->plan.period) * waves->scale;
    int64_t first = LVDS_NEVER;
    int64_t last = 0;
    for (lvds_wave *wave = waves->wave; wave < waves->wave + waves->count; wave++) {
        if (wave->defined_at == LVDS_NEVER)
            continue;
        if (wave->undefined_at != LVDS_NEVER && wave->last_undefined < flushed) {
            wave->undefined_at = LVDS_NEVER;
            last = LVDS_MAX(last, wave->last_undefined);
        }
        first = LVDS_MIN(first, wave->defined_at);
        last = LVDS_MAX(last, wave->defined_at);
    }
    if (last > LVDS_MIN(first, waves->start))
        lvds_note(waves->context, "%s: some values are undefined until %s, and are read as 0",
                  receiver->plan.info.name, lvds_waves_when(waves, last).text);
}

static lvds_status start(lvds_receiver *receiver)
{
    lvds_plan *plan = &receiver->plan;
    lvds_waves *waves = &receiver->waves;
    lvds_probe probes[LVDS_MAX_LINKS + LVDS_MAX_TRACES * LVDS_SLOTS];
    size_t count = lvds_plan_probe_count(plan);
    for (size_t i = 0; i < count; i++)
        probes[i] = *lvds_plan_probe(plan, i);
    LVDS_TRY(lvds_waves_open(plan->context, plan->signals, probes, count, plan->threshold, waves));
    plan->signals->settle(plan->signals->self);
    receiver->deferred.context = plan->context;
    receiver->deferred.info = &plan->info;
    receiver->deferred.lanes = plan->info.ordered ? UINT64_MAX : 0;
    receiver->meter.plan = receiver->parallel.plan = receiver->serial.plan = plan;
    receiver->meter.waves = receiver->parallel.waves = receiver->serial.waves = waves;
    receiver->parallel.meter = receiver->serial.meter = &receiver->meter;
    receiver->serial.deferred = &receiver->deferred;
    waves->keep_readings = !lvds_plan_is_parallel(plan);
    if (lvds_plan_is_parallel(plan))
        lvds_parallel_start(&receiver->parallel);
    else
        LVDS_TRY(lvds_serial_start(&receiver->serial));
    for (size_t t = 0; t < plan->info.count; t++)
        if (plan->violates_timing[t])
            lvds_warn_of_trace(&receiver->deferred, t, LVDS_WARN_TIMING,
                               "changes close to where it is read, so bits may be wrong; check "
                               "--clock and --clock-edge, or sample 4 times a clock or more");

    lvds_status status = read_block(receiver, &receiver->first);
    if (status == LVDS_END)
        return lvds_fail(plan->context, LVDS_ERROR_INPUT,
                         "%s: no LVDS was found: %s has not four steady cycles in a row; capture "
                         "for longer, or at a higher sample rate, or name the clock with --clock",
                         plan->info.name,
                         plan->info.clock_count ? plan->info.clocks[plan->reference].name
                                                : "the link");
    if (status == LVDS_OK)
        note_undefined_start(receiver);
    return status;
}

lvds_status lvds_receiver_open(lvds_context *context, const lvds_signals *signals,
                               const lvds_settings *settings, lvds_purpose purpose,
                               lvds_receiver **receiver)
{
    *receiver = lvds_alloc(context, 1, sizeof **receiver);
    if (!*receiver)
        return LVDS_ERROR_MEMORY;
    lvds_status status = lvds_plan_make(context, signals, settings, purpose, &(*receiver)->plan);
    if (status == LVDS_OK)
        status = start(*receiver);
    if (status != LVDS_OK) {
        lvds_receiver_free(*receiver);
        *receiver = NULL;
    }
    return status;
}

void lvds_receiver_free(lvds_receiver *receiver)
{
    if (!receiver)
        return;
    lvds_serial_release(&receiver->serial);
    lvds_meter_release(&receiver->meter);
    lvds_waves_release(&receiver->waves);
    lvds_plan_release(&receiver->plan);
    free(receiver);
}

const lvds_trace_info *lvds_receiver_info(const lvds_receiver *receiver)
{
    return &receiver->plan.info;
}

const lvds_plan *lvds_receiver_plan(const lvds_receiver *receiver)
{
    return &receiver->plan;
}

lvds_status lvds_receiver_read(lvds_receiver *receiver, lvds_trace_block *block)
{
    lvds_status status = LVDS_OK;
    if (receiver->first.clocks)
        *block = receiver->first;
    else
        status = read_block(receiver, block);
    receiver->first.clocks = 0;
    check_defined(receiver);
    tell_doubts(receiver);
    return status;
}

void lvds_receiver_keep(lvds_receiver *receiver, uint64_t traces)
{
    const lvds_plan *plan = &receiver->plan;
    for (size_t t = 0; t < plan->info.count; t++) {
        if (traces >> t & 1)
            continue;
        receiver->first.trace[t] = NULL;
        receiver->first.margins[t] = NULL;
        for (size_t bit = 0; bit < lvds_plan_width(plan); bit++)
            receiver->waves.wave[lvds_plan_wave(plan, t) + bit].wanted = false;
    }
    lvds_confirm_lanes(&receiver->deferred, traces);
    receiver->deferred.lanes = traces;
    receiver->meter.detected = true;
    tell_doubts(receiver);
}

void lvds_receiver_measure_all(lvds_receiver *receiver)
{
    receiver->meter.everything = true;
}

const lvds_quality *lvds_receiver_quality(lvds_receiver *receiver)
{
    lvds_serial_describe_instrument(&receiver->serial, receiver->deferred.lanes);
    return lvds_meter_report(&receiver->meter);
}
