/* Copying a picture into one of another size or pixel format. */
#ifndef LVDS_FORMATS_PICTURE_FIT_H
#define LVDS_FORMATS_PICTURE_FIT_H

#include <lvds/picture.h>

/* Pixel for pixel, centre on centre: what overhangs is cut, and what is left over is black. */
void lvds_picture_centre(const lvds_picture *from, const lvds_picture *to);
/* Stretches to fill. Each new pixel is the mean of the area that it covers, so enlarging by a
 * whole factor keeps every code. */
void lvds_picture_scale(const lvds_picture *from, const lvds_picture *to);

#endif
