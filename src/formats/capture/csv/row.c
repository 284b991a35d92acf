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
        const char *end = lvds_csv_quick_number(*at, point, &number);
        if (!end)
            return NULL;
        field->volts[row] = (float)(number.value * field->scale);
        if (*end != separator || field[1].role != LVDS_CSV_ANALOG || end[1] == ' ')
            return end;
        *at = end + 1;
    }
}

const char *lvds_csv_read_row(lvds_csv_block *block, size_t row, lvds_span lines)
{
    const char separator = block->table->separator;
    /* A decimal comma between commas is only ever in quotes. */
    const char point = (char)(block->table->point == separator ? 0 : block->table->point);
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
            end = lvds_csv_quick_number(at, point, &block->time);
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

size_t lvds_csv_read_level_rows(lvds_csv_block *block, size_t row, lvds_span *lines)
{
    const char separator = block->table->separator;
    const unsigned count = (unsigned)block->table->column_count;
    const unsigned last = (count - 1) / LVDS_CSV_MAX_RUN * LVDS_CSV_MAX_RUN;
    const size_t stride = block->stride;
    const size_t most = block->room - row;
    uint8_t *logic = block->logic + row * stride;
    lvds_span rest = *lines;
    size_t done = 0;
    for (; done < most && lvds_span_length(rest) >= 2 * count + 8; done++) {
        unsigned bits = 0;
        const char *end = lvds_csv_quick_levels(rest.at + 2 * last, count - last, separator, &bits);
        uint64_t levels = bits;
        bool plain = end && lvds_csv_ends_line(*end);
        for (const char *run = rest.at + 2 * last; run > rest.at;) {
            plain &= run[-1] == separator;
            run -= 2 * LVDS_CSV_MAX_RUN;
            plain &= lvds_csv_quick_levels(run, LVDS_CSV_MAX_RUN, separator, &bits) != NULL;
            levels = levels << LVDS_CSV_MAX_RUN | bits;
        }
        if (!plain)
            break;
        lvds_put_u64(logic + done * stride, levels); /* the rows after it stay zero */
        rest.at = end + 1;
        if (*end == '\r' && end[1] == '\n')
            rest.at++;
    }
    lines->at = rest.at;
    block->line += done;
    return done;
}
