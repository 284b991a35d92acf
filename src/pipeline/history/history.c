#include "pipeline/history/history.h"

#include <stdlib.h>
#include <string.h>

#include "pipeline/history/points.h"

/* Bits take 8 to 40 bytes a link clock, and samples from 9 to many hundreds. */
enum { BIT_LOG_SHARE = 4 };

lvds_status lvds_source_history_create(lvds_context *context, const lvds_signals *capture,
                                       const lvds_source_options *options,
                                       lvds_source_history **history)
{
    lvds_source_history *made = *history = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    uint64_t bit_bytes = options->history_bytes / BIT_LOG_SHARE;
    LVDS_TRY(lvds_record_log_open(context, options->history_folder, bit_bytes, options->keep_latest,
                                  &made->bits.records));
    LVDS_TRY(lvds_record_log_open(context, options->history_folder,
                                  options->history_bytes - bit_bytes, options->keep_latest,
                                  &made->samples.records));
    return lvds_sample_log_tap(context, capture, &made->samples);
}

void lvds_source_history_free(lvds_source_history *history)
{
    if (!history)
        return;
    lvds_sample_log_release(&history->samples);
    lvds_bit_log_release(&history->bits);
    free(history);
}

static void wire_clock(lvds_source_history *history, const lvds_plan *plan,
                       const lvds_reading *reading, unsigned link)
{
    unsigned clock = reading->clocks[reading->clock_count > 1 ? link : 0];
    const lvds_lane_origin *lane = history->lanes[link];
    while (!lane->probed && lane < &history->lanes[link][LVDS_MAX_LANES - 1])
        lane++;
    if (lane->probed && reading->clock_count > 0)
        history->clocks[link] =
            (lvds_lane_origin){true, plan->info.clocks[clock].inverted, plan->clocks[clock],
                               lane->trace, lane->delay_bits};
}

void lvds_source_history_wire(lvds_source_history *history, const lvds_plan *plan,
                              const lvds_reading *reading, const lvds_rewirer *rewirer)
{
    history->sample_period_ticks = plan->sample_period;
    if (plan->info.kind == LVDS_SIGNAL_SERIAL)
        history->edge_delay_s = plan->sample_period * plan->signals->info->tick / 2;
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &reading->map.wiring.lane[link][lane];
            if (wire->trace == LVDS_NO_TRACE || wire->silent ||
                plan->bits[wire->trace][0].channel == LVDS_NO_CHANNEL)
                continue;
            int delay_bits = wire->delay + (int)lvds_rewirer_skipped(rewirer) * LVDS_SLOTS;
            history->lanes[link][lane] =
                (lvds_lane_origin){true, wire->inverted, plan->bits[wire->trace][0],
                                   (size_t)wire->trace, (unsigned)delay_bits};
        }
        wire_clock(history, plan, reading, link);
    }
}

/* One allocation, which lvds_waveform_free() frees. */
typedef struct owned_waveform {
    lvds_waveform waveform;
    lvds_point points[LVDS_MOST_POINTS];
} owned_waveform;

static lvds_status recall(lvds_context *context, const lvds_source_history *history,
                          const lvds_lane_origin *origin, uint64_t clock, owned_waveform *made)
{
    lvds_waveform *waveform = &made->waveform;
    LVDS_TRY(lvds_bit_log_recall(context, &history->bits, origin->trace, origin->delay_bits, clock,
                                 waveform));
    for (size_t i = 0; i <= LVDS_WAVEFORM_BITS; i++)
        waveform->bounds_s[i] -= history->edge_delay_s;
    waveform->inverted = origin->inverted;
    waveform->analog = lvds_probe_is_analog(&origin->probe, history->samples.tap.info);
    waveform->low = waveform->analog ? origin->probe.swing.low : 0;
    waveform->high = waveform->analog ? origin->probe.swing.high : 1;
    return lvds_gather_points(context, &history->samples, &origin->probe,
                              history->sample_period_ticks, waveform, made->points);
}

lvds_status lvds_source_history_recall(lvds_context *context, const lvds_source_history *history,
                                       unsigned link, int lane, uint64_t clock,
                                       lvds_waveform **waveform)
{
    bool is_clock = lane == LVDS_CLOCK_LANE;
    const lvds_lane_origin *origin =
        is_clock ? &history->clocks[link] : &history->lanes[link][lane];
    if (!origin->probed)
        return LVDS_END;
    owned_waveform *made = lvds_alloc(context, 1, sizeof *made);
    lvds_status status = made ? recall(context, history, origin, clock, made) : LVDS_ERROR_MEMORY;
    if (status != LVDS_OK) {
        free(made);
        return status;
    }
    if (is_clock)
        memset(made->waveform.margins, LVDS_NO_MARGIN, sizeof made->waveform.margins);
    *waveform = &made->waveform;
    return LVDS_OK;
}

void lvds_waveform_free(lvds_waveform *waveform)
{
    free(waveform);
}
