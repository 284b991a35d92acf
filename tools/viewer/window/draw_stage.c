/* Draws the picture with its marks and legend, or says why there is none. */
#include "window/scene.h"

static bool same_box(box a, box b)
{
    return a.x == b.x && a.y == b.y && a.width == b.width && a.height == b.height;
}

static void draw_image(scene *drawn, viewer *view)
{
    const viewport *port = &view->port;
    const viewport *before = &drawn->scaled_for;
    if (drawn->painted_version != view->painted_version ||
        !same_box(before->screen, port->screen) ||
        !same_box(viewport_project(before, port->content), viewport_project(port, port->content))) {
        if (!viewer_render(view, &drawn->scaled))
            journal_outcome(&view->log, view->context, LVDS_ERROR_MEMORY);
        lvds_picture picture = image_as_picture(&drawn->scaled);
        sheet_load(&drawn->pen, &drawn->picture, &picture);
        drawn->scaled_for = *port;
        drawn->painted_version = view->painted_version;
    }
    if (drawn->scaled.area.width > 0)
        outline(&drawn->pen, drawn->scaled.area, px(&drawn->pen, 1), COLOUR_RULE);
    sheet_draw(&drawn->pen, &drawn->picture, drawn->scaled.area);
}

/* Beside the picture, where a single bad line or pixel shows at any zoom. */
static void draw_line_marks(const canvas *pen, const viewer *view, box visible)
{
    const frame *shown = &view->shown;
    for (int y = 0; y < (int)shown->entry.height; y++) {
        bool differs = view->view == VIEW_DIFFERENCE && view->differing.in_row[y % TALLEST_PICTURE];
        if (!differs && !words_line_fault(&shown->lines[y]))
            continue;
        box row = viewport_project(&view->port, (box){0, viewer_turn(view, (point){0, y}).y, 1, 1});
        box mark = {visible.x - px(pen, 9), row.y, px(pen, 6), MAX(row.height, px(pen, 2))};
        fill(pen, box_overlap(mark, inset(visible, -px(pen, MARGIN), 0)),
             shown->lines[y].state == LVDS_LINE_CUT ? COLOUR_FAINT : RASTER_WRONG_DE);
    }
}

static void draw_cursor(const canvas *pen, const viewer *view)
{
    point at = {0};
    /* At a small zoom the pointer itself shows the place better. */
    if (!viewer_inspected(view, &at) || (!view->pinned && view->port.zoom < 4))
        return;
    at = viewer_turn(view, at);
    box pixel = viewport_project(&view->port, (box){at.x, at.y, 1, 1});
    int grow = MAX(px(pen, 7) - pixel.width, 0) / 2;
    pixel = inset(pixel, -grow, -grow);
    int line = px(pen, 1);
    box sight = view->parts.picture;
    SDL_RenderSetClipRect(pen->renderer, &(SDL_Rect){sight.x, sight.y, sight.width, sight.height});
    outline(pen, pixel, 3 * line, 0x000000);
    outline(pen, inset(pixel, -line, -line), line, 0xffffff);
    SDL_RenderSetClipRect(pen->renderer, NULL);
}

typedef struct legend_item {
    uint32_t colour;
    const char *label;
} legend_item;

static void draw_legend(const canvas *pen, const viewer *view)
{
    static const legend_item legends[TAB_COUNT][7] = {
        [VIEW_RASTER] = {{RASTER_WRONG_DE, "DE wrong"},
                         {RASTER_BLANK, "DE low"},
                         {RASTER_HS, "HS"},
                         {RASTER_VS, "VS"},
                         {RASTER_HS_AND_VS, "both"},
                         {RASTER_NOT_CAPTURED, "not captured"}},
        [VIEW_DIFFERENCE] = {{DIFFERENT_RED, "R"},
                             {DIFFERENT_GREEN, "G"},
                             {DIFFERENT_BLUE, "B"},
                             {DIFFERENT_RED | DIFFERENT_GREEN | DIFFERENT_BLUE, "all wrong"}}};
    box rest = view->parts.legend;
    tone colour = TONE_PLAIN;
    phrase state = words_frame(view, &colour);
    int taken =
        draw_text(pen, rest, (style){FONT_SMALL, colour_of_tone(colour), ALIGN_RIGHT}, state.text);
    cut_right(&rest, taken + (taken ? px(pen, MARGIN) : 0));
    bool doubted = view->doubtful.count > 0 || view->shown.doubts.lost;
    cut_right(&rest,
              draw_text(pen, rest,
                        (style){FONT_SMALL, doubted ? DOUBT_COLOUR : COLOUR_GOOD, ALIGN_RIGHT},
                        words_doubts(view).text));
    int side = px(pen, 9);
    for (const legend_item *item = legends[viewer_kind(view)]; item->label; item++) {
        int width = text_width(pen, FONT_SMALL, item->label) + px(pen, 12);
        if (side + px(pen, 5) + width > rest.width)
            return;
        box swatch = {rest.x, rest.y + (rest.height - side) / 2, side, side};
        fill(pen, swatch, item->colour);
        outline(pen, swatch, px(pen, 1), COLOUR_RULE);
        cut_left(&rest, side + px(pen, 5));
        draw_text(pen, cut_left(&rest, width), (style){FONT_SMALL, COLOUR_DIM}, item->label);
    }
}

static void draw_notice(const canvas *pen, box stage, const char *title, uint32_t colour,
                        const char *text)
{
    box area = inset(stage, MAX((stage.width - px(pen, 620)) / 2, px(pen, 24)), px(pen, MARGIN));
    style look = {FONT_TEXT, COLOUR_DIM, ALIGN_CENTRE};
    int height = px(pen, 30) + draw_paragraph(pen, area, (box){0}, look, text);
    cut_top(&area, MAX(area.height - height, 0) / 2);
    draw_text(pen, cut_top(&area, px(pen, 30)), (style){FONT_BOLD, colour, ALIGN_CENTRE}, title);
    draw_paragraph(pen, area, area, look, text);
}

static void draw_absence(const canvas *pen, viewer *view)
{
    box stage = view->parts.stage;
    message error;
    if (view->loading || view->range.growing)
        draw_notice(pen, stage, view->index ? "Looking for a frame" : "Opening", COLOUR_TEXT,
                    capture_name(view));
    else if (journal_error(&view->log, &error))
        draw_notice(pen, stage, "This capture cannot be shown", COLOUR_BAD, error.text);
    else if (view->load)
        draw_notice(pen, stage, "There is no frame to show", COLOUR_WARNING,
                    "The capture is empty, or a frame is larger than --history.");
    else
        draw_notice(pen, stage, "Drop a capture here", COLOUR_TEXT,
                    "A file from an analyzer, oscilloscope or simulator, or a stream of symbols.");
}

void draw_stage(scene *drawn, viewer *view)
{
    fill(&drawn->pen, view->parts.stage, COLOUR_STAGE);
    if (!view->has_frame) {
        draw_absence(&drawn->pen, view);
        return;
    }
    draw_image(drawn, view);
    draw_line_marks(&drawn->pen, view, drawn->scaled.area);
    draw_cursor(&drawn->pen, view);
    draw_legend(&drawn->pen, view);
}
