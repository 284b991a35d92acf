/* A sigrok session (.sr), version 2. The metadata comes first, for readers of a pipe. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"
#include "formats/output/zip.h"

enum { CHUNK_SIZE = 1 << 20 };

typedef struct session {
    lvds_zip_writer zip;
    uint64_t chunks;
    size_t filled;
    uint8_t chunk[CHUNK_SIZE];
} session;

static lvds_status write_metadata(lvds_row_file *file, lvds_zip_writer *zip)
{
    lvds_string ini = {0};
    lvds_string_add(&ini, "[global]\n\n[device 1]\ncapturefile=logic-1\ntotal probes=%u\n",
                    file->row_bits);
    if (file->plan->row_rate > 0)
        lvds_string_add(&ini, "samplerate=%lld Hz\n", llround(file->plan->row_rate));
    lvds_string_add(&ini, "total analog=0\n");
    for (unsigned bit = 0; bit < file->row_bits; bit++)
        lvds_string_add(&ini, "probe%u=%s\n", bit + 1,
                        lvds_column_name(file->plan, bit, LVDS_NAME_INI).text);
    lvds_string_add(&ini, "unitsize=%zu\n", file->row_size);
    lvds_status status = lvds_string_check(file->context, &ini);
    if (status == LVDS_OK)
        status = lvds_zip_writer_add(zip, "metadata", ini.text, ini.length);
    lvds_string_release(&ini);
    return status;
}

static lvds_status begin(lvds_row_file *file)
{
    session *sr = file->state;
    sr->zip.out = &file->out;
    LVDS_TRY(lvds_check_field_names(file->context, file->plan, LVDS_NAME_INI));
    LVDS_TRY(lvds_zip_writer_add(&sr->zip, "version", "2", 1));
    return write_metadata(file, &sr->zip);
}

static lvds_status write_chunk(session *sr)
{
    char name[32];
    snprintf(name, sizeof name, "logic-1-%" PRIu64, ++sr->chunks);
    size_t size = sr->filled;
    sr->filled = 0;
    return lvds_zip_writer_add(&sr->zip, name, sr->chunk, size);
}

static lvds_status write_block(void *user, const uint8_t *rows, size_t count)
{
    const lvds_row_file *file = user;
    session *sr = file->state;
    size_t full = CHUNK_SIZE / file->row_size * file->row_size; /* sigrok wants whole samples */
    for (size_t left = count * file->row_size; left > 0;) {
        size_t part = LVDS_MIN(left, full - sr->filled);
        memcpy(sr->chunk + sr->filled, rows, part);
        sr->filled += part;
        rows += part;
        left -= part;
        if (sr->filled == full)
            LVDS_TRY(write_chunk(sr));
    }
    return LVDS_OK;
}

static lvds_status end(lvds_row_file *file)
{
    session *sr = file->state;
    if (sr->filled > 0)
        LVDS_TRY(write_chunk(sr));
    return lvds_zip_writer_finish(&sr->zip);
}

static void release(void *state)
{
    session *sr = state;
    lvds_zip_writer_release(&sr->zip);
}

static const lvds_row_format format = {sizeof(session), begin, .block = write_block, .end = end,
                                       .release = release};

const lvds_writer_format lvds_sigrok_writer = {
    "sr", ".sr", LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
