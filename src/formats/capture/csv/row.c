#include "formats/capture/csv/row.h"

#include <math.h>
#include <stdlib.h>

#include "base/bytes.h"
#include "formats/capture/csv/quick.h"

enum { BLOCK_ROWS = 4096, BLOCK_BYTES = 1 << 20, SLACK = 64 };

lvds_status lvds_csv_block_create(lvds_csv_block *block, const lvds_csv_table *table)
{
    *block = (lvds_csv_block){.table = table, .line = table->first_line};
    block->fields = lvds_alloc(table->context, table->column_count, sizeof *block->fields);
    if (!block->fields)
        return LVDS_ERROR_MEMORY;
    if (table->time)
        block->fields[table->time - table->columns].role = LVDS_CSV_TIME;
    return LVDS_OK;
}

uint32_t lvds_csv_block_select(lvds_csv_block *block, size_t column)
{
    lvds_csv_field *field = &block->fields[column];
    if (field->role != LVDS_CSV_SKIP)
        return field->place;
    field->role = block->table->columns[column].role;
    if (field->role == LVDS_CSV_BUS) {
        field->place = (uint32_t)(block->logic_bits + 7) & ~7U;
        block->logic_bits = (field->place + block->table->columns[column].width + 7) & ~7U;
    } else {
        field->place =
            (uint32_t)(field->role == LVDS_CSV_LOGIC ? block->logic_bits++ : block->analog_count++);
    }
    return field->place;
}

lvds_status lvds_csv_block_start(lvds_csv_block *block)
{
    lvds_context *context = block->table->context;
    block->stride = 1;
    while (8 * block->stride < block->logic_bits)
        block->stride += LVDS_MIN(block->stride, 8U);
    size_t row_bytes = block->stride + block->analog_count * sizeof(float);
    block->room = LVDS_MIN((size_t)BLOCK_ROWS, BLOCK_BYTES / row_bytes + 1);
    block->logic = lvds_alloc(context, block->room * block->stride + SLACK, 1);
    block->undefined = lvds_alloc(context, block->room * block->stride + SLACK, 1);
    block->volts = lvds_alloc(context, block->room * block->analog_count + 1, sizeof(float));
    block->analog = lvds_alloc(context, block->analog_count + 1, sizeof *block->analog);
    if (!block->logic || !block->undefined || !block->volts || !block->analog)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < block->analog_count; i++)
        block->analog[i] = block->volts + i * block->room;
    return LVDS_OK;
}

void lvds_csv_block_release(lvds_csv_block *block)
{
    free(block->fields);
    free(block->logic);
    free(block->undefined);
    free(block->volts);
    free(block->analog);
}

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
    for (uint32_t bit = place; bit < place + LVDS_MAX(column->width, 1U); bit++)
        block->undefined[row * block->stride + bit / 8] |= (uint8_t)(1U << bit % 8);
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

/* Reads a cell of any form, and returns its end or NULL. */
__attribute__((noinline)) static const char *read_any_cell(lvds_csv_block *block, size_t row,
                                                           size_t index, lvds_span rest)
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

static inline bool ends_cell(char c, char separator)
{
    return c == separator || lvds_csv_ends_line(c);
}

/* The same for the plainest cells only, leaving the row's logic alone if it returns NULL. */
static inline const char *read_plain_cell(lvds_csv_block *block, size_t row, size_t index,
                                          const char *at, char separator)
{
    const lvds_csv_field *field = &block->fields[index];
    const lvds_csv_column *column = &block->table->columns[index];
    uint8_t *bytes = block->logic + row * block->stride;
    if (field->role == LVDS_CSV_LOGIC) {
        if ((*at | 1) != '1' || !ends_cell(at[1], separator))
            return NULL;
        bytes[field->place / 8] |= (uint8_t)((*at & 1) << field->place % 8);
        return at + 1;
    }
    if (field->role == LVDS_CSV_SKIP) {
        if (*at == '"' || separator == ' ')
            return NULL;
        while (!ends_cell(*at, separator))
            at++;
        return at;
    }
    if (field->role == LVDS_CSV_BUS) {
        uint64_t word = 0;
        at = lvds_csv_quick_word(at, column->radix, &word);
        if (!at || !ends_cell(*at, separator) || word >> LVDS_MIN(column->width, 63U) ||
            (column->guessed && !field->warned))
            return NULL;
        bytes += field->place / 8;
        lvds_put_u64(bytes, lvds_get_u64(bytes) | word);
        return at;
    }
    lvds_csv_time number;
    at = lvds_csv_quick_number(at, block->table->point, &number);
    if (!at || !ends_cell(*at, separator))
        return NULL;
    if (field->role == LVDS_CSV_TIME)
        block->time = number;
    else
        block->analog[field->place][row] = (float)(number.value * column->scale);
    return at;
}

/* A row may lack cells that are not read, and have empty ones to spare. */
static lvds_status check_length(const lvds_csv_block *block, size_t count, lvds_span *lines)
{
    const lvds_csv_table *table = block->table;
    bool fits = true;
    for (size_t i = count; i < table->column_count; i++)
        fits &= table->columns[i].role == LVDS_CSV_SKIP;
    lvds_csv_cells cells = {*lines, table->separator, lvds_csv_ends_line(*lines->at)};
    for (cells.rest.at += !cells.done; !cells.done; count++)
        fits &= lvds_span_length(lvds_csv_next_cell(&cells)) == 0;
    lines->at = cells.rest.at;
    if (fits)
        return LVDS_OK;
    return lvds_fail(table->context, LVDS_ERROR_INPUT,
                     "%s:%llu: the row has %zu cells where others have %zu; mend or remove it",
                     table->name, (unsigned long long)block->line, count, table->column_count);
}

lvds_status lvds_csv_read_row(lvds_csv_block *block, size_t row, lvds_span *lines)
{
    const char separator = block->table->separator;
    const size_t count = block->table->column_count;
    const char *at = lines->at;
    size_t index = 0;
    for (;; at++) {
        while (*at == ' ')
            at++;
        const char *end = read_plain_cell(block, row, index, at, separator);
        at = end ? end : read_any_cell(block, row, index, (lvds_span){at, lines->end});
        if (!at)
            return LVDS_ERROR_INPUT;
        if (++index == count || *at != separator)
            break;
    }
    lines->at = at;
    return index == count && *at != separator ? LVDS_OK : check_length(block, index, lines);
}
