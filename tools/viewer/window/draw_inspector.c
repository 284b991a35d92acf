/* Draws the inspector: a pixel's facts, and its link's waveforms as a datasheet draws them. */
#include "state/options.h"
#include "window/scene.h"

enum { ROW = 19, FACTS_WIDTH = 200, NAME_WIDTH = 50, WIDEST_SLOT = 56, TALLEST_LANE = 34 };

static uint32_t colour_of_bit(unsigned bit)
{
    static const uint32_t colours[COLOURS] = {0xf08a8a, 0x7fd197, 0x86b0f8};
    if (bit == LVDS_BIT_RESERVED)
        return COLOUR_DIM;
    return bit < LVDS_BIT_DE ? colours[bit / LVDS_BIT_G] : COLOUR_WARNING;
}

static void draw_fact(const canvas *pen, box *rest, const char *label, uint32_t colour,
                      const char *value)
{
    box row = cut_top(rest, px(pen, ROW));
    draw_text(pen, cut_left(&row, px(pen, 46)), (style){FONT_SMALL, COLOUR_DIM}, label);
    draw_text(pen, row, (style){FONT_MONO, colour}, value);
}

static void draw_codes(const canvas *pen, box *rest, const viewer *view, const pixel_facts *facts)
{
    static const char *const names[COLOURS] = {"Red", "Green", "Blue"};
    const image *sent = &view->expected.codes;
    unsigned depth = view->current.mode.mapping.depth;
    bool compared =
        view->expected.name && !view->verdict_stale && box_holds(sent->area, facts->x, facts->y);
    uint32_t codes = compared ? sent->pixels[facts->y * sent->area.width + facts->x] : 0;
    for (unsigned colour = 0; colour < COLOURS; colour++) {
        unsigned code = facts->code[colour];
        phrase value = say("%-4u 0x%0*X", code, depth > 8 ? 3 : 2, code);
        if (compared && unpack_code(codes, colour) != code)
            value = say("%-4u sent %u", code, unpack_code(codes, colour));
        draw_fact(pen, rest, names[colour], colour_of_bit(colour * LVDS_BIT_G), value.text);
    }
}

static void draw_swatch(const canvas *pen, box area, const pixel_facts *facts, unsigned depth)
{
    uint32_t shade = 0;
    for (unsigned colour = 0; colour < COLOURS; colour++)
        shade = shade << 8 | rescale_code(facts->code[colour], depth, 8);
    fill(pen, area, shade);
    outline(pen, area, px(pen, 1), COLOUR_FAINT);
}

static void draw_facts(const canvas *pen, box rest, const viewer *view, const pixel_facts *facts)
{
    const frame *shown = &view->shown;
    bool in_line = facts->y >= 0 && facts->y < (int)shown->entry.height;
    const char *fault = in_line ? words_line_fault(&shown->lines[facts->y]) : NULL;
    box title = cut_top(&rest, px(pen, ROW + 5));
    if (facts->captured)
        draw_swatch(pen, inset(cut_right(&title, px(pen, 24)), px(pen, 4), px(pen, 4)), facts,
                    view->current.mode.mapping.depth);
    cut_left(&title, px(pen, 8) + draw_text(pen, title, (style){FONT_BOLD, COLOUR_TEXT},
                                            say("x %d, y %d", facts->x, facts->y).text));
    if (view->pinned && text_width(pen, FONT_SMALL, "pinned") <= title.width)
        draw_text(pen, title, (style){FONT_SMALL, COLOUR_ACCENT}, "pinned");
    if (!facts->captured) {
        draw_text(pen, cut_top(&rest, px(pen, ROW)), (style){FONT_SMALL, COLOUR_DIM},
                  "Not in the capture");
        return;
    }
    draw_codes(pen, &rest, view, facts);
    draw_fact(pen, &rest, "Link", COLOUR_TEXT,
              say("%-4u clk %jd", facts->link, (intmax_t)facts->clock).text);
    draw_fact(pen, &rest, "Time", COLOUR_TEXT, words_time(facts->time).text);
    if (!fault)
        draw_fact(pen, &rest, "Sync", COLOUR_TEXT,
                  say("DE %d  HS %d  VS %d", facts->de, facts->hs, facts->vs).text);
    else
        draw_fact(pen, &rest, "Line", COLOUR_BAD,
                  say("%s, %u clk", fault, shown->lines[facts->y].clocks).text);
}

/* Slots count from the inspected clock's slot 0; those of its neighbours are drawn dimmer. */
typedef struct diagram {
    const canvas *pen;
    const lvds_mode *mode;
    int left; /* where slot 0 starts */
    int slot_width;
    int extra_slots; /* on each side */
} diagram;

/* 1 or 0, or negative if unknown. */
static int level_at(const int symbols[3], int slot)
{
    int symbol = symbols[(slot + LVDS_SLOTS) / LVDS_SLOTS];
    return symbol < 0 ? -1
                      : slot_is_high((unsigned)symbol, (unsigned)(slot + LVDS_SLOTS) % LVDS_SLOTS);
}

static box slot_box(const diagram *chart, box row, int slot)
{
    return (box){chart->left + slot * chart->slot_width, row.y, chart->slot_width, row.height};
}

/* A slot's level, and the edge that leads to it. */
static void draw_trace(const diagram *chart, box cell, int slot, const int symbols[3])
{
    const canvas *pen = chart->pen;
    int line = px(pen, 1);
    int level = level_at(symbols, slot);
    uint32_t colour = slot >= 0 && slot < LVDS_SLOTS ? COLOUR_TEXT : COLOUR_FAINT;
    fill(pen, (box){cell.x, level ? cell.y : cell.y + cell.height - line, cell.width, line},
         colour);
    if (slot > -chart->extra_slots && level_at(symbols, slot - 1) == !level)
        fill(pen, cut_left(&cell, line), slot == LVDS_SLOTS ? COLOUR_TEXT : colour);
}

/* `lane` is EVERY for the clock. */
static void draw_wave(const diagram *chart, box row, int lane, const int symbols[3])
{
    const canvas *pen = chart->pen;
    for (int slot = -chart->extra_slots; slot < LVDS_SLOTS + chart->extra_slots; slot++) {
        box cell = slot_box(chart, row, slot);
        int level = level_at(symbols, slot);
        bool own = slot >= 0 && slot < LVDS_SLOTS;
        unsigned bit = lvds_mode_bit(chart->mode, (unsigned)MAX(lane, 0),
                                     (unsigned)(slot + LVDS_SLOTS) % LVDS_SLOTS);
        uint32_t colour = lane == EVERY ? COLOUR_ACCENT : colour_of_bit(bit);
        if (level == 1)
            tint(pen, cell, colour, own ? 56 : 14);
        if (lane != EVERY)
            draw_text(pen, cell,
                      (style){FONT_MONO, own && level >= 0 ? colour : COLOUR_FAINT, ALIGN_CENTRE},
                      lvds_bit_name(bit));
        if (level >= 0)
            draw_trace(chart, cell, slot, symbols);
    }
}

static void draw_slot_numbers(const diagram *chart, box names, box area)
{
    const canvas *pen = chart->pen;
    box row = cut_top(&area, px(pen, 16));
    draw_text(pen, cut_top(&names, row.height), (style){FONT_SMALL, COLOUR_FAINT}, "slot");
    for (int slot = 0; slot <= LVDS_SLOTS; slot++) {
        box column = slot_box(chart, area, slot);
        fill(pen, cut_left(&column, px(pen, 1)), slot % LVDS_SLOTS ? COLOUR_RAISED : COLOUR_RULE);
        if (slot < LVDS_SLOTS)
            draw_text(pen, slot_box(chart, row, slot),
                      (style){FONT_SMALL, COLOUR_DIM, ALIGN_CENTRE}, say("%d", slot).text);
    }
}

static void draw_waves(const canvas *pen, box area, const viewer *view, const pixel_facts *facts)
{
    const lvds_mode *mode = &view->current.mode;
    int lanes = mode->mapping.lanes;
    int pitch = MIN((area.height - px(pen, 16)) / (lanes + 1), px(pen, TALLEST_LANE));
    area.height = px(pen, 16) + pitch * (lanes + 1);
    box names = cut_left(&area, px(pen, NAME_WIDTH));
    diagram chart = {pen, mode};
    int widest = px(pen, WIDEST_SLOT);
    chart.extra_slots = CLAMP((area.width / widest - LVDS_SLOTS + 2) / 2, 1, LVDS_SLOTS);
    chart.slot_width = MIN(area.width / (LVDS_SLOTS + 2 * chart.extra_slots), widest);
    chart.left = area.x + chart.extra_slots * chart.slot_width;
    draw_slot_numbers(&chart, names, area);
    cut_top(&area, px(pen, 16));
    cut_top(&names, px(pen, 16));

    for (int lane = EVERY; lane < lanes; lane++) {
        bool known = facts && lane >= 0 &&
                     lane_channel(view->load, &view->current, facts->link, (unsigned)lane);
        int symbols[3];
        for (int i = 0; i < 3; i++)
            symbols[i] = lane == EVERY ? LVDS_CLOCK_SYMBOL : known ? facts->symbols[i][lane] : -1;
        bool chosen = facts && lane >= 0 && view->chosen_lane == (int)facts->link * lanes + lane;
        draw_text(pen, cut_top(&names, pitch),
                  (style){FONT_SMALL, chosen ? COLOUR_ACCENT : COLOUR_DIM},
                  lane == EVERY ? "Clock" : say("Lane %d", lane).text);
        draw_wave(&chart, inset(cut_top(&area, pitch), 0, pitch / 7), lane, symbols);
    }
}

void draw_inspector(const canvas *pen, const viewer *view)
{
    if (!view->has_frame)
        return;
    box area = inset(view->parts.inspector, px(pen, MARGIN), px(pen, 8));
    box left = cut_left(&area, px(pen, FACTS_WIDTH));
    cut_right(&left, px(pen, 16));
    point at = {0};
    if (viewer_inspected(view, &at)) {
        pixel_facts facts = frame_inspect(&view->shown, &view->current, at.x, at.y);
        draw_facts(pen, left, view, &facts);
        draw_waves(pen, area, view, facts.captured ? &facts : NULL);
        return;
    }
    draw_text(pen, cut_top(&left, px(pen, ROW + 5)), (style){FONT_BOLD, COLOUR_DIM}, "Inspector");
    draw_paragraph(pen, left, left, (style){FONT_SMALL, COLOUR_DIM},
                   "Point at a pixel to see its bits on the wire. Click to pin it.");
    draw_waves(pen, area, view, NULL);
}
