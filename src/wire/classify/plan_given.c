/* The settings that name signals. */
#include <string.h>

#include "base/number.h"
#include "link/mode.h"
#include "wire/classify/plan.h"

const lvds_setting_spec lvds_signal_settings[] = {
    {{"clock", "CH[,CH...]", "One clock for all links, one for each, or none if none was probed."},
     LVDS_SETTING_LIST},
    {{"lanes", "CH,CH,...",
      "Link 0's lanes in order, then link 1's: channels, buses, or P-N for two analog legs. A lane "
      "that was not probed is -."},
     LVDS_SETTING_LIST},
    {{"invert", "CH,...", "The channels whose polarity is reversed, or none."}, LVDS_SETTING_LIST},
    {{"signal", "serial|words|pins", "How the capture carries the link."}, LVDS_SETTING_CHOICE},
    {{"pins", "BUS|CH,...", "A receiver chip's 28 outputs from pin 0 on, then the next chip's."},
     LVDS_SETTING_LIST},
    {{"word-order", "low-first|high-first|by-slot", "Where lane 0's word is in a wide bus."},
     LVDS_SETTING_CHOICE},
    {{"bit-order", "msb-first|lsb-first", "Which end of a word was first on the wire."},
     LVDS_SETTING_CHOICE},
    {{"clock-edge", "rising|falling", "Read words and pins just before this edge of their clock."},
     LVDS_SETTING_CHOICE},
    {{"word-rate", "HZ", "The link clock of words or pins that were captured without one."},
     LVDS_SETTING_QUANTITY,
     1,
     1e12,
     "Hz"},
    {{"threshold", "VOLTS", "The voltage between 0 and 1 on analog channels."},
     LVDS_SETTING_QUANTITY,
     -1e9,
     1e9,
     "V"},
    {{0}}};

/* One item of a list. */
typedef struct item {
    lvds_named named;  /* empty for "-" */
    uint32_t negative; /* of "P-N" */
    int word;          /* of "bus@2", or -1 */
} item;

typedef lvds_status (*item_taker)(lvds_plan *plan, const char *text, item *found, void *state);

/* Whether the first `length` bytes of `text` name something. */
static bool names_something(const lvds_plan *plan, char *text, size_t length, lvds_named *named)
{
    lvds_context quiet;
    lvds_context_init_quiet(&quiet, plan->context);
    char after = text[length];
    text[length] = 0;
    bool found = lvds_find_channels(&quiet, plan->signals, text, named) == LVDS_OK;
    text[length] = after;
    return found;
}

static bool find_pair(const lvds_plan *plan, char *text, item *found)
{
    const lvds_channel *channels = plan->signals->info->channels;
    lvds_named negative;
    for (char *minus = strchr(text, '-'); minus; minus = strchr(minus + 1, '-')) {
        if (!names_something(plan, text, (size_t)(minus - text), &found->named) ||
            !names_something(plan, minus + 1, strlen(minus + 1), &negative) ||
            found->named.count != 1 || negative.count != 1)
            continue;
        /* A logic leg says all by itself. */
        if (channels[found->named.channels[0]].analog && channels[negative.channels[0]].analog)
            found->negative = negative.channels[0];
        return true;
    }
    return false;
}

static lvds_status find_item(const lvds_plan *plan, char *text, item *found)
{
    *found = (item){.negative = LVDS_NO_CHANNEL, .word = -1};
    if (strcmp(text, "-") == 0 || names_something(plan, text, strlen(text), &found->named) ||
        find_pair(plan, text, found))
        return LVDS_OK;
    const char *at = strrchr(text, '@');
    const char *end = text + strlen(text);
    uint64_t word = 0;
    if (at && lvds_scan_integer(at + 1, end, &word) == end && word < LVDS_MAX_TRACES &&
        names_something(plan, text, (size_t)(at - text), &found->named)) {
        found->word = (int)word;
        return LVDS_OK;
    }
    return lvds_find_channels(plan->context, plan->signals, text, &found->named);
}

static lvds_status take_items(lvds_plan *plan, const char *setting, item_taker take, void *state)
{
    lvds_list list;
    lvds_status status = lvds_setting_list(plan->context, plan->settings, setting, &list);
    for (size_t i = 0; status == LVDS_OK && i < list.count; i++) {
        item found;
        status = find_item(plan, list.items[i], &found);
        if (status == LVDS_OK)
            status = take(plan, list.items[i], &found, state);
    }
    lvds_list_release(&list);
    return status;
}

static lvds_status take_clock(lvds_plan *plan, const char *text, item *found, void *state)
{
    (void)state;
    if (found->named.count == 0)
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "--clock cannot take '%s'; one probed clock will do for all links", text);
    for (size_t i = 0; i < found->named.count; i++)
        if (found->named.channels[i] != LVDS_NO_CHANNEL)
            LVDS_TRY(
                lvds_plan_add_clock(plan, (lvds_probe){found->named.channels[i], found->negative}));
    return LVDS_OK;
}

/* The items of --lanes that could be words, and those that could not. */
typedef struct lane_kinds {
    size_t words;
    size_t bytes;
    size_t others;
} lane_kinds;

static lvds_status count_lane(lvds_plan *plan, const char *text, item *found, void *state)
{
    (void)text;
    lane_kinds *seen = state;
    if (found->named.count > 1)
        lvds_plan_omit_clocks(plan, &found->named);
    size_t width = found->named.count;
    if (width == 8)
        seen->bytes++;
    else if (width && (width % LVDS_SLOTS == 0 || (width % 8 == 0 && width > 20)))
        seen->words++;
    else if (width)
        seen->others++;
    return LVDS_OK;
}

static lvds_status take_lane(lvds_plan *plan, const char *text, item *found, void *state)
{
    (void)state;
    lvds_named *named = &found->named;
    if (named->count == 0)
        return lvds_plan_add_lane(plan, lvds_probe_of(LVDS_NO_CHANNEL));
    if (named->count > 1)
        lvds_plan_omit_clocks(plan, named);
    if (plan->info.kind == LVDS_SIGNAL_WORDS) {
        size_t before = plan->info.count;
        if (named->count % LVDS_SLOTS == 0 || named->count % 8 == 0)
            LVDS_TRY(lvds_plan_add_words(plan, named, found->word));
        if (plan->info.count > before)
            return LVDS_OK;
        return lvds_fail(
            plan->context, LVDS_ERROR_USAGE,
            "%s: '%s' is not a 7-bit word: it names %zu bits; give a range such as bus[6:0]",
            plan->signals->info->name, text, named->count);
    }
    for (size_t i = 0; i < named->count; i++)
        if (named->channels[i] != LVDS_NO_CHANNEL)
            LVDS_TRY(lvds_plan_add_lane(plan, (lvds_probe){named->channels[i], found->negative}));
    return LVDS_OK;
}

/* A family fills whole chips; single channels fill a pin each. */
static lvds_status take_pins(lvds_plan *plan, const char *text, item *found, void *state)
{
    (void)text;
    lvds_named *pins = state;
    lvds_plan_omit_clocks(plan, &found->named);
    size_t width = found->named.count;
    size_t count = width > LVDS_PINS - 4 ? (width + 4) / LVDS_PINS * LVDS_PINS : LVDS_MAX(width, 1);
    for (size_t i = 0; i < count && pins->count < LVDS_MAX_NAMED; i++)
        pins->channels[pins->count++] = i < width ? found->named.channels[i] : LVDS_NO_CHANNEL;
    return LVDS_OK;
}

static lvds_status take_chips(lvds_plan *plan, const char *setting)
{
    lvds_named pins = {0};
    LVDS_TRY(take_items(plan, setting, take_pins, &pins));
    if (pins.count % LVDS_PINS)
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "%s: --%s names %zu pins, but a chip has %d; put - for each that was not "
                         "probed, or give a 21-bit chip's outputs with --lanes",
                         plan->signals->info->name, setting, pins.count, LVDS_PINS);
    lvds_plan_add_option(plan, "pins", lvds_settings_get(plan->settings, setting));
    return lvds_plan_add_pins(plan, &pins);
}

static lvds_status check_distinct(lvds_plan *plan)
{
    for (size_t t = 0; t < plan->info.count; t++)
        for (size_t c = 0; c < plan->info.clock_count; c++)
            if (plan->bits[t][0].channel == plan->clocks[c].channel)
                return lvds_fail(
                    plan->context, LVDS_ERROR_USAGE,
                    "%s: %s is given both as a clock and as a lane; take it out of --lanes",
                    plan->signals->info->name, plan->info.clocks[c].name);
    return LVDS_OK;
}

static lvds_status take_clocks(lvds_plan *plan)
{
    char text[sizeof "none"];
    lvds_named named;
    const char *value = lvds_settings_get(plan->settings, "clock");
    if (value && lvds_same_word(value, "none")) {
        memcpy(text, value, sizeof text);
        plan->no_clock = !names_something(plan, text, strlen(text), &named);
    }
    return plan->no_clock ? LVDS_OK : take_items(plan, "clock", take_clock, NULL);
}

lvds_status lvds_plan_take_given(lvds_plan *plan)
{
    static const lvds_signal_kind kinds[] = {LVDS_SIGNAL_SERIAL, LVDS_SIGNAL_WORDS,
                                             LVDS_SIGNAL_PINS};
    static const char *const repeated[] = {"signal",     "word-order", "bit-order",
                                           "clock-edge", "word-rate",  "threshold"};
    const lvds_settings *settings = plan->settings;
    for (size_t i = 0; i < LVDS_COUNT(repeated); i++)
        if (lvds_setting_given(settings, repeated[i]))
            lvds_plan_add_option(plan, repeated[i], lvds_settings_get(settings, repeated[i]));
    plan->kind_known = lvds_setting_given(settings, "signal");
    plan->info.kind = kinds[lvds_setting_choice(settings, "signal", 0)];
    LVDS_TRY(take_clocks(plan));

    bool lanes = lvds_setting_given(settings, "lanes");
    if (lvds_setting_given(settings, "pins"))
        return lanes
                   ? lvds_fail(plan->context, LVDS_ERROR_USAGE,
                               "--pins and --lanes both say where the lanes are; give one of them")
                   : take_chips(plan, "pins");
    if (!lanes)
        return LVDS_OK;
    if (plan->info.kind == LVDS_SIGNAL_PINS)
        return take_chips(plan, "lanes");
    /* One or two bytes are the serial lanes of two or four links. */
    lane_kinds seen = {0};
    LVDS_TRY(take_items(plan, "lanes", count_lane, &seen));
    if (!plan->kind_known && !seen.others && (seen.words || seen.bytes > 2))
        plan->info.kind = LVDS_SIGNAL_WORDS;
    plan->info.ordered = plan->kind_known = true;
    LVDS_TRY(take_items(plan, "lanes", take_lane, NULL));
    return check_distinct(plan);
}

static bool is_among(const lvds_probe *probes, size_t count, const lvds_named *named)
{
    for (const lvds_probe *probe = probes; probe < probes + count; probe++) {
        bool found = probe->channel == LVDS_NO_CHANNEL && count > 1;
        for (size_t i = 0; i < named->count; i++)
            found |=
                named->channels[i] != LVDS_NO_CHANNEL &&
                (named->channels[i] == probe->channel || named->channels[i] == probe->negative);
        if (!found)
            return false;
    }
    return true;
}

static lvds_status invert(lvds_plan *plan, char *text)
{
    lvds_trace_info *info = &plan->info;
    for (size_t t = 0; t < info->count; t++) {
        if (info->traces[t].name && strcmp(info->traces[t].name, text) == 0) {
            info->traces[t].inverted = true;
            return LVDS_OK;
        }
    }
    item found;
    LVDS_TRY(find_item(plan, text, &found));
    bool used = false;
    for (size_t c = 0; c < info->clock_count; c++)
        if (is_among(&plan->clocks[c], 1, &found.named))
            used = info->clocks[c].inverted = true;
    for (size_t t = 0; t < info->count; t++)
        if (info->traces[t].name && is_among(plan->bits[t], lvds_plan_width(plan), &found.named))
            used = info->traces[t].inverted = true;
    if (!used)
        return lvds_fail(plan->context, LVDS_ERROR_USAGE,
                         "%s: --invert names '%s', which is neither a clock nor a lane here; check "
                         "it against --clock and --lanes",
                         info->name, text);
    return LVDS_OK;
}

lvds_status lvds_plan_take_inverted(lvds_plan *plan)
{
    lvds_list list;
    lvds_status status = lvds_setting_list(plan->context, plan->settings, "invert", &list);
    for (size_t i = 0; status == LVDS_OK && i < list.count; i++)
        if (!lvds_same_word(list.items[i], "none"))
            status = invert(plan, list.items[i]);
    lvds_list_release(&list);
    return status;
}
