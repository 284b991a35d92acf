/* What the fuzz targets of capture formats share: reading files as the wire and the list do. */
#ifndef LVDS_TESTS_FUZZ_READ_CAPTURE_H
#define LVDS_TESTS_FUZZ_READ_CAPTURE_H

#include <lvds/source.h>

#include <stdlib.h>

#include "formats/capture/capture.h"
#include "fuzz/fuzz.h"
#include "support/scratch.h"

enum { MOST_SELECTED = 80, MOST_ROWS = 20000 };

/* Touches the selected values, and aborts if time runs backwards. */
static inline void visit_rows(const lvds_signal_info *info, const lvds_rows *rows,
                              const uint32_t *places, size_t count, int64_t *latest)
{
    if (rows->count == 0 || (rows->ticks != NULL) != info->timed)
        abort();
    for (size_t row = 0; row < rows->count; row++) {
        int64_t tick = rows->ticks ? rows->ticks[row] : rows->first_tick + (int64_t)row;
        if (tick < *latest)
            abort();
        *latest = tick;
    }
    size_t last = rows->count - 1;
    for (size_t i = 0; i < count; i++) {
        size_t byte = last * rows->stride + places[i] / 8;
        volatile float value =
            info->channels[i].analog ? rows->analog[places[i]][last] : (float)rows->logic[byte];
        (void)value;
    }
}

/* Reads the first `count` channels. False if the capture is too long to be read to its end. */
static inline bool read_some_channels(const lvds_signals *signals, size_t count)
{
    uint32_t channels[MOST_SELECTED];
    uint32_t places[MOST_SELECTED];
    count = LVDS_MIN(count, signals->info->channel_count);
    for (uint32_t i = 0; i < count; i++)
        channels[i] = i;
    if (signals->start(signals->self, channels, count, places) != LVDS_OK)
        return false;
    int64_t latest = 0;
    size_t total = 0;
    for (lvds_rows rows; total < MOST_ROWS && signals->read(signals->self, &rows) == LVDS_OK;
         total += rows.count)
        visit_rows(signals->info, &rows, places, count, &latest);
    return total < MOST_ROWS;
}

/* `name` and `value` are one setting. */
static inline void read_capture(const char *const *paths, size_t count, const char *name,
                                const char *value)
{
    lvds_context *context = lvds_context_create();
    lvds_settings *settings = NULL;
    if (!context || lvds_settings_create(context, &settings) != LVDS_OK ||
        lvds_settings_set(context, settings, name, value) != LVDS_OK)
        abort();
    lvds_capture *capture = NULL;
    lvds_report *report = NULL;
    if (lvds_capture_open(context, paths, count, NULL, settings, &capture) == LVDS_OK) {
        const lvds_signals *signals = lvds_capture_signals(capture);
        if (read_some_channels(signals, 5) && read_some_channels(signals, MOST_SELECTED) &&
            signals->info->channel_count <= MOST_SELECTED)
            lvds_list_channels(context, paths, count, settings, &report);
    }
    lvds_report_free(report);
    lvds_capture_free(capture);
    lvds_settings_free(settings);
    lvds_context_free(context);
}

#endif
