/* Matching channel names. */
#include "wire/names.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lvds/settings.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

enum { NO_MATCH = 8, MOST_MATCHES = 64, MOST_LISTED = 12, MOST_SUGGESTED = 4096 };

/* The best matches: single channels, or the first channel of each family. */
typedef struct matches {
    unsigned rank; /* lower is better; odd for families */
    size_t count;
    uint32_t channels[MOST_MATCHES];
} matches;

static bool is_separator(char c)
{
    return c == '.' || c == '/' || c == '|' || c == ':';
}

const char *lvds_name_leaf(const char *name)
{
    const char *leaf = name;
    for (; *name; name++)
        if (is_separator(*name) && name[1])
            leaf = name + 1;
    return leaf;
}

unsigned lvds_name_depth(const char *name)
{
    unsigned depth = 0;
    for (; *name; name++)
        depth += is_separator(*name);
    return depth;
}

lvds_family lvds_family_of(const lvds_channel *channel)
{
    if (channel->bus)
        return (lvds_family){channel->bus, strlen(channel->bus), channel->bus_bit};
    const char *name = channel->name;
    size_t end = strlen(name);
    end -= end && name[end - 1] == ']';
    size_t length = end;
    while (length && lvds_is_digit(name[length - 1]))
        length--;
    uint64_t number = 0;
    if (!lvds_scan_integer(name + length, name + end, &number) || number >= LVDS_MAX_NAMED)
        return (lvds_family){name, 0, 0};
    while (length && strchr("[_ ", name[length - 1]))
        length--;
    return (lvds_family){name, length, (uint32_t)number};
}

bool lvds_same_family(lvds_family a, lvds_family b)
{
    return a.length == b.length && memcmp(a.name, b.name, a.length) == 0;
}

/* 0 for the whole name, 2 for a tail, and 4 more if letter case differs. */
static unsigned rank_of(const char *name, size_t length, const char *typed, size_t typed_length)
{
    if (typed_length == 0 || typed_length > length)
        return NO_MATCH;
    const char *tail = name + length - typed_length;
    if (tail > name && !is_separator(tail[-1]))
        return NO_MATCH;
    unsigned rank = tail > name ? 2 : 0;
    for (size_t i = 0; i < typed_length; i++) {
        if (lvds_lower(tail[i]) != lvds_lower(typed[i]))
            return NO_MATCH;
        rank |= tail[i] != typed[i] ? 4 : 0;
    }
    return rank;
}

bool lvds_name_has_tail(const char *name, const char *tail)
{
    return rank_of(name, strlen(name), tail, strlen(tail)) < NO_MATCH;
}

static void offer(matches *found, const lvds_signal_info *info, uint32_t channel, unsigned rank)
{
    if (rank >= NO_MATCH || rank > found->rank)
        return;
    if (rank < found->rank)
        *found = (matches){.rank = rank};
    for (size_t i = 0; rank % 2 && i < found->count; i++)
        if (lvds_same_family(lvds_family_of(&info->channels[found->channels[i]]),
                             lvds_family_of(&info->channels[channel])))
            return;
    if (found->count < MOST_MATCHES)
        found->channels[found->count++] = channel;
}

static matches match(const lvds_signal_info *info, const char *typed)
{
    matches found = {.rank = NO_MATCH};
    size_t length = strlen(typed);
    for (uint32_t i = 0; i < info->channel_count; i++) {
        const char *name = info->channels[i].name;
        lvds_family family = lvds_family_of(&info->channels[i]);
        offer(&found, info, i, rank_of(name, strlen(name), typed, length));
        offer(&found, info, i, rank_of(family.name, family.length, typed, length) + 1);
    }
    return found;
}

static lvds_status fail_unknown(lvds_context *context, const lvds_signal_info *info,
                                const char *typed)
{
    size_t count = LVDS_MIN(info->channel_count, MOST_SUGGESTED);
    const char **leaves = lvds_alloc(context, count + 1, sizeof *leaves);
    if (!leaves)
        return LVDS_ERROR_MEMORY;
    lvds_string text = {0};
    for (size_t i = 0; i < count; i++)
        leaves[i] = lvds_name_leaf(info->channels[i].name);
    const char *nearest = lvds_suggest(lvds_name_leaf(typed), leaves, count);
    if (nearest)
        lvds_string_add(&text, "did you mean '%s'? ", nearest);
    lvds_string_add(&text, "%s has ", nearest ? "It" : "it");
    for (size_t i = 0; i < LVDS_MIN(count, MOST_LISTED); i++)
        lvds_string_add(&text, "%s%s", i ? ", " : "", leaves[i]);
    if (info->channel_count > MOST_LISTED)
        lvds_string_add(&text, " and %zu more, which `lvds channels` lists",
                        info->channel_count - MOST_LISTED);
    lvds_set_error(context, "%s: no channel is named '%s'; %s", info->name, typed,
                   count ? lvds_string_text(&text) : "it has none");
    lvds_string_release(&text);
    free(leaves);
    return LVDS_ERROR_USAGE;
}

static lvds_status fail_ambiguous(lvds_context *context, const lvds_signal_info *info,
                                  const char *typed, const matches *found)
{
    lvds_string text = {0};
    for (size_t i = 0; i < LVDS_MIN(found->count, MOST_LISTED); i++) {
        const lvds_channel *channel = &info->channels[found->channels[i]];
        size_t length = found->rank % 2 ? lvds_family_of(channel).length : strlen(channel->name);
        lvds_string_add(&text, "%s%.*s", i ? ", " : "", (int)length, channel->name);
    }
    lvds_set_error(context, "%s: '%s' is ambiguous; give more of the name: %s%s", info->name, typed,
                   lvds_string_text(&text), found->count > MOST_LISTED ? " and others" : "");
    lvds_string_release(&text);
    return LVDS_ERROR_USAGE;
}

/* Several matches will do if they are names of one signal, as a port and its wire are. */
static lvds_status match_one(lvds_context *context, const lvds_signals *signals, const char *typed,
                             matches *found)
{
    const lvds_signal_info *info = signals->info;
    *found = match(info, typed);
    if (found->count == 0)
        return fail_unknown(context, info, typed);
    if (found->count == 1)
        return LVDS_OK;
    uint32_t places[MOST_MATCHES];
    LVDS_TRY(signals->start(signals->self, found->channels, found->count, places));
    for (size_t i = 1; i < found->count; i++)
        if (places[i] != places[0] ||
            info->channels[found->channels[i]].analog != info->channels[found->channels[0]].analog)
            return fail_ambiguous(context, info, typed, found);
    return LVDS_OK;
}

static lvds_status fail_wide(lvds_context *context, const lvds_signal_info *info, const char *typed)
{
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "%s: '%s' is more than %d bits wide; name a part of it, as in bus[27:0]",
                     info->name, typed, LVDS_MAX_NAMED);
}

void lvds_number_from_zero(lvds_named *named)
{
    if (named->count % LVDS_SLOTS == 1 && named->count > 1 && named->channels[0] == LVDS_NO_CHANNEL)
        memmove(named->channels, named->channels + 1, --named->count * sizeof *named->channels);
}

static lvds_status list_family(lvds_context *context, const lvds_signal_info *info,
                               const char *typed, uint32_t member, lvds_named *named)
{
    lvds_family family = lvds_family_of(&info->channels[member]);
    memset(named->channels, 0xff, sizeof named->channels);
    for (uint32_t i = member; i < info->channel_count; i++) {
        lvds_family other = lvds_family_of(&info->channels[i]);
        if (!lvds_same_family(family, other))
            continue;
        if (other.number >= LVDS_MAX_NAMED)
            return fail_wide(context, info, typed);
        named->channels[other.number] = i;
        named->count = LVDS_MAX(named->count, other.number + 1);
    }
    lvds_number_from_zero(named);
    return LVDS_OK;
}

/* Splits "bus[6:0]" or "bus[6..0]". Returns the length of "bus", or 0 for any other name. */
static size_t parse_range(const char *typed, uint64_t *left, uint64_t *right)
{
    const char *end = typed + strlen(typed);
    const char *open = strrchr(typed, '[');
    const char *at = open ? lvds_scan_integer(open + 1, end, left) : NULL;
    if (!at || !(*at == ':' || (at[0] == '.' && at[1] == '.')))
        return 0;
    at = lvds_scan_integer(at + (*at == ':' ? 1 : 2), end, right);
    if (!at || strcmp(at, "]") != 0 || end - typed > LVDS_MAX_NAME)
        return 0;
    return (size_t)(open - typed);
}

lvds_status lvds_find_channels(lvds_context *context, const lvds_signals *signals, const char *name,
                               lvds_named *named)
{
    matches found;
    uint64_t left = 0;
    uint64_t right = 0;
    size_t stem = parse_range(name, &left, &right);
    named->count = 0;
    if (!stem || match(signals->info, name).count) {
        LVDS_TRY(match_one(context, signals, name, &found));
        if (found.rank % 2)
            return list_family(context, signals->info, name, found.channels[0], named);
        named->channels[named->count++] = found.channels[0];
        return LVDS_OK;
    }
    uint64_t width = LVDS_MAX(left, right) - LVDS_MIN(left, right);
    if (width >= LVDS_MAX_NAMED)
        return fail_wide(context, signals->info, name);
    for (uint64_t i = 0; i <= width; i++) {
        char bit[LVDS_MAX_NAME + 32];
        (void)snprintf(bit, sizeof bit, "%.*s[%llu]", (int)stem, name,
                       (unsigned long long)(left > right ? right + i : right - i));
        LVDS_TRY(match_one(context, signals, bit, &found));
        named->channels[named->count++] = found.channels[0];
    }
    return LVDS_OK;
}

/* The length of the longest tail of `other` that also ends `name`; 0 if they are the same. */
static size_t shared_tail(const char *name, size_t length, const char *other, size_t other_length)
{
    size_t shared = 0;
    for (size_t n = 1; n <= LVDS_MIN(length, other_length); n++) {
        if (name[length - n] != other[other_length - n])
            break;
        if (n == other_length || is_separator(other[other_length - n - 1]))
            shared = n;
    }
    return shared == length && length == other_length ? 0 : shared;
}

size_t lvds_unique_tail(const lvds_signal_info *info, const char *name, size_t length)
{
    size_t shared = 0;
    for (size_t i = 0; i < info->channel_count; i++) {
        const char *other = info->channels[i].name;
        lvds_family family = lvds_family_of(&info->channels[i]);
        size_t as_channel = shared_tail(name, length, other, strlen(other));
        size_t as_family = shared_tail(name, length, family.name, family.length);
        shared = LVDS_MAX(shared, LVDS_MAX(as_channel, as_family));
    }
    /* A tail that starts with a digit is part of a number, as in "3.3V" or "bus[6:0]". */
    for (size_t start = length - LVDS_MIN(length, shared + 1); start > 0; start--)
        if (is_separator(name[start - 1]) && !lvds_is_digit(name[start]))
            return start;
    return 0;
}
