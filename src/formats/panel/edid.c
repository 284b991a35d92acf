/* The preferred timing of an EDID, given as bytes or as a hex dump. */
#include "formats/panel/timing_import.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"

enum { BLOCK = 128, FIRST_DESCRIPTOR = 54, DESCRIPTOR = 18, TAG_NAME = 0xfc, TAG_RANGES = 0xfd };

static const uint8_t magic[] = {0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0};
static const uint8_t swapped_magic[] = {0xff, 0, 0xff, 0xff, 0xff, 0xff, 0, 0xff};
static const char hex_digits[] = "0123456789abcdef";
static const char gaps[] = " \t\r,:;|=[]{}<>\\\"";

typedef struct edid_block {
    uint8_t bytes[BLOCK];
    size_t size;
} edid_block;

/* Appends the bytes of the words from `at` on, up to the first word that is not hex. */
static void scan_bytes(const char *at, size_t most, edid_block *edid)
{
    for (size_t limit = LVDS_MIN(edid->size + most, (size_t)BLOCK); edid->size < limit;) {
        at += strspn(at, gaps);
        at += lvds_starts_with(at, "0x") ? 2 : 0;
        size_t digits = strspn(at, hex_digits);
        if (digits == 0 || digits % 2 != 0 || !strchr(gaps, at[digits]))
            return;
        for (; digits > 0 && edid->size < limit; digits -= 2, at += 2)
            edid->bytes[edid->size++] = (uint8_t)((strchr(hex_digits, at[0]) - hex_digits) << 4 |
                                                  (strchr(hex_digits, at[1]) - hex_digits));
    }
}

static const char *skip_word(const char *at)
{
    at += strspn(at, gaps);
    return at + strcspn(at, gaps);
}

/* Reads the line if the EDID starts in it, and tells whether an address comes before the bytes. */
static bool scan_first_line(const char *line, edid_block *edid, bool *addressed)
{
    const char *at = line;
    for (unsigned words = 0; *at && words < 16; words++, at = skip_word(at)) {
        edid->size = 0;
        scan_bytes(at, BLOCK, edid);
        *addressed = words == 1 && line[strspn(line, gaps)] == '0';
        if (edid->size >= sizeof magic && (memcmp(edid->bytes, magic, sizeof magic) == 0 ||
                                           memcmp(edid->bytes, swapped_magic, sizeof magic) == 0))
            return true;
    }
    edid->size = 0;
    return false;
}

/* A dump with addresses may have a column of characters too, so its first line sets the width. */
static void scan_dump(char *text, edid_block *edid)
{
    bool addressed = false;
    while (text && !scan_first_line(lvds_next_item(&text, '\n'), edid, &addressed))
        continue;
    size_t width = addressed ? edid->size : BLOCK;
    while (text && edid->size < BLOCK) {
        const char *line = lvds_next_item(&text, '\n');
        scan_bytes(addressed ? skip_word(line) : line, width, edid);
    }
    if (edid->bytes[0] == 0xff) /* plain hexdump shows little-endian words */
        for (size_t i = 0; i < BLOCK; i += 2)
            lvds_put_u16(edid->bytes + i, __builtin_bswap16(lvds_get_u16(edid->bytes + i)));
}

static lvds_status find_block(lvds_context *context, const uint8_t *bytes, size_t size,
                              edid_block *edid)
{
    if (size >= sizeof magic && memcmp(bytes, magic, sizeof magic) == 0) {
        edid->size = LVDS_MIN(size, (size_t)BLOCK);
        memcpy(edid->bytes, bytes, edid->size);
        return LVDS_OK;
    }
    char *text = lvds_import_copy(context, (const char *)bytes, size);
    if (!text)
        return LVDS_ERROR_MEMORY;
    for (size_t i = 0; i < size; i++)
        text[i] = lvds_lower(text[i]);
    scan_dump(text, edid);
    free(text);
    return edid->size > 0 ? LVDS_OK : LVDS_END;
}

static lvds_porches porches(const uint8_t *sizes, int front, int sync)
{
    int blanking = sizes[1] | (sizes[2] & 0x0f) << 8;
    return (lvds_porches){sizes[0] | (sizes[2] & 0xf0) << 4, front, sync, blanking - front - sync};
}

static lvds_imported_mode detailed_timing(const uint8_t *d)
{
    lvds_imported_mode mode = {
        .kind = "an EDID",
        .pixel_clock = lvds_get_u16(d) * 1e4,
        .h = porches(d + 2, d[8] | (d[11] & 0xc0) << 2, d[9] | (d[11] & 0x30) << 4),
        .v = porches(d + 5, d[10] >> 4 | (d[11] & 0x0c) << 2, (d[10] & 0x0f) | (d[11] & 0x03) << 4),
        .interlaced = d[17] & 0x80};
    if ((d[17] & 0x18) == 0x18) { /* separate digital syncs */
        mode.h.polarity = d[17] & 0x02 ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
        mode.v.polarity = d[17] & 0x04 ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
    }
    return mode;
}

static void read_display_descriptor(const uint8_t *d, lvds_panel *panel)
{
    if (d[3] == TAG_NAME) {
        snprintf(panel->name, sizeof panel->name, "%.13s", (const char *)d + 5);
        panel->name[strcspn(panel->name, "\n")] = '\0';
    } else if (d[3] == TAG_RANGES && d[6] > 0) {
        /* The rates are rounded to whole hertz: a monitor for 59.94 Hz says 60. */
        lvds_range rates = {d[5] + ((d[4] & 3) == 3 ? 255 : 0) - 0.5, NAN,
                            d[6] + (d[4] & 2 ? 255 : 0) + 0.5};
        panel->limits[LVDS_LIMIT_FRAME_RATE] = (lvds_limit){1, {rates}};
    }
}

lvds_status lvds_import_edid(lvds_context *context, const char *name, const uint8_t *bytes,
                             size_t size, lvds_panel *panel)
{
    edid_block edid = {{0}};
    LVDS_TRY(find_block(context, bytes, size, &edid));
    if (edid.size < BLOCK)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: the EDID stops after %zu of its 128 bytes; read it again, and give "
                         "hexdump or od the option -v",
                         name, edid.size);
    unsigned sum = 0;
    for (size_t i = 0; i < BLOCK; i++)
        sum += edid.bytes[i];
    if (sum % 256 != 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: the EDID's checksum is wrong; read it again or, if you edited it, "
                         "set byte 127 to 0x%02x",
                         name, (edid.bytes[BLOCK - 1] - sum) % 256);
    const uint8_t *preferred = NULL;
    for (size_t at = FIRST_DESCRIPTOR; at + DESCRIPTOR <= BLOCK; at += DESCRIPTOR) {
        if (lvds_get_u16(edid.bytes + at) == 0)
            read_display_descriptor(edid.bytes + at, panel);
        else if (!preferred)
            preferred = edid.bytes + at;
    }
    if (!preferred)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: the EDID's first block has no detailed timing; give a modeline, or "
                         "--size, --total and --rate",
                         name);
    lvds_imported_mode mode = detailed_timing(preferred);
    return lvds_import_mode(context, name, &mode, panel);
}
