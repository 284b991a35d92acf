/* A picture of any pixel format to an 8- or 16-bit RGB PNG. */
#include <lvds/picture_file.h>

#include <png.h>

#include "formats/picture/png_file.h"
#include "io/output.h"

typedef struct png_writing {
    lvds_context *context;
    lvds_output *output;
    lvds_status status; /* of a failure that was ours rather than libpng's */
    png_structp png;
    png_infop info;
} png_writing;

static void on_error(png_structp png, png_const_charp message)
{
    png_writing *writing = png_get_error_ptr(png);
    if (writing->status == LVDS_OK)
        writing->status =
            lvds_fail(writing->context, LVDS_ERROR_OUTPUT, "%s: cannot write a PNG: %s",
                      lvds_output_name(writing->output), message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    png_writing *writing = png_get_error_ptr(png);
    lvds_warn(writing->context, "%s: %s", lvds_output_name(writing->output), message);
}

static void on_write(png_structp png, png_bytep bytes, size_t count)
{
    png_writing *writing = png_get_io_ptr(png);
    writing->status = lvds_output_write(writing->output, bytes, count);
    if (writing->status != LVDS_OK)
        png_error(png, "the write failed");
}

/* libpng's own would take our pointer for a FILE. */
static void on_flush(png_structp png)
{
    (void)png;
}

static void write_picture(png_writing *writing, const lvds_picture *picture, int level)
{
    png_structp png = writing->png;
    lvds_pixel_format format = picture->format;
    png_set_write_fn(png, writing, on_write, on_flush);
    png_set_IHDR(png, writing->info, picture->width, picture->height,
                 format == LVDS_RGB48LE ? 16 : 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, level);
    if (level <= LVDS_PNG_FAST) /* trying all five filters on every row takes longer than deflate */
        png_set_filter(png, PNG_FILTER_TYPE_BASE, level ? PNG_FILTER_UP : PNG_FILTER_NONE);
    png_write_info(png, writing->info);
    png_set_swap(png);
    if (format == LVDS_BGR24 || format == LVDS_BGRA)
        png_set_bgr(png);
    if (format == LVDS_RGBA || format == LVDS_BGRA)
        png_set_filler(png, 0, PNG_FILLER_AFTER);
    for (uint32_t y = 0; y < picture->height; y++)
        png_write_row(png, picture->pixels + (ptrdiff_t)y * picture->stride);
    png_write_end(png, NULL);
}

/* Alone in its function, so that no local changes between setjmp and longjmp. */
static lvds_status write_guarded(png_writing *writing, const lvds_picture *picture, int level)
{
    if (setjmp(png_jmpbuf(writing->png)))
        return writing->status;
    write_picture(writing, picture, level);
    return lvds_output_commit(writing->output);
}

lvds_status lvds_png_write(lvds_context *context, const char *path, const lvds_picture *picture,
                           int level)
{
    if (!picture->pixels || lvds_pixel_size(picture->format) == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE, "%s: the picture has no pixels or no format",
                         path);
    png_writing writing = {.context = context};
    LVDS_TRY(lvds_output_open_binary(context, path, &writing.output));
    writing.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, &writing, on_error, on_warning);
    writing.info = png_create_info_struct(writing.png);
    lvds_status status = writing.info
                             ? write_guarded(&writing, picture, level)
                             : lvds_fail(context, LVDS_ERROR_MEMORY, "%s: out of memory", path);
    png_destroy_write_struct(&writing.png, &writing.info);
    lvds_output_free(writing.output);
    return status;
}

lvds_status lvds_png_save(lvds_context *context, const char *path, const lvds_picture *picture)
{
    return lvds_png_write(context, path, picture, LVDS_PNG_FAST);
}
