/* A panel-timing, display-timings or panel-lvds node of a Linux device tree, or a piece of one. */
#include "formats/panel/timing_import.h"

#include <stdlib.h>
#include <string.h>

/* The first nine are required, and each direction is in the order of lvds_porches. */
static const char *const properties[] = {
    "clock-frequency", "hactive",   "hfront-porch", "hsync-len",    "hback-porch",  "vactive",
    "vfront-porch",    "vsync-len", "vback-porch",  "hsync-active", "vsync-active", "de-active"};
enum { CLOCK, H = 1, V = 5, H_POLARITY = 9, V_POLARITY, DE_POLARITY, PROPERTIES };

static const char blanks[] = " \t\r\n";

/* The timing properties of one node. Their values point into the text. */
typedef struct node {
    const char *label;
    const char *values[PROPERTIES];
    bool interlaced;
    bool doubled;
} node;

typedef struct tree {
    lvds_context *context;
    const char *name;
    const char *original;
    char *text; /* a copy, cut into pieces in place */
    node open;
    node timing;
    size_t timing_count;
    const char *native; /* the label that native-mode names */
    const char *mapping;
    bool mirror;
    bool dual;
} tree;

static size_t line_of(const tree *t, const char *place)
{
    size_t line = 1;
    for (const char *at = t->original; at < t->original + (place - t->text); at++)
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    return line;
}

/* Blanks comments and preprocessor lines, and what looks like syntax inside strings. */
static void blank_comments(char *at)
{
    for (bool quoted = false; *at; at++) {
        size_t length = 0;
        quoted = *at != '\n' && quoted != (*at == '"');
        if (quoted) {
            length = strchr(";{}=", *at) ? 1 : 0;
        } else if (lvds_starts_with(at, "/*")) {
            const char *end = strstr(at + 2, "*/");
            length = end ? (size_t)(end + 2 - at) : strlen(at);
        } else if (lvds_starts_with(at, "//") || lvds_starts_with(at, "#include") ||
                   lvds_starts_with(at, "#define") || lvds_starts_with(at, "# ")) {
            length = strcspn(at, "\r\n");
        }
        memset(at, ' ', length);
    }
}

/* Whatever stands before a name, such as a title above the snippet, is not part of it. */
static char *last_word(char *text)
{
    text = lvds_trim(text);
    char *word = text + strlen(text);
    while (word > text && !lvds_is_space(word[-1]))
        word--;
    return word;
}

static void read_property(tree *t, char *statement)
{
    char *equals = strrchr(statement, '=');
    char *value = equals ? lvds_trim(equals + 1) : NULL;
    if (equals)
        *equals = '\0';
    const char *key = last_word(statement);
    for (size_t i = 0; i < PROPERTIES; i++)
        if (lvds_same_word(key, properties[i]))
            t->open.values[i] = value;
    t->open.interlaced |= lvds_same_word(key, "interlaced");
    t->open.doubled |= lvds_find_choice("doublescan|doubleclk", key) >= 0;
    t->mirror |= lvds_same_word(key, "data-mirror");
    t->dual |= lvds_find_choice("dual-lvds-odd-pixels|dual-lvds-even-pixels", key) >= 0;
    if (value && lvds_same_word(key, "data-mapping")) {
        value += *value == '"';
        t->mapping = lvds_next_item(&value, '"');
    } else if (value && lvds_same_word(key, "native-mode")) {
        value += strspn(value, "<& ");
        t->native = lvds_next_item(&value, '>');
    }
}

/* A clock-frequency alone belongs to some other device. */
static void close_node(tree *t)
{
    bool is_timing = false;
    for (size_t i = H; i < H_POLARITY; i++)
        is_timing |= t->open.values[i] != NULL;
    bool native = t->native && t->open.label && strcmp(t->native, t->open.label) == 0;
    if (is_timing && (t->timing_count++ == 0 || native))
        t->timing = t->open;
    t->open = (node){0};
}

static void read_tree(tree *t)
{
    blank_comments(t->text);
    for (char *at = t->text; at;) {
        char *statement = at;
        at += strcspn(at, ";{}");
        char mark = *at;
        *at = '\0';
        at = mark ? at + 1 : NULL;
        if (mark != '{')
            read_property(t, statement);
        if (mark != ';')
            close_node(t);
        if (mark == '{' && strchr(statement, ':'))
            t->open.label = last_word(lvds_next_item(&statement, ':'));
    }
}

/* Cells are C integers, so a leading zero means octal. */
static lvds_status read_cells(const tree *t, size_t property, lvds_range *range)
{
    static const char gaps[] = " \t\r\n<>,()";
    const char *value = t->timing.values[property];
    if (!value)
        return lvds_fail(t->context, LVDS_ERROR_INPUT,
                         "%s: the timing node has no %s; add it, or look for a missing ';'",
                         t->name, properties[property]);
    double cells[3];
    size_t count = 0;
    const char *at = value + strspn(value, gaps);
    for (char *after; lvds_is_digit(*at) && count < 3; at = after + strspn(after, gaps)) {
        cells[count++] = (double)strtoull(at, &after, 0);
        if (!strchr(gaps, *after)) {
            at = after;
            break;
        }
    }
    if (*at || (count != 1 && count != 3))
        return lvds_fail(t->context, LVDS_ERROR_INPUT,
                         "%s:%zu: %s is '%.*s'; write <number>; or <min typical max>; with no "
                         "macros or arithmetic",
                         t->name, line_of(t, value), properties[property],
                         (int)LVDS_MIN(strcspn(value, "\r\n"), 60U), value);
    *range = (lvds_range){cells[0], cells[count / 2], cells[count - 1]};
    if (range->min > range->typical || range->typical > range->max)
        return lvds_fail(t->context, LVDS_ERROR_INPUT,
                         "%s:%zu: %s is not in the order <min typical max>", t->name,
                         line_of(t, value), properties[property]);
    return LVDS_OK;
}

static lvds_porches typical_porches(const lvds_range *figures, const char *given, lvds_range level)
{
    lvds_sync polarity = level.typical != 0 ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
    return (lvds_porches){figures[0].typical, figures[1].typical, figures[2].typical,
                          figures[3].typical, given ? polarity : LVDS_SYNC_NONE};
}

/* The limit on a sum of figures. Single cells say what is sent, not what the panel would take. */
static lvds_limit limit_of(const lvds_range *figures, size_t count, double links)
{
    lvds_range sum = {0};
    for (size_t i = 0; i < count; i++) {
        sum.min += figures[i].min / links;
        sum.typical += figures[i].typical / links;
        sum.max += figures[i].max / links;
    }
    return sum.min < sum.max ? (lvds_limit){1, {sum}} : (lvds_limit){0};
}

static lvds_status import_mapping(const tree *t, lvds_mode *mode)
{
    const lvds_mapping *mapping = lvds_mapping_find(t->mapping);
    if (!mapping)
        return lvds_fail(t->context, LVDS_ERROR_INPUT,
                         "%s:%zu: data-mapping '%.*s' is not one of jeida-18, jeida-24, vesa-24, "
                         "jeida-30 and vesa-30",
                         t->name, line_of(t, t->mapping),
                         (int)LVDS_MIN(strcspn(t->mapping, blanks), 60U), t->mapping);
    mode->mapping = *mapping;
    return LVDS_OK;
}

static lvds_status import_tree(const tree *t, lvds_panel *panel)
{
    if (t->timing_count == 0)
        return lvds_fail(t->context, LVDS_ERROR_INPUT,
                         "%s: the node has a data-mapping but no timing; add its panel-timing "
                         "node, or use --mapping instead of --panel",
                         t->name);
    const char *const *values = t->timing.values;
    lvds_range figures[PROPERTIES] = {{0}};
    for (size_t i = 0; i < PROPERTIES; i++)
        if (i < H_POLARITY || values[i])
            LVDS_TRY(read_cells(t, i, &figures[i]));
    lvds_imported_mode mode = {
        .kind = "a device tree",
        .pixel_clock = figures[CLOCK].typical,
        .h = typical_porches(figures + H, values[H_POLARITY], figures[H_POLARITY]),
        .v = typical_porches(figures + V, values[V_POLARITY], figures[V_POLARITY]),
        .interlaced = t->timing.interlaced,
        .doubled = t->timing.doubled};
    LVDS_TRY(lvds_import_mode(t->context, t->name, &mode, panel));
    if (t->mapping)
        LVDS_TRY(import_mapping(t, &panel->mode));
    panel->mode.mirror = t->mirror;
    panel->mode.links = t->dual ? 2 : 0;
    panel->limits[LVDS_LIMIT_CLOCK] = limit_of(figures + CLOCK, 1, t->dual ? 2 : 1);
    panel->limits[LVDS_LIMIT_H_TOTAL] = limit_of(figures + H, 4, t->dual ? 2 : 1);
    panel->limits[LVDS_LIMIT_V_TOTAL] = limit_of(figures + V, 4, 1);
    if (values[DE_POLARITY] && figures[DE_POLARITY].typical == 0)
        lvds_warn(t->context, "%s: de-active = <0> is ignored: DE is high during the picture",
                  t->name);
    if (t->timing_count > 1 && !t->native)
        lvds_warn(t->context, "%s holds %zu timing nodes and no native-mode; using the first",
                  t->name, t->timing_count);
    return LVDS_OK;
}

lvds_status lvds_import_device_tree(lvds_context *context, const char *name, const char *text,
                                    lvds_panel *panel)
{
    tree t = {context, name, text, lvds_import_copy(context, text, strlen(text))};
    if (!t.text)
        return LVDS_ERROR_MEMORY;
    read_tree(&t);
    bool is_tree = strchr(text, ';') && (t.timing_count > 0 || t.mapping);
    lvds_status status = is_tree ? import_tree(&t, panel) : LVDS_END;
    free(t.text);
    return status;
}
