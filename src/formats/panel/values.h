/* The kinds of value in panel and mapping files. */
#ifndef LVDS_FORMATS_PANEL_VALUES_H
#define LVDS_FORMATS_PANEL_VALUES_H

#include "link/panel.h"

enum { LVDS_VALUE_SIZE = 256 };

/* Copies a value without its quotes or a "#" comment, and returns it. */
char *lvds_clean_value(const char *value, char copy[LVDS_VALUE_SIZE]);
/* Cuts the next word off in place, or returns NULL. Blanks and commas separate words. */
char *lvds_next_word(char **rest);

lvds_status lvds_read_text(lvds_context *context, const char *value, char *text, size_t size);
lvds_status lvds_read_yes_no(lvds_context *context, const char *value, bool *yes);
lvds_status lvds_read_pin(lvds_context *context, const char *value, unsigned *pin);
lvds_status lvds_read_version(lvds_context *context, const char *value, int known);
/* Bands such as "47 / 53 or 57 / 60 / 63", in which "-" is a bound that is not given. */
lvds_status lvds_read_limit(lvds_context *context, char *value, lvds_limit_id id,
                            lvds_limit *limit);

/* Fails, offering the nearest of `keys` or else all of them. */
lvds_status lvds_unknown_key(lvds_context *context, const char *what, const char *key,
                             const char *const *keys, size_t count);

#endif
