/* Lists an archive's members through libzip, and finds them by name. */
#include "formats/capture/zip/zip.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>
#include <zip.h>

#include "base/bytes.h"
#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/capture/formats.h"
#include "formats/capture/zip/stream.h"

/* Deflate cannot do better than 1032 to 1, and an idle capture comes close to that. To expand
 * further, an archive must use its bytes more than once. No instrument's software writes
 * so much idle time as one huge member, though, so the limit for that is lower. */
enum { MAX_EXPANSION = 1040, MAX_LUMP_EXPANSION = 500 };
enum { MAX_DIGITS = 9, LOCAL_HEADER = 30, TAIL = 4096 };

bool lvds_zip_starts_with(const uint8_t *head, size_t size, const char *prefix)
{
    size_t length = strlen(prefix);
    return size >= LOCAL_HEADER + length && memcmp(head, "PK\3\4", 4) == 0 &&
           memcmp(head + LOCAL_HEADER, prefix, length) == 0;
}

size_t lvds_zip_read_at(const lvds_zip *zip, uint64_t offset, void *bytes, size_t count)
{
    size_t done = 0;
    while (done < count) {
        ssize_t got =
            pread(zip->descriptor, (uint8_t *)bytes + done, count - done, (off_t)(offset + done));
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || errno != EINTR)
            break;
    }
    return done;
}

/* Returns the length of the stem. */
static size_t split_name(const char *name, size_t length, int64_t *number)
{
    size_t stem = length;
    while (stem > 0 && length - stem < MAX_DIGITS && lvds_is_digit(name[stem - 1]))
        stem--;
    uint64_t value = 0;
    *number = lvds_scan_integer(name + stem, name + length, &value) ? (int64_t)value : -1;
    return stem;
}

static lvds_status fail_too_many(lvds_zip *zip)
{
    return lvds_fail(zip->context, LVDS_ERROR_LIMIT,
                     "%s: past the limit of %d members in an archive; save a shorter capture",
                     zip->name, LVDS_MAX_MEMBERS);
}

lvds_status lvds_zip_add_member(lvds_zip *zip, const char *name, size_t length,
                                lvds_zip_member member)
{
    if (zip->count == LVDS_MAX_MEMBERS)
        return fail_too_many(zip);
    length = split_name(name, LVDS_MIN(length, (size_t)LVDS_MAX_NAME), &member.number);
    const lvds_name *stem = lvds_name_enter(zip->context, &zip->stems, name, length);
    if (!stem)
        return LVDS_ERROR_MEMORY;
    member.stem = stem->text;
    LVDS_TRY(lvds_reserve(zip->context, &zip->members, &zip->room, zip->count + 1, sizeof member));
    zip->members[zip->count++] = member;
    return LVDS_OK;
}

static lvds_status list_members(lvds_zip *zip)
{
    zip_int64_t count = zip_get_num_entries(zip->archive, 0);
    for (zip_uint64_t i = 0; (zip_int64_t)i < count; i++) {
        zip_stat_t entry;
        if (zip_stat_index(zip->archive, i, ZIP_FL_ENC_RAW, &entry) != 0)
            return lvds_fail(zip->context, LVDS_ERROR_INPUT, "%s: %s; save the capture again",
                             zip->name, zip_strerror(zip->archive));
        bool deflated = entry.comp_method == ZIP_CM_DEFLATE;
        lvds_zip_member member = {.where = i,
                                  .size = entry.size,
                                  .packed_size = deflated ? entry.comp_size : entry.size,
                                  .crc = entry.crc,
                                  .deflated = deflated};
        LVDS_TRY(lvds_zip_add_member(zip, entry.name, strlen(entry.name), member));
    }
    return LVDS_OK;
}

/* libzip loads a whole directory before it can be asked how long it is. */
static bool claims_too_many(const lvds_zip *zip)
{
    enum { COUNT_AT = 32 }; /* in the ZIP64 end record */
    uint8_t tail[TAIL];
    size_t size = lvds_zip_read_at(zip, zip->size - LVDS_MIN(zip->size, TAIL), tail, TAIL);
    const uint8_t *locator = memmem(tail, size, "PK\6\7", 4);
    const uint8_t *record = locator ? memmem(tail, (size_t)(locator - tail), "PK\6\6", 4) : NULL;
    return record && locator - record > COUNT_AT + 8 &&
           lvds_get_u64(record + COUNT_AT) > LVDS_MAX_MEMBERS;
}

static lvds_status read_directory(lvds_zip *zip)
{
    if (claims_too_many(zip))
        return fail_too_many(zip);
    int copy = fcntl(zip->descriptor, F_DUPFD_CLOEXEC, 0);
    if (copy < 0)
        return lvds_fail(zip->context, LVDS_ERROR_INPUT, "%s: cannot read: %s", zip->name,
                         strerror(errno));
    int error = 0;
    errno = 0;
    zip->archive = zip_fdopen(copy, 0, &error); /* which closes `copy` if it succeeds */
    if (zip->archive)
        return list_members(zip);
    /* libzip takes a directory that it had no memory for as a missing one. */
    bool out_of_memory = error == ZIP_ER_MEMORY || errno == ENOMEM;
    close(copy);
    if (out_of_memory)
        return lvds_fail(zip->context, LVDS_ERROR_MEMORY, "%s: out of memory", zip->name);
    LVDS_TRY(lvds_zip_salvage(zip));
    if (zip->count > 0)
        lvds_warn(zip->context,
                  "%s: the archive is cut short, or damaged at its end; using what comes before",
                  zip->name);
    return LVDS_OK;
}

static int compare_members(const void *left, const void *right)
{
    const lvds_zip_member *a = left;
    const lvds_zip_member *b = right;
    int order = strcmp(a->stem, b->stem);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

static lvds_status check_expansion(lvds_zip *zip)
{
    double expanded = 0;
    int broken = 0;
    for (const lvds_zip_member *member = zip->members; member < zip->members + zip->count;
         member++) {
        if (member->cut)
            continue;
        expanded += (double)LVDS_MAX(member->size, member->packed_size);
        if (member->size > LVDS_FREE_EXPANSION &&
            member->size / MAX_LUMP_EXPANSION > member->packed_size)
            broken = MAX_LUMP_EXPANSION;
    }
    if (expanded > LVDS_FREE_EXPANSION && expanded > (double)zip->size * MAX_EXPANSION)
        broken = MAX_EXPANSION;
    if (broken)
        return lvds_fail(zip->context, LVDS_ERROR_LIMIT,
                         "%s: it would expand to %s, past the limit of %d times its size; save the "
                         "capture again with sigrok or DSView",
                         zip->name, lvds_si(expanded, "B").text, broken);
    return LVDS_OK;
}

lvds_status lvds_zip_open(lvds_context *context, lvds_input *input, lvds_zip *zip)
{
    zip->context = context;
    zip->name = lvds_input_name(input);
    LVDS_TRY(lvds_input_as_file(input, &zip->descriptor, &zip->size));
    LVDS_TRY(read_directory(zip));
    if (zip->count == 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: not a ZIP archive, or one cut off at its start; copy it again",
                         zip->name);
    LVDS_TRY(check_expansion(zip));
    qsort(zip->members, zip->count, sizeof *zip->members, compare_members);
    return LVDS_OK;
}

void lvds_zip_release(lvds_zip *zip)
{
    if (zip->archive)
        zip_discard(zip->archive);
    free(zip->members);
    lvds_name_table_release(&zip->stems);
    *zip = (lvds_zip){0};
}

/* The first member with this stem and at least this number, or NULL. */
static const lvds_zip_member *find_from(const lvds_zip *zip, const char *stem, size_t length,
                                        int64_t number)
{
    const lvds_name *known = lvds_name_find(&zip->stems, stem, length);
    if (!known)
        return NULL;
    const lvds_zip_member key = {known->text, number};
    size_t low = 0;
    for (size_t high = zip->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_members(&zip->members[middle], &key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low < zip->count && zip->members[low].stem == key.stem ? &zip->members[low] : NULL;
}

lvds_zip_series lvds_zip_find(const lvds_zip *zip, const char *name)
{
    int64_t number = 0;
    size_t length = split_name(name, strlen(name), &number);
    const lvds_zip_member *member = find_from(zip, name, length, number);
    return (lvds_zip_series){member, member && member->number == number};
}

lvds_zip_series lvds_zip_find_chunks(const lvds_zip *zip, const char *stem, int64_t first)
{
    lvds_zip_series series = {find_from(zip, stem, strlen(stem), first), 0};
    for (const lvds_zip_member *member = series.members;
         member && member < zip->members + zip->count && member->stem == series.members->stem;
         member++, series.count++) {
        long long expected = first + (long long)series.count;
        if (member->number != expected) {
            lvds_warn(zip->context, "%s: the member %s%lld is missing; using what comes before",
                      zip->name, stem, expected);
            break;
        }
    }
    return series;
}

static lvds_status fail_without(lvds_zip *zip, const char *name, const char *kind)
{
    const char *foreign = lvds_foreign_extension(zip->name);
    if (lvds_zip_find(zip, "meta.json").count > 0)
        foreign = lvds_foreign_extension(".sal");
    if (foreign)
        return lvds_fail(zip->context, LVDS_ERROR_UNSUPPORTED, "%s: %s", zip->name, foreign);
    if (!zip->archive)
        return lvds_fail(zip->context, LVDS_ERROR_INPUT,
                         "%s: it is cut short, and lacks the member '%s' that describes a %s; copy "
                         "or save it again",
                         zip->name, name, kind);
    return lvds_fail(zip->context, LVDS_ERROR_UNSUPPORTED,
                     "%s: a ZIP archive, but not a %s, which has a member '%s'; if it holds "
                     "captures, unzip it first",
                     zip->name, kind, name);
}

static lvds_status copy_text(lvds_zip_stream *stream, lvds_string *text)
{
    for (;;) {
        const uint8_t *bytes = NULL;
        size_t have = 0;
        LVDS_TRY(lvds_zip_stream_peek(stream, 1, &bytes, &have));
        if (have == 0)
            return LVDS_OK;
        lvds_string_add(text, "%.*s", (int)have, (const char *)bytes);
        lvds_zip_stream_consume(stream, have);
    }
}

lvds_status lvds_zip_read_ini(lvds_zip *zip, const char *name, const char *kind,
                              lvds_ini_handler handler, void *user)
{
    lvds_zip_series series = lvds_zip_find(zip, name);
    if (series.count == 0 || series.members->cut)
        return fail_without(zip, name, kind);
    if (series.members->size > LVDS_MAX_DESCRIPTION)
        return lvds_fail(zip->context, LVDS_ERROR_LIMIT,
                         "%s: its '%s' is past the limit of %d bytes; save the capture again",
                         zip->name, name, LVDS_MAX_DESCRIPTION);
    lvds_zip_stream *stream = NULL;
    lvds_string text = {0};
    LVDS_TRY(lvds_zip_stream_open(zip, series, 1, &stream));
    lvds_status status = copy_text(stream, &text);
    lvds_zip_stream_free(stream);
    if (status == LVDS_OK)
        status = lvds_string_check(zip->context, &text);
    if (status == LVDS_OK) {
        status =
            lvds_ini_parse_verbatim(zip->context, name, lvds_string_text(&text), handler, user);
        if (status != LVDS_OK)
            lvds_place_error(zip->context, "%s", zip->name);
    }
    lvds_string_release(&text);
    return status;
}
