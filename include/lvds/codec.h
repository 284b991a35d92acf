/* Pictures to symbols and back, in memory. Needs only libc. */
#ifndef LVDS_CODEC_H
#define LVDS_CODEC_H

#include <lvds/mode.h>
#include <lvds/picture.h>

typedef struct lvds_encoder lvds_encoder;

/* `mode` is complete, as lvds_mode_complete() leaves it. It is copied. */
LVDS_API lvds_status lvds_encoder_create(lvds_context *context, const lvds_mode *mode,
                                         lvds_encoder **encoder);
LVDS_API void lvds_encoder_free(lvds_encoder *encoder);

/* Writes one whole raster, blanking included: lvds_mode_frame_clocks() clocks, for which `out`
 * must have room. The picture has the mode's active size and any pixel format. */
LVDS_API lvds_status lvds_encode_frame(lvds_encoder *encoder, const lvds_picture *picture,
                                       const lvds_symbols *out);
/* The same for `count` lines of the raster from line `first`, where line 0 starts the vertical
 * sync. Each line is h.total / links clocks. */
LVDS_API lvds_status lvds_encode_lines(lvds_encoder *encoder, const lvds_picture *picture,
                                       uint32_t first, uint32_t count, const lvds_symbols *out);

typedef enum lvds_line_state {
    LVDS_LINE_GOOD = 0,
    LVDS_LINE_SHORT = 1,   /* DE fell early; the rest is black */
    LVDS_LINE_LONG = 2,    /* DE fell late; the surplus is dropped */
    LVDS_LINE_MISSING = 3, /* no DE where the line was due; it is black */
    LVDS_LINE_CUT = 4      /* the capture starts, ends or has a gap inside it */
} lvds_line_state;

typedef struct lvds_line {
    uint64_t first_clock; /* where its first pixel is (or was due), counting clocks fed */
    uint32_t clocks;      /* how long DE stayed high */
    lvds_line_state state;
    uint32_t skipped;  /* clocks of a cut line that came before `first_clock` and are black */
    uint32_t dropouts; /* times that DE fell and rose again inside it; its pixels are kept */
} lvds_line;

typedef struct lvds_frame {
    lvds_picture picture;
    const lvds_line *lines; /* one for each row of the picture */
    uint64_t index;         /* among all frames delivered, from 0 */
    bool complete;          /* seen from its first line to its last; it may still be damaged */
    uint32_t damaged_lines; /* short, long or missing */
    uint32_t line_clocks;   /* from one line's start to the next, as a rule; 0 if not seen */
    uint64_t end_clock;     /* just past the last line captured, even if the picture is cropped */
} lvds_frame;

/* A frame has the size given in the mode, else that of the capture's whole frames, else that of the
 * lines seen. Rows outside the capture are LVDS_LINE_CUT with no clocks.
 * The frame is valid during the call. Any status but LVDS_OK stops the decoder, which returns it.
 */
typedef lvds_status (*lvds_frame_handler)(void *user, const lvds_frame *frame);

typedef struct lvds_decoder lvds_decoder;

/* The decoder finds lines and frames from link 0's DE alone. It needs the mode's mapping, links,
 * layout and mirror; sizes and totals that are 0 are measured. Damage is reported as warnings. */
LVDS_API lvds_status lvds_decoder_create(lvds_context *context, const lvds_mode *mode,
                                         lvds_pixel_format format, lvds_frame_handler handler,
                                         void *user, lvds_decoder **decoder);
/* A decoder that makes a line index: the same frames and lines, many times faster, but with
 * `picture.pixels` NULL. It reads only the lane of link 0 that carries DE; others may be NULL. */
LVDS_API lvds_status lvds_decoder_create_index(lvds_context *context, const lvds_mode *mode,
                                               lvds_frame_handler handler, void *user,
                                               lvds_decoder **decoder);
LVDS_API void lvds_decoder_free(lvds_decoder *decoder);

/* Takes the next clocks of a stream, which may start anywhere and be split anywhere. */
LVDS_API lvds_status lvds_decoder_feed(lvds_decoder *decoder, const lvds_symbols *symbols);
/* Ends the stream, delivering the last frame even if it is not complete. A stream in which DE is
 * stuck, or is noise, gives a warning and no frame. */
LVDS_API lvds_status lvds_decoder_finish(lvds_decoder *decoder);

#endif
