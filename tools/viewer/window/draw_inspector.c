/* Draws the inspector: a pixel's facts, beside the timing diagram of its link. */
#include <math.h>

#include "window/scene.h"

enum { ROW = 19, FACTS_WIDTH = 200 };

uint32_t colour_of_bit(unsigned bit)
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
    draw_text(pen, cut_left(&row, px(pen, 52)), (style){FONT_SMALL, COLOUR_DIM}, label);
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

static const char *explain_samples(const viewer *view, const lvds_waveform *wave)
{
    if (wave && isnan(wave->bounds_s[LVDS_SLOTS]))
        return "Give --sample-rate to see the samples.";
    if (!wave || wave->point_count == 0)
        return view->load->live ? "These samples have left the history."
                                : "These samples did not fit; raise --history.";
    return wave->sampled ? "Dots are samples. A bit with margin n is wrong once in 10\u207f."
                         : "Edges are as recorded. A bit with margin n is wrong once in 10\u207f.";
}

static void draw_margin(const canvas *pen, box rest, const viewer *view, const pixel_facts *facts)
{
    weakest_bit weakest = waveforms_weakest(&view->waves, &view->current.mode, facts->link);
    uint32_t colour = weakest.margin < LVDS_DOUBTFUL_MARGIN ? DOUBT_COLOUR : COLOUR_TEXT;
    if (weakest.margin != LVDS_NO_MARGIN) {
        phrase value = say("%-4.1f %s", floor(margin_decades(weakest.margin) * 10) / 10,
                           weakest.margin < LVDS_FULL_MARGIN ? lvds_bit_name(weakest.bit) : "full");
        draw_fact(pen, &rest, "Margin", colour, value.text);
        if (rest.height >= px(pen, ROW))
            draw_fact(pen, &rest, "Wrong", colour, words_odds(weakest.margin).text);
    }
    const lvds_waveform *wave = NULL;
    for (unsigned lane = 0; !wave && lane < LVDS_MAX_LANES; lane++)
        wave = view->waves.of_lane[lane];
    const char *text = explain_samples(view, wave);
    style look = {FONT_SMALL, COLOUR_DIM};
    cut_top(&rest, px(pen, 8));
    if (viewer_shows_samples(view) &&
        draw_paragraph(pen, rest, (box){0}, look, text) <= rest.height)
        draw_paragraph(pen, rest, rest, look, text);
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
    if (view->load->has_margins)
        draw_margin(pen, rest, view, facts);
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
        draw_diagram(pen, area, view, facts.captured ? &facts : NULL);
        return;
    }
    draw_text(pen, cut_top(&left, px(pen, ROW + 5)), (style){FONT_BOLD, COLOUR_DIM}, "Inspector");
    draw_paragraph(pen, left, left, (style){FONT_SMALL, COLOUR_DIM},
                   "Point at a pixel to see its bits on the wire. Click to pin it.");
    draw_diagram(pen, area, view, NULL);
}
