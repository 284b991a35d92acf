/* Any PNG to 8- or 16-bit RGB, with its stored sample values unchanged. */
#include <lvds/picture_file.h>

#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "formats/picture/png_file.h"

typedef struct png_reading {
    lvds_context *context;
    lvds_input *input;
    lvds_status status; /* of a failure that was ours rather than libpng's */
    png_structp png;
    png_infop info;
    lvds_picture *picture;
    uint8_t *with_alpha; /* rows that have alpha: one, or all if interlaced */
    bool had_alpha;
    uint64_t warnings;
} png_reading;

static void on_error(png_structp png, png_const_charp message)
{
    png_reading *reading = png_get_error_ptr(png);
    if (reading->status == LVDS_OK)
        reading->status =
            lvds_fail(reading->context, LVDS_ERROR_INPUT,
                      "%s: cannot read the PNG near byte %llu: %s; save or copy it again",
                      lvds_input_name(reading->input),
                      (unsigned long long)lvds_input_offset(reading->input), message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    png_reading *reading = png_get_error_ptr(png);
    lvds_warn_repeated(reading->context, &reading->warnings, "%s: %s",
                       lvds_input_name(reading->input), message);
}

static void on_read(png_structp png, png_bytep bytes, size_t count)
{
    png_reading *reading = png_get_io_ptr(png);
    size_t got = 0;
    reading->status = lvds_input_read(reading->input, bytes, count, &got);
    if (reading->status != LVDS_OK || got < count)
        png_error(png, "the file is cut short");
}

static void drop_alpha(png_reading *reading, const uint8_t *from, uint8_t *to)
{
    size_t colour = lvds_pixel_size(reading->picture->format);
    size_t sample = colour / 3;
    unsigned opaque = 0xff;
    for (uint32_t x = 0; x < reading->picture->width; x++, from += colour + sample, to += colour) {
        if (sample == 1)
            memcpy(to, from, 3);
        else
            memcpy(to, from, 6);
        opaque &= from[colour] & from[colour + sample - 1];
    }
    reading->had_alpha |= opaque != 0xff;
}

static lvds_status read_rows(png_reading *reading, int passes)
{
    const lvds_picture *picture = reading->picture;
    size_t row_size = png_get_rowbytes(reading->png, reading->info);
    if (png_get_channels(reading->png, reading->info) == 4) {
        reading->with_alpha =
            lvds_alloc(reading->context, passes > 1 ? picture->height : 1, row_size);
        if (!reading->with_alpha)
            return LVDS_ERROR_MEMORY;
    }
    for (int pass = 1; pass <= passes; pass++) {
        for (uint32_t y = 0; y < picture->height; y++) {
            uint8_t *row = picture->pixels + (ptrdiff_t)y * picture->stride;
            uint8_t *into =
                reading->with_alpha ? reading->with_alpha + (passes > 1 ? y * row_size : 0) : row;
            png_read_row(reading->png, into, NULL);
            if (reading->with_alpha && pass == passes)
                drop_alpha(reading, into, row);
        }
    }
    png_read_end(reading->png, NULL);
    return LVDS_OK;
}

static lvds_status read_picture(png_reading *reading)
{
    png_structp png = reading->png;
    png_set_read_fn(png, reading, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours, below, are clearer */
    /* Skips every ancillary chunk but tRNS: no gamma, no profiles, no compressed text. */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, reading->info);
    uint32_t width = png_get_image_width(png, reading->info);
    uint32_t height = png_get_image_height(png, reading->info);
    if (LVDS_MAX(width, height) > LVDS_MAX_SIDE || (uint64_t)width * height > LVDS_MAX_PIXELS)
        return lvds_fail(reading->context, LVDS_ERROR_LIMIT,
                         "%s: %ux%u is past the limit of %d pixels a side and %d in all; make it "
                         "smaller",
                         lvds_input_name(reading->input), width, height, LVDS_MAX_SIDE,
                         LVDS_MAX_PIXELS);
    bool deep = png_get_bit_depth(png, reading->info) == 16;
    png_set_expand(png);
    png_set_gray_to_rgb(png);
    png_set_swap(png);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, reading->info);
    LVDS_TRY(lvds_picture_alloc(reading->context, width, height, deep ? LVDS_RGB48LE : LVDS_RGB24,
                                reading->picture));
    return read_rows(reading, passes);
}

/* Alone in its function, so that no local changes between setjmp and longjmp. */
static lvds_status read_guarded(png_reading *reading)
{
    if (setjmp(png_jmpbuf(reading->png)))
        return reading->status;
    return read_picture(reading);
}

static lvds_status check_signature(lvds_context *context, lvds_input *input)
{
    static const struct {
        const char *magic;
        const char *what;
    } others[] = {{"\xff\xd8\xff", "a JPEG"}, {"BM", "a BMP"},           {"GIF8", "a GIF"},
                  {"II*", "a TIFF"},          {"RIFF", "a WebP or AVI"}, {"P6", "a PPM"}};
    const char *name = lvds_input_name(input);
    const uint8_t *bytes = NULL;
    size_t size = 0;
    LVDS_TRY(lvds_input_peek(input, 8, &bytes, &size));
    if (size == 0)
        return lvds_fail(context, LVDS_ERROR_INPUT, "%s: empty, where a PNG is wanted", name);
    if (png_sig_cmp(bytes, 0, LVDS_MIN(size, 8U)) == 0)
        return LVDS_OK;
    for (size_t i = 0; i < LVDS_COUNT(others); i++)
        if (size >= 4 && memcmp(bytes, others[i].magic, strlen(others[i].magic)) == 0)
            return lvds_fail(context, LVDS_ERROR_UNSUPPORTED,
                             "%s: %s, not a PNG; convert it with 'ffmpeg -i FILE picture.png'",
                             name, others[i].what);
    return lvds_fail(context, LVDS_ERROR_INPUT,
                     "%s: not a PNG; for headerless video give --raw and its size, and for a "
                     "capture or stream use 'lvds decode' or 'lvds convert'",
                     name);
}

lvds_status lvds_png_read(lvds_context *context, lvds_input *input, lvds_picture *picture,
                          bool *had_alpha)
{
    *picture = (lvds_picture){0};
    LVDS_TRY(check_signature(context, input));
    png_reading reading = {.context = context, .input = input, .picture = picture};
    reading.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &reading, on_error, on_warning);
    reading.info = png_create_info_struct(reading.png);
    lvds_status status = reading.info ? read_guarded(&reading)
                                      : lvds_fail(context, LVDS_ERROR_MEMORY, "%s: out of memory",
                                                  lvds_input_name(input));
    png_destroy_read_struct(&reading.png, &reading.info, NULL);
    free(reading.with_alpha);
    if (status != LVDS_OK)
        lvds_picture_release(picture);
    *had_alpha = reading.had_alpha;
    return status;
}

void lvds_warn_of_alpha(lvds_context *context, const char *name)
{
    lvds_warn(context,
              "%s: some pixels are not opaque; alpha is ignored and their stored colours are sent",
              name);
}

lvds_status lvds_png_load(lvds_context *context, const char *path, lvds_picture *picture)
{
    *picture = (lvds_picture){0};
    lvds_input *input = NULL;
    LVDS_TRY(lvds_input_open(context, path, 0, &input));
    bool had_alpha = false;
    lvds_status status = lvds_png_read(context, input, picture, &had_alpha);
    if (status == LVDS_OK && had_alpha)
        lvds_warn_of_alpha(context, lvds_input_name(input));
    lvds_input_free(input);
    return status;
}
