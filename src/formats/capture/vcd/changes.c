/* The body of a VCD, a token at a time: timestamps and value changes in all their forms. */
#include <math.h>
#include <string.h>

#include "base/number.h"
#include "base/text.h"
#include "formats/capture/tally.h"
#include "formats/capture/vcd/vcd.h"

enum { MAX_FLAWS = 1000, SHOWN = 40, FREE_BITS = 1 << 27, MAX_BITS_PER_BYTE = 256 };
enum { LOW = 1, HIGH, UNDEFINED };

/* The four states of Verilog and the nine of VHDL. Anything else is 0. */
static const uint8_t levels[256] = {
    ['0'] = LOW,       ['l'] = LOW,       ['L'] = LOW,       ['1'] = HIGH,      ['h'] = HIGH,
    ['H'] = HIGH,      ['x'] = UNDEFINED, ['X'] = UNDEFINED, ['z'] = UNDEFINED, ['Z'] = UNDEFINED,
    ['u'] = UNDEFINED, ['U'] = UNDEFINED, ['w'] = UNDEFINED, ['W'] = UNDEFINED, ['-'] = UNDEFINED,
};

static lvds_status cut_short(lvds_vcd *vcd)
{
    lvds_warn(vcd->context, "%s: the file is cut short at byte %llu; using what comes before",
              vcd->name, (unsigned long long)lvds_tokens_offset(&vcd->tokens));
    return LVDS_END;
}

/* Passes over something that makes no sense, unless there has been too much of that. */
static lvds_status flaw(lvds_vcd *vcd, lvds_token token, const char *what)
{
    if (vcd->tokens.unterminated)
        return cut_short(vcd);
    int shown = (int)LVDS_MIN(token.length, (size_t)SHOWN);
    unsigned long long offset = lvds_tokens_offset(&vcd->tokens) - token.length;
    if (vcd->flaws == MAX_FLAWS)
        return lvds_fail(vcd->context, LVDS_ERROR_INPUT,
                         "%s: byte %llu: '%.*s' %s, after %d such flaws; write the dump again",
                         vcd->name, offset, shown, token.text, what, MAX_FLAWS);
    lvds_warn_repeated(vcd->context, &vcd->flaws, "%s: byte %llu: '%.*s' %s; passing over it",
                       vcd->name, offset, shown, token.text, what);
    return LVDS_OK;
}

static lvds_status pass_line(lvds_vcd *vcd, lvds_token token)
{
    LVDS_TRY(flaw(vcd, token, "is not a time or a change"));
    lvds_tokens_skip_line(&vcd->tokens);
    return LVDS_OK;
}

/* Reads "3", "3.2" or "1e+06" as ticks. */
static bool scan_time(lvds_vcd *vcd, const char *text, const char *end, uint64_t *ticks)
{
    if (vcd->decimals == 0 && lvds_scan_integer(text, end, ticks) == end)
        return true;
    double time = 0;
    if (lvds_scan_number(text, end, '.', &time) != end || time < 0)
        return false;
    time *= pow(10, vcd->decimals);
    *ticks = time < 0x1p63 ? (uint64_t)llround(time) : UINT64_MAX;
    if (vcd->decimals == 0 && time != round(time) && !vcd->warned_of_rounding) {
        lvds_warn(vcd->context, "%s: times have fractions from #%llu on, which are rounded",
                  vcd->name, (unsigned long long)*ticks);
        vcd->warned_of_rounding = true;
    }
    return true;
}

static lvds_status take_time(lvds_vcd *vcd, lvds_token token)
{
    uint64_t ticks = 0;
    if (!scan_time(vcd, token.text + 1, token.text + token.length, &ticks))
        return pass_line(vcd, token);
    const char *fault = NULL;
    if (ticks > INT64_MAX / 2)
        fault = "is past the limit of 2^62 ticks; use a coarser timescale";
    else if ((int64_t)ticks < vcd->now)
        fault = "is earlier than the one before; were two dumps joined?";
    if (fault && vcd->tokens.unterminated)
        return cut_short(vcd);
    if (fault)
        return lvds_fail(vcd->context, LVDS_ERROR_INPUT, "%s: byte %llu: the time '%.*s' %s",
                         vcd->name,
                         (unsigned long long)(lvds_tokens_offset(&vcd->tokens) - token.length),
                         (int)LVDS_MIN(token.length, (size_t)SHOWN), token.text, fault);
    vcd->next = (int64_t)ticks;
    if (!vcd->begun)
        vcd->now = vcd->next;
    vcd->begun = true;
    return LVDS_OK;
}

static void set_word(lvds_vcd *vcd, uint32_t index, uint64_t mask, lvds_vcd_word value)
{
    lvds_vcd_word *word = &vcd->words[index];
    uint64_t logic = (word->logic & ~mask) | value.logic;
    uint64_t undefined = (word->undefined & ~mask) | value.undefined;
    if (logic == word->logic && undefined == word->undefined)
        return;
    if (!word->listed)
        vcd->changed_words[vcd->changed_count++] = index;
    *word = (lvds_vcd_word){logic, undefined, true};
    vcd->changed = true;
}

/* A short value is extended with zeroes, unless it starts with an undefined digit. */
static void set_bits(lvds_vcd *vcd, const lvds_vcd_signal *signal, lvds_token digits)
{
    bool pad_undefined = levels[(uint8_t)digits.text[0]] == UNDEFINED;
    for (uint32_t done = 0; done < signal->count;) {
        uint32_t shift = (signal->place + done) % 64;
        uint32_t run = LVDS_MIN(64 - shift, signal->count - done);
        size_t bit = (size_t)signal->low + done;
        size_t given = bit < digits.length ? LVDS_MIN(digits.length - bit, run) : 0;
        uint64_t mask = (run < 64 ? (UINT64_C(1) << run) - 1 : UINT64_MAX) << shift;
        lvds_vcd_word value = {0};
        if (pad_undefined && given < run)
            value.undefined = mask & UINT64_MAX << (shift + given);
        for (size_t i = 0; i < given; i++) {
            unsigned level = levels[(uint8_t)digits.text[digits.length - 1 - bit - i]];
            value.logic |= (uint64_t)(level == HIGH) << (shift + i);
            value.undefined |= (uint64_t)(level == UNDEFINED) << (shift + i);
        }
        set_word(vcd, (signal->place + done) / 64, mask, value);
        done += run;
    }
}

/* Icarus writes "rNaN" while dumping is off, and "inf" is no voltage either. */
static void set_real(lvds_vcd *vcd, const lvds_vcd_signal *signal, lvds_token digits)
{
    const char *end = digits.text + digits.length;
    char point = memchr(digits.text, ',', digits.length) ? ',' : '.';
    double value = 0;
    bool valid = lvds_scan_number(digits.text, end, point, &value) == end && fabs(value) < 1e38;
    vcd->volts[signal->place] = valid ? (float)value : NAN;
    vcd->changed = true;
    if (vcd->tally)
        lvds_tally_voltage(vcd->tally, signal->place, vcd->volts[signal->place]);
}

static bool are_levels(lvds_token digits)
{
    for (size_t i = 0; i < digits.length; i++)
        if (!levels[(uint8_t)digits.text[i]])
            return false;
    return digits.length > 0;
}

static lvds_status take_change(lvds_vcd *vcd, char kind, lvds_token digits, lvds_token id)
{
    uint32_t index = lvds_vcd_find_signal(vcd, id);
    if (index == 0)
        return flaw(vcd, id, "is not a declared identifier");
    const lvds_vcd_signal *signal = &vcd->signals[index];
    vcd->begun = true;
    vcd->bits_set += signal->count; /* "b0" sets a whole vector, however wide */
    if (vcd->bits_set > FREE_BITS &&
        (vcd->bits_set - FREE_BITS) / MAX_BITS_PER_BYTE > lvds_tokens_offset(&vcd->tokens))
        return lvds_fail(vcd->context, LVDS_ERROR_LIMIT,
                         "%s: its vectors are so wide that it is past the limit of %d bits set for "
                         "each byte; dump only the link's module",
                         vcd->name, MAX_BITS_PER_BYTE);
    if (signal->count > 0 && signal->real && kind == 'r')
        set_real(vcd, signal, digits);
    else if (signal->count > 0 && !signal->real)
        set_bits(vcd, signal, kind == 'b' ? digits : (lvds_token){"x", 1});
    if (vcd->tokens.unterminated)
        lvds_note(vcd->context, "%s: the last line has no line end; the file may be cut short",
                  vcd->name);
    return LVDS_OK;
}

/* "b1010 id", "r1.5 id", "stext id", and "1 id" from writers that set a scalar apart. */
static lvds_status take_pair(lvds_vcd *vcd, lvds_token value, char kind, size_t prefix)
{
    lvds_token id;
    lvds_status status = lvds_tokens_after(&vcd->tokens, &value, &id);
    if (status != LVDS_OK)
        return status == LVDS_END ? cut_short(vcd) : status;
    return take_change(vcd, kind, (lvds_token){value.text + prefix, value.length - prefix}, id);
}

/* The changes inside $dumpvars and its like are ordinary ones. */
static lvds_status take_keyword(lvds_vcd *vcd, lvds_token keyword)
{
    static const char *const plain[] = {"$end", "$dumpvars", "$dumpall", "$dumpon", "$dumpoff"};
    for (size_t i = 0; i < LVDS_COUNT(plain); i++)
        if (lvds_token_is(keyword, plain[i]))
            return LVDS_OK;
    lvds_status status = lvds_tokens_skip_section(&vcd->tokens);
    return status == LVDS_END ? cut_short(vcd) : status;
}

lvds_status lvds_vcd_step(lvds_vcd *vcd)
{
    lvds_token token;
    LVDS_TRY(lvds_tokens_next(&vcd->tokens, &token));
    char kind = lvds_lower(*token.text);
    lvds_token rest = {token.text + 1, token.length - 1};
    if (kind == '#')
        return take_time(vcd, token);
    if (kind == '$')
        return take_keyword(vcd, token);
    if (levels[(uint8_t)kind])
        return rest.length > 0 ? take_change(vcd, 'b', (lvds_token){token.text, 1}, rest)
                               : take_pair(vcd, token, 'b', 0);
    if ((kind == 'b' && are_levels(rest)) || kind == 'r' || kind == 's')
        return take_pair(vcd, token, kind, 1);
    return pass_line(vcd, token);
}
