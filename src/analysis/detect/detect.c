/* Detection from end to end: searches the sample, and lays what was given over what was found. */
#include "analysis/detect/detect.h"

#include "analysis/detect/detection.h"

/* A reading that is wholly given is only checked, which is not worth a long wait. */
enum { CHECKED_CLOCKS = 1 << 17 };

static lvds_lane_wiring *lane_at(lvds_reading *reading, unsigned index)
{
    return &reading->map.wiring.lane[index / LVDS_MAX_LANES][index % LVDS_MAX_LANES];
}

static unsigned control_lane(const lvds_mode *mode)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(mode, LVDS_BIT_DE, &lane, &slot);
    return lane;
}

/* Whole clocks are counted from link 0's control lane, which keeps only its word phase. */
static void anchor_delays(const lvds_given *given, lvds_reading *found)
{
    const lvds_lane_wiring *anchor = &found->map.wiring.lane[0][control_lane(&found->map.mode)];
    int surplus =
        anchor->delay - (anchor->trace == LVDS_NO_TRACE ? 0 : given->delay[anchor->trace]);
    int clocks = (surplus + 3 + 2 * LVDS_MAX_DELAY) / LVDS_SLOTS - 2 * LVDS_MAX_DELAY / LVDS_SLOTS;
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        lvds_lane_wiring *wire = lane_at(found, i);
        wire->delay =
            LVDS_MIN(LVDS_MAX(wire->delay - clocks * LVDS_SLOTS, -LVDS_MAX_DELAY), LVDS_MAX_DELAY);
        if (i / LVDS_MAX_LANES >= found->map.mode.links ||
            i % LVDS_MAX_LANES >= found->map.mode.mapping.lanes)
            *wire = (lvds_lane_wiring){LVDS_NO_TRACE};
    }
}

/* Without DE nothing is found, and the listed lanes are read in the most usual way. */
static void assume_usual(const lvds_given *given, lvds_reading *found)
{
    static const char *const names[] = {"vesa-24", "jeida-18", "vesa-30"};
    *found = given->reading;
    found->ambiguous = LVDS_KEY_MAPPING | LVDS_KEY_LAYOUT;
    for (unsigned i = 0; i < 3 * LVDS_COUNT(names); i++) {
        if (!(given->reading.given & LVDS_KEY_MAPPING))
            lvds_reading_set_mapping(found, lvds_mapping_find(names[i / 3]));
        found->map.mode.links = 1U << i % 3;
        if (lvds_given_allows(given, found->map.mode.links, found->map.mode.mapping.lanes))
            break;
    }
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++)
        *lane_at(found, i) = (lvds_lane_wiring){LVDS_NO_TRACE};
}

static void overlay_mode(const lvds_reading *found, lvds_reading *reading)
{
    lvds_mode *mode = &reading->map.mode;
    if (!(reading->given & LVDS_KEY_MAPPING))
        lvds_reading_set_mapping(reading, &found->map.mode.mapping);
    if (!(reading->given & LVDS_KEY_MIRROR))
        mode->mirror = found->map.mode.mirror;
    if (!(reading->given & LVDS_KEY_LINKS))
        mode->links = found->map.mode.links;
    if (!(reading->given & LVDS_KEY_LAYOUT))
        mode->layout = found->map.mode.layout;
    reading->ambiguous = found->ambiguous & ~reading->given;
    if (mode->links == 1) {
        mode->layout = LVDS_INTERLEAVED;
        reading->ambiguous &= ~(unsigned)LVDS_KEY_LAYOUT;
    }
    /* Listed lanes are taken at their word until the evidence is strong. */
    if (reading->given & LVDS_KEY_LANES)
        reading->ambiguous &= ~(unsigned)(LVDS_KEY_INVERTED | LVDS_KEY_DELAY);
}

/* How a trace was found to be wired, or else how it was given. */
static lvds_lane_wiring wiring_of(const lvds_trace_info *info, const lvds_given *given,
                                  lvds_reading *found, int trace)
{
    if (trace == LVDS_NO_TRACE || !info->traces[trace].name)
        return (lvds_lane_wiring){LVDS_NO_TRACE};
    lvds_lane_wiring wire = {trace, info->traces[trace].inverted, given->delay[trace]};
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        if (lane_at(found, i)->trace != trace)
            continue;
        if (!(given->reading.given & LVDS_KEY_INVERTED))
            wire.inverted = lane_at(found, i)->inverted;
        if (!(given->reading.given & LVDS_KEY_DELAY))
            wire.delay = lane_at(found, i)->delay;
    }
    return wire;
}

static void overlay_wiring(const lvds_trace_info *info, const lvds_given *given,
                           lvds_reading *found, lvds_reading *reading)
{
    unsigned lanes = reading->map.mode.mapping.lanes;
    for (unsigned i = 0; i < LVDS_MAX_LINKS * LVDS_MAX_LANES; i++) {
        unsigned link = i / LVDS_MAX_LANES;
        unsigned lane = i % LVDS_MAX_LANES;
        int trace = reading->given & LVDS_KEY_LANES ? lvds_given_trace(given, lanes, link, lane)
                                                    : lane_at(found, i)->trace;
        bool exists = link < reading->map.mode.links && lane < lanes;
        *lane_at(reading, i) = wiring_of(info, given, found, exists ? trace : LVDS_NO_TRACE);
    }
}

/* Keeps only the whole clocks by which each link's DE is late. */
static void keep_link_delays(lvds_reading *reading)
{
    unsigned control = control_lane(&reading->map.mode);
    int first = reading->map.wiring.lane[0][control].delay;
    for (unsigned link = 0; link < reading->map.mode.links; link++) {
        lvds_lane_wiring *lanes = reading->map.wiring.lane[link];
        int late = lanes[control].delay - first;
        for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++)
            lanes[lane].delay = late % LVDS_SLOTS ? 0 : late;
    }
}

/* The decoder takes DE from link 0, so if that lane was not probed another link lends its own. */
static lvds_status borrow_de(lvds_context *context, const lvds_trace_info *info,
                             const lvds_detection *detection, lvds_reading *reading)
{
    const lvds_mode *mode = &reading->map.mode;
    unsigned control = control_lane(mode);
    lvds_lane_wiring *own = &reading->map.wiring.lane[0][control];
    for (unsigned link = 1; link < mode->links && own->trace == LVDS_NO_TRACE; link++) {
        if (!detection->has_de || reading->map.wiring.lane[link][control].trace == LVDS_NO_TRACE)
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

lvds_status lvds_detect(lvds_context *context, const lvds_trace_sample *sample,
                        const lvds_mode *stored, const lvds_settings *settings,
                        lvds_reading *reading)
{
    const lvds_trace_info *info = sample->info;
    lvds_given given;
    lvds_detection detection = {0};
    LVDS_TRY(lvds_given_read(context, info, stored, settings, &given));
    bool checked_enough = is_settled(&given) && sample->block.clocks >= CHECKED_CLOCKS;
    bool trusted = is_settled(&given) && !given.overridden;
    if (!trusted)
        LVDS_TRY(lvds_detect_search(context, sample, &given, !sample->last && !checked_enough,
                                    &detection));
    if (detection.has_de)
        anchor_delays(&given, &detection.reading);
    else
        assume_usual(&given, &detection.reading);
    if (!detection.has_de && !(given.reading.given & LVDS_KEY_LANES))
        return complain_of_no_de(context, sample, &given);
    *reading = given.reading;
    reading->found = detection.reading.map;
    reading->unproven = detection.has_de ? detection.reading.ambiguous : ~0U;
    overlay_mode(&detection.reading, reading);
    overlay_wiring(info, &given, &detection.reading, reading);
    if (given.as_wired && !(reading->given & LVDS_KEY_DELAY))
        keep_link_delays(reading);
    lvds_status status = borrow_de(context, info, &detection, reading);
    LVDS_TRY(given.as_wired ? LVDS_OK : status);
    lvds_match_clocks(sample, reading);
    if (!given.as_wired && !trusted) {
        if (!detection.has_de)
            LVDS_TRY(complain_of_no_de(context, sample, &given));
        lvds_tell_verdict(context, info, &given, &detection, reading);
    }
    if (!stored)
        LVDS_TRY(lvds_detect_timing(context, sample, reading));
    return lvds_mode_check_partial(context, &reading->map.mode);
}
