/* Reads a CSV cell however it is written, or says what is wrong with it. */
#include <math.h>
#include <string.h>

#include "formats/capture/csv/row.h"

lvds_status lvds_csv_bad_cell(const lvds_csv_table *table, uint64_t line,
                              const lvds_csv_column *column, lvds_span cell)
{
    lvds_string why = {0};
    lvds_csv_word word = lvds_csv_word_of(cell);
    if (column->role == LVDS_CSV_LOGIC)
        lvds_string_add(&why, "0, 1 or X; correct it, or end the heading in (V) for a voltage or "
                              "in a range such as [6:0] for a bus");
    else if (column->role != LVDS_CSV_BUS)
        lvds_string_add(&why,
                        "a %s; write a plain number with '%c' as its decimal sign, and any "
                        "unit in the heading",
                        column->role == LVDS_CSV_TIME ? "time" : "voltage", table->point);
    else if (strchr(word.text, '+'))
        lvds_string_add(&why,
                        "a bus value: a spreadsheet has rounded it or taken hex for a number; "
                        "use the original file, or import the column as text");
    else
        lvds_string_add(&why,
                        "a %u-bit value in base %u; correct it, the range in the heading, or "
                        "the base with --radix",
                        column->width, column->radix);
    lvds_set_error(table->context, "%s:%llu: '%s' in column %zu%s%.80s%s is not %s", table->name,
                   (unsigned long long)line, word.text, (size_t)(column - table->columns) + 1,
                   *column->name ? " (" : "", column->name, *column->name ? ")" : "",
                   lvds_string_text(&why));
    lvds_string_release(&why);
    return LVDS_ERROR_INPUT;
}

static void warn_once(lvds_csv_block *block, size_t index, const char *what)
{
    if (!block->fields[index].warned)
        lvds_warn(block->table->context, "%s:%llu: column '%s' %s", block->table->name,
                  (unsigned long long)block->line, block->table->columns[index].name, what);
    block->fields[index].warned = true;
}

/* Logic or a bus, however it is written. */
static bool read_bits(lvds_csv_block *block, size_t row, size_t index, lvds_span cell)
{
    const lvds_csv_column *column = &block->table->columns[index];
    uint32_t place = block->fields[index].place;
    uint8_t *bytes = block->logic + row * block->stride + place / 8;
    if (column->role == LVDS_CSV_BUS &&
        lvds_csv_read_bus(column, cell, block->table->point, bytes)) {
        if (column->guessed && lvds_span_length(cell) > 1)
            warn_once(block, index,
                      column->radix == 16
                          ? "may be hex or decimal; reading it as hex unless --radix is given"
                          : "may be hex or decimal; reading it as decimal unless --radix is given");
        return true;
    }
    double value = 0;
    lvds_csv_content content = lvds_csv_content_of(cell, block->table->point, &value);
    if (content == LVDS_CSV_NUMBER && column->role == LVDS_CSV_LOGIC) {
        *bytes |= (uint8_t)((value == 1) << place % 8);
        return value == 0 || value == 1;
    }
    if (content == LVDS_CSV_EMPTY)
        warn_once(block, index, "has an empty cell, which is taken as undefined");
    else if (content != LVDS_CSV_UNKNOWN || value != 0) /* not a huge number */
        return false;
    uint8_t *undefined = block->undefined + (bytes - block->logic);
    if (column->role == LVDS_CSV_BUS)
        memset(undefined, 0xff, (column->width + 7) / 8);
    else
        *undefined |= (uint8_t)(1U << place % 8);
    block->has_undefined = true;
    return true;
}

static bool read_volts(lvds_csv_block *block, size_t row, size_t index, lvds_span cell)
{
    double value = 0;
    lvds_csv_content content = lvds_csv_content_of(cell, block->table->point, &value);
    block->analog[block->fields[index].place][row] =
        content == LVDS_CSV_NUMBER ? (float)(value * block->table->columns[index].scale) : NAN;
    return content <= LVDS_CSV_NUMBER;
}

const char *lvds_csv_read_cell(lvds_csv_block *block, size_t row, size_t index, lvds_span rest)
{
    const lvds_csv_table *table = block->table;
    lvds_csv_cells cells = {rest, table->separator};
    lvds_span cell = lvds_csv_next_cell(&cells);
    lvds_csv_role role = block->fields[index].role;
    bool valid = role == LVDS_CSV_SKIP;
    if (role == LVDS_CSV_TIME)
        valid = lvds_csv_read_time(cell, table->point, &block->time);
    else if (role == LVDS_CSV_ANALOG)
        valid = read_volts(block, row, index, cell);
    else if (role != LVDS_CSV_SKIP)
        valid = read_bits(block, row, index, cell);
    if (valid)
        return cells.done ? cells.rest.at : cells.rest.at - 1;
    lvds_csv_bad_cell(table, block->line, &table->columns[index], cell);
    return NULL;
}
