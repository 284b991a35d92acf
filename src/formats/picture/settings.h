/* The settings of picture files. */
#ifndef LVDS_FORMATS_PICTURE_SETTINGS_H
#define LVDS_FORMATS_PICTURE_SETTINGS_H

#include "link/settings.h"

extern const lvds_setting_spec lvds_picture_in_settings[];
extern const lvds_setting_spec lvds_picture_out_settings[];

/* The choices of "fit". Those of "raw" are in the order of lvds_pixel_format. */
enum { LVDS_FIT_NONE = -1, LVDS_FIT_PAD, LVDS_FIT_CROP, LVDS_FIT_SCALE };

#endif
