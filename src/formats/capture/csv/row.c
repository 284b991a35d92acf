#include "formats/capture/csv/row.h"

#include "formats/capture/csv/quick.h"

static inline bool ends_cell(const char *at, char separator)
{
    return at && (*at == separator || lvds_csv_ends_line(*at));
}

/* Reads a run of logic columns at once, and moves `index` to the last of them. */
static inline const char *read_plain_levels(const lvds_csv_field *field, const char *at,
                                            char separator, uint8_t *logic, size_t *index)
{
    unsigned run = at[2] == ' ' ? 1 : field->run;
    unsigned bits = 0;
    at = lvds_csv_quick_levels(at, run, separator, &bits);
    if (!ends_cell(at, separator))
        return NULL;
    logic[field->place / 8] |= (uint8_t)(bits << field->place % 8);
    *index += run - 1;
    return at;
}

static inline const char *read_plain_word(const lvds_csv_field *field,
                                          const lvds_csv_column *column, const char *at,
                                          char separator, uint8_t *logic)
{
    uint64_t word = 0;
    at = lvds_csv_quick_word(at, column->radix, &word);
    if (!ends_cell(at, separator) || word >> LVDS_MIN(column->width, 63U) ||
        (column->guessed && !field->warned))
        return NULL;
    for (uint32_t bit = 0; bit < column->width && bit < 64; bit += 8)
        logic[(field->place + bit) / 8] = (uint8_t)(word >> bit);
    return at;
}

static inline const char *skip_plain_cell(const char *at, char separator)
{
    if (*at == '"' || separator == ' ')
        return NULL;
    while (!ends_cell(at, separator))
        at++;
    return at;
}

/* A row may lack cells that are not read, and have empty ones or remarks to spare. */
static const char *check_length(const lvds_csv_block *block, size_t count, lvds_span rest)
{
    const lvds_csv_table *table = block->table;
    if (count == table->column_count && lvds_csv_ends_line(rest.at[1]))
        return rest.at + 1; /* many instruments end each row with a separator */
    bool fits = count >= block->needed;
    lvds_csv_cells cells = {rest, table->separator, lvds_csv_ends_line(*rest.at)};
    double value = 0;
    for (cells.rest.at += !cells.done; !cells.done; count++)
        fits &= lvds_csv_content_of(lvds_csv_next_cell(&cells), table->point, &value) !=
                LVDS_CSV_NUMBER;
    if (!fits)
        lvds_set_error(table->context,
                       "%s:%llu: the row has %zu cells where others have %zu; mend or remove it",
                       table->name, (unsigned long long)block->line, count, table->column_count);
    return fits ? cells.rest.at : NULL;
}

/* Reads the voltages that come next, and moves `index` to the last that it tried. */
static inline const char *read_plain_volts(const lvds_csv_field *field, size_t row, const char **at,
                                           char separator, char point, size_t *index)
{
    for (;; field++, ++*index) {
        lvds_csv_time number;
        const char *end = lvds_csv_quick_number(*at, NULL, point, &number);
        if (!end)
            return NULL;
        field->volts[row] = (float)(number.value * field->scale);
        if (*end != separator || field[1].role != LVDS_CSV_ANALOG || end[1] == ' ')
            return end;
        *at = end + 1;
    }
}

/* The `count` levels that end a line, if they are plain and eight more bytes follow. */
static inline const char *read_last_levels(lvds_span lines, unsigned count, char separator,
                                           uint8_t *logic)
{
    const unsigned last = (count - 1) / LVDS_CSV_MAX_RUN * LVDS_CSV_MAX_RUN;
    if (lvds_span_length(lines) < 2 * count + 8)
        return NULL;
    unsigned bits = 0;
    const char *end = lvds_csv_quick_levels(lines.at + 2 * last, count - last, separator, &bits);
    uint64_t levels = bits;
    bool plain = end && lvds_csv_ends_line(*end);
    for (const char *run = lines.at + 2 * last; run > lines.at;) {
        plain &= run[-1] == separator;
        run -= 2 * LVDS_CSV_MAX_RUN;
        plain &= lvds_csv_quick_levels(run, LVDS_CSV_MAX_RUN, separator, &bits) != NULL;
        levels = levels << LVDS_CSV_MAX_RUN | bits;
    }
    if (!plain)
        return NULL;
    lvds_put_u64(logic, levels); /* the rows after it stay zero */
    return end;
}

/* A decimal comma between commas is only ever in quotes. */
static inline char plain_point(const lvds_csv_table *table)
{
    return (char)(table->point == table->separator ? 0 : table->point);
}

static __attribute__((noinline)) const char *read_any_row(lvds_csv_block *block, size_t row,
                                                          lvds_span lines)
{
    const char separator = block->table->separator;
    const char point = plain_point(block->table);
    const size_t count = block->table->column_count;
    const lvds_csv_field *fields = block->fields;
    uint8_t *logic = block->logic + row * block->stride;
    size_t index = 0;
    for (const char *at = lines.at;; at++) {
        while (*at == ' ')
            at++;
        const lvds_csv_field *field = &fields[index];
        const char *end = NULL;
        if (field->role == LVDS_CSV_LOGIC) {
            if (lines.end - at >= 8)
                end = read_plain_levels(field, at, separator, logic, &index);
        } else if (field->role == LVDS_CSV_BUS) {
            end = read_plain_word(field, &block->table->columns[index], at, separator, logic);
        } else if (field->role == LVDS_CSV_SKIP) {
            end = skip_plain_cell(at, separator);
        } else if (field->role == LVDS_CSV_TIME) {
            end = lvds_csv_quick_number(at, lines.end, point, &block->time);
        } else {
            end = read_plain_volts(field, row, &at, separator, point, &index);
        }
        if (!ends_cell(end, separator))
            end = lvds_csv_read_cell(block, row, index, (lvds_span){at, lines.end});
        at = end;
        if (!at || (++index == count && *at != separator))
            return at;
        if (index == count || *at != separator)
            return check_length(block, index, (lvds_span){at, lines.end});
    }
}

const char *lvds_csv_read_row(lvds_csv_block *block, size_t row, lvds_span lines)
{
    const lvds_csv_table *table = block->table;
    const char *end = NULL;
    if (block->timed_levels) {
        end = lvds_csv_quick_number(lines.at, lines.end, plain_point(table), &block->time);
        end = end && *end == table->separator
                  ? read_last_levels((lvds_span){end + 1, lines.end},
                                     (unsigned)table->column_count - 1, table->separator,
                                     block->logic + row * block->stride)
                  : NULL;
    }
    return end ? end : read_any_row(block, row, lines);
}

size_t lvds_csv_read_level_rows(lvds_csv_block *block, size_t row, lvds_span *lines)
{
    const char separator = block->table->separator;
    const unsigned count = (unsigned)block->table->column_count;
    const size_t stride = block->stride;
    const size_t most = block->room - row;
    uint8_t *logic = block->logic + row * stride;
    lvds_span rest = *lines;
    size_t done = 0;
    for (; done < most; done++) {
        const char *end = read_last_levels(rest, count, separator, logic + done * stride);
        if (!end)
            break;
        rest.at = end + 1;
        if (*end == '\r' && end[1] == '\n')
            rest.at++;
    }
    lines->at = rest.at;
    block->line += done;
    return done;
}
