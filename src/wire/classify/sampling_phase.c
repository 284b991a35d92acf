/* When to read parallel signals: by which clock, and how far from their changes. */
#include <math.h>
#include <stdlib.h>

#include "wire/classify/survey.h"
#include "wire/samples/grid.h"

enum { MOST_PULSES = 64, MOST_PHASES = 512 }; /* that are taken from each bit */

/* Rows that come faster than any link clock must be oversampled. */
static const double FASTEST_CLOCK = 200e6;

static size_t index_of_bit(lvds_survey *survey, size_t trace, size_t slot)
{
    return lvds_survey_find(survey, &survey->plan->bits[trace][slot]);
}

/* Marks the data bits as taken, and gives the width of their shortest pulses. */
static double take_data(lvds_survey *survey)
{
    double shortest = INFINITY;
    for (size_t t = 0; t < survey->plan->info.count; t++) {
        for (size_t slot = 0; slot < LVDS_SLOTS; slot++) {
            size_t index = index_of_bit(survey, t, slot);
            if (index == survey->count)
                continue;
            survey->stats[index].taken = true;
            shortest = fmin(shortest, survey->stats[index].shortest);
        }
    }
    return shortest;
}

/* The slowest steady signal that is as fast as the data. If the data never change from one cycle
 * to the next, any counter would pass for it, so then it must be called a clock. */
static size_t find_clock(const lvds_survey *survey, double shortest)
{
    const lvds_signal_info *info = survey->plan->signals->info;
    size_t best = survey->count;
    double most = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const lvds_channel_stats *stats = &survey->stats[i];
        bool named = lvds_is_named_clock(lvds_survey_channel(survey, i)->name);
        bool matches = stats->period > 0.7 * shortest && !lvds_survey_channel(survey, i)->bus;
        bool oversampled = !info->timed && info->tick > 0 && info->tick < 1 / FASTEST_CLOCK;
        if (stats->taken || stats->alias || stats->covered < 0.5 ||
            stats->period > 1.35 * shortest || fabs(stats->high - 0.5) > 0.3 ||
            !(named || matches || oversampled))
            continue;
        double merit =
            stats->period * (named ? 1.5 : 1) * (fabs(stats->high - 0.5) < 0.03 ? 1.1 : 1);
        if (merit > 1.01 * most) {
            most = merit;
            best = i;
        }
    }
    return best;
}

typedef struct phasor {
    double x;
    double y;
    double count;
} phasor;

/* Where a trace's changes fall in the cycle of a clock, from its rise. */
static phasor phase_of(lvds_survey *survey, size_t trace, size_t clock)
{
    const lvds_wave *cycles = &survey->waves.wave[clock];
    double period = survey->stats[clock].period;
    phasor sum = {0};
    for (size_t slot = 0; slot < LVDS_SLOTS; slot++) {
        size_t index = index_of_bit(survey, trace, slot);
        const lvds_wave *wave = &survey->waves.wave[index];
        for (size_t i = 0; index < survey->count && i < LVDS_MIN(wave->count, MOST_PHASES); i++) {
            size_t next = lvds_wave_find(cycles, wave->times[i]);
            next += lvds_wave_level(cycles, next);
            if (next >= cycles->count ||
                (double)(cycles->times[next] - wave->times[i]) > 1.5 * period)
                continue;
            double angle = 2 * M_PI * (double)(wave->times[i] - cycles->times[next]) / period;
            sum = (phasor){sum.x + cos(angle), sum.y + sin(angle), sum.count + 1};
        }
    }
    return sum;
}

/* Whether a bit has changes just before the moment at which it is read, and others just after. */
static bool straddles_moment(lvds_survey *survey, size_t trace, size_t slot, size_t clock)
{
    const lvds_plan *plan = survey->plan;
    const lvds_wave *cycles = &survey->waves.wave[clock];
    const int64_t scale = survey->waves.scale;
    const int64_t delay = lvds_plan_delay(plan, trace, scale);
    const double sample_period =
        cycles->analog ? 0 : lvds_stated_sample_period(plan->signals->info);
    const int64_t near = llround(fmax(sample_period, 0.02 * plan->period) * (double)scale);
    const size_t index = index_of_bit(survey, trace, slot);
    const lvds_wave *wave = &survey->waves.wave[index];
    size_t close[2] = {0};
    for (size_t i = 0; index < survey->count && i < LVDS_MIN(wave->count, MOST_PHASES); i++) {
        size_t next = lvds_wave_find(cycles, wave->times[i] - delay - near);
        next += lvds_wave_level(cycles, next) != plan->falling;
        if (next < cycles->count && cycles->times[next] + delay - wave->times[i] < near)
            close[cycles->times[next] + delay < wave->times[i]]++;
    }
    return close[0] > 1 && close[1] > 1;
}

/* Reads each trace half a cycle from its changes, counted from the edge that is nearest to that. */
static void centre_moments(lvds_plan *plan, const phasor *sums, double high)
{
    double first = NAN;
    double delay = 0;
    plan->falling = true;
    for (size_t t = 0; t < plan->info.count; t++) {
        double centre = atan2(-sums[t].y, -sums[t].x) / (2 * M_PI);
        if (sums[t].count > 0 && isnan(first)) {
            plan->falling = fabs(remainder(centre - high, 1)) < fabs(centre);
            first = remainder(centre - (plan->falling ? high : 0), 1);
            for (size_t quiet = 0; quiet < t; quiet++)
                plan->delays[quiet] = first * plan->period;
        }
        if (sums[t].count > 0)
            delay = first + remainder(centre - (plan->falling ? high : 0) - first, 1);
        plan->delays[t] = delay * plan->period;
    }
}

static void place_moments(lvds_survey *survey, size_t clock)
{
    lvds_plan *plan = survey->plan;
    phasor sums[LVDS_MAX_TRACES] = {0};
    for (size_t t = 0; t < plan->info.count; t++) {
        sums[t] = phase_of(survey, t, clock);
        plan->delays[t] = -1;
    }
    if (lvds_setting_given(plan->settings, "clock-edge"))
        plan->falling = lvds_setting_choice(plan->settings, "clock-edge", 0) !=
                        plan->info.clocks[plan->reference].inverted;
    else
        centre_moments(plan, sums, survey->stats[clock].high);
    for (size_t t = 0; t < plan->info.count; t++) {
        plan->violates_timing[t] =
            sums[t].count > 32 && hypot(sums[t].x, sums[t].y) < 0.3 * sums[t].count;
        for (size_t slot = 0; slot < LVDS_SLOTS; slot++)
            plan->violates_timing[t] |= straddles_moment(survey, t, slot, clock);
    }
}

/* Without a clock, the period is the step of which the pulses are multiples. */
static lvds_status find_word_period(lvds_survey *survey, double shortest)
{
    lvds_plan *plan = survey->plan;
    const lvds_signal_info *info = plan->signals->info;
    double rate = lvds_setting_number(plan->settings, "word-rate", 0);
    plan->period = rate > 0 && info->tick > 0 ? 1 / (rate * info->tick) : 1;
    if (rate > 0 && (info->tick == 0 || plan->period < 0.999 || plan->period > 0x1p40))
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "%s: --word-rate needs a capture with a row for each word or more; check "
                         "it, and --sample-rate",
                         info->name);
    double scale = (double)survey->waves.scale;
    if (rate > 0 || info->tick == 0 || shortest < 1.5 * scale ||
        (!info->timed && info->tick > 1 / FASTEST_CLOCK))
        return LVDS_OK;
    int64_t *widths = lvds_alloc(plan->context, survey->count * MOST_PULSES, sizeof *widths);
    if (!widths)
        return LVDS_ERROR_MEMORY;
    size_t count = 0;
    for (size_t i = 0; i < survey->count; i++) {
        const lvds_wave *wave = &survey->waves.wave[i];
        for (size_t e = 1; survey->stats[i].taken && e < LVDS_MIN(wave->count, MOST_PULSES); e++) {
            int64_t width = wave->times[wave->count - e] - wave->times[wave->count - e - 1];
            if ((double)width > shortest / 2 && wave->times[wave->count - e - 1] > wave->defined_at)
                widths[count++] = width;
        }
    }
    double step = lvds_find_grid(widths, count, 0.15);
    free(widths);
    if (count == 0 || step < shortest / 9 || step > 0x1p40)
        return lvds_survey_fail(
            survey,
            "the words have no clock, and their changes show none; give --clock or --word-rate");
    plan->period = fmax(step / scale, 1);
    /* In a plain picture the shortest step may be several clocks. */
    (step > 0.7 * shortest && count > 256 ? lvds_note : lvds_warn)(
        plan->context,
        "%s: no clock was captured, so a word is read every %s; --word-rate gives the true rate",
        info->name, lvds_si(plan->period * info->tick, "s").text);
    return LVDS_OK;
}

/* An analyzer that runs at a multiple of the link clock records each word several times, but so
 * does a picture of doubled pixels. */
static void warn_of_repeated_words(const lvds_survey *survey, double shortest)
{
    enum { MOST_REPEATS = 14, FEWEST_CHANGES = 256 };
    const int64_t step = shortest < MOST_REPEATS + 0.5 ? llround(shortest) : 0;
    size_t changes = 0;
    for (size_t i = 0; step > 1 && i < survey->count; i++) {
        const lvds_wave *wave = &survey->waves.wave[i];
        for (size_t e = 1; survey->stats[i].taken && e < wave->count; e++, changes++)
            if ((wave->times[e] - wave->times[e - 1]) % step)
                return;
    }
    if (changes >= FEWEST_CHANGES)
        lvds_warn(
            survey->plan->context,
            "%s: each row is read as one link clock, but the words change only every %d rows; "
            "if the analyzer ran that much faster than the link, give --sample-rate and "
            "--word-rate",
            survey->plan->info.name, (int)step);
}

/* A clock that is sampled less than twice a cycle keeps changing, but not steadily. */
static void warn_of_aliased_clock(const lvds_survey *survey)
{
    const lvds_plan *plan = survey->plan;
    double rate = plan->signals->info->sample_rate;
    double samples = lvds_survey_length(survey) * lvds_waves_unit(&survey->waves) * rate;
    for (size_t i = 0; rate > 0 && i < survey->count; i++) {
        const char *name = lvds_survey_channel(survey, i)->name;
        if (survey->stats[i].taken || !lvds_is_named_clock(name) ||
            (double)survey->waves.wave[i].count < samples / 16)
            continue;
        lvds_warn(plan->context,
                  "%s: %s does not run like the clock of these signals, so the picture may be "
                  "wrong; they need 3 samples a clock, and %s is too low for clocks above %s",
                  plan->info.name, name, lvds_si(rate, "S/s").text, lvds_si(rate / 3, "Hz").text);
        return;
    }
}

lvds_status lvds_time_parallel(lvds_survey *survey)
{
    lvds_plan *plan = survey->plan;
    double shortest = take_data(survey);
    if (isinf(shortest) && !survey->waves.finished)
        return lvds_survey_fail(survey, "the words do not change");
    size_t clock = survey->count;
    for (size_t c = 0; c < plan->info.clock_count && clock == survey->count; c++) {
        size_t index = lvds_survey_find(survey, &plan->clocks[c]);
        clock = survey->stats[index].period > 0 ? index : clock;
        plan->reference = c;
    }
    if (plan->info.clock_count && clock == survey->count)
        return lvds_survey_fail(survey,
                                "the channel given as --clock does not run like a clock; if each "
                                "row is one link clock, leave --clock out");
    if (!plan->info.clock_count && !plan->no_clock &&
        !lvds_setting_given(plan->settings, "word-rate")) {
        clock = find_clock(survey, shortest);
        if (clock < survey->count)
            LVDS_TRY(lvds_plan_add_clock(plan, survey->waves.wave[clock].probe));
    }
    LVDS_TRY(lvds_plan_take_inverted(plan));
    if (clock < survey->count) {
        plan->period = survey->stats[clock].period / (double)survey->waves.scale;
        place_moments(survey, clock);
    } else {
        LVDS_TRY(find_word_period(survey, shortest));
        bool guessed = !lvds_setting_given(plan->settings, "word-rate");
        if (guessed)
            warn_of_aliased_clock(survey);
        if (guessed && plan->period == 1 && survey->waves.scale == 1)
            warn_of_repeated_words(survey, shortest);
    }
    for (size_t t = 0; t < plan->info.count; t++)
        plan->info.traces[t].clock = (unsigned)(t * plan->info.clock_count / plan->info.count);
    double tick = plan->signals->info->tick;
    plan->info.clock_hz = tick > 0 ? 1 / (plan->period * tick) : 0;
    return LVDS_OK;
}
