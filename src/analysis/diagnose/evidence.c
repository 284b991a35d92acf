/* Samples a view, and correlates wires with sent bits as they are asked for. */
#include "analysis/diagnose/evidence.h"

enum {
    SPOTS = 192,
    DELAYS = 2 * LVDS_MARGIN + 1,
    SOURCES = LVDS_MAX_LINKS * LVDS_COLOUR_BITS + 1, /* the last is DE */
    HOPELESS = SPOTS * LVDS_WORD
};

typedef struct sent_sample {
    uint64_t bits[SPOTS];
    uint64_t valid[SPOTS];
    uint32_t count;                  /* of valid bits, plus one; 0 until it is sampled */
    uint32_t errors[LVDS_MAX_WIRES]; /* plus one; 0 until they are counted */
} sent_sample;

struct lvds_evidence {
    lvds_view view;
    size_t count;
    unsigned busy_wires;
    lvds_spot spots[SPOTS];
    uint64_t received[LVDS_MAX_WIRES][SPOTS];
    uint32_t off_level[LVDS_MAX_WIRES][2];
    uint32_t unsteady[LVDS_MAX_WIRES]; /* bits of the active clocks at the rarer level */
    sent_sample sent[SOURCES][DELAYS];
};

static bool has_errors(const lvds_view *view, const lvds_transfer *sound, int index)
{
    uint64_t valid = 0;
    for (size_t i = 0; i < view->window->wire_count; i++)
        if (lvds_view_errors(view, sound, view->window->wires[i], lvds_view_spot(view, index),
                             &valid))
            return true;
    return false;
}

/* Each band of the view gives its first spot with errors and another that moves along the lines,
 * so that a fault that shows in few pixels is not missed. */
static void choose_spots(lvds_evidence *evidence)
{
    const lvds_view *view = &evidence->view;
    int64_t total = view->count * lvds_view_words(view);
    int64_t bands = LVDS_MIN(SPOTS / 2, (total + 1) / 2);
    lvds_transfer sound;
    lvds_view_transfer(view, NULL, &sound);
    for (int band = 0; band < bands; band++) {
        int first = (int)(band * total / bands);
        int length = (int)((band + 1) * total / bands) - first;
        int any = band * 7 % length;
        evidence->spots[evidence->count++] = lvds_view_spot(view, first + any);
        int step = 1;
        while (step < length - 1 && !has_errors(view, &sound, first + (any + step) % length))
            step++;
        if (step < length)
            evidence->spots[evidence->count++] =
                lvds_view_spot(view, first + (any + step) % length);
    }
}

static void sample_wire(lvds_evidence *evidence, unsigned wire)
{
    uint32_t active[2] = {0};
    for (size_t i = 0; i < evidence->count; i++) {
        lvds_spot spot = evidence->spots[i];
        uint64_t bits = lvds_view_received(&evidence->view, wire, spot);
        uint64_t valid = 0;
        lvds_view_sent(&evidence->view, (lvds_route){.bit = LVDS_BIT_DE}, spot, &valid);
        uint64_t inside = valid & lvds_between(spot.clock, 1, evidence->view.expected->clocks - 1);
        evidence->received[wire][i] = bits;
        evidence->off_level[wire][0] += lvds_ones(bits & valid);
        evidence->off_level[wire][1] += lvds_ones(~bits & valid);
        active[0] += lvds_ones(~bits & inside);
        active[1] += lvds_ones(bits & inside);
    }
    evidence->unsteady[wire] = LVDS_MIN(active[0], active[1]);
    evidence->busy_wires += 16 * evidence->unsteady[wire] > active[0] + active[1];
    /* Its blanking is a small part of the sample, but lines were found from it. */
    if ((int)wire == evidence->view.anchor)
        evidence->off_level[wire][0] = evidence->off_level[wire][1] = HOPELESS;
}

lvds_evidence *lvds_evidence_gather(lvds_context *context, const lvds_view *view)
{
    lvds_evidence *evidence = lvds_alloc(context, 1, sizeof *evidence);
    if (!evidence)
        return NULL;
    evidence->view = *view;
    choose_spots(evidence);
    for (size_t i = 0; i < view->window->wire_count; i++)
        sample_wire(evidence, view->window->wires[i]);
    return evidence;
}

static void correlate(const lvds_evidence *evidence, unsigned wire, lvds_route route,
                      sent_sample *sent)
{
    route.inverted = false;
    if (sent->count == 0) {
        sent->count = 1;
        for (size_t i = 0; i < evidence->count; i++) {
            sent->bits[i] =
                lvds_view_sent(&evidence->view, route, evidence->spots[i], &sent->valid[i]);
            sent->count += lvds_ones(sent->valid[i]);
        }
    }
    uint32_t errors = 1;
    for (size_t i = 0; i < evidence->count; i++)
        errors += lvds_ones((evidence->received[wire][i] ^ sent->bits[i]) & sent->valid[i]);
    sent->errors[wire] = errors;
}

static uint32_t differences(lvds_evidence *evidence, unsigned wire, lvds_route route)
{
    if (route.delay < -LVDS_MARGIN || route.delay > LVDS_MARGIN)
        return HOPELESS;
    unsigned source = route.bit == LVDS_BIT_DE
                          ? SOURCES - 1
                          : route.link * (unsigned)LVDS_COLOUR_BITS + lvds_colour_index(route.bit);
    sent_sample *sent = &evidence->sent[source][route.delay + LVDS_MARGIN];
    if (sent->errors[wire] == 0)
        correlate(evidence, wire, route, sent);
    return route.inverted ? sent->count - sent->errors[wire] : sent->errors[wire] - 1;
}

uint32_t lvds_evidence_errors(lvds_evidence *evidence, unsigned wire, lvds_route route)
{
    if (lvds_is_colour(route.bit) || (route.bit == LVDS_BIT_DE && route.link == 0))
        return differences(evidence, wire, route);
    if (evidence->view.window->ignored[wire])
        return 0;
    uint32_t undriven = evidence->off_level[wire][route.inverted];
    if (route.bit == LVDS_BIT_ZERO)
        return undriven;
    if (route.bit != LVDS_BIT_DE)
        return evidence->unsteady[wire];
    uint32_t driven = differences(evidence, wire, route);
    return LVDS_MIN(driven, undriven);
}

uint32_t lvds_evidence_stuck(const lvds_evidence *evidence, unsigned wire, bool level)
{
    return evidence->off_level[wire][level];
}

bool lvds_evidence_is_flat(const lvds_evidence *evidence)
{
    return evidence->busy_wires < LVDS_SLOTS;
}
