/* Gathers what is given, and checks that it can be true of the traces. */
#include "analysis/detect/given.h"

#include <stdio.h>
#include <string.h>

#include "analysis/detect/options.h"
#include "base/number.h"

const lvds_setting_spec lvds_wiring_settings[] = {
    {{"delay", "[CH=]BITS,...", "Bit times by which all lanes' symbols, or one's, start late"},
     LVDS_SETTING_LIST},
    {{"de-active", "high|low", "The level of DE during pixels; panels take high"},
     LVDS_SETTING_CHOICE},
    {{"as-wired", NULL,
      "Correct no polarity, word phase or order of data lanes that --lanes lists or that are named "
      "link0_lane0 and so on"},
     LVDS_SETTING_FLAG},
    {{0}}};

enum { WIRING_KEYS = LVDS_KEY_LANES | LVDS_KEY_INVERTED | LVDS_KEY_DELAY | LVDS_KEY_DE_ACTIVE };

static bool is_built_in(const lvds_mapping *mapping)
{
    const lvds_mapping *namesake = lvds_mapping_find(mapping->name);
    return namesake && lvds_mapping_equal(mapping, namesake);
}

void lvds_reading_set_mapping(lvds_reading *reading, const lvds_mapping *mapping)
{
    reading->map.mode.mapping = *mapping;
    reading->mapping_option[0] = '\0';
    if (is_built_in(mapping))
        snprintf(reading->mapping_option, sizeof reading->mapping_option, "--mapping %s",
                 mapping->name);
}

/* The setting that gives the mapping, or NULL. */
static const char *mapping_setting(const lvds_settings *settings)
{
    const lvds_panel *panel = lvds_settings_panel(settings);
    return lvds_setting_given(settings, "mapping") ? "mapping"
           : panel && panel->mode.mapping.lanes    ? "panel"
                                                   : NULL;
}

static unsigned read_mapping(const lvds_settings *settings, lvds_reading *reading)
{
    const lvds_panel *panel = lvds_settings_panel(settings);
    lvds_mapping mapping = reading->map.mode.mapping;
    lvds_reading_set_mapping(reading, &mapping);
    if (!mapping_setting(settings))
        return 0;
    /* A mapping without --mirror is not mirrored, whatever a stream says. */
    reading->map.mode.mirror =
        lvds_setting_given(settings, "mirror") || (panel && panel->mode.mirror);
    return LVDS_KEY_MAPPING | LVDS_KEY_MIRROR;
}

/* A private mapping is named as the user named it. */
static lvds_status name_private_mapping(lvds_context *context, const lvds_settings *settings,
                                        lvds_reading *reading)
{
    const char *option = mapping_setting(settings);
    if (!option || *reading->mapping_option)
        return LVDS_OK;
    lvds_string text = {0};
    lvds_print_option(option, lvds_settings_get(settings, option), &text);
    snprintf(reading->mapping_option, sizeof reading->mapping_option, "%s",
             lvds_string_text(&text));
    lvds_status status = lvds_string_check(context, &text);
    lvds_string_release(&text);
    return status;
}

static void read_mode(const lvds_mode *stored, const lvds_settings *settings, lvds_reading *reading)
{
    lvds_mode *mode = &reading->map.mode;
    const lvds_panel *panel = lvds_settings_panel(settings);
    if (stored)
        *mode = *stored;
    lvds_settings_apply_mode(settings, mode);
    unsigned keys = read_mapping(settings, reading);
    if (stored)
        keys |= LVDS_KEY_MAPPING | LVDS_KEY_MIRROR | LVDS_KEY_LAYOUT;
    if (lvds_setting_given(settings, "layout") || (panel && panel->mode.links))
        keys |= LVDS_KEY_LAYOUT;
    keys |= mode->mirror || lvds_setting_given(settings, "no-mirror") ? LVDS_KEY_MIRROR : 0;
    keys |= mode->links ? LVDS_KEY_LINKS : 0;
    keys |= mode->h.active ? LVDS_KEY_WIDTH : 0;
    keys |= mode->v.active ? LVDS_KEY_HEIGHT : 0;
    keys |= lvds_setting_given(settings, "clock") ? LVDS_KEY_CLOCK : 0;
    reading->given = keys;
}

static int find_trace(const lvds_trace_info *info, const char *name)
{
    for (size_t i = 0; i < info->count; i++)
        if (info->traces[i].name && strcmp(info->traces[i].name, name) == 0)
            return (int)i;
    return LVDS_NO_TRACE;
}

/* Like find_trace(), but a hierarchical name may be longer or shorter than the trace's. */
static int find_trace_by_tail(const lvds_trace_info *info, const char *name)
{
    int found = find_trace(info, name);
    size_t matches = 0;
    if (found != LVDS_NO_TRACE || !*name)
        return found;
    for (size_t i = 0; i < info->count; i++) {
        const char *own = info->traces[i].name;
        if (own && (lvds_ends_with(own, name) || lvds_ends_with(name, own))) {
            found = (int)i;
            matches++;
        }
    }
    return matches == 1 ? found : LVDS_NO_TRACE;
}

static lvds_status read_delay(lvds_context *context, const lvds_trace_info *info, char *item,
                              lvds_given *given)
{
    char *equals = strrchr(item, '=');
    const char *number = equals ? lvds_trim(equals + 1) : item;
    double bits = 0;
    const char *end = number + strlen(number);
    if (lvds_scan_number(number, end, '.', &bits) != end || bits < -LVDS_MAX_DELAY ||
        bits > LVDS_MAX_DELAY || bits != (int)bits)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "--delay: '%s' is not a whole number of bit times from -%d to %d", number,
                         LVDS_MAX_DELAY, LVDS_MAX_DELAY);
    if (!equals) {
        for (size_t i = 0; i < info->count; i++)
            given->delay[i] = (int)bits;
        return LVDS_OK;
    }
    *equals = '\0';
    int trace = find_trace_by_tail(info, lvds_trim(item));
    if (trace == LVDS_NO_TRACE)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s: --delay names '%s', which is not one of its lanes; spell it as "
                         "--lanes does",
                         info->name, item);
    given->delay[trace] = (int)bits;
    return LVDS_OK;
}

static lvds_status read_delays(lvds_context *context, const lvds_trace_info *info,
                               const lvds_settings *settings, lvds_given *given)
{
    lvds_list list = {0};
    lvds_status status = lvds_setting_list(context, settings, "delay", &list);
    for (size_t i = 0; i < list.count && status == LVDS_OK; i++)
        status = read_delay(context, info, list.items[i], given);
    if (list.count)
        given->reading.given |= LVDS_KEY_DELAY;
    lvds_list_release(&list);
    return status;
}

/* Orders the traces by the names that our own writers give, if they make up whole links. */
static bool order_by_name(const lvds_trace_info *info, lvds_given *given, unsigned *links)
{
    size_t lanes = 0;
    given->order_count = 0;
    for (*links = 0; *links < LVDS_MAX_LINKS; ++*links) {
        size_t before = given->order_count;
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
            char name[32];
            snprintf(name, sizeof name, "link%u_lane%u", *links, lane);
            int trace = find_trace(info, name);
            if (trace == LVDS_NO_TRACE)
                break;
            given->order[given->order_count++] = trace;
        }
        if (given->order_count == before)
            break;
        lanes = before ? lanes : given->order_count;
    }
    return lanes >= 3 && *links != 3 && given->order_count == lanes * *links;
}

static lvds_status read_order(lvds_context *context, const lvds_trace_info *info,
                              const lvds_settings *settings, lvds_given *given)
{
    lvds_reading *reading = &given->reading;
    bool stream = info->kind == LVDS_SIGNAL_SYMBOLS;
    bool listed = lvds_setting_given(settings, "lanes");
    unsigned links = 0;
    bool by_name = stream || given->as_wired || lvds_given_is_narrower(given, LVDS_SHORTEST_LINE);
    if (!listed && by_name && order_by_name(info, given, &links)) {
        if (!(reading->given & LVDS_KEY_LINKS))
            reading->map.mode.links = links;
        reading->given |= LVDS_KEY_LANES | LVDS_KEY_LINKS;
        given->order_links = links;
        return LVDS_OK;
    }
    given->order_count = 0;
    if (!info->ordered)
        return LVDS_OK;
    if (info->count > LVDS_COUNT(given->order))
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s: %zu lanes are given, but 4 links have at most 20", info->name,
                         info->count);
    for (; given->order_count < info->count; given->order_count++)
        given->order[given->order_count] = (int)given->order_count;
    reading->given |= LVDS_KEY_LANES;
    return LVDS_OK;
}

bool lvds_given_allows(const lvds_given *given, unsigned links, unsigned lanes)
{
    const lvds_reading *reading = &given->reading;
    if (reading->given & LVDS_KEY_LINKS && links != reading->map.mode.links)
        return false;
    if (reading->given & LVDS_KEY_MAPPING && lanes != reading->map.mode.mapping.lanes)
        return false;
    if (given->order_links)
        return reading->given & LVDS_KEY_MAPPING ||
               (size_t)lanes * given->order_links == given->order_count;
    return !(reading->given & LVDS_KEY_LANES) || (size_t)links * lanes == given->order_count;
}

int lvds_given_trace(const lvds_given *given, unsigned lanes, unsigned link, unsigned lane)
{
    size_t stride = given->order_links ? given->order_count / given->order_links : lanes;
    size_t place = link * stride + lane;
    return lane < stride && place < given->order_count ? given->order[place] : LVDS_NO_TRACE;
}

static lvds_status check_count(lvds_context *context, const lvds_trace_info *info,
                               const lvds_given *given)
{
    const lvds_reading *reading = &given->reading;
    for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2)
        for (unsigned lanes = 3; lanes <= LVDS_MAX_LANES; lanes++)
            if (lvds_given_allows(given, links, lanes))
                return LVDS_OK;
    char lanes[64] = "a link has 3, 4 or 5";
    char links[32] = "are 1, 2 or 4 links";
    if (reading->given & LVDS_KEY_MAPPING)
        snprintf(lanes, sizeof lanes, "a %s link has %u", reading->map.mode.mapping.name,
                 reading->map.mode.mapping.lanes);
    if (reading->given & LVDS_KEY_LINKS)
        snprintf(links, sizeof links, reading->map.mode.links == 1 ? "is %u link" : "are %u links",
                 reading->map.mode.links);
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "%s: %zu lanes are given, but %s and there %s; list every lane in --lanes, "
                     "with - for one that was not probed",
                     info->name, given->order_count, lanes, links);
}

lvds_status lvds_given_read(lvds_context *context, const lvds_trace_info *info,
                            const lvds_mode *stored, const lvds_settings *settings,
                            lvds_given *given)
{
    *given = (lvds_given){.as_wired = lvds_setting_given(settings, "as-wired")};
    lvds_reading *reading = &given->reading;
    read_mode(stored, settings, reading);
    LVDS_TRY(name_private_mapping(context, settings, reading));
    given->overridden =
        !stored || !lvds_mapping_equal(&stored->mapping, &reading->map.mode.mapping) ||
        stored->mirror != reading->map.mode.mirror || stored->links != reading->map.mode.links ||
        stored->layout != reading->map.mode.layout || lvds_setting_given(settings, "lanes") ||
        lvds_setting_given(settings, "invert") || lvds_setting_given(settings, "delay");
    LVDS_TRY(read_delays(context, info, settings, given));
    LVDS_TRY(read_order(context, info, settings, given));
    given->as_wired &= (reading->given & LVDS_KEY_LANES) != 0;
    if (lvds_setting_given(settings, "invert"))
        reading->given |= LVDS_KEY_INVERTED;
    if (lvds_setting_given(settings, "de-active"))
        reading->given |= LVDS_KEY_DE_ACTIVE;
    given->de_active_low = lvds_setting_choice(settings, "de-active", 0) == 1;
    if (given->as_wired)
        reading->given |= LVDS_KEY_INVERTED | LVDS_KEY_MIRROR | LVDS_KEY_DE_ACTIVE;
    if (info->kind == LVDS_SIGNAL_SYMBOLS && reading->given & LVDS_KEY_LANES)
        reading->given |= WIRING_KEYS;
    return check_count(context, info, given);
}

void lvds_given_declare(const lvds_given *given, const lvds_trace_info *info,
                        lvds_declared *declared)
{
    bool listed = lvds_given_lists_lanes(given);
    *declared = (lvds_declared){.keys = given->reading.given,
                                .mode = given->reading.map.mode,
                                .de_active_low = given->de_active_low,
                                .clock_reversed = info->clock_count && info->clocks[0].contrary,
                                .count = listed ? given->order_count : info->count};
    for (size_t i = 0; i < declared->count; i++)
        declared->order[i] = listed ? given->order[i] : (int)i;
    for (size_t trace = 0; trace < info->count; trace++) {
        const char *name = info->traces[trace].name;
        declared->inverted |= (uint64_t)info->traces[trace].inverted << trace;
        declared->named_lanes |= (uint64_t)(name && strstr(name, "lane")) << trace;
        declared->delay[trace] = given->delay[trace];
    }
}
