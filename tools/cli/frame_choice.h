/* Which of a source's frames become pictures, by --first, --frames, --partial and --rotate. */
#ifndef LVDS_CLI_FRAME_CHOICE_H
#define LVDS_CLI_FRAME_CHOICE_H

#include "cli.h"

typedef struct frame_choice {
    cli *run;
    uint64_t first;              /* complete frames to pass over */
    uint64_t frames;             /* to take; 0 for all */
    lvds_picture_writer *writer; /* gets every picture, unless NULL */
    lvds_picture *copy;          /* gets the first, unless NULL; it is for lvds_picture_release() */

    /* What came of it. */
    uint64_t seen;
    uint64_t taken;
    uint64_t left_out; /* frames that are not complete */
    /* If none was complete, the largest was taken instead, and has so many lines and columns. */
    uint32_t partial_lines;
    uint32_t partial_width;
} frame_choice;

/* Decodes as much of the source as that takes. Finding no picture is not an error. */
lvds_status frame_choice_decode(frame_choice *choice, lvds_source *source);

#endif
