/* INI text through inih, with indented keys allowed and errors that name the line. */
#ifndef LVDS_IO_INI_H
#define LVDS_IO_INI_H

#include "base/context.h"

/* Section and key come in lower case. On an error, "NAME:LINE: " goes before its message. */
typedef lvds_status (*lvds_ini_handler)(void *user, const char *section, const char *key,
                                        const char *value);

/* `name` is the file, for messages. */
lvds_status lvds_ini_parse(lvds_context *context, const char *name, const char *text,
                           lvds_ini_handler handler, void *user);
/* The same for text that a program wrote: a value has any length, and no comment after it. */
lvds_status lvds_ini_parse_verbatim(lvds_context *context, const char *name, const char *text,
                                    lvds_ini_handler handler, void *user);

#endif
