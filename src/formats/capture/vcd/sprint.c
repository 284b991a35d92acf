/* The VCD reader's fast loop: whole times and changes to 0 and 1, eight characters at once. It
 * stops at anything else, and near the end of the bytes on show, and leaves that to the steps. */
#include "base/bytes.h"
#include "formats/capture/vcd/vcd.h"

#define EACH_BYTE(value) (0x0101010101010101U * (value))

/* No form that is taken here reaches further than MARGIN from its first character. */
enum { MAX_VECTOR = 64, MAX_ID = 8, MARGIN = MAX_VECTOR + 4 * MAX_ID };

/* The number that eight digit values make, the first in the lowest byte. */
static inline uint64_t eight_digits(uint64_t digits)
{
    digits = (digits * 2561) >> 8 & 0x00ff00ff00ff00ffU;
    digits = (digits * 6553601) >> 16 & 0x0000ffff0000ffffU;
    return (digits * 42949672960001U) >> 32;
}

/* Bit 7 is set in the first byte that is not a digit's value. */
static inline uint64_t not_digits(uint64_t digits)
{
    return ((digits + EACH_BYTE(0x76)) | digits) & EACH_BYTE(0x80);
}

/* Reads up to 15 digits and returns what follows them, which for more is a digit. */
static inline const char *scan_time(const char *at, uint64_t *time)
{
    static const uint32_t scales[8] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000};
    uint64_t digits = lvds_get_u64(at) ^ EACH_BYTE('0');
    uint64_t leading = 0;
    if (!not_digits(digits)) {
        leading = eight_digits(digits);
        at += 8;
        digits = lvds_get_u64(at) ^ EACH_BYTE('0');
    }
    unsigned count = (unsigned)__builtin_ctzll(not_digits(digits) | UINT64_C(1) << 63) / 8;
    *time = leading * scales[count] + eight_digits(digits << 8 << (56 - 8 * count));
    return at + count;
}

/* Reads binary digits, up to MAX_VECTOR, and returns what follows them. */
static inline const char *scan_vector(const char *at, uint64_t *value)
{
    *value = 0;
    for (const char *stop = at + MAX_VECTOR; at < stop; at += 8) {
        uint64_t digits = lvds_get_u64(at) ^ EACH_BYTE('0');
        uint64_t others = digits & EACH_BYTE(0xfe);
        uint64_t gathered = ((digits & EACH_BYTE(1)) * 0x8040201008040201U) >> 56;
        if (others) {
            unsigned count = (unsigned)__builtin_ctzll(others) / 8;
            *value = *value << count | gathered >> (8 - count);
            return at + count;
        }
        *value = *value << 8 | gathered;
    }
    return at;
}

/* Reads an identifier and the blank after it. `index` is 0 if that fails. */
static inline const char *scan_id(lvds_vcd *vcd, const char *at, uint32_t *index)
{
    if (__builtin_expect(lvds_vcd_is_blank(at[1]), 1)) {
        *index = vcd->short_ids[(uint8_t)*at];
        return at + 2;
    }
    size_t length = 2;
    while (length < MAX_ID && !lvds_vcd_is_blank(at[length]))
        length++;
    *index =
        lvds_vcd_is_blank(at[length]) ? lvds_vcd_find_signal(vcd, (lvds_token){at, length}) : 0;
    return at + length + 1;
}

/* The reader's state in local variables, which stores of row bytes cannot alias. */
typedef struct runner {
    uint64_t logic;
    uint64_t undefined;
    uint64_t changed;
    int64_t now;
    size_t count;
} runner;

static inline const char *take_time(const char *at, runner *run, const lvds_row_block *block)
{
    uint64_t time = 0;
    const char *after = scan_time(at + 1, &time);
    if (!lvds_vcd_is_blank(*after) || (int64_t)time <= run->now || run->count == block->capacity)
        return NULL;
    block->ticks[run->count] = run->now;
    lvds_put_u64(block->logic + run->count * block->stride, run->logic);
    lvds_put_u64(block->undefined + run->count * block->stride, run->undefined);
    run->count += run->changed != 0;
    run->changed = 0;
    run->now = (int64_t)time;
    return after + 1;
}

static inline const char *take_change(lvds_vcd *vcd, const char *id, uint64_t value, runner *run)
{
    uint32_t index = 0;
    const char *after = scan_id(vcd, id, &index);
    if (index == 0)
        return NULL;
    const lvds_vcd_signal *signal = &vcd->signals[index];
    value = signal->low < 64 ? value >> signal->low << signal->place % 64 : 0;
    uint64_t flips = (run->logic ^ value) & signal->mask;
    run->changed |= flips | (run->undefined & signal->mask);
    run->logic ^= flips;
    run->undefined &= ~signal->mask;
    return after;
}

static inline const char *take_vector(lvds_vcd *vcd, const char *at, runner *run)
{
    uint64_t value = 0;
    const char *after = scan_vector(at + 1, &value);
    return *after == ' ' && after > at + 1 ? take_change(vcd, after + 1, value, run) : NULL;
}

void lvds_vcd_sprint(lvds_vcd *vcd)
{
    const char *at = vcd->tokens.at;
    if (vcd->tokens.end - at <= MARGIN)
        return;
    const char *stop = vcd->tokens.end - MARGIN;
    const lvds_row_block block = vcd->block;
    lvds_vcd_word *word = vcd->words;
    runner run = {word->logic, word->undefined, vcd->changed, vcd->now, block.count};
    while (at < stop) {
        const char *after = NULL;
        if ((*at & ~1) == '0')
            after = take_change(vcd, at + 1, *at == '1', &run);
        else if (*at == '#')
            after = take_time(at, &run, &block);
        else if (*at == 'b')
            after = take_vector(vcd, at, &run);
        else if (lvds_vcd_is_blank(*at))
            after = at + 1;
        if (!after)
            break;
        at = after;
    }
    /* Places only become defined here, so the first new row has all the undefined ones. */
    if (run.count > block.count && word->undefined)
        vcd->block.any_undefined |=
            (lvds_get_u64(block.undefined + block.count * block.stride) & word->undefined) != 0;
    word->logic = run.logic;
    word->undefined = run.undefined;
    vcd->changed = run.changed != 0;
    vcd->now = vcd->next = run.now;
    vcd->block.count = run.count;
    vcd->tokens.at = at;
}
