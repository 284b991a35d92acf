#include "formats/capture/csv/time_base.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "formats/capture/csv/quick.h"

static const double timed_tick = 1e-12;
enum { ROWS_ARE_SAMPLES, ROWS_ARE_CHANGES };

typedef struct time_survey {
    lvds_csv_time *times;
    size_t count;
    size_t room;
    bool sampled; /* rows come whether or not something changes */
    double doubt; /* how far the step may be off */
} time_survey;

bool lvds_csv_read_time(lvds_span cell, char point, lvds_csv_time *time)
{
    point = lvds_csv_point_of(cell, point);
    if (lvds_scan_number(cell.at, cell.end, point, &time->value) != cell.end ||
        fabs(time->value) > 1e30)
        return false;
    const char *mark = cell.at;
    while (mark < cell.end && lvds_lower(*mark) != 'e')
        mark++;
    const char *fraction = memchr(cell.at, point, (size_t)(mark - cell.at));
    double exponent = 0;
    if (mark < cell.end)
        lvds_scan_number(mark + 1, cell.end, point, &exponent);
    exponent -= fraction ? (double)(mark - fraction - 1) : 0;
    time->last_place = (int)LVDS_MAX(LVDS_CSV_LEAST_POWER, LVDS_MIN(exponent, LVDS_CSV_MOST_POWER));
    return true;
}

/* How far printing may have moved a time. */
static double rounding(const lvds_csv_time_base *base, lvds_csv_time time)
{
    double bound = LVDS_MAX(base->finest, fabs(time.value) * base->relative);
    double place = lvds_power_of_ten(time.last_place);
    return LVDS_MIN(place, bound) / 2 + fabs(time.value) * base->noise;
}

lvds_csv_step lvds_csv_step_between(const lvds_csv_time_base *base, lvds_csv_time before,
                                    lvds_csv_time time)
{
    double slack = base->step / 4 + rounding(base, before) + rounding(base, time);
    double excess = time.value - before.value - base->step;
    if (time.value < before.value && fabs(time.value - base->first) < 2 * base->step + slack)
        return LVDS_CSV_RESTART;
    if (time.value < before.value || excess < -slack)
        return LVDS_CSV_EARLY;
    return excess > slack ? LVDS_CSV_LATE : LVDS_CSV_NEXT;
}

/* Gives the time cell and a hash of the signals among the row's first `count` cells. */
static uint64_t split_row(const lvds_csv_table *table, lvds_csv_cells cells, size_t count,
                          lvds_span *time)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < count && !cells.done; i++) {
        lvds_span cell = lvds_csv_next_cell(&cells);
        if (table->columns[i].role == LVDS_CSV_TIME)
            *time = cell;
        for (; table->columns[i].role > LVDS_CSV_TIME && cell.at < cell.end; cell.at++)
            hash = (hash + (unsigned char)*cell.at) * 0x100000001b3U;
    }
    return hash;
}

static lvds_status collect_times(const lvds_csv_table *table, time_survey *s)
{
    uint64_t before[2] = {1, 2};
    uint64_t line = table->first_line;
    for (lvds_span rows = table->rows; rows.at < rows.end; line++) {
        lvds_csv_cells cells = {lvds_csv_first_line(&rows), table->separator};
        if (lvds_csv_is_filler(cells.rest, table->separator))
            continue;
        s->sampled |= before[0] == before[1]; /* only a last change may change nothing */
        before[0] = before[1];
        lvds_span cell = {rows.at, rows.at};
        size_t count =
            s->sampled ? (size_t)(table->time - table->columns) + 1 : table->column_count;
        before[1] = split_row(table, cells, count, &cell);
        LVDS_TRY(lvds_reserve(table->context, &s->times, &s->room, s->count + 1, sizeof *s->times));
        if (!lvds_csv_read_time(cell, table->point, &s->times[s->count++]))
            return lvds_csv_bad_cell(table, line, table->time, cell);
    }
    return LVDS_OK;
}

static void find_precision(const time_survey *s, lvds_csv_time_base *base)
{
    double most_steps = 1; /* of its last place in any time */
    base->finest = INFINITY;
    for (size_t i = 0; i < s->count; i++) {
        double place = lvds_power_of_ten(s->times[i].last_place);
        base->finest = LVDS_MIN(base->finest, place);
        most_steps = LVDS_MAX(most_steps, fabs(s->times[i].value) / place);
    }
    base->relative = pow(10, -floor(log10(most_steps) + 1e-9));
}

/* The rows before time first goes back or leaps. */
static size_t first_segment(const time_survey *s, const lvds_csv_time_base *base)
{
    const lvds_csv_time *t = s->times;
    for (size_t i = 1; i < s->count; i++) {
        double step = t[i].value - t[i - 1].value;
        double slack = 2 * (rounding(base, t[i - 1]) + rounding(base, t[i]));
        if (step < 0 ||
            (i > 16 && (step - slack) * (double)(i - 1) > 1.5 * (t[i - 1].value - t[0].value)))
            return i;
    }
    return s->count;
}

/* Takes the step from the ends of the first segment, and tries it on every row. */
static bool fits_grid(time_survey *s, lvds_csv_time_base *base, bool allow_gaps)
{
    const lvds_csv_time *t = s->times;
    size_t last = first_segment(s, base) - 1;
    if (last == 0 || t[last].value == t[0].value)
        return false;
    base->step = (t[last].value - t[0].value) / (double)last;
    double ends = LVDS_MAX(rounding(base, t[0]), rounding(base, t[last]));
    double scatter = 0;
    for (size_t i = 0; i <= last; i++) {
        double off = fabs(t[i].value - t[0].value - (double)i * base->step);
        if (off > rounding(base, t[i]) + ends + base->step / 20)
            return false;
        scatter = LVDS_MAX(scatter, off);
    }
    double noise = base->noise * (fabs(t[0].value) + fabs(t[last].value));
    s->doubt = (2 * scatter + noise) / (double)last + base->step * 1e-12;
    size_t gaps = 0;
    for (size_t i = last + 1; i < s->count; i++) {
        lvds_csv_step step = lvds_csv_step_between(base, t[i - 1], t[i]);
        gaps += step == LVDS_CSV_LATE;
        if (step == LVDS_CSV_EARLY && t[i].value >= t[i - 1].value)
            return false;
    }
    return gaps == 0 || (allow_gaps && gaps * 16 <= s->count);
}

static double to_digits(double value, int digits)
{
    lvds_parse_quantity(lvds_decimal(value, digits).text, "s", &value);
    return value;
}

/* Instruments sample at round rates or intervals: takes the roundest that the times allow. */
static double roundest_interval(double interval, double doubt)
{
    for (int digits = 1; digits < 15; digits++) {
        if (fabs(to_digits(interval, digits) - interval) <= doubt)
            return to_digits(interval, digits);
        if (fabs(1 / to_digits(1 / interval, digits) - interval) <= doubt)
            return 1 / to_digits(1 / interval, digits);
    }
    return interval;
}

static double sample_interval(const lvds_csv_table *table, const time_survey *s, double step,
                              double unit, bool rate_given)
{
    double interval = step * unit;
    double doubt = s->doubt * unit;
    if (table->interval > 0 && fabs(table->interval - interval) <= doubt + interval * 1e-4)
        return table->interval;
    interval = roundest_interval(interval, LVDS_MIN(doubt, interval / 2));
    if (table->interval > 0)
        lvds_warn(table->context,
                  "%s: the header says that samples are %s apart, but the times say %s; going by "
                  "the times",
                  table->name, lvds_si(table->interval, "s").text, lvds_si(interval, "s").text);
    else if (doubt > interval * 5e-3 && !rate_given)
        lvds_warn(table->context,
                  "%s: the times have so few digits that the sample rate, about %s, may be %.0f %% "
                  "off; give --sample-rate",
                  table->name, lvds_si(1 / interval, "Hz").text, ceil(100 * doubt / interval));
    return interval;
}

/* Seconds in one unit of the time column, or 0 if it counts samples or something unknown. */
static double time_unit(const lvds_csv_table *table, double first)
{
    const lvds_csv_column *column = table->time;
    if (column->unit == LVDS_CSV_SAMPLES)
        return 0;
    bool whole = !column->tally.fractions;
    bool stated =
        column->unit == LVDS_CSV_SECONDS && !(table->on_chip && column->scale == 1 && whole);
    if (!table->from_sigrok || table->interval == 0 || !whole)
        return stated || !whole ? column->scale : 0;
    double unit = stated ? column->scale : pow(1e3, floor(log10(table->interval) / 3 + 1e-9));
    double period = floor(table->interval / unit + 1e-9);
    return first > 0 && fmod(first, period) == 0 ? table->interval / period : unit;
}

static void decide(const lvds_csv_table *table, const lvds_settings *settings, time_survey *s,
                   lvds_csv_time_base *base, lvds_signal_info *info)
{
    base->first = s->times[0].value;
    base->noise = table->has_analog ? 0x1p-23 : 0x1p-51;
    find_precision(s, base);
    double unit = time_unit(table, base->first);
    base->finest = unit > 0 && !table->from_sigrok ? base->finest : 0; /* counts are exact */
    base->relative = unit > 0 && !table->from_sigrok ? base->relative : 0;
    bool fits = fits_grid(s, base, table->has_analog || table->sampled);
    bool sampled = s->sampled || (unit == 0 && base->step == 1);
    bool stands_still = s->count > 1 && table->time->tally.least == table->time->tally.most;
    int rows = lvds_setting_choice(settings, "rows", -1);
    bool rate_given = lvds_setting_given(settings, "sample-rate");
    base->timed = rows < 0 ? !(sampled && (fits || stands_still)) : rows == ROWS_ARE_CHANGES;
    if (unit > 0 && table->time->unit == LVDS_CSV_NO_UNIT && table->time->strange_unit)
        lvds_warn(
            table->context,
            "%s: the unit of column '%s' is none of s, ms, us, ns, ps and fs; taking it as seconds",
            table->name, table->time->name);
    info->origin = table->start + base->first * (unit > 0 ? unit : table->interval);
    if (base->timed) {
        base->ticks_per_unit = unit > 0 ? unit / timed_tick : 1;
        info->tick = unit > 0 ? timed_tick : table->interval;
        return;
    }
    if (fits && unit > 0)
        info->tick = sample_interval(table, s, base->step, unit, rate_given);
    else if (stands_still && table->interval == 0 && !rate_given)
        lvds_warn(table->context,
                  "%s: the first %zu rows all have the time %s, as if it were rounded; taking each "
                  "row as one sample; give --sample-rate",
                  table->name, s->count, lvds_decimal(base->first, 15).text);
    base->step = fits && rows < 0 ? base->step : 0;
}

lvds_status lvds_csv_find_time_base(const lvds_csv_table *table, const lvds_settings *settings,
                                    lvds_csv_time_base *base, lvds_signal_info *info)
{
    info->tick = table->interval;
    time_survey s = {.sampled = table->sampled || table->has_analog};
    lvds_status status = table->time ? collect_times(table, &s) : LVDS_OK;
    if (status == LVDS_OK && s.count > 0)
        decide(table, settings, &s, base, info);
    free(s.times);
    info->timed = base->timed;
    double interval = base->timed ? table->interval : info->tick;
    info->sample_rate = interval > 0 ? to_digits(1 / interval, 14) : 0;
    return status;
}
