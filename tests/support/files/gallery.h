/* Seeded pictures of the kinds that detection is measured on. */
#ifndef LVDS_TESTS_GALLERY_H
#define LVDS_TESTS_GALLERY_H

#include <lvds/picture.h>

typedef enum gallery_kind {
    GALLERY_PHOTO,    /* soft colour fields, hard-edged discs and sensor noise */
    GALLERY_DARK,     /* the same at 5 to 35 % of the brightness */
    GALLERY_DITHERED, /* the same with ordered dither to 1 to 6 bits */
    GALLERY_GREY,     /* the same without colour */
    GALLERY_TEXT,     /* flat windows with rows of letters, smoothed or not */
    GALLERY_RAMP,     /* grey or a primary, across or down */
    GALLERY_BARS,     /* eight full-scale bars */
    GALLERY_FLAT,
    GALLERY_NOISE,
    GALLERY_IDENT,
    GALLERY_KINDS
} gallery_kind;

const char *gallery_name(gallery_kind kind);
void gallery_draw(gallery_kind kind, uint64_t *random, const lvds_picture *picture);

#endif
