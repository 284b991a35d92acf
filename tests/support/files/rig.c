#include "support/files/rig.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "analysis/inject.h"
#include "support/test.h"

static void paint_photograph(const lvds_picture *picture)
{
    for (int colour = 0; colour < 3; colour++) {
        double across = 0.03 + 0.1 * lvds_random_unit(test_random());
        double down = 0.05 + 0.2 * lvds_random_unit(test_random());
        for (uint32_t y = 0; y < picture->height; y++) {
            for (uint32_t x = 0; x < picture->width; x++) {
                double level = 0.47 + 0.3 * sin(across * x + down * y + colour) +
                               0.15 * sin(0.07 * x - down * y / 2) +
                               0.04 * lvds_random_unit(test_random());
                uint16_t rgb[3];
                lvds_picture_get(picture, x, y, rgb);
                rgb[colour] = (uint16_t)(level * UINT16_MAX);
                lvds_picture_set(picture, x, y, rgb);
            }
        }
    }
}

rig rig_make(const char *mapping, unsigned links, uint32_t width, uint32_t height)
{
    rig r = {{*lvds_mapping_find(mapping), links, .h = {width}, .v = {height}}};
    CHECK_OK(lvds_mode_complete(test_context(), &r.mode));
    CHECK_OK(lvds_picture_alloc(test_context(), width, height, LVDS_RGB48LE, &r.picture));
    CHECK_OK(lvds_settings_create(test_context(), &r.settings));
    paint_photograph(&r.picture);
    return r;
}

void rig_release(rig *r)
{
    lvds_picture_release(&r->picture);
    lvds_symbols_release(&r->symbols);
    lvds_settings_free(r->settings);
    lvds_report_free(r->report);
}

void rig_paint(const rig *r, const char *pattern)
{
    CHECK_OK(lvds_pattern_draw(test_context(), pattern, &r->mode, 0, &r->picture));
}

void rig_set(rig *r, const char *name, const char *value)
{
    CHECK_OK(lvds_settings_set(test_context(), r->settings, name, value));
}

static bool sync_level(const lvds_timing *timing, uint32_t place)
{
    return timing->polarity != LVDS_SYNC_NONE &&
           (place < timing->sync) == (timing->polarity == LVDS_SYNC_POSITIVE);
}

static uint8_t make_symbol(const lvds_mode *mode, unsigned lane, const uint16_t rgb[3],
                           const bool controls[4])
{
    unsigned symbol = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_mode_bit(mode, lane, slot);
        symbol = symbol << 1 |
                 (bit >= LVDS_BIT_DE ? controls[bit - LVDS_BIT_DE]
                                     : rgb[bit / 16] >> (16 - mode->mapping.depth + bit % 16) & 1U);
    }
    return (uint8_t)symbol;
}

static void send_link(const rig *r, unsigned link)
{
    const lvds_mode *mode = &r->mode;
    uint32_t line = mode->h.total / mode->links;
    uint32_t turns = mode->layout == LVDS_SPLIT ? mode->links / 2 : mode->links;
    bool controlled = link == 0 || !r->control_on_link_0_only;
    uint16_t rgb[3] = {0};
    for (uint32_t clock = 0; clock < r->symbols.clocks; clock++) {
        uint32_t row = clock / line % mode->v.total;
        uint32_t place = clock % line * mode->links;
        uint32_t x = place - mode->h.sync - mode->h.back_porch;
        uint32_t y = row - mode->v.sync - mode->v.back_porch;
        bool active = x < mode->h.active && y < mode->v.active;
        x = link / turns * mode->h.active / 2 + x / mode->links * turns + link % turns;
        if (active)
            lvds_picture_get(&r->picture, x, y, rgb);
        else if (!r->holds_last_pixel)
            memset(rgb, 0, sizeof rgb);
        const bool controls[4] = {controlled && active, controlled && sync_level(&mode->h, place),
                                  controlled && sync_level(&mode->v, row), mode->reserved_high};
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            r->symbols.lane[link][lane][clock] = make_symbol(mode, lane, rgb, controls);
    }
}

void rig_send(rig *r, unsigned frames)
{
    lvds_symbols_release(&r->symbols);
    CHECK_OK(lvds_symbols_alloc(test_context(), &r->mode, frames * lvds_mode_frame_clocks(&r->mode),
                                &r->symbols));
    for (unsigned link = 0; link < r->mode.links; link++)
        send_link(r, link);
}

void rig_inject(rig *r, const char *faults)
{
    lvds_settings *settings = NULL;
    lvds_injector *injector = NULL;
    lvds_impairments impairments;
    lvds_symbols out;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    CHECK_OK(lvds_settings_set(test_context(), settings, "fault", faults));
    CHECK_OK(lvds_injector_create(test_context(), &r->mode, settings, &injector, &impairments));
    CHECK_OK(lvds_injector_apply(injector, &r->symbols, &out));
    for (unsigned link = 0; link < r->mode.links; link++)
        for (unsigned lane = 0; lane < r->mode.mapping.lanes; lane++)
            memcpy(r->symbols.lane[link][lane], out.lane[link][lane], out.clocks);
    lvds_injector_free(injector);
    lvds_settings_free(settings);
}

size_t rig_row_start(const rig *r, uint32_t row)
{
    const lvds_mode *mode = &r->mode;
    return ((size_t)(mode->v.sync + mode->v.back_porch + row) * mode->h.total + mode->h.sync +
            mode->h.back_porch) /
           mode->links;
}

const char *rig_diagnose(rig *r, const lvds_symbols *symbols)
{
    static char kinds[1024];
    lvds_mode untimed = {r->mode.mapping, r->mode.links, r->mode.layout, r->mode.mirror};
    lvds_report_free(r->report);
    CHECK_OK(lvds_diagnose(test_context(), &untimed, symbols ? symbols : &r->symbols, &r->picture,
                           r->settings, &r->report, NULL));
    kinds[0] = '\0';
    for (size_t i = 0; i < lvds_report_count(r->report, "faults"); i++)
        snprintf(kinds + strlen(kinds), sizeof kinds - strlen(kinds), "%s%s", i ? " " : "",
                 lvds_report_text(r->report, "faults/%zu/kind", i));
    return kinds;
}
