/* Custom data for the pattern generator of Digilent WaveForms, a column for each channel. */
#include "base/number.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    lvds_spout_print(&file->out, "#Digilent WaveForms Patterns data\n#%s\n",
                     lvds_rows_mode_text(file->job->mode).text);
    if (file->plan->row_rate > 0)
        lvds_spout_print(&file->out, "#Sample rate: %sHz\n",
                         lvds_decimal(file->plan->row_rate, 12).text);
    lvds_spout_print(&file->out, "\n");
    return lvds_rows_print_columns(file);
}

static const lvds_row_format format = {.begin = begin, .line = lvds_rows_csv_line};

const lvds_writer_format lvds_waveforms_writer = {
    "waveforms", NULL, LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
