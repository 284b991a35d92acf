/* The options that reproduce a reading: the source's own, with what the user has changed. */
#include "state/options.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_OPTIONS = 64, OWNED_LISTS = 3 };

typedef struct option {
    const char *name;
    const char *value; /* "" for a flag, NULL to leave the option out */
} option;

typedef struct option_list {
    option items[MAX_OPTIONS];
    size_t count;
} option_list;

const char *lane_channel(const loader *load, const reading *current, unsigned link, unsigned lane)
{
    if (lane >= current->source_lanes)
        return NULL;
    const char *name = lvds_report_text(load->wiring, "lanes/%u",
                                        current->source_link[link] * current->source_lanes + lane);
    return name && strcmp(name, "-") != 0 ? name : NULL;
}

static bool is_listed(const lvds_report *wiring, const char *list, const char *name)
{
    const char *item = NULL;
    for (size_t i = 0; i < lvds_report_count(wiring, "%s", list); i++)
        if ((item = lvds_report_text(wiring, "%s/%zu", list, i)) && strcmp(item, name) == 0)
            return true;
    return false;
}

bool lane_is_inverted(const loader *load, const reading *current, unsigned link, unsigned lane)
{
    const char *name = lane_channel(load, current, link, lane);
    return name &&
           is_listed(load->wiring, "inverted", name) != (reading_flip(current, link, lane) != 0);
}

static option *find(option_list *list, const char *name)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i].name, name) == 0)
            return &list->items[i];
    return NULL;
}

static void set(option_list *list, const char *name, const char *value)
{
    option *item = find(list, name);
    if (!item && list->count < MAX_OPTIONS)
        item = &list->items[list->count++];
    if (item)
        *item = (option){name, value};
}

/* Takes one word off `*rest`, undoing a shell's single quotes and backslashes in place. */
static char *next_word(char **rest)
{
    char *word = *rest + strspn(*rest, " ");
    char *from = word;
    char *to = word;
    for (bool quoted = false; *from && (quoted || *from != ' '); from++) {
        if (*from == '\'')
            quoted = !quoted;
        else
            *to++ = *from == '\\' && !quoted && from[1] ? *++from : *from;
    }
    *rest = *from ? from + 1 : from;
    *to = '\0';
    return word;
}

static void parse(char *text, option_list *list)
{
    while (strncmp(text, "--", 2) == 0) {
        const char *name = next_word(&text) + 2;
        set(list, name, strncmp(text, "--", 2) == 0 ? "" : next_word(&text));
    }
}

static void add_settings(const lvds_settings *settings, option_list *list)
{
    static const char *const groups[] = {"mode", "capture", "signal", "wiring"};
    const lvds_option *known = NULL;
    for (size_t group = 0; group < COUNT(groups); group++)
        for (size_t i = 0; (known = lvds_option_at(groups[group], i)); i++)
            if (lvds_settings_get(settings, known->name) && !find(list, known->name))
                set(list, known->name, lvds_settings_get(settings, known->name));
}

static void add_item(FILE *list, const char *item)
{
    fprintf(list, "%s%s", ftell(list) > 0 ? "," : "", item);
}

/* A mapping with fewer lanes than the source's leaves channels that --delay must not name. */
static bool names_unused_lane(const loader *load, const reading *current, const char *delay)
{
    for (unsigned link = 0; link < current->mode.links; link++) {
        for (unsigned lane = current->mode.mapping.lanes; lane < current->source_lanes; lane++) {
            const char *name = lane_channel(load, current, link, lane);
            if (name && strncmp(delay, name, strlen(name)) == 0 && delay[strlen(name)] == '=')
                return true;
        }
    }
    return false;
}

static void list_delays(const loader *load, const reading *current, const option *given, FILE *out)
{
    for (const char *item = given ? given->value : ""; *item; item += *item == ',') {
        int length = (int)strcspn(item, ",");
        if (!names_unused_lane(load, current, item))
            fprintf(out, "%s%.*s", ftell(out) > 0 ? "," : "", length, item);
        item += length;
    }
}

static void list_lanes(const loader *load, const reading *current, FILE *lanes, FILE *inverted)
{
    const char *name = NULL;
    for (size_t i = 0; (name = lvds_report_text(load->wiring, "inverted/%zu", i)); i++)
        if (!is_listed(load->wiring, "lanes", name))
            add_item(inverted, name);
    for (unsigned link = 0; link < current->mode.links; link++) {
        for (unsigned lane = 0; lane < current->mode.mapping.lanes; lane++) {
            name = lane_channel(load, current, link, lane);
            add_item(lanes, name ? name : "-");
            if (lane_is_inverted(load, current, link, lane))
                add_item(inverted, name);
        }
    }
}

/* Everything is stated, even "none", or detection would put right what the user made wrong. */
static bool set_wiring(const loader *load, const reading *current, option_list *list,
                       char *texts[OWNED_LISTS])
{
    size_t sizes[OWNED_LISTS];
    FILE *files[OWNED_LISTS];
    bool made = true;
    for (size_t i = 0; i < OWNED_LISTS; i++)
        made &= (files[i] = open_memstream(&texts[i], &sizes[i])) != NULL;
    if (made) {
        list_lanes(load, current, files[0], files[1]);
        list_delays(load, current, find(list, "delay"), files[2]);
    }
    for (size_t i = 0; i < OWNED_LISTS; i++)
        made &= files[i] && fclose(files[i]) == 0;
    if (!made)
        return false;
    if (find(list, "lanes")) /* a receiver's pins have none */
        set(list, "lanes", texts[0]);
    set(list, "invert", sizes[1] ? texts[1] : "none");
    set(list, "delay", sizes[2] ? texts[2] : "0");
    return true;
}

static void set_mode(const loader *load, const reading *current, option_list *list)
{
    if (!mapping_equal(&current->mode.mapping, &load->mode.mapping))
        set(list, "mapping", current->mode.mapping.name);
    set(list, "mirror", current->mode.mirror ? "" : NULL);
    if (current->mode.mirror || load->mode.mirror)
        set(list, "no-mirror", current->mode.mirror ? NULL : "");
    if (current->mode.links > 1)
        set(list, "layout", layout_name(current->mode.layout));
    set(list, "rotate", current->rotated ? "" : NULL);
}

static void print_value(const char *value, FILE *out)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:=/@%";
    const char *quote = value[strspn(value, plain)] ? "'" : "";
    fprintf(out, " %s", quote);
    for (; *value; value++)
        if (*value == '\'')
            fputs("'\\''", out);
        else
            fputc(*value, out);
    fputs(quote, out);
}

static char *print(const option_list *list)
{
    char *text = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&text, &size);
    if (!out)
        return NULL;
    for (const option *item = list->items; item < list->items + list->count; item++) {
        if (item->value)
            fprintf(out, "%s--%s", ftell(out) > 0 ? " " : "", item->name);
        if (item->value && *item->value)
            print_value(item->value, out);
    }
    if (fclose(out) == 0)
        return text;
    free(text);
    return NULL;
}

bool reading_has_options(const loader *load, const reading *current)
{
    const char *signal = lvds_report_text(load->wiring, "signal");
    bool reordered = false;
    for (unsigned link = 0; link < current->mode.links; link++)
        reordered |= current->source_link[link] != link;
    return !signal || strcmp(signal, "pins") != 0 ||
           (!reordered && current->mode.mapping.lanes < LVDS_MAX_LANES);
}

char *reading_options(const loader *load, const reading *current)
{
    const char *of_source = lvds_report_text(load->wiring, "options");
    char *words = strdup(of_source ? of_source : "");
    if (!words)
        return NULL;
    option_list list = {0};
    parse(words, &list);
    add_settings(load->options.settings, &list);

    char *texts[OWNED_LISTS] = {0};
    reading original = reading_of_source(&load->mode);
    original.rotated = current->rotated;
    bool made = reading_equal(current, &original) || set_wiring(load, current, &list, texts);
    set_mode(load, current, &list);
    char *text = made ? print(&list) : NULL;
    for (size_t i = 0; i < OWNED_LISTS; i++)
        free(texts[i]);
    free(words);
    return text;
}
