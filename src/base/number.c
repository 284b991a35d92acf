#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* value x 10^exponent, correctly rounded while both are exact as doubles. */
static double scale(double value, int exponent)
{
    static const double exact[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                   1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                   1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    for (; exponent < -22; exponent += 22)
        value /= 1e22;
    for (; exponent > 22; exponent -= 22)
        value *= 1e22;
    return exponent < 0 ? value / exact[-exponent] : value * exact[exponent];
}

const char *lvds_scan_integer(const char *text, const char *end, uint64_t *value)
{
    const char *at = text;
    uint64_t sum = 0;
    for (; at < end && lvds_is_digit(*at); at++)
        if (__builtin_mul_overflow(sum, 10U, &sum) ||
            __builtin_add_overflow(sum, (unsigned)(*at - '0'), &sum))
            return NULL;
    *value = sum;
    return at == text ? NULL : at;
}

static const char *scan_sign(const char *at, const char *end, bool *negative)
{
    *negative = at < end && *at == '-';
    return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

static const char *scan_exponent(const char *at, const char *end, int *exponent)
{
    if (at == end || lvds_lower(*at) != 'e')
        return at;
    bool negative = false;
    uint64_t digits = 0;
    const char *after = lvds_scan_integer(scan_sign(at + 1, end, &negative), end, &digits);
    if (!after)
        return at;
    int size = (int)LVDS_MIN(digits, 9999U);
    *exponent += negative ? -size : size;
    return after;
}

const char *lvds_scan_number(const char *text, const char *end, char point, double *value)
{
    const uint64_t full = (UINT64_MAX - 9) / 10; /* later digits are below a double's precision */
    bool negative = false;
    const char *first = scan_sign(text, end, &negative);
    const char *at = first;
    uint64_t mantissa = 0;
    int exponent = 0;
    for (; at < end && lvds_is_digit(*at); at++) {
        if (mantissa <= full)
            mantissa = mantissa * 10 + (unsigned)(*at - '0');
        else
            exponent++;
    }
    bool has_digits = at > first;
    if (at < end && *at == point) {
        for (at++; at < end && lvds_is_digit(*at); at++) {
            has_digits = true;
            if (mantissa <= full) {
                mantissa = mantissa * 10 + (unsigned)(*at - '0');
                exponent--;
            }
        }
    }
    if (!has_digits)
        return NULL;
    at = scan_exponent(at, end, &exponent);
    *value = scale(negative ? -(double)mantissa : (double)mantissa, exponent);
    return isfinite(*value) ? at : NULL;
}

/* Reads an SI prefix as a power of ten. */
static const char *scan_prefix(const char *at, const char *unit, int *exponent)
{
    static const struct {
        const char *sign;
        int exponent;
    } prefixes[] = {{"f", -15}, {"p", -12}, {"n", -9}, {"u", -6}, {"\xc2\xb5", -6}, {"m", -3},
                    {"k", 3},   {"K", 3},   {"M", 6},  {"G", 9},  {"g", 9},         {"T", 12}};
    for (size_t i = 0; i < LVDS_COUNT(prefixes); i++) {
        size_t length = strlen(prefixes[i].sign);
        if (strncmp(at, prefixes[i].sign, length) == 0) {
            *exponent = *at == 'm' && strcmp(unit, "Hz") == 0 ? 6 : prefixes[i].exponent;
            return at + length;
        }
    }
    return at;
}

static bool is_unit(const char *text, const char *unit)
{
    if (*text == '\0' || lvds_same_word(text, unit))
        return true;
    return strcmp(unit, "Hz") == 0 && lvds_find_choice("S/s|Sa/s|sps", text) >= 0;
}

bool lvds_parse_quantity(const char *text, const char *unit, double *value)
{
    const char *at = lvds_scan_number(text, text + strlen(text), '.', value);
    if (!at)
        return false;
    while (*at == ' ')
        at++;
    int exponent = 0;
    if (!is_unit(at, unit) && !is_unit(scan_prefix(at, unit, &exponent), unit))
        return false;
    *value = scale(*value, exponent);
    return isfinite(*value);
}

bool lvds_parse_size(const char *text, uint32_t *width, uint32_t *height)
{
    static const char times_sign[] = "\xc3\x97";
    const char *end = text + strlen(text);
    uint64_t across = 0;
    uint64_t down = 0;
    const char *at = lvds_scan_integer(text, end, &across);
    if (!at)
        return false;
    at += strspn(at, " ");
    if (lvds_lower(*at) == 'x')
        at++;
    else if (lvds_starts_with(at, times_sign))
        at += strlen(times_sign);
    else
        return false;
    if (lvds_scan_integer(at + strspn(at, " "), end, &down) != end || across > UINT32_MAX ||
        down > UINT32_MAX)
        return false;
    *width = (uint32_t)across;
    *height = (uint32_t)down;
    return true;
}

lvds_number_text lvds_decimal(double value, int digits)
{
    char local[sizeof(lvds_number_text)];
    snprintf(local, sizeof local, "%.*g", digits, value);
    /* Whatever is not part of a C-locale number is the locale's decimal sign. */
    lvds_number_text number = {{0}};
    size_t length = 0;
    for (const char *at = local; *at; at++) {
        if (strchr("0123456789+-einfa", *at))
            number.text[length++] = *at;
        else if (length > 0 && number.text[length - 1] != '.')
            number.text[length++] = '.';
    }
    return number;
}

lvds_number_text lvds_si(double value, const char *unit)
{
    static const char *const prefixes[] = {"f", "p", "n", "u", "m", "", "k", "M", "G", "T"};
    int step = 0;
    if (value != 0 && isfinite(value))
        step = (int)floor(log10(fabs(value) * 1.000005) / 3); /* 999.996 rounds up to 1 k */
    step = LVDS_MAX(-5, LVDS_MIN(step, 4));
    lvds_number_text number;
    snprintf(number.text, sizeof number.text, "%.24s %s%.16s",
             lvds_decimal(scale(value, -3 * step), 5).text, prefixes[step + 5], unit);
    return number;
}
