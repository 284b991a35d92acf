/* Symbols from any file that the library reads: a capture, a .lvds stream or a lane folder. */
#ifndef LVDS_SOURCE_H
#define LVDS_SOURCE_H

#include <lvds/link_map.h>
#include <lvds/settings.h>

typedef struct lvds_source lvds_source;

/* Opens one capture, which may be several files, a folder, or "-" for standard input. Reads ahead
 * a bounded way to detect whatever the settings do not give. */
LVDS_API lvds_status lvds_source_open(lvds_context *context, const char *const *paths, size_t count,
                                      const lvds_settings *settings, lvds_source **source);
LVDS_API void lvds_source_free(lvds_source *source);

/* The mode as given and detected. Sizes and the rate are 0 where reading ahead did not tell. */
LVDS_API const lvds_mode *lvds_source_mode(const lvds_source *source);

/* How the source is being read: "signal", "mapping", "links", "layout", "mirror", the lists
 * "clock", "lanes", "inverted" and "ambiguous", and in "options" the command-line options that
 * reproduce it. "candidates" lists its rivals likewise. Owned by the source. */
LVDS_API const lvds_report *lvds_source_reading(const lvds_source *source);

/* The next four only look at what was settled on opening, so any thread may call them, even while
 * the source is being read. Maps and names are owned by the source. */

/* The link map that it is being read with. Its mode is lvds_source_mode(). */
LVDS_API const lvds_link_map *lvds_source_map(const lvds_source *source);
/* The maps that fit nearly as well as the detected one and give other pictures, likeliest first,
 * then NULL. To read with one, open the capture again: see lvds_source_options. */
LVDS_API const lvds_link_map *lvds_source_candidate(const lvds_source *source, size_t index);
/* The channel of a map's trace, as "lanes" takes it. NULL if there is no such trace. */
LVDS_API const char *lvds_source_channel(const lvds_source *source, int trace);
/* Any map of this source's traces, with the keys of lvds_source_reading() that describe a map.
 * Its "options" leave nothing to detection and repeat the settings that the capture needs.
 * "options_exact" is false if there are no options for some part of the map. */
LVDS_API lvds_status lvds_source_describe_map(lvds_context *context, const lvds_source *source,
                                              const lvds_link_map *map, lvds_report **report);

/* The next run of symbols, read-only and valid until the next call, or LVDS_END. Lanes are in the
 * mode's order with polarity corrected; one that was not probed reads as 0. */
LVDS_API lvds_status lvds_source_read(lvds_source *source, const lvds_symbols **symbols);

/* When, in the capture's seconds, clock `index` of the latest run starts. NaN if unknown. */
LVDS_API double lvds_source_time(const lvds_source *source, size_t index);

/* Lists the signals of a capture, LVDS or not: "sample_rate", and "channels" with each one's
 * "name" and "edges". */
LVDS_API lvds_status lvds_list_channels(lvds_context *context, const char *const *paths,
                                        size_t count, const lvds_settings *settings,
                                        lvds_report **report);

#endif
