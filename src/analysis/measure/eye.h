/* Eye diagrams. Without a waveform both fail with LVDS_ERROR_UNSUPPORTED. */
#ifndef LVDS_ANALYSIS_EYE_H
#define LVDS_ANALYSIS_EYE_H

#include <lvds/picture.h>

#include "analysis/measure/measurements.h"

/* One lane's eye over two bit times, filling the picture. */
lvds_status lvds_eye_draw(lvds_context *context, const lvds_measurements *m, unsigned link,
                          unsigned lane, const lvds_picture *picture);
/* Every lane's, with labels and scales, in a new picture. */
lvds_status lvds_eye_chart(lvds_context *context, const lvds_measurements *m,
                           lvds_picture *picture);

#endif
