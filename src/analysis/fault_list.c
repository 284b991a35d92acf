/* Reads the setting "fault". */
#include "analysis/fault_list.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { MAX_ARGUMENTS = 2, MAX_SHIFT_RIGHT = 1024, MAX_SHIFT_DOWN = 256 };

static const struct {
    lvds_fault_kind kind;
    size_t most;
    const char *arguments;
    const char *alias;
} forms[] = {
    {LVDS_FAULT_MAPPING, 1, "[:NAME]"},
    {LVDS_FAULT_DEPTH, 1, "[:BITS]", "wrong-depth"},
    {LVDS_FAULT_COLOUR_SWAP, 1, "[:ORDER]", "color-swap"},
    {LVDS_FAULT_SHIFT, 2, "[:RIGHT[:DOWN]]"},
    {LVDS_FAULT_LINK_SWAP, 2, "[:LINK:LINK]"},
    {LVDS_FAULT_LANE_SWAP, 2, "[:LANE:LANE]"},
    {LVDS_FAULT_MIRROR, 1, "[:LANE]"},
    {LVDS_FAULT_BIT_SLIP, 2, "[:BITS[:LANE]]"},
    {LVDS_FAULT_LATE_BIT, 1, "[:BIT]"},
    {LVDS_FAULT_INVERTED_LANE, 1, "[:LANE]"},
    {LVDS_FAULT_DEAD_LANE, 2, "[:LANE[:LEVEL]]"},
    {LVDS_FAULT_STUCK_BIT, 2, "[:BIT[:LEVEL]]"},
    {LVDS_FAULT_BIT_ERRORS, 2, "[:RATE[:LANE]]"},
    {LVDS_FAULT_UNEXPLAINED, 0, ""},
    {LVDS_FAULT_JITTER, 1, "[:TIME]"},
    {LVDS_FAULT_SKEW, 2, "[:TIME[:LANE]]"},
    {LVDS_FAULT_SPREAD, 2, "[:PERCENT[:RATE]]", "spread-spectrum"},
};

/* One item of the list. An argument that was left out is NULL. */
typedef struct parser {
    lvds_context *context;
    const lvds_mode *mode;
    const char *arguments[MAX_ARGUMENTS];
} parser;

static lvds_status read_whole(const parser *p, const char *text, const char *what, int min, int max,
                              int *value)
{
    if (!text)
        return LVDS_OK;
    const char *end = text + strlen(text);
    double number = 0;
    if (lvds_scan_number(text, end, '.', &number) != end || number != floor(number) ||
        number < min || number > max)
        return lvds_fail(p->context, LVDS_ERROR_USAGE,
                         "%s must be a whole number from %d to %d, not '%s'", what, min, max, text);
    *value = (int)number;
    return LVDS_OK;
}

static lvds_status read_quantity(const parser *p, const char *text, const char *unit, double min,
                                 double max, double *value)
{
    if (text && (!lvds_parse_quantity(text, unit, value) || *value < min || *value > max))
        return lvds_fail(p->context, LVDS_ERROR_USAGE, "'%s' must be from %s%s to %s%s", text,
                         lvds_decimal(min, 6).text, unit, lvds_decimal(max, 6).text, unit);
    return LVDS_OK;
}

static lvds_status read_lane(const parser *p, size_t argument, int otherwise, int *lane)
{
    *lane = otherwise;
    return read_whole(p, p->arguments[argument], "the lane", 0, p->mode->mapping.lanes - 1, lane);
}

static lvds_status read_link(const parser *p, const char *text, int otherwise, int *link)
{
    *link = otherwise;
    return read_whole(p, text, "the link", 0, (int)p->mode->links - 1, link);
}

/* By default a middle bit of green, which nearly every picture uses. */
static lvds_status read_bit(const parser *p, lvds_fault *fault)
{
    const char *name = p->arguments[0];
    int bit = name ? lvds_bit_parse(name) : LVDS_BIT_G + p->mode->mapping.depth * 2 / 3;
    unsigned lane = 0;
    unsigned slot = 0;
    if (bit < 0 || !lvds_mode_find_bit(p->mode, (unsigned)bit, &lane, &slot))
        return lvds_fail(p->context, LVDS_ERROR_USAGE, "%s has no bit '%s'; name one such as G3",
                         p->mode->mapping.name, name ? name : "");
    fault->lane = (int)lane;
    fault->slot = (int)slot;
    return LVDS_OK;
}

static lvds_status read_mapping(const parser *p, lvds_fault *fault)
{
    const lvds_mapping *own = &p->mode->mapping;
    const char *name = p->arguments[0];
    if (!name) {
        bool deep = own->lanes == LVDS_MAX_LANES;
        name = deep ? "vesa-30" : "vesa-24";
        if (lvds_mapping_equal(own, lvds_mapping_find(name)))
            name = deep ? "jeida-30" : "jeida-24";
    }
    fault->mapping = lvds_mapping_find(name);
    if (!fault->mapping)
        return lvds_fail(p->context, LVDS_ERROR_USAGE,
                         "'%s' is not a built-in mapping such as jeida-24", name);
    return LVDS_OK;
}

static lvds_status read_colour_order(const parser *p, lvds_fault *fault)
{
    for (fault->amount = 1; fault->amount < LVDS_COLOUR_ORDERS; fault->amount++)
        if (!p->arguments[0] || lvds_same_word(p->arguments[0], lvds_colour_order(fault->amount)))
            return LVDS_OK;
    return lvds_fail(p->context, LVDS_ERROR_USAGE, "the order must be bgr, grb, rbg, gbr or brg");
}

static lvds_status read_shift(const parser *p, lvds_fault *fault)
{
    fault->amount = 4;
    LVDS_TRY(read_whole(p, p->arguments[0], "RIGHT", 0, MAX_SHIFT_RIGHT, &fault->amount));
    LVDS_TRY(read_whole(p, p->arguments[1], "DOWN", 0, MAX_SHIFT_DOWN, &fault->down));
    if (fault->down && !p->mode->h.total)
        return lvds_fail(p->context, LVDS_ERROR_USAGE, "the line length is unknown; give --total");
    return LVDS_OK;
}

static lvds_status read_exchange(const parser *p, lvds_fault *fault)
{
    bool same = false;
    if (fault->kind == LVDS_FAULT_LANE_SWAP) {
        fault->other_link = fault->link;
        LVDS_TRY(read_lane(p, 0, 0, &fault->lane));
        LVDS_TRY(read_lane(p, 1, fault->lane == 0, &fault->other_lane));
        same = fault->lane == fault->other_lane;
    } else {
        if (p->mode->links == 1)
            return lvds_fail(p->context, LVDS_ERROR_USAGE, "there is only one link; try --links 2");
        LVDS_TRY(read_link(p, p->arguments[0], LVDS_MAX(fault->link, 0), &fault->link));
        LVDS_TRY(read_link(p, p->arguments[1], fault->link == 0, &fault->other_link));
        same = fault->link == fault->other_link;
    }
    return same ? lvds_fail(p->context, LVDS_ERROR_USAGE, "name two different ones") : LVDS_OK;
}

/* The faults whose size is not a whole number. */
static lvds_status read_size(const parser *p, lvds_fault *fault)
{
    const char *size = p->arguments[0];
    switch (fault->kind) {
    case LVDS_FAULT_BIT_ERRORS:
        fault->size = 1e-3;
        LVDS_TRY(read_quantity(p, size, "", 1e-15, 0.5, &fault->size));
        return read_lane(p, 1, LVDS_EVERY, &fault->lane);
    case LVDS_FAULT_JITTER:
        fault->size = 100e-12;
        return read_quantity(p, size, "s", 0, 1e-3, &fault->size);
    case LVDS_FAULT_SKEW:
        fault->size = 300e-12;
        LVDS_TRY(read_quantity(p, size, "s", -1e-3, 1e-3, &fault->size));
        return read_lane(p, 1, LVDS_EVERY, &fault->lane);
    default:
        fault->size = 2;
        fault->rate = 100e3;
        LVDS_TRY(read_quantity(p, size, "%", 0, 10, &fault->size));
        fault->size /= 100;
        return read_quantity(p, p->arguments[1], "Hz", 1, 1e7, &fault->rate);
    }
}

static lvds_status read_arguments(const parser *p, lvds_fault *fault)
{
    switch (fault->kind) {
    case LVDS_FAULT_MAPPING:
        return read_mapping(p, fault);
    case LVDS_FAULT_DEPTH:
        fault->amount = p->mode->mapping.depth - 2;
        return read_whole(p, p->arguments[0], "the depth", 4, LVDS_MAX_DEPTH, &fault->amount);
    case LVDS_FAULT_COLOUR_SWAP:
        return read_colour_order(p, fault);
    case LVDS_FAULT_SHIFT:
        return read_shift(p, fault);
    case LVDS_FAULT_LINK_SWAP:
    case LVDS_FAULT_LANE_SWAP:
        return read_exchange(p, fault);
    case LVDS_FAULT_MIRROR:
        return read_lane(p, 0, LVDS_EVERY, &fault->lane);
    case LVDS_FAULT_BIT_SLIP:
        fault->amount = -2; /* slots counted from the clock's rising edge */
        LVDS_TRY(read_whole(p, p->arguments[0], "the slip", -7, 7, &fault->amount));
        return read_lane(p, 1, LVDS_EVERY, &fault->lane);
    case LVDS_FAULT_LATE_BIT:
        fault->amount = 1;
        return read_bit(p, fault);
    case LVDS_FAULT_INVERTED_LANE:
    case LVDS_FAULT_DEAD_LANE:
        LVDS_TRY(read_lane(p, 0, 1, &fault->lane));
        return read_whole(p, p->arguments[1], "the level", 0, 1, &fault->amount);
    case LVDS_FAULT_STUCK_BIT:
        LVDS_TRY(read_bit(p, fault));
        return read_whole(p, p->arguments[1], "the level", 0, 1, &fault->amount);
    case LVDS_FAULT_UNEXPLAINED:
        return LVDS_OK;
    default:
        return read_size(p, fault);
    }
}

static lvds_status refuse_kind(lvds_context *context, const char *word)
{
    const char *names[LVDS_COUNT(forms)];
    lvds_string list = {0};
    for (size_t i = 0; i < LVDS_COUNT(forms); i++) {
        names[i] = lvds_fault_name(forms[i].kind);
        lvds_string_add(&list, "\n  %s%s", names[i], forms[i].arguments);
    }
    const char *near = lvds_suggest(word, names, LVDS_COUNT(names));
    lvds_set_error(context, "no such fault%s%s%s The kinds, each of which may end in @LINK, are:%s",
                   near ? "; did you mean " : "", near ? near : "", near ? "?" : ".",
                   lvds_string_text(&list));
    lvds_string_release(&list);
    return LVDS_ERROR_USAGE;
}

static bool names_form(const char *word, size_t form)
{
    return lvds_same_word(word, lvds_fault_name(forms[form].kind)) ||
           (forms[form].alias && lvds_same_word(word, forms[form].alias));
}

static lvds_status parse_item(lvds_context *context, const lvds_mode *mode, char *text,
                              lvds_faults *faults)
{
    char *rest = lvds_next_item(&text, '@');
    const char *word = lvds_next_item(&rest, ':');
    size_t form = 0;
    while (form < LVDS_COUNT(forms) && !names_form(word, form))
        form++;
    if (form == LVDS_COUNT(forms))
        return refuse_kind(context, word);

    parser p = {context, mode};
    for (size_t i = 0; rest && i < forms[form].most; i++)
        p.arguments[i] = lvds_next_item(&rest, ':');
    if (rest)
        return lvds_fail(context, LVDS_ERROR_USAGE, "too many arguments; write %s%s", word,
                         forms[form].arguments);
    lvds_fault fault = {.kind = forms[form].kind, .lane = LVDS_EVERY, .repeats = true};
    if (text && (fault.kind == LVDS_FAULT_JITTER || fault.kind == LVDS_FAULT_SPREAD))
        return lvds_fail(context, LVDS_ERROR_USAGE, "it applies to every link; leave out @%s",
                         text);
    LVDS_TRY(read_link(&p, text, LVDS_EVERY, &fault.link));
    LVDS_TRY(read_arguments(&p, &fault));
    if (!lvds_faults_add(faults, &fault))
        return lvds_fail(context, LVDS_ERROR_LIMIT, "there may be at most %d faults",
                         LVDS_MAX_FAULTS);
    return LVDS_OK;
}

/* A bit is named as the transmitter knows it, so other faults may have put it in another slot. */
static void follow_bit(const lvds_mode *mode, const lvds_faults *faults, lvds_fault *fault)
{
    unsigned bit = lvds_mode_bit(mode, (unsigned)fault->lane, (unsigned)fault->slot);
    for (unsigned i = 0; i < mode->mapping.lanes * (unsigned)LVDS_SLOTS; i++) {
        if (lvds_slot_origin(mode, faults, fault->link, i / LVDS_SLOTS, i % LVDS_SLOTS).bit ==
            bit) {
            fault->lane = (int)(i / LVDS_SLOTS);
            fault->slot = (int)(i % LVDS_SLOTS);
            return;
        }
    }
}

lvds_status lvds_faults_parse(lvds_context *context, const lvds_mode *mode,
                              const lvds_settings *settings, lvds_faults *faults)
{
    lvds_list list = {0};
    faults->count = 0;
    lvds_status status = lvds_setting_list(context, settings, "fault", &list);
    for (size_t i = 0; i < list.count && status == LVDS_OK; i++) {
        char *item = lvds_copy_text(context, list.items[i], strlen(list.items[i]));
        status = item ? parse_item(context, mode, item, faults) : LVDS_ERROR_MEMORY;
        if (status != LVDS_OK)
            lvds_place_error(context, "--fault %.80s", list.items[i]);
        free(item);
    }
    lvds_list_release(&list);
    for (lvds_fault *fault = faults->items; fault < faults->items + faults->count; fault++)
        if (fault->kind == LVDS_FAULT_STUCK_BIT || fault->kind == LVDS_FAULT_LATE_BIT)
            follow_bit(mode, faults, fault);
    return status;
}
