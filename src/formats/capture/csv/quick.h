/* Readers for the plainest cells, which are nearly all of them. They need no bound, as a line end
 * always follows. Each returns what follows the value, or NULL to leave the cell to cells.h. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_QUICK_H
#define LVDS_FORMATS_CAPTURE_CSV_QUICK_H

#include "base/bytes.h"
#include "formats/capture/csv/time_base.h"

enum { LVDS_CSV_LEAST_POWER = -40, LVDS_CSV_MOST_POWER = 30 };

/* Ten to a power between those two. */
static inline double lvds_power_of_ten(int power)
{
    static const double powers[] = {
        1e-40, 1e-39, 1e-38, 1e-37, 1e-36, 1e-35, 1e-34, 1e-33, 1e-32, 1e-31, 1e-30, 1e-29,
        1e-28, 1e-27, 1e-26, 1e-25, 1e-24, 1e-23, 1e-22, 1e-21, 1e-20, 1e-19, 1e-18, 1e-17,
        1e-16, 1e-15, 1e-14, 1e-13, 1e-12, 1e-11, 1e-10, 1e-9,  1e-8,  1e-7,  1e-6,  1e-5,
        1e-4,  1e-3,  1e-2,  1e-1,  1e0,   1e1,   1e2,   1e3,   1e4,   1e5,   1e6,   1e7,
        1e8,   1e9,   1e10,  1e11,  1e12,  1e13,  1e14,  1e15,  1e16,  1e17,  1e18,  1e19,
        1e20,  1e21,  1e22,  1e23,  1e24,  1e25,  1e26,  1e27,  1e28,  1e29,  1e30};
    return powers[power - LVDS_CSV_LEAST_POWER];
}

static inline const char *lvds_csv_quick_digits(const char *at, uint64_t *sum)
{
    for (unsigned digit; (digit = (unsigned char)*at - (unsigned)'0') < 10; at++)
        *sum = *sum * 10 + digit;
    return at;
}

/* Takes eight digits at once, if that many come. This one needs eight bytes to read. */
static inline const char *lvds_csv_quick_eight(const char *at, uint64_t *sum)
{
    const uint64_t each = 0x0101010101010101U;
    uint64_t digits = lvds_get_u64(at) ^ each * '0';
    if ((digits | (digits + each * 6)) & each * 0xf0)
        return at;
    uint64_t pairs = (digits * (10 << 8 | 1)) >> 8 & 0x00ff00ff00ff00ffU;
    uint64_t fours = (pairs * (100 << 16 | 1)) >> 16 & 0x0000ffff0000ffffU;
    *sum = *sum * 100000000 + ((fours * ((uint64_t)10000 << 32 | 1)) >> 32);
    return at + 8;
}

static inline const char *lvds_csv_quick_exponent(const char *at, int64_t *power)
{
    const char *digits = at + ((*at == '-') | (*at == '+'));
    uint64_t exponent = 0;
    const char *end = lvds_csv_quick_digits(digits, &exponent);
    if (end == digits || end - digits > 3)
        return NULL;
    *power += *at == '-' ? -(int64_t)exponent : (int64_t)exponent;
    return *power >= LVDS_CSV_LEAST_POWER && *power <= 9 ? end : NULL;
}

/* Within a unit of a double's last place, which is far finer than any instrument. A fraction that
 * may be long is read faster given the `end` of the text, which is otherwise NULL. */
static inline __attribute__((always_inline)) const char *
lvds_csv_quick_number(const char *at, const char *end, char point, lvds_csv_time *number)
{
    enum { MOST_DIGITS = 18 };
    uint64_t sign = -(uint64_t)(*at == '-');
    const char *first = at + ((*at == '-') | (*at == '+'));
    uint64_t mantissa = 0;
    int64_t power = 0;
    at = lvds_csv_quick_digits(first, &mantissa);
    if (at == first)
        return NULL;
    if (*at == point) {
        const char *fraction = at + 1;
        at = end && end - fraction >= 8 ? lvds_csv_quick_eight(fraction, &mantissa) : fraction;
        at = lvds_csv_quick_digits(at, &mantissa);
        power = fraction - at;
    }
    if (__builtin_expect(at - first > MOST_DIGITS, 0)) {
        while (*first == '0' || *first == point)
            first++;
        if (at - first > MOST_DIGITS || power < LVDS_CSV_LEAST_POWER)
            return NULL;
    }
    at = (*at | 0x20) == 'e' ? lvds_csv_quick_exponent(at + 1, &power) : at;
    if (!at)
        return NULL;
    number->last_place = (int)power;
    number->value = (double)(int64_t)((mantissa ^ sign) - sign) * lvds_power_of_ten((int)power);
    return at;
}

enum { LVDS_CSV_MAX_RUN = 4 };

/* `count` levels such as "0,1,1" as bits, the first lowest. This one needs eight bytes to read. */
static inline const char *lvds_csv_quick_levels(const char *at, unsigned count, char separator,
                                                unsigned *bits)
{
    const uint64_t each = 0x0001000100010001U;
    uint64_t wanted = UINT64_MAX >> (72 - 16 * count);
    uint64_t levels = (lvds_get_u64(at) ^ each * ('0' | (unsigned)separator << 8)) & wanted;
    *bits = (unsigned)(levels * 0x1000200040008000U >> 60);
    return levels & ~each ? NULL : at + 2 * count - 1;
}

/* Up to 15 digits, which cannot overflow. */
static inline const char *lvds_csv_quick_word(const char *at, unsigned radix, uint64_t *word)
{
    const char *first = at;
    for (unsigned digit; (digit = lvds_csv_digit(*at)) < radix; at++)
        *word = *word * radix + digit;
    return at > first && at - first <= 15 ? at : NULL;
}

#endif
