/* Measures a stream of symbols of any length in fixed room: timing, bits in use and CRCs. */
#ifndef LVDS_ANALYSIS_METER_H
#define LVDS_ANALYSIS_METER_H

#include "analysis/measure/measurements.h"

typedef struct lvds_meter lvds_meter;

/* The timing of `mode` is not believed. `stated` is what a stream says of itself, or NULL. */
lvds_status lvds_meter_create(lvds_context *context, const lvds_mode *mode, const lvds_mode *stated,
                              lvds_meter **meter);
void lvds_meter_free(lvds_meter *meter);

lvds_status lvds_meter_feed(lvds_meter *meter, const lvds_symbols *symbols);
lvds_status lvds_meter_finish(lvds_meter *meter);

/* Fills in what comes from the symbols, and zeroes the rest. */
void lvds_meter_read(const lvds_meter *meter, lvds_measurements *m);

#endif
