/* The formats that a sink writes, and the settings that shape them. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "formats/output/writers.h"
#include "pipeline/sink.h"

#define FORMAT_NAMES                                                                               \
    "lvds, lanes, text, vcd, sr, csv, bin, bits, readmemh, coe, mif, c, 16522a, dg2020a, "         \
    "waveforms, awg610, m8190a, m8190a-txt14, m8194a"

static const lvds_writer_format *const formats[] = {
    &lvds_container_writer, &lvds_lanes_writer,        &lvds_text_writer,      &lvds_vcd_writer,
    &lvds_sigrok_writer,    &lvds_csv_writer,          &lvds_raw_writer,       &lvds_bits_writer,
    &lvds_readmemh_writer,  &lvds_coe_writer,          &lvds_mif_writer,       &lvds_c_array_writer,
    &lvds_16522a_writer,    &lvds_dg2020a_writer,      &lvds_waveforms_writer, &lvds_awg610_writer,
    &lvds_m8190a_writer,    &lvds_m8190a_txt14_writer, &lvds_m8194a_writer};

const lvds_setting_spec lvds_output_settings[] = {
    {{"format", "NAME", "The output format, where the extension does not say: " FORMAT_NAMES "."},
     LVDS_SETTING_TEXT},
    {{"sample-rate", "HZ", "Samples a second of a waveform; without it, one sample a bit."},
     LVDS_SETTING_QUANTITY,
     1e-3,
     1e15,
     "Hz"},
    {{"samples-per-bit", "N", "Sample the output at this multiple of the bit rate instead."},
     LVDS_SETTING_QUANTITY,
     1,
     1e4,
     ""},
    {{"link-clock", "HZ", "Time the output by this link clock, not by the mode's or the input's."},
     LVDS_SETTING_QUANTITY,
     1,
     1e10,
     "Hz"},
    {{"lines", "A-B,...",
      "Write only these lines: 0 is the top row, and blanking follows the last."},
     LVDS_SETTING_LIST},
    {{"out-channels", "CH[=NAME],...",
      "Write these channels in this order: link0_clk, lane2, link1, or - for an unused one."},
     LVDS_SETTING_LIST},
    {{"out-invert", "CH,...", "Invert these output channels."}, LVDS_SETTING_LIST},
    {{"both-legs", NULL, "Write both legs of each pair, as _p and _n."}, LVDS_SETTING_FLAG},
    {{"out-words", "symbols|pins",
      "Write a word for each clock: 7-bit symbols, or the pins of a 28-bit transmitter."},
     LVDS_SETTING_CHOICE},
    {{"out-name", "NAME", "The name of the C array or of the VCD scope."}, LVDS_SETTING_TEXT},
    {{"out-bit-order", "msb|lsb", "Which bit of a byte comes first in packed bits (default msb)."},
     LVDS_SETTING_CHOICE},
    {{"levels", "LOW,HIGH", "A waveform generator's two levels, from -1 to 1 (default -1,1)."},
     LVDS_SETTING_TEXT},
    {{"memory-depth", "N", "Make a seamless loop of at most N samples or words."},
     LVDS_SETTING_QUANTITY,
     1,
     1e15,
     ""},
    {{"granularity", "N", "Make a seamless loop whose length is a multiple of N."},
     LVDS_SETTING_INTEGER,
     1,
     1 << 20},
    {{"realtime", NULL, "Pace a pipe at the frame rate, until its reader closes it."},
     LVDS_SETTING_FLAG},
    {{"duration", "SECONDS", "With --realtime, stop after this long."},
     LVDS_SETTING_QUANTITY,
     1e-6,
     1e9,
     "s"},
    {{0}}};

const lvds_writer_format *lvds_writer_format_at(size_t index)
{
    return index < LVDS_COUNT(formats) ? formats[index] : NULL;
}

static const lvds_writer_format *by_extension(const char *extension)
{
    for (size_t i = 0; i < LVDS_COUNT(formats); i++)
        if (formats[i]->extension && lvds_find_choice(formats[i]->extension, extension) >= 0)
            return formats[i];
    return NULL;
}

/* A format's extension, without its dot, also names it. */
static lvds_status by_name(lvds_context *context, const char *name,
                           const lvds_writer_format **format)
{
    const char *names[LVDS_COUNT(formats)];
    char extension[16];
    snprintf(extension, sizeof extension, ".%s", name);
    *format = by_extension(extension);
    for (size_t i = 0; i < LVDS_COUNT(formats); i++) {
        names[i] = formats[i]->name;
        if (lvds_same_word(name, names[i]))
            *format = formats[i];
    }
    if (*format)
        return LVDS_OK;
    const char *near = lvds_suggest(name, names, LVDS_COUNT(names));
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "there is no output format '%s'%s%s%s; the formats are " FORMAT_NAMES, name,
                     near ? " (did you mean " : "", near ? near : "", near ? "?)" : "");
}

static lvds_status by_path(lvds_context *context, const char *path,
                           const lvds_writer_format **format)
{
    size_t end = strlen(path) - (lvds_ends_with(path, ".gz") ? strlen(".gz") : 0);
    const char *dot = memrchr(path, '.', end);
    char extension[16] = "";
    if (dot)
        snprintf(extension, sizeof extension, "%.*s", (int)(path + end - dot), dot);
    *format = by_extension(extension);
    if (!*format && lvds_is_stream_path(path))
        *format = &lvds_container_writer;
    if (*format)
        return LVDS_OK;
    return lvds_fail(context, LVDS_ERROR_USAGE,
                     "%s: the name does not say which format to write; end it in .lvds, .vcd, .sr "
                     "or the like, or give --format with one of " FORMAT_NAMES,
                     path);
}

bool lvds_is_stream_path(const char *path)
{
    struct stat file;
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0 ||
           (stat(path, &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode));
}

lvds_status lvds_writer_format_choose(lvds_context *context, const char *path,
                                      const lvds_settings *settings,
                                      const lvds_writer_format **format)
{
    const char *name = lvds_settings_get(settings, "format");
    LVDS_TRY(name ? by_name(context, name, format) : by_path(context, path, format));
    if (lvds_ends_with(path, ".gz") && !((*format)->abilities & LVDS_WRITES_GZIP))
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "%s: the format %s is not written gzipped; leave out .gz", path,
                         (*format)->name);
    return LVDS_OK;
}
