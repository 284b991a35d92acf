/* Images in memory. A pixel is either 0x00RRGGBB for the screen, or three codes at a link's
 * depth. */
#ifndef VIEW_IMAGE_H
#define VIEW_IMAGE_H

#include "state/common.h"

enum { CODE_BITS = 10 };

/* `area` counts from the first active pixel, so the blanking before it has negative positions. */
typedef struct image {
    box area;
    uint32_t *pixels;
    size_t room;
} image;

static inline uint32_t pack_code(unsigned code, unsigned colour)
{
    return code << colour * CODE_BITS;
}

static inline unsigned unpack_code(uint32_t codes, unsigned colour)
{
    return codes >> colour * CODE_BITS & ((1U << CODE_BITS) - 1);
}

/* Widens a code by repeating its bits, or narrows it to its top ones. */
unsigned rescale_code(unsigned code, unsigned bits, unsigned new_bits);

/* Keeps the memory if it is enough. On failure the image is empty. */
bool image_resize(image *canvas, box area);
void image_release(image *canvas);
/* By 180 degrees. */
void image_rotate(image *canvas);

/* The same pixels of an image for the screen, on a little-endian processor. */
lvds_picture image_as_picture(const image *canvas);
/* Between the library's pictures and images of codes with `depth` bits. */
bool codes_of_picture(const lvds_picture *picture, unsigned depth, image *codes);
lvds_status picture_of_codes(lvds_context *context, const image *codes, unsigned depth,
                             lvds_picture *picture);

#endif
