/* Smooth text for the labels of a diagram, with no font file. */
#ifndef LVDS_ANALYSIS_LETTERING_H
#define LVDS_ANALYSIS_LETTERING_H

#include <lvds/picture.h>

typedef struct lvds_pen {
    const lvds_picture *picture;
    double size;     /* of a digit, in pixels from its foot to its top */
    uint32_t colour; /* 0xRRGGBB */
    double anchor;   /* of a text at its x: 0 for its left end, 1 for its right */
} lvds_pen;

/* Mixes a share of the colour into a pixel, if it is inside the picture. */
void lvds_blend(const lvds_picture *picture, int x, int y, uint32_t colour, double share);
/* In pixels. Every character of a size is as wide. */
double lvds_letter_width(double size);
/* Writes on the line `y`. A character that is not printable ASCII is drawn as a box. */
void lvds_letter(const lvds_pen *pen, double x, double y, const char *text);

#endif
