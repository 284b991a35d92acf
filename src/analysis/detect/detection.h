/* What the signals say is on the wire, which need not be what was given. */
#ifndef LVDS_ANALYSIS_DETECT_DETECTION_H
#define LVDS_ANALYSIS_DETECT_DETECTION_H

#include "analysis/detect/placement.h"

typedef struct lvds_detection {
    lvds_reading reading; /* its mapping, mirror, links, layout, wiring and what is ambiguous */
    bool has_de;          /* nothing else was found without it */
    bool ident;           /* it was read from the ident pattern */
    bool is_noise;        /* the pixels are varied, but smooth in no reading */
    uint64_t unexplained; /* traces that follow the lines but are no lane, as bits */
    uint64_t rough;       /* lanes that do not continue the bits above them */
    uint64_t idle;        /* lanes that never change, though the others fill the range */
    uint64_t spare_idle;  /* idle traces that were taken for no lane */
    /* The mapping that it may be with the top lane missing, and whether the colours do wrap around
     * or the picture would only not show it. */
    const lvds_mapping *deeper;
    bool wraps;
} lvds_detection;

/* Searches every reading. What is given is favoured, and gives way only to strong evidence.
 * With `may_wait`, returns LVDS_END if a longer sample may decide something. */
lvds_status lvds_detect_search(lvds_context *context, const lvds_trace_sample *sample,
                               const lvds_given *given, bool may_wait, lvds_detection *detection);

/* Sets `ident` and the reading if the scene shows the ident pattern. */
void lvds_read_ident(const lvds_scene *scene, const lvds_given *given, lvds_detection *detection);

/* Fills in a detection from the placement that was chosen among `traces`. */
lvds_status lvds_describe_placement(const lvds_given *given, uint64_t traces, lvds_placement chosen,
                                    lvds_detection *detection);

/* Sets `deeper` and `wraps`, and adds to what is ambiguous. */
void lvds_look_for_wraps(const lvds_given *given, const lvds_placement *placement,
                         lvds_detection *detection);

/* Puts the links of a placement in order and chooses the layout. Adds to what is ambiguous. */
lvds_status lvds_arrange_links(const lvds_given *given, lvds_placement *placement,
                               lvds_reading *reading);

/* Fills in the sizes, totals, syncs and rate that are 0 in a reading, from link 0's control lane.
 */
lvds_status lvds_detect_timing(lvds_context *context, const lvds_trace_sample *sample,
                               lvds_reading *reading);

/* Gives each link of a reading its clock. Adds to what is ambiguous. */
void lvds_match_clocks(const lvds_trace_sample *sample, lvds_reading *reading);

/* Says what the user should know of a reading made of `given` and `detection`. */
void lvds_tell_verdict(lvds_context *context, const lvds_trace_info *info, const lvds_given *given,
                       const lvds_detection *detection, const lvds_reading *reading);

#endif
