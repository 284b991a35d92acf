/* The declarations of a VCD: its timescale, scopes and variables. */
#include <string.h>

#include "base/limits.h"
#include "base/number.h"
#include "base/text.h"
#include "formats/capture/vcd/vcd.h"

#define NO_BREAK_SPACE "\xc2\xa0"

/* One more than a name may have, so that the channel list sees when one is too long. */
enum { TEXT_ROOM = LVDS_MAX_NAME + 2 };

typedef struct text {
    char bytes[TEXT_ROOM];
    size_t length;
} text;

typedef struct header {
    lvds_vcd *vcd;
    text scope; /* "tb.dut." */
    size_t outer_length[LVDS_MAX_SCOPE_DEPTH];
    size_t depth;
    size_t variables;
    bool from_vivado;
} header;

static void add_text(text *to, const char *bytes, size_t length)
{
    length = LVDS_MIN(length, TEXT_ROOM - 1 - to->length);
    memcpy(to->bytes + to->length, bytes, length);
    to->length += length;
    to->bytes[to->length] = '\0';
}

static lvds_status at_line(lvds_vcd *vcd, lvds_status status)
{
    lvds_place_error(vcd->context, "%s:%llu", vcd->name, (unsigned long long)vcd->tokens.lines + 1);
    return status;
}
#define FAIL(vcd, status, ...) at_line(vcd, lvds_fail((vcd)->context, status, __VA_ARGS__))

/* Adds the words up to "$end", as many as fit. A range joins the name before it, and the backslash
 * of an escaped name is dropped. */
static lvds_status read_words(lvds_tokens *tokens, text *words)
{
    for (bool first = true;; first = false) {
        lvds_token token;
        LVDS_TRY(lvds_tokens_next(tokens, &token));
        if (lvds_token_is(token, "$end"))
            return LVDS_OK;
        bool glued = token.length > 4 && memcmp(token.text + token.length - 4, "$end", 4) == 0;
        size_t escape = first && token.length > 1 && *token.text == '\\';
        if (!first && *token.text != '[')
            add_text(words, " ", 1);
        add_text(words, token.text + escape, token.length - escape - (glued ? 4 : 0));
        if (glued)
            return LVDS_OK;
    }
}

static lvds_status read_timescale(lvds_vcd *vcd)
{
    text words = {0};
    LVDS_TRY(read_words(&vcd->tokens, &words));
    for (size_t i = 0; i < words.length; i++)
        words.bytes[i] = lvds_lower(words.bytes[i]);
    if (words.length == 0)
        return LVDS_OK;
    if (!lvds_parse_quantity(words.bytes, "s", &vcd->timescale) || vcd->timescale < 1e-21 ||
        vcd->timescale > 1e6)
        return FAIL(vcd, LVDS_ERROR_INPUT, "'%.40s' is not a timescale; write one such as '1 ps'",
                    words.bytes);
    return LVDS_OK;
}

/* sigrok writes "Acquisition with 8/8 channels at 8 MHz". */
static lvds_status read_comment(lvds_vcd *vcd)
{
    static const char lead[] = " channels at ";
    text words = {0};
    LVDS_TRY(read_words(&vcd->tokens, &words));
    for (char *space = words.bytes; (space = strstr(space, NO_BREAK_SPACE));) {
        memmove(space, space + 1, strlen(space));
        *space = ' ';
    }
    char *rate = strstr(words.bytes, lead);
    char *unit = rate ? strstr(rate, "Hz") : NULL;
    double hertz = 0;
    if (unit) {
        unit[2] = '\0';
        if (lvds_parse_quantity(rate + strlen(lead), "Hz", &hertz) && hertz > 0)
            vcd->sample_rate = hertz;
    }
    return LVDS_OK;
}

static lvds_status read_version(header *head)
{
    text words = {0};
    LVDS_TRY(read_words(&head->vcd->tokens, &words));
    head->from_vivado = lvds_starts_with(words.bytes, "vivado");
    return LVDS_OK;
}

static lvds_status enter_scope(header *head)
{
    lvds_vcd *vcd = head->vcd;
    if (head->depth == LVDS_MAX_SCOPE_DEPTH)
        return FAIL(vcd, LVDS_ERROR_LIMIT,
                    "scopes are nested past the limit of %d; dump only the link's module",
                    LVDS_MAX_SCOPE_DEPTH);
    size_t outer = head->outer_length[head->depth++] = head->scope.length;
    lvds_token kind;
    LVDS_TRY(lvds_tokens_next(&vcd->tokens, &kind));
    if (!lvds_token_is(kind, "$end"))
        LVDS_TRY(read_words(&vcd->tokens, &head->scope));
    if (head->scope.length > outer)
        add_text(&head->scope, ".", 1);
    /* Vivado's simulator gives only a release number as its version. */
    vcd->sampled |= head->from_vivado && strcmp(head->scope.bytes, "dut.") == 0;
    return LVDS_OK;
}

static void leave_scope(header *head)
{
    if (head->depth > 0)
        head->scope.length = head->outer_length[--head->depth];
    head->scope.bytes[head->scope.length] = '\0';
}

static lvds_status add_signal(lvds_vcd *vcd, lvds_vcd_signal signal)
{
    LVDS_TRY(lvds_reserve(vcd->context, &vcd->signals, &vcd->signal_room, vcd->signal_count + 1,
                          sizeof signal));
    vcd->signals[vcd->signal_count++] = signal;
    return LVDS_OK;
}

/* Variables that share an identifier are names of one signal. */
static lvds_status declare(lvds_vcd *vcd, lvds_token id, lvds_vcd_signal signal, uint32_t *index)
{
    *index = lvds_vcd_find_signal(vcd, id);
    if (*index != 0) {
        lvds_vcd_signal *known = &vcd->signals[*index];
        if (known->real != signal.real)
            return FAIL(vcd, LVDS_ERROR_INPUT,
                        "one identifier is both real and logic; write the dump again");
        known->width = LVDS_MAX(known->width, signal.width);
        return LVDS_OK;
    }
    *index = (uint32_t)vcd->signal_count;
    if (id.length > LVDS_MAX_NAME / 8)
        return FAIL(vcd, LVDS_ERROR_LIMIT, "an identifier is past the limit of %d bytes",
                    LVDS_MAX_NAME / 8);
    if (id.length <= 2) {
        *lvds_vcd_short_id(vcd, id) = *index;
    } else {
        lvds_name *entry = lvds_name_enter(vcd->context, &vcd->long_ids, id.text, id.length);
        if (!entry)
            return LVDS_ERROR_MEMORY;
        entry->value = *index;
    }
    return add_signal(vcd, signal);
}

/* Reads the type and width of "$var TYPE WIDTH ID NAME $end". */
static lvds_status read_kind(lvds_vcd *vcd, lvds_vcd_signal *signal)
{
    lvds_token type;
    lvds_token size;
    LVDS_TRY(lvds_tokens_next(&vcd->tokens, &type));
    LVDS_TRY(lvds_tokens_after(&vcd->tokens, &type, &size));
    if (lvds_token_is(type, "port"))
        return FAIL(vcd, LVDS_ERROR_UNSUPPORTED,
                    "this is an extended VCD, from $dumpports; dump with $dumpvars instead");
    uint64_t width = 0;
    const char *end = size.text + size.length;
    if (lvds_scan_integer(size.text, end, &width) != end)
        return FAIL(vcd, LVDS_ERROR_INPUT,
                    "'%.*s' is not a width; a variable reads '$var wire 1 ! name $end'",
                    (int)LVDS_MIN(size.length, 40U), size.text);
    signal->real = lvds_token_is(type, "real") || lvds_token_is(type, "realtime") ||
                   lvds_token_is(type, "shortreal") || lvds_token_is(type, "real_parameter");
    if (!lvds_token_is(type, "string"))
        signal->width = signal->real ? 1 : (uint32_t)LVDS_MIN(width, UINT32_MAX);
    return LVDS_OK;
}

static lvds_status read_variable(header *head)
{
    lvds_vcd *vcd = head->vcd;
    if (++head->variables > LVDS_MAX_CHANNELS)
        return FAIL(vcd, LVDS_ERROR_LIMIT,
                    "past the limit of %d channels; dump only the link's module",
                    LVDS_MAX_CHANNELS);
    lvds_vcd_signal signal = {0};
    lvds_token id;
    uint32_t index = 0;
    LVDS_TRY(read_kind(vcd, &signal));
    LVDS_TRY(lvds_tokens_next(&vcd->tokens, &id));
    LVDS_TRY(declare(vcd, id, signal, &index));
    text name = head->scope;
    LVDS_TRY(read_words(&vcd->tokens, &name));
    uint64_t tag = (uint64_t)index << 32;
    if (signal.real)
        return lvds_channel_list_add(&vcd->channels, name.bytes, true, tag);
    if (signal.width == 0)
        return LVDS_OK;
    return lvds_channel_list_add_bits(&vcd->channels, name.bytes, signal.width, tag);
}

static lvds_status read_declaration(header *head, lvds_token keyword)
{
    lvds_vcd *vcd = head->vcd;
    if (lvds_token_is(keyword, "$var"))
        return read_variable(head);
    if (lvds_token_is(keyword, "$scope"))
        return enter_scope(head);
    if (lvds_token_is(keyword, "$timescale"))
        return read_timescale(vcd);
    if (lvds_token_is(keyword, "$comment"))
        return read_comment(vcd);
    if (lvds_token_is(keyword, "$version"))
        return read_version(head);
    if (lvds_token_is(keyword, "$upscope")) {
        leave_scope(head);
        return LVDS_OK;
    }
    /* A word outside any declaration is a title, or a simulator's log on the same pipe. */
    if (*keyword.text != '$' || lvds_token_is(keyword, "$end"))
        return LVDS_OK;
    text ignored = {0};
    return read_words(&vcd->tokens, &ignored);
}

static lvds_status read_declarations(header *head)
{
    lvds_tokens *tokens = &head->vcd->tokens;
    for (;;) {
        lvds_token keyword;
        LVDS_TRY(lvds_tokens_next(tokens, &keyword));
        if (lvds_token_is(keyword, "$enddefinitions") || lvds_token_is(keyword, "$dumpvars"))
            return LVDS_OK;
        LVDS_TRY(read_declaration(head, keyword));
    }
}

lvds_status lvds_vcd_read_header(lvds_vcd *vcd)
{
    header head = {.vcd = vcd};
    LVDS_TRY(add_signal(vcd, (lvds_vcd_signal){0}));
    LVDS_TRY(lvds_tokens_show(&vcd->tokens, 1));
    lvds_status status = read_declarations(&head);
    if (status == LVDS_END)
        return FAIL(vcd, LVDS_ERROR_INPUT,
                    "the file ends before '$enddefinitions', so it is cut short and has no "
                    "values; write the dump again");
    return status == LVDS_OK ? lvds_channel_list_group_bits(&vcd->channels) : status;
}
