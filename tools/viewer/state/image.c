/* Images in memory. */
#include "state/image.h"

#include <stdlib.h>

unsigned rescale_code(unsigned code, unsigned bits, unsigned new_bits)
{
    unsigned repeated = 0;
    unsigned have = 0;
    for (; have < new_bits; have += bits)
        repeated = repeated << bits | code;
    return repeated >> (have - new_bits);
}

bool image_resize(image *canvas, box area)
{
    size_t count = (size_t)area.width * (size_t)area.height;
    if (count > canvas->room) {
        image_release(canvas);
        canvas->pixels = malloc(count * sizeof *canvas->pixels);
        if (!canvas->pixels)
            return false;
        canvas->room = count;
    }
    canvas->area = area;
    return true;
}

void image_release(image *canvas)
{
    free(canvas->pixels);
    *canvas = (image){0};
}

void image_rotate(image *canvas)
{
    size_t count = (size_t)canvas->area.width * (size_t)canvas->area.height;
    for (size_t i = 0; i < count / 2; i++) {
        uint32_t pixel = canvas->pixels[i];
        canvas->pixels[i] = canvas->pixels[count - 1 - i];
        canvas->pixels[count - 1 - i] = pixel;
    }
}

lvds_picture image_as_picture(const image *canvas)
{
    return (lvds_picture){(uint32_t)canvas->area.width, (uint32_t)canvas->area.height, LVDS_BGRA,
                          canvas->area.width * (ptrdiff_t)sizeof *canvas->pixels,
                          (uint8_t *)canvas->pixels};
}

bool codes_of_picture(const lvds_picture *picture, unsigned depth, image *codes)
{
    if (!image_resize(codes, (box){0, 0, (int)picture->width, (int)picture->height}))
        return false;
    uint32_t *pixel = codes->pixels;
    for (uint32_t y = 0; y < picture->height; y++) {
        for (uint32_t x = 0; x < picture->width; x++, pixel++) {
            uint16_t rgb[COLOURS];
            lvds_picture_get(picture, x, y, rgb);
            *pixel = 0;
            for (unsigned colour = 0; colour < COLOURS; colour++)
                *pixel |= pack_code(rescale_code(rgb[colour], 16, depth), colour);
        }
    }
    return true;
}

lvds_status picture_of_codes(lvds_context *context, const image *codes, unsigned depth,
                             lvds_picture *picture)
{
    lvds_status status =
        lvds_picture_alloc(context, (uint32_t)codes->area.width, (uint32_t)codes->area.height,
                           depth > 8 ? LVDS_RGB48LE : LVDS_RGB24, picture);
    const uint32_t *pixel = codes->pixels;
    for (uint32_t y = 0; status == LVDS_OK && y < picture->height; y++) {
        for (uint32_t x = 0; x < picture->width; x++, pixel++) {
            uint16_t rgb[COLOURS];
            for (unsigned colour = 0; colour < COLOURS; colour++)
                rgb[colour] = (uint16_t)rescale_code(unpack_code(*pixel, colour), depth, 16);
            lvds_picture_set(picture, x, y, rgb);
        }
    }
    return status;
}
