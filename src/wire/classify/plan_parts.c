/* Adding clocks, lanes, words and pins to a plan, each under the name that would give it. */
#include <stdlib.h>
#include <string.h>

#include "link/mode.h"
#include "wire/classify/plan.h"

enum { LOW_FIRST, HIGH_FIRST, BY_SLOT };

static const lvds_channel *channel_of(const lvds_plan *plan, uint32_t channel)
{
    return &plan->signals->info->channels[channel];
}

/* Takes over the text. */
static lvds_status keep_name(lvds_plan *plan, lvds_string *text, const char **name)
{
    lvds_status status = lvds_string_check(plan->context, text);
    if (status == LVDS_OK && plan->name_count == LVDS_COUNT(plan->names))
        status = lvds_fail(plan->context, LVDS_ERROR_USAGE, "%s: too many channels are named",
                           plan->signals->info->name);
    if (status != LVDS_OK) {
        lvds_string_release(text);
        return status;
    }
    plan->names[plan->name_count++] = text->text;
    *name = lvds_string_text(text);
    return LVDS_OK;
}

static const char *short_name(const lvds_plan *plan, uint32_t channel)
{
    const char *name = channel_of(plan, channel)->name;
    return name + lvds_unique_tail(plan->signals->info, name, strlen(name));
}

static lvds_status name_probe(lvds_plan *plan, lvds_probe probe, const char **name)
{
    *name = probe.channel == LVDS_NO_CHANNEL ? NULL : short_name(plan, probe.channel);
    if (probe.negative == LVDS_NO_CHANNEL)
        return LVDS_OK;
    lvds_string text = {0};
    lvds_string_add(&text, "%s-%s", *name, short_name(plan, probe.negative));
    return keep_name(plan, &text, name);
}

static void add_family_name(const lvds_plan *plan, uint32_t channel, lvds_string *text)
{
    lvds_family family = lvds_family_of(channel_of(plan, channel));
    size_t start = lvds_unique_tail(plan->signals->info, family.name, family.length);
    lvds_string_add(text, "%.*s", (int)(family.length - start), family.name + start);
}

lvds_status lvds_plan_name_family(lvds_plan *plan, uint32_t channel, const char **name)
{
    lvds_string text = {0};
    add_family_name(plan, channel, &text);
    return keep_name(plan, &text, name);
}

void lvds_plan_add_option(lvds_plan *plan, const char *name, const char *value)
{
    lvds_string *out = &plan->options;
    const char *quote = value[strcspn(value, " \t!\"#$&'()*;<>?[\\]`{|}~")] ? "'" : "";
    lvds_string_add(out, "%s--%s %s", out->length ? " " : "", name, quote);
    for (; *value; value++)
        lvds_string_add(out, "%s%c", *value == '\'' ? "'\\'" : "", *value);
    lvds_string_add(out, "%s", quote);
}

lvds_status lvds_plan_add_clock(lvds_plan *plan, lvds_probe probe)
{
    if (plan->info.clock_count == LVDS_MAX_LINKS)
        return lvds_fail(
            plan->context, LVDS_ERROR_USAGE,
            "--clock names more than %d channels; give one for all links or one for each",
            LVDS_MAX_LINKS);
    plan->clocks[plan->info.clock_count] = probe;
    return name_probe(plan, probe, &plan->info.clocks[plan->info.clock_count++].name);
}

/* Adds a trace without a name or any probes. */
static lvds_status add_trace(lvds_plan *plan, size_t *trace)
{
    if (plan->info.count == LVDS_MAX_TRACES)
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "%s: more than %d lanes are named; four links have no more than 20",
                         plan->signals->info->name, LVDS_MAX_TRACES);
    *trace = plan->info.count++;
    plan->info.traces[*trace] = (lvds_trace){0};
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        plan->bits[*trace][slot] = lvds_probe_of(LVDS_NO_CHANNEL);
    return LVDS_OK;
}

lvds_status lvds_plan_add_lane(lvds_plan *plan, lvds_probe probe)
{
    size_t trace = 0;
    LVDS_TRY(add_trace(plan, &trace));
    plan->bits[trace][0] = probe;
    return name_probe(plan, probe, &plan->info.traces[trace].name);
}

void lvds_plan_omit_clocks(const lvds_plan *plan, lvds_named *named)
{
    size_t kept = 0;
    for (size_t i = 0; i < named->count; i++) {
        bool clock = false;
        for (size_t c = 0; c < plan->info.clock_count; c++)
            clock |= plan->clocks[c].channel == named->channels[i];
        if (!clock)
            named->channels[kept++] = named->channels[i];
    }
    named->count = kept;
}

/* A family's own name, or a range of it such as "bus[13:7]"; and "@2" for one of several words. */
static lvds_status name_word(lvds_plan *plan, const lvds_named *named, int word, const char **name)
{
    uint32_t first = named->channels[0];
    uint32_t last = named->channels[named->count - 1];
    for (size_t i = 0; first == LVDS_NO_CHANNEL && i < named->count; i++)
        first = named->channels[i];
    lvds_string text = {0};
    add_family_name(plan, first, &text);
    const lvds_channel *low = channel_of(plan, first);
    const char *right = strrchr(low->name, '[');
    const char *left = last == LVDS_NO_CHANNEL ? NULL : strrchr(channel_of(plan, last)->name, '[');
    if (left && right && low->bus_width > named->count)
        lvds_string_add(&text, "%.*s:%s", (int)strcspn(left, "]"), left, right + 1);
    if (word >= 0)
        lvds_string_add(&text, "@%d", word);
    return keep_name(plan, &text, name);
}

lvds_status lvds_plan_add_words(lvds_plan *plan, const lvds_named *named, int word)
{
    /* Words may stand in bytes. */
    size_t pitch = named->count % LVDS_SLOTS && named->count % 8 == 0 ? 8 : LVDS_SLOTS;
    size_t words = named->count / pitch;
    int order = lvds_setting_choice(plan->settings, "word-order", LOW_FIRST);
    bool msb_first = lvds_setting_choice(plan->settings, "bit-order", 0) == 0;
    for (size_t w = 0; w < words; w++) {
        size_t trace = 0;
        if (word >= 0 && w != (size_t)word)
            continue;
        LVDS_TRY(add_trace(plan, &trace));
        for (size_t slot = 0; slot < LVDS_SLOTS; slot++) {
            size_t bit = msb_first ? LVDS_SLOTS - 1 - slot : slot;
            size_t at = order == BY_SLOT ? bit * words + w
                                         : bit + pitch * (order == LOW_FIRST ? w : words - 1 - w);
            plan->bits[trace][slot] = lvds_probe_of(named->channels[at]);
        }
        LVDS_TRY(name_word(plan, named, words > 1 ? (int)w : -1, &plan->info.traces[trace].name));
    }
    return LVDS_OK;
}

lvds_status lvds_plan_add_pins(lvds_plan *plan, const lvds_named *pins)
{
    enum { CHIP_LANES = LVDS_PINS / LVDS_SLOTS };
    lvds_mode mode = {0};
    lvds_settings_apply_mode(plan->settings, &mode);
    if (mode.mapping.lanes > CHIP_LANES)
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "%s: the %d pins of a receiver carry %d lanes, but %s has %u; give each "
                         "lane's seven outputs with --lanes",
                         plan->signals->info->name, LVDS_PINS, CHIP_LANES, mode.mapping.name,
                         mode.mapping.lanes);
    for (size_t first = 0; first + LVDS_PINS <= pins->count; first += LVDS_PINS) {
        for (unsigned lane = 0; lane < (mode.mapping.lanes ? mode.mapping.lanes : CHIP_LANES);
             lane++) {
            size_t trace = 0;
            LVDS_TRY(add_trace(plan, &trace));
            for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
                plan->bits[trace][slot] =
                    lvds_probe_of(pins->channels[first + lvds_pin_of_slot(lane, slot)]);
            lvds_string text = {0};
            lvds_string_add(&text, "pins@%zu", trace);
            LVDS_TRY(keep_name(plan, &text, &plan->info.traces[trace].name));
        }
    }
    plan->info.kind = LVDS_SIGNAL_PINS;
    plan->info.ordered = plan->kind_known = true;
    return LVDS_OK;
}

void lvds_plan_release(lvds_plan *plan)
{
    while (plan->name_count)
        free(plan->names[--plan->name_count]);
    lvds_string_release(&plan->options);
}
