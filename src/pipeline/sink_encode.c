#include "pipeline/sink_encode.h"

#include <lvds/codec.h>

#include <stdlib.h>

enum { STRIP_SIZE = 1 << 17 };

struct lvds_strip_encoder {
    const lvds_line_picker *picker;
    uint32_t total; /* lines in a frame, */
    uint32_t most;  /* and in a strip */
    size_t line_clocks;
    lvds_encoder *encoder;
    lvds_symbols buffer;
};

static lvds_status set_up(lvds_strip_encoder *strips, lvds_context *context, const lvds_mode *mode)
{
    LVDS_TRY(lvds_encoder_create(context, mode, &strips->encoder));
    strips->total = mode->v.total;
    strips->most = LVDS_MAX(STRIP_SIZE / (mode->h.total * mode->mapping.lanes), 1U);
    strips->line_clocks = mode->h.total / mode->links;
    return lvds_symbols_alloc(context, mode, strips->most * strips->line_clocks, &strips->buffer);
}

lvds_status lvds_strip_encoder_create(lvds_context *context, const lvds_mode *mode,
                                      const lvds_line_picker *picker, lvds_strip_encoder **encoder)
{
    *encoder = NULL;
    lvds_strip_encoder *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->picker = picker;
    lvds_status status = set_up(made, context, mode);
    if (status == LVDS_OK)
        *encoder = made;
    else
        lvds_strip_encoder_free(made);
    return status;
}

void lvds_strip_encoder_free(lvds_strip_encoder *encoder)
{
    if (!encoder)
        return;
    lvds_encoder_free(encoder->encoder);
    lvds_symbols_release(&encoder->buffer);
    free(encoder);
}

/* How many lines from `first` on make a strip; 0 if that line is not wanted. */
static uint32_t strip_lines(const lvds_strip_encoder *strips, uint32_t first)
{
    uint32_t count = 0;
    while (count < strips->most && first + count < strips->total &&
           (!strips->picker || lvds_line_picker_wants(strips->picker, first + count)))
        count++;
    return count;
}

lvds_status lvds_strip_encoder_run(lvds_strip_encoder *encoder, const lvds_picture *picture,
                                   lvds_symbols_handler handler, void *user)
{
    for (uint32_t line = 0, count = 0; line < encoder->total; line += LVDS_MAX(count, 1U)) {
        count = strip_lines(encoder, line);
        if (count == 0)
            continue;
        lvds_symbols out = lvds_symbols_slice(&encoder->buffer, 0, count * encoder->line_clocks);
        LVDS_TRY(lvds_encode_lines(encoder->encoder, picture, line, count, &out));
        LVDS_TRY(handler(user, &out));
    }
    return LVDS_OK;
}
