/* Succeeds if two PNGs have the same size, depth and RGB samples. It uses libpng alone, so that a
 * fault in the product's reader cannot hide one in its writer. */
#include <png.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct loaded {
    png_structp png;
    png_infop info;
} loaded;

/* Without a setjmp, libpng prints an error and aborts, which is a failure too. */
static loaded load(const char *path)
{
    FILE *file = fopen(path, "rb");
    if (!file) {
        perror(path);
        exit(EXIT_FAILURE);
    }
    loaded picture = {png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL)};
    picture.info = png_create_info_struct(picture.png);
    png_init_io(picture.png, file);
    png_read_png(picture.png, picture.info,
                 PNG_TRANSFORM_EXPAND | PNG_TRANSFORM_GRAY_TO_RGB | PNG_TRANSFORM_STRIP_ALPHA,
                 NULL);
    fclose(file);
    return picture;
}

static void describe(loaded picture, char text[64])
{
    snprintf(text, 64, "%ux%u at %d bits", png_get_image_width(picture.png, picture.info),
             png_get_image_height(picture.png, picture.info),
             png_get_bit_depth(picture.png, picture.info));
}

static int compare(loaded a, loaded b)
{
    char a_shape[64];
    char b_shape[64];
    describe(a, a_shape);
    describe(b, b_shape);
    if (strcmp(a_shape, b_shape) != 0) {
        fprintf(stderr, "%s against %s\n", a_shape, b_shape);
        return EXIT_FAILURE;
    }
    png_bytepp a_rows = png_get_rows(a.png, a.info);
    png_bytepp b_rows = png_get_rows(b.png, b.info);
    for (unsigned y = 0; y < png_get_image_height(a.png, a.info); y++) {
        if (memcmp(a_rows[y], b_rows[y], png_get_rowbytes(a.png, a.info)) != 0) {
            fprintf(stderr, "row %u is the first that differs\n", y);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        fprintf(stderr, "Usage: same_picture A.png B.png\n");
        return EXIT_FAILURE;
    }
    loaded a = load(argv[1]);
    loaded b = load(argv[2]);
    int status = compare(a, b);
    png_destroy_read_struct(&a.png, &a.info, NULL);
    png_destroy_read_struct(&b.png, &b.info, NULL);
    return status;
}
