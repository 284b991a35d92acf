/* Cuts a stream into frames and judges each, searching again only when the causes change. */
#include "analysis/diagnose/diagnoser.h"

#include <stdlib.h>

#include "analysis/diagnose/explain.h"
#include "analysis/diagnose/findings.h"
#include "analysis/diagnose/place.h"

enum { MAX_SEARCHES = 8, LEAST_WINDOW = 1 << 19, LARGEST_WINDOW = 1 << 26 };

struct lvds_diagnoser {
    lvds_context *context;
    lvds_diagnosis_job job;
    lvds_received received;
    lvds_expected expected;
    lvds_expected other_layout; /* dealt when first needed */
    lvds_seen_frames seen;
    lvds_findings findings;
    lvds_explanation current;
    /* What a sound link looks like, where the picture shows that detection chose wrongly. */
    lvds_faults meant;
    const lvds_expected *meant_layout;
    unsigned searches;
    lvds_picture difference; /* of the first frame that has any */
    bool done;
};

/* Room for two frames and a little, so that one of them is whole wherever the capture starts. */
static int64_t window_room(const lvds_mode *mode)
{
    int64_t stated = (int64_t)mode->h.total * mode->v.total * 9 / 4;
    int64_t pixels = LVDS_MAX(stated, (int64_t)mode->h.active * mode->v.active * 4);
    return LVDS_MAX(LVDS_MIN(pixels, LARGEST_WINDOW) / mode->links, LEAST_WINDOW);
}

lvds_status lvds_diagnoser_create(lvds_context *context, const lvds_diagnosis_job *job,
                                  lvds_diagnoser **diagnoser)
{
    *diagnoser = NULL;
    LVDS_TRY(lvds_mode_check_partial(context, job->mode));
    lvds_setup setup = {*job->mode, job->panel};
    setup.mode.h.active = job->expected->width;
    setup.mode.v.active = job->expected->height;
    if (setup.mode.h.active == 0 || setup.mode.v.active == 0 ||
        setup.mode.h.active % setup.mode.links != 0)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "a picture of %ux%u cannot have been sent over %u links; give the picture "
                         "as it was sent, or use --size and --fit",
                         setup.mode.h.active, setup.mode.v.active, setup.mode.links);
    lvds_diagnoser *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->job = *job;
    setup.causes = &made->current.faults;
    made->meant_layout = &made->expected;
    lvds_findings_init(&made->findings, &setup, job->detected);
    made->findings.clocks = job->clocks;
    if (!(job->detected & LVDS_KEY_INVERTED))
        lvds_findings_add_clocks(&made->findings);
    lvds_status status = lvds_received_init(context, &setup.mode, job->unprobed,
                                            window_room(&setup.mode), &made->received);
    if (status == LVDS_OK && made->received.wire_count == 0)
        status = lvds_fail(context, LVDS_ERROR_USAGE, "no lane was probed; name some in --lanes");
    made->expected = made->other_layout = (lvds_expected){setup.mode, job->expected};
    made->other_layout.mode.layout =
        setup.mode.layout == LVDS_SPLIT ? LVDS_INTERLEAVED : LVDS_SPLIT;
    if (status == LVDS_OK)
        status = lvds_expected_deal(context, &made->expected);
    if (status == LVDS_OK && job->difference)
        status = lvds_picture_alloc(context, setup.mode.h.active, setup.mode.v.active, LVDS_RGB24,
                                    &made->difference);
    if (status == LVDS_OK)
        *diagnoser = made;
    else
        lvds_diagnoser_free(made);
    return status;
}

void lvds_diagnoser_free(lvds_diagnoser *diagnoser)
{
    if (!diagnoser)
        return;
    lvds_received_release(&diagnoser->received);
    free(diagnoser->expected.bits);
    free(diagnoser->other_layout.bits);
    lvds_frames_release(&diagnoser->seen);
    lvds_findings_release(&diagnoser->findings);
    lvds_picture_release(&diagnoser->difference);
    free(diagnoser);
}

/* Takes the causes that only put detection right as the link's own, and says so. */
static void correct_detection(lvds_diagnoser *d)
{
    const lvds_faults *causes = &d->current.faults;
    for (size_t i = 0; i < causes->count; i++) {
        lvds_fault fault = causes->items[i];
        if (!lvds_findings_excuse(&d->findings, &fault))
            continue;
        /* The explanation's copy of the table does not outlast the next search. */
        fault.mapping = fault.mapping ? lvds_mapping_find(fault.mapping->name) : NULL;
        lvds_faults_add(&d->meant, &fault);
    }
    if (d->job.detected & LVDS_KEY_LAYOUT)
        d->meant_layout = d->current.causes.view.expected;
    for (size_t i = 0; i < d->meant.count; i++)
        lvds_tell_correction(d->context, &d->findings.setup, &d->meant.items[i]);
    if (d->meant_layout != &d->expected)
        lvds_tell_correction(
            d->context, &d->findings.setup,
            &(lvds_fault){LVDS_FAULT_LAYOUT, .amount = (int)d->meant_layout->mode.layout});
}

/* Says so if DE never moves, which needs no picture to compare with. If another slot gave lines,
 * one still slot may only hold a colour bit that was moved there. */
static bool add_still_de(lvds_diagnoser *d)
{
    const lvds_received *received = &d->received;
    unsigned de = received->de_wire;
    if (!received->planes[de] || lvds_count_edges(received, de) > 0)
        return false;
    bool level = received->planes[de][0] & 1;
    bool dead = true;
    for (unsigned wire = de - de % LVDS_SLOTS; wire / LVDS_SLOTS == de / LVDS_SLOTS; wire++)
        dead &= lvds_count_edges(received, wire) == 0 && (received->planes[wire][0] & 1) == level;
    if (!dead && d->seen.anchor != LVDS_NO_ANCHOR)
        return false;
    lvds_findings_add(&d->findings,
                      &(lvds_fault){dead ? LVDS_FAULT_DEAD_LANE : LVDS_FAULT_STUCK_BIT, 0,
                                    (int)lvds_wire_lane(de), (int)(de % LVDS_SLOTS),
                                    .amount = level});
    return true;
}

static lvds_status search(lvds_diagnoser *d, const lvds_view *view, bool row_known)
{
    d->searches++;
    LVDS_TRY(lvds_explain(d->context, view, row_known, &d->other_layout, &d->current));
    if (d->searches == 1)
        correct_detection(d);
    lvds_findings_add_explanation(&d->findings, &d->current);
    if (d->current.causes.hypothesis.altered == LVDS_ALL_ALTERED)
        add_still_de(d);
    d->findings.detected = 0; /* what changes after the first frame is the link's doing */
    return LVDS_OK;
}

/* A view ends at the edges of its lines, but DE must also stay low from each to the next. The
 * last clocks may hold the start of a line that is too short to be found. */
static void count_blanking(const lvds_diagnoser *d, const lvds_view *view, lvds_tally *tally)
{
    const int64_t *next = view->starts + view->count;
    bool last = next == d->seen.starts + d->seen.start_count;
    if (view->anchor == (int)d->received.de_wire && !d->seen.anchor_inverted)
        lvds_tally_blanking(view, last ? d->received.clocks - d->expected.clocks : *next, tally);
}

static lvds_status judge(lvds_diagnoser *d, const lvds_seen_frame *frame)
{
    lvds_view view = {&d->received, &d->expected, d->seen.starts + frame->first, (int)frame->count,
                      d->seen.anchor};
    int spare_rows = d->expected.rows - view.count;
    bool row_known = spare_rows == 0 || frame->has_top || frame->has_bottom;
    view.first_row = frame->has_bottom ? spare_rows : 0;
    if (!row_known)
        lvds_place_rows(&view, &d->current.faults);
    const lvds_view *found = &d->current.causes.view;
    lvds_view sound = view;
    sound.expected = d->meant_layout;
    lvds_tally seen = {0};
    lvds_tally left = {0};
    if (d->searches > 0) {
        lvds_view_tally(&sound, &d->meant, &seen);
        lvds_view known = view;
        known.expected = found->expected;
        known.right = found->right;
        known.down = found->down;
        if (seen.total > 0)
            lvds_view_tally(&known, &d->current.faults, &left);
        else
            left = seen;
    }
    bool puzzling = !lvds_tally_is_noise(&left) && !d->findings.unexplained;
    if (d->searches == 0 || (puzzling && d->searches < MAX_SEARCHES)) {
        LVDS_TRY(search(d, &view, row_known));
        left = d->current.left;
        sound = *found;
        sound.expected = d->meant_layout;
        sound.right = sound.down = 0;
        lvds_view_tally(&sound, &d->meant, &seen);
    }
    if (d->job.difference && d->findings.seen.wrong_pixels == 0 && seen.wrong_pixels > 0)
        lvds_view_draw_difference(&sound, &d->meant, &d->difference);
    count_blanking(d, &sound, &seen);
    count_blanking(d, &sound, &left);
    lvds_findings_count(&d->findings, &d->received, &seen, &left);
    d->findings.lines += (uint64_t)view.count;
    d->findings.complete_frames += frame->complete;
    return LVDS_OK;
}

/* Gives in `from` the frame to start at. What comes before the first complete one is skipped, as
 * it may be a transmitter's start. */
static lvds_status find_frames(lvds_diagnoser *d, size_t *from)
{
    lvds_seen_frames *seen = &d->seen;
    LVDS_TRY(lvds_frames_from_de(d->context, &d->received, &d->expected, seen));
    size_t complete = lvds_first_complete_frame(seen);
    *from = complete < seen->count && d->findings.frame == 0 ? complete : 0;
    if (d->findings.frame > 0 || complete < seen->count || seen->wrong_width > 0)
        return LVDS_OK;
    /* A bit that fills whole lines of a picture can pass for DE, but not for its frames. */
    bool own = seen->anchor == (int)d->received.de_wire && !seen->anchor_inverted;
    bool lost = seen->count == 0;
    for (size_t i = 0; i < seen->count && !own; i++)
        lost |= seen->frames[i].wrong_height > 0;
    return lost ? lvds_frames_from_activity(d->context, &d->received, &d->expected, seen) : LVDS_OK;
}

static void add_size(lvds_diagnoser *d, int64_t clocks, size_t lines)
{
    lvds_findings_add(&d->findings, &(lvds_fault){LVDS_FAULT_SIZE, LVDS_EVERY, LVDS_EVERY,
                                                  .amount = (int)(clocks * d->received.mode.links),
                                                  .down = (int)lines});
}

/* Judges the window's frames and forgets them. Unless it is the last, one that it cuts is kept. */
static lvds_status judge_window(lvds_diagnoser *d, bool last)
{
    const lvds_seen_frames *seen = &d->seen;
    size_t index = 0;
    LVDS_TRY(find_frames(d, &index));
    if (seen->wrong_width > 0)
        add_size(d, seen->wrong_width, 0);
    int64_t used = d->received.clocks;
    for (; index < seen->count && !d->done; index++) {
        const lvds_seen_frame *frame = &seen->frames[index];
        int64_t above = seen->starts[frame->first] - seen->period;
        if (!last && frame->has_top && !frame->has_bottom && above > d->received.room / 16) {
            used = above;
            break;
        }
        if (frame->wrong_height > 0)
            add_size(d, 0, frame->wrong_height);
        else
            LVDS_TRY(judge(d, frame));
        /* Without DE, the rows of later frames are a guess. */
        d->done = ++d->findings.frame == d->job.frames || seen->anchor == LVDS_NO_ANCHOR;
    }
    d->done |= seen->wrong_width > 0;
    if (!last || d->findings.frame > 0)
        lvds_received_drop(&d->received, used);
    return lvds_check_cancel(d->context);
}

lvds_status lvds_diagnoser_feed(lvds_diagnoser *diagnoser, const lvds_symbols *symbols)
{
    lvds_received *received = &diagnoser->received;
    if (symbols->after_gap && received->clocks > 0 && !diagnoser->done) {
        LVDS_TRY(judge_window(diagnoser, true));
        lvds_received_drop(received, received->clocks);
    }
    for (size_t taken = 0; taken < symbols->clocks && !diagnoser->done;) {
        if (received->clocks == received->room)
            LVDS_TRY(judge_window(diagnoser, false));
        taken += lvds_received_append(received, symbols, taken);
    }
    return diagnoser->done ? LVDS_END : LVDS_OK;
}

/* With no line to compare, all that can be said is whether DE ever moves. */
static lvds_status judge_without_lines(lvds_diagnoser *d)
{
    const lvds_received *received = &d->received;
    unsigned de = received->de_wire;
    if (!received->planes[de] || received->clocks < 2 * d->expected.clocks)
        return lvds_fail(d->context, LVDS_ERROR_INPUT,
                         "found no line to compare; capture a few lines with detail, and probe "
                         "lane %u of link 0, which carries DE",
                         lvds_wire_lane(de));
    if (!add_still_de(d))
        lvds_findings_add_unexplained(&d->findings, "no slot behaves like DE, and no lines show",
                                      "check --clock, --lanes and --links, and the picture's size");
    return LVDS_OK;
}

lvds_status lvds_diagnoser_finish(lvds_diagnoser *diagnoser, lvds_report **report)
{
    *report = NULL;
    if (!diagnoser->done)
        LVDS_TRY(judge_window(diagnoser, true));
    if (!diagnoser->done && diagnoser->findings.frame == 0)
        LVDS_TRY(judge_without_lines(diagnoser));
    if (diagnoser->job.steps)
        lvds_findings_add_steps(&diagnoser->findings, diagnoser->job.steps);
    LVDS_TRY(lvds_findings_report(diagnoser->context, &diagnoser->findings, &diagnoser->received,
                                  report));
    if (diagnoser->job.difference) {
        *diagnoser->job.difference = diagnoser->difference;
        diagnoser->difference = (lvds_picture){0};
    }
    return LVDS_OK;
}
