/* Draws the top bar, the transport and the status line. */
#include "window/scene.h"

static void draw_button(const canvas *pen, box area, const char *label, bool on, bool usable)
{
    if (on) {
        box mark = area;
        fill(pen, area, COLOUR_RAISED);
        fill(pen, cut_bottom(&mark, px(pen, 2)), COLOUR_ACCENT);
    }
    uint32_t idle = usable ? COLOUR_DIM : COLOUR_FAINT;
    draw_text(pen, area, (style){FONT_TEXT, on ? COLOUR_TEXT : idle, ALIGN_CENTRE}, label);
}

void draw_top_bar(const canvas *pen, const viewer *view)
{
    static const char *const tabs[TAB_COUNT] = {"Picture", "Raster", "Difference"};
    const layout *parts = &view->parts;
    for (view_kind tab = VIEW_PICTURE; tab <= VIEW_DIFFERENCE; tab++)
        draw_button(pen, parts->tabs[tab], tabs[tab], tab == viewer_kind(view),
                    tab != VIEW_DIFFERENCE || view->expected.name);
    draw_button(pen, parts->help_button, "?  Keys", view->help_shown, true);

    box last = parts->tabs[TAB_COUNT - 1];
    box rest = {last.x + last.width, last.y, parts->help_button.x - last.x - last.width,
                last.height};
    rest = inset(rest, px(pen, MARGIN), 0);
    if (view->has_frame)
        draw_text(pen, cut_right(&rest, px(pen, 96)), (style){FONT_TEXT, COLOUR_DIM, ALIGN_RIGHT},
                  say("%s%.0f %%", view->port.fit ? "Fit " : "", view->port.zoom * 100).text);
    draw_text(pen, rest, (style){FONT_TEXT, COLOUR_WARNING, ALIGN_CENTRE},
              words_changes(view).text);
}

static void draw_play_sign(const canvas *pen, box button, bool playing, uint32_t colour)
{
    int size = px(pen, 6) * 2;
    box sign = {button.x + (button.width - size) / 2, button.y + (button.height - size) / 2, size,
                size};
    fill(pen, button, COLOUR_RAISED);
    if (playing) {
        fill(pen, cut_left(&sign, size / 3), colour);
        fill(pen, cut_right(&sign, size / 3), colour);
        return;
    }
    for (int x = 0; x < size; x++) {
        box column = inset((box){sign.x + x + 1, sign.y, 1, size}, 0, x / 2);
        tint(pen, column, colour, x % 2 ? 110 : 200);
        fill(pen, inset(column, 0, 1), colour);
    }
}

/* A mark of this width on the track, at a frame. */
static box at_frame(const viewer *view, uint64_t number, int width)
{
    const frame_range *range = &view->range;
    box track = view->parts.track;
    double along = (double)(CLAMP(number, range->first, range->end - 1) - range->first) /
                   (double)MAX(range->end - range->first - 1, 1);
    return (box){track.x + (int)(along * (track.width - 1)) - width / 2, track.y, width,
                 track.height};
}

void draw_transport(const canvas *pen, const viewer *view)
{
    const layout *parts = &view->parts;
    bool any = view->has_frame && view->range.first < view->range.end;
    draw_play_sign(pen, parts->play_button, view->play.playing, any ? COLOUR_TEXT : COLOUR_FAINT);
    draw_text(pen, parts->position, (style){FONT_TEXT, any ? COLOUR_TEXT : COLOUR_DIM, ALIGN_RIGHT},
              words_position(view).text);
    box rail = inset(parts->track, 0, (parts->track.height - px(pen, 4)) / 2);
    fill(pen, rail, COLOUR_RULE);
    if (!any)
        return;
    box handle = inset(at_frame(view, view->shown.number, px(pen, 6)), 0, px(pen, 4));
    fill(pen, cut_left(&rail, MAX(handle.x - rail.x, 0)), COLOUR_FAINT);
    uint64_t damaged[DAMAGE_KEPT];
    for (size_t i = 0, count = indexer_damaged(view->index, damaged); i < count; i++)
        if (damaged[i] >= view->range.first)
            fill(pen, inset(at_frame(view, damaged[i], px(pen, 2)), 0, px(pen, 2)), COLOUR_BAD);
    fill(pen, handle, COLOUR_ACCENT);
}

static void draw_tag(const canvas *pen, box *rest, uint32_t colour, const char *text)
{
    if (*text)
        draw_text(pen, cut_right(rest, text_width(pen, FONT_SMALL, text) + px(pen, 18)),
                  (style){FONT_SMALL, colour, ALIGN_RIGHT}, text);
}

/* The latest message, except that a note never hides a warning or an error. */
static bool find_status(journal *log, message *said)
{
    for (size_t age = 0; journal_get(log, age, said); age++)
        if (said->level != SEVERITY_NOTE)
            return true;
    return journal_get(log, 0, said);
}

void draw_status(const canvas *pen, viewer *view)
{
    box rest = inset(view->parts.status, px(pen, MARGIN), 0);
    draw_tag(pen, &rest, COLOUR_ACCENT, words_progress(view).text);
    if (view->loading && view->load->permille >= 0) {
        box bar = view->parts.status;
        bar.width = bar.width * view->load->permille / 1000;
        fill(pen, cut_top(&bar, px(pen, 2)), COLOUR_ACCENT);
    }
    size_t warnings = journal_count(&view->log, SEVERITY_WARNING);
    if (warnings)
        draw_tag(pen, &rest, COLOUR_WARNING,
                 say("%zu warning%s", warnings, warnings > 1 ? "s" : "").text);

    message said;
    if (*view->hint && view->hint_age == journal_troubles(&view->log))
        draw_text(pen, rest, (style){FONT_SMALL, COLOUR_TEXT}, view->hint);
    else if (find_status(&view->log, &said))
        draw_text(pen, rest, (style){FONT_SMALL, colour_of_tone(tone_of_severity(said.level))},
                  said.text);
}
