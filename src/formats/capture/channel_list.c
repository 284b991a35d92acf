/* Cleaning, numbering and grouping the names of channels. */
#include "formats/capture/channel_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"

/* Room for a name that doubles as UTF-8, and then gets a number and an index. */
enum { NAME_ROOM = 2 * LVDS_MAX_NAME + 64, SUFFIX_ROOM = 32 };

static const char *scan_index(const char *text, const char *end, int64_t *index)
{
    text += strspn(text, " ");
    bool negative = *text == '-';
    uint64_t size = 0;
    text = lvds_scan_integer(text + negative, end, &size);
    if (!text || size > INT32_MAX)
        return NULL;
    *index = negative ? -(int64_t)size : (int64_t)size;
    return text + strspn(text, " ");
}

/* Reads the index after the last bracket, and returns what follows it or NULL. */
static const char *scan_left(const char *name, lvds_bus_range *range)
{
    const char *open = strrchr(name, '[');
    if (!open)
        return NULL;
    range->name_length = (size_t)(open - name);
    while (range->name_length > 0 && name[range->name_length - 1] == ' ')
        range->name_length--;
    return scan_index(open + 1, open + strlen(open), &range->left);
}

bool lvds_find_bus_range(const char *name, lvds_bus_range *range)
{
    const char *at = scan_left(name, range);
    if (!at || (*at != ':' && strncmp(at, "..", 2) != 0))
        return false;
    at = scan_index(at + (*at == ':' ? 1 : 2), at + strlen(at), &range->right);
    if (!at || strcmp(at, "]") != 0)
        return false;
    range->width = (uint64_t)llabs(range->left - range->right) + 1;
    return true;
}

lvds_stem lvds_file_stem(const char *path)
{
    lvds_stem stem;
    const char *slash = strrchr(path, '/');
    snprintf(stem.text, sizeof stem.text, "%s", slash ? slash + 1 : path);
    if (lvds_ends_with(stem.text, ".gz"))
        *strrchr(stem.text, '.') = '\0';
    char *dot = strrchr(stem.text, '.');
    if (dot)
        *dot = '\0';
    return stem;
}

static lvds_status fail_limit(lvds_channel_list *list, int limit, const char *what)
{
    return lvds_fail(list->context, LVDS_ERROR_LIMIT,
                     "%s: past the limit of %d %s; save only the signals of the link", list->file,
                     limit, what);
}

static lvds_status clean_name(lvds_channel_list *list, const char *name, size_t length,
                              char clean[NAME_ROOM])
{
    if (length > LVDS_MAX_NAME)
        return lvds_fail(list->context, LVDS_ERROR_LIMIT,
                         "%s: the name '%.40s...' is past the limit of %d bytes; shorten it",
                         list->file, name, LVDS_MAX_NAME);
    char *out = clean;
    for (size_t i = 0; i < length;) {
        unsigned byte = (uint8_t)name[i];
        size_t size = byte < 0x80 ? 1 : lvds_utf8_length(name + i, length - i);
        if (byte < ' ' || byte == 0x7f || (size == 0 && byte < 0xa0)) {
            *out++ = lvds_is_space((int)byte) ? ' ' : '?';
        } else if (size == 0) {
            *out++ = (char)(0xc0 | byte >> 6);
            *out++ = (char)(0x80 | (byte & 0x3f));
        } else {
            for (size_t k = 0; k < size; k++)
                *out++ = name[i + k];
        }
        i += LVDS_MAX(size, 1U);
    }
    *out = '\0';
    if (length == 0)
        snprintf(clean, NAME_ROOM, "%zu", list->count);
    return LVDS_OK;
}

/* Numbers `name` until no channel is called that with `tail` after it. An entry counts the
 * numbers handed out for it, so that many repeats of one name take linear time. */
static void make_unique(const lvds_channel_list *list, char name[NAME_ROOM], const char *tail)
{
    char *end = name + strlen(name);
    size_t room = NAME_ROOM - (size_t)(end - name);
    snprintf(end, room, "%s", tail);
    lvds_name *first = lvds_name_find(&list->names, name, strlen(name));
    for (const lvds_name *taken = first; taken;) {
        snprintf(end, room, "_%u%s", ++first->value + 1, tail);
        taken = lvds_name_find(&list->names, name, strlen(name));
    }
    name[strlen(name) - strlen(tail)] = '\0';
}

static lvds_status append(lvds_channel_list *list, char name[NAME_ROOM], lvds_channel channel,
                          uint64_t tag)
{
    lvds_context *context = list->context;
    if (lvds_name_find(&list->names, name, strlen(name)))
        make_unique(list, name, "");
    size_t length = strlen(name);
    list->name_bytes += length;
    if (list->count == LVDS_MAX_CHANNELS)
        return fail_limit(list, LVDS_MAX_CHANNELS, "channels");
    if (list->name_bytes > LVDS_MAX_NAME_BYTES)
        return fail_limit(list, LVDS_MAX_NAME_BYTES, "bytes in the names of all channels");
    size_t count = list->count + 1;
    LVDS_TRY(lvds_reserve(context, &list->channels, &list->channel_room, count, sizeof channel));
    LVDS_TRY(lvds_reserve(context, &list->tags, &list->tag_room, count, sizeof tag));
    const lvds_name *entry = lvds_name_enter(context, &list->names, name, length);
    if (!entry)
        return LVDS_ERROR_MEMORY;
    channel.name = entry->text;
    list->channels[list->count] = channel;
    list->tags[list->count++] = tag;
    return LVDS_OK;
}

static lvds_status keep_bus_name(lvds_channel_list *list, const char *name, size_t length,
                                 const char **kept)
{
    const lvds_name *entry = lvds_name_enter(list->context, &list->buses, name, length);
    if (!entry)
        return LVDS_ERROR_MEMORY;
    *kept = entry->text;
    return LVDS_OK;
}

lvds_status lvds_channel_list_add(lvds_channel_list *list, const char *name, bool analog,
                                  uint64_t tag)
{
    char clean[NAME_ROOM];
    LVDS_TRY(clean_name(list, name, strlen(name), clean));
    return append(list, clean, (lvds_channel){.analog = analog}, tag);
}

lvds_status lvds_channel_list_add_bits(lvds_channel_list *list, const char *name, uint64_t width,
                                       uint64_t tag)
{
    if (width > LVDS_MAX_CHANNELS - list->count)
        return fail_limit(list, LVDS_MAX_CHANNELS, "channels");
    lvds_bus_range range;
    if (!lvds_find_bus_range(name, &range) || range.width != width) {
        if (width == 1)
            return lvds_channel_list_add(list, name, false, tag);
        range = (lvds_bus_range){.name_length = strlen(name), .left = (int64_t)width - 1};
    }
    char text[NAME_ROOM];
    char index[SUFFIX_ROOM];
    LVDS_TRY(clean_name(list, name, range.name_length, text));
    snprintf(index, sizeof index, "[%lld]", (long long)range.right);
    make_unique(list, text, index);
    size_t length = strlen(text);
    lvds_channel channel = {.bus_width = (uint32_t)width};
    LVDS_TRY(keep_bus_name(list, text, length, &channel.bus));
    long long step = range.left < range.right ? -1 : 1;
    for (; channel.bus_bit < width; channel.bus_bit++) {
        snprintf(text + length, SUFFIX_ROOM, "[%lld]", range.right + step * channel.bus_bit);
        LVDS_TRY(append(list, text, channel, tag + channel.bus_bit));
    }
    return LVDS_OK;
}

/* Whether the channel is a plain one named like "d[2]". The index is put in `left`. */
static bool is_loose_bit(const lvds_channel *channel, lvds_bus_range *range)
{
    const char *rest = channel->bus || channel->analog ? NULL : scan_left(channel->name, range);
    return rest && strcmp(rest, "]") == 0 && range->name_length > 0;
}

/* How many channels from `first` on are bits of one name whose indexes go by `step`. */
static size_t run_length(const lvds_channel_list *list, size_t first, const lvds_bus_range *range,
                         int64_t step)
{
    const lvds_channel *run = list->channels + first;
    size_t length = 1;
    lvds_bus_range next;
    while (first + length < list->count && is_loose_bit(&run[length], &next) &&
           next.name_length == range->name_length &&
           next.left == range->left + step * (int64_t)length &&
           memcmp(run[length].name, run->name, range->name_length) == 0)
        length++;
    return length;
}

static void reverse(lvds_channel_list *list, size_t low, size_t high)
{
    for (; low < high; low++, high--) {
        lvds_channel channel = list->channels[low];
        uint64_t tag = list->tags[low];
        list->channels[low] = list->channels[high];
        list->tags[low] = list->tags[high];
        list->channels[high] = channel;
        list->tags[high] = tag;
    }
}

lvds_status lvds_channel_list_group_bits(lvds_channel_list *list)
{
    for (size_t first = 0; first < list->count; first++) {
        lvds_channel *run = list->channels + first;
        lvds_bus_range range;
        if (!is_loose_bit(run, &range))
            continue;
        size_t falling = run_length(list, first, &range, -1);
        size_t width = falling > 1 ? falling : run_length(list, first, &range, 1);
        if (width == 1)
            continue;
        const char *bus = NULL;
        LVDS_TRY(keep_bus_name(list, run->name, range.name_length, &bus));
        reverse(list, first, first + falling - 1);
        for (uint32_t bit = 0; bit < width; bit++)
            run[bit] = (lvds_channel){run[bit].name, false, bus, (uint32_t)width, bit};
    }
    return LVDS_OK;
}

static lvds_status join_name(lvds_channel_list *list, const char *prefix, const char *name,
                             char clean[NAME_ROOM])
{
    char joined[NAME_ROOM];
    snprintf(joined, sizeof joined, "%s%s", prefix, name);
    return clean_name(list, joined, strlen(joined), clean);
}

lvds_status lvds_channel_list_copy(lvds_channel_list *list, const lvds_signal_info *from,
                                   const char *prefix, uint64_t tag)
{
    char name[NAME_ROOM];
    const char *bus = NULL;
    for (size_t i = 0; i < from->channel_count; i++) {
        lvds_channel channel = from->channels[i];
        if (channel.bus && channel.bus_bit == 0) {
            LVDS_TRY(join_name(list, prefix, channel.bus, name));
            LVDS_TRY(keep_bus_name(list, name, strlen(name), &bus));
        }
        channel.bus = channel.bus ? bus : NULL;
        LVDS_TRY(join_name(list, prefix, channel.name, name));
        LVDS_TRY(append(list, name, channel, tag + i));
    }
    return LVDS_OK;
}

void lvds_channel_list_publish(const lvds_channel_list *list, lvds_signal_info *info)
{
    info->channels = list->channels;
    info->channel_count = list->count;
}

void lvds_channel_list_release(lvds_channel_list *list)
{
    free(list->channels);
    free(list->tags);
    lvds_name_table_release(&list->names);
    lvds_name_table_release(&list->buses);
    *list = (lvds_channel_list){0};
}
