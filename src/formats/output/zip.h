/* Writes a ZIP archive front to back, so that it can go to a pipe. libzip cannot: it seeks, and
 * wants every member before it writes the first. */
#ifndef LVDS_FORMATS_OUTPUT_ZIP_H
#define LVDS_FORMATS_OUTPUT_ZIP_H

#include "formats/output/spout.h"

/* Start from zeroes, with `out` set. */
typedef struct lvds_zip_writer {
    lvds_spout *out;
    struct libdeflate_compressor *compressor;
    uint64_t offset;
    uint64_t members;
    uint8_t *packed;
    size_t packed_room;
    uint8_t *directory;
    size_t directory_size;
    size_t directory_room;
} lvds_zip_writer;

/* Adds a whole member of less than 4 GB. */
lvds_status lvds_zip_writer_add(lvds_zip_writer *zip, const char *name, const void *bytes,
                                size_t size);
lvds_status lvds_zip_writer_finish(lvds_zip_writer *zip);
void lvds_zip_writer_release(lvds_zip_writer *zip);

#endif
