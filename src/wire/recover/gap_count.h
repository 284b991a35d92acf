/* How many bits a gap holds. A gap is a stretch in which no lane has an edge, as in black blanking,
 * and a burst is what lies between two gaps.
 *
 * A steady clock's count follows from the gap's duration. Under spread spectrum that is several
 * bits off, but a gap ends when DE or a sync starts a pulse, and pulses of one length are one
 * signal. So the burst goes to the slot, and keeps to the line period, that those before it had. */
#ifndef LVDS_WIRE_RECOVER_GAP_COUNT_H
#define LVDS_WIRE_RECOVER_GAP_COUNT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <lvds/mode.h>

enum { LVDS_KNOWN_PULSES = 8, LVDS_FIRST_PULSES = 8 };

/* Some bits and how long they took. */
typedef struct lvds_timed_bits {
    double bits;
    double time;
} lvds_timed_bits;

typedef struct lvds_gap {
    bool leading;     /* no edge came before it */
    int64_t last_bit; /* where the edge before it lies, in the mended stream */
    int64_t next_bit; /* and the edge after it, if nothing is mended */
    uint64_t levels;  /* of the lanes within it */
    double duration;
    double next_time;
    lvds_timed_bits before; /* the bursts on either side, */
    lvds_timed_bits after;
    lvds_timed_bits just_before; /* and their nearest few words */
    lvds_timed_bits just_after;
    /* For each lane with an edge where the gap ends, how many clocks that slot then holds. */
    size_t pulse_count;
    size_t pulses[LVDS_FIRST_PULSES];
    bool cut_short; /* the capture ends within one of them */
    /* For each of the seven bits before its start, the longest pulse that ends there, or 0. */
    size_t last_pulses[LVDS_SLOTS];
} lvds_gap;

typedef struct lvds_known_pulse {
    size_t clocks; /* 0 for a free place */
    unsigned slot;
    uint64_t levels; /* of the gap that it ends */
    uint64_t seen;
    int64_t latest_bit;
    double latest_time;
    lvds_timed_bits line; /* from one to the next, or 0 */
} lvds_known_pulse;

/* Start from {0}. */
typedef struct lvds_gap_counter {
    lvds_timed_bits counted; /* all bits whose number is sure, */
    double pieces;           /* in so many pieces */
    double variance;         /* of the bit time, as a part of its mean */
    double samples;
    lvds_known_pulse known[LVDS_KNOWN_PULSES];
    double line_clocks; /* 0, or a guess, until `has_line` */
    bool has_line;
    bool contradicted; /* a pulse has come far from where the gap's duration puts it */
    double error; /* one deviation of the least sure count between two lines, as a part of a line */
} lvds_gap_counter;

/* Where the edge after the gap belongs. `related` gets whether anything tied it to the bits before.
 */
int64_t lvds_count_gap(lvds_gap_counter *counter, const lvds_gap *gap, bool *related);

#endif
