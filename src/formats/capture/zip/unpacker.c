/* A member that fits the budget is inflated in one go by libdeflate, which is the faster. zlib
 * streams one that is larger, or cut short. */
#include "formats/capture/zip/unpacker.h"

#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <zip.h>
#include <zlib.h>

enum { LARGEST_STEP = 1 << 20, PACKED_STEP = 1 << 15 };

struct lvds_unpacker {
    lvds_context *context; /* of the present call */
    const lvds_zip *zip;
    const lvds_zip_member *member;
    const lvds_zip_member *end;
    size_t budget;
    bool begun; /* the rest describes `member` */
    zip_file_t *file;
    uint64_t taken;
    uint64_t made;
    uint32_t crc;
    uint64_t progress;
    uint8_t *packed;
    size_t packed_room;
    struct libdeflate_decompressor *whole;
    z_stream stream;
    bool has_stream;
};

lvds_status lvds_unpacker_create(const lvds_zip *zip, lvds_zip_series series, size_t budget,
                                 lvds_unpacker **unpacker)
{
    *unpacker = lvds_alloc(zip->context, 1, sizeof **unpacker);
    if (!*unpacker)
        return LVDS_ERROR_MEMORY;
    **unpacker =
        (lvds_unpacker){.zip = zip,
                        .member = series.members,
                        .end = series.count ? series.members + series.count : series.members,
                        .budget = budget};
    return LVDS_OK;
}

static void close_member(lvds_unpacker *unpacker)
{
    if (unpacker->file)
        zip_fclose(unpacker->file);
    if (unpacker->has_stream)
        inflateEnd(&unpacker->stream);
    unpacker->file = NULL;
    unpacker->begun = unpacker->has_stream = false;
}

void lvds_unpacker_free(lvds_unpacker *unpacker)
{
    if (!unpacker)
        return;
    close_member(unpacker);
    libdeflate_free_decompressor(unpacker->whole);
    free(unpacker->packed);
    free(unpacker);
}

static lvds_status fail_member(lvds_unpacker *unpacker, const char *cause)
{
    char number[24] = "";
    if (unpacker->member->number >= 0)
        snprintf(number, sizeof number, "%lld", (long long)unpacker->member->number);
    return lvds_fail(unpacker->context, LVDS_ERROR_INPUT,
                     "%s: cannot unpack the member %s%s: %s; copy or save the file again",
                     unpacker->zip->name, unpacker->member->stem, number, cause);
}

static lvds_status fail_memory(lvds_unpacker *unpacker)
{
    return lvds_fail(unpacker->context, LVDS_ERROR_MEMORY, "%s: out of memory",
                     unpacker->zip->name);
}

static lvds_status open_member(lvds_unpacker *unpacker)
{
    const lvds_zip_member *member = unpacker->member;
    zip_t *archive = unpacker->zip->archive;
    unpacker->begun = true;
    unpacker->taken = unpacker->made = unpacker->crc = 0;
    if (!archive)
        return LVDS_OK;
    unpacker->file =
        zip_fopen_index(archive, member->where, member->deflated ? ZIP_FL_COMPRESSED : 0);
    if (!unpacker->file && zip_error_code_zip(zip_get_error(archive)) == ZIP_ER_MEMORY)
        return fail_memory(unpacker);
    return unpacker->file ? LVDS_OK : fail_member(unpacker, zip_strerror(archive));
}

static lvds_status finish_member(lvds_unpacker *unpacker)
{
    const lvds_zip_member *member = unpacker->member;
    if (!member->cut && (unpacker->made != member->size || unpacker->crc != member->crc))
        return fail_member(unpacker, "its length or checksum is wrong");
    close_member(unpacker);
    unpacker->member++;
    return LVDS_OK;
}

/* Reads the member's next bytes as they are stored. `count` becomes how many there were. */
static lvds_status take(lvds_unpacker *unpacker, uint8_t *bytes, size_t *count)
{
    const lvds_zip_member *member = unpacker->member;
    *count = (size_t)LVDS_MIN(*count, member->packed_size - unpacker->taken);
    if (*count == 0)
        return LVDS_OK;
    if (unpacker->file && zip_fread(unpacker->file, bytes, *count) != (zip_int64_t)*count)
        return fail_member(unpacker, "its data is damaged or incomplete");
    if (!unpacker->file &&
        lvds_zip_read_at(unpacker->zip, member->where + unpacker->taken, bytes, *count) < *count)
        return fail_member(unpacker, "reading failed");
    unpacker->taken += *count;
    unpacker->progress += *count;
    return LVDS_OK;
}

static lvds_status take_packed(lvds_unpacker *unpacker, size_t *count)
{
    LVDS_TRY(
        lvds_reserve(unpacker->context, &unpacker->packed, &unpacker->packed_room, *count + 1, 1));
    return take(unpacker, unpacker->packed, count);
}

static lvds_status inflate_whole(lvds_unpacker *unpacker, uint8_t *bytes, size_t size)
{
    size_t packed = (size_t)unpacker->member->packed_size;
    LVDS_TRY(take_packed(unpacker, &packed));
    if (!unpacker->whole)
        unpacker->whole = libdeflate_alloc_decompressor();
    if (!unpacker->whole)
        return fail_memory(unpacker);
    if (size > 0 && libdeflate_deflate_decompress(unpacker->whole, unpacker->packed, packed, bytes,
                                                  size, NULL) != LIBDEFLATE_SUCCESS)
        return fail_member(unpacker, "its data is damaged");
    return LVDS_OK;
}

/* `size` becomes how many bytes were made, which is fewer only at the member's end. */
static lvds_status inflate_some(lvds_unpacker *unpacker, uint8_t *bytes, size_t *size)
{
    z_stream *stream = &unpacker->stream;
    if (!unpacker->has_stream) {
        *stream = (z_stream){0};
        if (inflateInit2(stream, -MAX_WBITS) != Z_OK)
            return fail_memory(unpacker);
        unpacker->has_stream = true;
    }
    stream->next_out = bytes;
    stream->avail_out = (uInt)*size;
    int result = Z_OK;
    while (result == Z_OK && stream->avail_out > 0) {
        if (stream->avail_in == 0) {
            size_t packed = PACKED_STEP;
            LVDS_TRY(take_packed(unpacker, &packed));
            stream->next_in = unpacker->packed;
            stream->avail_in = (uInt)packed;
        }
        result = inflate(stream, Z_NO_FLUSH);
    }
    *size -= stream->avail_out;
    if (result == Z_MEM_ERROR)
        return fail_memory(unpacker);
    bool sound = result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR;
    return sound ? LVDS_OK : fail_member(unpacker, "its data is damaged");
}

static lvds_status unpack_some(lvds_unpacker *unpacker, lvds_piece *piece, size_t step)
{
    const lvds_zip_member *member = unpacker->member;
    bool whole = member->deflated && !member->cut && member->size <= unpacker->budget &&
                 member->packed_size <= unpacker->budget - member->size;
    size_t size = whole ? (size_t)member->size : step;
    LVDS_TRY(
        lvds_reserve(unpacker->context, &piece->bytes, &piece->room, piece->size + size + 1, 1));
    if (!unpacker->begun)
        LVDS_TRY(open_member(unpacker));
    uint8_t *bytes = piece->bytes + piece->size;
    if (whole)
        LVDS_TRY(inflate_whole(unpacker, bytes, size));
    else
        LVDS_TRY(member->deflated ? inflate_some(unpacker, bytes, &size)
                                  : take(unpacker, bytes, &size));
    piece->size += size;
    unpacker->made += size;
    unpacker->crc = libdeflate_crc32(unpacker->crc, bytes, size);
    bool overlong = !member->cut && unpacker->made > member->size;
    return whole || size < step || overlong ? finish_member(unpacker) : LVDS_OK;
}

lvds_status lvds_unpack(lvds_context *context, lvds_unpacker *unpacker, lvds_piece *piece)
{
    unpacker->context = context;
    size_t step = LVDS_MIN(unpacker->budget / 2, (size_t)LARGEST_STEP);
    for (size_t enough = piece->size + step / 2;
         piece->size < enough && unpacker->member != unpacker->end;)
        LVDS_TRY(unpack_some(unpacker, piece, step));
    piece->progress = unpacker->progress;
    return lvds_check_cancel(context);
}
