/* Tells the user what is in doubt, what was corrected, and what contradicts the options given. */
#include "analysis/detect/detection.h"
#include "analysis/detect/options.h"

typedef struct verdict {
    lvds_context *context;
    const lvds_trace_info *info;
    const lvds_given *given;
    const lvds_solution *solution;
    const lvds_reading *reading;
    bool saw_all; /* of the capture */
} verdict;

static void print_traces(const lvds_trace_info *info, uint64_t traces, lvds_string *out)
{
    for (size_t t = 0; t < info->count; t++) {
        if (!(traces >> t & 1))
            continue;
        traces &= traces - 1;
        const char *name = info->traces[t].name;
        lvds_string_add(out, "%s%s", name ? name : "-",
                        !traces                 ? ""
                        : traces & (traces - 1) ? ", "
                                                : " and ");
    }
}

static void print_keys(unsigned keys, lvds_string *out)
{
    static const char *const names[] = {
        "the mapping",    "the number of links", "the layout",     "the direction of the slots",
        "the lane order", "the polarities",      "the word phase", "which slot is DE",
        "the level of DE"};
    for (unsigned i = 0; i < LVDS_COUNT(names); i++) {
        if (!(keys >> i & 1))
            continue;
        keys &= keys - 1;
        lvds_string_add(out, "%s%s", names[i], !keys ? "" : keys & (keys - 1) ? ", " : " or ");
    }
}

static bool tell_contradictions(const verdict *state, lvds_string *text)
{
    lvds_reading found = {.map = state->solution->map};
    unsigned keys = lvds_compare_maps(&state->reading->map, &found.map).keys;
    if (!keys)
        return false;
    lvds_reading_set_mapping(&found, &state->solution->map.mode.mapping);
    if (keys & LVDS_KEY_MAPPING && !*found.mapping_option) {
        lvds_warn(state->context,
                  "%s: read as %s, but its ident pattern shows a private mapping; leave the "
                  "mapping out, and `lvds analyze --print mapping` writes its file",
                  state->info->name, state->reading->map.mode.mapping.name);
        return true;
    }
    lvds_reading_print_keys(&found, state->info, keys, text);
    lvds_warn(state->context, "%s: read as given, but it looks like %s", state->info->name,
              lvds_string_text(text));
    return true;
}

/* By how much detection has moved the lane that carries DE. */
static int control_delay(const verdict *state)
{
    unsigned lane = lvds_control_lane(&state->reading->map.mode);
    const lvds_lane_wiring *wire = &state->reading->map.wiring.lane[0][lane];
    return wire->trace == LVDS_NO_TRACE ? 0 : wire->delay - state->given->delay[wire->trace];
}

/* Lanes that the user listed are taken to be wired rightly, so any repair is news. */
static void tell_repairs(const verdict *state, lvds_string *text)
{
    const lvds_reading *reading = state->reading;
    uint64_t flipped = 0;
    uint64_t slipped = 0;
    /* Without a clock lane, nothing but DE says where symbols start. */
    int phase = state->info->clockless ? control_delay(state) : 0;
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        const lvds_lane_wiring *wire =
            &reading->map.wiring.lane[i / LVDS_MAX_LANES][i % LVDS_MAX_LANES];
        if (wire->trace == LVDS_NO_TRACE)
            continue;
        flipped |= (uint64_t)(wire->inverted != state->info->traces[wire->trace].inverted)
                   << wire->trace;
        slipped |=
            (uint64_t)((wire->delay - state->given->delay[wire->trace] - phase) % LVDS_SLOTS != 0)
            << wire->trace;
    }
    if (flipped && reading->given & LVDS_KEY_LANES) {
        print_traces(state->info, flipped, text);
        lvds_warn(
            state->context,
            "%s: the polarity of %s is reversed, and has been corrected; check the probes and "
            "the pairs' legs, or give --invert none to see it as it is",
            state->info->name, lvds_string_text(text));
        lvds_string_release(text);
    }
    if (slipped && lvds_has_short_clock_word(reading, state->info, 0)) {
        lvds_warn(state->context,
                  "%s: the clock word is 1100001, not 1100011, and has been read as such; some "
                  "receivers take it, and others need the clock high for four bit times",
                  state->info->name);
    } else if (slipped) {
        lvds_reading_print_keys(reading, state->info, LVDS_KEY_DELAY, text);
        lvds_warn(state->context,
                  "%s: symbols do not start where the clock or the words say, and have been moved "
                  "(%s, in bit times); give --delay 0 to see them as a panel would",
                  state->info->name, lvds_string_text(text));
    }
}

static void tell_de_level(const verdict *state)
{
    if (lvds_map_negates_de(&state->reading->map) && !(state->reading->given & LVDS_KEY_DE_ACTIVE))
        lvds_warn(state->context,
                  "%s: DE is active low, and has been read as such; panels take it active high, so "
                  "check the transmitter's DE polarity, or give --de-active low if it is meant",
                  state->info->name);
}

static void print_missing_bits(const lvds_mode *mode, const lvds_lane_wiring *lanes,
                               lvds_string *out)
{
    for (unsigned i = 0; i < 3U * mode->mapping.depth; i++) {
        unsigned bit = (i / mode->mapping.depth + 1) * LVDS_BIT_G - LVDS_BIT_G +
                       (mode->mapping.depth - 1U - i % mode->mapping.depth);
        unsigned lane = 0;
        unsigned slot = 0;
        lvds_mode_find_bit(mode, bit, &lane, &slot);
        if (lanes[lane].trace == LVDS_NO_TRACE || lanes[lane].silent)
            lvds_string_add(out, " %s", lvds_bit_name(bit));
    }
}

static void tell_missing_lanes(const verdict *state, lvds_string *text)
{
    const lvds_mode *mode = &state->reading->map.mode;
    for (unsigned link = 0; link < mode->links; link++) {
        const lvds_lane_wiring *lanes = state->reading->map.wiring.lane[link];
        bool borrowed = false;
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            borrowed |= lanes[lane].silent != 0;
        print_missing_bits(mode, lanes, text);
        if (text->length)
            lvds_warn(state->context,
                      "%s: link %u has lanes that are not in the capture, so these bits read as "
                      "0:%s%s",
                      state->info->name, link, lvds_string_text(text),
                      borrowed ? "; DE is taken from another link" : "");
        lvds_string_release(text);
    }
}

static bool is_guessed(const lvds_reading *reading)
{
    unsigned settled = LVDS_KEY_LANES | LVDS_KEY_MAPPING;
    return (reading->given & settled) != settled;
}

static void tell_wraps(const verdict *state, lvds_string *text)
{
    const char *found = state->reading->map.mode.mapping.name;
    lvds_reading deeper = *state->reading;
    lvds_reading_set_mapping(&deeper, state->solution->doubts.deeper);
    lvds_reading_print_keys(&deeper, state->info, LVDS_KEY_MAPPING | LVDS_KEY_LANES, text);
    if (state->solution->doubts.wraps)
        lvds_warn(
            state->context,
            "%s: read as %s, but the colours wrap around as if their top two bits were missing; "
            "it may be %s with lane %u not probed or dead. Probe that lane, or give %s to see "
            "the bits that there are",
            state->info->name, found, deeper.map.mode.mapping.name,
            deeper.map.mode.mapping.lanes - 1U, lvds_string_text(text));
    else
        lvds_warn(
            state->context,
            "%s: read as %s, but this picture cannot decide whether it is %s with lane %u not "
            "probed; give --mapping %s if the link has no such lane, or else %s",
            state->info->name, found, deeper.map.mode.mapping.name,
            deeper.map.mode.mapping.lanes - 1U, found, lvds_string_text(text));
}

static void tell_doubts(const verdict *state, lvds_string *text)
{
    /* A top lane that may be missing has its own warning. */
    unsigned keys = state->reading->ambiguous &
                    ~(LVDS_KEY_CLOCK | (state->solution->doubts.deeper ? LVDS_KEY_MAPPING : 0U));
    /* Rivals that give the same picture matter only if the rest of the capture may part them. */
    if (!keys ||
        (state->saw_all && !state->reading->candidate_count && !state->solution->misfits.is_noise))
        return;
    print_keys(keys, text);
    lvds_warn(state->context,
              "%s: this picture cannot decide %s, so the likeliest reading is taken; "
              "%sgive the options that you know, compare the readings with `lvds decode "
              "--candidates SHEET.png`, or send the picture of `lvds pattern ident`, which decides "
              "everything",
              state->info->name, lvds_string_text(text),
              state->solution->misfits.is_noise && is_guessed(state->reading)
                  ? "no known mapping makes a smooth picture, so unless it is noise, a lane is "
                    "missing or the mapping is private; "
                  : "");
}

static void tell_misfits(const verdict *state, lvds_string *text)
{
    const lvds_misfits *misfits = &state->solution->misfits;
    const char *name = state->info->name;
    if (misfits->stray) {
        print_traces(state->info, misfits->stray, text);
        lvds_warn(state->context,
                  "%s: no place was found for %s, though the lines show there; if part of a link "
                  "was not probed, give --lanes with - in its place",
                  name, lvds_string_text(text));
    } else if (misfits->rough && is_guessed(state->reading)) {
        print_traces(state->info, misfits->rough, text);
        lvds_warn(
            state->context,
            "%s: the picture is not smooth in the bits of %s; a lane may be faulty or missing, "
            "or the mapping private, which the picture of `lvds pattern ident` would show",
            name, lvds_string_text(text));
    } else if (misfits->idle && state->info->kind != LVDS_SIGNAL_SYMBOLS) {
        print_traces(state->info, misfits->idle, text);
        lvds_warn(
            state->context,
            "%s: nothing changes on %s, though the other lanes suggest that it should; a pair may "
            "be dead, or the sender may have fewer bits than %s",
            name, lvds_string_text(text), state->reading->map.mode.mapping.name);
    }
}

void lvds_tell_verdict(lvds_context *context, const lvds_trace_sample *sample,
                       const lvds_given *given, const lvds_solution *solution,
                       const lvds_reading *reading)
{
    const lvds_trace_info *info = sample->info;
    const verdict state = {context, info, given, solution, reading, sample->whole};
    lvds_string texts[6] = {0};
    if (solution->found && !tell_contradictions(&state, &texts[0]))
        tell_misfits(&state, &texts[1]);
    tell_repairs(&state, &texts[2]);
    tell_de_level(&state);
    tell_missing_lanes(&state, &texts[3]);
    if (solution->doubts.deeper)
        tell_wraps(&state, &texts[5]);
    if (solution->found)
        tell_doubts(&state, &texts[4]);
    for (size_t i = 0; i < LVDS_COUNT(texts); i++)
        lvds_string_release(&texts[i]);
    if (solution->ident && !(reading->given & LVDS_KEY_MAPPING) && !*reading->mapping_option)
        lvds_note(context,
                  "%s: the ident pattern shows a private mapping, which has been derived with link "
                  "0's lanes in the order listed; `lvds analyze --print mapping` writes its file",
                  info->name);
}
