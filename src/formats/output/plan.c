/* Checks the settings against the format, and works out an output's timing. */
#include "formats/output/plan.h"

#include <math.h>

#include "base/number.h"
#include "link/mode.h"

enum { MAX_SAMPLES_PER_BIT = 10000 };

static lvds_status check_settings(lvds_context *context, const lvds_writer_job *job)
{

    static const struct {
        const char *name;
        unsigned needs;
        const char *purpose;
    } uses[] = {
        {"out-channels", LVDS_WRITES_CHANNELS, "waveforms and words"},
        {"out-invert", LVDS_WRITES_CHANNELS,
         "waveforms and words; --fault inverts a lane of any format"},
        {"memory-depth", LVDS_WRITES_CHANNELS, "waveforms and words"},
        {"granularity", LVDS_WRITES_CHANNELS, "waveforms and words"},
        {"both-legs", LVDS_WRITES_SERIAL, "waveforms, such as vcd and sr"},
        {"samples-per-bit", LVDS_WRITES_SERIAL, "waveforms, such as vcd and sr"},
        {"out-words", LVDS_WRITES_WORDS, "memory files, tables and pattern generators"},
        {"levels", LVDS_WRITES_LEVELS, "waveform generators, such as awg610"},
        {"out-name", LVDS_WRITES_NAME, "vcd and c"},
        {"out-bit-order", LVDS_WRITES_PACKED, "the format bits"},
    };
    for (size_t i = 0; i < LVDS_COUNT(uses); i++) {
        if (!lvds_setting_given(job->settings, uses[i].name))
            continue;
        if (!(job->format->abilities & uses[i].needs))
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "--%s does not apply to the format %s; it is for %s", uses[i].name,
                             job->format->name, uses[i].purpose);
        if (uses[i].needs == LVDS_WRITES_SERIAL && lvds_setting_given(job->settings, "out-words"))
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "--%s is for a serial waveform; leave it out, or --out-words",
                             uses[i].name);
    }
    return LVDS_OK;
}

static lvds_status need_bit_rate(lvds_context *context, const lvds_output_plan *plan,
                                 const char *what)
{
    if (plan->timing.bit_rate > 0)
        return LVDS_OK;
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "%s needs the link clock, which the input does not tell; give --link-clock",
                     what);
}

static lvds_status plan_sampling(lvds_context *context, const lvds_settings *settings,
                                 lvds_output_plan *plan)
{
    double bit_rate = plan->timing.bit_rate;
    double sample_rate = lvds_setting_number(settings, "sample-rate", 0);
    double per_bit = lvds_setting_number(settings, "samples-per-bit", 0);
    plan->sampled = per_bit > 0 || sample_rate > 0;
    plan->row_rate = bit_rate * fmax(per_bit, 1);
    if (!plan->sampled)
        return LVDS_OK;
    if (per_bit == 0) {
        LVDS_TRY(need_bit_rate(context, plan, "writing at --sample-rate"));
        plan->row_rate = sample_rate;
        per_bit = sample_rate / bit_rate;
        /* A rate typed to the nearest hertz still means a whole number of samples. */
        if (fabs(sample_rate - round(per_bit) * bit_rate) < 1)
            per_bit = round(per_bit);
        if (per_bit < 1 || per_bit > MAX_SAMPLES_PER_BIT)
            return lvds_fail(context, LVDS_ERROR_USAGE,
                             "--sample-rate %s is %s samples a bit at %s, and from 1 to %d can be "
                             "written; give another rate, or --samples-per-bit",
                             lvds_si(sample_rate, "Hz").text, lvds_decimal(per_bit, 6).text,
                             lvds_si(bit_rate, "bit/s").text, MAX_SAMPLES_PER_BIT);
    }
    if (per_bit > 1 && per_bit < 2)
        lvds_warn(context,
                  "at %s samples a bit, bits are one or two samples long and a receiver is "
                  "unlikely to read them; use a whole number, or 2.2 or more",
                  lvds_decimal(per_bit, 6).text);
    plan->timing.ratio = lvds_tick_ratio_of(per_bit);
    return LVDS_OK;
}

static lvds_status check_impairments(lvds_context *context, const lvds_writer_format *format,
                                     const lvds_output_plan *plan)
{
    if (plan->layout.kind != LVDS_ROWS_SERIAL)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "jitter, skew and spread spectrum need a serial waveform, and this %s "
                         "output holds whole symbols; write .vcd, or .sr with --sample-rate",
                         format->name);
    bool exact_times = (format->abilities & LVDS_WRITES_EDGES) && !plan->sampled;
    if (!exact_times && plan->timing.ratio.ticks == plan->timing.ratio.bits)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "one sample a bit cannot show jitter, skew or spread spectrum; give "
                         "--sample-rate or --samples-per-bit");
    return need_bit_rate(context, plan, "a fault of timing");
}

lvds_status lvds_output_plan_make(lvds_context *context, const lvds_writer_job *job,
                                  const lvds_impairments *impairments, lvds_output_plan *plan)
{
    LVDS_TRY(check_settings(context, job));
    double clock = lvds_mode_clock_hz(job->mode);
    int usual = job->format->abilities & LVDS_WRITES_SERIAL ? LVDS_ROWS_SERIAL : LVDS_ROWS_SYMBOLS;
    *plan = (lvds_output_plan){
        .layout.kind = (lvds_row_kind)lvds_setting_choice(job->settings, "out-words", usual),
        .timing = {.ratio = {1, 1}, .bit_rate = clock * LVDS_SLOTS, .impairments = *impairments},
        .row_rate = clock};
    LVDS_TRY(lvds_output_plan_channels(context, job, plan));
    if (plan->layout.kind == LVDS_ROWS_SERIAL)
        LVDS_TRY(plan_sampling(context, job->settings, plan));
    return impairments->any ? check_impairments(context, job->format, plan) : LVDS_OK;
}

double lvds_output_rows_per_clock(const lvds_output_plan *plan)
{
    return lvds_rows_per_clock(&plan->layout) * (double)plan->timing.ratio.ticks /
           (double)plan->timing.ratio.bits;
}
