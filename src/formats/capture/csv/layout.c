/* Finds where a CSV file's rows start, and names its columns from the lines above them. */
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "formats/capture/csv/shape.h"

enum { MAX_UNIT_ROWS = 2, TBS_SETTING_ROWS = 20 };

typedef struct csv_layout {
    lvds_csv_table *table;
    lvds_csv_shape shape;
    lvds_span above; /* the lines above the rows */
    lvds_span heading;
    lvds_span unit_rows[MAX_UNIT_ROWS];
} csv_layout;

static uint64_t line_number(const csv_layout *l, const char *place)
{
    uint64_t number = 1;
    for (lvds_span text = {l->above.at, place}; text.at < text.end; number++)
        lvds_csv_first_line(&text);
    return number;
}

static lvds_span cell_of(const csv_layout *l, lvds_span line, size_t index)
{
    lvds_csv_cells cells = {line, l->shape.separator};
    while (index-- > 0 && !cells.done)
        lvds_csv_next_cell(&cells);
    return lvds_csv_next_cell(&cells);
}

/* Takes the nearest line that is about the columns off `text`. Its `at` is NULL if none is. */
static lvds_span line_above(const csv_layout *l, lvds_span *text)
{
    while (text->at < text->end) {
        lvds_span line = lvds_csv_last_line(text);
        lvds_csv_table scratch = {.separator = l->shape.separator};
        if (!lvds_csv_is_filler(line, scratch.separator) &&
            !lvds_csv_read_statement(&scratch, line))
            return line;
    }
    return (lvds_span){0};
}

/* Whether the line has a word for every column, but perhaps the first. */
static bool names_columns(const csv_layout *l, lvds_span line)
{
    lvds_csv_fit fit = lvds_csv_fit_line(&l->shape, line);
    return fit.end >= l->shape.value_end && fit.filled + 1 >= l->shape.value_count &&
           fit.filled > 0;
}

/* Channels may be named by number: "5,6,7" above rows of levels. */
static bool is_numbered_heading(const csv_layout *l, lvds_span rows)
{
    lvds_span heading = lvds_csv_first_line(&rows);
    lvds_csv_cells names = {heading, l->shape.separator};
    lvds_csv_cells levels = {lvds_csv_first_line(&rows), l->shape.separator};
    uint64_t number = 0;
    for (size_t i = 0; i < l->shape.value_end; i++) {
        lvds_span name = lvds_csv_next_cell(&names);
        uint64_t before = number;
        if (lvds_scan_integer(name.at, name.end, &number) != name.end ||
            (i > 0 && number <= before) || !lvds_csv_is(lvds_csv_next_cell(&levels), "0|1"))
            return false;
    }
    return number > 1 || lvds_csv_is(l->table->channel_names, "0, 1");
}

static bool starts_with_time(const csv_layout *l, lvds_span line)
{
    lvds_csv_word first = lvds_csv_word_of(cell_of(l, line, 0));
    return lvds_starts_with(first.text, "time") || lvds_same_word(first.text, "x-axis");
}

/* A first row that is damaged, or all hex letters, must not pass for the heading. */
static bool is_odd_row(const csv_layout *l, lvds_span line, lvds_span higher)
{
    if (!higher.at || !names_columns(l, higher) || starts_with_time(l, line))
        return false;
    lvds_csv_fit fit = lvds_csv_fit_line(&l->shape, line);
    if (fit.contents[LVDS_CSV_HEX] == fit.filled)
        return memchr(higher.at, '[', lvds_span_length(higher));
    return fit.units == 0 &&
           (fit.contents[LVDS_CSV_NUMBER] > 0 || 2 * fit.contents[LVDS_CSV_UNKNOWN] > fit.filled);
}

static bool is_unit_row(const csv_layout *l, lvds_span line, lvds_span higher)
{
    lvds_csv_fit fit = lvds_csv_fit_line(&l->shape, line);
    if (!names_columns(l, higher))
        return fit.units > 0 && fit.units == fit.filled;
    return fit.units > 0 && !starts_with_time(l, line) &&
           (2 * fit.units >= fit.filled || lvds_csv_is(cell_of(l, line, 0), "second|s|(s)|[s]"));
}

/* numpy and gnuplot users put the heading in a comment. */
static lvds_span commented_heading(const csv_layout *l)
{
    lvds_span text = l->above;
    lvds_span line = lvds_csv_last_line(&text);
    lvds_csv_table scratch = {.separator = l->shape.separator};
    if (line.at == line.end || *line.at != '#' || lvds_csv_read_statement(&scratch, line))
        return (lvds_span){0};
    line.at++;
    size_t cells = lvds_csv_fit_line(&l->shape, line).end;
    return cells > 1 && cells == l->shape.value_end ? line : (lvds_span){0};
}

static void find_heading(csv_layout *l)
{
    lvds_span *rows = &l->table->rows;
    if (is_numbered_heading(l, *rows)) {
        l->heading = lvds_csv_first_line(rows);
        return;
    }
    lvds_span text = l->above;
    lvds_span line = line_above(l, &text);
    lvds_span higher = line_above(l, &text);
    for (; is_odd_row(l, line, higher); line = higher, higher = line_above(l, &text))
        rows->at = line.at;
    for (size_t i = 0; i < MAX_UNIT_ROWS && is_unit_row(l, line, higher); i++) {
        l->unit_rows[i] = line;
        line = names_columns(l, higher) ? higher : (lvds_span){0};
        higher = line_above(l, &text);
    }
    bool is_title = lvds_csv_fit_line(&l->shape, line).end < LVDS_MIN(l->shape.value_end, 2U);
    l->heading = is_title ? commented_heading(l) : line;
}

static lvds_status set_name(const csv_layout *l, lvds_csv_column *column, lvds_span name)
{
    if (lvds_span_length(name) > LVDS_MAX_NAME)
        return lvds_fail(l->table->context, LVDS_ERROR_LIMIT,
                         "%s: the heading '%s...' is longer than the limit of %d bytes",
                         l->table->name, lvds_csv_word_of(name).text, LVDS_MAX_NAME);
    free(column->name);
    column->name =
        lvds_copy_text(l->table->context, name.at ? name.at : "", lvds_span_length(name));
    if (!column->name)
        return LVDS_ERROR_MEMORY;
    lvds_csv_read_name(column);
    return LVDS_OK;
}

/* Without a heading, sigrok's comment names the columns after the time. */
static lvds_status name_from_comment(const csv_layout *l)
{
    lvds_csv_table *table = l->table;
    lvds_span list = table->channel_names;
    lvds_csv_cells names = {list, ','};
    if (!memchr(list.at, ',', lvds_span_length(list)))
        names.separator = table->separator;
    size_t count = 0;
    for (lvds_csv_cells walk = names; !walk.done;)
        count += lvds_span_length(lvds_csv_next_cell(&walk)) > 0;
    size_t first = l->shape.value_end - count;
    bool matches = first == 0 || (first == 1 && table->columns[0].unit <= LVDS_CSV_SECONDS);
    for (size_t i = first; matches && i < l->shape.value_end; i++)
        matches = table->columns[i].unit != LVDS_CSV_SECONDS;
    if (!matches)
        lvds_warn(table->context,
                  "%s: the columns are not those that its comment names; numbering them instead",
                  table->name);
    for (size_t i = first; matches && i < l->shape.value_end; i++)
        LVDS_TRY(set_name(l, &table->columns[i], lvds_csv_next_cell(&names)));
    return LVDS_OK;
}

/* Rigol gives the time base under the headings Start and Increment. */
static void read_unit_row(const csv_layout *l, lvds_span row)
{
    lvds_csv_table *table = l->table;
    lvds_csv_cells cells = {row, table->separator};
    for (size_t i = 0; i < table->column_count; i++) {
        lvds_csv_column *column = &table->columns[i];
        lvds_span cell = lvds_csv_next_cell(&cells);
        int which = lvds_find_choice("start|increment", column->name);
        double value = 0;
        if (which < 0 || lvds_csv_content_of(cell, table->point, &value) != LVDS_CSV_NUMBER) {
            column->strange_unit |= cell.at < cell.end && !lvds_csv_read_unit(cell, column);
            continue;
        }
        column->unit = LVDS_CSV_NO_SIGNAL;
        if (which == 0)
            table->start = value;
        else if (value > 1e-16)
            table->interval = value;
    }
}

/* SignalTap lists each group as "name =, member, ..., radix". */
static void read_group(const csv_layout *l, lvds_span line)
{
    lvds_csv_cells cells = {line, l->shape.separator};
    lvds_span name = lvds_csv_next_cell(&cells);
    if (lvds_span_length(name) < 3 || memcmp(name.end - 2, " =", 2) != 0)
        return;
    size_t length = lvds_span_length(name) - 2;
    size_t end = lvds_csv_fit_line(&l->shape, line).end;
    for (size_t i = 0; i < l->table->column_count && end > 3; i++) {
        lvds_csv_column *column = &l->table->columns[i];
        if (strncmp(column->name, name.at, length) == 0 && strlen(column->name) == length) {
            column->width = (uint32_t)end - 2;
            lvds_csv_read_unit(cell_of(l, line, end - 1), column);
            return;
        }
    }
}

/* For each channel, Tektronix TBS has three columns of settings beside the time and the value. */
static lvds_status read_side_settings(const csv_layout *l, size_t first)
{
    lvds_csv_column *columns = l->table->columns + first;
    columns[0].unit = columns[1].unit = columns[2].unit = LVDS_CSV_NO_SIGNAL;
    columns[3].unit = LVDS_CSV_SECONDS;
    columns[4].unit = LVDS_CSV_VOLTS;
    lvds_span rows = l->table->rows;
    for (size_t row = 0; row < TBS_SETTING_ROWS; row++) {
        lvds_span line = lvds_csv_first_line(&rows);
        lvds_csv_read_statement(l->table, line);
        if (lvds_csv_is(cell_of(l, line, first), "source"))
            LVDS_TRY(set_name(l, &columns[4], cell_of(l, line, first + 1)));
    }
    return LVDS_OK;
}

static lvds_status describe_columns(const csv_layout *l)
{
    lvds_csv_table *table = l->table;
    lvds_csv_cells names = {l->heading, table->separator};
    for (size_t i = 0; i < table->column_count; i++)
        LVDS_TRY(set_name(l, &table->columns[i], lvds_csv_next_cell(&names)));
    for (size_t i = 0; i < MAX_UNIT_ROWS; i++)
        read_unit_row(l, l->unit_rows[i]);
    if (!l->heading.at && table->channel_names.at)
        LVDS_TRY(name_from_comment(l));
    lvds_span text = l->above;
    for (size_t i = 0; i < LVDS_CSV_MAX_COLUMNS && text.at < text.end; i++)
        read_group(l, lvds_csv_first_line(&text));
    for (size_t i = 0; i + 5 <= table->column_count && i < 64; i++)
        if (lvds_csv_is(cell_of(l, table->rows, i), "record length"))
            LVDS_TRY(read_side_settings(l, i));
    return LVDS_OK;
}

static lvds_status make_columns(const csv_layout *l)
{
    lvds_csv_table *table = l->table;
    size_t headings = lvds_csv_fit_line(&l->shape, l->heading).end;
    if (l->heading.at && headings < l->shape.value_end)
        return lvds_fail(table->context, LVDS_ERROR_INPUT,
                         "%s:%llu: the heading names %zu columns but the rows have %zu values; "
                         "name every column, and use a decimal point where commas separate cells",
                         table->name, (unsigned long long)line_number(l, l->heading.at), headings,
                         l->shape.value_end);
    size_t count = l->heading.at ? headings : l->shape.cells;
    table->columns = lvds_alloc(table->context, count, sizeof *table->columns);
    if (!table->columns)
        return LVDS_ERROR_MEMORY;
    table->column_count = count;
    for (size_t i = 0; i < count; i++)
        table->columns[i].scale = 1;
    return describe_columns(l);
}

lvds_status lvds_csv_find_layout(lvds_csv_table *table, lvds_span text)
{
    csv_layout l = {.table = table, .above = {text.at, text.at}};
    lvds_csv_find_shape(text, &l.shape);
    table->separator = l.shape.separator;
    table->point = l.shape.point;
    if (l.shape.cells > LVDS_CSV_MAX_COLUMNS)
        return lvds_fail(table->context, LVDS_ERROR_LIMIT,
                         "%s: the rows have %zu cells, past the limit of %d; export one row for "
                         "each sample, with fewer signals",
                         table->name, l.shape.cells, LVDS_CSV_MAX_COLUMNS);
    for (lvds_span rest = text; rest.at < rest.end; l.above.end = rest.at) {
        lvds_span line = lvds_csv_first_line(&rest);
        bool states = lvds_csv_read_statement(table, line);
        if (lvds_csv_is_row(&l.shape, line) && !(states && l.shape.holds_values[1]))
            break;
    }
    table->rows = (lvds_span){l.above.end, text.end};
    if (table->rows.at == text.end)
        return lvds_fail(table->context, LVDS_ERROR_INPUT,
                         "%s: there are no rows of samples%s; export the capture again",
                         table->name, text.at < text.end ? " below the heading" : "");
    find_heading(&l);
    table->first_line = line_number(&l, table->rows.at);
    return make_columns(&l);
}
