/* CSV in sigrok's dialect: the rate in a comment, the names, then a row for each sample. */
#include <math.h>

#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    if (file->plan->row_rate > 0)
        lvds_spout_print(&file->out, "; Samplerate: %lld Hz\n", llround(file->plan->row_rate));
    return lvds_rows_print_columns(file);
}

static const lvds_row_format format = {.begin = begin, .line = lvds_rows_csv_line};

const lvds_writer_format lvds_csv_writer = {
    "csv", ".csv", LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
