/* The caller works down from the top of a frame, writing as it goes. A second thread works up from
 * the bottom into a store until they meet, so the share of each follows its speed. */
#include "pipeline/sink_encode.h"

#include <lvds/codec.h>

#include <pthread.h>
#include <stdlib.h>

enum {
    STRIP_SIZE = 1 << 17,
    MIN_SHARED_STRIPS = 16, /* in a frame that is worth starting a thread for */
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

    lvds_context quiet; /* from here to `stored`, the second thread's */
    lvds_encoder *second;
    const lvds_picture *picture;
    lvds_symbols store; /* the frame's last strip first */
    size_t store_room;  /* in strips; 0 without a second thread */
    size_t stored;

    atomic_int unclaimed; /* strips */
    size_t strip_count;
    strip strips[];
};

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
    return lvds_symbols_alloc(context, mode, e->store_room * e->buffer.clocks, &e->store);
}

lvds_status lvds_strip_encoder_create(lvds_context *context, const lvds_mode *mode,
                                      const lvds_line_picker *picker, lvds_strip_encoder **encoder)
{
    *encoder = NULL;
    lvds_strip_encoder *made = lvds_alloc(context, 1, sizeof *made + mode->v.total * sizeof(strip));
    if (!made)
        return LVDS_ERROR_MEMORY;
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
    lvds_encoder_free(encoder->encoder);
    lvds_encoder_free(encoder->second);
    lvds_symbols_release(&encoder->buffer);
    lvds_symbols_release(&encoder->store);
    free(encoder);
}

static bool claim(lvds_strip_encoder *e)
{
    return atomic_fetch_sub(&e->unclaimed, 1) > 0;
}

static lvds_symbols stored_strip(const lvds_strip_encoder *e, size_t index)
{
    return lvds_symbols_slice(&e->store, (e->strip_count - 1 - index) * e->buffer.clocks,
                              e->strips[index].count * e->line_clocks);
}

/* Only a bad picture can fail here, and the first strip, which is always the caller's, says so. */
static void *encode_upwards(void *user)
{
    lvds_strip_encoder *e = user;
    for (; e->stored < e->store_room && claim(e); e->stored++) {
        size_t index = e->strip_count - 1 - e->stored;
        lvds_symbols out = stored_strip(e, index);
        lvds_encode_lines(e->second, e->picture, e->strips[index].first, e->strips[index].count,
                          &out);
    }
    return NULL;
}

static lvds_status encode_downwards(lvds_strip_encoder *e, lvds_symbols_handler handler, void *user)
{
    for (const strip *next = e->strips; claim(e); next++) {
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
    e->picture = picture;
    e->stored = 0;
    atomic_store(&e->unclaimed, (int)e->strip_count);
    pthread_t thread;
    bool shared = e->store_room > 0 && pthread_create(&thread, NULL, encode_upwards, e) == 0;
    lvds_status status = encode_downwards(e, handler, user);
    if (shared)
        pthread_join(thread, NULL);
    for (size_t i = e->strip_count - e->stored; i < e->strip_count && status == LVDS_OK; i++) {
        lvds_symbols out = stored_strip(e, i);
        status = handler(user, &out);
    }
    return status;
}
