/* A queue of recovered words, with their margins and times, that can be read from any bit on. */
#ifndef LVDS_WIRE_RECOVER_WORD_QUEUE_H
#define LVDS_WIRE_RECOVER_WORD_QUEUE_H

#include "base/context.h"
#include "link/mode.h"
#include "wire/traces.h"

/* Words that lie elsewhere. */
typedef struct lvds_words {
    size_t clocks;
    uint8_t *symbols[LVDS_MAX_TRACES]; /* NULL for a trace that is not wanted */
    int8_t *margins[LVDS_MAX_TRACES];  /* or NULL */
    double *times;                     /* when each starts and the last ends, from an origin */
} lvds_words;

/* Start from {0}. */
typedef struct lvds_word_queue {
    lvds_words words;
    size_t symbol_room[LVDS_MAX_TRACES];
    size_t margin_room[LVDS_MAX_TRACES];
    size_t time_room;
} lvds_word_queue;

void lvds_word_queue_release(lvds_word_queue *queue);
/* Adds `clocks` words that start at `first_bit` of `from`. Traces that it lacks are let go. */
lvds_status lvds_word_queue_add(lvds_context *context, lvds_word_queue *queue,
                                const lvds_words *from, size_t first_bit, size_t clocks);
/* Adds words in which every trace rests as it is at `bit` of `from`, and that last until `end`. */
lvds_status lvds_word_queue_rest(lvds_context *context, lvds_word_queue *queue,
                                 const lvds_words *from, size_t bit, size_t clocks, double end);
void lvds_word_queue_drop(lvds_word_queue *queue, size_t clocks);

static inline unsigned lvds_bit_at(const uint8_t *symbols, size_t bit)
{
    return symbols[bit / LVDS_SLOTS] >> (LVDS_SLOTS - 1 - bit % LVDS_SLOTS) & 1;
}

/* The word that starts `slot` bits into `symbols[0]`. */
static inline uint8_t lvds_word_at(const uint8_t *symbols, unsigned slot)
{
    unsigned both = (unsigned)symbols[0] << LVDS_SLOTS | (slot ? symbols[1] : 0U);
    return (uint8_t)(both >> (LVDS_SLOTS - slot) & LVDS_SYMBOL_MASK);
}

/* When a bit starts. It may be one past the last. */
double lvds_words_time(const lvds_words *words, size_t bit);

#endif
