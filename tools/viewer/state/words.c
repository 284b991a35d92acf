/* The short texts around the picture. */
#include "state/words.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

phrase say(const char *format, ...)
{
    phrase said;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(said.text, sizeof said.text, format, arguments);
    va_end(arguments);
    return said;
}

void phrase_add(phrase *list, const char *item)
{
    *list = say("%s%s%s", list->text, *list->text ? " \u00b7 " : "", item);
}

tone tone_of_severity(severity level)
{
    static const tone tones[] = {TONE_DIM, TONE_WARNING, TONE_BAD};
    return tones[level];
}

static void add_isolation(isolation only, phrase *list)
{
    static const char *const colours[] = {"red", "green", "blue"};
    if (only.colour != EVERY)
        phrase_add(list, say("%s only", colours[only.colour]).text);
    if (only.link != EVERY)
        phrase_add(list, say("link %d only", only.link).text);
    if (only.lane != EVERY)
        phrase_add(list, say("lane %d only", only.lane).text);
    if (only.bit != EVERY)
        phrase_add(list, say("bit %d only", only.bit).text);
}

static void add_wiring(const reading *current, phrase *list)
{
    phrase order = {"links"};
    bool reordered = false;
    for (unsigned link = 0; link < current->mode.links; link++) {
        order = say("%s %u", order.text, current->source_link[link]);
        reordered |= current->source_link[link] != link;
        for (unsigned lane = 0; lane < current->mode.mapping.lanes; lane++)
            if (reading_flip(current, link, lane))
                phrase_add(list, say("lane %u.%u flipped", link, lane).text);
    }
    if (reordered)
        phrase_add(list, order.text);
}

phrase words_changes(const viewer *view)
{
    phrase list = {""};
    if (view->candidates.shown > 0)
        list = say("candidate %d of %d", view->candidates.shown, view->candidates.count);
    if (!view->index)
        return list;
    const lvds_mode *mode = &view->current.mode;
    const lvds_mode *source = &view->load->map.mode;
    if (!mapping_equal(&mode->mapping, &source->mapping))
        phrase_add(&list, mode->mapping.name);
    if (mode->layout != source->layout)
        phrase_add(&list, layout_name(mode->layout));
    if (mode->mirror != source->mirror)
        phrase_add(&list, mode->mirror ? "mirrored" : "not mirrored");
    add_wiring(&view->current, &list);
    if (view->current.rotated)
        phrase_add(&list, "rotated");
    add_isolation(view->only, &list);
    return list;
}

phrase words_position(const viewer *view)
{
    if (!view->has_frame || view->range.end == 0)
        return say("No frame");
    if (view->range.end == 1)
        return say("Frame 0");
    return say("Frame %ju of %ju\u2013%ju", (uintmax_t)view->shown.number,
               (uintmax_t)view->range.first, (uintmax_t)view->range.end - 1);
}

/* By lvds_line_state. A good line has a fault if DE drops out inside it. */
static const char *const line_faults[] = {"glitched", "short", "long", "missing", "cut"};

const char *words_line_fault(const lvds_line *line)
{
    if (line->state == LVDS_LINE_GOOD && !line->dropouts)
        return NULL;
    return line_faults[MIN(line->state, COUNT(line_faults) - 1)];
}

static phrase count_bad_lines(const frame *shown)
{
    phrase list = {""};
    for (size_t i = 0; i < COUNT(line_faults); i++) {
        unsigned count = 0;
        for (uint32_t y = 0; y < shown->entry.height; y++)
            count += words_line_fault(&shown->lines[y]) == line_faults[i];
        if (count)
            phrase_add(&list,
                       say("%u line%s %s", count, count > 1 ? "s" : "", line_faults[i]).text);
    }
    return list;
}

phrase words_frame(const viewer *view, tone *colour)
{
    const frame_entry *entry = &view->shown.entry;
    *colour = TONE_WARNING;
    if (entry->height == 0)
        return say("This reading finds no lines");
    phrase list = {""};
    if (view->view == VIEW_DIFFERENCE) {
        box sent = view->expected.codes.area;
        if (sent.width != (int)entry->width || sent.height != (int)entry->height)
            phrase_add(&list, say("Expected %d \u00d7 %d", sent.width, sent.height).text);
        uint64_t pixels = view->differing.pixels;
        phrase count =
            say("%ju of %u pixels differ", (uintmax_t)pixels, entry->width * entry->height);
        phrase_add(&list, pixels ? count.text : "No pixel differs");
        *colour = pixels ? TONE_BAD : TONE_GOOD;
    }
    if (!entry->complete)
        phrase_add(&list, "Partial frame");
    phrase lines = count_bad_lines(&view->shown);
    if (*lines.text)
        phrase_add(&list, lines.text);
    *colour = entry->damaged_lines ? TONE_BAD : *colour;
    return list;
}

phrase words_doubts(const viewer *view)
{
    uint64_t count = view->doubtful.count;
    if (!view->load->has_margins || view->shown.entry.height == 0)
        return say("%s", "");
    if (view->shown.doubts.lost)
        return say("Too many doubtful bits to keep; raise --history");
    if (count == 0)
        return say("%s", view->doubts_marked ? "No doubtful pixel" : "");
    return say("%ju doubtful pixel%s (%s)", (uintmax_t)count, count > 1 ? "s" : "",
               view->doubts_marked ? "j: next" : "d: mark");
}

phrase words_odds(int margin)
{
    double odds = 1 + exp((double)margin / LVDS_MARGIN_SCALE);
    if (margin < LVDS_DOUBTFUL_MARGIN)
        return say("1 in %.0f", odds);
    return say("%s1 in 10^%.0f", margin == LVDS_FULL_MARGIN ? "< " : "", floor(log10(odds)));
}

phrase words_progress(const viewer *view)
{
    if (!view->load || !(view->loading || view->range.growing))
        return say("%s", "");
    if (view->load->live)
        return say("Live");
    int permille = view->load->permille;
    if (!view->loading)
        return say("Finding frames");
    return permille < 0 ? say("Reading") : say("Reading %d %%", permille / 10);
}

phrase words_time(double seconds)
{
    if (isnan(seconds))
        return say("unknown");
    if (fabs(seconds) < 1e-3)
        return say("%.3f \u00b5s", seconds * 1e6);
    return fabs(seconds) < 1 ? say("%.6f ms", seconds * 1e3) : say("%.9f s", seconds);
}
