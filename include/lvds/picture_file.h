/* Pictures in files: PNG and headerless video. The path "-" is standard input or output.
 * Sample values pass unchanged, with no gamma or colour management. */
#ifndef LVDS_PICTURE_FILE_H
#define LVDS_PICTURE_FILE_H

#include <lvds/picture.h>
#include <lvds/settings.h>

/* Any PNG, as LVDS_RGB24 or, from 16 bits, LVDS_RGB48LE. Give it to lvds_picture_release(). */
LVDS_API lvds_status lvds_png_load(lvds_context *context, const char *path, lvds_picture *picture);
/* An earlier file at `path` is replaced only by a whole new one. */
LVDS_API lvds_status lvds_png_save(lvds_context *context, const char *path,
                                   const lvds_picture *picture);

typedef struct lvds_picture_reader lvds_picture_reader;

/* A sequence of PNG files or, with the setting "raw", of video frames. Every picture has the size
 * that the settings give, or else that of the first; "fit" says what to do with any other size. */
LVDS_API lvds_status lvds_picture_reader_open(lvds_context *context, const char *const *paths,
                                              size_t count, const lvds_settings *settings,
                                              lvds_picture_reader **reader);
/* The next picture, read-only and valid until the next call, or LVDS_END. */
LVDS_API lvds_status lvds_picture_reader_next(lvds_picture_reader *reader,
                                              const lvds_picture **picture);
/* Starts again from the first picture. LVDS_ERROR_UNSUPPORTED if an input is a pipe. */
LVDS_API lvds_status lvds_picture_reader_rewind(lvds_picture_reader *reader);
/* How many pictures there are, or 0 if only reading them would tell. */
LVDS_API uint64_t lvds_picture_reader_count(const lvds_picture_reader *reader);
LVDS_API void lvds_picture_reader_free(lvds_picture_reader *reader);

typedef struct lvds_picture_writer lvds_picture_writer;

/* One PNG, numbered PNGs if `path` holds "%d" or "%04d", or video with the setting "raw". */
LVDS_API lvds_status lvds_picture_writer_open(lvds_context *context, const char *path,
                                              const lvds_settings *settings,
                                              lvds_picture_writer **writer);
/* Whether it takes more than one picture. */
LVDS_API bool lvds_picture_writer_is_sequence(const lvds_picture_writer *writer);
/* The format that it writes without converting, for colours of `depth` bits. */
LVDS_API lvds_pixel_format lvds_picture_writer_format(const lvds_picture_writer *writer,
                                                      unsigned depth);
LVDS_API lvds_status lvds_picture_writer_put(lvds_picture_writer *writer,
                                             const lvds_picture *picture);
/* Puts the output in place. Freeing without it leaves an earlier video file as it was. */
LVDS_API lvds_status lvds_picture_writer_finish(lvds_picture_writer *writer);
LVDS_API void lvds_picture_writer_free(lvds_picture_writer *writer);

#endif
