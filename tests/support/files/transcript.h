/* Everything that one capture reader makes of some bytes, as text to compare. */
#ifndef LVDS_TESTS_TRANSCRIPT_H
#define LVDS_TESTS_TRANSCRIPT_H

#include "formats/capture/reader.h"

/* Start from {0}. */
typedef struct transcript {
    /* "clk=01x bus[7]=29,7f,x v=1.5,nan", with '/' at each gap. A bus shows its width and hex. */
    lvds_string values;
    lvds_string ticks;     /* "0,5,9", of timed rows only */
    lvds_signal_info info; /* without its channels */
    size_t rows;
} transcript;

/* Reads all channels of a file named "file". LVDS_END if the format does not know it. What `out`
 * held is released first. */
lvds_status transcribe(lvds_context *context, const lvds_reader_format *format,
                       const lvds_settings *settings, const void *bytes, size_t size,
                       transcript *out);
void transcript_release(transcript *out);

#endif
