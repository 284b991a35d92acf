/* lvds view: describes the command, and hands over to lvds-view, which alone needs SDL. */
#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli.h"

static char viewer_name[] = "lvds-view";

static void run_beside_this_program(char **arguments)
{
    char path[PATH_MAX + sizeof viewer_name];
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);
    char *slash = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
    if (!slash)
        return;
    memcpy(slash + 1, viewer_name, sizeof viewer_name);
    execv(path, arguments);
}

static lvds_status hand_over(cli *run)
{
    run->arguments[0] = viewer_name;
    run_beside_this_program(run->arguments);
    execvp(viewer_name, run->arguments);
    if (errno != ENOENT)
        return cli_fail(run, "cannot run %s: %s", viewer_name, strerror(errno));
    return cli_fail(
        run,
        "the viewer, %s, is neither beside lvds nor on PATH; install SDL2, SDL2_ttf and "
        "fontconfig and build again, or use 'lvds decode' to write pictures",
        viewer_name);
}

const cli_command cli_view_command = {
    .name = "view",
    .operands = "[CAPTURE...]",
    .summary = "Look at a capture in a window, down to the bit",
    .description =
        "Shows a capture, a stream or a live pipe as a picture or a raster, with each pixel's "
        "bits, their margins and the samples under them, the measured mode and each lane's eye. "
        "Whatever is not given is detected, and keys change the reading and mark doubtful pixels; "
        "? lists them. A file can also be dropped on the window.",
    .examples =
        (const char *const[]){
            "lvds view capture.sr", "lvds view capture.sr --panel v320bj3 --expect sent.png",
            "lvds view capture.sr --view raster --screenshot raster.png",
            "lvds view capture.sr --keys j --screenshot first-doubtful-pixel.png", NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", NULL},
    .options =
        (const lvds_option[]){
            {"expect", "FILE|PATTERN", "What was sent, for the difference view and the diagnosis."},
            {"rotate", NULL, "Turn the picture by 180 degrees."},
            {"first", "N", "Start at complete frame N, counted from 0."},
            {"frames", "N", "Stop reading after N frames from there."},
            {"partial", NULL, "Also count frames that the capture holds only in part."},
            {"history", "MB",
             "Disk to keep symbols and samples on. The default is half of what is free, and for a "
             "pipe at most "
             "1000."},
            {"view", "picture|raster|difference", "Start in this view."},
            {"zoom", "FACTOR", "Start at this zoom, about the inspected pixel."},
            {"inspect", "X,Y", "Pin this pixel in the inspector."},
            {"keys", "TEXT", "Type these keys at the start; d marks doubtful pixels."},
            {"window", "WxH", "Size of the window."},
            {"scale", "FACTOR", "Size of the type, if not the screen's."},
            {"screenshot", "FILE", "Read the capture, draw the window into a PNG and exit."},
            {"benchmark", NULL, "Time the decoding and the drawing of frames, and exit."},
            {0}},
    .max_operands = SIZE_MAX,
    .run = hand_over,
};
