#include "pipeline/sink_lines.h"

#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "link/mode.h"

struct lvds_line_picker {
    lvds_context *context;
    const lvds_mode *mode;
    uint32_t count;
    unsigned de_lane;
    uint8_t de_mask;
    size_t blanking;   /* clocks of it in a line */
    size_t lead;       /* of those, the ones before DE rises */
    lvds_symbols line; /* being gathered; before a frame is found, the latest `lead` clocks */
    size_t filled;
    bool found;
    size_t blank_run;
    uint32_t number; /* of the line being gathered */
    bool chosen[];
};

static lvds_status choose_range(lvds_line_picker *picker, const char *item)
{
    const lvds_timing *v = &picker->mode->v;
    const char *end = item + strlen(item);
    uint64_t first = 0;
    const char *at = lvds_scan_integer(item, end, &first);
    uint64_t last = first;
    if (at && *at == '-')
        at = lvds_scan_integer(at + 1, end, &last);
    if (at != end || last < first || last >= v->total)
        return lvds_fail(picker->context, LVDS_ERROR_USAGE,
                         "--lines: '%s' is not a line or a range such as 0-3; the picture is lines "
                         "0 to %u, and blanking runs on to %u",
                         item, v->active - 1, v->total - 1);
    for (uint64_t line = first; line <= last; line++) {
        picker->count += !picker->chosen[line];
        picker->chosen[line] = true;
    }
    return LVDS_OK;
}

static lvds_status set_up(lvds_line_picker *picker, const lvds_settings *settings)
{
    const lvds_mode *mode = picker->mode;
    unsigned slot = 0;
    lvds_mode_find_bit(mode, LVDS_BIT_DE, &picker->de_lane, &slot);
    picker->de_mask = lvds_slot_mask(slot);
    picker->blanking = (mode->h.total - mode->h.active) / mode->links;
    picker->lead = (mode->h.sync + mode->h.back_porch) / mode->links;
    if (picker->lead == 0 || picker->lead > picker->blanking)
        picker->lead = (picker->blanking + 1) / 2;

    lvds_list ranges = {0};
    lvds_status status = lvds_setting_list(picker->context, settings, "lines", &ranges);
    for (size_t i = 0; i < ranges.count && status == LVDS_OK; i++)
        status = choose_range(picker, ranges.items[i]);
    lvds_list_release(&ranges);
    LVDS_TRY(status);
    return lvds_symbols_alloc(picker->context, mode, mode->h.total / mode->links, &picker->line);
}

lvds_status lvds_line_picker_create(lvds_context *context, const lvds_mode *mode,
                                    const lvds_settings *settings, lvds_line_picker **picker)
{
    *picker = NULL;
    if (!lvds_setting_given(settings, "lines"))
        return LVDS_OK;
    if (!mode->h.active || !mode->v.active || mode->h.total <= mode->h.active ||
        mode->v.total <= mode->v.active)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "--lines needs the size of the raster, which the input does not tell; "
                         "give --panel, or --size and --total");
    lvds_line_picker *made = lvds_alloc(context, 1, sizeof *made + mode->v.total * sizeof(bool));
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->mode = mode;
    lvds_status status = set_up(made, settings);
    if (status == LVDS_OK)
        *picker = made;
    else
        lvds_line_picker_free(made);
    return status;
}

void lvds_line_picker_free(lvds_line_picker *picker)
{
    if (picker)
        lvds_symbols_release(&picker->line);
    free(picker);
}

uint32_t lvds_line_picker_count(const lvds_line_picker *picker)
{
    return picker->count;
}

bool lvds_line_picker_wants(const lvds_line_picker *picker, uint32_t raster_line)
{
    const lvds_timing *v = &picker->mode->v;
    return picker->chosen[(raster_line + v->total - v->sync - v->back_porch) % v->total];
}

/* Copies clocks of any run, the line's own included, to clock `to` of the line. */
static void copy(lvds_line_picker *picker, size_t to, const lvds_symbols *from, size_t first,
                 size_t clocks)
{
    for (unsigned link = 0; link < picker->mode->links; link++)
        for (unsigned lane = 0; lane < picker->mode->mapping.lanes; lane++)
            memmove(picker->line.lane[link][lane] + to, from->lane[link][lane] + first, clocks);
}

static bool has_de(const lvds_line_picker *picker, const lvds_symbols *symbols, size_t clock)
{
    return symbols->lane[0][picker->de_lane][clock] & picker->de_mask;
}

/* A frame starts where DE rises after more blanking than a line has. Returns the clocks passed. */
static size_t find_frame(lvds_line_picker *picker, const lvds_symbols *symbols)
{
    size_t clock = 0;
    for (; clock < symbols->clocks; clock++) {
        bool de = has_de(picker, symbols, clock);
        picker->found = de && picker->blank_run > picker->blanking;
        if (picker->found)
            break;
        picker->blank_run = de ? 0 : picker->blank_run + 1;
    }
    size_t fresh = LVDS_MIN(clock, picker->lead);
    copy(picker, 0, &picker->line, fresh, picker->lead - fresh);
    copy(picker, picker->lead - fresh, symbols, clock - fresh, fresh);
    picker->filled = picker->lead;
    picker->number = 0;
    return clock;
}

static lvds_status end_line(lvds_line_picker *picker, lvds_symbols_handler handler, void *user)
{
    uint32_t number = picker->number;
    picker->number = (number + 1) % picker->mode->v.total;
    picker->filled = 0;
    if (!picker->chosen[number])
        return LVDS_OK;
    if (has_de(picker, &picker->line, picker->lead - 1) ||
        has_de(picker, &picker->line, picker->lead) != (number < picker->mode->v.active))
        return lvds_fail(picker->context, LVDS_ERROR_INPUT,
                         "--lines needs a steady raster, and line %u of the input is not where a "
                         "total of %ux%u puts it; see what `lvds analyze` measures",
                         number, picker->mode->h.total, picker->mode->v.total);
    return handler(user, &picker->line);
}

lvds_status lvds_line_picker_feed(lvds_line_picker *picker, const lvds_symbols *symbols,
                                  lvds_symbols_handler handler, void *user)
{
    if (symbols->after_gap) {
        picker->found = false;
        picker->blank_run = 0;
    }
    size_t clock = picker->found ? 0 : find_frame(picker, symbols);
    while (clock < symbols->clocks) {
        size_t part = LVDS_MIN(symbols->clocks - clock, picker->line.clocks - picker->filled);
        copy(picker, picker->filled, symbols, clock, part);
        clock += part;
        picker->filled += part;
        if (picker->filled == picker->line.clocks)
            LVDS_TRY(end_line(picker, handler, user));
    }
    return LVDS_OK;
}
