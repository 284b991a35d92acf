/* Words for Verilog's $readmemh, one a line. */
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    lvds_rows_describe_words(file, "//");
    return LVDS_OK;
}

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    at = lvds_put_row_hex(at, row, 0, file->row_bits);
    *at++ = '\n';
    return at;
}

static const lvds_row_format format = {.begin = begin, .line = line};

const lvds_writer_format lvds_readmemh_writer = {"readmemh", ".hex|.mem|.memh",
                                                 LVDS_ROW_WRITER(&format, LVDS_WRITES_WORDS)};
