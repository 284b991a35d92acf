/* Spells a reading as command-line options. */
#include "analysis/detect/options.h"

#include <string.h>

static void print_word(const char *word, lvds_string *out)
{
    bool joined = out->length > 0 && !lvds_is_space(out->text[out->length - 1]);
    lvds_string_add(out, "%s%s", joined ? " " : "", word);
}

void lvds_print_option(const char *name, const char *value, lvds_string *out)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789"
                                "_-+.,:=/@%";
    print_word("--", out);
    if (*value && !value[strspn(value, plain)]) {
        lvds_string_add(out, "%s %s", name, value);
        return;
    }
    lvds_string_add(out, "%s '", name);
    for (const char *at = value; *at; at++) {
        if (*at == '\'')
            lvds_string_add(out, "'\\''");
        else
            lvds_string_add(out, "%c", *at);
    }
    lvds_string_add(out, "'");
}

static void add_item(lvds_string *list, const char *item)
{
    lvds_string_add(list, "%s%s", list->length ? "," : "", item);
}

/* Prints the list, or `otherwise` if it is empty, or nothing if that is NULL. Releases the list. */
static void print_list(const char *name, lvds_string *list, const char *otherwise, lvds_string *out)
{
    if (list->length || otherwise)
        lvds_print_option(name, list->length ? lvds_string_text(list) : otherwise, out);
    out->failed |= list->failed;
    lvds_string_release(list);
}

typedef struct lane_lists {
    lvds_string lanes;
    lvds_string inverted;
    lvds_string delays;
    bool one_delay; /* every lane has the first lane's delay */
    int delay;
} lane_lists;

static void list_lane(const lvds_lane_wiring *lane, const lvds_trace_info *info, lane_lists *lists)
{
    const char *name =
        lane->trace == LVDS_NO_TRACE || lane->silent ? NULL : info->traces[lane->trace].name;
    add_item(&lists->lanes, name ? name : "-");
    if (!name)
        return;
    if (lane->inverted)
        add_item(&lists->inverted, name);
    if (lane->delay) {
        add_item(&lists->delays, name);
        lvds_string_add(&lists->delays, "=%d", lane->delay);
    }
    lists->one_delay &= lane->delay == lists->delay;
}

bool lvds_reading_uses_clock(const lvds_reading *reading, size_t clock)
{
    for (size_t i = 0; i < reading->clock_count; i++)
        if (reading->clocks[i] == clock)
            return true;
    return false;
}

static void print_wiring(const lvds_reading *reading, const lvds_trace_info *info, unsigned keys,
                         bool fix_defaults, lvds_string *out)
{
    lane_lists lists = {.one_delay = true, .delay = reading->map.wiring.lane[0][0].delay};
    for (size_t i = 0; i < info->clock_count; i++)
        if (info->clocks[i].inverted &&
            (!reading->clock_count || lvds_reading_uses_clock(reading, i)))
            add_item(&lists.inverted, info->clocks[i].name);
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++) {
            lvds_lane_wiring wire = reading->map.wiring.lane[link][lane];
            wire.delay -= reading->clock_slip[link][lane];
            list_lane(&wire, info, &lists);
        }
    }
    if (lists.one_delay && lists.delay) {
        lvds_string_release(&lists.delays);
        lvds_string_add(&lists.delays, "%d", lists.delay);
    }
    unsigned fixed = fix_defaults ? keys : reading->given;
    if (info->kind == LVDS_SIGNAL_SYMBOLS && !fix_defaults)
        fixed = 0;
    if (keys & LVDS_KEY_LANES)
        print_list("lanes", &lists.lanes, NULL, out);
    if (keys & LVDS_KEY_INVERTED)
        print_list("invert", &lists.inverted, fixed & LVDS_KEY_INVERTED ? "none" : NULL, out);
    if (keys & LVDS_KEY_DELAY)
        print_list("delay", &lists.delays, fixed & LVDS_KEY_DELAY ? "0" : NULL, out);
    bool is_low = lvds_map_negates_de(&reading->map);
    if (keys & LVDS_KEY_DE_ACTIVE && (is_low || fixed & LVDS_KEY_DE_ACTIVE))
        lvds_print_option("de-active", is_low ? "low" : "high", out);
    lvds_string_release(&lists.lanes);
    lvds_string_release(&lists.inverted);
    lvds_string_release(&lists.delays);
}

static void print_mode(const lvds_reading *reading, unsigned keys, lvds_string *out)
{
    const lvds_mode *mode = &reading->map.mode;
    if (keys & (LVDS_KEY_MAPPING | LVDS_KEY_MIRROR) && *reading->mapping_option)
        print_word(reading->mapping_option, out);
    if (keys & (LVDS_KEY_MAPPING | LVDS_KEY_MIRROR) && mode->mirror)
        print_word("--mirror", out);
    if (keys & LVDS_KEY_LINKS) {
        print_word("--links", out);
        lvds_string_add(out, " %u", mode->links);
    }
    if (keys & LVDS_KEY_LAYOUT && mode->links > 1)
        lvds_print_option("layout", lvds_layout_name(mode->layout), out);
}

static void print_clocks(const lvds_reading *reading, const lvds_trace_info *info, lvds_string *out)
{
    lvds_string names = {0};
    for (size_t i = 0; i < reading->clock_count; i++)
        add_item(&names, info->clocks[reading->clocks[i]].name);
    print_list("clock", &names, info->clockless ? "none" : NULL, out);
}

void lvds_reading_print_keys(const lvds_reading *reading, const lvds_trace_info *info,
                             unsigned keys, lvds_string *out)
{
    print_mode(reading, keys, out);
    print_wiring(reading, info, keys, true, out);
}

void lvds_reading_print_options(const lvds_reading *reading, const lvds_trace_info *info,
                                lvds_string *out)
{
    unsigned keys = ~0U;
    print_mode(reading, keys, out);
    print_clocks(reading, info, out);
    /* The lanes of a receiver's pins are made from many channels, which info->options names. */
    if (info->kind == LVDS_SIGNAL_PINS)
        keys &= ~(unsigned)LVDS_KEY_LANES;
    print_wiring(reading, info, keys, false, out);
    if (info->options && *info->options)
        print_word(info->options, out);
}
