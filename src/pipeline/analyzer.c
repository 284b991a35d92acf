/* The public analyzer: joins what a source knows of the signals to what the symbols show. */
#include <lvds/analysis.h>

#include <math.h>
#include <stdlib.h>

#include "analysis/check/check.h"
#include "analysis/measure/eye.h"
#include "analysis/measure/meter.h"
#include "analysis/measure/summary.h"
#include "pipeline/source.h"
#include "raster/raster.h"

struct lvds_analyzer {
    lvds_context *context;
    lvds_source *source;
    lvds_settings *settings;
    lvds_meter *meter;
    double first_line;
    lvds_string exported;
};

lvds_status lvds_analyzer_create(lvds_context *context, lvds_source *source,
                                 const lvds_settings *settings, lvds_analyzer **analyzer)
{
    lvds_analyzer *made = *analyzer = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->source = source;
    made->first_line = INFINITY;
    lvds_source_measure_all(source);
    lvds_status status = lvds_settings_copy(context, settings, &made->settings);
    if (status == LVDS_OK)
        status = lvds_meter_create(context, lvds_source_mode(source), lvds_source_stored(source),
                                   &made->meter);
    if (status != LVDS_OK) {
        lvds_analyzer_free(made);
        *analyzer = NULL;
    }
    return status;
}

void lvds_analyzer_free(lvds_analyzer *analyzer)
{
    if (!analyzer)
        return;
    lvds_settings_free(analyzer->settings);
    lvds_meter_free(analyzer->meter);
    lvds_string_release(&analyzer->exported);
    free(analyzer);
}

static void find_first_line(lvds_analyzer *analyzer, const lvds_symbols *symbols)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(lvds_source_mode(analyzer->source), LVDS_BIT_DE, &lane, &slot);
    size_t blank =
        lvds_level_run(symbols->lane[0][lane], symbols->clocks, lvds_slot_mask(slot), false);
    if (blank < symbols->clocks)
        analyzer->first_line = lvds_source_time(analyzer->source, blank);
}

lvds_status lvds_analyzer_feed(lvds_analyzer *analyzer, const lvds_symbols *symbols)
{
    if (symbols && symbols->clocks > 0 && isinf(analyzer->first_line))
        find_first_line(analyzer, symbols);
    return symbols ? lvds_meter_feed(analyzer->meter, symbols) : lvds_meter_finish(analyzer->meter);
}

static lvds_measure clock_of(const lvds_measurements *m)
{
    if (m->quality && m->traces->clock_count > 0) {
        lvds_measure hz = m->quality->clocks[lvds_leading_clock(m->traces, m->quality)].hz;
        if (!isnan(hz.value))
            return hz;
    }
    return (lvds_measure){m->traces->clock_hz > 0 ? m->traces->clock_hz : NAN};
}

static lvds_measurements measure(const lvds_analyzer *analyzer)
{
    const lvds_reading *reading = lvds_source_detected(analyzer->source);
    lvds_measurements m;
    lvds_meter_read(analyzer->meter, &m);
    m.traces = lvds_source_traces(analyzer->source);
    m.wiring = &reading->map.wiring;
    m.quality = lvds_source_quality(analyzer->source);
    lvds_measure_steps(reading, m.traces, m.quality, m.steps);
    if (m.quality)
        lvds_measure_miswiring(reading, m.traces, m.quality,
                               lvds_source_was_given(analyzer->source, "lanes"),
                               lvds_source_was_given(analyzer->source, "invert"), &m.miswiring);
    m.first_line = analyzer->first_line;
    m.clock_hz = clock_of(&m);
    m.clock_nominal = m.traces->kind == LVDS_SIGNAL_SYMBOLS;
    m.links_known = !(reading->ambiguous & LVDS_KEY_LINKS);
    m.de_known = !(reading->ambiguous & (LVDS_KEY_WIDTH | LVDS_KEY_DELAY));
    m.sent = lvds_source_stored(analyzer->source);
    if (!m.sent && !(reading->given & LVDS_KEY_MAPPING) &&
        !(reading->ambiguous & (LVDS_KEY_MAPPING | LVDS_KEY_MIRROR)))
        m.sent = &reading->map.mode;
    return m;
}

lvds_status lvds_analyzer_report(lvds_analyzer *analyzer, lvds_report **report)
{
    lvds_measurements m = measure(analyzer);
    json_t *root = json_deep_copy(lvds_report_root(lvds_source_reading(analyzer->source)));
    lvds_summarise(&m, &root);
    return lvds_report_create(analyzer->context, root, report);
}

lvds_status lvds_analyzer_check(lvds_analyzer *analyzer, lvds_report **report)
{
    *report = NULL;
    const lvds_panel *panel = lvds_settings_panel(analyzer->settings);
    if (!panel)
        return lvds_fail(analyzer->context, LVDS_ERROR_USAGE,
                         "there are no limits to check against; give --panel");
    lvds_measurements m = measure(analyzer);
    lvds_mode wanted = {0};
    lvds_settings_apply_mode(analyzer->settings, &wanted);
    return lvds_check(analyzer->context, &m, panel, &wanted, report);
}

lvds_status lvds_analyzer_draw_eye(lvds_analyzer *analyzer, unsigned link, unsigned lane,
                                   const lvds_picture *picture)
{
    lvds_measurements m = measure(analyzer);
    return lvds_eye_draw(analyzer->context, &m, link, lane, picture);
}

lvds_status lvds_analyzer_chart_eyes(lvds_analyzer *analyzer, lvds_picture *picture)
{
    *picture = (lvds_picture){0};
    lvds_measurements m = measure(analyzer);
    return lvds_eye_chart(analyzer->context, &m, picture);
}

lvds_status lvds_analyzer_export(lvds_analyzer *analyzer, const char *form, const char **text)
{
    lvds_measurements m = measure(analyzer);
    lvds_string_release(&analyzer->exported);
    lvds_status status = lvds_export_mode(analyzer->context, &m, form, &analyzer->exported);
    *text = status == LVDS_OK ? lvds_string_text(&analyzer->exported) : NULL;
    return status;
}
