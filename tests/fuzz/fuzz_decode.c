/* Decodes any waveform of DE twice, whole and in pieces, and insists on the same frames and
 * warnings. Four bytes give the mode; each later one is a stretch of DE, or a break. */
#include <lvds/codec.h>

#include <stdlib.h>
#include <string.h>

#include "base/context.h"
#include "fuzz/fuzz.h"

enum { HEADER = 4, MOST_CLOCKS = 120000, DE_LANE = 2, DE = 0x40, GAP_BEFORE = 0x80 };

static void digest(uint64_t *sum, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *sum = *sum * 31 + ((const uint8_t *)bytes)[i];
}

static void digest_message(void *user, lvds_level level, const char *text)
{
    (void)level;
    digest(user, text, strlen(text));
}

static lvds_status digest_frame(void *user, const lvds_frame *frame)
{
    const lvds_picture *picture = &frame->picture;
    digest(user, &frame->complete, sizeof frame->complete);
    digest(user, frame->lines, picture->height * sizeof *frame->lines);
    for (uint32_t y = 0; y < picture->height; y++)
        if (frame->lines[y].clocks)
            digest(user, picture->pixels + y * picture->stride,
                   picture->width * lvds_pixel_size(picture->format));
    return frame->index < 100 ? LVDS_OK : LVDS_END;
}

static lvds_mode mode_of(const uint8_t header[HEADER])
{
    lvds_mode mode = {*lvds_mapping_at(header[0] % 5), .links = 1U << header[0] / 5 % 3};
    mode.layout = header[0] & 0x80 ? LVDS_SPLIT : LVDS_INTERLEAVED;
    mode.h.active = header[1] % 16 * 8 * mode.links;
    mode.h.total = header[1] / 16 ? mode.h.active + header[1] / 16 * mode.links : 0;
    mode.v.active = header[2] % 16;
    mode.v.total = header[2] / 16 ? mode.v.active + header[2] / 16 : 0;
    mode.v.sync = header[2] / 32;
    return mode;
}

/* Bytes take turns to be low and high. 0 is a break, and the greatest are far longer. */
static size_t draw(const uint8_t *data, size_t size, uint8_t *de, uint8_t *colour)
{
    size_t clocks = 0;
    uint8_t gap = 0;
    for (size_t i = 0; i < size; i++) {
        const size_t length = data[i] > 250 ? (size_t)1 << 3 * (data[i] - 250) << 2 : data[i];
        gap = length ? gap : GAP_BEFORE;
        for (size_t n = 0; n < length && clocks < MOST_CLOCKS; n++, clocks++, gap = 0) {
            de[clocks] = (uint8_t)(gap | (i % 2 ? DE : 0));
            colour[clocks] = (uint8_t)(clocks * 7);
        }
    }
    return clocks;
}

static uint64_t decode(const lvds_mode *mode, lvds_pixel_format format, const lvds_symbols *symbols,
                       size_t longest)
{
    const uint8_t *de = symbols->lane[0][DE_LANE];
    uint64_t sum = 0;
    lvds_decoder *decoder = NULL;
    lvds_context *context = lvds_context_create();
    if (!context || lvds_decoder_create(context, mode, format, digest_frame, &sum, &decoder))
        abort();
    lvds_context_on_message(context, digest_message, &sum);
    for (size_t at = 0, end = 1; at < symbols->clocks; at = end++) {
        while (end < symbols->clocks && end - at < longest && !(de[end] & GAP_BEFORE))
            end++;
        lvds_symbols run = lvds_symbols_slice(symbols, at, end - at);
        run.after_gap = de[at] & GAP_BEFORE;
        if (lvds_decoder_feed(decoder, &run) != LVDS_OK)
            break;
    }
    sum += (uint64_t)lvds_decoder_finish(decoder);
    lvds_decoder_free(decoder);
    lvds_context_free(context);
    return sum;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static uint8_t de[MOST_CLOCKS];
    static uint8_t colour[MOST_CLOCKS];
    if (size < HEADER)
        return 0;
    const lvds_mode mode = mode_of(data);
    const lvds_pixel_format format = (lvds_pixel_format)(data[3] % 5);
    lvds_symbols symbols = {.clocks = draw(data + HEADER, size - HEADER, de, colour)};
    for (size_t i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++)
        symbols.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES] = i == DE_LANE ? de : colour;
    const size_t longest = 1 + data[3] / 5 + symbols.clocks / 1000;
    if (decode(&mode, format, &symbols, SIZE_MAX) != decode(&mode, format, &symbols, longest))
        abort();
    return 0;
}
