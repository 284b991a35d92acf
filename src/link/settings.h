/* The inside of lvds_settings. Values were checked when they were set, so reading cannot fail.
 * Every reader takes NULL settings. */
#ifndef LVDS_LINK_SETTINGS_H
#define LVDS_LINK_SETTINGS_H

#include <lvds/settings.h>

#include "link/panel.h"

typedef enum lvds_setting_type {
    LVDS_SETTING_FLAG,
    LVDS_SETTING_TEXT,
    LVDS_SETTING_LIST,     /* items separated by commas; setting it again adds items */
    LVDS_SETTING_CHOICE,   /* one of the words of option.value, "a|b" */
    LVDS_SETTING_INTEGER,  /* from min to max */
    LVDS_SETTING_QUANTITY, /* from min to max, with an SI prefix and `unit` if the user likes */
    LVDS_SETTING_SIZE      /* WxH, each from min to max */
} lvds_setting_type;

/* A group of settings is an array of these beside the code that reads them, ending in {0}. */
typedef struct lvds_setting_spec {
    lvds_option option;
    lvds_setting_type type;
    double min;
    double max;
    const char *unit;
} lvds_setting_spec;

typedef struct lvds_setting {
    const lvds_setting_spec *spec;
    char *value;
} lvds_setting;

struct lvds_settings {
    lvds_setting *items;
    size_t count;
    size_t room;
    lvds_panel panel;     /* if "panel" is set */
    lvds_mapping mapping; /* if "mapping" is set */
};

extern const lvds_setting_spec lvds_mode_settings[];
extern const lvds_setting_spec lvds_timing_settings[];

/* Checks the value against its spec and stores it. */
lvds_status lvds_settings_store(lvds_context *context, lvds_settings *settings,
                                const lvds_setting_spec *spec, const char *value);
/* A copy for a handle that needs the settings after it is made. */
lvds_status lvds_settings_copy(lvds_context *context, const lvds_settings *settings,
                               lvds_settings **copy);

bool lvds_setting_given(const lvds_settings *settings, const char *name);
double lvds_setting_number(const lvds_settings *settings, const char *name, double otherwise);
/* The index of the chosen word. */
int lvds_setting_choice(const lvds_settings *settings, const char *name, int otherwise);
/* Leaves `width` and `height` alone if the setting is not given. */
bool lvds_setting_size(const lvds_settings *settings, const char *name, uint32_t *width,
                       uint32_t *height);
/* NULL without the setting "panel". */
const lvds_panel *lvds_settings_panel(const lvds_settings *settings);

typedef struct lvds_list {
    size_t count; /* 0 if the setting is not given */
    char **items;
    char *storage;
} lvds_list;

lvds_status lvds_setting_list(lvds_context *context, const lvds_settings *settings,
                              const char *name, lvds_list *list);
void lvds_list_release(lvds_list *list);
/* In any letter case. */
bool lvds_list_has(const lvds_list *list, const char *item);

/* Lays the panel and then the other mode settings over `mode`, leaving the rest as it was. */
void lvds_settings_apply_mode(const lvds_settings *settings, lvds_mode *mode);

#endif
