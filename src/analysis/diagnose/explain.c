/* Searches for causes at the likely rows, shifts and layouts, and keeps the cheapest. */
#include "analysis/diagnose/explain.h"

#include <math.h>

#include "analysis/diagnose/place.h"
#include "link/priors.h"

typedef struct explainer {
    lvds_context *context;
    const lvds_view *start;
    lvds_spots spots;
    lvds_explanation *best;
    lvds_hypothesis sound;
} explainer;

/* Without DE, a shift can only mean that the lines start elsewhere. */
static lvds_status try_view(const explainer *e, lvds_view view)
{
    if (view.anchor == LVDS_NO_ANCHOR) {
        view.lead += view.right / (int)lvds_mode_column(&view.expected->mode, 0, 1);
        view.right = 0;
    }
    lvds_explanation *best = e->best;
    const lvds_view *known = &best->causes.view;
    if (view.first_row == known->first_row && view.right == known->right &&
        view.down == known->down && view.lead == known->lead && view.expected == known->expected)
        return LVDS_OK;
    lvds_causes rival;
    LVDS_TRY(lvds_search_causes(e->context, &view, &e->spots, best->causes.bits, &rival));
    if (rival.bits >= best->causes.bits)
        return LVDS_OK;
    best->causes = rival;
    if (rival.hypothesis.altered == LVDS_ALL_ALTERED)
        best->causes.view = *e->start;
    lvds_hypothesis_faults(&e->sound.map, &best->causes.hypothesis, &best->faults);
    lvds_view_tally(known, &best->faults, &best->left);
    return LVDS_OK;
}

/* Whether no other place is worth a search. Errors that pass for noise may still be a shift. */
static bool is_settled(const lvds_explanation *best)
{
    return best->faults.count <= 1 && best->causes.bits < LVDS_STRAY_WIRE_BITS &&
           best->left.total == 0;
}

/* The first rows were chosen with no faults known. */
static lvds_status try_other_rows(const explainer *e)
{
    const lvds_causes *causes = &e->best->causes;
    bool is_other = causes->hypothesis.altered == LVDS_ALL_ALTERED;
    lvds_faults faults;
    lvds_hypothesis_faults(&e->sound.map, is_other ? &causes->nearest : &causes->hypothesis,
                           &faults);
    /* The rows of a test card may differ in nothing but colour, which these would make up for. */
    for (size_t i = faults.count; i-- > 0 && !is_other;)
        if (faults.items[i].kind == LVDS_FAULT_COLOUR_SWAP ||
            faults.items[i].kind == LVDS_FAULT_STUCK_BIT)
            lvds_faults_remove(&faults, i);
    lvds_view view = *e->start;
    if (faults.count > 0)
        lvds_place_rows(&view, &faults);
    return try_view(e, view);
}

/* The faults found so far may help to find a shift, or be one in disguise. */
static lvds_status try_shifts(const explainer *e, bool row_known)
{
    const lvds_explanation *best = e->best;
    for (size_t helped = 0; helped <= (best->faults.count > 0) && !is_settled(best); helped++) {
        lvds_view view = best->causes.view;
        lvds_place_shift(&view, helped ? &best->faults : NULL, row_known);
        LVDS_TRY(try_view(e, view));
        /* A slip that has moved DE may have put most bits a clock out against it. */
        bool slipped = !helped && view.anchor != (int)view.received->de_wire &&
                       (view.right != 0 || !row_known || view.anchor == LVDS_NO_ANCHOR);
        int clock = (int)lvds_mode_column(&view.expected->mode, 0, 1);
        for (int side = -1; side <= 1 && slipped && !is_settled(best); side += 2) {
            lvds_view beside = view;
            beside.right += side * clock;
            LVDS_TRY(try_view(e, beside));
        }
    }
    return LVDS_OK;
}

lvds_status lvds_explain(lvds_context *context, const lvds_view *view, bool row_known,
                         lvds_expected *other_layout, lvds_explanation *best)
{
    explainer e = {context, view, .best = best};
    lvds_hypothesis_init(&view->received->mode, &e.sound);
    lvds_choose_spots(view, &e.spots);
    best->causes = (lvds_causes){.bits = INFINITY};
    LVDS_TRY(try_view(&e, *view));
    lvds_view other = *view;
    if (!row_known && !is_settled(best))
        LVDS_TRY(try_other_rows(&e));
    if (other_layout->mode.links > 1 && !is_settled(best)) {
        LVDS_TRY(lvds_expected_deal(context, other_layout));
        other.expected = other_layout;
        if (!row_known)
            lvds_place_rows(&other, NULL);
        LVDS_TRY(try_view(&e, other));
    }
    return try_shifts(&e, row_known);
}
