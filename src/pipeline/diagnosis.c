/* The public ways into diagnosis: from symbols in memory, and from a source. */
#include <lvds/analysis.h>

#include <string.h>

#include "analysis/diagnose/diagnoser.h"
#include "analysis/measure/miswiring.h"
#include "io/output.h"
#include "pipeline/source.h"

static lvds_status start(lvds_context *context, const lvds_diagnosis_job *job, lvds_report **report,
                         lvds_diagnoser **diagnoser)
{
    *report = NULL;
    if (job->difference)
        *job->difference = (lvds_picture){0};
    return lvds_diagnoser_create(context, job, diagnoser);
}

static lvds_status finish(lvds_diagnoser *diagnoser, lvds_status status, lvds_report **report)
{
    if (status >= 0)
        status = lvds_diagnoser_finish(diagnoser, report);
    lvds_diagnoser_free(diagnoser);
    return status;
}

lvds_status lvds_diagnose(lvds_context *context, const lvds_mode *mode, const lvds_symbols *symbols,
                          const lvds_picture *expected, const lvds_settings *settings,
                          lvds_report **report, lvds_picture *difference)
{
    lvds_diagnosis_job job = {mode, lvds_settings_panel(settings), expected,
                              .difference = difference};
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++)
        if (!symbols->lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES])
            job.unprobed |= 1U << i;
    lvds_diagnoser *diagnoser = NULL;
    LVDS_TRY(start(context, &job, report, &diagnoser));
    return finish(diagnoser, lvds_diagnoser_feed(diagnoser, symbols), report);
}

/* Lanes that are listed, like a chip's pins, are taken as they are wired. */
static unsigned detected_keys(const lvds_reading *reading, lvds_signal_kind kind)
{
    unsigned wiring = LVDS_KEY_LANES | LVDS_KEY_INVERTED | LVDS_KEY_DELAY | LVDS_KEY_MIRROR;
    bool as_wired = reading->given & LVDS_KEY_LANES || kind == LVDS_SIGNAL_PINS;
    return ~(reading->given | (as_wired ? wiring : 0));
}

/* Whether detection has made up for reading a link by its clock's wrong edge. */
static bool was_moved_half_a_clock(const lvds_reading *reading, unsigned link)
{
    bool moved = false;
    for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++)
        moved |= lvds_is_half_a_clock(reading->map.wiring.lane[link][lane].delay);
    return moved && !(reading->given & LVDS_KEY_DELAY);
}

static lvds_crossed_clocks find_crossed_clocks(const lvds_source *source)
{
    const lvds_reading *reading = lvds_source_detected(source);
    lvds_crossed_clocks clocks = {.shared = reading->clock_count == 1};
    for (unsigned link = 0; link < reading->map.mode.links && reading->clock_count > 0; link++) {
        const lvds_trace_info *traces = lvds_source_traces(source);
        if (lvds_has_short_clock_word(reading, traces, link))
            clocks.short_word |= 1U << link;
        else if (!traces->clocks[reading->clocks[clocks.shared ? 0 : link]].contrary)
            continue;
        else if (!lvds_source_was_given(source, "invert") || was_moved_half_a_clock(reading, link))
            clocks.corrected |= 1U << link;
        else
            clocks.suspect |= 1U << link;
    }
    return clocks;
}

lvds_status lvds_diagnose_source(lvds_context *context, lvds_source *source, uint64_t frames,
                                 const lvds_picture *expected, const lvds_settings *settings,
                                 lvds_report **report, lvds_picture *difference)
{
    const lvds_reading *reading = lvds_source_detected(source);
    const lvds_trace_info *traces = lvds_source_traces(source);
    lvds_step steps[LVDS_MAX_LINKS];
    lvds_diagnosis_job job = {&reading->map.mode, lvds_settings_panel(settings),
                              expected,           .detected = detected_keys(reading, traces->kind),
                              .steps = steps,     .clocks = find_crossed_clocks(source),
                              .frames = frames,   .difference = difference};
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++)
        if (reading->map.wiring.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES].trace == LVDS_NO_TRACE)
            job.unprobed |= 1U << i;
    lvds_diagnoser *diagnoser = NULL;
    LVDS_TRY(start(context, &job, report, &diagnoser));
    if (job.detected & LVDS_KEY_LANES)
        lvds_note(context, "the wiring was detected, so exchanged or inverted lanes are no fault; "
                           "to judge them, give --clock and --lanes as they should be");
    if (job.detected & LVDS_KEY_MAPPING)
        lvds_note(context, "the mapping was detected; to judge it, give --mapping or --panel");
    lvds_status status = LVDS_OK;
    while (status == LVDS_OK) {
        const lvds_symbols *symbols = NULL;
        status = lvds_source_read(source, &symbols);
        if (status == LVDS_OK)
            status = lvds_diagnoser_feed(diagnoser, symbols);
    }
    lvds_measure_steps(reading, traces, lvds_source_quality(source), steps);
    return finish(diagnoser, status, report);
}

lvds_status lvds_diagnosis_save_mapping(lvds_context *context, const lvds_report *report,
                                        const char *path)
{
    const char *text = lvds_report_text(report, "mapping_file");
    if (!text)
        return lvds_fail(context, LVDS_ERROR_USAGE, "%s: the diagnosis found no private mapping",
                         path);
    return lvds_output_save(context, path, text, strlen(text));
}
