/* The ASCII disk file of the Keysight (HP) 16522A and 1670G pattern generators. It can hold no
 * comment, because the instrument takes any hex digit for data. */
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_status begin(lvds_row_file *file)
{
    const lvds_output_plan *plan = file->plan;
    lvds_spout_print(&file->out, "ASCII     000000\r\nASCDown\r\n");
    for (unsigned field = 0; field < plan->field_count; field++)
        lvds_spout_print(&file->out, "LABel '%s',%u\r\n",
                         lvds_field_name(plan, field, LVDS_NAME_LABEL).text, plan->field_bits);
    lvds_spout_print(&file->out, "VECTor\r\n*M\r\n"); /* every row is in the main sequence */
    return lvds_check_field_names(file->context, plan, LVDS_NAME_LABEL);
}

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    for (unsigned bit = 0; bit < file->row_bits; bit += file->plan->field_bits) {
        at = lvds_put_row_hex(at, row, bit, file->plan->field_bits);
        *at++ = ' ';
    }
    return lvds_put_crlf(at - 1);
}

static const lvds_row_format format = {.begin = begin, .line = line};

const lvds_writer_format lvds_16522a_writer = {
    "16522a", NULL, LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_WORDS)};
