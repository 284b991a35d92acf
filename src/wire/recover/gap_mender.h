/* Gives each gap in a stream of bits the length that gap_count.h finds for it. */
#ifndef LVDS_WIRE_RECOVER_GAP_MENDER_H
#define LVDS_WIRE_RECOVER_GAP_MENDER_H

#include "wire/recover/gap_count.h"
#include "wire/recover/word_queue.h"

/* Start from {0}. Bits of the input are counted from the start of `held`. */
typedef struct lvds_gap_mender {
    lvds_word_queue held;
    lvds_gap_counter counter;
    size_t scanned;  /* words */
    size_t next_bit; /* the first that is not yet passed on, */
    int64_t passed;  /* and how many are */
    bool has_edge;
    int64_t burst_bit; /* the first edge of the latest burst, which may have left `held` */
    double burst_time;
    int64_t last_bit; /* and the last, likewise */
    double last_time;
    lvds_gap ending; /* what is known of the gap that may follow it, once `described` */
    bool described;
    /* What is in `out` has no known word phase against what follows. The caller clears this. */
    size_t unrelated_clocks;
} lvds_gap_mender;

/* Takes more words, and adds to `out` those that are final. Only the traces whose bits are set in
 * `lanes` end a gap. After `last` it starts afresh. */
lvds_status lvds_mend_gaps(lvds_context *context, lvds_gap_mender *mender, const lvds_words *words,
                           uint64_t lanes, bool last, lvds_word_queue *out);

#endif
