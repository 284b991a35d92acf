#include "pipeline/reading_report.h"

#include "analysis/detect/options.h"
#include "io/report.h"
#include "link/mode.h"
#include "pipeline/other_map.h"

static json_t *list_ambiguous(unsigned keys)
{
    static const struct {
        unsigned key;
        const char *name;
    } names[] = {{LVDS_KEY_MAPPING, "mapping"},    {LVDS_KEY_LINKS, "links"},
                 {LVDS_KEY_LAYOUT, "layout"},      {LVDS_KEY_MIRROR, "mirror"},
                 {LVDS_KEY_LANES, "lanes"},        {LVDS_KEY_INVERTED, "inverted"},
                 {LVDS_KEY_DELAY, "delays"},       {LVDS_KEY_WIDTH, "width"},
                 {LVDS_KEY_HEIGHT, "height"},      {LVDS_KEY_CLOCK, "clock"},
                 {LVDS_KEY_DE_ACTIVE, "de_active"}};
    json_t *list = json_array();
    for (size_t i = 0; i < LVDS_COUNT(names); i++)
        if (keys & names[i].key)
            lvds_json_add(&list, json_string(names[i].name));
    return list;
}

static void describe_wiring(const lvds_reading *reading, const lvds_trace_info *info, json_t **root)
{
    json_t *clocks = json_array();
    json_t *lanes = json_array();
    json_t *inverted = json_array();
    json_t *delays = json_array();
    for (size_t i = 0; i < reading->clock_count; i++)
        lvds_json_add(&clocks, lvds_json_text(info->clocks[reading->clocks[i]].name));
    bool short_word = lvds_has_short_clock_word(reading, info, 0);
    for (size_t i = 0; i < info->clock_count && !short_word; i++)
        if (info->clocks[i].inverted && lvds_reading_uses_clock(reading, i))
            lvds_json_add(&inverted, lvds_json_text(info->clocks[i].name));
    unsigned per_link = reading->map.mode.mapping.lanes;
    for (unsigned i = 0; i < reading->map.mode.links * per_link; i++) {
        const lvds_lane_wiring *lane = &reading->map.wiring.lane[i / per_link][i % per_link];
        const char *name =
            lane->trace == LVDS_NO_TRACE || lane->silent ? NULL : info->traces[lane->trace].name;
        lvds_json_add(&lanes, lvds_json_text(name ? name : "-"));
        lvds_json_add(&delays,
                      json_integer(lane->delay - reading->clock_slip[i / per_link][i % per_link]));
        if (name && lane->inverted)
            lvds_json_add(&inverted, lvds_json_text(name));
    }
    lvds_json_set(root, "clock", clocks);
    lvds_json_set(root, "clock_word", lvds_json_text(short_word ? "1100001" : NULL));
    lvds_json_set(root, "lanes", lanes);
    lvds_json_set(root, "inverted", inverted);
    lvds_json_set(root, "delays", delays);
    lvds_json_set(root, "de_active",
                  json_string(lvds_map_negates_de(&reading->map) ? "low" : "high"));
}

static json_t *describe(const lvds_reading *reading, const lvds_trace_info *info)
{
    static const char *const kinds[] = {"symbols", "serial", "analog", "words", "pins"};
    const lvds_mode *mode = &reading->map.mode;
    json_t *root = json_pack("{sssosisssb}", "signal", kinds[info->kind], "mapping",
                             lvds_json_text(mode->mapping.name), "links", (int)mode->links,
                             "layout", lvds_layout_name(mode->layout), "mirror", mode->mirror);
    describe_wiring(reading, info, &root);
    return root;
}

/* Releases the options. */
static void set_options(json_t **root, lvds_string *options)
{
    lvds_json_set(root, "options",
                  options->failed ? NULL : lvds_json_text(lvds_string_text(options)));
    lvds_string_release(options);
}

static void repeat_setting(const lvds_settings *settings, const char *name, lvds_string *out)
{
    const char *value = lvds_settings_get(settings, name);
    if (value && *value)
        lvds_print_option(name, value, out);
    else if (value)
        lvds_string_add(out, " --%s", name);
}

/* The settings that bear on the picture, and that a reading's own options leave out. */
static void repeat_settings(const lvds_report_subject *subject, const lvds_reading *reading,
                            lvds_string *out)
{
    static const char *const names[] = {"size", "total", "rate", "as-wired"};
    const lvds_panel *panel = lvds_settings_panel(subject->settings);
    const lvds_option *option = NULL;
    if (!lvds_starts_with(reading->mapping_option, "--panel"))
        repeat_setting(subject->settings, "panel", out);
    if (!reading->map.mode.mirror &&
        ((panel && panel->mode.mirror) || (subject->stored && subject->stored->mirror)))
        lvds_string_add(out, " --no-mirror");
    for (size_t i = 0; i < LVDS_COUNT(names); i++)
        repeat_setting(subject->settings, names[i], out);
    for (size_t i = 0; (option = lvds_option_at("capture", i)); i++)
        repeat_setting(subject->settings, option->name, out);
}

/* --pins names whole chips, each of which is one link with its lanes in order. */
static bool keeps_pins_in_order(const lvds_link_map *map, const lvds_trace_info *info)
{
    const unsigned lanes = map->mode.mapping.lanes;
    const size_t chip_lanes = info->count / map->mode.links;
    bool kept = lanes <= chip_lanes;
    for (unsigned i = 0; i < map->mode.links * lanes; i++)
        kept &= map->wiring.lane[i / lanes][i % lanes].trace ==
                (int)(i / lanes * chip_lanes + i % lanes);
    return kept;
}

static bool options_are_exact(const lvds_report_subject *subject, const lvds_reading *reading)
{
    const lvds_link_map *map = &reading->map;
    const bool stored =
        subject->stored && lvds_mapping_equal(&subject->stored->mapping, &map->mode.mapping);
    return (stored || *reading->mapping_option) &&
           (subject->info->kind != LVDS_SIGNAL_PINS || keeps_pins_in_order(map, subject->info));
}

/* Every part is stated, even "none", or detection could prefer another map. */
static json_t *describe_map(const lvds_report_subject *subject, const lvds_link_map *map)
{
    lvds_reading other;
    lvds_reading_with_map(subject->reading, subject->info, map, &other);
    json_t *root = describe(&other, subject->info);
    lvds_string options = {0};
    lvds_reading_print_options(&other, subject->info, &options);
    repeat_settings(subject, &other, &options);
    set_options(&root, &options);
    lvds_json_set(&root, "options_exact", json_boolean(options_are_exact(subject, &other)));
    return root;
}

lvds_status lvds_map_report(lvds_context *context, const lvds_report_subject *subject,
                            const lvds_link_map *map, lvds_report **report)
{
    return lvds_report_create(context, describe_map(subject, map), report);
}

lvds_status lvds_reading_report(lvds_context *context, const lvds_report_subject *subject,
                                bool detected, lvds_report **report)
{
    const lvds_reading *reading = subject->reading;
    json_t *root = describe(reading, subject->info);
    lvds_json_set(&root, "ambiguous", list_ambiguous(reading->ambiguous));
    lvds_json_set(&root, "detected", json_boolean(detected));
    lvds_string options = {0};
    lvds_reading_print_options(reading, subject->info, &options);
    set_options(&root, &options);
    json_t *candidates = json_array();
    for (size_t i = 0; i < reading->candidate_count; i++)
        lvds_json_add(&candidates, describe_map(subject, &reading->candidates[i]));
    lvds_json_set(&root, "candidates", candidates);
    return lvds_report_create(context, root, report);
}
