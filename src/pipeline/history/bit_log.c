#include "pipeline/history/bit_log.h"

#include <math.h>
#include <stdlib.h>

/* A record is this, and the block's packed margins. */
typedef struct run_head {
    uint64_t held_clocks;
    uint64_t run_clocks;
    uint64_t block_clocks;
    uint64_t after_gap;
} run_head;

lvds_status lvds_bit_log_add(lvds_context *context, lvds_bit_log *log,
                             const lvds_trace_block *block, size_t held_clocks, size_t run_clocks)
{
    if (log->records.stopped)
        return LVDS_OK;
    LVDS_TRY(lvds_margins_pack(context, block, &log->packed));
    run_head head = {held_clocks, run_clocks, block->clocks, block->after_gap};
    const lvds_record_piece pieces[] = {{&head, sizeof head},
                                        {log->packed.bytes, log->packed.size}};
    lvds_record_log_append(context, &log->records, (int64_t)log->clocks_given, pieces,
                           LVDS_COUNT(pieces));
    log->clocks_given += run_clocks;
    return LVDS_OK;
}

void lvds_bit_log_release(lvds_bit_log *log)
{
    lvds_record_log_close(&log->records);
    free(log->packed.bytes);
    *log = (lvds_bit_log){0};
}

/* A bit of the traces, counted from the start of a record's block. */
typedef struct bit_place {
    lvds_record record;
    run_head head;
    int64_t bit;
} bit_place;

static bool turn_to(const lvds_record_log *records, uint64_t number, bit_place *place)
{
    return lvds_record_log_get(records, number, &place->record) &&
           lvds_record_log_read(records, &place->record, 0, sizeof place->head, &place->head);
}

static int64_t block_bits(const bit_place *place)
{
    return (int64_t)place->head.block_clocks * LVDS_SLOTS;
}

/* Moves to the block that holds the bit. False if that is missing, or beyond a gap. */
static bool find_block(const lvds_record_log *records, bit_place *place)
{
    while (place->bit < 0) {
        if (place->head.after_gap || !turn_to(records, place->record.number - 1, place))
            return false;
        place->bit += block_bits(place);
    }
    while (place->bit >= block_bits(place)) {
        place->bit -= block_bits(place);
        if (!turn_to(records, place->record.number + 1, place) || place->head.after_gap)
            return false;
    }
    return true;
}

typedef struct loaded_block {
    uint64_t number; /* of its record */
    lvds_packed_margins packed;
    lvds_trace_block block; /* has no clocks until one is loaded */
} loaded_block;

static lvds_status load(lvds_context *context, const lvds_record_log *records,
                        const lvds_record *record, loaded_block *loaded)
{
    if (loaded->block.clocks && loaded->number == record->number)
        return LVDS_OK;
    lvds_packed_margins *packed = &loaded->packed;
    loaded->number = record->number;
    loaded->block.clocks = 0;
    LVDS_TRY(lvds_margins_resize(context, packed, (size_t)record->size - sizeof(run_head)));
    if (!lvds_record_log_read(records, record, sizeof(run_head), packed->size, packed->bytes))
        return LVDS_END;
    return lvds_margins_unpack(context, packed, &loaded->block);
}

/* `bit` may be the one after the block's last. */
static double bit_start_s(const lvds_trace_block *block, size_t trace, size_t bit)
{
    if (!block->times)
        return NAN;
    size_t clock = LVDS_MIN(bit / LVDS_SLOTS, block->clocks - 1);
    double bit_s = (block->times[clock + 1] - block->times[clock]) / LVDS_SLOTS;
    return block->times[clock] + (double)(bit - clock * LVDS_SLOTS) * bit_s +
           block->lateness[trace];
}

lvds_status lvds_bit_log_recall(lvds_context *context, const lvds_bit_log *log, size_t trace,
                                unsigned delay_bits, uint64_t clock, lvds_waveform *waveform)
{
    const lvds_record_log *records = &log->records;
    bit_place first = {0};
    if (clock > INT64_MAX || !lvds_record_log_find(records, (int64_t)clock, &first.record) ||
        !turn_to(records, first.record.number, &first))
        return LVDS_END;
    uint64_t in_run = clock - (uint64_t)first.record.key;
    if (in_run >= first.head.run_clocks)
        return LVDS_END;
    first.bit = ((int64_t)in_run - (int64_t)first.head.held_clocks - 1) * LVDS_SLOTS + delay_bits;

    loaded_block loaded = {0};
    lvds_status status = LVDS_OK;
    waveform->bounds_s[0] = NAN;
    for (size_t i = 0; i < LVDS_WAVEFORM_BITS && status >= LVDS_OK; i++, first.bit++) {
        bit_place place = first;
        status =
            find_block(records, &place) ? load(context, records, &place.record, &loaded) : LVDS_END;
        waveform->margins[i] = LVDS_NO_MARGIN;
        waveform->bounds_s[i + 1] = NAN;
        if (status != LVDS_OK || !loaded.block.margins[trace])
            continue;
        waveform->margins[i] = loaded.block.margins[trace][place.bit];
        waveform->bounds_s[i] = bit_start_s(&loaded.block, trace, (size_t)place.bit);
        waveform->bounds_s[i + 1] = bit_start_s(&loaded.block, trace, (size_t)place.bit + 1);
    }
    free(loaded.packed.bytes);
    if (status < LVDS_OK)
        return status;
    return waveform->margins[LVDS_SLOTS] == LVDS_NO_MARGIN ? LVDS_END : LVDS_OK;
}
