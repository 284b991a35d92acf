/* The settings that describe a mode, and how they override a panel and one another. */
#include "base/limits.h"
#include "link/settings.h"

const lvds_setting_spec lvds_mode_settings[] = {
    {{"panel", "NAME|FILE",
      "A built-in panel or mode, a panel file, a device-tree snippet, a modeline or an EDID. "
      "Other options override it."},
     LVDS_SETTING_TEXT},
    {{"mapping", "NAME|FILE", "jeida-18, vesa-24, jeida-24, vesa-30, jeida-30, or a mapping file."},
     LVDS_SETTING_TEXT},
    {{"mirror", NULL, "Slots run from 6 to 0 on every data lane."}, LVDS_SETTING_FLAG},
    {{"no-mirror", NULL, "Slots run from 0 to 6, whatever a panel or a stream says."},
     LVDS_SETTING_FLAG},
    {{"links", "1|2|4", "How many links share the pixels."}, LVDS_SETTING_CHOICE},
    {{"layout", "interleaved|split", "Links take turns, or each carries a half of the line."},
     LVDS_SETTING_CHOICE},
    {{"size", "WxH", "Active size in pixels."}, LVDS_SETTING_SIZE, 1, LVDS_MAX_SIDE},
    {{"total", "WxH", "Size in pixels with blanking."}, LVDS_SETTING_SIZE, 2, LVDS_MAX_TOTAL},
    {{"rate", "HZ", "Frames a second."}, LVDS_SETTING_QUANTITY, 1e-6, 1e9, "Hz"},
    {{0}},
};

const lvds_setting_spec lvds_timing_settings[] = {
    {{"hsync", "none|positive|negative", "Polarity of HS. With none, the default, it stays 0."},
     LVDS_SETTING_CHOICE},
    {{"vsync", "none|positive|negative", "Polarity of VS."}, LVDS_SETTING_CHOICE},
    {{"sync-width", "HxV", "Length of the syncs, in pixels and lines."},
     LVDS_SETTING_SIZE,
     0,
     LVDS_MAX_TOTAL},
    {{"back-porch", "HxV", "Length of the back porches. The front porches are what is left."},
     LVDS_SETTING_SIZE,
     0,
     LVDS_MAX_TOTAL},
    {{"reserved", "0|1", "What reserved slots carry."}, LVDS_SETTING_CHOICE},
    {{0}},
};

static void apply_panel(const lvds_mode *panel, lvds_mode *mode)
{
    if (panel->mapping.lanes) {
        mode->mapping = panel->mapping;
        mode->mirror = false;
    }
    mode->mirror |= panel->mirror;
    mode->reserved_high |= panel->reserved_high;
    if (panel->links) {
        mode->links = panel->links;
        mode->layout = panel->layout;
    }
    if (panel->h.active) {
        mode->h = panel->h;
        mode->v = panel->v;
    }
    if (panel->rate > 0)
        mode->rate = panel->rate;
}

/* A new size keeps the blanking; a new total keeps the porches only if they still fit. */
static void resize(lvds_timing *timing, uint32_t active, uint32_t total)
{
    if (active && timing->active && timing->total)
        timing->total = timing->total - timing->active + active;
    if (active)
        timing->active = active;
    if (total && total != timing->total) {
        timing->total = total;
        if (timing->active + timing->sync + timing->back_porch >= total)
            timing->sync = timing->back_porch = 0;
    }
}

static void apply_timing(const lvds_settings *settings, lvds_mode *mode)
{
    lvds_timing h = {0};
    lvds_timing v = {0};
    lvds_setting_size(settings, "size", &h.active, &v.active);
    lvds_setting_size(settings, "total", &h.total, &v.total);
    resize(&mode->h, h.active, h.total);
    resize(&mode->v, v.active, v.total);
    lvds_setting_size(settings, "sync-width", &mode->h.sync, &mode->v.sync);
    lvds_setting_size(settings, "back-porch", &mode->h.back_porch, &mode->v.back_porch);
    mode->h.polarity = (lvds_sync)lvds_setting_choice(settings, "hsync", (int)mode->h.polarity);
    mode->v.polarity = (lvds_sync)lvds_setting_choice(settings, "vsync", (int)mode->v.polarity);
    mode->rate = lvds_setting_number(settings, "rate", mode->rate);
}

void lvds_settings_apply_mode(const lvds_settings *settings, lvds_mode *mode)
{
    const lvds_panel *panel = lvds_settings_panel(settings);
    if (panel)
        apply_panel(&panel->mode, mode);
    if (lvds_setting_given(settings, "mapping"))
        mode->mapping = settings->mapping;
    mode->mirror |= lvds_setting_given(settings, "mirror");
    mode->mirror &= !lvds_setting_given(settings, "no-mirror");
    mode->reserved_high = lvds_setting_choice(settings, "reserved", mode->reserved_high) == 1;
    mode->links = (uint32_t)lvds_setting_number(settings, "links", mode->links);
    mode->layout = (lvds_layout)lvds_setting_choice(settings, "layout", (int)mode->layout);
    if (mode->links == 1)
        mode->layout = LVDS_INTERLEAVED;
    apply_timing(settings, mode);
}

/* A sync that is to be sent needs a length, even if only the back porch was given. */
static void give_sync_a_length(lvds_timing *timing, uint32_t step)
{
    if (timing->polarity != LVDS_SYNC_NONE && timing->sync == 0 && timing->back_porch > 0)
        timing->sync = step;
}

lvds_status lvds_settings_mode(lvds_context *context, const lvds_settings *settings, uint32_t width,
                               uint32_t height, lvds_mode *mode)
{
    *mode = (lvds_mode){.links = 1, .h.active = width, .v.active = height};
    lvds_settings_apply_mode(settings, mode);
    give_sync_a_length(&mode->h, mode->links);
    give_sync_a_length(&mode->v, 1);
    LVDS_TRY(lvds_mode_complete(context, mode));
    if (lvds_setting_choice(settings, "layout", 0) == LVDS_SPLIT && mode->links == 1)
        lvds_warn(context, "--layout split means nothing on one link; add --links 2 or --links 4");
    const lvds_panel *panel = lvds_settings_panel(settings);
    if (panel)
        lvds_panel_warn_outside(context, panel, mode);
    return LVDS_OK;
}
