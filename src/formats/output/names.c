#include "formats/output/names.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { LONGEST = LVDS_OUTPUT_NAME_SIZE + 4, LABEL_LENGTH = 6 };

static bool is_alphanumeric(char c)
{
    return lvds_is_digit(c) || (lvds_lower(c) >= 'a' && lvds_lower(c) <= 'z');
}

static void replace_others(char *to, const char *name, const char *allowed)
{
    for (size_t i = 0; name[i] && i < LONGEST; i++)
        to[i] = (char)(is_alphanumeric(name[i]) || strchr(allowed, name[i]) ? name[i] : '_');
}

static char *double_each(char *to, const char *name, char special)
{
    for (size_t i = 0; name[i] && i < LONGEST; i++) {
        if (name[i] == special)
            *to++ = special;
        *to++ = name[i];
    }
    return to;
}

static void quote_for_csv(char *to, const char *name)
{
    bool quoted = strpbrk(name, "\",;#") != NULL;
    if (quoted)
        *to++ = '"';
    if (strspn(name, "=+-@") > 0)
        *to++ = '\'';
    to = double_each(to, name, '"');
    if (quoted)
        *to = '"';
}

lvds_safe_name lvds_name_escape(const char *name, lvds_name_style style)
{
    lvds_safe_name safe = {{0}};
    switch (style) {
    case LVDS_NAME_IDENTIFIER:
    case LVDS_NAME_LABEL:
        safe.text[0] = '_';
        replace_others(safe.text + lvds_is_digit(*name), name, "");
        if (style == LVDS_NAME_LABEL)
            safe.text[LABEL_LENGTH] = '\0';
        break;
    case LVDS_NAME_COMMENT:
        replace_others(safe.text, name, " +-.[]()");
        break;
    case LVDS_NAME_CSV:
        quote_for_csv(safe.text, name);
        break;
    case LVDS_NAME_INI:
        double_each(safe.text, name, '\\');
        break;
    }
    return safe;
}

lvds_safe_name lvds_field_name(const lvds_output_plan *plan, unsigned field, lvds_name_style style)
{
    const lvds_output_field *named = &plan->fields[field];
    bool use_label = style == LVDS_NAME_LABEL && named->label[0];
    return lvds_name_escape(use_label ? named->label : named->name, style);
}

lvds_safe_name lvds_column_name(const lvds_output_plan *plan, unsigned bit, lvds_name_style style)
{
    if (plan->field_bits == 1)
        return lvds_field_name(plan, bit, style);
    lvds_safe_name name;
    snprintf(name.text, sizeof name.text, "%s[%u]", plan->fields[bit / plan->field_bits].name,
             bit % plan->field_bits);
    return lvds_name_escape(name.text, style);
}

lvds_status lvds_check_field_names(lvds_context *context, const lvds_output_plan *plan,
                                   lvds_name_style style)
{
    for (unsigned i = 1; i < plan->field_count; i++) {
        lvds_safe_name name = lvds_field_name(plan, i, style);
        for (unsigned earlier = 0; earlier < i; earlier++)
            if (strcmp(name.text, lvds_field_name(plan, earlier, style).text) == 0)
                return lvds_fail(context, LVDS_ERROR_USAGE,
                                 "two channels would both be written as %s; give each its own "
                                 "name, as in --out-channels link0_clk=CLK_A,link0_clk=CLK_B",
                                 name.text);
    }
    return LVDS_OK;
}
