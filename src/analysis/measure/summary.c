/* The keys of `lvds analyze --json`. */
#include "analysis/measure/summary.h"

#include <math.h>
#include <stdio.h>

static void set_number(json_t **object, const char *key, double value)
{
    lvds_json_set(object, key, lvds_json_number(value));
}

static void set_measure(json_t **object, const char *key, lvds_measure measure)
{
    char error_key[64];
    snprintf(error_key, sizeof error_key, "%s_error", key);
    set_number(object, key, measure.value);
    set_number(object, error_key, isnan(measure.value) ? NAN : measure.error);
}

/* `links` turns clocks into pixels; it is 0 for lines. */
static void set_figure(json_t **object, const char *key, lvds_figure figure, unsigned links)
{
    double scale = LVDS_MAX(links, 1);
    json_t *entry = json_object();
    set_number(&entry, "value", figure.value * scale);
    set_number(&entry, "min", figure.min * scale);
    set_number(&entry, "max", figure.max * scale);
    if (links > 0)
        set_number(&entry, "clocks", figure.value);
    lvds_json_set(object, key, entry);
}

static json_t *describe_direction(const lvds_direction *direction, unsigned links)
{
    static const char *const states[] = {NULL, "low", "high", "irregular", "positive", "negative"};
    json_t *entry = json_object();
    set_figure(&entry, "active", direction->active, links);
    set_figure(&entry, "total", direction->total, links);
    set_figure(&entry, "front_porch", direction->front_porch, links);
    set_figure(&entry, "sync", direction->sync, links);
    set_figure(&entry, "back_porch", direction->back_porch, links);
    lvds_json_set(&entry, "polarity", lvds_json_text(states[direction->state]));
    return entry;
}

static json_t *list_crcs(const lvds_measurements *m)
{
    json_t *list = json_array();
    for (int frame = 0; frame < (int)LVDS_MIN(m->frames, LVDS_MAX_CRCS); frame++) {
        char text[16];
        snprintf(text, sizeof text, "%08x", m->crcs[frame]);
        lvds_json_add(&list, json_pack("{siss}", "frame", frame, "crc32", text));
    }
    return list;
}

static void add_constant_bits(const lvds_measurements *m, unsigned link, unsigned lane,
                              json_t **list)
{
    const lvds_lane_usage *usage = &m->usage[link][lane];
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = lvds_mode_bit(&m->mode, lane, slot);
        uint8_t mask = lvds_slot_mask(slot);
        if (bit < LVDS_BIT_DE && (usage->high ^ usage->low) & mask)
            lvds_json_add(list,
                          json_pack("{sisisisssi}", "link", link, "lane", lane, "slot", slot, "bit",
                                    lvds_bit_name(bit), "level", (usage->high & mask) != 0));
    }
}

static void set_levels(json_t **entry, const lvds_levels *levels)
{
    set_measure(entry, "common_mode", levels->common_mode);
    set_measure(entry, "differential", levels->differential);
}

static json_t *list_clocks(const lvds_measurements *m)
{
    json_t *list = json_array();
    for (size_t i = 0; m->quality && i < m->traces->clock_count; i++) {
        const lvds_clock_quality *clock = &m->quality->clocks[i];
        json_t *entry = json_object();
        lvds_json_set(&entry, "name", lvds_json_text(m->traces->clocks[i].name));
        set_measure(&entry, "hz", clock->hz);
        set_measure(&entry, "jitter", clock->jitter);
        set_measure(&entry, "jitter_rms", clock->jitter_rms);
        set_measure(&entry, "spread_depth", clock->spread_depth);
        set_measure(&entry, "spread_rate", clock->spread_rate);
        set_measure(&entry, "offset", clock->offset);
        set_levels(&entry, &clock->levels);
        set_number(&entry, "relocks", (double)clock->relocks);
        set_number(&entry, "lost_locks", (double)clock->losses.count);
        set_number(&entry, "glitches", (double)clock->glitches.count);
        lvds_json_add(&list, entry);
    }
    return list;
}

static json_t *describe_lane(const lvds_measurements *m, unsigned link, unsigned lane,
                             const char *name)
{
    const lvds_trace_quality *quality = lvds_lane_quality(m, link, lane);
    lvds_lane_timing timing = lvds_time_lane(m, link, lane);
    json_t *entry = json_pack("{sisi}", "link", link, "lane", lane);
    lvds_json_set(&entry, "name", lvds_json_text(name));
    set_measure(&entry, "skew", timing.skew);
    set_measure(&entry, "eye_width", quality->eye_width);
    set_measure(&entry, "setup", timing.setup);
    set_measure(&entry, "hold", timing.hold);
    set_levels(&entry, &quality->levels);
    return entry;
}

static void set_lanes(const lvds_measurements *m, json_t **root)
{
    json_t *constant = json_array();
    json_t *qualities = json_array();
    for (unsigned link = 0; link < m->mode.links; link++) {
        for (unsigned lane = 0; lane < m->mode.mapping.lanes; lane++) {
            int trace = m->wiring->lane[link][lane].trace;
            if (trace != LVDS_NO_TRACE)
                add_constant_bits(m, link, lane, &constant);
            if (lvds_lane_quality(m, link, lane))
                lvds_json_add(&qualities,
                              describe_lane(m, link, lane, m->traces->traces[trace].name));
        }
    }
    lvds_json_set(root, "constant_bits", constant);
    lvds_json_set(root, "lane_quality", qualities);
}

static void set_instrument(const lvds_quality *quality, json_t **root)
{
    static const char *const causes[] = {"rate", "bandwidth", "noise"};
    double wrong = quality && quality->confidence.bits > 0 ? quality->confidence.wrong_bits : NAN;
    set_number(root, "samples_per_bit", quality ? quality->samples_per_bit : NAN);
    set_number(root, "bandwidth_hz", quality ? quality->bandwidth_hz : NAN);
    set_number(root, "wrong_bits", wrong);
    bool doubted = quality && wrong >= LVDS_WRONG_BITS_TOLD;
    lvds_json_set(root, "doubt_cause",
                  lvds_json_text(doubted ? causes[quality->confidence.cause] : NULL));
}

void lvds_summarise(const lvds_measurements *m, json_t **root)
{
    unsigned links = m->mode.links;
    set_number(root, "width", m->h.active.value * links);
    set_number(root, "height", m->v.active.value);
    set_number(root, "h_total", m->h.total.value * links);
    set_number(root, "v_total", m->v.total.value);
    set_number(root, "clock_hz", m->clock_hz.value);
    set_number(root, "pixel_clock_hz", m->clock_hz.value * links);
    set_number(root, "frame_rate", m->clock_hz.value / m->frame_clocks.value);
    lvds_json_set(root, "clock_nominal", json_boolean(m->clock_nominal));
    lvds_json_set(root, "v_total_assumed", json_boolean(m->v_total_assumed));
    set_number(root, "clocks", (double)m->clocks);
    set_number(root, "lines", (double)m->lines);
    set_number(root, "damaged_lines", (double)m->damaged_lines);
    set_number(root, "frames", (double)m->frames);
    lvds_json_set(root, "horizontal", describe_direction(&m->h, links));
    lvds_json_set(root, "vertical", describe_direction(&m->v, 0));
    lvds_json_set(root, "syncs_exchanged", json_boolean(m->syncs_exchanged));
    lvds_json_set(root, "frame_crcs", list_crcs(m));
    set_number(root, "crc_changes", (double)m->crc_changes);
    set_instrument(m->quality, root);
    lvds_json_set(root, "clock_quality", list_clocks(m));
    set_lanes(m, root);
}
