/* A panel's limits: what they are called, what they allow, and how they read. */
#include "link/panel.h"

#include <math.h>
#include <string.h>

#include "base/number.h"

const lvds_limit_info *lvds_limit_describe(lvds_limit_id id)
{
    static const lvds_limit_info limits[LVDS_LIMIT_COUNT] = {
        [LVDS_LIMIT_CLOCK] = {"clock_hz", "link clock", "Hz"},
        [LVDS_LIMIT_H_TOTAL] = {"h_total", "horizontal total in link clocks", ""},
        [LVDS_LIMIT_V_TOTAL] = {"v_total", "vertical total in lines", ""},
        [LVDS_LIMIT_FRAME_RATE] = {"frame_rate", "frame rate", "Hz"},
        [LVDS_LIMIT_JITTER] = {"jitter", "cycle-to-cycle jitter", "s"},
        [LVDS_LIMIT_JITTER_FRACTION] = {"jitter_fraction", "cycle-to-cycle jitter, of a clock",
                                        "%"},
        [LVDS_LIMIT_SPREAD_DEPTH] = {"spread_depth", "spread-spectrum depth", "%"},
        [LVDS_LIMIT_SPREAD_RATE] = {"spread_rate", "spread-spectrum rate", "Hz"},
        [LVDS_LIMIT_SKEW] = {"skew", "skew of data against clock", "s"},
        [LVDS_LIMIT_SETUP] = {"setup", "setup time", "s"},
        [LVDS_LIMIT_HOLD] = {"hold", "hold time", "s"},
        [LVDS_LIMIT_COMMON_MODE] = {"common_mode", "common-mode voltage", "V"},
        [LVDS_LIMIT_DIFFERENTIAL] = {"differential", "differential voltage", "V"},
    };
    return &limits[id];
}

lvds_limit lvds_panel_limit(const lvds_panel *panel, lvds_limit_id id, unsigned links)
{
    lvds_limit limit = panel->limits[id];
    bool shared = panel->mode.links == 0 && (id == LVDS_LIMIT_CLOCK || id == LVDS_LIMIT_H_TOTAL);
    for (size_t i = 0; shared && i < limit.band_count; i++) {
        lvds_range *band = &limit.bands[i];
        *band = (lvds_range){band->min / links, band->typical / links, band->max / links};
    }
    return limit;
}

bool lvds_limit_allows(const lvds_limit *limit, double value)
{
    double rounding = fabs(value) * 1e-9;
    for (size_t i = 0; i < limit->band_count; i++) {
        /* Written so that a bound that is NaN excludes nothing. */
        const lvds_range *band = &limit->bands[i];
        if (!(value + rounding < band->min) && !(value - rounding > band->max))
            return true;
    }
    return limit->band_count == 0;
}

void lvds_limit_print_value(lvds_limit_id id, double value, lvds_string *out)
{
    const char *unit = lvds_limit_describe(id)->unit;
    if (unit[0] == '\0')
        lvds_string_add(out, "%s", lvds_decimal(value, 8).text);
    else if (unit[0] == '%')
        lvds_string_add(out, "%s %%", lvds_decimal(value * 100, 3).text);
    else
        lvds_string_add(out, "%s", lvds_si(value, unit).text);
}

static void print_band(lvds_limit_id id, const lvds_range *band, lvds_string *out)
{
    if (isnan(band->min) && isnan(band->max)) {
        lvds_string_add(out, "any");
    } else if (isnan(band->min) || isnan(band->max)) {
        lvds_string_add(out, isnan(band->min) ? "at most " : "at least ");
        lvds_limit_print_value(id, isnan(band->min) ? band->max : band->min, out);
    } else {
        lvds_limit_print_value(id, band->min, out);
        lvds_string_add(out, " to ");
        lvds_limit_print_value(id, band->max, out);
    }
}

void lvds_limit_print_bands(lvds_limit_id id, const lvds_limit *limit, lvds_string *out)
{
    for (size_t i = 0; i < limit->band_count; i++) {
        if (i > 0)
            lvds_string_add(out, " or ");
        print_band(id, &limit->bands[i], out);
    }
}

static void warn_of_limit(lvds_context *context, const lvds_panel *panel, const lvds_mode *mode,
                          lvds_limit_id id, double value)
{
    lvds_limit limit = lvds_panel_limit(panel, id, mode->links);
    if (lvds_limit_allows(&limit, value))
        return;
    lvds_string text = {0};
    lvds_limit_print_value(id, value, &text);
    lvds_string_add(&text, ", outside %s's limit of ", panel->name);
    lvds_limit_print_bands(id, &limit, &text);
    lvds_warn(context, "the %s is %s; change --total or --rate to meet it",
              lvds_limit_describe(id)->title, lvds_string_text(&text));
    lvds_string_release(&text);
}

void lvds_panel_warn_outside(lvds_context *context, const lvds_panel *panel, const lvds_mode *mode)
{
    const lvds_mode *own = &panel->mode;
    warn_of_limit(context, panel, mode, LVDS_LIMIT_CLOCK, lvds_mode_clock_hz(mode));
    warn_of_limit(context, panel, mode, LVDS_LIMIT_H_TOTAL, (double)mode->h.total / mode->links);
    warn_of_limit(context, panel, mode, LVDS_LIMIT_V_TOTAL, mode->v.total);
    warn_of_limit(context, panel, mode, LVDS_LIMIT_FRAME_RATE, mode->rate);
    if (own->h.active && (own->h.active != mode->h.active || own->v.active != mode->v.active))
        lvds_warn(context, "%s has %ux%u pixels, but the stream will have %ux%u", panel->name,
                  own->h.active, own->v.active, mode->h.active, mode->v.active);
    if (own->links && own->links != mode->links)
        lvds_warn(context, "%s takes %u link%s, but the stream will have %u", panel->name,
                  own->links, own->links == 1 ? "" : "s", mode->links);
    if (panel->syncs_must_be_low && (mode->h.polarity || mode->v.polarity))
        lvds_warn(context, "%s misbehaves unless HS and VS stay 0; leave out --hsync and --vsync",
                  panel->name);
}

static void print_timing(const lvds_mode *mode, lvds_string *out)
{
    static const char *const polarities[] = {"none", "positive", "negative"};
    const lvds_timing *h = &mode->h;
    const lvds_timing *v = &mode->v;
    if (h->active && v->active)
        lvds_string_add(out, "size = %ux%u\n", h->active, v->active);
    if (h->total && v->total)
        lvds_string_add(out, "total = %ux%u\n", h->total, v->total);
    if (mode->rate > 0)
        lvds_string_add(out, "rate = %s\n", lvds_decimal(mode->rate, 15).text);
    if (mode->clock_hz > 0 && (mode->rate == 0 || lvds_mode_frame_clocks(mode) == 0))
        lvds_string_add(out, "clock_hz = %s\n", lvds_decimal(mode->clock_hz, 15).text);
    if (h->sync || h->back_porch || v->sync || v->back_porch)
        lvds_string_add(out, "sync-width = %ux%u\nback-porch = %ux%u\n", h->sync, v->sync,
                        h->back_porch, v->back_porch);
    lvds_string_add(out, "hsync = %s\nvsync = %s\n", polarities[h->polarity],
                    polarities[v->polarity]);
}

void lvds_panel_print_mode(const char *name, const lvds_mode *mode, lvds_string *out)
{
    const lvds_mapping *known = lvds_mapping_find(mode->mapping.name);
    bool built_in = known && lvds_mapping_equal(known, &mode->mapping);
    lvds_string_add(out, "[panel]\nversion = %d\n", LVDS_PANEL_VERSION);
    lvds_print_ini_text("name", name, out);
    lvds_string_add(out, "\n[mode]\n");
    if (built_in)
        lvds_string_add(out, "mapping = %s\n", known->name);
    lvds_string_add(out, "mirror = %s\nreserved = %d\nlinks = %u\nlayout = %s\n",
                    mode->mirror ? "yes" : "no", mode->reserved_high, mode->links,
                    lvds_layout_name(mode->layout));
    print_timing(mode, out);
    if (!built_in) {
        lvds_string_add(out, "\n");
        lvds_mapping_print(&mode->mapping, out);
    }
}
