/* What is on the wire: mappings, modes and symbols. docs/link.md explains the words. */
#ifndef LVDS_MODE_H
#define LVDS_MODE_H

#include <lvds/context.h>

enum {
    LVDS_SLOTS = 7,     /* bits in a symbol */
    LVDS_MAX_LANES = 5, /* data lanes in a link */
    LVDS_MAX_LINKS = 4,
    LVDS_CLOCK_SYMBOL = 0x63 /* 1100011, what a clock lane carries */
};

/* A margin is the natural logarithm of the odds that a bit was read right, in steps of
 * 1 / LVDS_MARGIN_SCALE. It stops at LVDS_FULL_MARGIN. Below LVDS_DOUBTFUL_MARGIN, a bit is wrong
 * more often than once in a thousand. */
enum { LVDS_MARGIN_SCALE = 4, LVDS_DOUBTFUL_MARGIN = 28, LVDS_FULL_MARGIN = 127 };

/* What a slot carries. A colour bit is the colour plus the bit's number: G3 is LVDS_BIT_G + 3. */
enum {
    LVDS_BIT_R = 0x00,
    LVDS_BIT_G = 0x10,
    LVDS_BIT_B = 0x20,
    LVDS_BIT_DE = 0x30,
    LVDS_BIT_HS = 0x31,
    LVDS_BIT_VS = 0x32,
    LVDS_BIT_RESERVED = 0x33
};

typedef struct lvds_mapping {
    char name[32];
    uint8_t lanes; /* 3, 4 or 5 */
    uint8_t depth; /* bits of each colour, up to 10 */
    uint8_t slots[LVDS_MAX_LANES][LVDS_SLOTS];
    uint8_t spare[27];
} lvds_mapping;

typedef enum lvds_layout { LVDS_INTERLEAVED = 0, LVDS_SPLIT = 1 } lvds_layout;

typedef enum lvds_sync {
    LVDS_SYNC_NONE = 0, /* the slot stays 0, for DE-only panels */
    LVDS_SYNC_POSITIVE = 1,
    LVDS_SYNC_NEGATIVE = 2
} lvds_sync;

/* One direction of the raster, in pixels (over all links) or in lines. The order is sync, back
 * porch, active, front porch; the front porch is what is left of the total. */
typedef struct lvds_timing {
    uint32_t active;
    uint32_t total;
    uint32_t sync;
    uint32_t back_porch;
    lvds_sync polarity;
} lvds_timing;

/* Where a mode describes a capture, 0 in a timing or in the rate means unknown. */
typedef struct lvds_mode {
    lvds_mapping mapping;
    uint32_t links; /* 1, 2 or 4 */
    lvds_layout layout;
    bool mirror;        /* slots 6 to 0 on every data lane */
    bool reserved_high; /* send reserved slots as 1 */
    lvds_timing h;
    lvds_timing v;
    double rate;     /* frames a second */
    double clock_hz; /* link clock of a capture; counts only where totals or rate are unknown */
    uint64_t spare[7];
} lvds_mode;

/* A run of link clocks: for each lane one byte a clock, with slot 0 in bit 6 and bit 7 zero.
 * Lanes that the mode does not have are ignored. No alignment or padding is needed. */
typedef struct lvds_symbols {
    size_t clocks;
    uint8_t *lane[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    bool after_gap; /* clocks were lost just before this run */
    uint64_t spare[4];
} lvds_symbols;

/* The built-in mappings in turn, then NULL. */
LVDS_API const lvds_mapping *lvds_mapping_at(size_t index);
/* A built-in mapping such as "vesa-24", in any letter case, or NULL. */
LVDS_API const lvds_mapping *lvds_mapping_find(const char *name);
/* "R5", "DE", or "--" for a reserved slot. */
LVDS_API const char *lvds_bit_name(unsigned bit);

/* What `slot` of `lane` carries on the wire, mirroring included. */
LVDS_API unsigned lvds_mode_bit(const lvds_mode *mode, unsigned lane, unsigned slot);
/* The link that carries column `x`, and in `clock` which of the line's active clocks it is. */
LVDS_API unsigned lvds_mode_locate(const lvds_mode *mode, uint32_t x, uint32_t *clock);

/* Fills in what is 0, given the active size: vesa-24, one link, 60 Hz, blanking and porches.
 * Then checks that the mode can be sent. */
LVDS_API lvds_status lvds_mode_complete(lvds_context *context, lvds_mode *mode);
/* Link clocks in one frame, blanking included. */
LVDS_API size_t lvds_mode_frame_clocks(const lvds_mode *mode);

/* Room for `clocks` on every lane of the mode, zeroed, to be given to lvds_symbols_release(). */
LVDS_API lvds_status lvds_symbols_alloc(lvds_context *context, const lvds_mode *mode, size_t clocks,
                                        lvds_symbols *symbols);
LVDS_API void lvds_symbols_release(lvds_symbols *symbols);
/* A view of `clocks` clocks from `first` on. */
LVDS_API lvds_symbols lvds_symbols_slice(const lvds_symbols *symbols, size_t first, size_t clocks);

#endif
