/* The lines and frames of what was received, even if DE is in another slot, inverted or lost. */
#ifndef LVDS_ANALYSIS_FRAMES_H
#define LVDS_ANALYSIS_FRAMES_H

#include "analysis/diagnose/planes.h"

enum { LVDS_NO_ANCHOR = -1 };

/* The lines of one frame that were captured, wholly or in part. */
typedef struct lvds_seen_frame {
    size_t first; /* among the starts */
    size_t count;
    bool has_top; /* vertical blanking was seen before it */
    bool has_bottom;
    size_t wrong_height; /* its lines, if the picture has another number of rows; or 0 */
    bool complete;
} lvds_seen_frame;

typedef struct lvds_seen_frames {
    int anchor; /* the wire that served as DE */
    bool anchor_inverted;
    int64_t period;      /* clocks from a line to the next; 0 if unknown */
    int64_t wrong_width; /* with no lines: how many clocks DE lasts instead, if it is regular */
    int64_t *starts;     /* of each line's active clocks; the first may be negative */
    size_t start_count;
    size_t start_room;
    lvds_seen_frame *frames;
    size_t count;
    size_t room;
} lvds_seen_frames;

/* These replace what `seen` held, and may find nothing. */

/* From the wire that is most like DE, either way up. */
lvds_status lvds_frames_from_de(lvds_context *context, const lvds_received *received,
                                const lvds_expected *expected, lvds_seen_frames *seen);
/* From where the lanes are busy, to within a few clocks. It finds one frame, which may lack dull
 * lines at the top and bottom. */
lvds_status lvds_frames_from_activity(lvds_context *context, const lvds_received *received,
                                      const lvds_expected *expected, lvds_seen_frames *seen);
void lvds_frames_release(lvds_seen_frames *seen);

lvds_status lvds_frames_add_line(lvds_context *context, lvds_seen_frames *seen, int64_t start);
lvds_status lvds_frames_add(lvds_context *context, lvds_seen_frames *seen, lvds_seen_frame frame);
/* The index of the first complete frame, or the count of frames. */
size_t lvds_first_complete_frame(const lvds_seen_frames *seen);

#endif
