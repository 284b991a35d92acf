#include "wire/recover/word_aligner.h"

#include "wire/recover/word_phase.h"

enum {
    /* Clocks that reach past a vertical blanking and into the lines after it. */
    PHASE_CLOCKS = 1 << 18,
    MOST_HELD_SYMBOLS = 1 << 22
};

void lvds_word_aligner_release(lvds_word_aligner *aligner)
{
    lvds_word_queue_release(&aligner->mender.held);
    lvds_word_queue_release(&aligner->mended);
    lvds_word_queue_release(&aligner->aligned);
}

static bool holds_enough(const lvds_words *words)
{
    size_t traces = 0;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        traces += words->symbols[t] != NULL;
    return words->clocks >= PHASE_CLOCKS || words->clocks * traces >= MOST_HELD_SYMBOLS;
}

lvds_status lvds_word_aligner_put(lvds_context *context, lvds_word_aligner *aligner,
                                  const lvds_words *words, uint64_t lanes, bool last)
{
    lvds_word_queue *mended = &aligner->mended;
    lvds_word_queue_drop(mended, aligner->ended ? mended->words.clocks : aligner->taken);
    aligner->taken = 0;
    aligner->has_phase &= !aligner->ended;
    aligner->ended = last;
    LVDS_TRY(lvds_mend_gaps(context, &aligner->mender, words, lanes, last, mended));
    if (!aligner->has_phase)
        lvds_word_queue_drop(mended, aligner->mender.unrelated_clocks);
    aligner->unsure |= aligner->mender.counter.contradicted ||
                       (aligner->has_phase && aligner->mender.unrelated_clocks > 0);
    aligner->mender.unrelated_clocks = 0;
    /* Words without an edge are the same at any phase, so they need not wait for it. */
    if (!aligner->mender.has_edge && !last) {
        aligner->slot = 0;
        return LVDS_OK;
    }
    if (aligner->has_phase || !(last || holds_enough(&mended->words)))
        return LVDS_OK;
    aligner->has_phase = true;
    return lvds_find_word_phase(context, &mended->words, lanes, &aligner->slot);
}

lvds_status lvds_word_aligner_take(lvds_context *context, lvds_word_aligner *aligner, size_t most,
                                   const lvds_words **words)
{
    const lvds_words *mended = &aligner->mended.words;
    bool ready = aligner->has_phase || !aligner->mender.has_edge;
    size_t left = mended->clocks - LVDS_MIN(mended->clocks, aligner->taken + (aligner->slot > 0));
    size_t clocks = ready ? LVDS_MIN(left, most) : 0;
    lvds_word_queue_drop(&aligner->aligned, aligner->aligned.words.clocks);
    *words = &aligner->aligned.words;
    if (clocks > 0)
        LVDS_TRY(lvds_word_queue_add(context, &aligner->aligned, mended,
                                     aligner->taken * LVDS_SLOTS + aligner->slot, clocks));
    aligner->taken += clocks;
    return LVDS_OK;
}
