/* Every weight of the solver. A hypothesis pays these to be stated, in bits: N bits say that about
 * one bench in 2^N has it. They are judgements of what is usual, as no survey of benches exists. */
#ifndef LVDS_LINK_PRIORS_H
#define LVDS_LINK_PRIORS_H

enum {
    /* A rival that costs this much more is wrong at odds of 16,000 to 1, and is not mentioned. */
    LVDS_SURE_BITS = 14
};

/* Diagnosis is asked about a link that is already in doubt, so its faults are cheaper than on any
 * bench: N bits say that about one such link in 2^N has the fault. */
enum {
    /* A fault that is the same on every link. Each includes saying which lane, slot or amount. */
    LVDS_WRONG_MAPPING_BITS = 4,   /* JEIDA for VESA is the commonest fault of all */
    LVDS_MORE_LANES_BITS = 4,      /* more for a table with one more lane: a narrow panel */
    LVDS_OTHER_LANES_BITS = 7,     /* or any other count, as a dead lane or a depth says as much */
    LVDS_PRIVATE_MAPPING_BITS = 8, /* or for a table of one's own, */
    LVDS_MOVED_SLOT_BITS = 5,      /* and each slot of it that must name one of about 32 bits */
    LVDS_LINK_SWAP_BITS = 5,       /* datasheets disagree on which link is odd */
    LVDS_WRONG_LAYOUT_BITS = 6,    /* few transmitters can send halves */
    LVDS_SHIFT_BITS = 6,           /* a pipeline's delay; the distances are paid for besides */
    LVDS_DEAD_LANE_BITS = 6,       /* an open pair, or a transmitter set to fewer bits */
    LVDS_CROSSED_LEGS_BITS = 7,    /* a slip of the layout, and rarer than an open pair */
    LVDS_WRONG_MIRROR_BITS = 7,    /* one flag of a serialiser */
    LVDS_LANE_SWAP_BITS = 8,       /* as crossed legs, but it names two lanes */
    LVDS_COLOUR_SWAP_BITS = 8,     /* a pixel format, and one of five orders */
    LVDS_BIT_SLIP_BITS = 9,        /* a serialiser's phase, and one of six amounts */
    LVDS_LONG_SLIP_BITS = 2,       /* more for a slip of over half a clock */
    LVDS_WRONG_DEPTH_BITS = 9,     /* a bus that is wired from the wrong end, and by how much */
    LVDS_STUCK_BIT_BITS = 11,      /* as a dead lane, but it names one of about 32 slots */
    LVDS_LATE_BIT_BITS = 13,       /* the same, but timing fails less often than a joint */
    LVDS_ONE_LINK_BITS = 2,        /* more for naming one link of up to four */
    LVDS_ONE_LANE_BITS = 3,        /* more for a mirror or slip of one lane, as lanes are alike */

    /* What was sent is not the expected picture. */
    LVDS_OTHER_PICTURE_BITS = 10,   /* dearer than most faults, so that flat cards show them */
    LVDS_ALTERED_PICTURE_BITS = 18, /* only in its low bits: that, how many, and yet the same one */
    LVDS_NEGATIVE_PICTURE_BITS = 20, /* rare, but less so than DE alone being the right way up */
    LVDS_STRAY_WIRE_BITS = 16,       /* on one wire: dearer than any one fault of a wire */
    LVDS_ERROR_RUNS_BITS = 12,       /* in patches of a wire: dearer than its being stuck */

    /* A wire of another picture names its source. */
    LVDS_BUSY_SOURCE_BITS = 1, /* a bit of the expected picture; half are nearer to a level */
    LVDS_NEW_SOURCE_BITS = 2,  /* it is not that of the neighbouring bit or colour */
    LVDS_UNLIKE_LINK_BITS = 6, /* it is not that of the link before, which has the next pixel */

    /* Noise. */
    LVDS_BIT_ERROR_BITS = 4,   /* the least that an error costs: a worse link shows no picture */
    LVDS_WORST_ERROR_BITS = 2, /* a wire that is wrong more often than this is not called noisy */
    LVDS_BURST_BITS = 5        /* an error drags a neighbour along */
};

#endif
