/* A Xilinx coefficient file (.coe) that initialises a block memory. */
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    lvds_rows_describe_words(file, ";");
    lvds_spout_print(&file->out, "memory_initialization_radix=16;\nmemory_initialization_vector=");
    return LVDS_OK;
}

/* Only the next word tells that a word was not the last, so it brings the comma. */
static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    if (file->row > 0)
        *at++ = ',';
    *at++ = '\n';
    return lvds_put_row_hex(at, row, 0, file->row_bits);
}

static lvds_status end(lvds_row_file *file)
{
    lvds_spout_print(&file->out, ";\n");
    return LVDS_OK;
}

static const lvds_row_format format = {.begin = begin, .line = line, .end = end};

const lvds_writer_format lvds_coe_writer = {"coe", ".coe",
                                            LVDS_ROW_WRITER(&format, LVDS_WRITES_WORDS)};
