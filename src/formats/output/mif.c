/* An Intel (Altera) memory initialisation file (.mif). */
#include <inttypes.h>
#include <string.h>

#include "base/bytes.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    lvds_rows_describe_words(file, "--");
    lvds_spout_print(&file->out,
                     "DEPTH = %" PRIu64 ";\nWIDTH = %u;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\n"
                     "CONTENT BEGIN\n",
                     file->job->clocks, file->row_bits);
    return LVDS_OK;
}

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    uint8_t address[sizeof(uint64_t) + 1] = {0};
    lvds_put_u64(address, file->row);
    unsigned address_bits = 64 - (unsigned)__builtin_clzll((file->job->clocks - 1) | 1);
    at = stpcpy(lvds_put_row_hex(at, address, 0, address_bits), " : ");
    return stpcpy(lvds_put_row_hex(at, row, 0, file->row_bits), ";\n");
}

static lvds_status end(lvds_row_file *file)
{
    lvds_spout_print(&file->out, "END;\n");
    return LVDS_OK;
}

static const lvds_row_format format = {.begin = begin, .line = line, .end = end};

const lvds_writer_format lvds_mif_writer = {
    "mif", ".mif", LVDS_ROW_WRITER(&format, LVDS_WRITES_WORDS | LVDS_WRITES_LENGTH)};
