/* Takes timing from the raster finder's frames, and CRCs from the decoder's. */
#include "analysis/measure/meter.h"

#include <libdeflate.h>
#include <lvds/codec.h>
#include <math.h>
#include <stdlib.h>

#include "analysis/measure/syncs.h"
#include "codec/picture.h"
#include "raster/raster.h"

enum { RECENT_GAPS = 64 };

/* The ends of the frame before. A line's clocks are 0 if its start was not seen. */
typedef struct frame_ends {
    lvds_line top;
    lvds_line bottom;
    bool complete;
} frame_ends;

struct lvds_meter {
    lvds_context quiet; /* the decoder reports damage; the second raster need not repeat it */
    lvds_context *context;
    lvds_raster *raster;
    lvds_decoder *decoder;
    lvds_syncs syncs;
    lvds_measurements counts;
    uint64_t stated_clocks; /* in a frame */
    lvds_spread width;
    lvds_spread line_clocks;
    lvds_spread height;
    lvds_spread frame_clocks;
    frame_ends before;
    uint64_t gaps[RECENT_GAPS];
    size_t gap_count;
    uint64_t latest_gap;
    bool de_was_low;
    uint32_t crcs[LVDS_MAX_CRCS];
    uint32_t last_crc;
    bool finished;
};

static bool is_whole(const lvds_line *line)
{
    return line->clocks > 0 && line->state != LVDS_LINE_CUT;
}

static bool has_gap(const lvds_meter *meter, uint64_t from, uint64_t to)
{
    bool forgotten = meter->gap_count > RECENT_GAPS;
    for (size_t i = 0; i < LVDS_MIN(meter->gap_count, RECENT_GAPS); i++) {
        if (meter->gaps[i] > from && meter->gaps[i] <= to)
            return true;
        forgotten &= meter->gaps[i] > from;
    }
    return forgotten;
}

/* From one line to a later one. The capture may have cut the outer end off either. */
static void add_distance(const lvds_meter *meter, const lvds_line *from, const lvds_line *to,
                         lvds_spread *spread)
{
    if (from->clocks == 0 || to->clocks == 0 || has_gap(meter, from->first_clock, to->first_clock))
        return;
    if (is_whole(from))
        lvds_spread_add(spread, to->first_clock - from->first_clock);
    else if (is_whole(to))
        lvds_spread_add(spread, to->first_clock + to->clocks - from->first_clock - from->clocks);
}

static lvds_status time_frame(void *user, const lvds_raster_frame *frame)
{
    lvds_meter *meter = user;
    const lvds_line *lines = frame->lines;
    for (uint32_t row = 0; row < frame->height; row++) {
        if (is_whole(&lines[row]))
            lvds_spread_add(&meter->width, lines[row].clocks);
        if (row > 0)
            add_distance(meter, &lines[row - 1], &lines[row], &meter->line_clocks);
    }
    if (frame->complete)
        lvds_spread_add(&meter->height, frame->used);
    meter->counts.tallest = LVDS_MAX(meter->counts.tallest, (uint32_t)frame->used);
    meter->counts.damaged_lines += frame->damaged_lines;

    /* Beside a complete frame, the near end of a partial one is surely its top or bottom. */
    frame_ends ends = {lines[0], lines[frame->height - 1], frame->complete};
    if (meter->before.complete)
        add_distance(meter, &meter->before.top, &ends.top, &meter->frame_clocks);
    else if (frame->complete)
        add_distance(meter, &meter->before.bottom, &ends.bottom, &meter->frame_clocks);
    meter->before = ends;
    return LVDS_OK;
}

static lvds_status sum_frame(void *user, const lvds_frame *frame)
{
    lvds_meter *meter = user;
    const lvds_picture *picture = &frame->picture;
    if (!frame->complete)
        return LVDS_OK;
    uint32_t crc = 0;
    for (uint32_t y = 0; y < picture->height; y++)
        crc = libdeflate_crc32(crc, lvds_picture_row(picture, y),
                               picture->width * lvds_pixel_size(picture->format));
    if (meter->counts.frames < LVDS_MAX_CRCS)
        meter->crcs[meter->counts.frames] = crc;
    meter->counts.crc_changes += meter->counts.frames++ > 0 && crc != meter->last_crc;
    meter->last_crc = crc;
    return LVDS_OK;
}

lvds_status lvds_meter_create(lvds_context *context, const lvds_mode *mode, const lvds_mode *stated,
                              lvds_meter **meter)
{
    lvds_mode open = {mode->mapping, mode->links, mode->layout, mode->mirror};
    if (stated && stated->links == mode->links) {
        open.h = stated->h;
        open.v = stated->v;
    }
    lvds_meter *made = *meter = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    lvds_context_init_quiet(&made->quiet, context);
    made->context = context;
    made->counts.mode = open;
    made->stated_clocks = lvds_mode_frame_clocks(&open);
    lvds_syncs_init(&made->syncs, &open);
    lvds_pixel_format format = open.mapping.depth > 8 ? LVDS_RGB48LE : LVDS_RGB24;
    lvds_geometry geometry = lvds_geometry_of(&open);
    lvds_raster_handlers handlers = {.on_frame = time_frame, .user = made};
    lvds_status status =
        lvds_decoder_create(context, &open, format, sum_frame, made, &made->decoder);
    if (status == LVDS_OK &&
        lvds_raster_create(&made->quiet, &geometry, &handlers, &made->raster) != LVDS_OK)
        status = lvds_fail(context, LVDS_ERROR_MEMORY, "%s", made->quiet.error);
    if (status != LVDS_OK) {
        lvds_meter_free(made);
        *meter = NULL;
    }
    return status;
}

void lvds_meter_free(lvds_meter *meter)
{
    if (!meter)
        return;
    lvds_raster_free(meter->raster);
    lvds_decoder_free(meter->decoder);
    free(meter);
}

static void note_usage(const uint8_t *lane, const uint8_t *de, uint8_t de_mask, size_t clocks,
                       lvds_lane_usage *usage)
{
    lvds_lane_usage seen = *usage;
    for (size_t i = 0; i < clocks; i++) {
        uint8_t active = de[i] & de_mask ? LVDS_SYMBOL_MASK : 0;
        seen.high |= lane[i] & active;
        seen.low |= (uint8_t)(~lane[i] & active);
        seen.ever_high |= lane[i];
    }
    *usage = seen;
}

static lvds_status aloud(lvds_meter *meter, lvds_status status)
{
    return status < 0 ? lvds_fail(meter->context, status, "%s", meter->quiet.error) : status;
}

lvds_status lvds_meter_feed(lvds_meter *meter, const lvds_symbols *symbols)
{
    if (symbols->clocks == 0)
        return LVDS_OK;
    LVDS_TRY(lvds_decoder_feed(meter->decoder, symbols));
    if (symbols->after_gap)
        meter->gaps[meter->gap_count++ % RECENT_GAPS] = meter->latest_gap = meter->syncs.clocks;
    const lvds_control *de = &meter->syncs.controls[0];
    const lvds_mode *mode = &meter->counts.mode;
    for (unsigned link = 0; link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            note_usage(symbols->lane[link][lane], symbols->lane[0][de->lane], de->mask,
                       symbols->clocks, &meter->counts.usage[link][lane]);
    lvds_syncs_feed(&meter->syncs, symbols);
    meter->de_was_low |= !de->level || de->first_edge;
    meter->counts.unbroken_clocks =
        LVDS_MAX(meter->counts.unbroken_clocks, meter->syncs.clocks - meter->latest_gap);
    return aloud(meter, lvds_raster_feed(meter->raster, symbols->lane[0][de->lane], symbols->clocks,
                                         de->mask, symbols->after_gap));
}

lvds_status lvds_meter_finish(lvds_meter *meter)
{
    if (meter->finished)
        return LVDS_OK;
    meter->finished = true;
    LVDS_TRY(lvds_decoder_finish(meter->decoder));
    LVDS_TRY(aloud(meter, lvds_raster_finish(meter->raster)));
    /* One frame shows no period, but a stream that is as long as it says a frame is has one. */
    if (meter->height.count == 1 && meter->frame_clocks.count == 0 && meter->gap_count == 0 &&
        meter->syncs.clocks == meter->stated_clocks) {
        meter->counts.v_total_assumed = true;
        lvds_spread_add(&meter->frame_clocks, meter->stated_clocks);
        lvds_syncs_loop(&meter->syncs);
    }
    return LVDS_OK;
}

void lvds_meter_read(const lvds_meter *meter, lvds_measurements *m)
{
    *m = meter->counts;
    m->clocks = meter->syncs.clocks;
    m->de_stays_high = !meter->de_was_low;
    m->lines = meter->width.count;
    m->crcs = meter->crcs;
    m->h.active = lvds_spread_figure(&meter->width);
    m->h.total = lvds_spread_figure(&meter->line_clocks);
    m->v.active = lvds_spread_figure(&meter->height);
    m->frame_clocks = lvds_spread_figure(&meter->frame_clocks);
    const lvds_spread *lines = &meter->line_clocks;
    double line = lines->count > 0 ? (double)lines->sum / (double)lines->count : NAN;
    lvds_syncs_read(&meter->syncs, line, m);
    m->v.total =
        (lvds_figure){round(m->frame_clocks.value / line), round(m->frame_clocks.min / line),
                      round(m->frame_clocks.max / line)};
}
