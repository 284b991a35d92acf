/* A measured mode as a device-tree node, a modeline, a panel file or a mapping file. */
#include <math.h>
#include <stdio.h>

#include "analysis/measure/summary.h"
#include "base/number.h"
#include "link/panel.h"

static uint32_t whole(double value)
{
    return value >= 0 && value <= UINT32_MAX ? (uint32_t)value : 0;
}

/* Porches that were not seen whole stay 0, to be chosen later. */
static lvds_timing timing_of(const lvds_direction *direction, uint32_t step)
{
    lvds_timing timing = {whole(direction->active.value * step),
                          whole(direction->total.value * step)};
    if (direction->state < LVDS_SYNC_PULSES_HIGH)
        return timing;
    timing.polarity =
        direction->state == LVDS_SYNC_PULSES_HIGH ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
    double before = (direction->sync.value + direction->back_porch.value) * step;
    if (timing.active + before <= timing.total) {
        timing.sync = whole(direction->sync.value * step);
        timing.back_porch = whole(direction->back_porch.value * step);
    }
    return timing;
}

static lvds_status measured_mode(lvds_context *context, const lvds_measurements *m, lvds_mode *mode)
{
    *mode = m->mode;
    mode->h = timing_of(&m->h, mode->links);
    mode->v = timing_of(&m->v, 1);
    if (!mode->h.active || !mode->h.total || !mode->v.active || !mode->v.total)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: too short to show the whole mode; capture a complete frame and the "
                         "start of the next",
                         m->traces->name);
    if (isnan(m->clock_hz.value))
        lvds_warn(context, "%s has no time, so 60 Hz is assumed; give --sample-rate",
                  m->traces->name);
    else
        mode->rate = m->clock_hz.value / (double)lvds_mode_frame_clocks(mode);
    unsigned lane = 0;
    unsigned slot = 0;
    if (lvds_mode_find_bit(mode, LVDS_BIT_RESERVED, &lane, &slot))
        mode->reserved_high =
            m->usage[0][lane].high & ~m->usage[0][lane].low & lvds_slot_mask(slot);
    if (!mode->h.sync || !mode->v.sync)
        lvds_note(context, "without sync pulses only the totals are measured; the porches are one "
                           "way to share them out");
    return lvds_mode_complete(context, mode);
}

static uint32_t front_porch(const lvds_timing *timing)
{
    return timing->total - timing->active - timing->sync - timing->back_porch;
}

static void print_properties(char letter, const lvds_timing *timing, lvds_string *out)
{
    lvds_string_add(out, "\t\t%cactive = <%u>;\n\t\t%cfront-porch = <%u>;\n", letter,
                    timing->active, letter, front_porch(timing));
    lvds_string_add(out, "\t\t%csync-len = <%u>;\n\t\t%cback-porch = <%u>;\n", letter, timing->sync,
                    letter, timing->back_porch);
    if (timing->polarity != LVDS_SYNC_NONE)
        lvds_string_add(out, "\t\t%csync-active = <%d>;\n", letter,
                        timing->polarity == LVDS_SYNC_POSITIVE);
}

static void print_ports(lvds_string *out)
{
    lvds_string_add(out, "\n\tports {\n\t\t#address-cells = <1>;\n\t\t#size-cells = <0>;\n");
    for (int link = 0; link < 2; link++)
        lvds_string_add(out,
                        "\n\t\tport@%d {\n\t\t\treg = <%d>;\n\t\t\tdual-lvds-%s-pixels;\n\t\t};\n",
                        link, link, link ? "even" : "odd");
    lvds_string_add(out, "\t};\n");
}

static void print_device_tree(const lvds_mode *mode, lvds_string *out)
{
    const lvds_mapping *known = lvds_mapping_find(mode->mapping.name);
    lvds_string_add(out,
                    "panel {\n\tcompatible = \"panel-lvds\";\n"
                    "\t/* Add the panel's own compatible, width-mm, height-mm and endpoint. */\n");
    if (known && lvds_mapping_equal(known, &mode->mapping))
        lvds_string_add(out, "\tdata-mapping = \"%s\";\n", known->name);
    else
        lvds_string_add(out, "\t/* No data-mapping describes this link. */\n");
    if (mode->mirror)
        lvds_string_add(out, "\tdata-mirror;\n");
    lvds_string_add(out, "\n\tpanel-timing {\n\t\tclock-frequency = <%lld>;\n",
                    llround(lvds_mode_clock_hz(mode) * mode->links));
    print_properties('h', &mode->h, out);
    print_properties('v', &mode->v, out);
    lvds_string_add(out, "\t};\n");
    if (mode->links == 2 && mode->layout == LVDS_INTERLEAVED)
        print_ports(out);
    else if (mode->links > 1)
        lvds_string_add(out, "\t/* %u links, %s, which the binding cannot say. */\n", mode->links,
                        lvds_layout_name(mode->layout));
    lvds_string_add(out, "};\n");
}

static void print_modeline(const char *name, const lvds_mode *mode, lvds_string *out)
{
    const lvds_timing *timings[] = {&mode->h, &mode->v};
    lvds_string_add(out, "Modeline \"%s\" %s", name,
                    lvds_decimal(lvds_mode_clock_hz(mode) * mode->links / 1e6, 7).text);
    for (size_t i = 0; i < 2; i++) {
        const lvds_timing *timing = timings[i];
        uint32_t sync_start = timing->active + front_porch(timing);
        lvds_string_add(out, " %u %u %u %u", timing->active, sync_start, sync_start + timing->sync,
                        timing->total);
    }
    for (size_t i = 0; i < 2; i++)
        if (timings[i]->polarity != LVDS_SYNC_NONE)
            lvds_string_add(out, " %c%csync",
                            timings[i]->polarity == LVDS_SYNC_POSITIVE ? '+' : '-', "hv"[i]);
    lvds_string_add(out, "\n");
}

lvds_status lvds_export_mode(lvds_context *context, const lvds_measurements *m, const char *form,
                             lvds_string *out)
{
    enum { DEVICE_TREE, MODELINE, PANEL, MAPPING };
    int choice = lvds_find_choice("dts|modeline|panel|mapping", form);
    if (choice < 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a mode prints as dts, modeline, panel or mapping, not as '%s'", form);
    if (choice == MAPPING) {
        lvds_mapping_print(&m->mode.mapping, out);
        return lvds_string_check(context, out);
    }
    lvds_mode mode;
    LVDS_TRY(measured_mode(context, m, &mode));
    char name[96];
    snprintf(name, sizeof name, "%ux%u_%s", mode.h.active, mode.v.active,
             lvds_decimal(round(mode.rate * 100) / 100, 9).text);
    if (choice == DEVICE_TREE)
        print_device_tree(&mode, out);
    else if (choice == MODELINE)
        print_modeline(name, &mode, out);
    else
        lvds_panel_print_mode(name, &mode, out);
    return lvds_string_check(context, out);
}
