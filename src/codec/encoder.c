/* Pictures to symbols: the blanking, and each active line through the row coder. */
#include <lvds/codec.h>

#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "codec/picture.h"
#include "codec/rows.h"
#include "link/mode.h"

struct lvds_encoder {
    lvds_context *context;
    lvds_cpu cpu;
    lvds_mode mode;
    /* Where the parts of a line end, in clocks. */
    size_t sync_end;
    size_t porch_end;
    size_t active_end;
    size_t line_end;
    uint8_t blank[2][2][LVDS_MAX_LANES]; /* by vertical sync, horizontal sync and lane */
    lvds_row_coder rows;                 /* for the latest picture's format */
};

lvds_status lvds_encoder_create(lvds_context *context, const lvds_mode *mode,
                                lvds_encoder **encoder)
{
    *encoder = NULL;
    LVDS_TRY(lvds_mode_check(context, mode));
    lvds_encoder *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->cpu = context->cpu;
    made->mode = *mode;
    made->sync_end = mode->h.sync / mode->links;
    made->porch_end = made->sync_end + mode->h.back_porch / mode->links;
    made->active_end = made->porch_end + mode->h.active / mode->links;
    made->line_end = mode->h.total / mode->links;
    for (unsigned syncs = 0; syncs < 4; syncs++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            made->blank[syncs / 2][syncs % 2][lane] =
                lvds_control_symbol(mode, lane, false, syncs % 2, syncs / 2);
    *encoder = made;
    return LVDS_OK;
}

void lvds_encoder_free(lvds_encoder *encoder)
{
    free(encoder);
}

static void blank_lane(const lvds_encoder *encoder, uint8_t *line, uint8_t sync, uint8_t porch,
                       bool active)
{
    size_t porch_start = sync == porch ? 0 : encoder->sync_end;
    size_t porch_end = active ? encoder->porch_end : encoder->line_end;
    if (porch_start)
        memset(line, sync, porch_start);
    memset(line + porch_start, porch, porch_end - porch_start);
    if (active)
        memset(line + encoder->active_end, porch, encoder->line_end - encoder->active_end);
}

static void encode_line(const lvds_encoder *encoder, const lvds_picture *picture, uint32_t line,
                        const lvds_symbols *out, size_t at)
{
    const lvds_mode *mode = &encoder->mode;
    const uint32_t top = mode->v.sync + mode->v.back_porch;
    const bool active = line >= top && line - top < mode->v.active;
    const bool v_sync = line < mode->v.sync;
    for (unsigned link = 0; link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            blank_lane(encoder, out->lane[link][lane] + at, encoder->blank[v_sync][1][lane],
                       encoder->blank[v_sync][0][lane], active);
    if (!active)
        return;
    const size_t clocks = encoder->active_end - encoder->porch_end;
    lvds_row_code(&encoder->rows, &(lvds_row_span){.row = lvds_picture_row(picture, line - top),
                                                   .row_clocks = clocks,
                                                   .clocks = clocks,
                                                   .symbols = out,
                                                   .at = at + encoder->porch_end,
                                                   .next_row = picture->stride,
                                                   .next_symbols = (ptrdiff_t)encoder->line_end});
}

static lvds_status check_picture(const lvds_encoder *encoder, const lvds_picture *picture)
{
    const lvds_mode *mode = &encoder->mode;
    LVDS_TRY(lvds_pixel_format_check(encoder->context, picture->format));
    if (picture->width != mode->h.active || picture->height != mode->v.active)
        return lvds_fail(encoder->context, LVDS_ERROR_USAGE,
                         "the picture is %ux%u but the mode is %ux%u; resize it, or give --fit "
                         "pad|crop|scale",
                         picture->width, picture->height, mode->h.active, mode->v.active);
    if (!picture->pixels)
        return lvds_fail(encoder->context, LVDS_ERROR_USAGE,
                         "the picture has no pixels; make it with lvds_picture_alloc()");
    return LVDS_OK;
}

static lvds_status check_room(const lvds_encoder *encoder, uint32_t first, uint32_t count,
                              const lvds_symbols *out)
{
    const uint32_t total = encoder->mode.v.total;
    if (first > total || count > total - first)
        return lvds_fail(encoder->context, LVDS_ERROR_USAGE,
                         "%u lines from line %u do not lie within a raster of %u lines", count,
                         first, total);
    if (out->clocks < count * encoder->line_end)
        return lvds_fail(encoder->context, LVDS_ERROR_USAGE,
                         "%u lines need room for %zu clocks, but the symbols have room for %zu",
                         count, count * encoder->line_end, out->clocks);
    return lvds_lanes_check(encoder->context, &encoder->mode, out);
}

lvds_status lvds_encode_lines(lvds_encoder *encoder, const lvds_picture *picture, uint32_t first,
                              uint32_t count, const lvds_symbols *out)
{
    LVDS_TRY(check_picture(encoder, picture));
    LVDS_TRY(check_room(encoder, first, count, out));
    if (!encoder->rows.kernel || encoder->rows.format != picture->format)
        lvds_row_encoder_init(&encoder->rows, encoder->cpu, &encoder->mode, picture->format);
    for (uint32_t i = 0; i < count; i++)
        encode_line(encoder, picture, first + i, out, i * encoder->line_end);
    return LVDS_OK;
}

lvds_status lvds_encode_frame(lvds_encoder *encoder, const lvds_picture *picture,
                              const lvds_symbols *out)
{
    return lvds_encode_lines(encoder, picture, 0, encoder->mode.v.total, out);
}
