/* Draws the side panel, which scrolls. */
#include "window/scene.h"

enum {
    ROW = 19,
    HEADING = 32,
    EYE_ROW = 44,
    LANE_TEXT_WIDTH = 150,
    WIDEST_EYE = 110,
    SIGN_WIDTH = 14
};

typedef struct side_column {
    scene *drawn;
    box sight;
    int y;
    size_t eyes;
} side_column;

/* The value is never cut before it has two thirds of the row. */
static void draw_pair(const canvas *pen, box area, style label_look, style value_look,
                      const side_row *row)
{
    int label = MIN(text_width(pen, label_look.face, row->label), area.width / 3);
    box value = area;
    cut_left(&value, label + px(pen, 8));
    cut_right(&area, draw_text(pen, value, value_look, row->value) + px(pen, 8));
    draw_text(pen, area, label_look, row->label);
}

static void draw_heading(const canvas *pen, box area, const side_row *row)
{
    cut_top(&area, px(pen, 7));
    fill(pen, cut_top(&area, px(pen, 1)), COLOUR_RULE);
    cut_top(&area, px(pen, 4));
    draw_pair(pen, area, (style){FONT_HEADING, COLOUR_ACCENT},
              (style){FONT_SMALL, colour_of_tone(row->colour), ALIGN_RIGHT}, row);
}

/* The sign tells the verdicts apart without their colours. */
static void draw_verdict(const canvas *pen, box area, const side_row *row)
{
    static const char *const signs[] = {
        [TONE_DIM] = "\u2013", [TONE_GOOD] = "\u2022", [TONE_BAD] = "\u00d7"};
    uint32_t colour = colour_of_tone(row->colour);
    box first = {area.x, area.y, area.width, px(pen, ROW)};
    draw_text(pen, cut_left(&first, px(pen, SIGN_WIDTH)), (style){FONT_BOLD, colour},
              signs[row->colour]);
    draw_text(pen, first, (style){FONT_SMALL, row->colour == TONE_BAD ? colour : COLOUR_DIM},
              row->label);
    draw_text(pen, cut_bottom(&area, first.height), (style){FONT_SMALL, colour, ALIGN_RIGHT},
              row->value);
}

static void draw_lane(side_column *side, box area, const side_row *row)
{
    const canvas *pen = &side->drawn->pen;
    if (row->chosen)
        fill(pen, inset(area, -px(pen, 5), 0), COLOUR_RAISED);
    box below = {0};
    if (row->eye) {
        sheet *page = &side->drawn->eyes[side->eyes++];
        sheet_load(pen, page, row->eye);
        int width = MIN(area.width - px(pen, LANE_TEXT_WIDTH), px(pen, WIDEST_EYE));
        sheet_draw(pen, page, inset(cut_right(&area, width), 0, px(pen, 3)));
        cut_right(&area, px(pen, 4));
        area = inset(area, 0, px(pen, 5));
        below = cut_bottom(&area, area.height / 2);
    }
    draw_text(pen, cut_left(&area, px(pen, 30)),
              (style){FONT_MONO, row->chosen ? COLOUR_ACCENT : COLOUR_DIM}, row->label);
    draw_text(pen, area, (style){FONT_TEXT, colour_of_tone(row->colour)}, row->value);
    draw_text(pen, below, (style){FONT_SMALL, COLOUR_DIM}, row->detail);
}

/* Whether a verdict needs a second line for its value. */
static bool is_too_wide(const canvas *pen, const side_row *row, int width)
{
    return px(pen, SIGN_WIDTH + 8) + text_width(pen, FONT_SMALL, row->label) +
               text_width(pen, FONT_SMALL, row->value) >
           width;
}

static void draw_row(void *user, const side_row *row)
{
    side_column *side = user;
    const canvas *pen = &side->drawn->pen;
    int points = row->kind == ROW_HEADING ? HEADING : row->eye ? EYE_ROW : ROW;
    box area = {side->sight.x, side->y, side->sight.width, px(pen, points)};
    if (row->kind == ROW_PARAGRAPH || row->kind == ROW_REMARK) {
        cut_left(&area, row->kind == ROW_REMARK ? px(pen, SIGN_WIDTH) : 0);
        style look = {FONT_SMALL, colour_of_tone(row->colour)};
        side->y += draw_paragraph(pen, area, side->sight, look, row->label) + px(pen, 4);
        return;
    }
    if (row->kind == ROW_VERDICT && is_too_wide(pen, row, area.width))
        area.height *= 2;
    side->y += area.height;
    if (box_overlap(area, side->sight).height < area.height)
        return;
    if (row->kind == ROW_HEADING)
        draw_heading(pen, area, row);
    else if (row->kind == ROW_VERDICT)
        draw_verdict(pen, area, row);
    else if (row->kind == ROW_LANE)
        draw_lane(side, area, row);
    else
        draw_pair(pen, area, (style){FONT_TEXT, COLOUR_DIM},
                  (style){FONT_TEXT, colour_of_tone(row->colour), ALIGN_RIGHT}, row);
}

/* Returns the height of all the rows, in sight or not. */
static int draw_rows(scene *drawn, viewer *view, box sight)
{
    side_column side = {drawn, sight, sight.y - view->side_scroll};
    side_rows(view, draw_row, &side);
    return side.y - (sight.y - view->side_scroll);
}

void draw_side(scene *drawn, viewer *view)
{
    const canvas *pen = &drawn->pen;
    box sight = inset(view->parts.side, px(pen, MARGIN), px(pen, 6));
    draw_text(pen, cut_top(&sight, px(pen, 22)), (style){FONT_BOLD, COLOUR_TEXT},
              capture_name(view));
    int height = draw_rows(drawn, view, sight);
    int furthest = MAX(height - sight.height, 0);
    if (view->side_scroll > furthest) {
        view->side_scroll = furthest;
        fill(pen, inset(sight, -px(pen, 5), 0), COLOUR_PANEL);
        draw_rows(drawn, view, sight);
    }
    if (furthest > 0)
        fill(pen,
             (box){sight.x + sight.width + px(pen, 6),
                   sight.y + sight.height * view->side_scroll / height, px(pen, 3),
                   sight.height * sight.height / height},
             COLOUR_FAINT);
}
