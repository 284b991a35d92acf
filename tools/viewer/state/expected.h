/* The picture or pattern that was sent, and the thread that says why a frame differs from it. */
#ifndef VIEW_EXPECTED_H
#define VIEW_EXPECTED_H

#include "state/frame.h"
#include "state/image.h"

typedef struct expectation {
    const char *name;                 /* NULL if nothing is expected */
    const lvds_pattern_info *pattern; /* NULL for a PNG */
    lvds_picture picture;
    image codes;
    /* What `codes` was made for. */
    lvds_mode mode;
    uint64_t frame;
} expectation;

/* `name` is a PNG file or a pattern, and is not copied. */
lvds_status expectation_open(lvds_context *context, const char *name, expectation *expected);
/* Makes the picture and the codes for a mode, and for an animated pattern's frame. */
lvds_status expectation_prepare(lvds_context *context, expectation *expected, const lvds_mode *mode,
                                uint64_t frame_number);
void expectation_release(expectation *expected);

typedef struct diagnosis diagnosis;

/* Copies what it needs of a prepared expectation and of the frame. NULL, with the cause in the
 * journal, if it cannot start. */
diagnosis *diagnosis_start(const loader *load, const frame *shown, const reading *current,
                           const expectation *expected);
bool diagnosis_is_done(const diagnosis *job);
/* NULL until it is done, and if it failed. */
const lvds_report *diagnosis_report(const diagnosis *job);
void diagnosis_free(diagnosis *job);

#endif
