/* The .isf files of Tektronix oscilloscopes: for each channel, settings as text and then a curve.
 */
#include "formats/capture/scope/scope.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/capture/scope/waveforms.h"

enum { MAX_HEADER = 4096 };

/* The short form of each key, which its long form starts with. */
static const char *const keys[] = {"BYT_N", "BN_F", "BYT_O", "ENC", "PT_F", "WFI", "XUN",
                                   "XIN",   "XZE",  "PT_O",  "YMU", "YOF",  "YZE", "CURV"};
enum {
    SAMPLE_BYTES,
    SAMPLE_TYPE,
    ORDER,
    ENCODING,
    POINT_FORMAT,
    SOURCE,
    X_UNIT,
    X_INCREMENT,
    X_ZERO,
    POINT_OFFSET,
    Y_MULTIPLIER,
    Y_OFFSET,
    Y_ZERO,
    CURVE,
    KEYS
};

static bool probe(const uint8_t *head, size_t size)
{
    static const char *const starts[] = {":WFMP", ":WFMO", "WFMP", "BYT_N"};
    for (size_t i = 0; i < LVDS_COUNT(starts); i++)
        if (size > 5 && lvds_starts_with((const char *)head, starts[i]))
            return true;
    return false;
}

/* Cuts "PATH:KEY value;" pairs apart in place, as far as the curve. */
static void read_settings(char *at, const char **values)
{
    for (size_t i = 0; i < KEYS; i++)
        values[i] = "";
    while (*at && !*values[CURVE]) {
        const char *key = at += strspn(at, " \r\n");
        for (; *at && *at != ' ' && *at != ';'; at++)
            key = *at == ':' ? at + 1 : key;
        at += strspn(at, " ");
        for (size_t i = 0; i < KEYS; i++)
            if (lvds_starts_with(key, keys[i]))
                values[i] = at + (*at == '"');
        for (bool quoted = false; *at && (quoted || *at != ';'); at++)
            quoted ^= *at == '"';
        if (*at)
            *at++ = '\0';
    }
}

static double number(const char *text, double otherwise)
{
    double value = 0;
    return lvds_scan_number(text, text + strlen(text), '.', &value) ? value : otherwise;
}

static lvds_scope_record describe(const char *const *values)
{
    lvds_scope_record waveform = {.size = (uint32_t)fmin(fabs(number(values[SAMPLE_BYTES], 0)), 99),
                                  .big_endian = !lvds_starts_with(values[ORDER], "LSB"),
                                  .gain = number(values[Y_MULTIPLIER], 1),
                                  .interval = number(values[X_INCREMENT], 0),
                                  .not_over_time = lvds_starts_with(values[X_UNIT], "Hz")};
    if (lvds_starts_with(values[SAMPLE_TYPE], "FP"))
        waveform.type = LVDS_SAMPLE_FLOAT;
    else if (lvds_starts_with(values[SAMPLE_TYPE], "RP"))
        waveform.type = LVDS_SAMPLE_UNSIGNED;
    waveform.offset = number(values[Y_ZERO], 0) - waveform.gain * number(values[Y_OFFSET], 0);
    waveform.origin =
        number(values[X_ZERO], 0) - waveform.interval * number(values[POINT_OFFSET], 0);
    int length = (int)LVDS_MIN(strcspn(values[SOURCE], ",\""), 16U);
    snprintf(waveform.name, sizeof waveform.name, "%.*s", length ? length : 5,
             length ? values[SOURCE] : "trace");
    return waveform;
}

/* Peak detection stores a minimum and a maximum in turn. */
static lvds_status add_envelope(const lvds_scope_file *file, const lvds_scope_record *both)
{
    for (unsigned i = 0; i < 2; i++) {
        lvds_scope_record one = *both;
        snprintf(one.name, sizeof one.name, "%.16s %s", both->name, i ? "max" : "min");
        one.paired = true;
        one.start += i * one.size;
        one.points /= 2;
        one.interval *= 2;
        LVDS_TRY(lvds_scope_add(file, &one));
    }
    return LVDS_OK;
}

static lvds_status read_curve(const lvds_scope_file *file, char *header, uint64_t *at)
{
    const char *values[KEYS];
    read_settings(header, values);
    if (lvds_starts_with(values[ENCODING], "ASC"))
        return lvds_fail(file->context, LVDS_ERROR_UNSUPPORTED,
                         "%s: the curve is written as text; save it as ISF or CSV on the "
                         "instrument, or send DATA:ENCDG RIBINARY before fetching it",
                         file->name);
    /* "#", a digit, that many digits of length, and the samples. */
    const char *curve = values[CURVE];
    size_t digits = curve[0] == '#' && lvds_is_digit(curve[1]) ? (size_t)(curve[1] - '0') : 0;
    uint64_t bytes = 0;
    if (digits == 0 ||
        lvds_scan_integer(curve + 2, curve + 2 + digits, &bytes) != curve + 2 + digits)
        return *at + MAX_HEADER > file->size ? LVDS_END
                                             : lvds_scope_damaged(file, "it has no CURVE block");
    lvds_scope_record waveform = describe(values);
    waveform.start = *at + (uint64_t)(curve + 2 + digits - header);
    waveform.points = bytes / LVDS_MAX(waveform.size, 1U);
    *at = waveform.start + bytes;
    return lvds_starts_with(values[POINT_FORMAT], "ENV") ? add_envelope(file, &waveform)
                                                         : lvds_scope_add(file, &waveform);
}

static lvds_status parse(const lvds_scope_file *file)
{
    for (uint64_t at = 0;;) {
        char header[MAX_HEADER + 16] = "";
        lvds_status status = lvds_scope_fetch(file, at, header, MAX_HEADER);
        if (status < 0)
            return status;
        if (!probe((const uint8_t *)header + LVDS_MIN(strspn(header, ";\r\n"), 4U), 16))
            return LVDS_OK;
        LVDS_TRY(read_curve(file, header, &at));
    }
}

static lvds_status open_file(lvds_context *context, lvds_input *input,
                             const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)settings;
    return lvds_scope_open(context, input, parse, info, state);
}

const lvds_reader_format lvds_tek_reader = {
    "Tektronix waveform", false,           probe,           open_file,
    lvds_scope_select,    lvds_scope_read, lvds_scope_close};
