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
    size_t front_porch;
    size_t total;
    uint8_t blank[2][2][LVDS_MAX_LANES]; /* by vertical sync, horizontal sync and lane */
    void (*fence)(void);                 /* NULL unless the kernels can stream this mode */
    uint8_t *between[LVDS_MAX_LANES];    /* the blanking between two rows, as they need it then */
    lvds_row_coder rows;                 /* for the latest picture's format */
    uint8_t room[];
};

static void prepare_streaming(lvds_encoder *encoder, size_t blanking)
{
    if (LVDS_MIN(blanking, encoder->active) >= LVDS_CACHE_LINE)
        encoder->fence = lvds_pixel_kernels_for(encoder->cpu).fence;
    for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
        uint8_t *between = encoder->room + LVDS_CACHE_LINE + lane * (blanking + LVDS_CACHE_LINE);
        memset(between, encoder->blank[false][false][lane], blanking);
        memset(between + encoder->front_porch, encoder->blank[false][true][lane], encoder->sync);
        encoder->between[lane] = between;
    }
}

lvds_status lvds_encoder_create(lvds_context *context, const lvds_mode *mode,
                                lvds_encoder **encoder)
{
    *encoder = NULL;
    LVDS_TRY(lvds_mode_check(context, mode));
    const size_t blanking = (mode->h.total - mode->h.active) / mode->links;
    const size_t room = LVDS_CACHE_LINE + LVDS_MAX_LANES * (blanking + LVDS_CACHE_LINE);
    lvds_encoder *made = lvds_alloc(context, 1, sizeof *made + room);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->cpu = context->cpu;
    made->mode = *mode;
    made->sync = mode->h.sync / mode->links;
    made->back_porch = mode->h.back_porch / mode->links;
    made->active = mode->h.active / mode->links;
    made->front_porch = blanking - made->sync - made->back_porch;
    made->total = mode->h.total / mode->links;
    for (unsigned syncs = 0; syncs < 4; syncs++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            made->blank[syncs / 2][syncs % 2][lane] =
                lvds_control_symbol(mode, lane, false, syncs % 2, syncs / 2);
    prepare_streaming(made, blanking);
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
    uint32_t first; /* line */
    uint32_t after; /* the line after the last */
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

static void add_row(job *lines, const lvds_picture *picture, uint32_t y, bool stream)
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
                                                   .blanking = stream ? encoder->between : NULL});
    lines->done = lines->end += encoder->active;
}

static bool is_active(const lvds_timing *v, uint32_t line)
{
    return line - (v->sync + v->back_porch) < v->active;
}

/* Streaming writes some way into the lines on both sides, so they must be rows of this job. */
static bool streams(const job *lines, uint32_t line)
{
    const lvds_timing *v = &lines->encoder->mode.v;
    return lines->stream && line > lines->first && line + 1 < lines->after &&
           is_active(v, line - 1) && is_active(v, line + 1);
}

static void add_line(job *lines, const lvds_picture *picture, uint32_t line)
{
    const lvds_encoder *encoder = lines->encoder;
    const lvds_timing *v = &encoder->mode.v;
    const uint8_t *porch = encoder->blank[line < v->sync][false];
    const bool stream = streams(lines, line);
    if (stream && streams(lines, line - 1)) {
        lines->done = lines->end += encoder->sync + encoder->back_porch; /* already written */
    } else {
        add_blanking(lines, encoder->blank[line < v->sync][true], encoder->sync);
        add_blanking(lines, porch, encoder->back_porch);
    }
    if (is_active(v, line))
        add_row(lines, picture, line - v->sync - v->back_porch, stream);
    else
        add_blanking(lines, porch, encoder->active);
    add_blanking(lines, porch, encoder->front_porch);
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
    const size_t bytes = count * encoder->total * encoder->mode.links * encoder->mode.mapping.lanes;
    job lines = {encoder,
                 out,
                 .blank = encoder->blank[0][0],
                 .stream = encoder->fence && bytes > STREAM_BYTES,
                 .first = first,
                 .after = first + count};
    for (uint32_t line = first; line < lines.after; line++)
        add_line(&lines, picture, line);
    write_blanking(&lines);
    if (lines.stream)
        encoder->fence();
    return LVDS_OK;
}

lvds_status lvds_encode_frame(lvds_encoder *encoder, const lvds_picture *picture,
                              const lvds_symbols *out)
{
    return lvds_encode_lines(encoder, picture, 0, encoder->mode.v.total, out);
}
