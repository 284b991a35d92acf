/* Finding DE among slots of which nothing is known. */
#ifndef LVDS_RASTER_FIND_DE_H
#define LVDS_RASTER_FIND_DE_H

#include "raster/pulses.h"

enum {
    LVDS_SHORTEST_LINE = 3,    /* in link clocks; shorter pulses are not told from noise */
    LVDS_MAX_LINK_OFFSET = 62, /* clocks between the lines of two links */
    LVDS_MAX_STREAMS = 64,
    LVDS_MAX_RASTERS = 8,
    LVDS_MAX_DE_PLANES = 20 * LVDS_SLOTS /* a white picture makes every slot of four links one */
};

/* Symbols of the same clocks on several traces. */
typedef struct lvds_symbol_streams {
    size_t count;
    size_t clocks;
    const uint8_t *const *symbols; /* NULL for a trace that is to be passed over */
    const int *delay;              /* bit times by which each is known to be late */
} lvds_symbol_streams;

/* A bit plane: one slot of one trace, at one polarity. */
typedef struct lvds_de_plane {
    int trace;
    bool inverted;
    int bit; /* bit times from the start of a line's first clock to the plane's first bit in it */
} lvds_de_plane;

/* Lines of one length, and every plane that pulses with them. */
typedef struct lvds_de_raster {
    lvds_line_shape shape; /* `guessed` if no pulse is whole */
    double bits;           /* to state it, and what the other slots show against it */
    double rank_bits;      /* with the word phase and polarity of its likeliest plane */
    size_t plane_count;
    lvds_de_plane planes[LVDS_MAX_DE_PLANES]; /* the lines are the first one's pulses */
} lvds_de_raster;

typedef struct lvds_de_rasters {
    size_t count;                            /* 0 if nothing looks like DE */
    lvds_de_raster raster[LVDS_MAX_RASTERS]; /* the likeliest first */
} lvds_de_rasters;

lvds_status lvds_find_de(lvds_context *context, const lvds_symbol_streams *streams,
                         lvds_de_rasters *rasters);

/* Lists up to `room` pulses of a raster's first plane, and gives how many. */
size_t lvds_list_de_pulses(const lvds_symbol_streams *streams, const lvds_de_plane *plane,
                           lvds_pulse *pulses, size_t room);
static inline bool lvds_has_two_edges(unsigned symbol)
{
    unsigned edges = (symbol ^ symbol >> 1) % (1U << (LVDS_SLOTS - 1));
    return edges & (edges - 1);
}

/* The slots that ever change, as a mask. */
uint8_t lvds_changing_slots(const uint8_t *symbols, size_t clocks);
/* Whether a pulse is a line of that shape, or what the capture has of one. */
bool lvds_pulse_is_line(const lvds_pulse *pulse, const lvds_line_shape *shape);
/* The whole clocks by which `trace` shows the lines late, if it is on the link of `plane`. */
int lvds_clocks_late(const lvds_symbol_streams *streams, const lvds_de_plane *plane, size_t trace);

#endif
