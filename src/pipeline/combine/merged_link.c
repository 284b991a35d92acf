#include "pipeline/combine/merged_link.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "link/mode.h"
#include "pipeline/combine/ballot.h"

/* Two takes show the same mode if DE is active for as long, but for what weak bits can change. */
static const double SIZE_TOLERANCE = 0.002;
/* Two channels show the same lane if no more than this part of their sure bits differ. */
static const double SAME_LANE_PART = 1e-4;

static bool plane_is_active(const lvds_voted_trace *trace, lvds_plane plane, size_t clock)
{
    return ((trace->symbols[clock] & lvds_slot_mask(plane.slot)) != 0) == plane.active;
}

/* The first pixel comes after the longest rest of DE. */
static size_t find_first_pixel(const lvds_poll_result *poll)
{
    const lvds_frame_period *period = &poll->period;
    size_t first = 0;
    size_t longest = 0;
    size_t rested = 0;
    for (size_t clock = 0; clock < 2 * period->frame; clock++) {
        bool active =
            plane_is_active(&poll->traces[period->de.trace], period->de, clock % period->frame);
        if (active && rested > longest) {
            longest = rested;
            first = clock % period->frame;
        }
        rested = active ? 0 : rested + 1;
    }
    return first;
}

static lvds_status take_shape(lvds_context *context, lvds_merged_link *link, const char *name,
                              const lvds_poll_result *poll)
{
    const lvds_plane de = poll->period.de;
    link->active = lvds_alloc(context, link->shape.frame, sizeof *link->active);
    if (!link->active)
        return LVDS_ERROR_MEMORY;
    for (size_t clock = 0; clock < link->shape.frame; clock++) {
        link->active[clock] = plane_is_active(&poll->traces[de.trace], de, clock);
        link->active_clocks += link->active[clock];
        link->height = link->active[clock] ? clock / link->shape.line + 1 : link->height;
    }
    if (link->height == 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: its frames do not agree on where DE is high; check that lane 2 is "
                         "probed and that the link runs steadily, or sample faster",
                         name);
    return LVDS_OK;
}

/* Whether a slot follows DE, in either polarity. */
static bool follows_de(const lvds_merged_link *link, const uint8_t *symbols, unsigned slot)
{
    size_t differ = 0;
    for (size_t clock = 0; clock < link->shape.frame; clock++)
        differ += ((symbols[clock] & lvds_slot_mask(slot)) != 0) != link->active[clock];
    return (double)LVDS_MIN(differ, link->shape.frame - differ) <=
           SIZE_TOLERANCE * (double)link->active_clocks;
}

/* In a white picture every colour bit follows DE, but the sync beside the true one never does. */
static bool holds_de(const lvds_merged_link *link, const uint8_t *symbols)
{
    enum { LAST = LVDS_SLOTS - 1 };
    return (follows_de(link, symbols, 0) && !follows_de(link, symbols, 1)) ||
           (follows_de(link, symbols, LAST) && !follows_de(link, symbols, LAST - 1) &&
            !follows_de(link, symbols, 0));
}

/* With no more than two symbols, as in black and white, different lanes may well be alike. */
static bool is_varied(const lvds_merged_link *link, const uint8_t *symbols)
{
    bool seen[LVDS_SYMBOL_MASK + 1] = {0};
    size_t count = 0;
    for (size_t clock = 0; clock < link->shape.frame && count <= 2; clock++) {
        count += link->active[clock] && !seen[symbols[clock]];
        seen[symbols[clock]] |= link->active[clock];
    }
    return count > 2;
}

static bool are_same_lane(const lvds_merged_link *link, const int16_t *a, const int16_t *b,
                          bool *opposite)
{
    double counts[2] = {0};
    for (size_t bit = 0; bit < link->shape.frame * LVDS_SLOTS; bit++)
        if (link->active[bit / LVDS_SLOTS] && LVDS_MIN(abs(a[bit]), abs(b[bit])) >= LVDS_SURE_VOTES)
            counts[(a[bit] > 0) != (b[bit] > 0)]++;
    *opposite = counts[true] > counts[false];
    return counts[!*opposite] < SAME_LANE_PART * counts[*opposite];
}

static bool has_copy_in(const lvds_merged_link *link, size_t original, size_t take)
{
    for (size_t i = original; i < link->count; i++)
        if (link->channels[i].take == take && link->channels[i].original == original)
            return true;
    return false;
}

/* Blanking is left alone, since takes without a clock lane may have counted it differently. */
static void add_votes(const lvds_merged_link *link, lvds_merged_channel *copy,
                      lvds_voted_trace *sum)
{
    int sign = copy->opposite ? -1 : 1;
    for (size_t bit = 0; bit < link->shape.frame * LVDS_SLOTS; bit++)
        if (link->active[bit / LVDS_SLOTS])
            sum->votes[bit] = lvds_add_votes(sum->votes[bit], sign * copy->voted.votes[bit]);
    lvds_decide_symbols(sum, link->shape);
    lvds_voted_trace_release(&copy->voted);
}

static void find_original(lvds_merged_link *link, lvds_merged_channel *channel)
{
    if (!channel->voted.votes || !(channel->holds_de || is_varied(link, channel->voted.symbols)))
        return;
    for (size_t i = 0; link->channels[i].take < channel->take; i++) {
        lvds_voted_trace *earlier = &link->channels[i].voted;
        bool opposite = false;
        if (earlier->votes && link->channels[i].holds_de == channel->holds_de &&
            !has_copy_in(link, i, channel->take) &&
            are_same_lane(link, earlier->votes, channel->voted.votes, &opposite)) {
            channel->original = i;
            channel->opposite = opposite;
            add_votes(link, channel, earlier);
            return;
        }
    }
}

static lvds_status add_channel(lvds_context *context, lvds_merged_link *link,
                               const lvds_take_names *names, lvds_merged_channel channel)
{
    lvds_string name = {0};
    if (channel.trace.name)
        lvds_string_add(&name, "%s%s%s", names->count > 1 ? names->names[channel.take] : "",
                        names->count > 1 ? "." : "", channel.trace.name);
    channel.trace.name = name.text;
    channel.original = link->count;
    channel.holds_de = channel.voted.votes && holds_de(link, channel.voted.symbols);
    link->channels[link->count++] = channel;
    find_original(link, &link->channels[link->count - 1]);
    return lvds_string_check(context, &name);
}

static lvds_status check_size(lvds_context *context, const lvds_merged_link *link,
                              const lvds_trace_info *info, const lvds_poll_result *poll)
{
    const lvds_plane de = poll->period.de;
    size_t active = 0;
    for (size_t clock = 0; clock < poll->period.frame; clock++)
        active += plane_is_active(&poll->traces[de.trace], de, clock);
    if (link->count + info->count > LVDS_MOST_MERGED)
        return lvds_fail(context, LVDS_ERROR_LIMIT,
                         "%s: the takes hold more than %d channels; give fewer", info->name,
                         LVDS_MOST_MERGED);
    if (link->active && fabs((double)active / (double)link->active_clocks - 1) > SIZE_TOLERANCE)
        return lvds_fail(
            context, LVDS_ERROR_INPUT,
            "%s: its frame has %zu link clocks of pixels, and the first take's has %zu; "
            "each take must hold the lane with DE, and show the same mode",
            info->name, active, link->active_clocks);
    return LVDS_OK;
}

lvds_status lvds_merge_take(lvds_context *context, lvds_merged_link *link,
                            const lvds_take_names *names, size_t take, const lvds_trace_info *info,
                            lvds_poll_result *poll)
{
    lvds_frame_clocks own = {poll->period.line, poll->period.frame};
    size_t first = find_first_pixel(poll);
    LVDS_TRY(check_size(context, link, info, poll));
    link->shape = link->active ? link->shape : own;
    for (size_t t = 0; t < info->count; t++)
        LVDS_TRY(lvds_reshape_trace(context, &poll->traces[t], first, own, link->shape));
    if (!link->active)
        LVDS_TRY(take_shape(context, link, info->name, poll));
    for (size_t t = 0; t < info->count; t++) {
        lvds_merged_channel channel = {info->traces[t], take, .voted = poll->traces[t]};
        poll->traces[t] = (lvds_voted_trace){0};
        LVDS_TRY(add_channel(context, link, names, channel));
    }
    return LVDS_OK;
}

void lvds_merged_link_release(lvds_merged_link *link)
{
    for (lvds_merged_channel *channel = link->channels; channel < link->channels + link->count;
         channel++) {
        free((char *)channel->trace.name);
        lvds_voted_trace_release(&channel->voted);
    }
    free(link->active);
}
