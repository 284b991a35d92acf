#include "pipeline/combine/frame_feed.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "link/mode.h"
#include "wire/names.h"

enum {
    BLOCK_CLOCKS = 1 << 14,
    FRAMES = 3 /* detection needs two whole ones to measure the timing */
};

static lvds_status own_text(lvds_context *context, lvds_frame_feed *feed, const char **text)
{
    if (!*text)
        return LVDS_OK;
    *text = feed->texts[feed->text_count++] = lvds_copy_text(context, *text, strlen(*text));
    return *text ? LVDS_OK : LVDS_ERROR_MEMORY;
}

lvds_status lvds_frame_feed_describe(lvds_context *context, lvds_frame_feed *feed,
                                     const lvds_trace_reader *take, size_t index)
{
    lvds_trace_info *info = &feed->info;
    if (index > 0) {
        /* Each take has found its own clock. */
        info->clock_count = 0;
        info->clockless &= take->info->clockless;
        info->ordered = feed->has_stored = false;
        return LVDS_OK;
    }
    *info = *take->info;
    info->count = 0;
    info->undersampled = false;
    const lvds_mode *stored = take->stream ? lvds_stream_mode(take->stream) : NULL;
    feed->has_stored = stored != NULL;
    feed->stored = stored ? *stored : (lvds_mode){0};
    for (size_t c = 0; c < info->clock_count; c++)
        LVDS_TRY(own_text(context, feed, &info->clocks[c].name));
    LVDS_TRY(own_text(context, feed, &info->options));
    return own_text(context, feed, &info->name);
}

/* How many clocks before its first pixel a frame is cut: within the vertical blanking, and halfway
 * between two lines. */
static size_t lead_clocks(const lvds_merged_link *link)
{
    const lvds_frame_clocks shape = link->shape;
    size_t blank = shape.frame - LVDS_MIN(link->height * shape.line, shape.frame);
    size_t pause = shape.line - LVDS_MIN(link->active_clocks / link->height, shape.line);
    return ((blank / shape.line + 1) / 2 * shape.line + pause / 2) % shape.frame;
}

static lvds_status add_trace(lvds_context *context, lvds_frame_feed *feed,
                             const lvds_merged_link *link, size_t index)
{
    if (feed->info.count == LVDS_MAX_TRACES)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "the takes hold more than %d lanes; name those of the link with --lanes",
                         LVDS_MAX_TRACES);
    size_t t = feed->info.count++;
    feed->info.traces[t] = (lvds_trace){0};
    if (index == link->count)
        return LVDS_OK;
    const lvds_merged_channel *channel = &link->channels[index];
    const uint8_t *symbols = link->channels[channel->original].voted.symbols;
    feed->channels[t] = channel->original;
    feed->info.traces[t] = channel->trace;
    feed->info.traces[t].clock *= feed->info.clock_count > 0;
    if (symbols && !(feed->symbols[t] = lvds_alloc(context, feed->clocks, 1)))
        return LVDS_ERROR_MEMORY;
    for (size_t clock = 0, lead = lead_clocks(link); symbols && clock < feed->clocks; clock++)
        feed->symbols[t][(clock + lead) % feed->clocks] =
            symbols[clock] ^ (channel->opposite ? LVDS_SYMBOL_MASK : 0);
    return own_text(context, feed, &feed->info.traces[t].name);
}

/* Either name may be a tail of the other. */
static bool is_named(const char *name, const char *given)
{
    return lvds_name_has_tail(name, given) || lvds_name_has_tail(given, name);
}

static lvds_status find_channel(lvds_context *context, const lvds_merged_link *link,
                                const lvds_take_names *names, const char *text, size_t *index)
{
    const char *given = NULL;
    size_t take = lvds_take_of(names, text, &given);
    size_t matches = 0;
    lvds_string all = {0};
    for (size_t i = 0; i < link->count; i++) {
        const lvds_merged_channel *channel = &link->channels[i];
        const char *name = channel->trace.name;
        lvds_string_add(&all, "%s%s", i ? ", " : "", name);
        if ((take == names->count || take == channel->take) &&
            is_named(name + strlen(names->names[channel->take]) + 1, given)) {
            *index = i;
            matches++;
        }
    }
    if (matches != 1)
        lvds_set_error(context, "'%s' names %s lane of the takes; they hold %.1500s", text,
                       matches ? "more than one" : "no", lvds_string_text(&all));
    lvds_string_release(&all);
    return matches == 1 ? LVDS_OK : LVDS_ERROR_USAGE;
}

static lvds_status add_listed(lvds_context *context, lvds_frame_feed *feed,
                              const lvds_merged_link *link, const lvds_take_names *names,
                              const lvds_list *lanes)
{
    for (size_t i = 0; i < lanes->count; i++) {
        size_t index = link->count;
        if (strcmp(lanes->items[i], "-") != 0)
            LVDS_TRY(find_channel(context, link, names, lanes->items[i], &index));
        LVDS_TRY(add_trace(context, feed, link, index));
    }
    feed->info.ordered |= lanes->count > 0;
    for (size_t i = 0; lanes->count == 0 && i < link->count; i++)
        if (link->channels[i].original == i)
            LVDS_TRY(add_trace(context, feed, link, i));
    return LVDS_OK;
}

/* Clocks were inverted as their takes were received. */
static lvds_status invert_listed(lvds_context *context, lvds_frame_feed *feed,
                                 const lvds_merged_link *link, const lvds_take_names *names,
                                 const lvds_list *inverted, const lvds_list *clocks)
{
    for (size_t i = 0; i < inverted->count; i++) {
        size_t index = 0;
        if (lvds_same_word(inverted->items[i], "none") || lvds_list_has(clocks, inverted->items[i]))
            continue;
        LVDS_TRY(find_channel(context, link, names, inverted->items[i], &index));
        for (lvds_trace *trace = feed->info.traces; trace < feed->info.traces + feed->info.count;
             trace++)
            trace->inverted |=
                trace->name && strcmp(trace->name, link->channels[index].trace.name) == 0;
    }
    return LVDS_OK;
}

lvds_status lvds_frame_feed_fill(lvds_context *context, lvds_frame_feed *feed,
                                 const lvds_merged_link *link, const lvds_take_names *names,
                                 const lvds_settings *settings)
{
    enum { LANES, INVERT, CLOCK };
    static const char *const listed[] = {[LANES] = "lanes", [INVERT] = "invert", [CLOCK] = "clock"};
    lvds_list lists[LVDS_COUNT(listed)] = {0};
    lvds_status status = LVDS_OK;
    feed->clocks = link->shape.frame;
    /* A single take was received with these already. */
    for (size_t i = 0; status == LVDS_OK && names->count > 1 && i < LVDS_COUNT(listed); i++)
        status = lvds_setting_list(context, settings, listed[i], &lists[i]);
    if (status == LVDS_OK)
        status = add_listed(context, feed, link, names, &lists[LANES]);
    if (status == LVDS_OK)
        status = invert_listed(context, feed, link, names, &lists[INVERT], &lists[CLOCK]);
    for (size_t i = 0; i < LVDS_COUNT(listed); i++)
        lvds_list_release(&lists[i]);
    return status;
}

static lvds_status read_block(void *self, lvds_trace_block *block)
{
    lvds_frame_feed *feed = self;
    size_t first = feed->given % feed->clocks;
    if (feed->given == FRAMES * feed->clocks)
        return LVDS_END;
    *block = (lvds_trace_block){.clocks = LVDS_MIN(feed->clocks - first, BLOCK_CLOCKS),
                                .start = (double)feed->given * feed->clock_s,
                                .period = feed->clock_s};
    for (size_t t = 0; t < feed->info.count; t++)
        block->trace[t] = feed->symbols[t] ? feed->symbols[t] + first : NULL;
    feed->given += block->clocks;
    return LVDS_OK;
}

void lvds_frame_feed_free(void *self)
{
    lvds_frame_feed *feed = self;
    for (size_t t = 0; feed && t < LVDS_MAX_TRACES; t++)
        free(feed->symbols[t]);
    while (feed && feed->text_count)
        free(feed->texts[--feed->text_count]);
    free(feed);
}

lvds_trace_feed lvds_frame_feed_traces(lvds_frame_feed *feed)
{
    return (lvds_trace_feed){feed,
                             read_block,
                             lvds_frame_feed_free,
                             &feed->info,
                             feed->has_stored ? &feed->stored : NULL,
                             feed->clocks};
}
