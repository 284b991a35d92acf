#include "formats/capture/csv/shape.h"

/* Enough lines to outvote a footer or a damaged row. */
enum { VOTERS = 5, MAX_FOOTER = 64 };

/* Whether `separator` stands between two things in the line, and not just after a comma. */
static bool splits(lvds_span line, char separator)
{
    lvds_csv_cells cells = {line, separator};
    size_t filled = 0;
    while (!cells.done && filled < 2) {
        lvds_span cell = lvds_csv_next_cell(&cells);
        if (cell.at < cell.end && cell.end[-1] == ',')
            return false;
        filled += cell.at < cell.end;
    }
    return filled == 2;
}

static bool has_digit(lvds_span line)
{
    while (line.at < line.end && !lvds_is_digit(*line.at))
        line.at++;
    return line.at < line.end;
}

/* A comma comes late, as it may be a decimal sign between the others. */
static char find_separator(lvds_span text)
{
    static const char separators[] = "\t;, ";
    size_t votes[sizeof separators] = {0};
    size_t voters = 0;
    while (text.at < text.end && voters < 3) {
        lvds_span line = lvds_csv_last_line(&text);
        if (!has_digit(line) || lvds_csv_is_filler(line, ';'))
            continue;
        voters++;
        for (size_t i = 0; separators[i]; i++)
            votes[i] += splits(line, separators[i]);
    }
    for (size_t i = 0; separators[i]; i++)
        if (2 * votes[i] > voters)
            return separators[i];
    return ',';
}

static char find_point(lvds_span text, char separator)
{
    size_t points = 0;
    size_t commas = 0;
    bool quoted = false;
    text.at = text.end - LVDS_MIN(lvds_span_length(text), (size_t)1 << 16);
    for (const char *at = text.at; at + 1 < text.end; at++) {
        quoted = !lvds_csv_ends_line(*at) && quoted != (*at == '"');
        if (at > text.at && lvds_is_digit(at[-1]) && lvds_is_digit(at[1])) {
            points += *at == '.';
            commas += *at == ',' && (quoted || separator != ',');
        }
    }
    return commas > points ? ',' : '.';
}

/* Adds the line's votes for columns of values, unless it is not a row at all. */
static bool vote(lvds_csv_shape *shape, lvds_span line, uint8_t *votes)
{
    bool holds_value[LVDS_CSV_MAX_COLUMNS];
    size_t numbers = 0;
    size_t words = 0;
    size_t count = 0;
    for (lvds_csv_cells cells = {line, shape->separator}; !cells.done; count++) {
        double value = 0;
        lvds_span cell = lvds_csv_next_cell(&cells);
        lvds_csv_content content = lvds_csv_content_of(cell, shape->point, &value);
        numbers +=
            content == LVDS_CSV_NUMBER || (content == LVDS_CSV_HEX && lvds_is_digit(*cell.at));
        words += content == LVDS_CSV_TEXT;
        shape->has_hex |= content == LVDS_CSV_HEX && lvds_is_digit(*cell.at);
        if (count < LVDS_CSV_MAX_COLUMNS)
            holds_value[count] = content == LVDS_CSV_NUMBER || content == LVDS_CSV_HEX;
    }
    if (numbers == 0 || (shape->separator == ' ' && words > 0)) /* prose has numbers too */
        return false;
    shape->cells = LVDS_MAX(shape->cells, count);
    for (size_t i = 0; i < count && i < LVDS_CSV_MAX_COLUMNS; i++)
        votes[i] += holds_value[i];
    return true;
}

void lvds_csv_find_shape(lvds_span text, lvds_csv_shape *shape)
{
    *shape = (lvds_csv_shape){.separator = find_separator(text)};
    shape->point = find_point(text, shape->separator);
    uint8_t votes[LVDS_CSV_MAX_COLUMNS] = {0};
    size_t voters = 0;
    for (size_t footer = 0; text.at < text.end && voters < VOTERS && footer < MAX_FOOTER;) {
        lvds_span line = lvds_csv_last_line(&text);
        if (lvds_csv_is_filler(line, shape->separator))
            continue;
        if (vote(shape, line, votes))
            voters++;
        else
            footer = voters > 0 ? MAX_FOOTER : footer + 1;
    }
    for (size_t i = 0; i < LVDS_CSV_MAX_COLUMNS; i++) {
        shape->holds_values[i] = (size_t)2 * votes[i] > voters;
        shape->value_count += shape->holds_values[i];
        shape->value_end = shape->holds_values[i] ? i + 1 : shape->value_end;
    }
}

lvds_csv_fit lvds_csv_fit_line(const lvds_csv_shape *shape, lvds_span line)
{
    lvds_csv_fit fit = {{0}};
    lvds_csv_cells cells = {line, shape->separator};
    for (size_t i = 0; !cells.done && i < LVDS_CSV_MAX_COLUMNS; i++) {
        lvds_span cell = lvds_csv_next_cell(&cells);
        if (cell.at == cell.end)
            continue;
        fit.end = i + 1;
        if (!shape->holds_values[i])
            continue;
        double value = 0;
        lvds_csv_column scratch;
        lvds_csv_content content = lvds_csv_content_of(cell, shape->point, &value);
        fit.contents[content]++;
        fit.filled++;
        fit.units += content == LVDS_CSV_TEXT && lvds_csv_read_unit(cell, &scratch);
    }
    return fit;
}

/* A heading such as "D0,D1" is hex too, but starts with no digit. A year as a title fills too few
 * cells. */
bool lvds_csv_is_row(const lvds_csv_shape *shape, lvds_span line)
{
    if (lvds_csv_is_filler(line, shape->separator))
        return false;
    lvds_csv_fit fit = lvds_csv_fit_line(shape, line);
    bool has_value =
        fit.contents[LVDS_CSV_NUMBER] > 0 || (shape->has_hex && lvds_is_digit(*line.at));
    return has_value && fit.contents[LVDS_CSV_TEXT] == 0 &&
           fit.filled >= LVDS_MIN(shape->value_count, 2U);
}
