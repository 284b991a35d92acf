/* Collects faults and error counts into the report of `lvds diagnose`. */
#include "analysis/diagnose/findings.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "analysis/json_string.h"
#include "analysis/measure/miswiring.h"
#include "base/number.h"

/* A long capture could otherwise list a new fault for every frame. */
enum { MAX_REPORTED = 64 };

void lvds_findings_init(lvds_findings *findings, const lvds_setup *setup, unsigned detected)
{
    *findings = (lvds_findings){*setup, detected, json_array(), json_array(), json_object()};
}

void lvds_findings_release(lvds_findings *findings)
{
    json_decref(findings->faults);
    json_decref(findings->also_fits);
    json_decref(findings->excused);
    lvds_string_release(&findings->mapping_file);
}

bool lvds_findings_excuse(const lvds_findings *findings, const lvds_fault *fault)
{
    static const unsigned keys[LVDS_FAULT_SPREAD + 1] = {
        [LVDS_FAULT_MAPPING] = LVDS_KEY_MAPPING,        [LVDS_FAULT_DEPTH] = LVDS_KEY_MAPPING,
        [LVDS_FAULT_LINK_SWAP] = LVDS_KEY_LANES,        [LVDS_FAULT_LANE_SWAP] = LVDS_KEY_LANES,
        [LVDS_FAULT_MIRROR] = LVDS_KEY_MIRROR,          [LVDS_FAULT_BIT_SLIP] = LVDS_KEY_DELAY,
        [LVDS_FAULT_INVERTED_LANE] = LVDS_KEY_INVERTED, [LVDS_FAULT_LAYOUT] = LVDS_KEY_LAYOUT};
    if (!(findings->detected & keys[fault->kind]))
        return false;
    /* No choice of detection's could have been a table that is not built in, or differ by link. */
    if (fault->kind == LVDS_FAULT_MAPPING)
        return fault->link == LVDS_EVERY && fault->mapping->name[0];
    if (fault->kind == LVDS_FAULT_MIRROR)
        return fault->link == LVDS_EVERY && fault->lane == LVDS_EVERY;
    /* Without its last lanes, a VESA mapping has just the low bits. */
    if (fault->kind == LVDS_FAULT_DEPTH)
        return fault->link == LVDS_EVERY && fault->amount % 2 == 0 &&
               fault->amount > findings->setup.mode.mapping.depth;
    return true;
}

static json_t *index_or_null(int index, bool applies)
{
    return applies && index >= 0 ? json_integer(index) : json_null();
}

static void add_pair(json_t **pins, unsigned negative)
{
    for (unsigned leg = 0; leg < 2 && negative; leg++)
        lvds_json_add(pins, json_integer(negative + leg));
}

static json_t *list_pins(const lvds_setup *setup, const lvds_fault *fault, bool exchange)
{
    lvds_fault other = {.link = fault->other_link,
                        .lane = fault->lane == LVDS_EVERY ? LVDS_EVERY : fault->other_lane};
    bool located = fault->lane != LVDS_EVERY || exchange;
    json_t *pins = json_array();
    if ((fault->kind == LVDS_FAULT_LINK_CLOCK || fault->lane == LVDS_CLOCK_PAIR) && setup->panel)
        add_pair(&pins, setup->panel->clock_pin[fault->link]);
    for (unsigned link = 0; link < setup->mode.links && located; link++) {
        for (unsigned lane = 0; lane < setup->mode.mapping.lanes; lane++) {
            if (lvds_fault_covers(fault, link, lane) ||
                (exchange && lvds_fault_covers(&other, link, lane)))
                add_pair(&pins, lvds_setup_pin(setup, link, lane));
        }
    }
    return pins;
}

static void set_place(const lvds_setup *setup, const lvds_fault *fault, json_t **entry)
{
    bool exchange = fault->kind == LVDS_FAULT_LINK_SWAP || fault->kind == LVDS_FAULT_LANE_SWAP;
    bool of_slot = fault->kind == LVDS_FAULT_STUCK_BIT || fault->kind == LVDS_FAULT_LATE_BIT;
    bool one_link = setup->mode.links == 1 && fault->lane != LVDS_EVERY;
    bool named = fault->kind == LVDS_FAULT_MAPPING && fault->mapping->name[0];
    const char *bit =
        of_slot ? lvds_bit_name(lvds_setup_origin(setup, fault, fault->slot).bit) : NULL;
    lvds_json_set(entry, "link", index_or_null(one_link ? 0 : fault->link, true));
    lvds_json_set(entry, "lane", index_or_null(fault->lane, true));
    lvds_json_set(
        entry, "clock",
        json_boolean(fault->kind == LVDS_FAULT_LINK_CLOCK || fault->lane == LVDS_CLOCK_PAIR));
    lvds_json_set(entry, "slot", index_or_null(fault->slot, of_slot));
    lvds_json_set(entry, "bit", lvds_json_text(bit));
    lvds_json_set(entry, "other_link", index_or_null(one_link ? 0 : fault->other_link, exchange));
    lvds_json_set(entry, "other_lane",
                  index_or_null(fault->other_lane, fault->kind == LVDS_FAULT_LANE_SWAP));
    lvds_json_set(entry, "mapping", lvds_json_text(named ? fault->mapping->name : NULL));
    lvds_json_set(entry, "pins", list_pins(setup, fault, exchange));
}

static bool is_new(const lvds_findings *findings, const char *cause)
{
    for (size_t i = 0; i < json_array_size(findings->faults); i++) {
        const json_t *said = json_object_get(json_array_get(findings->faults, i), "cause");
        if (strcmp(json_string_value(said), cause) == 0)
            return false;
    }
    return !json_object_get(findings->excused, cause) &&
           json_array_size(findings->faults) < MAX_REPORTED;
}

/* Takes over both strings. */
static void add_entry(lvds_findings *findings, const lvds_fault *fault, lvds_string *cause,
                      lvds_string *remedy)
{
    lvds_string message = {0};
    lvds_string_add(&message, "%s; %s", lvds_string_text(cause), lvds_string_text(remedy));
    if (lvds_findings_excuse(findings, fault))
        lvds_json_set(&findings->excused, lvds_string_text(cause), json_true());
    bool wanted = is_new(findings, lvds_string_text(cause));
    json_t *entry = json_object();
    lvds_json_set(&entry, "kind", json_string(lvds_fault_name(fault->kind)));
    lvds_json_set(&entry, "message", lvds_json_take(&message));
    lvds_json_set(&entry, "cause", lvds_json_take(cause));
    lvds_json_set(&entry, "remedy", lvds_json_take(remedy));
    set_place(&findings->setup, fault, &entry);
    bool of_capture = fault->kind == LVDS_FAULT_LINK_CLOCK || fault->kind == LVDS_FAULT_LINK_OFFSET;
    lvds_json_set(&entry, "frame", lvds_json_number(of_capture ? NAN : (double)findings->frame));
    if (wanted)
        lvds_json_add(&findings->faults, entry);
    else
        json_decref(entry);
}

void lvds_findings_add(lvds_findings *findings, const lvds_fault *fault)
{
    lvds_string cause = {0};
    lvds_string remedy = {0};
    lvds_describe_fault(&findings->setup, fault, &cause, &remedy);
    add_entry(findings, fault, &cause, &remedy);
}

static void add_for_clocks(lvds_findings *findings, lvds_fault_kind kind, unsigned links)
{
    for (int link = 0; link < LVDS_MAX_LINKS; link++)
        if (links >> link & 1 && !(findings->clocks.shared && link > 0))
            lvds_findings_add(findings, &(lvds_fault){kind, link, LVDS_CLOCK_PAIR});
}

void lvds_findings_add_clocks(lvds_findings *findings)
{
    add_for_clocks(findings, LVDS_FAULT_CLOCK_WORD, findings->clocks.short_word);
    add_for_clocks(findings, LVDS_FAULT_INVERTED_LANE, findings->clocks.corrected);
}

/* A clock that is read by its wrong edge puts all of its lanes half a clock out, and one whose word
 * is 1100001 puts them out too. Returns whether that is the cause of a slip. */
static bool blame_clock(lvds_findings *findings, const lvds_fault *fault)
{
    unsigned links =
        fault->link == LVDS_EVERY ? (1U << findings->setup.mode.links) - 1 : 1U << fault->link;
    if (fault->kind != LVDS_FAULT_BIT_SLIP || fault->lane != LVDS_EVERY)
        return false;
    if ((findings->clocks.short_word & links) == links)
        add_for_clocks(findings, LVDS_FAULT_CLOCK_WORD, links);
    else if ((findings->clocks.suspect & links) == links && lvds_is_half_a_clock(fault->amount))
        add_for_clocks(findings, LVDS_FAULT_INVERTED_LANE, links);
    else
        return false;
    return true;
}

static void add_rivals(lvds_findings *findings, const lvds_explanation *explanation)
{
    for (size_t i = 0; i < explanation->causes.rival_count; i++) {
        if (lvds_findings_excuse(findings, &explanation->causes.rivals[i]))
            continue;
        lvds_string cause = {0};
        lvds_string remedy = {0};
        lvds_string_add(&cause, "%s: ", lvds_fault_name(explanation->causes.rivals[i].kind));
        lvds_describe_fault(&findings->setup, &explanation->causes.rivals[i], &cause, &remedy);
        lvds_json_add(&findings->also_fits, lvds_json_take(&cause));
        lvds_string_release(&remedy);
    }
}

static void keep_mapping(lvds_findings *findings, const lvds_explanation *explanation)
{
    lvds_mapping mapping = explanation->causes.hypothesis.map.mode.mapping;
    memcpy(mapping.name, "private", sizeof "private");
    lvds_mapping_print(&mapping, &findings->mapping_file);
    if (explanation->causes.other_tables_fit)
        lvds_json_add(&findings->also_fits,
                      json_string("mapping: other tables, as some bits of this picture are alike"));
}

void lvds_findings_add_explanation(lvds_findings *findings, const lvds_explanation *explanation)
{
    lvds_faults faults = explanation->faults;
    lvds_view_faults(&explanation->causes.view, &faults);
    for (size_t i = 0; i < faults.count; i++) {
        if (!blame_clock(findings, &faults.items[i]))
            lvds_findings_add(findings, &faults.items[i]);
        if (faults.items[i].mapping && !faults.items[i].mapping->name[0] &&
            findings->mapping_file.length == 0)
            keep_mapping(findings, explanation);
    }
    if (findings->lines == 0)
        add_rivals(findings, explanation);
}

void lvds_findings_add_steps(lvds_findings *findings, const lvds_step *steps)
{
    for (int link = 0; link < (int)findings->setup.mode.links; link++) {
        const lvds_step *step = &steps[link];
        if (fabs(step->pace - 1) > LVDS_RATE_TOLERANCE)
            lvds_findings_add(findings, &(lvds_fault){LVDS_FAULT_LINK_CLOCK, link, LVDS_EVERY,
                                                      .size = step->pace});
        if (fabs(step->late) > 0)
            lvds_findings_add(findings, &(lvds_fault){LVDS_FAULT_LINK_OFFSET, link, LVDS_EVERY,
                                                      .amount = (int)step->late});
    }
}

void lvds_findings_add_unexplained(lvds_findings *findings, const char *cause, const char *remedy)
{
    if (findings->unexplained)
        return;
    findings->unexplained = true;
    lvds_string texts[2] = {0};
    lvds_string_add(&texts[0], "%s", cause);
    lvds_string_add(&texts[1], "%s", remedy);
    add_entry(findings, &(lvds_fault){LVDS_FAULT_UNEXPLAINED, LVDS_EVERY, LVDS_EVERY}, &texts[0],
              &texts[1]);
}

static const char *guess_origin(const lvds_findings *findings, const lvds_received *received,
                                const lvds_tally *left)
{
    unsigned top = 0;
    for (size_t i = 0; i < received->wire_count; i++) {
        unsigned wire = received->wires[i];
        unsigned bit = lvds_mode_bit(&received->mode, lvds_wire_lane(wire), wire % LVDS_SLOTS);
        if (lvds_is_colour(bit) && left->errors[wire] > left->total / 200)
            top = LVDS_MAX(top, bit & 0x0f);
    }
    if (left->errors[received->de_wire] == left->total)
        return "only DE is wrong, so look for short and long lines with `lvds analyze`";
    if (findings->lines > 0 && findings->seen.total == 0)
        return "earlier frames were right; if the picture moves, compare one with --frames 1";
    if (top < 2)
        return "only the lowest bits differ, as dithering or rounding would make them";
    return "check that this is the picture that was sent, unscaled and with no gamma, dithering "
           "or overlay, or send the pattern ident";
}

static void add_tally(lvds_tally *sum, const lvds_tally *tally)
{
    for (size_t wire = 0; wire < LVDS_MAX_WIRES; wire++) {
        sum->bits[wire] += tally->bits[wire];
        sum->errors[wire] += tally->errors[wire];
    }
    sum->total += tally->total;
    sum->pixels += tally->pixels;
    sum->wrong_pixels += tally->wrong_pixels;
}

void lvds_findings_count(lvds_findings *findings, const lvds_received *received,
                         const lvds_tally *seen, const lvds_tally *left)
{
    if (lvds_tally_is_noise(left)) {
        if (findings->noise.total == 0)
            findings->first_noisy_frame = findings->frame;
        add_tally(&findings->noise, left);
    } else {
        lvds_string cause = {0};
        lvds_string_add(&cause,
                        "%" PRIu64 " of %" PRIu64 " pixels, in rows %d to %d, differ in a way that "
                        "no known fault of a link explains",
                        left->wrong_pixels, left->pixels, left->first_row, left->last_row);
        lvds_findings_add_unexplained(findings, lvds_string_text(&cause),
                                      guess_origin(findings, received, left));
        lvds_string_release(&cause);
    }
    add_tally(&findings->seen, seen);
    add_tally(&findings->left, left);
}

static double lane_sum(const uint64_t *counts, unsigned first)
{
    uint64_t sum = 0;
    for (unsigned wire = first; wire < first + LVDS_SLOTS; wire++)
        sum += counts[wire];
    return (double)sum;
}

static double lane_rate(const lvds_tally *tally, unsigned first)
{
    double bits = lane_sum(tally->bits, first);
    return bits > 0 ? lane_sum(tally->errors, first) / bits : NAN;
}

static void add_bit_errors(lvds_findings *findings, const lvds_received *received)
{
    const lvds_tally *noise = &findings->noise;
    unsigned worst = received->wires[0];
    size_t lanes = 0;
    double bits = 0;
    for (size_t i = 0; i < received->wire_count; i += LVDS_SLOTS) {
        unsigned first = received->wires[i];
        lanes += lane_sum(noise->errors, first) > 0;
        bits += lane_sum(noise->bits, first);
        worst = lane_sum(noise->errors, first) > lane_sum(noise->errors, worst) ? first : worst;
    }
    lvds_fault fault = {LVDS_FAULT_BIT_ERRORS, (int)lvds_wire_link(worst),
                        (int)lvds_wire_lane(worst)};
    lvds_string cause = {0};
    lvds_string remedy = {0};
    lvds_string_add(&cause, "%" PRIu64 " scattered bit error%s", noise->total,
                    noise->total == 1 ? "" : "s");
    if (lanes > 1)
        lvds_string_add(&cause, " on %zu lanes, a rate of %s; the most are", lanes,
                        lvds_decimal((double)noise->total / bits, 2).text);
    lvds_string_add(&cause, " on ");
    lvds_describe_place(&findings->setup, fault.link, fault.lane, &cause);
    lvds_string_add(&cause, ", at a rate of %s", lvds_decimal(lane_rate(noise, worst), 2).text);
    lvds_string_add(&remedy, "check the termination, cable and probes, and see the skew and the "
                             "eye with `lvds analyze`");
    if (lanes > 1)
        fault.link = fault.lane = LVDS_EVERY;
    findings->frame = findings->first_noisy_frame;
    add_entry(findings, &fault, &cause, &remedy);
}

static json_t *list_lanes(const lvds_findings *findings, const lvds_received *received)
{
    json_t *lanes = json_array();
    for (unsigned link = 0; link < received->mode.links; link++) {
        for (unsigned lane = 0; lane < received->mode.mapping.lanes; lane++) {
            unsigned first = lvds_wire(link, lane, 0);
            json_t *entry = json_pack("{sisisb}", "link", link, "lane", lane, "probed",
                                      received->planes[first] != NULL);
            lvds_json_set(&entry, "bits", lvds_json_number(lane_sum(findings->seen.bits, first)));
            lvds_json_set(&entry, "errors",
                          lvds_json_number(lane_sum(findings->seen.errors, first)));
            lvds_json_set(&entry, "ber", lvds_json_number(lane_rate(&findings->seen, first)));
            lvds_json_set(&entry, "errors_left",
                          lvds_json_number(lane_sum(findings->left.errors, first)));
            lvds_json_set(&entry, "ber_left", lvds_json_number(lane_rate(&findings->left, first)));
            lvds_json_add(&lanes, entry);
        }
    }
    return lanes;
}

lvds_status lvds_findings_report(lvds_context *context, lvds_findings *findings,
                                 const lvds_received *received, lvds_report **report)
{
    if (findings->noise.total > 0)
        add_bit_errors(findings, received);
    json_t *root = findings->excused ? json_pack("{sOsO}", "faults", findings->faults, "also_fits",
                                                 findings->also_fits)
                                     : NULL;
    lvds_json_set(&root, "frames", lvds_json_number((double)findings->complete_frames));
    lvds_json_set(&root, "lines", lvds_json_number((double)findings->lines));
    lvds_json_set(&root, "pixels", lvds_json_number((double)findings->seen.pixels));
    lvds_json_set(&root, "wrong_pixels", lvds_json_number((double)findings->seen.wrong_pixels));
    lvds_json_set(&root, "lanes", list_lanes(findings, received));
    lvds_string *file = &findings->mapping_file;
    lvds_json_set(&root, "mapping_file",
                  file->text || file->failed ? lvds_json_take(file) : json_null());
    return lvds_report_create(context, root, report);
}
