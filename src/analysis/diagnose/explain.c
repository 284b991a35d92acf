/* Tries the search at other rows, shifts and the other layout, and drops unproven causes. */
#include "analysis/diagnose/explain.h"

#include <stdlib.h>

#include "analysis/diagnose/place.h"

enum { MAX_STUCK_SLOTS = 3, MAX_CAUSES_BESIDE_A_PUZZLE = 2 };

/* Enough stuck bits turn any picture into a flat one, and with other faults fewer will do. */
static bool is_overfitted(const lvds_faults *faults, bool flat)
{
    uint64_t slots = 0;
    uint64_t kinds = 0;
    for (const lvds_fault *fault = faults->items; fault < faults->items + faults->count; fault++) {
        kinds |= 1U << fault->kind;
        if (fault->kind == LVDS_FAULT_STUCK_BIT)
            slots |= UINT64_C(1) << (fault->lane * LVDS_SLOTS + fault->slot);
    }
    unsigned stuck = lvds_ones(slots);
    unsigned others = flat && stuck > 1 ? lvds_ones(kinds) - 1 : 0;
    return stuck + others > MAX_STUCK_SLOTS || faults->count == LVDS_MAX_FAULTS;
}

/* So will faults that between them lose nearly all colour, on every link. */
static bool loses_the_picture(const lvds_view *view, const lvds_faults *faults)
{
    lvds_transfer transfer;
    lvds_view_transfer(view, faults, &transfer);
    unsigned kept[LVDS_MAX_LINKS] = {0};
    unsigned most = 0;
    for (size_t i = 0; i < view->window->wire_count; i++) {
        unsigned wire = view->window->wires[i];
        kept[lvds_wire_link(wire)] += lvds_is_colour(transfer.wires[wire].bit);
        most = LVDS_MAX(most, kept[lvds_wire_link(wire)]);
    }
    return faults->count > (most == 0 ? 1 : 2) && most < LVDS_SLOTS;
}

static bool same_route(lvds_route a, lvds_route b)
{
    return a.link == b.link && a.bit == b.bit && a.inverted == b.inverted && a.delay == b.delay;
}

/* Whether undoing one fault clears nearly all errors of most of the wires that it touches, and
 * spoils none. */
static bool is_proven(const lvds_explanation *explanation, size_t index)
{
    const lvds_view *view = &explanation->view;
    lvds_faults others = explanation->faults;
    lvds_faults_remove(&others, index);
    lvds_transfer with;
    lvds_transfer without;
    lvds_tally before;
    lvds_view_transfer(view, &explanation->faults, &with);
    lvds_view_transfer(view, &others, &without);
    lvds_view_tally(view, &others, &before);
    int votes = 0;
    for (size_t i = 0; i < view->window->wire_count; i++) {
        unsigned wire = view->window->wires[i];
        uint64_t left = explanation->left.errors[wire];
        if (2 * left > before.bits[wire] && left > 4 * before.errors[wire])
            return false;
        if (!same_route(with.wires[wire], without.wires[wire]) && before.errors[wire] + left > 0)
            votes += 4 * left < before.errors[wire] ? 1 : -1;
    }
    return votes > 0;
}

/* With errors of unknown origin left over, a cause stands only on a link that plainly carries the
 * picture: most of its wires must be nearly right. */
static bool is_recognisable(const lvds_explanation *explanation)
{
    int votes = 0;
    for (size_t wire = 0; wire < LVDS_MAX_WIRES; wire++)
        if (explanation->left.bits[wire] > 0)
            votes += 5 * explanation->left.errors[wire] < explanation->left.bits[wire] ? 1 : -1;
    return votes > 0;
}

static void prove(lvds_explanation *explanation)
{
    lvds_faults *faults = &explanation->faults;
    if (is_overfitted(faults, explanation->flat) || loses_the_picture(&explanation->view, faults))
        faults->count = 0;
    lvds_view_tally(&explanation->view, faults, &explanation->left);
    if (lvds_tally_is_noise(&explanation->left))
        return;
    explanation->rival_count = 0;
    bool recognisable = is_recognisable(explanation);
    lvds_faults proven = {0};
    for (size_t i = 0; i < faults->count && recognisable; i++)
        if (is_proven(explanation, i))
            lvds_faults_add(&proven, &faults->items[i]);
    if (proven.count < faults->count) {
        *faults = proven;
        lvds_view_tally(&explanation->view, faults, &explanation->left);
    }
}

static size_t count_causes(const lvds_explanation *explanation, const lvds_expected *layout)
{
    const lvds_view *view = &explanation->view;
    return explanation->faults.count + (view->right != 0 || view->down != 0) +
           (view->expected != layout);
}

static double error_rate(const lvds_explanation *explanation)
{
    return (double)explanation->left.total / (double)LVDS_MAX(explanation->left.pixels, 1);
}

/* A rival place must account for the errors, not merely lessen them. */
static bool is_better(const lvds_explanation *rival, const lvds_explanation *best,
                      const lvds_expected *layout)
{
    bool clean = lvds_tally_is_noise(&rival->left);
    if (!lvds_tally_is_noise(&best->left))
        return clean || (8 * error_rate(rival) < error_rate(best) &&
                         rival->faults.count <= MAX_CAUSES_BESIDE_A_PUZZLE);
    return clean && (2 * error_rate(rival) < error_rate(best) ||
                     (error_rate(rival) <= 1.1 * error_rate(best) &&
                      count_causes(rival, layout) < count_causes(best, layout)));
}

static lvds_status try_view(lvds_context *context, const lvds_view *view,
                            const lvds_expected *layout, lvds_explanation *best)
{
    if (view->first_row == best->view.first_row && view->count == best->view.count &&
        view->right == best->view.right && view->down == best->view.down &&
        view->expected == best->view.expected)
        return LVDS_OK;
    lvds_explanation rival;
    LVDS_TRY(lvds_search_causes(context, view, &rival));
    prove(&rival);
    if (!is_better(&rival, best, layout))
        return LVDS_OK;
    *best = rival;
    for (size_t i = 0; i < best->faults.count; i++)
        if (best->faults.items[i].mapping == &rival.derived)
            best->faults.items[i].mapping = &best->derived;
    return LVDS_OK;
}

/* Errors may be sparse enough to pass for noise and still have a cause, so any will do. */
static bool is_settled(const lvds_explanation *explanation)
{
    return explanation->faults.count <= 1 && explanation->left.total == 0;
}

/* Without DE, lines that seem shifted up or down were only taken for the wrong ones. */
static void trim_shifted_lines(lvds_view *view)
{
    view->count -= abs(view->down);
    view->lines += LVDS_MAX(view->down, 0);
    view->first_row -= LVDS_MIN(view->down, 0);
    view->down = 0;
}

lvds_status lvds_explain(lvds_context *context, const lvds_view *view, bool row_known,
                         const lvds_expected *other_layout, lvds_explanation *best)
{
    LVDS_TRY(lvds_search_causes(context, view, best));
    /* At the wrong place, what looks late or stuck is not. */
    lvds_faults moves = best->faults;
    while (moves.count > 0 && (moves.items[moves.count - 1].kind == LVDS_FAULT_STUCK_BIT ||
                               moves.items[moves.count - 1].kind == LVDS_FAULT_LATE_BIT))
        moves.count--;
    prove(best);

    lvds_view other = best->view;
    if (!row_known && (best->faults.count > 0 || best->left.total > 0)) {
        lvds_place_rows(&other, &moves);
        LVDS_TRY(try_view(context, &other, view->expected, best));
    }
    /* The faults found so far may help to find a shift, or be one in disguise. */
    for (size_t helped = 0; helped <= (moves.count > 0) && !is_settled(best); helped++) {
        other = best->view;
        lvds_place_shift(&other, helped ? &moves : NULL, row_known && other.count == view->count);
        if (view->anchor == LVDS_NO_ANCHOR)
            trim_shifted_lines(&other);
        LVDS_TRY(try_view(context, &other, view->expected, best));
    }
    if (other_layout && !lvds_tally_is_noise(&best->left)) {
        other = *view;
        other.expected = other_layout;
        if (!row_known)
            lvds_place_rows(&other, NULL);
        LVDS_TRY(try_view(context, &other, view->expected, best));
    }
    return LVDS_OK;
}
