/* Users' names, made safe for the syntax of each format. */
#ifndef LVDS_FORMATS_OUTPUT_NAMES_H
#define LVDS_FORMATS_OUTPUT_NAMES_H

#include "formats/output/plan.h"

typedef enum lvds_name_style {
    LVDS_NAME_IDENTIFIER, /* letters, digits and '_', for VCD, C and file names */
    LVDS_NAME_COMMENT,    /* nothing that could end a comment or start another */
    LVDS_NAME_CSV,        /* quoted if need be, and never a spreadsheet formula */
    LVDS_NAME_INI,        /* a value as GLib's key files hold it */
    LVDS_NAME_LABEL       /* an identifier of up to 6 characters */
} lvds_name_style;

/* Returned by value, so that `.text` can be an argument of printf. */
typedef struct lvds_safe_name {
    char text[2 * LVDS_OUTPUT_NAME_SIZE + 16];
} lvds_safe_name;

lvds_safe_name lvds_name_escape(const char *name, lvds_name_style style);
lvds_safe_name lvds_field_name(const lvds_output_plan *plan, unsigned field, lvds_name_style style);
/* The name of one bit of a row: its field's, with "[n]" after it if the field has several. */
lvds_safe_name lvds_column_name(const lvds_output_plan *plan, unsigned bit, lvds_name_style style);

/* Fails if two fields would get the same name. */
lvds_status lvds_check_field_names(lvds_context *context, const lvds_output_plan *plan,
                                   lvds_name_style style);

#endif
