#include "pipeline/reading_report.h"

#include "analysis/detect/options.h"
#include "io/report.h"

static json_t *list_ambiguous(unsigned keys)
{
    static const struct {
        unsigned key;
        const char *name;
    } names[] = {{LVDS_KEY_MAPPING, "mapping"}, {LVDS_KEY_LINKS, "links"},
                 {LVDS_KEY_LAYOUT, "layout"},   {LVDS_KEY_MIRROR, "mirror"},
                 {LVDS_KEY_LANES, "lanes"},     {LVDS_KEY_INVERTED, "inverted"},
                 {LVDS_KEY_DELAY, "delays"},    {LVDS_KEY_WIDTH, "width"},
                 {LVDS_KEY_HEIGHT, "height"},   {LVDS_KEY_CLOCK, "clock"}};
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
}

lvds_status lvds_reading_report(lvds_context *context, const lvds_reading *reading,
                                const lvds_trace_info *info, bool detected, lvds_report **report)
{
    static const char *const kinds[] = {"symbols", "serial", "analog", "words", "pins"};
    const lvds_mode *mode = &reading->map.mode;
    json_t *root = json_pack("{sssosisssb}", "signal", kinds[info->kind], "mapping",
                             lvds_json_text(mode->mapping.name), "links", (int)mode->links,
                             "layout", lvds_layout_name(mode->layout), "mirror", mode->mirror);
    describe_wiring(reading, info, &root);
    lvds_json_set(&root, "ambiguous", list_ambiguous(reading->ambiguous));
    lvds_json_set(&root, "detected", json_boolean(detected));
    lvds_string options = {0};
    lvds_reading_print_options(reading, info, &options);
    lvds_json_set(&root, "options",
                  options.failed ? NULL : lvds_json_text(lvds_string_text(&options)));
    lvds_string_release(&options);
    return lvds_report_create(context, root, report);
}
