/* Makes a reading of what is given; for the rest it takes the conventional value. */
#include "analysis/detect/detect.h"

#include "analysis/detect/given.h"

static void choose_shape(const lvds_given *given, size_t traces, lvds_reading *reading)
{
    static const char *const names[] = {"vesa-24", "jeida-18", "vesa-30"};
    for (unsigned links = LVDS_MAX_LINKS; links > 0; links /= 2) {
        for (size_t i = 0; i < LVDS_COUNT(names); i++) {
            if (!(reading->given & LVDS_KEY_MAPPING))
                lvds_reading_set_mapping(reading, lvds_mapping_find(names[i]));
            unsigned lanes = reading->mode.mapping.lanes;
            reading->mode.links = links;
            if (lvds_given_allows(given, links, lanes) &&
                (links * lanes <= traces || reading->given & LVDS_KEY_LINKS))
                return;
        }
    }
}

lvds_status lvds_detect(lvds_context *context, const lvds_trace_sample *sample,
                        const lvds_mode *stored, const lvds_settings *settings,
                        lvds_reading *reading)
{
    const lvds_trace_info *info = sample->info;
    lvds_given given;
    LVDS_TRY(lvds_given_read(context, info, stored, settings, &given));
    *reading = given.reading;
    choose_shape(&given, info->count, reading);
    unsigned lanes = reading->mode.mapping.lanes;
    for (unsigned link = 0; link < reading->mode.links; link++) {
        for (unsigned lane = 0; lane < lanes; lane++) {
            int trace = given.order_count ? lvds_given_trace(&given, lanes, link, lane)
                                          : (int)(link * lanes + lane);
            lvds_lane_wiring *wire = &reading->wiring.lane[link][lane];
            *wire = (lvds_lane_wiring){LVDS_NO_TRACE};
            if (trace >= 0 && trace < (int)info->count && info->traces[trace].name)
                *wire = (lvds_lane_wiring){trace, info->traces[trace].inverted, given.delay[trace]};
        }
    }
    reading->ambiguous = (LVDS_KEY_MAPPING | LVDS_KEY_LANES) & ~reading->given;
    if (reading->ambiguous)
        lvds_warn(context, "%s: assuming %s with the lanes in the file's order", info->name,
                  reading->mode.mapping.name);
    return LVDS_OK;
}
