/* Every weight of the solver. A hypothesis pays these to be stated, in bits: N bits say that about
 * one bench in 2^N has it. They are judgements of what is usual, as no survey of benches exists.
 * What costs less than LVDS_SURE_BITS stays in doubt until the capture speaks against it. What
 * costs more is a fault, which is not suspected until the capture speaks for it. */
#ifndef LVDS_LINK_PRIORS_H
#define LVDS_LINK_PRIORS_H

enum {
    /* A rival that costs this much more is wrong at odds of 16,000 to 1, and is not mentioned. */
    LVDS_SURE_BITS = 14,
    /* Anything that a working link does not do, and that has no weight of its own. */
    LVDS_FAULT_BITS = 16,
    /* For each thing that contradicts the user, who is to be overruled by no close call. */
    LVDS_AGAINST_GIVEN_BITS = 22,

    /* The raster. */
    LVDS_RAGGED_DE_BITS = 4, /* some pulses of DE are no lines, as bit errors make them */
    LVDS_STRAY_DE_BITS = 32, /* times the share of DE's time high that is in such pulses */
    LVDS_LOW_DUTY_BITS = 6,  /* for each halving of DE's duty cycle below that of any real mode */
    LVDS_LOWEST_DUTY_BITS = 10, /* and no more: tests put tiny pictures in real blanking */
    LVDS_HIGH_DUTY_BITS = 6,    /* the blanking is shorter than nearly any real mode has it */
    LVDS_UNREPEATED_BITS = 3,   /* for each line short of three: any slot pulses once by chance */
    LVDS_RUNNING_PATTERN_BITS = 8, /* colours go on changing between frames, as in test designs */
    LVDS_NO_DE_BITS = 30,          /* the rival of every raster: none of the traces carries DE */

    /* The mode. Plain vesa-24 is the default of most panels, and is free. */
    LVDS_OTHER_MAPPING_BITS = 1,  /* JEIDA is common too */
    LVDS_TEN_BIT_BITS = 3,        /* few panels have a fifth lane */
    LVDS_MIRROR_BITS = 6,         /* few boards mirror their slots */
    LVDS_SPLIT_BITS = 4,          /* few panels take halves */
    LVDS_DE_ACTIVE_LOW_BITS = 13, /* no panel takes it, but it is one flag in a driver */

    /* The wiring. Order and polarity also pay for saying which lanes, at a rate that is learnt. */
    LVDS_DISORDER_BITS = 4,            /* the probes are not in the order of the lanes */
    LVDS_INVERSION_BITS = 3,           /* some pair is reversed */
    LVDS_INVERTED_LANE_BITS = 4,       /* each such pair, if the probes are in order */
    LVDS_BLIND_INVERSION_BITS = 2,     /* each such pair instead, if the probes are in no order */
    LVDS_WORD_PHASE_BITS = 12,         /* one of six wrong word phases, on a link in 700 */
    LVDS_LINK_OFFSET_BITS = 8,         /* a link is whole clocks from the first */
    LVDS_SLIPPED_LANE_BITS = 20,       /* a fault, and which lane by how many bits */
    LVDS_FOURTH_LANE_MISSING_BITS = 6, /* a scope's four channels take a clock and three lanes */
    LVDS_PRIVATE_SLOTS_BITS = 28,      /* a table of one's own, and which two slots it exchanges */

    /* Traces that are no lane. */
    LVDS_IDLE_SPARE_BITS = 3,  /* an input left open */
    LVDS_STRANGER_BITS = 8,    /* another signal, or a second probe on a lane */
    LVDS_STRAY_LANE_BITS = 28, /* one that keeps to the lines or the slots, and so is a lane */

    /* What a transmitter sends besides pixels. Black blanking and control on all links are free. */
    LVDS_HELD_BLANKING_BITS = 2,   /* the last pixel stays */
    LVDS_FREE_BLANKING_BITS = 3,   /* anything at all, */
    LVDS_FREE_LANE_BITS = 7,       /* which costs each lane at least a symbol */
    LVDS_WHITE_BLANKING_BITS = 16, /* no transmitter is known to; it is black read upside down */
    LVDS_DE_ON_ONE_LINK_BITS = 4,  /* links after the first send no control bits */
    LVDS_SYNC_IS_DE_BITS = 8,      /* a sync repeats DE, as Camera Link's LVAL does */
    LVDS_RESERVED_HIGH_BITS = 1,   /* a transmitter may send either */
    LVDS_IDLE_SYNCS_HIGH_BITS = 3, /* syncs that never pulse are not 0 */

    /* The picture. A level that is none of these is any level. */
    LVDS_GREY_BITS = 2,            /* a colour that is chosen afresh is a grey */
    LVDS_EXTREME_LEVEL_BITS = 1,   /* a level of such a colour is 0 or full scale */
    LVDS_ROUND_LEVEL_BITS = 2,     /* or a quarter, a third or a studio level */
    LVDS_SHORT_HEX_LEVEL_BITS = 4, /* or one hexadecimal digit twice, as in #369 */
    LVDS_ROUNDED_LEVEL_BITS = 4,   /* any of these is one off */
    LVDS_OWN_CHANNEL_BITS = 10,    /* red or blue does not step with green */
    LVDS_SHALLOW_SOURCE_BITS = 3,  /* it was made with fewer bits, which the lower ones repeat */
    LVDS_ZERO_FILLED_BITS = 6,     /* or the lower ones are 0, so that white falls short */
    LVDS_DIM_BITS = 3,             /* no level reaches that of 75 % bars */
    LVDS_DIMMER_BITS = 1,          /* and for each top bit that is never set */

    /* The limits of the pixel code. These two were set on the tuning half of the benchmark. */
    LVDS_INDEPENDENT_PIXELS = 12, /* so many count in full; see lvds_sample_weight() */
    LVDS_SHARP_EDGE_BITS = 2      /* by which each may favour the wrong mapping */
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
