/* The members of a ZIP archive, as sigrok and DSView use it: settings, and numbered chunks. */
#ifndef LVDS_FORMATS_CAPTURE_ZIP_ZIP_H
#define LVDS_FORMATS_CAPTURE_ZIP_ZIP_H

#include "formats/capture/name_table.h"
#include "io/ini.h"
#include "io/input.h"

typedef struct lvds_zip_member {
    const char *stem; /* the name without the number that ends it */
    int64_t number;   /* -1 if there is none */
    uint64_t where;   /* libzip's index, or in a salvaged archive the offset of the data */
    uint64_t size;
    uint64_t packed_size;
    uint32_t crc;
    bool deflated; /* otherwise reading it gives the plain bytes */
    bool cut;      /* the archive ends inside it, so the size and CRC say nothing */
} lvds_zip_member;

/* Members whose contents are one stream. */
typedef struct lvds_zip_series {
    const lvds_zip_member *members;
    size_t count;
} lvds_zip_series;

typedef struct lvds_zip {
    lvds_context *context;
    const char *name;
    int descriptor;
    uint64_t size;
    struct zip *archive;      /* libzip's; NULL if the directory is lost */
    lvds_zip_member *members; /* by stem, then by number */
    size_t count;
    size_t room;
    lvds_name_table stems;
} lvds_zip;

/* Whether these first bytes are a ZIP whose first member's name starts with `prefix`. */
bool lvds_zip_starts_with(const uint8_t *head, size_t size, const char *prefix);

/* Start from {0}. An archive that is cut short gives the members before the cut, with a warning. */
lvds_status lvds_zip_open(lvds_context *context, lvds_input *input, lvds_zip *zip);
void lvds_zip_release(lvds_zip *zip);

/* The member of this name, or none. */
lvds_zip_series lvds_zip_find(const lvds_zip *zip, const char *name);
/* The members named `stem` and a number from `first` on. Warns of any that are missing. */
lvds_zip_series lvds_zip_find_chunks(const lvds_zip *zip, const char *stem, int64_t first);
/* Parses the member that every `kind` of file has, or says what the archive holds instead. */
lvds_status lvds_zip_read_ini(lvds_zip *zip, const char *name, const char *kind,
                              lvds_ini_handler handler, void *user);

/* For the parts of this folder. */
lvds_status lvds_zip_add_member(lvds_zip *zip, const char *name, size_t length,
                                lvds_zip_member member);
/* Lists the members by walking their own headers from the start of the file. */
lvds_status lvds_zip_salvage(lvds_zip *zip);
/* As pread(), but it gives fewer bytes only at the end of the file or on an error. */
size_t lvds_zip_read_at(const lvds_zip *zip, uint64_t offset, void *bytes, size_t count);

#endif
