/* What the instrument recorded of the inspected pixel's link, from the source's history. */
#ifndef VIEW_WAVEFORMS_H
#define VIEW_WAVEFORMS_H

#include "state/frame.h"

/* Start from zeroes. A waveform is NULL if it was not probed, or is not in the history. */
typedef struct link_waveforms {
    bool loaded;
    unsigned source_link;
    int64_t clock;
    lvds_waveform *of_clock;
    lvds_waveform *of_lane[LVDS_MAX_LANES];
} link_waveforms;

/* Does nothing if they are those already. */
lvds_status waveforms_load(lvds_context *context, link_waveforms *waves, const loader *load,
                           unsigned source_link, int64_t clock);
void waveforms_release(link_waveforms *waves);

/* Where a time lies among a waveform's bits: 0 at the start of the inspected clock's slot 0, and 7
 * at the end of its slot 6. */
double waveform_slot_at(const lvds_waveform *wave, double time_s);

/* A margin as the decimal logarithm of the odds: at 3, a bit is wrong once in a thousand. */
double margin_decades(int margin);

typedef struct weakest_bit {
    int margin; /* LVDS_NO_MARGIN if none is known */
    unsigned bit;
} weakest_bit;

/* Of those that can change the pixel, on that link of the reading. */
weakest_bit waveforms_weakest(const link_waveforms *waves, const lvds_mode *mode, unsigned link);

#endif
