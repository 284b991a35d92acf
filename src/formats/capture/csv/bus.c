/* Buses in a CSV file: which radix they are written in, and their values at any width. */
#include <math.h>
#include <string.h>

#include "formats/capture/csv/table.h"

static size_t digits_for(uint32_t width, unsigned radix)
{
    return (size_t)ceil(width / log2(radix) - 1e-9);
}

/* The radix that the cells prove, or 0. Analyzers pad hex, octal and binary but not decimal. */
static unsigned evident_radix(const lvds_csv_column *column)
{
    const lvds_csv_tally *tally = &column->tally;
    size_t hex_digits = digits_for(column->width, 16);
    if (tally->prefixed || tally->top_digit > 9)
        return 16;
    if (tally->least < 0)
        return 10;
    if (tally->pointed)
        return 0; /* the lengths say nothing */
    if (tally->top_digit <= 1 && tally->longest > hex_digits &&
        (tally->longest == column->width || tally->longest > digits_for(column->width, 8)))
        return 2;
    if (tally->padded && tally->longest <= hex_digits)
        return 16;
    if (tally->padded && tally->top_digit < 8 && tally->longest == digits_for(column->width, 8))
        return 8;
    bool too_big_for_hex = column->width == 7 && tally->top_bit;
    return tally->longest > hex_digits || too_big_for_hex ? 10 : 0;
}

/* For a column of digits alone, such as 0, 12 and 63. */
static void infer_radix(const lvds_csv_table *table, lvds_csv_column *column, bool keeps_zeros)
{
    const lvds_csv_tally *tally = &column->tally;
    bool full_length = tally->shortest == digits_for(column->width, 16);
    if (keeps_zeros && !full_length) {
        column->radix = 10;
        return;
    }
    for (size_t i = 0; i < table->column_count; i++) {
        const lvds_csv_column *other = &table->columns[i];
        bool possible = tally->top_digit < other->radix && !other->guessed;
        if (other->role == LVDS_CSV_BUS && other->width == column->width && possible) {
            column->radix = other->radix;
            return;
        }
    }
    column->radix = full_length && table->on_chip ? 16 : 10;
    column->guessed = !table->pin_words;
}

/* A spreadsheet that drops leading zeros also reads 1e2 as a hundred. */
static void warn_of_lost_zeros(const lvds_csv_table *table, const lvds_csv_column *column)
{
    size_t digits = digits_for(column->width, 16);
    if (table->on_chip && column->radix == 16 && digits > 2 && column->tally.shortest < digits &&
        column->tally.longest > 1)
        lvds_warn(table->context,
                  "%s: column '%s' has lost its leading zeros, as in a spreadsheet, which also "
                  "changes hex such as 1e2 or 00e5; use the file that the analyzer wrote",
                  table->name, column->name);
}

void lvds_csv_choose_radixes(lvds_csv_table *table, const lvds_settings *settings)
{
    static const unsigned choices[] = {0, 16, 2, 8, 10};
    unsigned given = choices[1 + lvds_setting_choice(settings, "radix", -1)];
    lvds_csv_column *end = table->columns + table->column_count;
    bool keeps_zeros = false;
    for (lvds_csv_column *c = table->columns; c < end; c++) {
        if (c->role == LVDS_CSV_BUS && c->radix == 0)
            c->radix = given ? given : evident_radix(c);
        keeps_zeros |= c->role == LVDS_CSV_BUS && c->tally.padded && c->tally.shortest > 1;
    }
    for (lvds_csv_column *c = table->columns; c < end; c++) {
        if (c->role == LVDS_CSV_BUS && c->radix == 0)
            infer_radix(table, c, keeps_zeros);
        if (c->role == LVDS_CSV_BUS)
            warn_of_lost_zeros(table, c);
    }
}

/* bytes = bytes x radix + digit, over the `used` bytes that are not zero. False on overflow. */
static bool append_digit(uint8_t *bytes, size_t size, size_t *used, unsigned radix, unsigned digit)
{
    unsigned carry = digit;
    for (size_t i = 0; i < *used; i++) {
        carry += bytes[i] * radix;
        bytes[i] = (uint8_t)carry;
        carry >>= 8;
    }
    if (carry == 0 || *used == size)
        return carry == 0;
    bytes[(*used)++] = (uint8_t)carry;
    return true;
}

static bool read_digits(lvds_span digits, unsigned radix, uint8_t *bytes, size_t size)
{
    unsigned bits = radix == 16 ? 4 : radix == 2; /* where digits never straddle bytes */
    size_t used = 0;
    for (const char *at = digits.at; at < digits.end; at++) {
        unsigned digit = lvds_csv_digit(*at);
        size_t place = (size_t)(digits.end - 1 - at) * bits;
        if (digit >= radix || (digit > 0 && place >= 8 * size))
            return false;
        if (bits == 0 && !append_digit(bytes, size, &used, radix, digit))
            return false;
        if (bits > 0 && digit > 0)
            bytes[place / 8] |= (uint8_t)(digit << place % 8);
    }
    return digits.at < digits.end;
}

bool lvds_csv_read_bus(const lvds_csv_column *column, lvds_span cell, char point, uint8_t *bytes)
{
    size_t size = (column->width + 7) / 8;
    memset(bytes, 0, size);
    bool negative = column->radix == 10 && cell.at < cell.end && *cell.at == '-';
    cell.at += negative;
    unsigned radix = lvds_csv_take_hex_prefix(&cell) ? 16 : column->radix;
    const char *end = cell.end;
    while (end > cell.at && end[-1] == '0')
        end--;
    if (end > cell.at && end[-1] == point) /* 12.0 */
        cell.end = end - 1;
    if (!read_digits(cell, radix, bytes, size) ||
        bytes[size - 1] >> (column->width - 8 * (size - 1)))
        return false;
    for (size_t i = 0, carry = 1; negative && i < size; i++) {
        carry += (uint8_t)~bytes[i];
        bytes[i] = (uint8_t)carry;
        carry >>= 8;
    }
    return true;
}
