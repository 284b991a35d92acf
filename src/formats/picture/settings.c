#include "formats/picture/settings.h"

#define PIXEL_FORMATS "rgb24|bgr24|rgba|bgra|rgb48le"

const lvds_setting_spec lvds_picture_in_settings[] = {
    {{"raw", PIXEL_FORMATS, "Read headerless video, whose size --size or --panel gives."},
     LVDS_SETTING_CHOICE},
    {{"fit", "pad|crop|scale",
      "For a PNG of another size: centre it on black, cut out its centre, or stretch it."},
     LVDS_SETTING_CHOICE},
    {{0}},
};

const lvds_setting_spec lvds_picture_out_settings[] = {
    {{"raw", PIXEL_FORMATS, "Write headerless video instead of PNG."}, LVDS_SETTING_CHOICE},
    {{"compression", "LEVEL", "PNG compression from 0 to 9. The default, 1, is fast."},
     LVDS_SETTING_INTEGER,
     0,
     9},
    {{0}},
};
