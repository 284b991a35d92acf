/* Without its top lane a VESA link is a valid link of two bits fewer, whose colours wrap around: of
 * the steps of size s in a range r, about one in r / s comes out as nearly the whole range. */
#include <string.h>

#include "analysis/detect/detection.h"

typedef struct step_sizes {
    double wraps;    /* steps of more than 7/8 of the range */
    double large;    /* other steps of more than 5/8 */
    double middling; /* other steps of more than 1/4 */
    double expected; /* wraps, if the top lane is missing */
} step_sizes;

static step_sizes count_steps(const lvds_placement *placement)
{
    const lvds_framing *framing = placement->framing;
    int range = 1 << framing->mode.mapping.depth;
    step_sizes sizes = {0};
    for (size_t i = 0; i < framing->scene->site_count * placement->links; i++) {
        int steps[LVDS_SITE_STEPS];
        lvds_link_steps(framing, &placement->link[i % placement->links], i / placement->links,
                        steps);
        for (unsigned k = 0; k < LVDS_SITE_STEPS; k++) {
            int around = LVDS_MIN(steps[k], range - steps[k]);
            int eighths = steps[k] * 8 / range;
            sizes.wraps += eighths == 7;
            sizes.large += eighths == 5 || eighths == 6;
            sizes.middling += eighths >= 2 && eighths < 5;
            sizes.expected += around <= range / 8 ? (double)around / range : 0;
        }
    }
    return sizes;
}

/* True edges are seldom so large and so many, except in text. */
static bool wraps_around(step_sizes sizes, double richness)
{
    if (sizes.wraps <= 0.12 * sizes.expected || sizes.wraps >= 3 * sizes.expected)
        return false;
    /* A dim picture or a ramp wraps in few places, but has no edges that come near in size. */
    if (sizes.wraps >= 8 + 2 * sizes.large)
        return true;
    return richness >= LVDS_PARTLY_SMOOTH && sizes.wraps > 0.25 * sizes.expected &&
           sizes.wraps >= (sizes.large + sizes.middling > 0 ? 8 : 4);
}

/* Text and flat colours would not show wraps. A dim picture may be a darker one with none, or with
 * only a few highlights that wrap to any level. */
static bool rules_out_wraps(const lvds_placement *placement, step_sizes sizes)
{
    const lvds_framing *framing = placement->framing;
    size_t count = framing->scene->site_count * placement->links;
    double full = (1 << framing->mode.mapping.depth) - 1;
    double peak = 0;
    double mean = 0;
    for (size_t i = 0; i < count; i++) {
        uint16_t rgb[3];
        lvds_link_pixel(framing, &placement->link[i % placement->links],
                        framing->scene->sites[i / placement->links].clock, rgb);
        double level = fmax(fmax(rgb[0], rgb[1]), rgb[2]) / full;
        peak = fmax(peak, level);
        mean += level / (double)count;
    }
    return framing->scene->richness > 0 && peak >= 0.8 &&
           sizes.wraps < (mean > 0.5 ? 0.12 : 0.015) * sizes.expected;
}

/* The mapping that has this one's lanes and another on top, or NULL. */
static const lvds_mapping *deeper_mapping(const lvds_mapping *mapping)
{
    const lvds_mapping *deeper = lvds_mapping_find(mapping->lanes == 3 ? "vesa-24" : "vesa-30");
    bool extends =
        deeper->lanes == mapping->lanes + 1 &&
        !memcmp(deeper->slots, mapping->slots, mapping->lanes * sizeof mapping->slots[0]);
    return extends ? deeper : NULL;
}

void lvds_look_for_wraps(const lvds_given *given, const lvds_placement *placement,
                         lvds_detection *detection)
{
    const lvds_mapping *mapping = &placement->framing->mode.mapping;
    const lvds_mapping *deeper = deeper_mapping(mapping);
    if (!deeper || given->reading.given & LVDS_KEY_MAPPING)
        return;
    step_sizes sizes = count_steps(placement);
    detection->wraps = wraps_around(sizes, placement->framing->scene->richness);
    /* Three lanes and a clock are all that a four-channel instrument takes, so they need proof. */
    bool suspect = mapping->lanes == 3 && !lvds_given_lists_lanes(given);
    if (detection->wraps || (suspect && !rules_out_wraps(placement, sizes))) {
        detection->deeper = deeper;
        detection->reading.ambiguous |= LVDS_KEY_MAPPING;
    }
}
