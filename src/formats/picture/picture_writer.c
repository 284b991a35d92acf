/* Pictures to one PNG, numbered PNGs or headerless video. */
#include <lvds/picture_file.h>

#include <stdlib.h>
#include <string.h>

#include "formats/picture/fit.h"
#include "formats/picture/png_file.h"
#include "formats/picture/settings.h"
#include "io/output.h"

enum { MOST_DIGITS = 20 };

struct lvds_picture_writer {
    lvds_context *context;
    lvds_string before; /* the path up to its number, or all of it */
    lvds_string after;
    bool numbered;
    int digits;
    int level;
    bool raw;
    lvds_picture
        video; /* the size and format of raw frames; has pixels only if some need converting */
    lvds_output *output;
    uint64_t count;
    uint64_t misfits;
};

/* Only "%d", "%04d" and "%%" mean anything; any other percent sign stands for itself. */
static lvds_status parse_path(lvds_picture_writer *writer, const char *path)
{
    for (const char *at = path; *at; at++) {
        size_t width = *at == '%' ? strspn(at + 1, "0123456789") : 0;
        if (*at != '%' || at[1 + width] != 'd') {
            lvds_string_add(writer->numbered ? &writer->after : &writer->before, "%c", *at);
            at += at[0] == '%' && at[1] == '%';
            continue;
        }
        unsigned long digits = width ? strtoul(at + 1, NULL, 10) : 0;
        if (writer->numbered || digits > MOST_DIGITS)
            return lvds_fail(writer->context, LVDS_ERROR_USAGE,
                             "%s: a name takes one number of up to %d digits, such as %%04d; write "
                             "%%%% for a percent sign",
                             path, MOST_DIGITS);
        writer->numbered = true;
        writer->digits = (int)digits;
        at += 1 + width;
    }
    LVDS_TRY(lvds_string_check(writer->context, &writer->before));
    return lvds_string_check(writer->context, &writer->after);
}

/* A PNG under one of these names would mislead. */
static lvds_status check_extension(const lvds_picture_writer *writer, const char *path)
{
    const char *dot = strrchr(path, '.');
    const char *extension = dot ? dot + 1 : "";
    const char *advice = NULL;
    if (writer->raw)
        advice = lvds_same_word(extension, "png")
                     ? "--raw writes no PNG; leave it out or rename the output"
                     : NULL;
    else if (lvds_find_choice("raw|rgb|rgb24|rgba|yuv", extension) >= 0)
        advice = "for headerless video give its pixel format, such as --raw rgb24";
    else if (lvds_find_choice("jpg|jpeg|bmp|gif|tif|tiff|ppm|webp|mp4|mkv|avi", extension) >= 0)
        advice = "pictures are written as .png, or with --raw for FFmpeg to convert";
    else if (lvds_find_choice("lvds|vcd|sr|csv|txt|bin", extension) >= 0)
        advice = "pictures are written as .png or with --raw; 'lvds convert' writes symbols";
    return advice ? lvds_fail(writer->context, LVDS_ERROR_USAGE, "%s: %s", path, advice) : LVDS_OK;
}

lvds_status lvds_picture_writer_open(lvds_context *context, const char *path,
                                     const lvds_settings *settings, lvds_picture_writer **writer)
{
    lvds_picture_writer *opened = lvds_alloc(context, 1, sizeof *opened);
    *writer = NULL;
    if (!opened)
        return LVDS_ERROR_MEMORY;
    opened->context = context;
    opened->level = (int)lvds_setting_number(settings, "compression", LVDS_PNG_FAST);
    opened->raw = lvds_setting_given(settings, "raw");
    opened->video.format = (lvds_pixel_format)lvds_setting_choice(settings, "raw", LVDS_RGB24);
    lvds_status status = check_extension(opened, path);
    if (status == LVDS_OK)
        status = parse_path(opened, path);
    if (status == LVDS_OK)
        *writer = opened;
    else
        lvds_picture_writer_free(opened);
    return status;
}

bool lvds_picture_writer_is_sequence(const lvds_picture_writer *writer)
{
    return writer->raw || writer->numbered;
}

lvds_pixel_format lvds_picture_writer_format(const lvds_picture_writer *writer, unsigned depth)
{
    if (writer->raw)
        return writer->video.format;
    return depth > 8 ? LVDS_RGB48LE : LVDS_RGB24;
}

/* Headerless video has one size and format, so any other picture is converted. */
static lvds_status conform(lvds_picture_writer *writer, const lvds_picture **picture)
{
    const lvds_picture *given = *picture;
    lvds_picture *video = &writer->video;
    if (writer->count == 0) {
        video->width = given->width;
        video->height = given->height;
    }
    if (given->width != video->width || given->height != video->height)
        lvds_warn_repeated(writer->context, &writer->misfits,
                           "picture %llu is %ux%u and was centred in the video's %ux%u; numbered "
                           "PNGs keep each size",
                           (unsigned long long)writer->count, given->width, given->height,
                           video->width, video->height);
    else if (given->format == video->format)
        return LVDS_OK;
    if (!video->pixels)
        LVDS_TRY(
            lvds_picture_alloc(writer->context, video->width, video->height, video->format, video));
    lvds_picture_centre(given, video);
    *picture = video;
    return LVDS_OK;
}

static lvds_status put_video(lvds_picture_writer *writer, const char *path,
                             const lvds_picture *picture)
{
    LVDS_TRY(conform(writer, &picture));
    if (!writer->output)
        LVDS_TRY(lvds_output_open_binary(writer->context, path, &writer->output));
    size_t row_size = picture->width * lvds_pixel_size(picture->format);
    uint32_t rows_at_once = picture->stride == (ptrdiff_t)row_size ? picture->height : 1;
    for (uint32_t y = 0; y < picture->height; y += rows_at_once)
        LVDS_TRY(lvds_output_write(writer->output, picture->pixels + (ptrdiff_t)y * picture->stride,
                                   row_size * rows_at_once));
    return writer->numbered ? lvds_picture_writer_finish(writer)
                            : lvds_output_flush(writer->output);
}

lvds_status lvds_picture_writer_put(lvds_picture_writer *writer, const lvds_picture *picture)
{
    if (writer->count > 0 && !lvds_picture_writer_is_sequence(writer))
        return lvds_fail(writer->context, LVDS_ERROR_USAGE,
                         "%s: one PNG holds one picture; for more, name them like f%%04d.png",
                         lvds_string_text(&writer->before));
    lvds_string path = {0};
    lvds_string_add(&path, "%s", lvds_string_text(&writer->before));
    if (writer->numbered)
        lvds_string_add(&path, "%0*llu%s", writer->digits, (unsigned long long)writer->count,
                        lvds_string_text(&writer->after));
    lvds_status status = lvds_string_check(writer->context, &path);
    if (status == LVDS_OK)
        status = writer->raw ? put_video(writer, path.text, picture)
                             : lvds_png_write(writer->context, path.text, picture, writer->level);
    lvds_string_release(&path);
    writer->count++;
    return status;
}

lvds_status lvds_picture_writer_finish(lvds_picture_writer *writer)
{
    lvds_status status = writer->output ? lvds_output_commit(writer->output) : LVDS_OK;
    lvds_output_free(writer->output);
    writer->output = NULL;
    return status;
}

void lvds_picture_writer_free(lvds_picture_writer *writer)
{
    if (!writer)
        return;
    lvds_output_free(writer->output);
    lvds_picture_release(&writer->video);
    lvds_string_release(&writer->before);
    lvds_string_release(&writer->after);
    free(writer);
}
