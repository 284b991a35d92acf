/* Command-line options as a paragraph under a picture. A caption may be NULL. */
#ifndef LVDS_PIPELINE_SHEET_CAPTION_H
#define LVDS_PIPELINE_SHEET_CAPTION_H

#include <lvds/picture.h>

/* In pixels. */
uint32_t lvds_caption_height(const char *caption, uint32_t width);
/* Options that `reference` lacks stand out. */
void lvds_draw_caption(const lvds_picture *picture, const char *caption, const char *reference);

#endif
