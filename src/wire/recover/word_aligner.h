/* From bits that were recovered without a clock lane to words: gaps are mended, and the first lines
 * are held back until DE has shown where a word starts. */
#ifndef LVDS_WIRE_RECOVER_WORD_ALIGNER_H
#define LVDS_WIRE_RECOVER_WORD_ALIGNER_H

#include "wire/recover/gap_mender.h"

/* Start from {0}. */
typedef struct lvds_word_aligner {
    lvds_gap_mender mender;
    lvds_word_queue mended;
    size_t taken; /* words of it */
    lvds_word_queue aligned;
    bool has_phase;
    unsigned slot; /* at which a word starts in `mended` */
    bool unsure;   /* that phase was carried across a gap that may be miscounted */
    bool ended;    /* the lock has no more words */
} lvds_word_aligner;

void lvds_word_aligner_release(lvds_word_aligner *aligner);
/* `lanes` has a bit for each trace that may be one. Take all words out before putting more in. */
lvds_status lvds_word_aligner_put(lvds_context *context, lvds_word_aligner *aligner,
                                  const lvds_words *words, uint64_t lanes, bool last);
/* Up to `most` words, valid until the next call. There may be none. */
lvds_status lvds_word_aligner_take(lvds_context *context, lvds_word_aligner *aligner, size_t most,
                                   const lvds_words **words);

#endif
