#include "pipeline/pairing.h"

#include <math.h>

#include "analysis/detect/options.h"
#include "base/number.h"

static bool shows_de(const lvds_trace_sample *sample, const lvds_reading *reading, unsigned link)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(&reading->map.mode, LVDS_BIT_DE, &lane, &slot);
    const lvds_lane_wiring *wire = &reading->map.wiring.lane[link][lane];
    if (wire->trace == LVDS_NO_TRACE || wire->silent)
        return false;
    const uint8_t *symbols = sample->block.trace[wire->trace];
    uint8_t mask =
        lvds_slot_mask((unsigned)((int)slot + wire->delay + LVDS_MAX_DELAY) % LVDS_SLOTS);
    for (size_t i = 1; i < sample->block.clocks; i++)
        if ((symbols[i] ^ symbols[0]) & mask)
            return true;
    return false;
}

static void warn(lvds_context *context, const lvds_trace_info *info, const lvds_reading *reading,
                 unsigned link, double bits)
{
    lvds_reading other = *reading;
    for (unsigned lane = 0; lane < reading->map.mode.mapping.lanes; lane++)
        other.map.wiring.lane[link][lane].delay += bits < 0 ? LVDS_SLOTS : -LVDS_SLOTS;
    lvds_string option = {0};
    lvds_reading_print_keys(&other, info, LVDS_KEY_DELAY, &option);
    lvds_warn(context,
              "%s: the clock %s is taken to be %s bit times %s %s, but link %u has no DE to show "
              "that it is not %s %s; if its columns are out of place, give %s",
              info->name, info->clocks[reading->clocks[link]].name,
              lvds_decimal(fabs(bits), 2).text, bits < 0 ? "ahead of" : "behind",
              info->clocks[reading->clocks[0]].name, link,
              lvds_decimal(LVDS_SLOTS - fabs(bits), 2).text, bits < 0 ? "behind" : "ahead",
              lvds_string_text(&option));
    lvds_string_release(&option);
}

void lvds_warn_of_pairing(lvds_context *context, const lvds_trace_sample *sample,
                          const lvds_quality *quality, const lvds_reading *reading)
{
    if (reading->given & LVDS_KEY_DELAY)
        return;
    for (unsigned link = 1; link < reading->clock_count; link++) {
        double offset = quality->clocks[reading->clocks[link]].offset.value -
                        quality->clocks[reading->clocks[0]].offset.value;
        double bits = offset * sample->info->clock_hz * LVDS_SLOTS;
        if (fabs(bits) > 1.1 && !shows_de(sample, reading, link))
            warn(context, sample->info, reading, link, bits);
    }
}
