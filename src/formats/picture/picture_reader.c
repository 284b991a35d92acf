/* A sequence of pictures of one size, from PNG files or headerless video. */
#include <lvds/picture_file.h>

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/bytes.h"
#include "base/limits.h"
#include "formats/picture/fit.h"
#include "formats/picture/png_file.h"
#include "formats/picture/settings.h"
#include "io/file.h"

struct lvds_picture_reader {
    lvds_context *context;
    char **paths;
    size_t path_count;
    size_t next_path;
    lvds_input *input;
    bool raw;
    lvds_pixel_format raw_format;
    int fit;
    uint32_t width; /* 0 until the first picture sets it */
    uint32_t height;
    bool size_given;
    uint64_t count;
    bool has_pipe;
    bool warned_of_alpha;
    bool quiet; /* the files are being read again, and have had their warnings */
    lvds_picture owned;
    lvds_picture view; /* of a video frame in the input's buffer */
};

static size_t frame_size(const lvds_picture_reader *reader)
{
    return (size_t)reader->width * reader->height * lvds_pixel_size(reader->raw_format);
}

static lvds_status take_paths(lvds_picture_reader *reader, const char *const *paths, size_t count)
{
    reader->paths = lvds_alloc(reader->context, count, sizeof *reader->paths);
    if (!reader->paths)
        return LVDS_ERROR_MEMORY;
    reader->path_count = count;
    for (size_t i = 0; i < count; i++) {
        reader->paths[i] = lvds_copy_text(reader->context, paths[i], strlen(paths[i]));
        if (!reader->paths[i])
            return LVDS_ERROR_MEMORY;
        struct stat file;
        if (strcmp(paths[i], "-") == 0 || stat(paths[i], &file) != 0 || !S_ISREG(file.st_mode)) {
            reader->has_pipe = true;
            continue;
        }
        /* Now, because the output is opened before the later files are. */
        LVDS_TRY(lvds_remember_input(reader->context, &file));
        reader->count += reader->raw ? (uint64_t)file.st_size / frame_size(reader) : 1;
    }
    return LVDS_OK;
}

static lvds_status set_up(lvds_picture_reader *reader, const lvds_settings *settings)
{
    lvds_mode mode = {0};
    lvds_settings_apply_mode(settings, &mode);
    reader->width = mode.h.active;
    reader->height = mode.v.active;
    reader->size_given = mode.h.active > 0 && mode.v.active > 0;
    reader->raw = lvds_setting_given(settings, "raw");
    reader->raw_format = (lvds_pixel_format)lvds_setting_choice(settings, "raw", LVDS_RGB24);
    reader->fit = lvds_setting_choice(settings, "fit", LVDS_FIT_NONE);
    if ((uint64_t)reader->width * reader->height > LVDS_MAX_PIXELS)
        return lvds_fail(reader->context, LVDS_ERROR_LIMIT, "%ux%u is past the limit of %d pixels",
                         reader->width, reader->height, LVDS_MAX_PIXELS);
    if (reader->raw && !reader->size_given)
        return lvds_fail(reader->context, LVDS_ERROR_USAGE,
                         "headerless video does not say its size; give --size WxH or --panel");
    if (reader->raw && reader->fit != LVDS_FIT_NONE)
        return lvds_fail(reader->context, LVDS_ERROR_USAGE,
                         "--fit needs a picture that says its size, which headerless video does "
                         "not; resize it first, as with 'ffmpeg -s %ux%u'",
                         reader->width, reader->height);
    return LVDS_OK;
}

lvds_status lvds_picture_reader_open(lvds_context *context, const char *const *paths, size_t count,
                                     const lvds_settings *settings, lvds_picture_reader **reader)
{
    *reader = lvds_alloc(context, 1, sizeof **reader);
    if (!*reader)
        return LVDS_ERROR_MEMORY;
    (*reader)->context = context;
    lvds_status status = set_up(*reader, settings);
    if (status == LVDS_OK)
        status = take_paths(*reader, paths, count);
    if (status != LVDS_OK) {
        lvds_picture_reader_free(*reader);
        *reader = NULL;
    }
    return status;
}

static void check_alpha(lvds_picture_reader *reader, bool had_alpha)
{
    if (had_alpha && !reader->warned_of_alpha)
        lvds_warn_of_alpha(reader->context, lvds_input_name(reader->input));
    reader->warned_of_alpha |= had_alpha;
}

static bool is_opaque(const uint8_t *pixels, size_t size)
{
    uint32_t all = UINT32_MAX;
    for (size_t i = 0; i < size; i += 4)
        all &= lvds_get_u32(pixels + i);
    return all >> 24 == 0xff;
}

static lvds_status end_video(lvds_picture_reader *reader, size_t left)
{
    const char *name = lvds_input_name(reader->input);
    if (lvds_input_offset(reader->input) == 0)
        return lvds_fail(
            reader->context, LVDS_ERROR_INPUT,
            "%s: %zu bytes, less than the %zu of one %ux%u frame; check --size and --raw", name,
            left, frame_size(reader), reader->width, reader->height);
    if (left > 0 && !reader->quiet)
        lvds_warn(reader->context,
                  "%s: the last %zu bytes are less than the %zu of one %ux%u frame and are left "
                  "out; the video is cut short, or --size or --raw is wrong",
                  name, left, frame_size(reader), reader->width, reader->height);
    return LVDS_END;
}

static lvds_status next_video_frame(lvds_picture_reader *reader, const lvds_picture **picture)
{
    const uint8_t *bytes = NULL;
    size_t have = 0;
    size_t size = frame_size(reader);
    LVDS_TRY(lvds_input_peek(reader->input, size, &bytes, &have));
    if (lvds_input_offset(reader->input) == 0 && have >= 8 &&
        memcmp(bytes, "\x89PNG\r\n\x1a\n", 8) == 0)
        return lvds_fail(reader->context, LVDS_ERROR_INPUT,
                         "%s: a PNG, not headerless video; leave out --raw",
                         lvds_input_name(reader->input));
    if (have < size)
        return end_video(reader, have);
    lvds_input_consume(reader->input, size);
    if (lvds_pixel_size(reader->raw_format) == 4 && !reader->warned_of_alpha)
        check_alpha(reader, !is_opaque(bytes, size));
    reader->view = (lvds_picture){reader->width, reader->height, reader->raw_format,
                                  (ptrdiff_t)(size / reader->height), (uint8_t *)bytes};
    *picture = &reader->view;
    return LVDS_OK;
}

static lvds_status fit_picture(lvds_picture_reader *reader)
{
    const char *name = lvds_input_name(reader->input);
    lvds_picture *given = &reader->owned;
    bool larger = given->width > reader->width || given->height > reader->height;
    bool smaller = given->width < reader->width || given->height < reader->height;
    if (!larger && !smaller)
        return LVDS_OK;
    if (reader->fit == LVDS_FIT_NONE || (reader->fit == LVDS_FIT_PAD && larger))
        return lvds_fail(
            reader->context, LVDS_ERROR_INPUT, "%s: the picture is %ux%u but %s %ux%u; %s", name,
            given->width, given->height, reader->size_given ? "the mode is" : "the first one is",
            reader->width, reader->height,
            reader->fit == LVDS_FIT_PAD ? "it is too large to pad, so use --fit crop or scale"
                                        : "resize it or add --fit pad|crop|scale");
    if (reader->fit == LVDS_FIT_CROP && smaller && !reader->quiet)
        lvds_warn(reader->context, "%s: %ux%u does not cover %ux%u, so the rest is black", name,
                  given->width, given->height, reader->width, reader->height);
    lvds_picture fitted;
    LVDS_TRY(
        lvds_picture_alloc(reader->context, reader->width, reader->height, given->format, &fitted));
    (reader->fit == LVDS_FIT_SCALE ? lvds_picture_scale : lvds_picture_centre)(given, &fitted);
    lvds_picture_release(given);
    *given = fitted;
    return LVDS_OK;
}

/* A pipe may bring one PNG after another, as from `ffmpeg -f image2pipe`. */
static lvds_status next_png(lvds_picture_reader *reader, const lvds_picture **picture)
{
    if (lvds_input_offset(reader->input) > 0) {
        const uint8_t *bytes = NULL;
        size_t have = 0;
        LVDS_TRY(lvds_input_peek(reader->input, 4, &bytes, &have));
        if (!reader->has_pipe || have < 4 || memcmp(bytes, "\x89PNG", 4) != 0)
            return LVDS_END;
    }
    lvds_picture_release(&reader->owned);
    bool had_alpha = false;
    LVDS_TRY(lvds_png_read(reader->context, reader->input, &reader->owned, &had_alpha));
    check_alpha(reader, had_alpha);
    if (reader->width == 0 || reader->height == 0) {
        reader->width = reader->owned.width;
        reader->height = reader->owned.height;
    }
    *picture = &reader->owned;
    return fit_picture(reader);
}

lvds_status lvds_picture_reader_next(lvds_picture_reader *reader, const lvds_picture **picture)
{
    for (;;) {
        if (!reader->input && reader->next_path == reader->path_count)
            return LVDS_END;
        if (!reader->input)
            LVDS_TRY(lvds_input_open(reader->context, reader->paths[reader->next_path++],
                                     reader->raw ? LVDS_INPUT_VERBATIM : 0, &reader->input));
        lvds_status status = (reader->raw ? next_video_frame : next_png)(reader, picture);
        if (status != LVDS_END)
            return status;
        lvds_input_free(reader->input);
        reader->input = NULL;
    }
}

lvds_status lvds_picture_reader_rewind(lvds_picture_reader *reader)
{
    if (reader->has_pipe)
        return lvds_fail(reader->context, LVDS_ERROR_UNSUPPORTED,
                         "pictures from a pipe cannot be read again; save them to a file first");
    lvds_input_free(reader->input);
    reader->input = NULL;
    reader->next_path = 0;
    reader->quiet = true;
    return LVDS_OK;
}

uint64_t lvds_picture_reader_count(const lvds_picture_reader *reader)
{
    return reader->has_pipe ? 0 : reader->count;
}

void lvds_picture_reader_free(lvds_picture_reader *reader)
{
    if (!reader)
        return;
    for (size_t i = 0; i < reader->path_count; i++)
        free(reader->paths[i]);
    free(reader->paths);
    lvds_input_free(reader->input);
    lvds_picture_release(&reader->owned);
    free(reader);
}
