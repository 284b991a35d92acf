/* A panel as a report. */
#include <lvds/settings.h>

#include <math.h>

#include "formats/panel/panel_file.h"
#include "io/report.h"

static json_t *known(double value)
{
    return lvds_json_number(value > 0 ? value : NAN);
}

/* Takes over the string. */
static json_t *text_of(lvds_string *string)
{
    json_t *text = string->failed ? NULL : lvds_json_text(lvds_string_text(string));
    lvds_string_release(string);
    return text;
}

static json_t *describe_limit(lvds_limit_id id, const lvds_limit *limit)
{
    json_t *bands = json_array();
    lvds_string range = {0};
    lvds_limit_print_bands(id, limit, &range);
    for (size_t i = 0; i < limit->band_count; i++) {
        const lvds_range *band = &limit->bands[i];
        lvds_json_add(&bands, json_pack("{sososo}", "min", lvds_json_number(band->min), "typical",
                                        lvds_json_number(band->typical), "max",
                                        lvds_json_number(band->max)));
        if (!isnan(band->typical)) {
            lvds_string_add(&range, ", typically ");
            lvds_limit_print_value(id, band->typical, &range);
        }
    }
    const lvds_limit_info *info = lvds_limit_describe(id);
    return json_pack("{sssssoso}", "name", info->key, "title", info->title, "range",
                     text_of(&range), "bands", bands);
}

static json_t *describe_limits(const lvds_panel *panel)
{
    json_t *limits = json_array();
    for (int id = 0; id < LVDS_LIMIT_COUNT; id++)
        if (panel->limits[id].band_count > 0)
            lvds_json_add(&limits, describe_limit((lvds_limit_id)id, &panel->limits[id]));
    return limits;
}

static json_t *describe_pins(const lvds_panel *panel)
{
    json_t *links = json_array();
    for (unsigned link = 0;
         link < LVDS_MAX_LINKS && (panel->clock_pin[link] || panel->lane_pin[link][0]); link++) {
        json_t *lanes = json_array();
        for (unsigned lane = 0; lane < LVDS_MAX_LANES && panel->lane_pin[link][lane]; lane++)
            lvds_json_add(&lanes, json_integer(panel->lane_pin[link][lane]));
        lvds_json_add(&links,
                      json_pack("{soso}", "clock", known(panel->clock_pin[link]), "lanes", lanes));
    }
    return links;
}

static json_t *text_or_null(const char *text)
{
    return lvds_json_text(text[0] ? text : NULL);
}

static json_t *describe_straps(const lvds_panel *panel)
{
    json_t *straps = json_array();
    for (size_t i = 0; i < panel->strap_count; i++) {
        const lvds_strap *strap = &panel->straps[i];
        const char *level = strap->mapping_when_high ? "high" : "low";
        lvds_json_add(&straps, json_pack("{sososososo}", "name", lvds_json_text(strap->name), "pin",
                                         known(strap->pin), "mapping", text_or_null(strap->mapping),
                                         "level", text_or_null(strap->mapping[0] ? level : ""),
                                         "effect", text_or_null(strap->effect)));
    }
    return straps;
}

static json_t *describe_slots(const lvds_mode *mode)
{
    json_t *lanes = json_array();
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        json_t *slots = json_array();
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            lvds_json_add(&slots, json_string(lvds_bit_name(lvds_mode_bit(mode, lane, slot))));
        lvds_json_add(&lanes, slots);
    }
    return lanes;
}

static void describe_mode(const lvds_mode *mode, json_t **root)
{
    lvds_json_set(root, "mapping", text_or_null(mode->mapping.name));
    lvds_json_set(root, "mirror", json_boolean(mode->mirror));
    lvds_json_set(root, "slots", describe_slots(mode));
    lvds_json_set(root, "links", known(mode->links));
    lvds_json_set(root, "layout", json_string(lvds_layout_name(mode->layout)));
    lvds_json_set(root, "width", known(mode->h.active));
    lvds_json_set(root, "height", known(mode->v.active));
    lvds_json_set(root, "h_total", known(mode->h.total));
    lvds_json_set(root, "v_total", known(mode->v.total));
    lvds_json_set(root, "frame_rate", known(mode->rate));
    lvds_json_set(root, "clock_hz", known(lvds_mode_clock_hz(mode)));
}

static json_t *describe_file(const char *name, const lvds_panel *panel)
{
    const char *built_in = lvds_panel_built_in_text(name);
    if (built_in)
        return lvds_json_text(built_in);
    lvds_string file = {0};
    lvds_panel_print_mode(panel->name, &panel->mode, &file);
    return text_of(&file);
}

lvds_status lvds_panel_describe(lvds_context *context, const char *name, lvds_report **report)
{
    *report = NULL;
    lvds_panel panel;
    LVDS_TRY(lvds_panel_load(context, name, &panel));
    json_t *notes = json_array();
    for (size_t i = 0; i < panel.note_count; i++)
        lvds_json_add(&notes, lvds_json_text(panel.notes[i]));
    json_t *root = json_object();
    lvds_json_set(&root, "name", lvds_json_text(panel.name));
    lvds_json_set(&root, "description", text_or_null(panel.description));
    describe_mode(&panel.mode, &root);
    lvds_json_set(&root, "limits", describe_limits(&panel));
    lvds_json_set(&root, "syncs_must_be_low", json_boolean(panel.syncs_must_be_low));
    lvds_json_set(&root, "clocks_must_align", json_boolean(panel.clocks_must_align));
    lvds_json_set(&root, "pins", describe_pins(&panel));
    lvds_json_set(&root, "straps", describe_straps(&panel));
    lvds_json_set(&root, "notes", notes);
    lvds_json_set(&root, "file", describe_file(name, &panel));
    return lvds_report_create(context, root, report);
}
