/* Which channels an output has, in which order and polarity, and what they are called. */
#include <stdio.h>
#include <string.h>

#include "formats/output/plan.h"
#include "link/mode.h"

enum { MAX_USER_NAME = 48, MAX_KNOWN = LVDS_MAX_LINKS * (LVDS_MAX_LANES + 1) * 2 };

typedef struct channel {
    lvds_tap tap;
    const char *leg; /* "_p", "_n", or "" without --both-legs */
    lvds_output_field field;
} channel;

typedef struct chooser {
    lvds_context *context;
    lvds_output_plan *plan;
    bool both_legs;
    channel known[MAX_KNOWN]; /* in the usual order */
    unsigned known_count;
} chooser;

static void add_known(chooser *c, unsigned link, unsigned lane)
{
    static const char *const legs[] = {"", "_p", "_n"};
    static const char *const letters[] = {"", "P", "N"};
    char digit = (char)('0' + lane);
    char part[] = {'l', 'a', 'n', 'e', digit, '\0'};
    char short_part[] = {'D', digit, '\0'};
    bool is_clock = lane == LVDS_TAP_CLOCK;
    size_t last_leg = c->both_legs ? 2 : 0;
    for (size_t leg = c->both_legs ? 1 : 0; leg <= last_leg; leg++) {
        channel *made = &c->known[c->known_count++];
        *made = (channel){.tap = {link, lane, leg == 2}, .leg = legs[leg]};
        snprintf(made->field.name, sizeof made->field.name, "link%u_%s%s", link,
                 is_clock ? "clk" : part, legs[leg]);
        snprintf(made->field.label, sizeof made->field.label, "L%c%s%s", (char)('0' + link),
                 is_clock ? "CLK" : short_part, letters[leg]);
    }
}

/* Whether `word` is some of the parts of `name`, in a row: "lane2" or "link0" of "link0_lane2". */
static bool picks(const char *word, const char *name)
{
    size_t length = strlen(word);
    for (const char *at = name; *at; at++)
        if ((at == name || at[-1] == '_') && lvds_starts_with(at, word) &&
            (at[length] == '\0' || at[length] == '_'))
            return true;
    return false;
}

static lvds_status fail_unknown(const chooser *c, const char *option, const char *word)
{
    const char *names[MAX_KNOWN];
    for (unsigned i = 0; i < c->known_count; i++)
        names[i] = c->known[i].field.name;
    const char *near = lvds_suggest(word, names, c->known_count);
    return lvds_fail(c->context, LVDS_ERROR_USAGE,
                     "%s: there is no output channel '%s'; they are named %s to %s%s%s%s", option,
                     word, c->known[0].field.name, c->known[c->known_count - 1].field.name,
                     near ? " (did you mean " : "", near ? near : "", near ? "?)" : "");
}

static lvds_status invert(chooser *c, const lvds_list *words)
{
    bool chosen[MAX_KNOWN] = {0};
    for (size_t w = 0; w < words->count; w++) {
        bool found = false;
        for (unsigned i = 0; i < c->known_count; i++)
            if (picks(words->items[w], c->known[i].field.name))
                found = chosen[i] = true;
        if (!found)
            return fail_unknown(c, "--out-invert", words->items[w]);
    }
    for (unsigned i = 0; i < c->known_count; i++)
        c->known[i].tap.inverted ^= chosen[i];
    return LVDS_OK;
}

static lvds_status add(chooser *c, const channel *chosen)
{
    lvds_row_layout *layout = &c->plan->layout;
    if (layout->count == LVDS_MAX_TAPS)
        return lvds_fail(c->context, LVDS_ERROR_LIMIT,
                         "--out-channels: an output has at most %d channels", LVDS_MAX_TAPS);
    c->plan->fields[layout->count] = chosen->field;
    layout->taps[layout->count++] = chosen->tap;
    return LVDS_OK;
}

static lvds_status add_unused(chooser *c)
{
    channel unused = {.tap.lane = LVDS_TAP_UNUSED};
    unsigned index = c->plan->layout.count % LVDS_MAX_TAPS;
    snprintf(unused.field.name, sizeof unused.field.name, "unused%u", index);
    snprintf(unused.field.label, sizeof unused.field.label, "NC%u", index);
    return add(c, &unused);
}

/* Words leave out the clock lanes, which never change, unless they are asked for by name. */
static bool is_wanted(const chooser *c, const channel *known, const char *word)
{
    if (!picks(word, known->field.name))
        return false;
    return c->plan->layout.kind == LVDS_ROWS_SERIAL || known->tap.lane != LVDS_TAP_CLOCK ||
           lvds_ends_with(word, "clk");
}

/* An item is "-", "CHANNEL" or "CHANNEL=NAME". */
static lvds_status add_item(chooser *c, char *item)
{
    if (strcmp(item, "-") == 0)
        return add_unused(c);
    const char *word = lvds_next_item(&item, '=');
    char *name = item ? lvds_trim(item) : NULL;
    if (name && (!*name || strlen(name) > MAX_USER_NAME || strpbrk(name, "\n\r\t")))
        return lvds_fail(c->context, LVDS_ERROR_USAGE,
                         "--out-channels: the name for %s must be one line of 1 to %d bytes", word,
                         MAX_USER_NAME);
    unsigned before = c->plan->layout.count;
    for (unsigned i = 0; i < c->known_count; i++) {
        channel chosen = c->known[i];
        if (!is_wanted(c, &chosen, word))
            continue;
        if (name) {
            lvds_make_printable(name);
            snprintf(chosen.field.name, sizeof chosen.field.name, "%s%s", name,
                     lvds_ends_with(word, chosen.leg) ? "" : chosen.leg);
            chosen.field.label[0] = '\0';
        }
        LVDS_TRY(add(c, &chosen));
    }
    return c->plan->layout.count > before ? LVDS_OK : fail_unknown(c, "--out-channels", word);
}

static lvds_status add_all(chooser *c, const lvds_mode *mode)
{
    bool pins = c->plan->layout.kind == LVDS_ROWS_PINS;
    if (pins && mode->mapping.lanes > LVDS_PIN_LANES)
        return lvds_fail(c->context, LVDS_ERROR_USAGE,
                         "a 28-bit transmitter has 4 lanes, and this mapping has %u; use "
                         "--out-words symbols, or choose lanes with --out-channels",
                         mode->mapping.lanes);
    for (unsigned link = 0; link < mode->links; link++) {
        char word[16];
        snprintf(word, sizeof word, "link%u", link);
        LVDS_TRY(add_item(c, word));
        while (pins && c->plan->layout.count % LVDS_PIN_LANES != 0)
            LVDS_TRY(add_unused(c));
    }
    return LVDS_OK;
}

static lvds_status choose(chooser *c, const lvds_writer_job *job)
{
    lvds_list list = {0};
    lvds_status status = lvds_setting_list(c->context, job->settings, "out-invert", &list);
    if (status == LVDS_OK)
        status = invert(c, &list);
    lvds_list_release(&list);
    LVDS_TRY(status);

    LVDS_TRY(lvds_setting_list(c->context, job->settings, "out-channels", &list));
    if (list.count == 0)
        status = add_all(c, job->mode);
    for (size_t i = 0; i < list.count && status == LVDS_OK; i++)
        status = add_item(c, list.items[i]);
    lvds_list_release(&list);
    return status;
}

static void name_transmitters(lvds_output_plan *plan)
{
    for (unsigned i = 0; i < plan->field_count; i++) {
        lvds_output_field *field = &plan->fields[i];
        snprintf(field->name, sizeof field->name, "tx%u", i);
        snprintf(field->label, sizeof field->label, "TX%u", i % LVDS_MAX_TAPS);
    }
}

lvds_status lvds_output_plan_channels(lvds_context *context, const lvds_writer_job *job,
                                      lvds_output_plan *plan)
{
    static const unsigned field_bits[] = {
        [LVDS_ROWS_SYMBOLS] = LVDS_SLOTS, [LVDS_ROWS_PINS] = LVDS_PINS, [LVDS_ROWS_SERIAL] = 1};
    chooser c = {context, plan, lvds_setting_given(job->settings, "both-legs")};
    for (unsigned link = 0; link < job->mode->links; link++) {
        add_known(&c, link, LVDS_TAP_CLOCK);
        for (unsigned lane = 0; lane < job->mode->mapping.lanes; lane++)
            add_known(&c, link, lane);
    }
    LVDS_TRY(choose(&c, job));
    plan->field_bits = field_bits[plan->layout.kind];
    plan->field_count = lvds_row_bits(&plan->layout) / plan->field_bits;
    if (plan->layout.kind == LVDS_ROWS_PINS)
        name_transmitters(plan);

    unsigned most = job->format->max_channels;
    if (most && plan->layout.count > most)
        return lvds_fail(context, LVDS_ERROR_USAGE,
                         "the format %s holds %u channels, and there are %u; choose some, as in "
                         "--out-channels link0_lane0,link0_clk",
                         job->format->name, most, plan->layout.count);
    return LVDS_OK;
}
