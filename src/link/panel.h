/* A panel: a mode with a datasheet's limits, straps and connector pin-out. */
#ifndef LVDS_LINK_PANEL_H
#define LVDS_LINK_PANEL_H

#include "link/mode.h"

enum { LVDS_PANEL_VERSION = 1 }; /* of panel and mapping files */
enum { LVDS_MAX_BANDS = 4, LVDS_MAX_STRAPS = 8, LVDS_MAX_NOTES = 12, LVDS_PANEL_TEXT = 200 };

/* In hertz, seconds, volts, or a fraction for percentages. NaN where the datasheet is silent. */
typedef struct lvds_range {
    double min;
    double typical;
    double max;
} lvds_range;

typedef enum lvds_limit_id {
    LVDS_LIMIT_CLOCK,           /* link clock */
    LVDS_LIMIT_H_TOTAL,         /* in link clocks */
    LVDS_LIMIT_V_TOTAL,         /* in lines */
    LVDS_LIMIT_FRAME_RATE,      /* may have several bands */
    LVDS_LIMIT_JITTER,          /* cycle to cycle, as a time */
    LVDS_LIMIT_JITTER_FRACTION, /* cycle to cycle, as a fraction of a clock */
    LVDS_LIMIT_SPREAD_DEPTH,    /* either way from the centre */
    LVDS_LIMIT_SPREAD_RATE,
    LVDS_LIMIT_SKEW, /* data against clock */
    LVDS_LIMIT_SETUP,
    LVDS_LIMIT_HOLD,
    LVDS_LIMIT_COMMON_MODE,
    LVDS_LIMIT_DIFFERENTIAL, /* the size of the voltage between the legs */
    LVDS_LIMIT_COUNT
} lvds_limit_id;

/* A value must lie in one of the bands; with none, the datasheet has no such limit. */
typedef struct lvds_limit {
    size_t band_count;
    lvds_range bands[LVDS_MAX_BANDS];
} lvds_limit;

typedef struct lvds_strap {
    char name[32];
    unsigned pin;
    char mapping[32]; /* the other mapping that it selects, or "" */
    bool mapping_when_high;
    char effect[LVDS_PANEL_TEXT]; /* what else it does, or "" */
} lvds_strap;

typedef struct lvds_panel {
    char name[64];
    char description[LVDS_PANEL_TEXT];
    lvds_mode mode; /* at the typical figures; what the file does not say is 0 */
    lvds_limit limits[LVDS_LIMIT_COUNT];
    bool syncs_must_be_low;
    bool clocks_must_align; /* the links' clocks with one another */
    /* Connector pins of negative legs; the positive leg is the next pin. 0 if unknown. */
    unsigned clock_pin[LVDS_MAX_LINKS];
    unsigned lane_pin[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    size_t strap_count;
    lvds_strap straps[LVDS_MAX_STRAPS];
    size_t note_count;
    char notes[LVDS_MAX_NOTES][LVDS_PANEL_TEXT];
} lvds_panel;

typedef struct lvds_limit_info {
    const char *key;   /* in panel files and reports: "clock_hz" */
    const char *title; /* for people: "link clock" */
    const char *unit;  /* "Hz", "s", "V", "%" or "" */
} lvds_limit_info;

const lvds_limit_info *lvds_limit_describe(lvds_limit_id id);
/* A limit as it applies over `links` links. A device tree that does not say how many links there
 * are limits the pixel clock and the total in pixels, which the links then share. */
lvds_limit lvds_panel_limit(const lvds_panel *panel, lvds_limit_id id, unsigned links);
bool lvds_limit_allows(const lvds_limit *limit, double value);
/* Append "76 MHz" and "60 MHz to 82 MHz", or "47 Hz to 53 Hz or 57 Hz to 63 Hz", for people. */
void lvds_limit_print_value(lvds_limit_id id, double value, lvds_string *out);
void lvds_limit_print_bands(lvds_limit_id id, const lvds_limit *limit, lvds_string *out);

/* Warns of each way in which a complete mode is outside what the panel takes. */
void lvds_panel_warn_outside(lvds_context *context, const lvds_panel *panel, const lvds_mode *mode);
/* Appends the text of a panel file for a mode, with no limits. */
void lvds_panel_print_mode(const char *name, const lvds_mode *mode, lvds_string *out);

#endif
