/* The text files of arbitrary waveform generators, which are one family: analog channels at two
 * levels, then digital markers. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

enum { WITH_MARKERS = 3, M8194A_CHANNELS = 4, DAC_BITS = 14 };
enum { ABILITIES = LVDS_WRITES_SERIAL | LVDS_WRITES_LEVELS };

/* The text of a 0 and of a 1. */
typedef struct levels {
    lvds_number_text text[2];
} levels;

static const char *scan_level(const char *at, char follower, double *level)
{
    at += strspn(at, " ");
    at = lvds_scan_number(at, at + strlen(at), '.', level);
    return at && *at == follower && fabs(*level) <= 1 ? at + 1 : NULL;
}

static lvds_status read_levels(const lvds_row_file *file, double level[2])
{
    const char *given = lvds_settings_get(file->job->settings, "levels");
    const char *high = scan_level(given ? given : "-1,1", ',', &level[0]);
    if (high && scan_level(high, '\0', &level[1]) && level[0] != level[1])
        return LVDS_OK;
    return lvds_fail(file->context, LVDS_ERROR_USAGE,
                     "--levels takes two different fractions of the generator's full scale, each "
                     "from -1 to 1, as in --levels=-0.35,0.35");
}

static lvds_status begin_decimal(lvds_row_file *file)
{
    levels *texts = file->state;
    double level[2] = {0};
    LVDS_TRY(read_levels(file, level));
    for (int bit = 0; bit < 2; bit++)
        texts->text[bit] = lvds_decimal(level[bit], 6);
    return LVDS_OK;
}

/* Offset binary, top bit first. */
static lvds_status begin_binary(lvds_row_file *file)
{
    levels *texts = file->state;
    double level[2] = {0};
    LVDS_TRY(read_levels(file, level));
    for (int bit = 0; bit < 2; bit++) {
        long code = lround((level[bit] + 1) / 2 * ((1 << DAC_BITS) - 1));
        char *at = texts->text[bit].text;
        for (int digit = DAC_BITS - 1; digit >= 0; digit--) {
            *at++ = (char)('0' + ((code >> digit) & 1));
            *at++ = digit ? ',' : '\0';
        }
    }
    return LVDS_OK;
}

static lvds_status begin_m8194a(lvds_row_file *file)
{
    if (file->plan->row_rate > 0)
        lvds_spout_print(&file->out, "SampleRate=%s\r\n",
                         lvds_decimal(file->plan->row_rate, 12).text);
    for (unsigned channel = 1; channel <= file->row_bits; channel++)
        lvds_spout_print(&file->out, "Y%u%s", channel, channel < file->row_bits ? "," : "\r\n");
    return begin_decimal(file);
}

/* A marker without a channel stays 0, as the spare bits of a row do. */
static char *line_with_markers(const lvds_row_file *file, const uint8_t *row, char *at)
{
    const levels *texts = file->state;
    at = stpcpy(at, texts->text[lvds_row_bit(row, 0)].text);
    for (unsigned marker = 1; marker < WITH_MARKERS; marker++)
        at = stpcpy(at, lvds_row_bit(row, marker) ? ",1" : ",0");
    return lvds_put_crlf(at);
}

static char *line_of_levels(const lvds_row_file *file, const uint8_t *row, char *at)
{
    const levels *texts = file->state;
    for (unsigned channel = 0; channel < file->row_bits; channel++) {
        at = stpcpy(at, texts->text[lvds_row_bit(row, channel)].text);
        *at++ = ',';
    }
    return lvds_put_crlf(at - 1);
}

static const lvds_row_format decimal = {sizeof(levels), begin_decimal, line_with_markers};
static const lvds_row_format binary = {sizeof(levels), begin_binary, line_with_markers};
static const lvds_row_format columns = {sizeof(levels), begin_m8194a, line_of_levels};

const lvds_writer_format lvds_awg610_writer = {"awg610", NULL, LVDS_ROW_WRITER(&decimal, ABILITIES),
                                               .max_channels = WITH_MARKERS};
const lvds_writer_format lvds_m8190a_writer = {"m8190a", NULL, LVDS_ROW_WRITER(&decimal, ABILITIES),
                                               .max_channels = WITH_MARKERS};
const lvds_writer_format lvds_m8190a_txt14_writer = {
    "m8190a-txt14", NULL, LVDS_ROW_WRITER(&binary, ABILITIES), .max_channels = WITH_MARKERS};
const lvds_writer_format lvds_m8194a_writer = {"m8194a", NULL, LVDS_ROW_WRITER(&columns, ABILITIES),
                                               .max_channels = M8194A_CHANNELS};
