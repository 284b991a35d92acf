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
    lvds_window window;
    lvds_expected expected;
    lvds_expected other_layout; /* made when first needed */
    lvds_grid grid;
    lvds_findings findings;
    lvds_explanation current;
    /* What a sound link looks like, where the picture shows that detection chose wrongly. */
    lvds_faults meant;
    const lvds_expected *meant_layout;
    unsigned searches;
    lvds_picture difference; /* of the first frame that has any */
    bool done;
};

/* A stretch of active lines of the grid. */
typedef struct stretch {
    size_t first;
    size_t count;
    bool has_top; /* a blank line comes before it */
    bool has_bottom;
    bool complete;
    bool wrong_height;
} stretch;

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
    lvds_status status = lvds_window_init(context, &setup.mode, job->unprobed,
                                          window_room(&setup.mode), &made->window);
    if (status == LVDS_OK && made->window.wire_count == 0)
        status = lvds_fail(context, LVDS_ERROR_USAGE, "no lane was probed; name some in --lanes");
    if (status == LVDS_OK)
        status = lvds_expected_init(context, &setup.mode, job->expected, &made->expected);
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
    lvds_window_release(&diagnoser->window);
    free(diagnoser->expected.bits);
    free(diagnoser->other_layout.bits);
    free(diagnoser->grid.lines);
    lvds_findings_release(&diagnoser->findings);
    lvds_picture_release(&diagnoser->difference);
    free(diagnoser);
}

/* Takes the causes that only put detection right as the link's own, and says so. */
static void correct_detection(lvds_diagnoser *d)
{
    const lvds_faults *causes = &d->current.faults;
    for (const lvds_fault *fault = causes->items; fault < causes->items + causes->count; fault++)
        if (lvds_findings_excuse(&d->findings, fault))
            lvds_faults_add(&d->meant, fault);
    if (d->job.detected & LVDS_KEY_LAYOUT)
        d->meant_layout = d->current.view.expected;
    for (size_t i = 0; i < d->meant.count; i++)
        lvds_tell_correction(d->context, &d->findings.setup, &d->meant.items[i]);
    if (d->meant_layout != &d->expected)
        lvds_tell_correction(
            d->context, &d->findings.setup,
            &(lvds_fault){LVDS_FAULT_LAYOUT, .amount = (int)d->meant_layout->mode.layout});
}

static lvds_status search(lvds_diagnoser *d, const lvds_view *view, bool row_known, bool differs)
{
    lvds_mode mode = d->window.mode;
    mode.layout = mode.layout == LVDS_SPLIT ? LVDS_INTERLEAVED : LVDS_SPLIT;
    if (differs && mode.links > 1 && !d->other_layout.bits)
        LVDS_TRY(lvds_expected_init(d->context, &mode, d->job.expected, &d->other_layout));
    d->searches++;
    LVDS_TRY(lvds_explain(d->context, view, row_known,
                          d->other_layout.bits ? &d->other_layout : NULL, &d->current));
    if (d->searches == 1)
        correct_detection(d);
    lvds_findings_add_explanation(&d->findings, &d->current);
    d->findings.detected = 0; /* what changes after the first frame is the link's doing */
    return LVDS_OK;
}

/* A view ends at the edges of its lines, but DE must also stay low from each to the next. */
static void count_blanking(const lvds_diagnoser *d, const stretch *lines, lvds_tally *tally)
{
    const lvds_grid *grid = &d->grid;
    if (grid->anchor != (int)d->window.de_wire || grid->anchor_inverted)
        return;
    for (size_t i = lines->first; i < lines->first + lines->count && i + 1 < grid->count; i++) {
        size_t next = i + 1;
        while (next + 1 < grid->count && !grid->lines[next].active)
            next++;
        int64_t first = grid->lines[i].start + d->expected.clocks + 1;
        int64_t end = LVDS_MAX(first, grid->lines[next].start - 1);
        uint64_t errors = (uint64_t)lvds_grid_asserted(grid, &d->window, first, end);
        tally->bits[grid->anchor] += (uint64_t)(end - first);
        tally->errors[grid->anchor] += errors;
        tally->total += errors;
    }
}

static lvds_status judge(lvds_diagnoser *d, const stretch *lines)
{
    lvds_view view = {&d->window, &d->expected, d->grid.lines + lines->first, (int)lines->count,
                      d->grid.anchor};
    int spare_rows = d->expected.rows - view.count;
    bool row_known = spare_rows == 0 || lines->has_top || lines->has_bottom;
    view.first_row = lines->has_bottom ? spare_rows : 0;
    if (!row_known)
        lvds_place_rows(&view, &d->current.faults);
    lvds_view sound = view;
    sound.expected = d->meant_layout;
    lvds_tally seen;
    lvds_view_tally(&sound, &d->meant, &seen);

    lvds_tally left = seen;
    if (d->searches > 0 && seen.total > 0) {
        lvds_view known = view;
        known.expected = d->current.view.expected;
        known.right = d->current.view.right;
        known.down = d->current.view.down;
        lvds_view_tally(&known, &d->current.faults, &left);
    }
    bool puzzling = !lvds_tally_is_noise(&left) && !d->findings.unexplained;
    if (d->searches == 0 || (puzzling && d->searches < MAX_SEARCHES)) {
        LVDS_TRY(search(d, &view, row_known, seen.total > 0));
        left = d->current.left;
        sound = d->current.view;
        sound.expected = d->meant_layout;
        sound.right = sound.down = 0;
        lvds_view_tally(&sound, &d->meant, &seen);
    }
    if (d->job.difference && d->findings.seen.wrong_pixels == 0 && seen.wrong_pixels > 0)
        lvds_view_draw_difference(&sound, &d->meant, &d->difference);
    count_blanking(d, lines, &seen);
    count_blanking(d, lines, &left);
    lvds_findings_count(&d->findings, &d->window, &seen, &left);
    d->findings.lines += (uint64_t)view.count;
    d->findings.complete_frames += lines->complete;
    return LVDS_OK;
}

/* Moves on from the stretch that it is given. */
static bool next_stretch(const lvds_diagnoser *d, stretch *s)
{
    const lvds_grid *grid = &d->grid;
    size_t first = s->first + s->count;
    while (first < grid->count && !grid->lines[first].active)
        first++;
    size_t end = first;
    while (end < grid->count && grid->lines[end].active)
        end++;
    if (first == end)
        return false;
    bool exact = grid->anchor != LVDS_NO_ANCHOR;
    size_t rows = (size_t)d->expected.rows;
    *s = (stretch){first, end - first, exact && first > 0, exact && end < grid->count};
    s->complete = s->count == rows && grid->lines[first].start >= 0 &&
                  grid->lines[end - 1].start + d->expected.clocks <= d->window.clocks;
    s->wrong_height = s->count > rows || (s->has_top && s->has_bottom && s->count < rows);
    return true;
}

/* Where the first frame that is complete starts in the grid, or SIZE_MAX. */
static size_t first_complete(const lvds_diagnoser *d, bool *any_wrong_height)
{
    for (stretch s = {0}; next_stretch(d, &s);) {
        if (s.complete)
            return s.first;
        *any_wrong_height |= s.wrong_height;
    }
    return SIZE_MAX;
}

/* Lays the grid, and gives in `from` the line to start at. What comes before the first complete
 * frame is skipped, as it may be a transmitter's start. */
static lvds_status find_lines(lvds_diagnoser *d, size_t *from)
{
    lvds_grid *grid = &d->grid;
    LVDS_TRY(lvds_grid_from_de(d->context, &d->window, &d->expected, grid));
    bool wrong_height = false;
    size_t complete = first_complete(d, &wrong_height);
    *from = complete == SIZE_MAX || d->findings.frame > 0 ? 0 : complete;
    /* A bit that fills whole lines of a picture can pass for DE. */
    bool impostor = complete == SIZE_MAX && wrong_height &&
                    (grid->anchor != (int)d->window.de_wire || grid->anchor_inverted);
    if (d->findings.frame == 0 && (impostor || (grid->count == 0 && grid->other_clocks == 0)))
        return lvds_grid_from_activity(d->context, &d->window, &d->expected, grid);
    return LVDS_OK;
}

static void add_size(lvds_diagnoser *d, int64_t clocks, size_t lines)
{
    lvds_findings_add(&d->findings, &(lvds_fault){LVDS_FAULT_SIZE, LVDS_EVERY, LVDS_EVERY,
                                                  .amount = (int)(clocks * d->window.mode.links),
                                                  .down = (int)lines});
}

/* Judges the window's frames and forgets them. Unless it is the last, one that it cuts is kept. */
static lvds_status judge_window(lvds_diagnoser *d, bool last)
{
    stretch s = {0};
    LVDS_TRY(find_lines(d, &s.first));
    const lvds_grid *grid = &d->grid;
    if (grid->other_clocks > 0)
        add_size(d, grid->other_clocks, 0);
    int64_t used = d->window.clocks;
    while (!d->done && next_stretch(d, &s)) {
        /* The last line may be too short to show whether it is blank. */
        bool cut = s.first + s.count + 1 >= grid->count && grid->anchor != LVDS_NO_ANCHOR;
        if (cut && !last && s.has_top && grid->lines[s.first - 1].start > d->window.room / 16) {
            used = grid->lines[s.first - 1].start;
            break;
        }
        if (s.wrong_height)
            add_size(d, 0, s.count);
        else
            LVDS_TRY(judge(d, &s));
        /* Without DE, the rows of later frames are a guess. */
        d->done = ++d->findings.frame == d->job.frames || grid->anchor == LVDS_NO_ANCHOR;
    }
    d->done |= grid->other_clocks > 0;
    if (!last || d->findings.frame > 0)
        lvds_window_drop(&d->window, used);
    return lvds_check_cancel(d->context);
}

lvds_status lvds_diagnoser_feed(lvds_diagnoser *diagnoser, const lvds_symbols *symbols)
{
    lvds_window *window = &diagnoser->window;
    if (symbols->after_gap && window->clocks > 0 && !diagnoser->done) {
        LVDS_TRY(judge_window(diagnoser, true));
        lvds_window_drop(window, window->clocks);
    }
    for (size_t taken = 0; taken < symbols->clocks && !diagnoser->done;) {
        if (window->clocks == window->room)
            LVDS_TRY(judge_window(diagnoser, false));
        taken += lvds_window_append(window, symbols, taken);
    }
    return diagnoser->done ? LVDS_END : LVDS_OK;
}

static bool stays_at(const lvds_window *window, unsigned first, unsigned count, bool level)
{
    for (unsigned wire = first; wire < first + count; wire++)
        for (int64_t at = 0; at < window->clocks; at += LVDS_WORD)
            if (lvds_window_bits(window, wire, at) != (level ? lvds_before(at, window->clocks) : 0))
                return false;
    return true;
}

/* With no line to compare, all that can be said is whether DE ever moves. */
static lvds_status judge_without_lines(lvds_diagnoser *d)
{
    const lvds_window *window = &d->window;
    unsigned de = window->de_wire;
    if (!window->planes[de] || window->clocks < 2 * d->expected.clocks)
        return lvds_fail(d->context, LVDS_ERROR_INPUT,
                         "found no line to compare; capture a few lines with detail, and probe "
                         "lane %u of link 0, which carries DE",
                         lvds_wire_lane(de));
    bool level = lvds_window_bits(window, de, 0) & 1;
    bool dead = stays_at(window, de - de % LVDS_SLOTS, LVDS_SLOTS, level);
    if (stays_at(window, de, 1, level))
        lvds_findings_add(&d->findings,
                          &(lvds_fault){dead ? LVDS_FAULT_DEAD_LANE : LVDS_FAULT_STUCK_BIT, 0,
                                        (int)lvds_wire_lane(de), (int)(de % LVDS_SLOTS),
                                        .amount = level});
    else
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
    LVDS_TRY(
        lvds_findings_report(diagnoser->context, &diagnoser->findings, &diagnoser->window, report));
    if (diagnoser->job.difference) {
        *diagnoser->job.difference = diagnoser->difference;
        diagnoser->difference = (lvds_picture){0};
    }
    return LVDS_OK;
}
