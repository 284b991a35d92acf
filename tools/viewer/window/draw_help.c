/* Draws the list of keys over the window. */
#include "state/input.h"
#include "window/scene.h"

enum { WIDTH = 740, HEIGHT = 530, ROW = 22, KEYS_WIDTH = 112, HEADINGS_IN_A_COLUMN = 3 };

void draw_help(const canvas *pen, const viewer *view)
{
    box window = view->parts.window;
    box card = inset(window, MAX(window.width - px(pen, WIDTH), 0) / 2,
                     MAX(window.height - px(pen, HEIGHT), 0) / 2);
    tint(pen, window, 0x000000, 160);
    fill(pen, card, COLOUR_PANEL);
    outline(pen, card, px(pen, 1), COLOUR_FAINT);
    card = inset(card, px(pen, 26), px(pen, 14));
    draw_text(pen, cut_bottom(&card, px(pen, 30)), (style){FONT_SMALL, COLOUR_DIM, ALIGN_CENTRE},
              "With Shift, a key steps through its choices backwards.  ? closes this, q quits.");

    box columns[2] = {cut_left(&card, card.width / 2 + px(pen, 10))};
    columns[1] = card;
    box *rest = columns;
    const binding *bound = NULL;
    for (size_t i = 0, headings = 0; (bound = binding_at(i)); i++) {
        if (bound->label) {
            box row = cut_top(rest, px(pen, ROW));
            draw_text(pen, cut_left(&row, px(pen, KEYS_WIDTH)), (style){FONT_MONO, COLOUR_WARNING},
                      bound->label);
            draw_text(pen, row, (style){FONT_TEXT, COLOUR_TEXT}, bound->help);
        } else if (bound->help) {
            rest = &columns[headings++ >= HEADINGS_IN_A_COLUMN];
            cut_top(rest, px(pen, 12));
            draw_text(pen, cut_top(rest, px(pen, 26)), (style){FONT_BOLD, COLOUR_ACCENT},
                      bound->help);
        }
    }
}
