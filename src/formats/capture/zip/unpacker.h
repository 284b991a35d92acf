/* Inflates a series of members into pieces of bounded size. It may run on any one thread. */
#ifndef LVDS_FORMATS_CAPTURE_ZIP_UNPACKER_H
#define LVDS_FORMATS_CAPTURE_ZIP_UNPACKER_H

#include "formats/capture/zip/zip.h"

typedef struct lvds_unpacker lvds_unpacker;

/* Bytes are added at `size`. Start from {0}, and free() `bytes`. */
typedef struct lvds_piece {
    uint8_t *bytes;
    size_t size;
    size_t room;
    uint64_t progress; /* the packed bytes of the series read so far */
} lvds_piece;

/* `budget` is roughly how many bytes it and a piece may take. */
lvds_status lvds_unpacker_create(const lvds_zip *zip, lvds_zip_series series, size_t budget,
                                 lvds_unpacker **unpacker);
void lvds_unpacker_free(lvds_unpacker *unpacker);

/* Adds the next bytes to the piece; none only at the end. Errors go to `context`. */
lvds_status lvds_unpack(lvds_context *context, lvds_unpacker *unpacker, lvds_piece *piece);

#endif
