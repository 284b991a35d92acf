/* Symbols to pictures: decodes each line that the raster finds into a store of rows, and shows
 * those rows as a frame once the raster knows where they belong. A line index is the same
 * frames without the rows. */
#include <lvds/codec.h>

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "base/limits.h"
#include "codec/history.h"
#include "codec/picture.h"
#include "codec/rows.h"
#include "link/mode.h"
#include "raster/raster.h"

/* How a further link's DE has compared with link 0's. */
typedef struct link_step {
    bool carries_de; /* many transmitters send it on link 0 alone */
    bool differed;
    bool reported;
    uint64_t differed_at;
} link_step;

struct lvds_decoder {
    lvds_context *context;
    lvds_mode mode;
    lvds_frame_handler handler;
    void *user;
    lvds_status stopped;
    bool index_only;
    lvds_raster *raster;
    unsigned de_lane;
    uint8_t de_mask;

    lvds_history history;    /* clocks of earlier runs that a line may still need */
    const lvds_symbols *run; /* the one being fed, which follows the history */

    uint32_t width; /* of the pictures; 0 until the first line */
    size_t row_size;
    uint8_t *store; /* the rows of lines that are in no frame yet */
    size_t stored;
    size_t store_room;
    uint8_t *assembled; /* the picture, when it is not simply the first rows of the store */
    size_t assembled_room;
    lvds_line *lines;
    size_t line_room;
    bool size_reported;
    link_step steps[LVDS_MAX_LINKS];
    lvds_row_coder rows;
};

static lvds_status choose_width(lvds_decoder *decoder, uint32_t wire_clocks)
{
    const lvds_mode *mode = &decoder->mode;
    uint32_t width = mode->h.active ? mode->h.active : wire_clocks * mode->links;
    if (width > LVDS_MAX_SIDE)
        return lvds_fail(decoder->context, LVDS_ERROR_LIMIT,
                         "DE stays high for %u pixels, past the limit of %d in a line; check the "
                         "lane that carries DE, and --links",
                         width, LVDS_MAX_SIDE);
    decoder->width = width;
    return LVDS_OK;
}

static lvds_status open_store(lvds_decoder *decoder, uint32_t wire_clocks)
{
    const lvds_mode *mode = &decoder->mode;
    LVDS_TRY(choose_width(decoder, wire_clocks));
    decoder->row_size = decoder->width * lvds_pixel_size(decoder->rows.format);
    return lvds_reserve(decoder->context, &decoder->store, &decoder->store_room,
                        mode->h.active ? mode->v.active : 0, decoder->row_size);
}

static lvds_status reserve_rows(lvds_decoder *decoder, uint8_t **rows, size_t *room, size_t count,
                                size_t pictures)
{
    if (count * decoder->width > pictures * LVDS_MAX_PIXELS)
        return lvds_fail(decoder->context, LVDS_ERROR_LIMIT,
                         "%zu lines of %u pixels are past the limit of %d pixels in a picture; "
                         "check the lane that carries DE, or give --size",
                         count, decoder->width, LVDS_MAX_PIXELS);
    return lvds_reserve(decoder->context, rows, room, count, decoder->row_size);
}

/* Decodes the span from the stream's clock `from`, wherever that is kept. */
static void decode_span(const lvds_decoder *decoder, lvds_row_span span, uint64_t from)
{
    const lvds_history *history = &decoder->history;
    const size_t clocks = span.clocks;
    size_t old = from < history->end ? (size_t)LVDS_MIN(history->end - from, clocks) : 0;
    if (old) {
        span.symbols = &history->symbols;
        span.at = (size_t)(from - history->first);
        span.clocks = old;
        lvds_row_code(&decoder->rows, &span);
    }
    if (old < clocks) {
        span.symbols = decoder->run;
        span.at = (size_t)(from + old - history->end);
        span.first += old;
        span.clocks = clocks - old;
        lvds_row_code(&decoder->rows, &span);
    }
}

static bool de_at(const lvds_decoder *decoder, unsigned link, uint64_t clock)
{
    const lvds_history *history = &decoder->history;
    const bool old = clock < history->end;
    const uint8_t *lane = (old ? &history->symbols : decoder->run)->lane[link][decoder->de_lane];
    return lane[clock - (old ? history->first : history->end)] & decoder->de_mask;
}

/* A link that is early or late has DE low at one end of a line, or of the frame. */
static void check_step(lvds_decoder *decoder, unsigned link, const lvds_line *line)
{
    link_step *step = &decoder->steps[link];
    const bool first = de_at(decoder, link, line->first_clock);
    const bool last = de_at(decoder, link, line->first_clock + line->clocks - 1);
    step->carries_de |= first || last;
    if (!step->differed && !(first && last)) {
        step->differed = true;
        step->differed_at = line->first_clock;
    }
    if (!step->carries_de || !step->differed || step->reported)
        return;
    step->reported = true;
    lvds_warn(decoder->context,
              "link %u's DE disagrees with link 0's in the line at link clock %" PRIu64
              ", so its pixels may be out of place from there on; check that the links stay in "
              "step, and that link's lane %u",
              link, step->differed_at, decoder->de_lane);
}

static lvds_status store_line(void *user, const lvds_line *line)
{
    lvds_decoder *decoder = user;
    const lvds_geometry wire = lvds_raster_geometry(decoder->raster);
    if (!decoder->width)
        LVDS_TRY(open_store(decoder, wire.width));
    /* While the height is being measured, the store may hold part of a frame and a whole one. */
    LVDS_TRY(reserve_rows(decoder, &decoder->store, &decoder->store_room, decoder->stored + 1, 2));
    lvds_row_span span = {.row = decoder->store + decoder->stored++ * decoder->row_size,
                          .row_clocks = decoder->width / decoder->mode.links,
                          .next_row = (ptrdiff_t)decoder->row_size,
                          .next_symbols = wire.h_total};
    span.first = LVDS_MIN(line->skipped, span.row_clocks);
    span.clocks = LVDS_MIN(line->clocks, span.row_clocks - span.first);
    if (span.clocks < span.row_clocks)
        lvds_pixels_clear(span.row, decoder->width, decoder->rows.format);
    decode_span(decoder, span, line->first_clock);
    for (unsigned link = 1; link < decoder->mode.links && line->state == LVDS_LINE_GOOD; link++)
        check_step(decoder, link, line);
    return LVDS_OK;
}

static void report_size(lvds_decoder *decoder, uint32_t height)
{
    const lvds_geometry wire = lvds_raster_geometry(decoder->raster);
    const uint32_t wire_width = wire.width * decoder->mode.links;
    const char *advice = "they are cropped or padded with black. Check --size, --panel and --links";
    if (decoder->size_reported ||
        (wire_width == decoder->width && (!wire.height || wire.height == height)))
        return;
    decoder->size_reported = true;
    if (wire.height)
        lvds_warn(decoder->context, "the capture's frames are %ux%u, not the %ux%u given; %s",
                  wire_width, wire.height, decoder->width, height, advice);
    else
        lvds_warn(decoder->context, "the capture's lines are %u pixels wide, not the %u given; %s",
                  wire_width, decoder->width, advice);
}

/* Crops or pads the wire's lines to the picture's height. */
static lvds_status fit_lines(lvds_decoder *decoder, const lvds_raster_frame *wire,
                             lvds_frame *frame)
{
    const uint32_t height = frame->picture.height;
    LVDS_TRY(lvds_reserve(decoder->context, &decoder->lines, &decoder->line_room, height,
                          sizeof *decoder->lines));
    for (uint32_t y = 0; y < height; y++) {
        lvds_line *line = &decoder->lines[y];
        if (y < wire->height)
            *line = wire->lines[y];
        else
            *line = (lvds_line){.first_clock = line[-1].first_clock + frame->line_clocks,
                                .state = wire->complete ? LVDS_LINE_MISSING : LVDS_LINE_CUT};
        frame->damaged_lines += lvds_is_damaged(line->state);
    }
    frame->lines = decoder->lines;
    return LVDS_OK;
}

static lvds_status assemble(lvds_decoder *decoder, uint8_t *rows, lvds_frame *frame)
{
    lvds_picture *picture = &frame->picture;
    uint32_t present = 0;
    while (present < picture->height && frame->lines[present].clocks)
        present++;
    picture->pixels = rows;
    if (present == picture->height)
        return LVDS_OK;
    LVDS_TRY(
        reserve_rows(decoder, &decoder->assembled, &decoder->assembled_room, picture->height, 1));
    picture->pixels = decoder->assembled;
    for (uint32_t y = 0; y < picture->height; y++) {
        if (frame->lines[y].clocks) {
            memcpy(lvds_picture_row(picture, y), rows, decoder->row_size);
            rows += decoder->row_size;
        } else {
            lvds_pixels_clear(lvds_picture_row(picture, y), picture->width, picture->format);
        }
    }
    return LVDS_OK;
}

static uint64_t end_of(const lvds_raster_frame *wire, uint32_t width)
{
    const lvds_line *last = &wire->lines[wire->height - 1];
    while (last > wire->lines && last->state == LVDS_LINE_CUT && last->clocks == 0)
        last--;
    return last->first_clock + (last->state == LVDS_LINE_CUT ? last->clocks : width);
}

/* Everything of a frame but its pixels. */
static lvds_status lay_out(lvds_decoder *decoder, const lvds_raster_frame *wire, lvds_frame *frame)
{
    const uint32_t height = decoder->mode.v.active ? decoder->mode.v.active : wire->height;
    const lvds_geometry seen = lvds_raster_geometry(decoder->raster);
    *frame = (lvds_frame){.picture = {.width = decoder->width,
                                      .height = height,
                                      .format = decoder->rows.format,
                                      .stride = (ptrdiff_t)decoder->row_size},
                          .index = wire->index,
                          .complete = wire->complete,
                          .line_clocks = seen.h_total,
                          .end_clock = end_of(wire, seen.width)};
    report_size(decoder, height);
    return fit_lines(decoder, wire, frame);
}

static lvds_status show_frame(void *user, const lvds_raster_frame *wire)
{
    lvds_decoder *decoder = user;
    lvds_frame frame;
    LVDS_TRY(lay_out(decoder, wire, &frame));
    LVDS_TRY(assemble(decoder, decoder->store + wire->dropped * decoder->row_size, &frame));
    LVDS_TRY(decoder->handler(decoder->user, &frame));
    decoder->stored -= wire->used;
    memmove(decoder->store, decoder->store + wire->used * decoder->row_size,
            decoder->stored * decoder->row_size);
    return LVDS_OK;
}

static lvds_status index_frame(void *user, const lvds_raster_frame *wire)
{
    lvds_decoder *decoder = user;
    lvds_frame frame;
    LVDS_TRY(choose_width(decoder, lvds_raster_geometry(decoder->raster).width));
    LVDS_TRY(lay_out(decoder, wire, &frame));
    return decoder->handler(decoder->user, &frame);
}

static lvds_status create(lvds_context *context, const lvds_mode *mode, bool index_only,
                          lvds_frame_handler handler, void *user, lvds_decoder **decoder)
{
    LVDS_TRY(lvds_mode_check_partial(context, mode));
    if (!handler)
        return lvds_fail(context, LVDS_ERROR_USAGE, "a decoder needs a handler for its frames");
    lvds_decoder *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->mode = *mode;
    made->handler = handler;
    made->user = user;
    made->index_only = index_only;
    unsigned slot = 0;
    lvds_mode_find_bit(mode, LVDS_BIT_DE, &made->de_lane, &slot);
    made->de_mask = lvds_slot_mask(slot);
    const lvds_geometry expected = lvds_geometry_of(mode);
    const lvds_raster_handlers handlers = {index_only ? NULL : store_line,
                                           index_only ? index_frame : show_frame, made};
    lvds_status status = lvds_raster_create(context, &expected, &handlers, &made->raster);
    if (status == LVDS_OK)
        *decoder = made;
    else
        free(made);
    return status;
}

lvds_status lvds_decoder_create(lvds_context *context, const lvds_mode *mode,
                                lvds_pixel_format format, lvds_frame_handler handler, void *user,
                                lvds_decoder **decoder)
{
    *decoder = NULL;
    LVDS_TRY(lvds_pixel_format_check(context, format));
    LVDS_TRY(create(context, mode, false, handler, user, decoder));
    lvds_row_decoder_init(&(*decoder)->rows, context->cpu, mode, format);
    return LVDS_OK;
}

lvds_status lvds_decoder_create_index(lvds_context *context, const lvds_mode *mode,
                                      lvds_frame_handler handler, void *user,
                                      lvds_decoder **decoder)
{
    *decoder = NULL;
    return create(context, mode, true, handler, user, decoder);
}

void lvds_decoder_free(lvds_decoder *decoder)
{
    if (!decoder)
        return;
    lvds_raster_free(decoder->raster);
    lvds_history_release(&decoder->history);
    free(decoder->store);
    free(decoder->assembled);
    free(decoder->lines);
    free(decoder);
}

static lvds_status feed(lvds_decoder *decoder, const lvds_symbols *symbols)
{
    decoder->run = symbols;
    LVDS_TRY(lvds_raster_feed(decoder->raster, symbols->lane[0][decoder->de_lane], symbols->clocks,
                              decoder->de_mask, symbols->after_gap));
    if (decoder->index_only)
        return LVDS_OK;
    return lvds_history_keep(decoder->context, &decoder->history, &decoder->mode, symbols,
                             lvds_raster_horizon(decoder->raster));
}

static lvds_status check_lanes(const lvds_decoder *decoder, const lvds_symbols *symbols)
{
    if (!decoder->index_only)
        return lvds_lanes_check(decoder->context, &decoder->mode, symbols);
    if (!symbols->lane[0][decoder->de_lane])
        return lvds_fail(decoder->context, LVDS_ERROR_USAGE,
                         "lane %u of link 0 is NULL, but a line index needs it for DE",
                         decoder->de_lane);
    return LVDS_OK;
}

lvds_status lvds_decoder_feed(lvds_decoder *decoder, const lvds_symbols *symbols)
{
    LVDS_TRY(decoder->stopped);
    if (symbols->clocks)
        LVDS_TRY(check_lanes(decoder, symbols));
    decoder->stopped = feed(decoder, symbols);
    return decoder->stopped;
}

lvds_status lvds_decoder_finish(lvds_decoder *decoder)
{
    LVDS_TRY(decoder->stopped);
    decoder->stopped = lvds_raster_finish(decoder->raster);
    return decoder->stopped;
}
