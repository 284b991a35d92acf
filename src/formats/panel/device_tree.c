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
    const char *heading; /* its labels and its name, or NULL */
    const char *phandle;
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
    node *timings;
    size_t timing_count;
    size_t timing_room;
    const char *native; /* what native-mode names: "&label", "& /a/path" or a phandle */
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

/* Blanks comments and preprocessor lines, and what looks like syntax in strings and paths. */
static void blank_comments(char *at)
{
    for (bool quoted = false; *at; at++) {
        size_t length = 0;
        quoted = *at != '\n' && quoted != (*at == '"');
        if (quoted) {
            length = strchr(";{}=", *at) ? 1 : 0;
        } else if (lvds_starts_with(at, "&{")) {
            at[1] = ' ';
            char *end = at + strcspn(at, "{};");
            if (*end == '}')
                *end = ' ';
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

static char *only_cell(char *value)
{
    value += *value == '<';
    return lvds_next_item(&value, '>');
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
        t->native = only_cell(value);
    } else if (value && lvds_find_choice("phandle|linux,phandle", key) >= 0) {
        t->open.phandle = only_cell(value);
    }
}

/* A clock-frequency alone belongs to some other device. */
static lvds_status close_node(tree *t)
{
    bool is_timing = false;
    for (size_t i = H; i < H_POLARITY; i++)
        is_timing |= t->open.values[i] != NULL;
    if (is_timing) {
        LVDS_TRY(lvds_reserve(t->context, &t->timings, &t->timing_room, t->timing_count + 1,
                              sizeof *t->timings));
        t->timings[t->timing_count++] = t->open;
    }
    t->open = (node){0};
    return LVDS_OK;
}

static lvds_status read_tree(tree *t)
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
            LVDS_TRY(close_node(t));
        if (mark == '{')
            t->open.heading = lvds_trim(statement);
    }
    return LVDS_OK;
}

/* Whether a heading has `word` as a label, or else as the name that ends it. */
static bool heading_has(const char *heading, const char *word, bool as_label)
{
    static const char gaps[] = ": \t\r\n";
    for (const char *at = heading; at && *at; at += strspn(at, gaps)) {
        size_t length = strcspn(at, gaps);
        bool same = strncmp(at, word, length) == 0 && word[length] == '\0';
        at += length;
        if (same && *at == (as_label ? ':' : '\0'))
            return true;
    }
    return false;
}

static const node *find_native(const tree *t)
{
    const char *slash = strrchr(t->native, '/');
    const char *word = slash ? slash + 1 : t->native + strspn(t->native, "& ");
    unsigned long long phandle = strtoull(t->native, NULL, 0);
    for (const node *n = t->timings; n < t->timings + t->timing_count; n++)
        if (phandle ? n->phandle && strtoull(n->phandle, NULL, 0) == phandle
                    : heading_has(n->heading, word, !slash))
            return n;
    return NULL;
}

static const node *choose_timing(const tree *t)
{
    const node *native = t->native ? find_native(t) : NULL;
    if (t->native && !native)
        lvds_warn(t->context, "%s:%zu: native-mode names none of the timing nodes; using the first",
                  t->name, line_of(t, t->native));
    else if (!native && t->timing_count > 1)
        lvds_warn(t->context, "%s holds %zu timing nodes and no native-mode; using the first",
                  t->name, t->timing_count);
    return native ? native : t->timings;
}

/* Cells are C integers, so a leading zero means octal. */
static lvds_status read_cells(const tree *t, const char *value, size_t property, lvds_range *range)
{
    static const char gaps[] = " \t\r\n<>,()";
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
    const node *timing = choose_timing(t);
    const char *const *values = timing->values;
    lvds_range figures[PROPERTIES] = {{0}};
    for (size_t i = 0; i < PROPERTIES; i++)
        if (i < H_POLARITY || values[i])
            LVDS_TRY(read_cells(t, values[i], i, &figures[i]));
    lvds_imported_mode mode = {
        .kind = "a device tree",
        .pixel_clock = figures[CLOCK].typical,
        .h = typical_porches(figures + H, values[H_POLARITY], figures[H_POLARITY]),
        .v = typical_porches(figures + V, values[V_POLARITY], figures[V_POLARITY]),
        .interlaced = timing->interlaced,
        .doubled = timing->doubled};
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
    return LVDS_OK;
}

lvds_status lvds_import_device_tree(lvds_context *context, const char *name, const char *text,
                                    lvds_panel *panel)
{
    tree t = {context, name, text, lvds_import_copy(context, text, strlen(text))};
    if (!t.text)
        return LVDS_ERROR_MEMORY;
    lvds_status status = read_tree(&t);
    bool is_tree = strchr(text, ';') && (t.timing_count > 0 || t.mapping);
    if (status == LVDS_OK)
        status = is_tree ? import_tree(&t, panel) : LVDS_END;
    free(t.timings);
    free(t.text);
    return status;
}
