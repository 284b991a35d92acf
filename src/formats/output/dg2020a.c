/* The CSV that a Tektronix DG2020A imports: DOS lines of bits, with no heading. */
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    return lvds_put_crlf(lvds_put_row_bits(at, row, file->row_bits));
}

static const lvds_row_format format = {.line = line};

const lvds_writer_format lvds_dg2020a_writer = {
    "dg2020a", NULL, LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
