/* Runs a sink from start to finish, into the scratch folder. */
#ifndef LVDS_TESTS_SINKING_H
#define LVDS_TESTS_SINKING_H

#include <lvds/sink.h>

/* `options` are settings with spaces between, as in "format=csv both-legs". */
lvds_status sinking_open(const char *name, const char *options, const lvds_mode *mode,
                         uint64_t frames, lvds_sink **sink);
/* Writes the symbols, split at random. */
lvds_status sinking_write(const char *name, const char *options, const lvds_mode *mode,
                          const lvds_symbols *symbols);
/* What a scratch file holds, valid until the next call. `size` may be NULL. */
const char *sinking_result(const char *name, size_t *size);

#endif
