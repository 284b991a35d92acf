/* One exact frame from many frames, or several takes, of a still picture. */
#ifndef LVDS_COMBINE_H
#define LVDS_COMBINE_H

#include <lvds/source.h>

/* Reads each take to its end, and lets its frames vote on every bit. A take is one capture: a file,
 * a folder or "-". Several takes each hold the DE lane and some other lanes, and the settings name
 * their channels as "a.D1" for D1 of a.sr.
 *
 * `source` yields the one frame, which starts and ends in the vertical blanking. `report` may be
 * NULL; otherwise it gets "still", "bits", "weak_bits", "wrong_bits" and the list "takes". A
 * picture that moves, and bits that were never seen well, also get a warning. */
LVDS_API lvds_status lvds_combine(lvds_context *context, const char *const *takes, size_t count,
                                  const lvds_settings *settings, lvds_source **source,
                                  lvds_report **report);

#endif
