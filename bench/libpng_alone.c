/* What libpng alone takes for an 8-bit RGB picture, with the compression that lvds uses by default.
 *   libpng_alone read IN.png
 *   libpng_alone write WIDTH HEIGHT IN.rgb OUT.png
 * With no handler set, libpng prints its errors and aborts. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

static FILE *open_file(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    if (!file) {
        perror(path);
        exit(2);
    }
    return file;
}

static int read_png(FILE *in)
{
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_init_io(png, in);
    png_read_png(png, info, PNG_TRANSFORM_IDENTITY, NULL);
    png_destroy_read_struct(&png, &info, NULL);
    return fclose(in) == 0 ? 0 : 2;
}

static int write_png(png_uint_32 width, png_uint_32 height, FILE *in, FILE *out)
{
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_bytep row = png_malloc(png, (size_t)width * 3);
    png_init_io(png, out);
    png_set_IHDR(png, info, width, height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_set_compression_level(png, 1);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_UP);
    png_write_info(png, info);
    for (png_uint_32 y = 0; y < height; y++) {
        if (fread(row, 3, width, in) != width)
            png_error(png, "the raw picture is too short");
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    png_free(png, row);
    png_destroy_write_struct(&png, &info);
    fclose(in);
    return fclose(out) == 0 ? 0 : 2;
}

int main(int argc, char **argv)
{
    if (argc == 3 && strcmp(argv[1], "read") == 0)
        return read_png(open_file(argv[2], "rb"));
    if (argc == 6 && strcmp(argv[1], "write") == 0)
        return write_png((png_uint_32)strtoul(argv[2], NULL, 10),
                         (png_uint_32)strtoul(argv[3], NULL, 10), open_file(argv[4], "rb"),
                         open_file(argv[5], "wb"));
    fputs("usage: libpng_alone read IN.png | write WIDTH HEIGHT IN.rgb OUT.png\n", stderr);
    return 2;
}
