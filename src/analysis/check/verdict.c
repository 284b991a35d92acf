/* Judges values with error bars. */
#include "analysis/check/verdict.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

/* An error bar this small, against its value, cannot matter to a panel. Without this allowance a
 * clock that is set exactly on a limit could never pass. */
static const double negligible = 1e-4;

static double margin_of(const lvds_limit *limit, double value)
{
    double margin = -INFINITY;
    for (const lvds_range *band = limit->bands; band < limit->bands + limit->band_count; band++)
        margin = fmax(margin, fmin(fmin(value - band->min, band->max - value), INFINITY));
    return margin;
}

static lvds_outcome judge(double margin, lvds_measure measure)
{
    double size = fabs(measure.value);
    double rounding = size * 1e-9;
    if (margin + measure.error + rounding < 0)
        return LVDS_FAIL;
    bool sure = margin + rounding >= measure.error || measure.error <= negligible * size;
    return sure ? LVDS_PASS : LVDS_UNMEASURED;
}

void lvds_verdict_take(lvds_verdict *verdict, lvds_measure measure, const char *note, ...)
{
    if (isnan(measure.value))
        return;
    double margin = margin_of(&verdict->limit, measure.value);
    lvds_outcome outcome = judge(margin, measure);
    if (outcome < verdict->outcome || (outcome == verdict->outcome && margin >= verdict->margin))
        return;
    verdict->outcome = outcome;
    verdict->worst = measure;
    verdict->margin = margin;
    va_list arguments;
    va_start(arguments, note);
    vsnprintf(verdict->note, sizeof verdict->note, note, arguments);
    va_end(arguments);
}

void lvds_verdict_doubt(lvds_verdict *verdict, double value, const char *note, ...)
{
    if (verdict->outcome >= LVDS_UNMEASURED)
        return;
    verdict->outcome = LVDS_UNMEASURED;
    verdict->worst = (lvds_measure){value, isnan(value) ? NAN : 0};
    va_list arguments;
    va_start(arguments, note);
    vsnprintf(verdict->note, sizeof verdict->note, note, arguments);
    va_end(arguments);
}

const char *lvds_outcome_name(lvds_outcome outcome)
{
    return outcome == LVDS_PASS ? "pass" : outcome == LVDS_FAIL ? "fail" : "unmeasured";
}

static json_t *list_bands(const lvds_limit *limit)
{
    json_t *bands = json_array();
    for (size_t i = 0; i < limit->band_count; i++) {
        json_t *band = json_object();
        lvds_json_set(&band, "min", lvds_json_number(limit->bands[i].min));
        lvds_json_set(&band, "max", lvds_json_number(limit->bands[i].max));
        lvds_json_add(&bands, band);
    }
    return bands;
}

/* A value has no more digits than its error bar deserves. */
static void print_measure(lvds_limit_id style, lvds_measure measure, lvds_string *out)
{
    bool rough = isfinite(measure.error) && measure.error > fabs(measure.value) / 1000;
    if (!rough) {
        lvds_limit_print_value(style, measure.value, out);
        return;
    }
    double step = pow(10, floor(log10(measure.error)) - 1);
    lvds_limit_print_value(style, round(measure.value / step) * step + 0.0, out);
    lvds_string_add(out, " +/- ");
    lvds_limit_print_value(style, round(measure.error / step) * step, out);
}

json_t *lvds_verdict_entry(const lvds_verdict *verdict, const char *otherwise)
{
    bool seen = verdict->outcome != LVDS_NO_VALUE;
    const lvds_limit *limit = &verdict->limit;
    lvds_string value = {0};
    lvds_string range = {0};
    lvds_string note = {0};
    if (seen && !isnan(verdict->worst.value))
        print_measure(verdict->style, verdict->worst, &value);
    if (limit->band_count == 1 && limit->bands[0].min == limit->bands[0].max)
        lvds_limit_print_value(verdict->style, limit->bands[0].min, &range);
    else
        lvds_limit_print_bands(verdict->style, limit, &range);
    lvds_string_add(&note, "%s", seen ? verdict->note : otherwise);
    if (verdict->outcome == LVDS_UNMEASURED && verdict->worst.error > 0)
        lvds_string_add(&note, "%sthe capture cannot resolve it", note.length ? "; " : "");

    json_t *entry = json_pack("{ssssss}", "name", verdict->name, "title", verdict->title, "status",
                              lvds_outcome_name(verdict->outcome));
    lvds_json_set(&entry, "value", lvds_json_number(seen ? verdict->worst.value : NAN));
    lvds_json_set(&entry, "error", lvds_json_number(seen ? verdict->worst.error : NAN));
    lvds_json_set(&entry, "unit", json_string(lvds_limit_describe(verdict->style)->unit));
    lvds_json_set(&entry, "bands", list_bands(limit));
    lvds_json_set(&entry, "value_text", lvds_json_take(&value));
    lvds_json_set(&entry, "range_text", lvds_json_take(&range));
    lvds_json_set(&entry, "note", lvds_json_take(&note));
    return entry;
}

void lvds_verdict_list(json_t **limits, const lvds_verdict *verdict, const char *otherwise)
{
    if (verdict->limit.band_count > 0)
        lvds_json_add(limits, lvds_verdict_entry(verdict, otherwise));
}
