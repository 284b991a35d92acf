/* The records are those of PKWARE's APPNOTE, with ZIP64 only where a field overflows. */
#include "formats/output/zip.h"

#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

enum {
    STORED = 0,
    DEFLATED = 8,
    VERSION_PLAIN = 20,
    VERSION_ZIP64 = 45,
    FIRST_DATE = 0x21, /* 1980-01-01, so that the same input gives the same file */
    RECORD_ROOM = 128  /* for any record, without its name */
};

typedef struct member {
    size_t name_length;
    size_t size;
    size_t packed_size;
    unsigned method;
    uint32_t crc;
} member;

static uint8_t *put(uint8_t *at, uint64_t value, size_t size)
{
    for (size_t i = 0; i < size; i++)
        *at++ = (uint8_t)(value >> 8 * i);
    return at;
}

/* The fields that a member's header and its directory entry share. */
static uint8_t *put_member(uint8_t *at, const member *m, unsigned version, size_t extra_size)
{
    at = put(at, version, 2);
    at = put(at, 0, 2); /* flags */
    at = put(at, m->method, 2);
    at = put(at, 0, 2); /* time */
    at = put(at, FIRST_DATE, 2);
    at = put(at, m->crc, 4);
    at = put(at, m->packed_size, 4);
    at = put(at, m->size, 4);
    at = put(at, m->name_length, 2);
    return put(at, extra_size, 2);
}

static void emit(lvds_zip_writer *zip, const void *bytes, size_t count)
{
    lvds_spout_write(zip->out, bytes, count);
    zip->offset += count;
}

static lvds_status list_member(lvds_zip_writer *zip, const char *name, const member *m)
{
    LVDS_TRY(lvds_reserve(zip->out->context, &zip->directory, &zip->directory_room,
                          zip->directory_size + RECORD_ROOM + m->name_length, 1));
    bool far = zip->offset >= UINT32_MAX;
    uint8_t *at = put(zip->directory + zip->directory_size, 0x02014b50, 4);
    at = put(at, VERSION_ZIP64, 2);
    at = put_member(at, m, far ? VERSION_ZIP64 : VERSION_PLAIN, far ? 12 : 0);
    at = put(at, 0, 6); /* comment length, disk, internal attributes */
    at = put(at, 0, 4); /* external attributes */
    at = put(at, far ? UINT32_MAX : zip->offset, 4);
    at = mempcpy(at, name, m->name_length);
    if (far) {
        at = put(at, 1, 2); /* the ZIP64 field, of 8 bytes */
        at = put(at, 8, 2);
        at = put(at, zip->offset, 8);
    }
    zip->directory_size = (size_t)(at - zip->directory);
    zip->members++;
    return LVDS_OK;
}

lvds_status lvds_zip_writer_add(lvds_zip_writer *zip, const char *name, const void *bytes,
                                size_t size)
{
    lvds_context *context = zip->out->context;
    if (!zip->compressor && !(zip->compressor = libdeflate_alloc_compressor(1)))
        return lvds_fail(context, LVDS_ERROR_MEMORY, "out of memory for compression");
    LVDS_TRY(lvds_reserve(context, &zip->packed, &zip->packed_room, size, 1));
    size_t packed = libdeflate_deflate_compress(zip->compressor, bytes, size, zip->packed, size);
    member m = {strlen(name), size, packed ? packed : size, packed ? DEFLATED : STORED,
                libdeflate_crc32(0, bytes, size)};
    LVDS_TRY(list_member(zip, name, &m));

    uint8_t header[RECORD_ROOM];
    uint8_t *end = put_member(put(header, 0x04034b50, 4), &m, VERSION_PLAIN, 0);
    emit(zip, header, (size_t)(end - header));
    emit(zip, name, m.name_length);
    emit(zip, packed ? zip->packed : bytes, m.packed_size);
    return zip->out->status;
}

static uint8_t *put_zip64_end(uint8_t *at, const lvds_zip_writer *zip, uint64_t directory_offset)
{
    at = put(at, 0x06064b50, 4);
    at = put(at, 44, 8); /* the length of the rest of this record */
    at = put(at, VERSION_ZIP64, 2);
    at = put(at, VERSION_ZIP64, 2);
    at = put(at, 0, 8); /* disk numbers */
    at = put(at, zip->members, 8);
    at = put(at, zip->members, 8);
    at = put(at, zip->directory_size, 8);
    at = put(at, directory_offset, 8);
    at = put(at, 0x07064b50, 4); /* the locator of the record above */
    at = put(at, 0, 4);
    at = put(at, zip->offset, 8);
    return put(at, 1, 4); /* disks */
}

lvds_status lvds_zip_writer_finish(lvds_zip_writer *zip)
{
    uint64_t directory_offset = zip->offset;
    emit(zip, zip->directory, zip->directory_size);
    uint8_t records[RECORD_ROOM];
    uint8_t *at = records;
    if (zip->offset >= UINT32_MAX || zip->members >= UINT16_MAX)
        at = put_zip64_end(at, zip, directory_offset);
    at = put(at, 0x06054b50, 4);
    at = put(at, 0, 4); /* disk numbers */
    at = put(at, LVDS_MIN(zip->members, UINT16_MAX), 2);
    at = put(at, LVDS_MIN(zip->members, UINT16_MAX), 2);
    at = put(at, LVDS_MIN(zip->directory_size, UINT32_MAX), 4);
    at = put(at, LVDS_MIN(directory_offset, UINT32_MAX), 4);
    at = put(at, 0, 2); /* comment length */
    emit(zip, records, (size_t)(at - records));
    return zip->out->status;
}

void lvds_zip_writer_release(lvds_zip_writer *zip)
{
    libdeflate_free_compressor(zip->compressor);
    free(zip->packed);
    free(zip->directory);
}
