#include "formats/capture/csv/csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "formats/capture/channel_list.h"
#include "formats/capture/csv/rows.h"
#include "formats/capture/csv/shape.h"

/* The header and the rows that decide how the rest is read. A channel's tag is its column in the
 * upper half and its bit in the lower. */
enum { SURVEY_BYTES = LVDS_MAX_LINE, COLUMN_SHIFT = 32 };

typedef struct csv_reader {
    lvds_csv_table table;
    lvds_channel_list channels;
    lvds_csv_rows rows;
} csv_reader;

static bool probe(const uint8_t *head, size_t size)
{
    static const char *const openings[] = {"Sample in Buffer", "Groups:", "Time [", "Time[",
                                           "Time (",           "Time(",   "Time,",  "Time;",
                                           "#Digilent",        "; CSV"};
    for (size_t i = 0; i < size; i++)
        if (head[i] < '\t')
            return false;
    lvds_span text = {(const char *)head, (const char *)head + size};
    for (size_t i = 0; i < LVDS_COUNT(openings); i++)
        if (lvds_starts_with(lvds_csv_word_of(text).text, openings[i]))
            return true;
    lvds_csv_shape shape;
    lvds_csv_find_shape(lvds_csv_whole_lines(text, false), &shape);
    return shape.value_count > 0;
}

/* SignalTap gives a bus and then its bits, which no radix or spreadsheet can spoil. */
static bool is_followed_by_its_bits(const lvds_csv_table *table, size_t index)
{
    const lvds_csv_column *bus = &table->columns[index];
    lvds_bus_range range;
    if (index + bus->width >= table->column_count || !lvds_find_bus_range(bus->name, &range))
        return false;
    for (const lvds_csv_column *bit = bus + 1; bit <= bus + bus->width; bit++)
        if (bit->role != LVDS_CSV_LOGIC ||
            strncmp(bit->name, bus->name, range.name_length + 1) != 0)
            return false;
    return true;
}

static lvds_status list_channels(lvds_csv_table *table, lvds_channel_list *list)
{
    for (size_t i = 0; i < table->column_count; i++) {
        lvds_csv_column *column = &table->columns[i];
        uint64_t tag = (uint64_t)i << COLUMN_SHIFT;
        if (column->role == LVDS_CSV_BUS && is_followed_by_its_bits(table, i))
            column->role = LVDS_CSV_SKIP;
        if (column->role == LVDS_CSV_ANALOG)
            LVDS_TRY(lvds_channel_list_add(list, column->name, true, tag));
        else if (column->role > LVDS_CSV_TIME)
            LVDS_TRY(
                lvds_channel_list_add_bits(list, column->name, LVDS_MAX(column->width, 1U), tag));
    }
    return lvds_channel_list_group_bits(list);
}

static lvds_status open_file(lvds_context *context, lvds_input *input,
                             const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    csv_reader *reader = *state = lvds_alloc(context, 1, sizeof *reader);
    if (!reader)
        return LVDS_ERROR_MEMORY;
    lvds_csv_table *table = &reader->table;
    *table = (lvds_csv_table){.context = context, .name = lvds_input_name(input)};
    reader->channels = (lvds_channel_list){.context = context, .file = table->name};
    reader->rows.input = input;
    const uint8_t *bytes = NULL;
    size_t have = 0;
    LVDS_TRY(lvds_input_peek(input, SURVEY_BYTES, &bytes, &have));
    lvds_span head = {(const char *)bytes, (const char *)bytes + LVDS_MIN(have, SURVEY_BYTES)};
    LVDS_TRY(lvds_csv_find_layout(table, lvds_csv_whole_lines(head, have >= SURVEY_BYTES)));
    LVDS_TRY(lvds_csv_assign_roles(table, settings));
    LVDS_TRY(list_channels(table, &reader->channels));
    LVDS_TRY(lvds_csv_find_time_base(table, settings, &reader->rows.base, info));
    lvds_channel_list_publish(&reader->channels, info);
    lvds_input_consume(input, (size_t)(table->rows.at - head.at));
    return lvds_csv_block_create(&reader->rows.block, table);
}

static lvds_status select_channels(void *state, const uint32_t *channels, size_t count,
                                   uint32_t *places)
{
    csv_reader *reader = state;
    const uint64_t *tags = reader->channels.tags;
    lvds_csv_field *fields = reader->rows.block.fields;
    for (size_t i = 0; i < count; i++) {
        size_t column = tags[channels[i]] >> COLUMN_SHIFT;
        fields[column].role = reader->table.columns[column].role;
    }
    LVDS_TRY(lvds_csv_rows_start(&reader->rows));
    for (size_t i = 0; i < count; i++)
        places[i] = fields[tags[channels[i]] >> COLUMN_SHIFT].place + (uint32_t)tags[channels[i]];
    return LVDS_OK;
}

static lvds_status read_rows(void *state, lvds_rows *rows)
{
    csv_reader *reader = state;
    return lvds_csv_rows_read(&reader->rows, rows);
}

static void close_file(void *state)
{
    csv_reader *reader = state;
    lvds_csv_rows_release(&reader->rows);
    lvds_channel_list_release(&reader->channels);
    for (size_t i = 0; i < reader->table.column_count; i++)
        free(reader->table.columns[i].name);
    free(reader->table.columns);
    free(reader);
}

const lvds_reader_format lvds_csv_reader = {"CSV",           true,      probe,     open_file,
                                            select_channels, read_rows, close_file};
