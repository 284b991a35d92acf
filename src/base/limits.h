/* The limits that docs/limits.md states. Input past one is refused with LVDS_ERROR_LIMIT. */
#ifndef LVDS_BASE_LIMITS_H
#define LVDS_BASE_LIMITS_H

enum {
    LVDS_FREE_EXPANSION = 1 << 28, /* bytes that compressed data may expand to, whatever its size */
    LVDS_MAX_COPY_EXPANSION = 200, /* beyond that, times its size, if it must be copied to disk */
    LVDS_MAX_SIDE = 16384,         /* pixels in a picture's width or height */
    LVDS_MAX_PIXELS = 1 << 26,     /* pixels in a picture: 8192 x 8192 */
    LVDS_MAX_TOTAL = 65535,        /* pixels or lines in a raster's total */
    LVDS_MAX_CHANNELS = 1 << 20,   /* signals in a capture, counting each bit of a bus */
    LVDS_MAX_NAME = 1024,          /* bytes in a channel's full name */
    LVDS_MAX_LINE = 1 << 20,       /* bytes in a line or token of a text capture */
    LVDS_MAX_FILES = 256,          /* files in one capture */
    LVDS_MAX_DESCRIPTION = 1 << 20, /* bytes in a panel, mapping or metadata file */
    LVDS_MAX_MEMBERS = 1 << 18      /* members of a ZIP archive */
};

#endif
