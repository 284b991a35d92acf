/* Headerless samples, as sigrok's "binary": channel n is bit n of each little-endian sample. */
#include "base/number.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    if (file->plan->row_rate > 0)
        lvds_note(file->context, "%s has no header; read it with --channels %u --sample-rate %s",
                  lvds_output_name(file->out.output), file->row_bits,
                  lvds_decimal(file->plan->row_rate, 12).text);
    return LVDS_OK;
}

static lvds_status write_block(void *user, const uint8_t *rows, size_t count)
{
    lvds_row_file *file = user;
    lvds_spout_write(&file->out, rows, count * file->row_size);
    return file->out.status;
}

static const lvds_row_format format = {.begin = begin, .block = write_block};

const lvds_writer_format lvds_raw_writer = {
    "bin", ".bin", LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
