/* Pictures to symbols: the blanking, and each active line through the row coder. */
#include <lvds/codec.h>

#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "codec/picture.h"
#include "codec/rows.h"
#include "link/mode.h"

/* More output than this will not stay in a cache, and is faster written past it. */
enum { STREAM_BYTES = 2 << 20 };

struct lvds_encoder {
    lvds_context *context;
    lvds_cpu cpu;
    lvds_mode mode;
    /* The parts of a line, in clocks. */
    size_t sync;
    size_t back_porch;
    size_t active;
    size_t total;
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
    made->sync = mode->h.sync / mode->links;
    made->back_porch = mode->h.back_porch / mode->links;
    made->active = mode->h.active / mode->links;
    made->total = mode->h.total / mode->links;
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

/* Lines being written. Blanking is written late, so that equal stretches make one memset. */
typedef struct job {
    const lvds_encoder *encoder;
    const lvds_symbols *out;
    size_t done;          /* clocks written */
    size_t end;           /* of the blanking that follows them */
    const uint8_t *blank; /* its symbol on each lane */
    bool stream;
} job;

static void write_blanking(job *lines)
{
    const lvds_mode *mode = &lines->encoder->mode;
    for (unsigned link = 0; lines->done < lines->end && link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            memset(lines->out->lane[link][lane] + lines->done, lines->blank[lane],
                   lines->end - lines->done);
    lines->done = lines->end;
}

static void add_blanking(job *lines, const uint8_t *blank, size_t clocks)
{
    if (blank != lines->blank && memcmp(blank, lines->blank, LVDS_MAX_LANES) != 0)
        write_blanking(lines);
    lines->blank = blank;
    lines->end += clocks;
}

static void add_row(job *lines, const lvds_picture *picture, uint32_t y)
{
    const lvds_encoder *encoder = lines->encoder;
    write_blanking(lines);
    lvds_row_code(&encoder->rows, &(lvds_row_span){.row = lvds_picture_row(picture, y),
                                                   .row_clocks = encoder->active,
                                                   .clocks = encoder->active,
                                                   .symbols = lines->out,
                                                   .at = lines->end,
                                                   .next_row = picture->stride,
                                                   .next_symbols = encoder->total,
                                                   .stream = lines->stream});
    lines->done = lines->end += encoder->active;
}

static void add_line(job *lines, const lvds_picture *picture, uint32_t line)
{
    const lvds_encoder *encoder = lines->encoder;
    const lvds_timing *v = &encoder->mode.v;
    const uint32_t top = v->sync + v->back_porch;
    const uint8_t *porch = encoder->blank[line < v->sync][false];
    add_blanking(lines, encoder->blank[line < v->sync][true], encoder->sync);
    add_blanking(lines, porch, encoder->back_porch);
    if (line >= top && line - top < v->active)
        add_row(lines, picture, line - top);
    else
        add_blanking(lines, porch, encoder->active);
    add_blanking(lines, porch,
                 encoder->total - encoder->sync - encoder->back_porch - encoder->active);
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
    if (out->clocks < count * encoder->total)
        return lvds_fail(encoder->context, LVDS_ERROR_USAGE,
                         "%u lines need room for %zu clocks, but the symbols have room for %zu",
                         count, count * encoder->total, out->clocks);
    return lvds_lanes_check(encoder->context, &encoder->mode, out);
}

lvds_status lvds_encode_lines(lvds_encoder *encoder, const lvds_picture *picture, uint32_t first,
                              uint32_t count, const lvds_symbols *out)
{
    LVDS_TRY(check_picture(encoder, picture));
    LVDS_TRY(check_room(encoder, first, count, out));
    if (!encoder->rows.kernel || encoder->rows.format != picture->format)
        lvds_row_encoder_init(&encoder->rows, encoder->cpu, &encoder->mode, picture->format);
    void (*fence)(void) = lvds_pixel_kernels_for(encoder->cpu).fence;
    const size_t bytes = count * encoder->total * encoder->mode.links * encoder->mode.mapping.lanes;
    job lines = {encoder, out, .blank = encoder->blank[0][0],
                 .stream = fence && bytes > STREAM_BYTES};
    for (uint32_t line = first; line < first + count; line++)
        add_line(&lines, picture, line);
    write_blanking(&lines);
    if (lines.stream)
        fence();
    return LVDS_OK;
}

lvds_status lvds_encode_frame(lvds_encoder *encoder, const lvds_picture *picture,
                              const lvds_symbols *out)
{
    return lvds_encode_lines(encoder, picture, 0, encoder->mode.v.total, out);
}
