/* Decides from a CSV file's first rows which column is time and which are logic, analog or buses.
 */
#include <math.h>
#include <string.h>

#include "formats/capture/csv/table.h"

enum { WORD_BITS = 7, PIN_BITS = 32 };

static void tally_number(lvds_csv_tally *tally, double value)
{
    if (tally->contents[LVDS_CSV_NUMBER] == 0)
        tally->least = tally->most = tally->last = value;
    tally->least = LVDS_MIN(tally->least, value);
    tally->most = LVDS_MAX(tally->most, value);
    tally->rises += value > tally->last;
    tally->falls += value < tally->last;
    tally->ones += value == tally->last + 1;
    tally->fractions = tally->fractions || (fabs(value) < 1e15 && value != (double)(int64_t)value);
    tally->beyond_levels += value != 0 && value != 1;
    tally->last = value;
}

static void tally_spelling(lvds_csv_tally *tally, lvds_span cell, char point)
{
    cell.at += *cell.at == '-' || *cell.at == '+';
    tally->prefixed |= lvds_csv_take_hex_prefix(&cell);
    const char *at = cell.at;
    for (; at < cell.end && lvds_csv_digit(*at) < 16; at++)
        tally->top_digit = LVDS_MAX(tally->top_digit, lvds_csv_digit(*at));
    tally->top_bit |= at - cell.at == 2 && lvds_csv_digit(*cell.at) >= 8;
    tally->pointed |= at < cell.end && *at == point;
    bool exponent = at < cell.end && (*at == '+' || *at == '-'); /* 0E+00 */
    tally->padded |= at - cell.at > 1 && *cell.at == '0' && !exponent;
    size_t length = lvds_span_length(cell);
    tally->shortest = tally->longest == 0 ? length : LVDS_MIN(tally->shortest, length);
    tally->longest = LVDS_MAX(tally->longest, length);
}

static void tally_cell(lvds_csv_column *column, lvds_span cell, char point)
{
    lvds_csv_tally *tally = &column->tally;
    double value = 0;
    lvds_csv_content content = lvds_csv_content_of(cell, point, &value);
    if (content == LVDS_CSV_NUMBER)
        tally_number(tally, value);
    if (content == LVDS_CSV_TEXT)
        tally->text = cell;
    else if (content != LVDS_CSV_EMPTY && lvds_csv_digit(cell.end[-1]) < 16)
        tally_spelling(tally, cell, point);
    tally->contents[content]++;
}

static void tally_rows(lvds_csv_table *table)
{
    for (lvds_span rows = table->rows; rows.at < rows.end;) {
        lvds_csv_cells cells = {lvds_csv_first_line(&rows), table->separator};
        if (lvds_csv_is_filler(cells.rest, table->separator))
            continue;
        for (size_t i = 0; i < table->column_count && !cells.done; i++)
            tally_cell(&table->columns[i], lvds_csv_next_cell(&cells), table->point);
    }
}

/* A row number, which may start again now and then. */
static bool counts_rows(const lvds_csv_tally *tally)
{
    return tally->most > 1 && !tally->fractions &&
           tally->ones + tally->falls + 1 == tally->contents[LVDS_CSV_NUMBER] &&
           tally->falls * 8 < tally->ones;
}

/* How good a column's claim to be the time is; 0 for none. */
static int claim_to_time(const lvds_csv_table *table, const lvds_csv_column *column)
{
    const lvds_csv_tally *tally = &column->tally;
    const char *name = column->name;
    if (column->width > 0 || column->unit > LVDS_CSV_SECONDS)
        return 0;
    if (lvds_same_word(name, "sample in window"))
        return tally->rises > tally->falls ? 4 : 0;
    bool named = lvds_find_choice("timestamp|x-axis", name) >= 0 ||
                 (lvds_starts_with(name, "time") && (!name[4] || strchr(" _/([", name[4])));
    if (named && (tally->beyond_levels > 0 || tally->falls == 0))
        return 3;
    if (column->unit != LVDS_CSV_NO_UNIT)
        return column->unit == LVDS_CSV_SECONDS ? 2 : 1;
    bool may_be = column == table->columns || lvds_find_choice("t|x|sample|index", name) >= 0;
    bool steady = tally->fractions || 2 * tally->rises >= tally->contents[LVDS_CSV_NUMBER];
    return may_be && table->column_count > 1 && steady && tally->rises > 1 &&
           tally->falls * 64 <= tally->rises;
}

static lvds_status refuse_other_tables(const lvds_csv_table *table)
{
    if (table->signal_unit == LVDS_CSV_HERTZ || table->columns[0].unit == LVDS_CSV_HERTZ)
        return lvds_fail(table->context, LVDS_ERROR_INPUT,
                         "%s: it is a spectrum, not a waveform over time; export the channels "
                         "themselves",
                         table->name);
    for (size_t i = 0; i < table->column_count; i++)
        if (lvds_find_choice(
                "packet id|analyzer name|decoded protocol result|start_time|parity error",
                table->columns[i].name) >= 0)
            return lvds_fail(table->context, LVDS_ERROR_INPUT,
                             "%s: its column '%s' shows a protocol decoder's table, not levels; "
                             "export the raw data instead",
                             table->name, table->columns[i].name);
    return LVDS_OK;
}

static void find_time(lvds_csv_table *table)
{
    int best = 0;
    for (lvds_csv_column *c = table->columns; c < table->columns + table->column_count; c++) {
        table->on_chip |=
            lvds_starts_with(c->name, "sample in ") || lvds_starts_with(c->name, "time unit");
        if (claim_to_time(table, c) > best) {
            best = claim_to_time(table, c);
            table->time = c;
        }
    }
    table->sampled |= table->on_chip;
}

static bool is_bookkeeping(const lvds_csv_table *table, const lvds_csv_column *column)
{
    if (table->on_chip)
        return lvds_find_choice("sample in buffer|sample in window|trigger", column->name) >= 0;
    return column->unit == LVDS_CSV_SECONDS ||
           (column->width == 0 && column->unit == LVDS_CSV_NO_UNIT && counts_rows(&column->tally) &&
            !table->pin_words);
}

/* A few cells of text are damage, to be reported at their line; many are a decoder's labels. */
static bool holds_signal(const lvds_csv_table *table, const lvds_csv_column *column,
                         uint64_t *empty_columns)
{
    if (column->unit == LVDS_CSV_NO_SIGNAL || is_bookkeeping(table, column))
        return false;
    const size_t *contents = column->tally.contents;
    size_t values = contents[LVDS_CSV_NUMBER] + contents[LVDS_CSV_HEX];
    if (contents[LVDS_CSV_TEXT] > values) {
        lvds_note(table->context, "%s: leaving out column '%s', which holds text such as '%s'",
                  table->name, column->name, lvds_csv_word_of(column->tally.text).text);
        return false;
    }
    if (values + contents[LVDS_CSV_UNKNOWN] > 0)
        return true;
    if (*column->name && !strchr(column->name, '='))
        lvds_warn_repeated(table->context, empty_columns,
                           "%s: leaving out column '%s', which has no values", table->name,
                           column->name);
    return false;
}

/* The role that a column shows by itself. Whole numbers are taken for a bus for now. */
static lvds_csv_role evident_role(const lvds_csv_table *table, const lvds_csv_column *column)
{
    const lvds_csv_tally *tally = &column->tally;
    lvds_csv_unit unit = column->unit ? column->unit : table->signal_unit;
    if (column->width > 0)
        return LVDS_CSV_BUS;
    if (unit == LVDS_CSV_LEVELS || table->on_chip)
        return LVDS_CSV_LOGIC;
    if (unit == LVDS_CSV_VOLTS)
        return LVDS_CSV_ANALOG;
    /* One stray value among levels is damage too. */
    size_t others = tally->contents[LVDS_CSV_HEX] + tally->beyond_levels;
    if (others == 0 ? !tally->padded : others == 1 && tally->contents[LVDS_CSV_NUMBER] > 16)
        return LVDS_CSV_LOGIC;
    return tally->fractions || tally->least < 0 ? LVDS_CSV_ANALOG : LVDS_CSV_BUS;
}

/* The width of a column of whole numbers whose heading has no range, or 0 if they are voltages. */
static uint32_t word_width(const lvds_csv_table *table, const lvds_csv_column *column)
{
    const lvds_csv_tally *tally = &column->tally;
    if (table->pin_words)
        return PIN_BITS;
    if (tally->padded && tally->top_digit <= 1 && tally->shortest >= WORD_BITS)
        return (uint32_t)tally->longest;
    if (tally->contents[LVDS_CSV_HEX] > 0 || tally->prefixed || column->radix == 16)
        return (uint32_t)(tally->longest > 2 ? 4 * tally->longest : tally->top_bit ? 8 : WORD_BITS);
    return tally->most < 1 << WORD_BITS && !table->has_analog ? WORD_BITS : 0;
}

/* A column that shows little is of the same kind as the others. */
static void follow_neighbours(lvds_csv_table *table)
{
    lvds_csv_column *end = table->columns + table->column_count;
    bool toggles = false;
    uint32_t words = 0;
    for (lvds_csv_column *c = table->columns; c < end; c++) {
        toggles |= c->role == LVDS_CSV_LOGIC && c->tally.least < c->tally.most;
        table->has_analog |= c->role == LVDS_CSV_ANALOG ||
                             (c->role == LVDS_CSV_BUS && c->width == 0 && !word_width(table, c));
    }
    for (lvds_csv_column *c = table->columns; c < end; c++) {
        if (c->role == LVDS_CSV_BUS && c->width == 0) {
            words = c->width = word_width(table, c);
            c->role = c->width ? LVDS_CSV_BUS : LVDS_CSV_ANALOG;
        }
    }
    for (lvds_csv_column *c = table->columns; c < end; c++) {
        if (c->role != LVDS_CSV_LOGIC || c->tally.least < c->tally.most || c->unit ||
            table->signal_unit || table->on_chip)
            continue;
        if (table->has_analog || (c->tally.pointed && !toggles && !words)) {
            c->role = LVDS_CSV_ANALOG;
            table->has_analog = true;
        } else if (words || table->pin_words) {
            c->role = LVDS_CSV_BUS;
            c->width = words ? words : PIN_BITS;
        }
    }
}

lvds_status lvds_csv_assign_roles(lvds_csv_table *table, const lvds_settings *settings)
{
    LVDS_TRY(refuse_other_tables(table));
    tally_rows(table);
    find_time(table);
    size_t signals = 0;
    uint64_t empty_columns = 0;
    for (lvds_csv_column *c = table->columns; c < table->columns + table->column_count; c++) {
        if (c == table->time)
            c->role = LVDS_CSV_TIME;
        else if (holds_signal(table, c, &empty_columns))
            c->role = evident_role(table, c);
        signals += c->role > LVDS_CSV_TIME;
    }
    if (signals == 0)
        return lvds_fail(table->context, LVDS_ERROR_INPUT,
                         "%s: no column holds levels, voltages or bus values; export the raw "
                         "samples, as plain numbers with any unit in the heading",
                         table->name);
    follow_neighbours(table);
    for (lvds_csv_column *c = table->columns; c < table->columns + table->column_count; c++)
        if (c->role == LVDS_CSV_BUS && c->width > LVDS_CSV_MAX_BUS)
            return lvds_fail(table->context, LVDS_ERROR_LIMIT,
                             "%s: column '%s' has %u bits, past the limit of %d", table->name,
                             c->name, c->width, LVDS_CSV_MAX_BUS);
    lvds_csv_choose_radixes(table, settings);
    return LVDS_OK;
}
