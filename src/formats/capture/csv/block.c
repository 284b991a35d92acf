/* Room for a block of CSV rows, and the place of each selected column in it. */
#include <stdlib.h>

#include "formats/capture/csv/quick.h"
#include "formats/capture/csv/row.h"

enum { BLOCK_ROWS = 4096, BLOCK_BYTES = 1 << 20, SLACK = 64 };

lvds_status lvds_csv_block_create(lvds_csv_block *block, const lvds_csv_table *table)
{
    *block = (lvds_csv_block){.table = table, .line = table->first_line};
    block->fields = lvds_alloc(table->context, table->column_count + 1, sizeof *block->fields);
    if (!block->fields)
        return LVDS_ERROR_MEMORY;
    if (table->time)
        block->fields[table->time - table->columns].role = LVDS_CSV_TIME;
    return LVDS_OK;
}

static void give_places(lvds_csv_block *block, uint32_t *bits, uint32_t *voltages)
{
    for (size_t i = 0; i < block->table->column_count; i++) {
        lvds_csv_field *field = &block->fields[i];
        if (field->role == LVDS_CSV_ANALOG) {
            field->place = (*voltages)++;
        } else if (field->role == LVDS_CSV_BUS) {
            field->place = (*bits + 7) & ~7U;
            *bits = (field->place + block->table->columns[i].width + 7) & ~7U;
        } else if (field->role == LVDS_CSV_LOGIC) {
            field->place = (*bits)++;
            for (size_t back = 0; back <= LVDS_MIN(i, field->place % LVDS_CSV_MAX_RUN) &&
                                  (field - back)->role == LVDS_CSV_LOGIC;
                 back++)
                (field - back)->run++;
        }
    }
}

lvds_status lvds_csv_block_start(lvds_csv_block *block)
{
    lvds_context *context = block->table->context;
    uint32_t bits = 0;
    uint32_t voltages = 0;
    const lvds_csv_table *table = block->table;
    bool timed = table->time == table->columns;
    bool levels = table->column_count <= 64;
    for (size_t i = timed; i < table->column_count; i++)
        levels &= table->columns[i].role == LVDS_CSV_LOGIC;
    for (size_t i = timed; levels && i < table->column_count; i++)
        block->fields[i].role = LVDS_CSV_LOGIC; /* quicker than picking some */
    block->only_levels = levels && !timed;
    block->timed_levels = levels && timed;
    give_places(block, &bits, &voltages);
    block->stride = 1;
    while (8 * block->stride < bits)
        block->stride += LVDS_MIN(block->stride, 8U);
    size_t row_bytes = block->stride + voltages * sizeof(float);
    block->room = LVDS_MIN((size_t)BLOCK_ROWS, BLOCK_BYTES / row_bytes + 1);
    block->logic = lvds_alloc(context, block->room * block->stride + SLACK, 1);
    block->undefined = lvds_alloc(context, block->room * block->stride + SLACK, 1);
    block->volts = lvds_alloc(context, block->room * voltages + 1, sizeof(float));
    block->analog = lvds_alloc(context, voltages + 1, sizeof *block->analog);
    if (!block->logic || !block->undefined || !block->volts || !block->analog)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < block->table->column_count; i++) {
        lvds_csv_field *field = &block->fields[i];
        if (field->role == LVDS_CSV_ANALOG)
            block->analog[field->place] = field->volts = block->volts + field->place * block->room;
        block->needed = table->columns[i].role != LVDS_CSV_SKIP ? i + 1 : block->needed;
        field->scale = block->table->columns[i].scale;
    }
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
