/* Draws the inspector's timing diagram: each lane's bits with their margins, over what was recorded
 * or else as a datasheet draws them. */
#include "state/options.h"
#include "window/scene.h"

/* In points. */
enum {
    NAME_WIDTH = 54,
    HEADING = 16,
    WIDEST_SLOT = 56,
    TALLEST_LANE = 34,
    TALLEST_SAMPLED_LANE = 120,
    LABEL = 14
};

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

/* One row of the diagram. */
typedef struct lane_row {
    int lane; /* EVERY for the clock */
    int symbols[3];
    unsigned doubtful_slots;
    const lvds_waveform *wave; /* NULL if there is none */
    bool flipped;              /* its symbols have the opposite polarity of its samples */
} lane_row;

static bool is_own(int slot)
{
    return slot >= 0 && slot < LVDS_SLOTS;
}

static unsigned bit_at(const diagram *chart, const lane_row *row, int slot)
{
    return lvds_mode_bit(chart->mode, (unsigned)MAX(row->lane, 0),
                         (unsigned)(slot + LVDS_SLOTS) % LVDS_SLOTS);
}

static int margin_at(const lane_row *row, int slot)
{
    return row->wave ? row->wave->margins[LVDS_SLOTS + slot] : LVDS_NO_MARGIN;
}

/* A bit that reads 1 is shaded in its colour. */
static void shade_bit(const diagram *chart, box cell, const lane_row *row, int slot)
{
    uint32_t colour = row->lane == EVERY ? COLOUR_ACCENT : colour_of_bit(bit_at(chart, row, slot));
    if (level_at(row->symbols, slot) == 1)
        tint(chart->pen, cell, colour, is_own(slot) ? 56 : 14);
}

static void frame_doubts(const diagram *chart, box area, const lane_row *row)
{
    int line = px(chart->pen, 1);
    for (int slot = 0; slot < LVDS_SLOTS; slot++) {
        box cell = slot_box(chart, area, slot);
        cut_left(&cell, line);
        if (slot_is_high(row->doubtful_slots, (unsigned)slot))
            outline(chart->pen, cell, line, DOUBT_COLOUR);
    }
}

/* The bit's name and its margin, which is a bar if a number does not fit. Other clocks' margins are
 * left out unless they are doubtful. */
static void label_bit(const diagram *chart, box cell, const lane_row *row, int slot)
{
    const canvas *pen = chart->pen;
    unsigned bit = bit_at(chart, row, slot);
    int margin = margin_at(row, slot);
    bool bright = is_own(slot) && level_at(row->symbols, slot) >= 0;
    bool doubtful = margin < LVDS_DOUBTFUL_MARGIN;
    uint32_t colour = doubtful ? DOUBT_COLOUR : COLOUR_DIM;
    style look = {FONT_MONO, bright ? colour_of_bit(bit) : COLOUR_FAINT, ALIGN_CENTRE};
    int spare = cell.width - text_width(pen, FONT_MONO, "DE ") - text_width(pen, FONT_SMALL, "13");
    if (margin == LVDS_NO_MARGIN || !(is_own(slot) || doubtful)) {
        draw_text(pen, cell, look, lvds_bit_name(bit));
    } else if (spare > 0) {
        cell = inset(cell, spare / 2, 0);
        look.align = ALIGN_LEFT;
        draw_text(pen, cell, look, lvds_bit_name(bit));
        draw_text(pen, cell, (style){FONT_SMALL, colour, ALIGN_RIGHT},
                  say("%d", (int)margin_decades(margin)).text);
    } else {
        draw_text(pen, cell, look, lvds_bit_name(bit));
        box bar = inset(cut_bottom(&cell, px(pen, 1)), px(pen, 3), 0);
        bar.width = MAX(bar.width * margin / LVDS_FULL_MARGIN, px(pen, 2));
        fill(pen, bar, colour);
    }
}

static void draw_ideal_row(const diagram *chart, box area, const lane_row *row)
{
    area = inset(area, 0, area.height / 7);
    for (int slot = -chart->extra_slots; slot < LVDS_SLOTS + chart->extra_slots; slot++) {
        box cell = slot_box(chart, area, slot);
        shade_bit(chart, cell, row, slot);
        if (row->lane != EVERY)
            label_bit(chart, inset(cell, 0, px(chart->pen, 2)), row, slot);
        if (level_at(row->symbols, slot) >= 0)
            draw_trace(chart, cell, slot, row->symbols);
    }
    frame_doubts(chart, area, row);
}

static void draw_recorded_row(const diagram *chart, box area, const lane_row *row)
{
    const canvas *pen = chart->pen;
    area = inset(area, 0, area.height / 16 + 1);
    box plot = area;
    box labels = cut_top(&plot, row->lane == EVERY ? 0 : px(pen, LABEL));
    cut_top(&plot, plot.height / 12);
    for (int slot = -chart->extra_slots; slot < LVDS_SLOTS + chart->extra_slots; slot++) {
        box cell = slot_box(chart, area, slot);
        if (!is_own(slot) && slot != LVDS_SLOTS)
            fill(pen, (box){cell.x, cell.y, px(pen, 1), cell.height}, COLOUR_RAISED);
        if (row->lane == EVERY)
            continue;
        shade_bit(chart, cell, row, slot);
        label_bit(chart, slot_box(chart, labels, slot), row, slot);
    }
    frame_doubts(chart, area, row);
    plot.x = slot_box(chart, plot, -chart->extra_slots).x;
    plot.width = (LVDS_SLOTS + 2 * chart->extra_slots) * chart->slot_width;
    if (row->wave)
        draw_samples(pen, row->wave,
                     (sample_scale){plot, chart->left, chart->slot_width, row->flipped});
}

static void draw_slot_numbers(const diagram *chart, box names, box area)
{
    const canvas *pen = chart->pen;
    box row = cut_top(&area, px(pen, HEADING));
    draw_text(pen, cut_top(&names, row.height), (style){FONT_SMALL, COLOUR_FAINT}, "slot");
    for (int slot = 0; slot <= LVDS_SLOTS; slot++) {
        box column = slot_box(chart, area, slot);
        fill(pen, cut_left(&column, px(pen, 1)), slot % LVDS_SLOTS ? COLOUR_RULE : COLOUR_FAINT);
        if (slot < LVDS_SLOTS)
            draw_text(pen, slot_box(chart, row, slot),
                      (style){FONT_SMALL, COLOUR_DIM, ALIGN_CENTRE}, say("%d", slot).text);
    }
}

static lane_row describe_row(const viewer *view, const pixel_facts *facts, int lane)
{
    lane_row row = {lane, {LVDS_CLOCK_SYMBOL, LVDS_CLOCK_SYMBOL, LVDS_CLOCK_SYMBOL}};
    if (lane == EVERY) {
        row.wave = view->waves.of_clock;
        row.flipped = row.wave && row.wave->inverted;
        return row;
    }
    const reading *current = &view->current;
    bool known = facts && lane_channel(view->load, current, facts->link, (unsigned)lane);
    for (int i = 0; i < 3; i++)
        row.symbols[i] = known ? facts->symbols[i][lane] : -1;
    if (!known)
        return row;
    row.doubtful_slots = facts->doubtful_slots[lane];
    row.wave = view->waves.of_lane[lane];
    row.flipped =
        row.wave && row.wave->inverted != (reading_flip(current, facts->link, (unsigned)lane) != 0);
    return row;
}

/* `recorded` adds, as far as there is room, how the samples are drawn. */
static void draw_name(const canvas *pen, box area, const lane_row *row, bool chosen, bool recorded)
{
    phrase lines[3] = {row->lane == EVERY ? say("Clock") : say("Lane %d", row->lane)};
    int count = 1;
    if (recorded && row->flipped)
        lines[count++] = say("inverted");
    if (recorded && row->wave && row->wave->analog)
        lines[count++] = say("%.0f mV", (row->wave->high - row->wave->low) * 1e3);
    if (recorded && !row->wave)
        lines[count++] = say("no probe");
    count = CLAMP(area.height / px(pen, LABEL - 2), 1, count);
    int height = MIN(area.height / count, px(pen, LABEL));
    cut_top(&area, (area.height - count * height) / 2);
    uint32_t colour = chosen ? COLOUR_ACCENT : COLOUR_DIM;
    for (int i = 0; i < count; i++)
        draw_text(pen, cut_top(&area, height), (style){FONT_SMALL, i ? COLOUR_FAINT : colour},
                  lines[i].text);
}

static bool has_samples(const viewer *view)
{
    for (unsigned lane = 0; viewer_shows_samples(view) && lane < LVDS_MAX_LANES; lane++)
        if (view->waves.of_lane[lane] && view->waves.of_lane[lane]->point_count > 0)
            return true;
    return false;
}

void draw_diagram(const canvas *pen, box area, const viewer *view, const pixel_facts *facts)
{
    const lvds_mode *mode = &view->current.mode;
    int lanes = mode->mapping.lanes;
    bool recorded = facts && has_samples(view);
    /* The clock has no labels above its samples. */
    int spared = recorded ? px(pen, LABEL) : 0;
    int pitch = MIN((area.height - px(pen, HEADING) + spared) / (lanes + 1),
                    px(pen, viewer_shows_samples(view) ? TALLEST_SAMPLED_LANE : TALLEST_LANE));
    area.height = px(pen, HEADING) + pitch * (lanes + 1) - spared;
    box names = cut_left(&area, px(pen, NAME_WIDTH));
    diagram chart = {pen, mode};
    int widest = px(pen, WIDEST_SLOT);
    chart.extra_slots = CLAMP((area.width / widest - LVDS_SLOTS + 2) / 2, 1, LVDS_SLOTS);
    chart.slot_width = MIN(area.width / (LVDS_SLOTS + 2 * chart.extra_slots), widest);
    chart.left = area.x + chart.extra_slots * chart.slot_width;
    draw_slot_numbers(&chart, names, area);
    cut_top(&area, px(pen, HEADING));
    cut_top(&names, px(pen, HEADING));

    for (int lane = EVERY; lane < lanes; lane++) {
        lane_row row = describe_row(view, facts, lane);
        int height = lane == EVERY ? pitch - spared : pitch;
        bool chosen = facts && lane >= 0 && view->chosen_lane == (int)facts->link * lanes + lane;
        draw_name(pen, cut_top(&names, height), &row, chosen, recorded);
        (recorded ? draw_recorded_row : draw_ideal_row)(&chart, cut_top(&area, height), &row);
    }
}
