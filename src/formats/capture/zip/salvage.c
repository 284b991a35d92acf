/* Finds the members of an archive that has lost its directory, which libzip cannot open. */
#include <stdlib.h>

#include "base/bytes.h"
#include "formats/capture/zip/zip.h"

enum {
    LOCAL_HEADER = 30,
    WINDOW = LOCAL_HEADER + 2 * UINT16_MAX,
    DESCRIPTOR = 16,
    DESCRIPTOR_64 = 24
};
enum { ENCRYPTED = 1 << 0, SIZES_FOLLOW = 1 << 3 };
enum { STORED = 0, DEFLATED = 8, ZIP64_FIELD = 1 };

/* Takes the sizes from a ZIP64 extra field, if there is one. */
static bool read_zip64(const uint8_t *extra, size_t size, lvds_zip_member *member)
{
    for (size_t at = 0; at + 20 <= size; at += 4U + lvds_get_u16(extra + at + 2)) {
        if (lvds_get_u16(extra + at) != ZIP64_FIELD)
            continue;
        if (member->size == UINT32_MAX || member->packed_size == UINT32_MAX) {
            member->size = lvds_get_u64(extra + at + 4);
            member->packed_size = lvds_get_u64(extra + at + 12);
        }
        return true;
    }
    return false;
}

/* A writer that cannot seek puts the sizes after the data, in a descriptor. It is known by its
 * signature and by stating its own distance. Returns its length, or 0 if the file ends first. */
static size_t find_descriptor(const lvds_zip *zip, uint8_t *window, bool zip64,
                              lvds_zip_member *member)
{
    size_t length = zip64 ? DESCRIPTOR_64 : DESCRIPTOR;
    for (uint64_t passed = 0;;) {
        size_t size = lvds_zip_read_at(zip, member->where + passed, window, WINDOW);
        if (size < length)
            return 0;
        for (const uint8_t *at = window; at + length <= window + size; at++, passed++) {
            if (memcmp(at, "PK\7\10", 4) != 0 || lvds_get_u32(at + 8) != (uint32_t)passed)
                continue;
            member->crc = lvds_get_u32(at + 4);
            member->packed_size = passed;
            member->size = zip64 ? lvds_get_u64(at + 16) : lvds_get_u32(at + 12);
            return length;
        }
    }
}

/* Adds the member at `offset` and moves past it. LVDS_END if there is none. */
static lvds_status add_next(lvds_zip *zip, uint8_t *window, uint64_t *offset)
{
    if (lvds_zip_read_at(zip, *offset, window, LOCAL_HEADER) < LOCAL_HEADER ||
        !lvds_zip_starts_with(window, LOCAL_HEADER, ""))
        return LVDS_END;
    unsigned flags = lvds_get_u16(window + 6);
    unsigned method = lvds_get_u16(window + 8);
    size_t name_length = lvds_get_u16(window + 26);
    size_t extra_length = lvds_get_u16(window + 28);
    lvds_zip_member member = {.where = *offset + LOCAL_HEADER + name_length + extra_length,
                              .crc = lvds_get_u32(window + 14),
                              .packed_size = lvds_get_u32(window + 18),
                              .size = lvds_get_u32(window + 22),
                              .deflated = method == DEFLATED};
    size_t rest = name_length + extra_length;
    if (flags & ENCRYPTED || (method != STORED && method != DEFLATED) || member.where > zip->size ||
        lvds_zip_read_at(zip, *offset + LOCAL_HEADER, window, rest) < rest)
        return LVDS_END;
    bool zip64 = read_zip64(window + name_length, extra_length, &member);
    LVDS_TRY(lvds_zip_add_member(zip, (const char *)window, name_length, member));
    lvds_zip_member *added = &zip->members[zip->count - 1];
    size_t descriptor = flags & SIZES_FOLLOW ? find_descriptor(zip, window, zip64, added) : 0;
    uint64_t left = zip->size - added->where;
    added->cut = added->packed_size > left || (flags & SIZES_FOLLOW && descriptor == 0);
    if (added->cut)
        added->packed_size = left;
    *offset = added->where + added->packed_size + descriptor;
    return lvds_check_cancel(zip->context);
}

lvds_status lvds_zip_salvage(lvds_zip *zip)
{
    uint8_t *window = lvds_alloc(zip->context, WINDOW, 1);
    lvds_status status = window ? LVDS_OK : LVDS_ERROR_MEMORY;
    for (uint64_t offset = 0; status == LVDS_OK;)
        status = add_next(zip, window, &offset);
    free(window);
    return status == LVDS_END ? LVDS_OK : status;
}
