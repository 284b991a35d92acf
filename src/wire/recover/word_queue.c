#include "wire/recover/word_queue.h"

#include <stdlib.h>
#include <string.h>

static void release_trace(lvds_word_queue *queue, size_t trace)
{
    free(queue->words.symbols[trace]);
    free(queue->words.margins[trace]);
    queue->words.symbols[trace] = NULL;
    queue->words.margins[trace] = NULL;
    queue->symbol_room[trace] = queue->margin_room[trace] = 0;
}

void lvds_word_queue_release(lvds_word_queue *queue)
{
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++)
        release_trace(queue, t);
    free(queue->words.times);
}

double lvds_words_time(const lvds_words *words, size_t bit)
{
    const double *times = words->times + bit / LVDS_SLOTS;
    size_t slot = bit % LVDS_SLOTS;
    return slot ? times[0] + (times[1] - times[0]) * (double)slot / LVDS_SLOTS : times[0];
}

static lvds_status make_room(lvds_context *context, lvds_word_queue *queue, const lvds_words *like,
                             size_t clocks)
{
    lvds_words *words = &queue->words;
    clocks += words->clocks + 1;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (like->symbols[t])
            LVDS_TRY(lvds_reserve(context, &words->symbols[t], &queue->symbol_room[t], clocks, 1));
        else if (words->symbols[t])
            release_trace(queue, t);
        if (like->margins[t])
            LVDS_TRY(lvds_reserve(context, &words->margins[t], &queue->margin_room[t], clocks,
                                  LVDS_SLOTS));
    }
    return lvds_reserve(context, &words->times, &queue->time_room, clocks, sizeof *words->times);
}

lvds_status lvds_word_queue_add(lvds_context *context, lvds_word_queue *queue,
                                const lvds_words *from, size_t first_bit, size_t clocks)
{
    LVDS_TRY(make_room(context, queue, from, clocks));
    lvds_words *words = &queue->words;
    const unsigned slot = (unsigned)(first_bit % LVDS_SLOTS);
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (!from->symbols[t])
            continue;
        const uint8_t *source = from->symbols[t] + first_bit / LVDS_SLOTS;
        uint8_t *restrict symbols = words->symbols[t] + words->clocks;
        for (size_t i = 0; i < clocks; i++)
            symbols[i] = lvds_word_at(source + i, slot);
        if (from->margins[t])
            memcpy(words->margins[t] + words->clocks * LVDS_SLOTS, from->margins[t] + first_bit,
                   clocks * LVDS_SLOTS);
    }
    for (size_t i = 0; i <= clocks; i++)
        words->times[words->clocks + i] = lvds_words_time(from, first_bit + i * LVDS_SLOTS);
    words->clocks += clocks;
    return LVDS_OK;
}

lvds_status lvds_word_queue_rest(lvds_context *context, lvds_word_queue *queue,
                                 const lvds_words *from, size_t bit, size_t clocks, double end)
{
    LVDS_TRY(make_room(context, queue, from, clocks));
    lvds_words *words = &queue->words;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (from->symbols[t])
            memset(words->symbols[t] + words->clocks,
                   lvds_bit_at(from->symbols[t], bit) ? LVDS_SYMBOL_MASK : 0, clocks);
        if (from->margins[t])
            memset(words->margins[t] + words->clocks * LVDS_SLOTS, LVDS_FULL_MARGIN,
                   clocks * LVDS_SLOTS);
    }
    double *times = words->times + words->clocks;
    for (size_t i = 1; i <= clocks; i++)
        times[i] = times[0] + (end - times[0]) * (double)i / (double)clocks;
    words->clocks += clocks;
    return LVDS_OK;
}

void lvds_word_queue_drop(lvds_word_queue *queue, size_t clocks)
{
    lvds_words *words = &queue->words;
    if (clocks == 0)
        return;
    words->clocks -= clocks;
    for (size_t t = 0; t < LVDS_MAX_TRACES; t++) {
        if (words->symbols[t])
            memmove(words->symbols[t], words->symbols[t] + clocks, words->clocks);
        if (words->margins[t])
            memmove(words->margins[t], words->margins[t] + clocks * LVDS_SLOTS,
                    words->clocks * LVDS_SLOTS);
    }
    memmove(words->times, words->times + clocks, (words->clocks + 1) * sizeof *words->times);
}
