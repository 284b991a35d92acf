/* Settings for work on files: the command line's options, by the same names without the dashes.
 * Every function that takes settings also takes NULL, and keeps no pointer to them. */
#ifndef LVDS_SETTINGS_H
#define LVDS_SETTINGS_H

#include <lvds/mode.h>
#include <lvds/report.h>

typedef struct lvds_settings lvds_settings;

LVDS_API lvds_status lvds_settings_create(lvds_context *context, lvds_settings **settings);
LVDS_API void lvds_settings_free(lvds_settings *settings);

/* Checks and stores one setting, such as ("size", "1366x768"); `value` is NULL for a flag.
 * "panel" and "mapping" read their files now. A list grows; any other setting is replaced. */
LVDS_API lvds_status lvds_settings_set(lvds_context *context, lvds_settings *settings,
                                       const char *name, const char *value);
/* The value as it was set ("" for a flag), or NULL. */
LVDS_API const char *lvds_settings_get(const lvds_settings *settings, const char *name);

/* The complete mode to send: the panel's, overridden by the other settings, then the defaults.
 * `width` and `height` count only when the settings give no size. Warns of timing outside the
 * panel's limits. */
LVDS_API lvds_status lvds_settings_mode(lvds_context *context, const lvds_settings *settings,
                                        uint32_t width, uint32_t height, lvds_mode *mode);

typedef struct lvds_option {
    const char *name;
    const char *value; /* a placeholder such as "WxH", choices as "a|b", or NULL for a flag */
    const char *help;
} lvds_option;

/* The settings of a group in turn, then NULL. The groups are "mode", "timing", "picture-in",
 * "picture-out", "capture", "signal", "wiring", "output" and "fault". */
LVDS_API const lvds_option *lvds_option_at(const char *group, size_t index);

/* The names of the built-in panels and modes in turn, then NULL. */
LVDS_API const char *lvds_panel_at(size_t index);
/* Everything known of a panel, given as the "panel" setting takes it. */
LVDS_API lvds_status lvds_panel_describe(lvds_context *context, const char *panel,
                                         lvds_report **report);

/* Of `count` names, the one that `word` most likely misspells, or NULL if none is near. */
LVDS_API const char *lvds_suggest(const char *word, const char *const *names, size_t count);

#endif
