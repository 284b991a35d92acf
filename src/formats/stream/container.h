/* The layout of a .lvds stream: a header, the mode as text, then chunks. */
#ifndef LVDS_FORMATS_STREAM_CONTAINER_H
#define LVDS_FORMATS_STREAM_CONTAINER_H

#define LVDS_CONTAINER_MAGIC "\x89LVDS\r\n\x1a"
#define LVDS_TAG_SYMBOLS "SYMB"
#define LVDS_TAG_END "END."

/* Offsets and sizes in bytes. */
enum {
    LVDS_HEADER_VERSION = 8,
    LVDS_HEADER_TEXT_SIZE = 12,
    LVDS_HEADER_TEXT_CRC = 16,
    LVDS_HEADER_SIZE = 20,

    LVDS_TAG_SIZE = 4,
    LVDS_CHUNK_PAYLOAD_SIZE = 4,
    LVDS_CHUNK_POSITION = 8, /* how many clocks came before */
    LVDS_CHUNK_FLAGS = 16,
    LVDS_CHUNK_SIZE = 20,

    LVDS_CHUNK_AFTER_GAP = 1,
    LVDS_CHUNK_MOST_CLOCKS = 1 << 16
};

#endif
