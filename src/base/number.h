/* Arithmetic, and numbers to and from text, always with a decimal point whatever the locale. */
#ifndef LVDS_BASE_NUMBER_H
#define LVDS_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The greatest common divisor, by Euclid. */
static inline uint64_t lvds_common_divisor(uint64_t a, uint64_t b)
{
    while (b) {
        uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Reads a decimal number such as "-1.5e-9" from text that stops at `end`, with `point` as its
 * decimal sign. Returns what follows it, or NULL if there is no finite number. */
const char *lvds_scan_number(const char *text, const char *end, char point, double *value);
/* The same for digits alone; NULL also if they overflow. */
const char *lvds_scan_integer(const char *text, const char *end, uint64_t *value);

/* The whole of `text` as a number with an optional SI prefix and then, optionally, `unit`:
 * "2G", "500 MHz", "1e9", "400ps". Before "Hz", "m" is mega, as people and sigrok mean it. */
bool lvds_parse_quantity(const char *text, const char *unit, double *value);
/* The whole of `text` as "WxH". */
bool lvds_parse_size(const char *text, uint32_t *width, uint32_t *height);

/* Returned by value, so that `lvds_si(hz, "Hz").text` can be an argument of printf. */
typedef struct lvds_number_text {
    char text[48];
} lvds_number_text;

/* As "%.*g" prints it in the C locale. */
lvds_number_text lvds_decimal(double value, int digits);
/* Five significant digits with an SI prefix: "74.25 MHz", "400 ps". */
lvds_number_text lvds_si(double value, const char *unit);

#endif
