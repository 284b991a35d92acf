/* A transmitter written slot by slot, apart from the encoder and the injector, whose symbols a
 * test may damage by hand before it measures or diagnoses them. */
#ifndef LVDS_TESTS_RIG_H
#define LVDS_TESTS_RIG_H

#include <lvds/lvds.h>

typedef struct rig {
    lvds_mode mode;
    lvds_picture picture;
    bool holds_last_pixel; /* in blanking */
    bool control_on_link_0_only;
    lvds_settings *settings;
    lvds_symbols symbols;
    lvds_report *report;
} rig;

/* With a picture like a photograph: smooth, with noise in its low bits. */
rig rig_make(const char *mapping, unsigned links, uint32_t width, uint32_t height);
void rig_release(rig *r);

void rig_paint(const rig *r, const char *pattern);
void rig_set(rig *r, const char *name, const char *value);
/* Replaces the symbols with whole rasters. */
void rig_send(rig *r, unsigned frames);
/* Passes them through the injector. */
void rig_inject(rig *r, const char *faults);

/* The clock at which a row of the first frame starts. */
size_t rig_row_start(const rig *r, uint32_t row);

/* Diagnoses `symbols`, or all that were sent, and returns the kinds found, as "mapping mirror". */
const char *rig_diagnose(rig *r, const lvds_symbols *symbols);

#endif
