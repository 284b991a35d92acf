/* Combining: each take is polled and merged, and the result is told and handed to a source. */
#include <lvds/combine.h>

#include <math.h>
#include <stdlib.h>

#include "base/number.h"
#include "io/report.h"
#include "pipeline/combine/frame_feed.h"
#include "pipeline/combine/weights.h"

/* Logic that loses this part of its bits to bandwidth loses the same pulses in every frame. */
static const double SHUT_EYE_PART = 1e-3;

typedef struct combination {
    lvds_context *context;
    const lvds_settings *settings;
    lvds_take_names names;
    lvds_merged_link link;
    lvds_poll_result poll;
    lvds_frame_feed *feed; /* until a source takes it over */
    json_t *takes;
    bool still;
    bool undersampled;
} combination;

static void warn_of_take(combination *c, lvds_trace_reader *take)
{
    const char *name = take->info->name;
    if (c->poll.moves)
        lvds_warn(c->context,
                  "%s: the picture moves or is dithered, so the frames do not agree; each bit is "
                  "what most of them show. Show a still picture, and turn temporal dithering off",
                  name);
    if (take->info->kind != LVDS_SIGNAL_SERIAL)
        return;
    lvds_confidence doubt = lvds_receiver_quality(take->receiver)->confidence;
    if (doubt.cause == LVDS_CAUSE_BANDWIDTH && doubt.wrong_bits > SHUT_EYE_PART * doubt.bits)
        lvds_warn(
            c->context,
            "%s: bits may be wrong: too little bandwidth loses the same bits in every frame, "
            "which votes cannot mend; use faster probes, with the threshold at the common mode",
            name);
}

static void describe_take(combination *c, size_t index)
{
    json_t *entry = json_object();
    lvds_json_set(&entry, "name", lvds_json_text(c->names.names[index]));
    lvds_json_set(&entry, "frames", lvds_json_number(c->poll.frames));
    lvds_json_set(&entry, "frame_clocks", lvds_json_number((double)c->poll.period.frame));
    lvds_json_set(&entry, "still", json_boolean(!c->poll.moves));
    lvds_json_add(&c->takes, entry);
}

static lvds_status poll_and_merge(combination *c, const char *path, size_t index,
                                  const lvds_settings *settings, lvds_trace_reader *take)
{
    lvds_mode given = {0};
    lvds_settings_apply_mode(settings, &given);
    LVDS_TRY(lvds_trace_reader_open(c->context, &path, 1, settings, take));
    if (take->capture)
        LVDS_TRY(lvds_trace_reader_receive(c->context, take, lvds_capture_signals(take->capture),
                                           settings, LVDS_FOR_VOTES));
    LVDS_TRY(lvds_poll_take(c->context, take, index ? c->link.height : given.v.active, &c->poll));
    warn_of_take(c, take);
    describe_take(c, index);
    c->still &= !c->poll.moves;
    c->undersampled |= take->info->undersampled;
    c->feed->clock_s = index ? c->feed->clock_s : c->poll.clock_s;
    LVDS_TRY(lvds_frame_feed_describe(c->context, c->feed, take, index));
    return lvds_merge_take(c->context, &c->link, &c->names, index, take->info, &c->poll);
}

static lvds_status add_take(combination *c, const char *path, size_t index)
{
    lvds_settings *settings = NULL;
    lvds_trace_reader take = {0};
    lvds_status status =
        lvds_settings_of_take(c->context, c->settings, &c->names, index, &settings);
    if (status == LVDS_OK)
        status = poll_and_merge(c, path, index, settings, &take);
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        lvds_voted_trace_release(&c->poll.traces[t]);
    lvds_trace_reader_release(&take);
    lvds_settings_free(settings);
    return status;
}

/* Each link has one lane with DE, so a take that shares none with those before it is of another
 * link or of another picture. */
static void compare_takes(combination *c, unsigned links)
{
    const lvds_merged_link *link = &c->link;
    unsigned unshared = 0;
    for (size_t take = 1; take < c->names.count; take++) {
        bool shares = false;
        for (size_t i = 0; i < link->count; i++)
            shares |= link->channels[i].take == take && link->channels[i].original != i;
        if (shares || ++unshared < links || !c->still)
            continue;
        c->still = false;
        lvds_warn(c->context,
                  "the take %s shares no lane with those before it, not even the one with DE; the "
                  "picture has changed between them, or is dithered",
                  c->names.names[take]);
    }
}

typedef struct weakness {
    double bits;
    double weak_bits;
    double wrong_bits;
} weakness;

static void count_weak_bits(const lvds_merged_link *link, const int16_t *votes, weakness *sum)
{
    enum { NEGLIGIBLE = 24 * LVDS_VOTES_A_NAT };
    sum->bits += (double)(link->active_clocks * LVDS_SLOTS);
    for (size_t bit = 0; votes && bit < link->shape.frame * LVDS_SLOTS; bit++) {
        int strength = abs(votes[bit]);
        if (strength >= NEGLIGIBLE || !link->active[bit / LVDS_SLOTS])
            continue;
        sum->weak_bits += strength < LVDS_SURE_VOTES;
        sum->wrong_bits += 1 / (1 + exp((double)strength / LVDS_VOTES_A_NAT));
    }
}

static lvds_status tell(combination *c, const lvds_frame_feed *feed, const lvds_reading *reading,
                        lvds_report **report)
{
    weakness sum = {0};
    for (uint64_t lanes = lvds_map_traces(&reading->map); lanes; lanes &= lanes - 1)
        if (feed->symbols[__builtin_ctzll(lanes)])
            count_weak_bits(&c->link,
                            c->link.channels[feed->channels[__builtin_ctzll(lanes)]].voted.votes,
                            &sum);
    compare_takes(c, reading->map.mode.links);
    if (sum.wrong_bits >= LVDS_WRONG_BITS_TOLD && c->still)
        lvds_warn(
            c->context,
            "bits may be wrong: %.0f of the picture's %.0f bits were never seen well, and about "
            "%s are expected to be wrong; capture more frames%s",
            sum.weak_bits, sum.bits,
            lvds_decimal(sum.wrong_bits < 10 ? sum.wrong_bits : round(sum.wrong_bits),
                         sum.wrong_bits < 10 ? 2 : 9)
                .text,
            c->undersampled ? ", or change the sample rate or the link clock a little" : "");
    if (!report)
        return LVDS_OK;
    json_t *root = json_pack("{sb}", "still", c->still);
    lvds_json_set(&root, "bits", lvds_json_number(sum.bits));
    lvds_json_set(&root, "weak_bits", lvds_json_number(sum.weak_bits));
    lvds_json_set(&root, "wrong_bits", lvds_json_number(sum.wrong_bits));
    lvds_json_set(&root, "takes", json_incref(c->takes));
    return lvds_report_create(c->context, root, report);
}

static lvds_status combine(combination *c, const char *const *takes, size_t count,
                           lvds_source **source, lvds_report **report)
{
    LVDS_TRY(lvds_name_takes(c->context, takes, count, &c->names));
    if (!(c->feed = lvds_alloc(c->context, 1, sizeof *c->feed)))
        return LVDS_ERROR_MEMORY;
    for (size_t take = 0; take < count; take++)
        LVDS_TRY(add_take(c, takes[take], take));
    LVDS_TRY(lvds_frame_feed_fill(c->context, c->feed, &c->link, &c->names, c->settings));
    lvds_trace_feed traces = lvds_frame_feed_traces(c->feed);
    c->feed = NULL;
    LVDS_TRY(lvds_source_open_feed(c->context, &traces, c->settings, source));
    return tell(c, traces.self, lvds_source_detected(*source), report);
}

lvds_status lvds_combine(lvds_context *context, const char *const *takes, size_t count,
                         const lvds_settings *settings, lvds_source **source, lvds_report **report)
{
    *source = NULL;
    if (report)
        *report = NULL;
    combination *c = lvds_alloc(context, 1, sizeof *c);
    if (!c)
        return LVDS_ERROR_MEMORY;
    c->context = context;
    c->settings = settings;
    c->still = true;
    c->takes = json_array();
    lvds_status status = combine(c, takes, count, source, report);
    if (status != LVDS_OK) {
        lvds_source_free(*source);
        *source = NULL;
    }
    json_decref(c->takes);
    lvds_frame_feed_free(c->feed);
    lvds_merged_link_release(&c->link);
    lvds_take_names_release(&c->names);
    free(c);
    return status;
}
