/* Detection from end to end: searches the sample, and lays what was given over what was found. */
#include "analysis/detect/detect.h"

#include "analysis/detect/detection.h"

/* A reading that is wholly given is only checked, which is not worth a long wait. */
enum { CHECKED_CLOCKS = 1 << 17 };

/* Without DE nothing is found, and the listed lanes are read in the most usual way. */
static void assume_usual(const lvds_given *given, lvds_solution *solution)
{
    static const char *const names[] = {"vesa-24", "jeida-18", "vesa-30"};
    lvds_mode *mode = &solution->map.mode;
    *mode = given->reading.map.mode;
    solution->doubts.ambiguous = LVDS_KEY_MAPPING | LVDS_KEY_LAYOUT;
    solution->doubts.unproven = ~0U;
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            solution->map.wiring.lane[link][lane].trace = LVDS_NO_TRACE;
    for (size_t i = 0; i < LVDS_COUNT(names); i++) {
        if (!(given->reading.given & LVDS_KEY_MAPPING))
            mode->mapping = *lvds_mapping_find(names[i]);
        for (mode->links = 1; mode->links <= LVDS_MAX_LINKS; mode->links *= 2)
            if (lvds_given_allows(given, mode->links, mode->mapping.lanes))
                return;
    }
    mode->links = LVDS_MAX_LINKS;
}

static lvds_mode overlay_mode(const lvds_given *given, const lvds_mode *found)
{
    unsigned keys = given->reading.given;
    lvds_mode mode = given->reading.map.mode;
    if (!(keys & LVDS_KEY_MAPPING))
        mode.mapping = found->mapping;
    if (!(keys & LVDS_KEY_MIRROR))
        mode.mirror = found->mirror;
    if (!(keys & LVDS_KEY_LINKS))
        mode.links = found->links;
    if (!(keys & LVDS_KEY_LAYOUT))
        mode.layout = found->layout;
    if (mode.links == 1)
        mode.layout = LVDS_INTERLEAVED;
    return mode;
}

/* How a trace was found to be wired, or else how it was given. */
static lvds_lane_wiring wiring_of(const lvds_trace_info *info, const lvds_given *given,
                                  const lvds_link_map *found, int trace)
{
    if (trace == LVDS_NO_TRACE || !info->traces[trace].name)
        return (lvds_lane_wiring){.trace = LVDS_NO_TRACE};
    lvds_lane_wiring wire = {
        .trace = trace, .inverted = info->traces[trace].inverted, .delay = given->delay[trace]};
    const lvds_lane_wiring *seen = lvds_map_find_trace(found, trace);
    if (seen && !(given->reading.given & LVDS_KEY_INVERTED))
        wire.inverted = seen->inverted;
    if (seen && !(given->reading.given & LVDS_KEY_DELAY))
        wire.delay = seen->delay;
    return wire;
}

/* What was given, and for the rest what was found. */
static lvds_link_map overlay(const lvds_trace_info *info, const lvds_given *given,
                             const lvds_link_map *found)
{
    lvds_link_map map = {.mode = overlay_mode(given, &found->mode)};
    unsigned lanes = map.mode.mapping.lanes;
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++) {
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++) {
            int trace = lvds_given_lists_lanes(given) ? lvds_given_trace(given, lanes, link, lane)
                                                      : found->wiring.lane[link][lane].trace;
            bool exists = link < map.mode.links && lane < lanes;
            map.wiring.lane[link][lane] =
                wiring_of(info, given, found, exists ? trace : LVDS_NO_TRACE);
        }
    }
    lvds_map_negate_de(&map, given->reading.given & LVDS_KEY_DE_ACTIVE
                                 ? given->de_active_low
                                 : lvds_map_negates_de(found));
    return map;
}

/* Rivals that the given settings make alike are one candidate, or none. */
static void list_candidates(const lvds_trace_info *info, const lvds_given *given,
                            const lvds_doubts *doubts, lvds_reading *reading)
{
    for (size_t i = 0; i < doubts->candidate_count; i++) {
        lvds_link_map candidate = overlay(info, given, &doubts->candidates[i]);
        bool is_new =
            lvds_compare_maps(&reading->map, &candidate).keys &&
            candidate.wiring.lane[0][lvds_control_lane(&candidate.mode)].trace != LVDS_NO_TRACE;
        for (size_t k = 0; k < reading->candidate_count; k++)
            is_new &= lvds_compare_maps(&reading->candidates[k], &candidate).keys != 0;
        if (is_new)
            reading->candidates[reading->candidate_count++] = candidate;
    }
}

static void make_reading(const lvds_trace_info *info, const lvds_given *given,
                         const lvds_solution *solution, lvds_reading *reading)
{
    unsigned noise = solution->misfits.is_noise ? LVDS_KEY_MAPPING | LVDS_KEY_LANES : 0;
    *reading = given->reading;
    reading->map = overlay(info, given, &solution->map);
    if (!(reading->given & LVDS_KEY_MAPPING))
        lvds_reading_set_mapping(reading, &solution->map.mode.mapping);
    reading->found = solution->map;
    reading->unproven = solution->doubts.unproven | noise;
    reading->ambiguous = (solution->doubts.ambiguous | noise) & ~reading->given;
    /* Listed lanes are taken at their word until the evidence is strong. */
    if (lvds_given_lists_lanes(given))
        reading->ambiguous &= ~(unsigned)(LVDS_KEY_INVERTED | LVDS_KEY_DELAY);
    if (reading->map.mode.links == 1)
        reading->ambiguous &= ~(unsigned)LVDS_KEY_LAYOUT;
    list_candidates(info, given, &solution->doubts, reading);
}

/* Keeps only the whole clocks by which each link's DE is late. */
static void keep_link_delays(lvds_reading *reading)
{
    unsigned control = lvds_control_lane(&reading->map.mode);
    int first = reading->map.wiring.lane[0][control].delay;
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        lvds_lane_wiring *lanes = reading->map.wiring.lane[link];
        int late = lanes[control].delay - first;
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++)
            lanes[lane].delay = late % LVDS_SLOTS ? 0 : late;
    }
}

/* The decoder takes DE from link 0, so if that lane was not probed another link lends its own. */
static lvds_status borrow_de(lvds_context *context, const lvds_trace_info *info, bool has_de,
                             lvds_reading *reading)
{
    const lvds_mode *mode = &reading->map.mode;
    unsigned control = lvds_control_lane(mode);
    lvds_lane_wiring *own = &reading->map.wiring.lane[0][control];
    for (unsigned link = 1; link < mode->links && own->trace == LVDS_NO_TRACE; link++) {
        if (!has_de || reading->map.wiring.lane[link][control].trace == LVDS_NO_TRACE)
            continue;
        *own = reading->map.wiring.lane[link][control];
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            own->silent |=
                lvds_mode_bit(mode, control, slot) < LVDS_BIT_DE ? lvds_slot_mask(slot) : 0;
    }
    if (own->trace != LVDS_NO_TRACE)
        return LVDS_OK;
    return lvds_fail(
        context, LVDS_ERROR_INPUT,
        "%s: lane %u was not probed, and it carries DE, without which there are no "
        "lines; move a probe to it from the lane with the lowest bits, or to lane %u of "
        "another link if that has DE too",
        info->name, control, control);
}

static lvds_status complain_of_no_de(lvds_context *context, const lvds_trace_sample *sample,
                                     const lvds_given *given)
{
    const lvds_trace_info *info = sample->info;
    static const char advice[] = "the capture may be shorter than a line, lie within the vertical "
                                 "blanking, or lack the DE lane (lane 2)";
    if (!(given->reading.given & LVDS_KEY_LANES))
        return lvds_fail(
            context, LVDS_ERROR_INPUT,
            "%s: none of the %zu channels that may be lanes shows the regular pulses of "
            "DE in %zu link clocks; %s. Name the lanes with --lanes to read it anyway",
            info->name, info->count, sample->block.clocks, advice);
    bool expected = given->reading.given & LVDS_KEY_MAPPING &&
                    lvds_given_is_narrower(given, LVDS_SHORTEST_LINE);
    if (sample->last && !expected)
        lvds_warn(context, "%s: no lane shows the regular pulses of DE in %zu link clocks; %s",
                  info->name, sample->block.clocks, advice);
    return LVDS_OK;
}

static bool is_settled(const lvds_given *given)
{
    unsigned keys = LVDS_KEY_MAPPING | LVDS_KEY_LINKS | LVDS_KEY_LAYOUT | LVDS_KEY_MIRROR |
                    LVDS_KEY_LANES | LVDS_KEY_INVERTED | LVDS_KEY_DELAY;
    return (given->reading.given & keys) == keys;
}

static lvds_status search(lvds_context *context, const lvds_trace_sample *sample,
                          const lvds_given *given, lvds_solution *solution)
{
    if (lvds_given_lists_lanes(given) && lvds_given_is_narrower(given, LVDS_SHORTEST_LINE))
        return LVDS_OK;
    bool checked_enough = is_settled(given) && sample->block.clocks >= CHECKED_CLOCKS;
    lvds_declared declared;
    lvds_given_declare(given, sample->info, &declared);
    return lvds_solve_map(context, &sample->block, &declared, !sample->last && !checked_enough,
                          solution);
}

lvds_status lvds_detect(lvds_context *context, const lvds_trace_sample *sample,
                        const lvds_mode *stored, const lvds_settings *settings,
                        lvds_reading *reading)
{
    const lvds_trace_info *info = sample->info;
    lvds_given given;
    lvds_solution solution = {0};
    LVDS_TRY(lvds_given_read(context, info, stored, settings, &given));
    bool trusted = is_settled(&given) && !given.overridden;
    if (!trusted)
        LVDS_TRY(search(context, sample, &given, &solution));
    if (!solution.found && !lvds_given_lists_lanes(&given))
        return complain_of_no_de(context, sample, &given);
    if (!solution.found)
        assume_usual(&given, &solution);
    make_reading(info, &given, &solution, reading);
    if (given.as_wired && !(reading->given & LVDS_KEY_DELAY))
        keep_link_delays(reading);
    lvds_status status = borrow_de(context, info, solution.found, reading);
    LVDS_TRY(given.as_wired ? LVDS_OK : status);
    lvds_match_clocks(sample, reading);
    if (!given.as_wired && !trusted) {
        if (!solution.found)
            LVDS_TRY(complain_of_no_de(context, sample, &given));
        lvds_tell_verdict(context, sample, &given, &solution, reading);
    }
    if (!stored)
        LVDS_TRY(lvds_detect_timing(context, sample, reading));
    return lvds_mode_check_partial(context, &reading->map.mode);
}
