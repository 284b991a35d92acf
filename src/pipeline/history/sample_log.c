#include "pipeline/history/sample_log.h"

#include <stdlib.h>

/* A record is this, the ticks if rows have their own, the logic, the undefined bits if there are
 * any, and each column of voltages. */
typedef struct rows_head {
    uint64_t count;
    uint64_t ticks_size;
    uint64_t logic_size;
    uint64_t undefined_size;
} rows_head;

enum {
    FIXED_PIECES = 4,
    STRETCH_ROWS = 512 /* read back at once, which is most often all that is wanted */
};

static uint32_t column_of(lvds_sample_log *log, uint32_t place)
{
    uint32_t column = 0;
    while (column < log->column_count && log->columns[column] != place)
        column++;
    if (column == log->column_count)
        log->columns[log->column_count++] = place;
    return column;
}

static lvds_status start(void *self, const uint32_t *channels, size_t count, uint32_t *places)
{
    lvds_sample_log *log = self;
    LVDS_TRY(log->capture->start(log->capture->self, channels, count, places));
    log->column_count = 0;
    log->has_logic = false;
    for (size_t i = 0; i < count; i++) {
        bool analog = log->capture->info->channels[channels[i]].analog;
        log->places[channels[i]] = analog ? column_of(log, places[i]) : places[i];
        log->has_logic |= !analog;
    }
    return LVDS_OK;
}

static void settle(void *self)
{
    lvds_sample_log *log = self;
    log->settled = true;
    log->capture->settle(log->capture->self);
}

static lvds_status read_rows(void *self, lvds_rows *rows)
{
    lvds_sample_log *log = self;
    LVDS_TRY(log->capture->read(log->capture->self, rows));
    if (!log->settled)
        return LVDS_OK;
    size_t logic_size = log->has_logic ? rows->count * rows->stride : 0;
    rows_head head = {rows->count, rows->ticks ? rows->count * sizeof *rows->ticks : 0, logic_size,
                      rows->undefined ? logic_size : 0};
    lvds_record_piece *piece = log->pieces;
    *piece++ = (lvds_record_piece){&head, sizeof head};
    *piece++ = (lvds_record_piece){rows->ticks, head.ticks_size};
    *piece++ = (lvds_record_piece){rows->logic, head.logic_size};
    *piece++ = (lvds_record_piece){rows->undefined, head.undefined_size};
    for (size_t c = 0; c < log->column_count; c++)
        *piece++ = (lvds_record_piece){rows->analog[log->columns[c]], rows->count * sizeof(float)};
    lvds_record_log_append(log->context, &log->records,
                           rows->ticks ? rows->ticks[0] : rows->first_tick, log->pieces,
                           (size_t)(piece - log->pieces));
    return LVDS_OK;
}

lvds_status lvds_sample_log_tap(lvds_context *context, const lvds_signals *capture,
                                lvds_sample_log *log)
{
    size_t channels = capture->info->channel_count;
    log->context = context;
    log->capture = capture;
    log->tap = (lvds_signals){capture->info, log, start, settle, read_rows};
    log->places = lvds_alloc(context, channels + 1, sizeof *log->places);
    log->columns = lvds_alloc(context, channels + 1, sizeof *log->columns);
    log->pieces = lvds_alloc(context, channels + FIXED_PIECES, sizeof *log->pieces);
    return log->places && log->columns && log->pieces ? LVDS_OK : LVDS_ERROR_MEMORY;
}

void lvds_sample_log_release(lvds_sample_log *log)
{
    lvds_record_log_close(&log->records);
    free(log->places);
    free(log->columns);
    free(log->pieces);
    *log = (lvds_sample_log){0};
}

/* Some rows of one record, as they are read back. */
typedef struct stored_rows {
    const lvds_sample_log *log;
    lvds_record record;
    rows_head head;
    uint64_t first;
    size_t count;
    int64_t ticks[STRETCH_ROWS];
    float values[STRETCH_ROWS];
    uint8_t *bytes;
    size_t room;
} stored_rows;

/* Reads these rows' part of an array that starts `offset` bytes after the head. */
static bool read_array(const stored_rows *rows, uint64_t offset, size_t row_size, void *to)
{
    return lvds_record_log_read(&rows->log->records, &rows->record,
                                sizeof rows->head + offset + rows->first * row_size,
                                rows->count * row_size, to);
}

static bool read_ticks(stored_rows *rows)
{
    for (size_t i = 0; i < rows->count; i++)
        rows->ticks[i] = rows->record.key + (int64_t)(rows->first + i);
    return !rows->head.ticks_size || read_array(rows, 0, sizeof *rows->ticks, rows->ticks);
}

static bool read_volts(stored_rows *rows, const lvds_probe *probe)
{
    const rows_head *head = &rows->head;
    const uint32_t channels[] = {probe->channel, probe->negative};
    uint32_t places[] = {0, LVDS_NO_CHANNEL};
    float legs[2][STRETCH_ROWS];
    for (uint32_t leg = 0; leg < 2 && channels[leg] != LVDS_NO_CHANNEL; leg++) {
        uint64_t offset = head->ticks_size + head->logic_size + head->undefined_size +
                          rows->log->places[channels[leg]] * head->count * sizeof(float);
        if (!read_array(rows, offset, sizeof(float), legs[leg]))
            return false;
        places[leg] = leg;
    }
    const lvds_rows both = {.analog = (const float *const[]){legs[0], legs[1]}};
    for (size_t i = 0; i < rows->count; i++)
        rows->values[i] = lvds_probe_volts(&both, places, i);
    return true;
}

static lvds_status read_levels(lvds_context *context, stored_rows *rows, uint32_t place)
{
    const rows_head *head = &rows->head;
    size_t stride = (size_t)(head->logic_size / head->count);
    size_t size = rows->count * stride;
    LVDS_TRY(lvds_reserve(context, &rows->bytes, &rows->room, 2 * size, 1));
    uint8_t *undefined = head->undefined_size ? rows->bytes + size : NULL;
    if (!read_array(rows, head->ticks_size, stride, rows->bytes) ||
        (undefined && !read_array(rows, head->ticks_size + head->logic_size, stride, undefined)))
        return LVDS_END;
    for (size_t i = 0, byte = place / 8; i < rows->count; i++, byte += stride)
        rows->values[i] = undefined && undefined[byte] >> place % 8 & 1
                              ? NAN
                              : (float)(rows->bytes[byte] >> place % 8 & 1);
    return LVDS_OK;
}

static bool read_head(stored_rows *rows)
{
    rows->first = 0;
    return lvds_record_log_read(&rows->log->records, &rows->record, 0, sizeof rows->head,
                                &rows->head);
}

/* Turns to the last row at or before `tick`, or else to the capture's first. */
static bool seek(stored_rows *rows, int64_t tick)
{
    const lvds_record_log *records = &rows->log->records;
    if (!(lvds_record_log_find(records, tick, &rows->record) ||
          lvds_record_log_get(records, 0, &rows->record)) ||
        !read_head(rows))
        return false;
    uint64_t found = 0;
    rows->count = 1;
    for (uint64_t end = rows->head.count; end - found > 1;) {
        rows->first = found + (end - found) / 2;
        if (!read_ticks(rows))
            return false;
        *(rows->ticks[0] <= tick ? &found : &end) = rows->first;
    }
    rows->first = found;
    return true;
}

static lvds_status read_stretch(lvds_context *context, stored_rows *rows, const lvds_probe *probe)
{
    const lvds_sample_log *log = rows->log;
    if (rows->first == rows->head.count &&
        !(lvds_record_log_get(&log->records, rows->record.number + 1, &rows->record) &&
          read_head(rows)))
        return LVDS_END;
    rows->count = (size_t)LVDS_MIN(rows->head.count - rows->first, STRETCH_ROWS);
    if (!read_ticks(rows))
        return LVDS_END;
    if (lvds_probe_is_analog(probe, log->tap.info))
        return read_volts(rows, probe) ? LVDS_OK : LVDS_END;
    return read_levels(context, rows, log->places[probe->channel]);
}

lvds_status lvds_sample_log_replay(lvds_context *context, const lvds_sample_log *log,
                                   const lvds_probe *probe, int64_t from, int64_t to,
                                   lvds_sample_handler handler, void *user)
{
    stored_rows rows = {log};
    lvds_status status = seek(&rows, from) ? LVDS_OK : LVDS_END;
    while (status == LVDS_OK && (status = read_stretch(context, &rows, probe)) == LVDS_OK) {
        for (size_t i = 0; status == LVDS_OK && i < rows.count; i++)
            if (!handler(user, rows.ticks[i], rows.values[i]) || rows.ticks[i] > to)
                status = LVDS_END;
        rows.first += rows.count;
    }
    free(rows.bytes);
    return status == LVDS_END ? LVDS_OK : status;
}
