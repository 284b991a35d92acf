/* Making a plan: which kind of signal a capture holds, or what it holds instead. */
#include <math.h>
#include <stdlib.h>

#include "link/mode.h"
#include "wire/classify/survey.h"

enum { MOST_SURVEYED_EDGES = 1 << 25, MOST_DESCRIBED = 6 };

static void describe_signal(const lvds_survey *survey, size_t index, lvds_string *text)
{
    const lvds_channel_stats *stats = &survey->stats[index];
    const char *name = lvds_name_leaf(lvds_survey_channel(survey, index)->name);
    double hz = 1 / (stats->period * lvds_waves_unit(&survey->waves));
    if (stats->period == 0)
        lvds_string_add(text, "%.60s has %zu edge%s", name, survey->waves.wave[index].count,
                        survey->waves.wave[index].count == 1 ? "" : "s");
    else if (isnan(hz))
        lvds_string_add(text, "%.60s is a clock with a duty cycle of %d %%", name,
                        (int)lround(100 * stats->high));
    else
        lvds_string_add(text, "%.60s is a %s clock with a duty cycle of %d %%", name,
                        lvds_si(hz, "Hz").text, (int)lround(100 * stats->high));
}

static void advise_rate(const lvds_plan *plan, lvds_string *text)
{
    lvds_mode mode = {0};
    lvds_settings_apply_mode(plan->settings, &mode);
    double hz = lvds_mode_clock_hz(&mode);
    double rate = plan->signals->info->sample_rate;
    double samples = LVDS_SLOTS * lvds_needed_ratio(plan->signals->info->channels[0].analog);
    if (rate > 0 && hz > 0)
        lvds_string_add(
            text, ". A link clock of %s needs a sample rate of at least %s, and this is %s",
            lvds_si(hz, "Hz").text, lvds_si(samples * hz, "S/s").text, lvds_si(rate, "S/s").text);
    else if (rate > 0)
        lvds_string_add(text,
                        ". Serial lanes need a sample rate of at least %s times the link clock, "
                        "so %s is too low for clocks above %s",
                        lvds_decimal(samples, 3).text, lvds_si(rate, "S/s").text,
                        lvds_si(rate / samples, "Hz").text);
}

static void advise_threshold(const lvds_survey *survey, lvds_string *text)
{
    for (size_t i = 0; i < survey->count && isnan(survey->plan->threshold); i++) {
        const lvds_swing *swing = &survey->waves.wave[i].probe.swing;
        if (swing->wanders || (!swing->clear && swing->high - swing->low > 0.1)) {
            lvds_string_add(text,
                            ". %.60s has no two steady levels; give --threshold, or name both legs "
                            "of each pair as P-N",
                            lvds_survey_channel(survey, i)->name);
            return;
        }
    }
}

lvds_status lvds_survey_fail(const lvds_survey *survey, const char *missing)
{
    lvds_string text = {0};
    size_t moving = 0;
    for (size_t i = 0; i < survey->count; i++) {
        if (survey->waves.wave[i].count == 0 || moving++ >= MOST_DESCRIBED)
            continue;
        lvds_string_add(&text, moving > 1 ? ", " : "");
        describe_signal(survey, i, &text);
    }
    if (moving > MOST_DESCRIBED)
        lvds_string_add(&text, ", %zu more change", moving - MOST_DESCRIBED);
    if (moving < survey->count || moving == 0)
        lvds_string_add(&text, "%s%zu channel%s", moving ? ", and " : "", survey->count - moving,
                        survey->count - moving == 1 ? " never changes" : "s never change");
    advise_threshold(survey, &text);
    if (moving && !lvds_plan_is_parallel(survey->plan))
        advise_rate(survey->plan, &text);
    lvds_set_error(survey->plan->context, "%s: no LVDS was found: %s. Seen: %s",
                   survey->plan->info.name, missing, lvds_string_text(&text));
    lvds_string_release(&text);
    return LVDS_ERROR_INPUT;
}

static bool has_sure_serial_clock(const lvds_survey *survey)
{
    lvds_clock_choice choice = lvds_find_serial_clock(survey, survey->plan->info.clock_count > 0);
    return choice.lanes && !choice.blanks && lvds_is_four_three(&survey->stats[choice.index]) &&
           survey->stats[choice.index].steady > 0.85;
}

/* Serial lanes come before the parallel signals that feed them. */
static lvds_status choose(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    bool serial = plan->kind_known ? !lvds_plan_is_parallel(plan) : has_sure_serial_clock(survey);
    if (!serial && !plan->info.count) {
        lvds_status status = lvds_choose_buses(survey);
        if (status < 0)
            return status;
        if (status == LVDS_END && plan->kind_known)
            return lvds_survey_fail(
                survey,
                "no bus holds 7-bit words or a receiver's pins; name them with --lanes or --pins");
    }
    plan->kind_known |= lvds_plan_is_parallel(plan);
    return lvds_plan_is_parallel(plan) ? lvds_time_parallel(survey) : lvds_choose_serial(survey);
}

/* The legs of all pairs are taken to be in one order, and that in which the clock is 4:3. */
static lvds_status read_first_stretch(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    LVDS_TRY(lvds_survey_read(survey));
    if (!survey->guessed_legs)
        return LVDS_OK;
    lvds_clock_choice choice = lvds_find_serial_clock(survey, false);
    if (choice.index == survey->count || choice.blanks || survey->stats[choice.index].high > 0.5)
        return LVDS_OK;
    lvds_survey_release(survey);
    LVDS_TRY(lvds_survey_open(plan, true, survey));
    return lvds_survey_read(survey);
}

/* A capture may start long before its link does. */
static lvds_status search(lvds_survey *survey)
{
    size_t clocks = survey->plan->info.clock_count;
    LVDS_TRY(read_first_stretch(survey));
    for (;;) {
        lvds_status status = choose(survey);
        if (status != LVDS_ERROR_INPUT || survey->waves.finished || survey->plan->period > 1 ||
            survey->plan->info.clock_count > clocks || survey->edges_seen > MOST_SURVEYED_EDGES)
            return status;
        LVDS_TRY(lvds_survey_read(survey));
    }
}

/* Takes the swings that the survey found, and finds those of pairs that it made. */
static lvds_status fill_swings(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    const lvds_signal_info *info = plan->signals->info;
    size_t count = lvds_plan_probe_count(plan);
    lvds_probe probes[LVDS_MAX_LINKS + LVDS_MAX_TRACES * LVDS_SLOTS];
    bool complete = true;
    for (size_t i = 0; i < count; i++) {
        probes[i] = *lvds_plan_probe(plan, i);
        size_t index = lvds_survey_find(survey, &probes[i]);
        if (index < survey->count)
            probes[i] = survey->waves.wave[index].probe;
        else if (lvds_probe_is_analog(&probes[i], info))
            complete = false;
    }
    if (!complete)
        LVDS_TRY(lvds_find_swings(plan->context, plan->signals, probes, count));
    const lvds_probe *widest = &probes[plan->reference];
    for (size_t i = 0; !plan->info.clock_count && i < count; i++)
        if (probes[i].swing.high - probes[i].swing.low > widest->swing.high - widest->swing.low)
            widest = &probes[i];
    for (size_t i = 0; i < count; i++) {
        if (lvds_probe_is_analog(&probes[i], info) && lvds_probe_is_analog(widest, info) &&
            &probes[i] != widest)
            lvds_borrow_swing(&probes[i], widest);
        *lvds_plan_probe(plan, i) = probes[i];
    }
    return LVDS_OK;
}

static lvds_status check_counts(const lvds_plan *plan)
{
    const lvds_trace_info *info = &plan->info;
    lvds_mode mode = {0};
    lvds_settings_apply_mode(plan->settings, &mode);
    size_t links = mode.links;
    if (info->ordered && mode.mapping.lanes && info->count % mode.mapping.lanes == 0)
        links = info->count / mode.mapping.lanes;
    if (info->clock_count > 1 &&
        (links ? info->clock_count != links : info->count % info->clock_count != 0))
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "--clock names %zu channels, which does not fit the links; give one for "
                         "all links or one for each",
                         info->clock_count);
    return LVDS_OK;
}

lvds_status lvds_plan_make(lvds_context *context, const lvds_signals *signals,
                           const lvds_settings *settings, lvds_purpose purpose, lvds_plan *plan)
{
    *plan = (lvds_plan){.context = context,
                        .signals = signals,
                        .settings = settings,
                        .purpose = purpose,
                        .info.name = signals->info->name,
                        .threshold = lvds_setting_number(settings, "threshold", NAN)};
    for (size_t c = 0; c < LVDS_MAX_LINKS; c++)
        plan->clocks[c] = lvds_probe_of(LVDS_NO_CHANNEL);
    if (signals->info->channel_count == 0)
        return lvds_fail(context, LVDS_ERROR_INPUT, "%s: no LVDS was found: it holds no channels",
                         plan->info.name);
    LVDS_TRY(lvds_plan_take_given(plan));
    LVDS_TRY(check_counts(plan));
    lvds_survey survey;
    lvds_status status = lvds_survey_open(plan, false, &survey);
    if (status == LVDS_OK)
        status = search(&survey);
    if (status == LVDS_OK)
        status = fill_swings(&survey);
    lvds_survey_release(&survey);
    LVDS_TRY(status);
    plan->info.options = lvds_string_text(&plan->options);
    plan->settings = NULL;
    return lvds_string_check(context, &plan->options);
}
