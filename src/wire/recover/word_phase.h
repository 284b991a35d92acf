/* Where words start in a stream of bits without a clock lane: at DE. */
#ifndef LVDS_WIRE_RECOVER_WORD_PHASE_H
#define LVDS_WIRE_RECOVER_WORD_PHASE_H

#include "wire/recover/word_queue.h"

/* The slot of `words` that is most like DE, or 0 if none is. */
lvds_status lvds_find_word_phase(lvds_context *context, const lvds_words *words, uint64_t lanes,
                                 unsigned *slot);

#endif
