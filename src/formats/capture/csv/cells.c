#include "formats/capture/csv/cells.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

const uint8_t lvds_csv_digits_from_one[256] = {
    ['0'] = 1, 2,  3,  4,  5,  6,          7,  8,  9,  10, ['A'] = 11,
    12,        13, 14, 15, 16, ['a'] = 11, 12, 13, 14, 15, 16};

lvds_csv_word lvds_csv_word_of(lvds_span span)
{
    lvds_csv_word word = {""};
    if (span.at != span.end)
        memcpy(word.text, span.at, LVDS_MIN(lvds_span_length(span), sizeof word.text - 1));
    for (char *space = word.text; (space = strstr(space, "\xc2\xa0"));) /* no-break */
        memset(space, ' ', 2);
    return word;
}

bool lvds_csv_is(lvds_span span, const char *choices)
{
    return lvds_find_choice(choices, lvds_csv_word_of(span).text) >= 0;
}

lvds_span lvds_csv_whole_lines(lvds_span text, bool to_come)
{
    if (to_come && text.at < text.end && text.end[-1] == '\r')
        text.end--;
    while (text.at < text.end && !lvds_csv_ends_line(text.end[-1]))
        text.end--;
    return text;
}

lvds_span lvds_csv_first_line(lvds_span *text)
{
    lvds_span line = {text->at, text->at};
    while (line.end < text->end && !lvds_csv_ends_line(*line.end))
        line.end++;
    text->at = line.end;
    if (text->at < text->end && *text->at == '\r')
        text->at++;
    if (text->at < text->end && *text->at == '\n')
        text->at++;
    return line;
}

lvds_span lvds_csv_last_line(lvds_span *text)
{
    while (text->at < text->end && lvds_csv_ends_line(text->end[-1]))
        text->end--;
    const char *end = text->end;
    *text = lvds_csv_whole_lines(*text, false);
    return (lvds_span){text->end, end};
}

bool lvds_csv_is_filler(lvds_span line, char separator)
{
    const char *at = line.at;
    while (at < line.end && (*at == separator || *at == ' ' || *at == '\t' || *at == '"'))
        at++;
    if (at == line.end || lvds_csv_ends_line(*at) || *at == '`' || *at == '\x1a')
        return true;
    if (*at != '#' && *at != ';')
        return false;
    /* A spreadsheet's errors start like comments, but stand for a value. */
    lvds_csv_cells cells = {{at, line.end}, separator};
    lvds_span cell = lvds_csv_next_cell(&cells);
    return !lvds_csv_is(cell, "#N/A|#NV|#VALUE!|#WERT!|#REF!|#NUM!|#NAME?|#DIV/0!|#NULL!");
}

/* Semicolons pad rows that a spreadsheet did not split into cells. */
static bool is_padding(char c)
{
    return c == ' ' || c == '\t' || c == '"' || c == ';';
}

/* Where blanks separate cells, "Time [s]" is still one. */
static bool separates(const lvds_csv_cells *cells, const char *at)
{
    return *at == cells->separator &&
           (*at != ' ' || at + 1 == cells->rest.end || (at[1] != '[' && at[1] != '('));
}

lvds_span lvds_csv_next_cell(lvds_csv_cells *cells)
{
    const char *at = cells->rest.at;
    const char *end = cells->rest.end;
    while (at < end && *at == ' ')
        at++;
    lvds_span cell = {at, at};
    bool quotes = at < end && *at == '"';
    for (bool quoted = false; at < end && !lvds_csv_ends_line(*at); at++) {
        if (!quoted && separates(cells, at))
            break;
        quoted ^= quotes && *at == '"';
    }
    cell.end = at;
    cells->done = at == end || lvds_csv_ends_line(*at);
    cells->rest.at = cells->done ? at : at + 1;
    while (cell.at < cell.end && is_padding(*cell.at))
        cell.at++;
    while (cell.at < cell.end && is_padding(cell.end[-1]))
        cell.end--;
    return cell;
}

bool lvds_csv_take_hex_prefix(lvds_span *cell)
{
    bool prefixed =
        lvds_span_length(*cell) > 2 && cell->at[0] == '0' && (cell->at[1] | 0x20) == 'x';
    cell->at += prefixed ? 2 : 0;
    return prefixed;
}

static lvds_csv_content content_of_letters(lvds_span cell, double *value)
{
    bool hex = true;
    bool digits = true; /* of which some may be undefined */
    lvds_span rest = cell;
    for (lvds_csv_take_hex_prefix(&rest); rest.at < rest.end && digits; rest.at++) {
        if (lvds_csv_digit(*rest.at) >= 16) {
            hex = false;
            digits = *rest.at && strchr("xXzZuU", *rest.at);
        }
    }
    if (digits)
        return hex ? LVDS_CSV_HEX : LVDS_CSV_UNKNOWN;
    if (lvds_csv_is(cell, "true|false")) {
        *value = lvds_lower(*cell.at) == 't';
        return LVDS_CSV_NUMBER;
    }
    cell.at += *cell.at == '-' || *cell.at == '+';
    return lvds_csv_is(cell, "nan|inf|infinity|\xe2\x88\x9e") ? LVDS_CSV_UNKNOWN : LVDS_CSV_TEXT;
}

char lvds_csv_point_of(lvds_span cell, char point)
{
    const char *dot = point == '.' ? NULL : memchr(cell.at, '.', lvds_span_length(cell));
    for (const char *at = dot; at && at < cell.end; at++)
        if (lvds_lower(*at) == 'e')
            return '.';
    return point;
}

lvds_csv_content lvds_csv_content_of(lvds_span cell, char point, double *value)
{
    if (cell.at == cell.end)
        return LVDS_CSV_EMPTY;
    if (cell.at + 1 == cell.end && lvds_is_digit(*cell.at)) { /* most cells are levels */
        *value = *cell.at - '0';
        return LVDS_CSV_NUMBER;
    }
    if (lvds_scan_number(cell.at, cell.end, lvds_csv_point_of(cell, point), value) != cell.end)
        return content_of_letters(cell, value);
    /* Instruments write 9.9e37 for no value. */
    return fabs(*value) < 1e30 ? LVDS_CSV_NUMBER : LVDS_CSV_UNKNOWN;
}
