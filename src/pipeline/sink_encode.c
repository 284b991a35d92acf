/* The caller works down from the top of a frame, writing as it goes. A second thread works up from
 * the bottom into a store until they meet, so the share of each follows its speed. */
#include "pipeline/sink_encode.h"

#include <lvds/codec.h>

#include <pthread.h>
#include <stdlib.h>

enum {
    STRIP_SIZE = 1 << 17,
    MIN_SHARED_STRIPS = 16, /* in a frame that is worth waking a thread for */
    MAX_STORED_STRIPS = 64
};

typedef struct strip {
    uint32_t first; /* line */
    uint32_t count;
} strip;

struct lvds_strip_encoder {
    size_t line_clocks;
    lvds_encoder *encoder;
    lvds_symbols buffer; /* one strip */

    bool shared; /* the second thread runs, and has these: */
    pthread_t thread;
    lvds_context quiet;
    lvds_encoder *second;
    lvds_symbols store; /* the frame's last strip first */
    size_t store_room;  /* in strips */

    pthread_mutex_t lock; /* of this group */
    pthread_cond_t changed;
    const lvds_picture *picture;
    size_t top; /* strips from here up to `bottom` are still to be claimed */
    size_t bottom;
    bool busy; /* the second thread is encoding a strip */
    bool quit;

    size_t strip_count;
    strip strips[];
};

static lvds_symbols stored_strip(const lvds_strip_encoder *e, size_t index)
{
    return lvds_symbols_slice(&e->store, (e->strip_count - 1 - index) * e->buffer.clocks,
                              e->strips[index].count * e->line_clocks);
}

/* Only a bad picture can fail here, and the first strip, which is always the caller's, says so. */
static void *encode_upwards(void *user)
{
    lvds_strip_encoder *e = user;
    pthread_mutex_lock(&e->lock);
    while (!e->quit) {
        if (e->top == e->bottom || e->strip_count - e->bottom == e->store_room) {
            pthread_cond_wait(&e->changed, &e->lock);
            continue;
        }
        size_t index = --e->bottom;
        e->busy = true;
        pthread_mutex_unlock(&e->lock);
        lvds_symbols out = stored_strip(e, index);
        lvds_encode_lines(e->second, e->picture, e->strips[index].first, e->strips[index].count,
                          &out);
        pthread_mutex_lock(&e->lock);
        e->busy = false;
        pthread_cond_signal(&e->changed);
    }
    pthread_mutex_unlock(&e->lock);
    return NULL;
}

static void cut_into_strips(lvds_strip_encoder *e, uint32_t total, uint32_t most,
                            const lvds_line_picker *picker)
{
    strip *last = NULL;
    for (uint32_t line = 0; line < total; line++) {
        if (picker && !lvds_line_picker_wants(picker, line))
            continue;
        if (!last || last->count == most || last->first + last->count != line) {
            last = &e->strips[e->strip_count++];
            last->first = line;
        }
        last->count++;
    }
}

static lvds_status set_up(lvds_strip_encoder *e, lvds_context *context, const lvds_mode *mode,
                          const lvds_line_picker *picker)
{
    LVDS_TRY(lvds_encoder_create(context, mode, &e->encoder));
    uint32_t lines = LVDS_MAX(STRIP_SIZE / (mode->h.total * mode->mapping.lanes), 1U);
    e->line_clocks = mode->h.total / mode->links;
    cut_into_strips(e, mode->v.total, lines, picker);
    LVDS_TRY(lvds_symbols_alloc(context, mode, lines * e->line_clocks, &e->buffer));
    if (context->threads < 2 || e->strip_count < MIN_SHARED_STRIPS)
        return LVDS_OK;

    lvds_context_init_quiet(&e->quiet, context);
    lvds_status status = lvds_encoder_create(&e->quiet, mode, &e->second);
    if (status != LVDS_OK)
        return lvds_fail(context, status, "%s", lvds_context_error(&e->quiet));
    e->store_room = LVDS_MIN(e->strip_count - 1, (size_t)MAX_STORED_STRIPS);
    LVDS_TRY(lvds_symbols_alloc(context, mode, e->store_room * e->buffer.clocks, &e->store));
    e->shared = pthread_create(&e->thread, NULL, encode_upwards, e) == 0;
    return LVDS_OK;
}

lvds_status lvds_strip_encoder_create(lvds_context *context, const lvds_mode *mode,
                                      const lvds_line_picker *picker, lvds_strip_encoder **encoder)
{
    *encoder = NULL;
    lvds_strip_encoder *made = lvds_alloc(context, 1, sizeof *made + mode->v.total * sizeof(strip));
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    made->changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    lvds_status status = set_up(made, context, mode, picker);
    if (status == LVDS_OK)
        *encoder = made;
    else
        lvds_strip_encoder_free(made);
    return status;
}

void lvds_strip_encoder_free(lvds_strip_encoder *encoder)
{
    if (!encoder)
        return;
    if (encoder->shared) {
        pthread_mutex_lock(&encoder->lock);
        encoder->quit = true;
        pthread_cond_signal(&encoder->changed);
        pthread_mutex_unlock(&encoder->lock);
        pthread_join(encoder->thread, NULL);
    }
    lvds_encoder_free(encoder->encoder);
    lvds_encoder_free(encoder->second);
    lvds_symbols_release(&encoder->buffer);
    lvds_symbols_release(&encoder->store);
    free(encoder);
}

static bool claim_top(lvds_strip_encoder *e)
{
    pthread_mutex_lock(&e->lock);
    bool claimed = e->top < e->bottom;
    e->top += claimed;
    pthread_mutex_unlock(&e->lock);
    return claimed;
}

static lvds_status encode_downwards(lvds_strip_encoder *e, lvds_symbols_handler handler, void *user)
{
    for (const strip *next = e->strips; claim_top(e); next++) {
        lvds_symbols out = lvds_symbols_slice(&e->buffer, 0, next->count * e->line_clocks);
        LVDS_TRY(lvds_encode_lines(e->encoder, e->picture, next->first, next->count, &out));
        LVDS_TRY(handler(user, &out));
    }
    return LVDS_OK;
}

lvds_status lvds_strip_encoder_run(lvds_strip_encoder *encoder, const lvds_picture *picture,
                                   lvds_symbols_handler handler, void *user)
{
    lvds_strip_encoder *e = encoder;
    pthread_mutex_lock(&e->lock);
    e->picture = picture;
    e->top = 0;
    e->bottom = e->strip_count;
    pthread_cond_signal(&e->changed);
    pthread_mutex_unlock(&e->lock);

    lvds_status status = encode_downwards(e, handler, user);

    pthread_mutex_lock(&e->lock);
    e->top = e->bottom; /* which stops the second thread after a failure */
    while (e->busy)
        pthread_cond_wait(&e->changed, &e->lock);
    pthread_mutex_unlock(&e->lock);
    for (size_t i = e->bottom; i < e->strip_count && status == LVDS_OK; i++) {
        lvds_symbols out = stored_strip(e, i);
        status = handler(user, &out);
    }
    return status;
}
