/* The rows of the side panel. */
#include <math.h>
#include <string.h>

#include "cli.h"
#include "state/candidates.h"
#include "state/options.h"
#include "state/words.h"

typedef struct writer {
    viewer *view;
    row_handler handler;
    void *user;
} writer;

static void put(const writer *out, row_kind kind, const char *label, const char *value, tone colour)
{
    out->handler(out->user, &(side_row){kind, label ? label : "", value ? value : "", colour});
}

static void put_pair(const writer *out, const char *label, const char *value)
{
    put(out, ROW_PAIR, label, value, strcmp(value, "unknown") == 0 ? TONE_DIM : TONE_PLAIN);
}

static void put_paragraph(const writer *out, const char *text, tone colour)
{
    if (text && *text)
        put(out, ROW_PARAGRAPH, text, NULL, colour);
}

static void put_diagnosis(const writer *out)
{
    const viewer *view = out->view;
    const lvds_report *report = view->verdict_stale ? NULL : diagnosis_report(view->verdict);
    size_t count = report ? lvds_report_count(report, "faults") : 0;
    phrase summary = count ? say("%zu fault%s", count, count > 1 ? "s" : "") : say("no fault");
    put(out, ROW_HEADING, "DIAGNOSIS", report ? summary.text : "", count ? TONE_BAD : TONE_GOOD);
    for (size_t i = 0; i < count; i++) {
        put_paragraph(out, lvds_report_text(report, "faults/%zu/cause", i), TONE_BAD);
        put_paragraph(out, lvds_report_text(report, "faults/%zu/remedy", i), TONE_PLAIN);
    }
    for (size_t i = 0; report && i < lvds_report_count(report, "also_fits"); i++)
        put_paragraph(out, say("Also fits: %s", lvds_report_text(report, "also_fits/%zu", i)).text,
                      TONE_DIM);
    if (report && count == 0)
        put_paragraph(out, "Read as below, this frame is the picture that was sent.", TONE_DIM);
    else if (view->play.playing)
        put_paragraph(out, "Pause to diagnose a frame.", TONE_DIM);
    else if (!report && (view->verdict_stale || view->verdict) && !viewer_is_settled(view))
        put_paragraph(out, "Comparing\u2026", TONE_DIM);
    else if (!report)
        put_paragraph(out, "There is no frame to compare.", TONE_DIM);
}

static void put_reading(const writer *out)
{
    const loader *load = out->view->load;
    const reading *current = &out->view->current;
    const lvds_mode *mode = &current->mode;
    reading original = reading_of_source(&load->map.mode);
    put(out, ROW_HEADING, "READING", reading_equal(current, &original) ? "" : "changed",
        TONE_WARNING);
    put_pair(out, "Mapping",
             say("%s%s", mode->mapping.name, mode->mirror ? ", mirrored" : "").text);
    put_pair(out, "Links",
             mode->links > 1 ? say("%u, %s", mode->links, layout_name(mode->layout)).text : "1");
    const char *signal = lvds_report_text(load->wiring, "signal");
    if (signal)
        put_pair(out, "Signal", signal);
    phrase undecided = {""};
    const char *key = NULL;
    for (size_t i = 0; (key = lvds_report_text(load->wiring, "ambiguous/%zu", i)); i++)
        undecided = say("%s%s%s", undecided.text, i ? ", " : "", key);
    if (*undecided.text)
        put_paragraph(out, say("The capture cannot decide: %s.", undecided.text).text,
                      TONE_WARNING);
}

static void put_candidate(const writer *out, int number)
{
    put_pair(out, "Candidate", say("%d of %d", number, out->view->candidates.count).text);
    put_paragraph(out, candidate_options(out->view, number), TONE_PLAIN);
}

/* Where the key cannot show them, their options are all that there is to offer. */
static void put_candidates(const writer *out)
{
    const candidate_list *list = &out->view->candidates;
    if (list->shown > 0)
        put_candidate(out, list->shown);
    else if (list->count > 0 && out->view->load->repeatable)
        put_paragraph(out,
                      say("%d other reading%s nearly as well; g shows %s.", list->count,
                          list->count > 1 ? "s fit" : " fits", list->count > 1 ? "each" : "it")
                          .text,
                      TONE_WARNING);
    else
        for (int number = 1; number <= list->count; number++)
            put_candidate(out, number);
}

static phrase whole_number(double value)
{
    return isnan(value) ? say("?") : say("%.0f", value);
}

static void put_size(const writer *out, const char *label, double width, double height)
{
    phrase size = say("%s \u00d7 %s", whole_number(width).text, whole_number(height).text);
    put_pair(out, label, isnan(width) && isnan(height) ? "unknown" : size.text);
}

static void put_sync(const writer *out, const lvds_report *report, const char *label,
                     const char *direction)
{
    const char *polarity = lvds_report_text(report, "%s/polarity", direction);
    double width = lvds_report_number(report, "%s/sync/value", direction);
    if (polarity)
        put_pair(out, label,
                 (width > 0 ? say("%s, %.0f wide", polarity, width) : say("%s", polarity)).text);
}

static void put_measured(const writer *out, const lvds_report *report)
{
    put(out, ROW_HEADING, "MEASURED", NULL, TONE_DIM);
    put_size(out, "Active", lvds_report_number(report, "width"),
             lvds_report_number(report, "height"));
    put_size(out, "Total", lvds_report_number(report, "h_total"),
             lvds_report_number(report, "v_total"));
    put_pair(out, lvds_report_number(report, "clock_nominal") > 0 ? "Stated clock" : "Link clock",
             cli_si(lvds_report_number(report, "clock_hz"), "Hz").text);
    put_pair(out, "Frame rate", cli_si(lvds_report_number(report, "frame_rate"), "Hz").text);
    put_sync(out, report, "HS", "horizontal");
    put_sync(out, report, "VS", "vertical");

    double samples = lvds_report_number(report, "samples_per_bit");
    double jitter = lvds_report_number(report, "clock_quality/0/jitter_rms");
    double doubt = lvds_report_number(report, "clock_quality/0/jitter_rms_error");
    double spread = lvds_report_number(report, "clock_quality/0/spread_depth");
    if (samples > 0)
        put_pair(out, "Samples a bit", say("%.2f", samples).text);
    if (jitter >= 0)
        put_pair(out, "Jitter, RMS",
                 (doubt > jitter ? say("under %.0f ps", ceil((jitter + doubt) * 1e12))
                                 : say("%.0f ps", jitter * 1e12))
                     .text);
    if (spread > 0)
        put_pair(out, "Spread", say("\u00b1%.2f %%", spread * 100).text);
}

static const char *limit_text(const lvds_report *report, size_t index, const char *key)
{
    const char *text = lvds_report_text(report, "limits/%zu/%s", index, key);
    return text ? text : "";
}

static void put_limits(const writer *out, const lvds_report *report)
{
    double failed = lvds_report_number(report, "failed");
    const char *panel = lvds_report_text(report, "panel");
    put(out, ROW_HEADING, say("LIMITS \u00b7 %s", panel ? panel : "").text,
        failed > 0 ? say("%.0f failed", failed).text : "none failed",
        failed > 0 ? TONE_BAD : TONE_GOOD);
    for (size_t i = 0; i < lvds_report_count(report, "limits"); i++) {
        const char *title = limit_text(report, i, "title");
        const char *value = limit_text(report, i, "value_text");
        if (strcmp(limit_text(report, i, "status"), "pass") == 0) {
            put(out, ROW_VERDICT, title, value, TONE_GOOD);
        } else if (strcmp(limit_text(report, i, "status"), "fail") == 0) {
            put(out, ROW_VERDICT, title, value, TONE_BAD);
            put(out, ROW_REMARK, say("allowed: %s", limit_text(report, i, "range_text")).text, NULL,
                TONE_DIM);
        } else {
            put(out, ROW_VERDICT, title, "unmeasured", TONE_DIM);
        }
    }
}

static phrase lane_quality(const lvds_report *report, unsigned link, unsigned lane)
{
    phrase list = {""};
    for (size_t i = 0; i < lvds_report_count(report, "lane_quality"); i++) {
        if (lvds_report_number(report, "lane_quality/%zu/link", i) != link ||
            lvds_report_number(report, "lane_quality/%zu/lane", i) != lane)
            continue;
        double width = lvds_report_number(report, "lane_quality/%zu/eye_width", i);
        double skew = lvds_report_number(report, "lane_quality/%zu/skew", i);
        if (!isnan(width))
            phrase_add(&list, say("%.2f ns", width * 1e9).text);
        if (!isnan(skew))
            phrase_add(&list, say("%+ld ps", lround(skew * 1e12)).text);
    }
    return list;
}

static void put_lane(const writer *out, unsigned link, unsigned lane)
{
    const viewer *view = out->view;
    const reading *current = &view->current;
    unsigned source = current->source_link[link];
    const char *channel = lane_channel(view->load, current, link, lane);
    const char *tail = channel ? strrchr(channel, '.') : NULL;
    bool inverted = lane_is_inverted(view->load, current, link, lane);
    phrase label = say("%u.%u", link, lane);
    phrase name = channel ? say("%s%s", inverted ? "inverted " : "", tail ? tail + 1 : channel)
                          : say("not probed");
    phrase detail = view->found ? lane_quality(view->found->measured, source, lane) : say("%s", "");
    const lvds_picture *eye = view->found && channel ? &view->found->eyes[source][lane] : NULL;
    side_row row = {ROW_LANE,
                    label.text,
                    name.text,
                    inverted || !channel ? TONE_WARNING : TONE_PLAIN,
                    detail.text,
                    eye && eye->pixels ? eye : NULL,
                    view->chosen_lane == (int)(link * current->mode.mapping.lanes + lane)};
    out->handler(out->user, &row);
}

static void put_messages(const writer *out)
{
    message said;
    for (size_t age = 0; journal_get(&out->view->log, age, &said); age++) {
        if (age == 0)
            put(out, ROW_HEADING, "MESSAGES", "latest first", TONE_DIM);
        put_paragraph(out, said.text, tone_of_severity(said.level));
    }
}

void side_rows(viewer *view, row_handler handler, void *user)
{
    const writer out = {view, handler, user};
    if (view->index) {
        if (view->expected.name)
            put_diagnosis(&out);
        put_reading(&out);
        put_candidates(&out);
        if (view->found && view->found->measured)
            put_measured(&out, view->found->measured);
        if (view->found && view->found->limits)
            put_limits(&out, view->found->limits);
        bool timed = view->found && lvds_report_count(view->found->measured, "lane_quality");
        put(&out, ROW_HEADING, "LANES", timed ? "eye width \u00b7 skew" : "", TONE_DIM);
        for (unsigned link = 0; link < view->current.mode.links; link++)
            for (unsigned lane = 0; lane < view->current.mode.mapping.lanes; lane++)
                put_lane(&out, link, lane);
    }
    put_messages(&out);
}
