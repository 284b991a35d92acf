/* The picture or pattern that was sent, and the thread that says why a frame differs from it. */
#include "state/expected.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "state/options.h"

lvds_status expectation_open(lvds_context *context, const char *name, expectation *expected)
{
    *expected = (expectation){name, access(name, F_OK) == 0 ? NULL : lvds_pattern_find(name)};
    return expected->pattern ? LVDS_OK : lvds_png_load(context, name, &expected->picture);
}

static bool is_prepared(const expectation *expected, const lvds_mode *mode, uint64_t frame_number)
{
    const lvds_mode *made = &expected->mode;
    return expected->codes.pixels && mapping_equal(&made->mapping, &mode->mapping) &&
           made->links == mode->links && made->layout == mode->layout &&
           made->h.active == mode->h.active && made->v.active == mode->v.active &&
           (!expected->pattern || !expected->pattern->animated || expected->frame == frame_number);
}

lvds_status expectation_prepare(lvds_context *context, expectation *expected, const lvds_mode *mode,
                                uint64_t frame_number)
{
    bool prepared = is_prepared(expected, mode, frame_number);
    expected->mode = *mode;
    expected->frame = frame_number;
    if (prepared)
        return LVDS_OK;
    image_release(&expected->codes);
    if (expected->pattern) {
        lvds_picture *picture = &expected->picture;
        lvds_picture_release(picture);
        lvds_status status =
            lvds_picture_alloc(context, mode->h.active, mode->v.active, LVDS_RGB48LE, picture);
        if (status == LVDS_OK)
            status = lvds_pattern_draw(context, expected->name, mode, frame_number, picture);
        if (status != LVDS_OK)
            return status;
    }
    return codes_of_picture(&expected->picture, mode->mapping.depth, &expected->codes)
               ? LVDS_OK
               : LVDS_ERROR_MEMORY;
}

void expectation_release(expectation *expected)
{
    lvds_picture_release(&expected->picture);
    image_release(&expected->codes);
}

struct diagnosis {
    journal *log;
    const lvds_settings *settings;
    lvds_context *context;
    lvds_mode mode;
    lvds_symbols symbols;
    lvds_symbols probed; /* the same, without the lanes that no channel gives */
    lvds_picture expected;
    lvds_report *report;
    pthread_t thread;
    bool running;
    atomic_bool done;
};

static void *run(void *argument)
{
    diagnosis *job = argument;
    journal_outcome(job->log, job->context,
                    lvds_diagnose(job->context, &job->mode, &job->probed, &job->expected,
                                  job->settings, &job->report, NULL));
    job->done = true;
    journal_wake(job->log);
    return NULL;
}

static lvds_status copy_symbols(diagnosis *job, const loader *load, const lvds_symbols *source,
                                const reading *current)
{
    lvds_status status =
        lvds_symbols_alloc(job->context, &job->mode, source->clocks, &job->symbols);
    job->probed = job->symbols;
    for (unsigned link = 0; status == LVDS_OK && link < job->mode.links; link++) {
        for (unsigned lane = 0; lane < job->mode.mapping.lanes; lane++) {
            const uint8_t *from = reading_lane(current, source, link, lane);
            uint8_t *to = job->symbols.lane[link][lane];
            uint8_t flip = reading_flip(current, link, lane);
            for (size_t i = 0, count = from && to ? source->clocks : 0; i < count; i++)
                to[i] = from[i] ^ flip;
            if (!lane_channel(load, current, link, lane))
                job->probed.lane[link][lane] = NULL;
        }
    }
    return status;
}

static lvds_status copy_picture(lvds_context *context, const lvds_picture *from, lvds_picture *to)
{
    lvds_status status = lvds_picture_alloc(context, from->width, from->height, from->format, to);
    for (ptrdiff_t y = 0; status == LVDS_OK && y < (ptrdiff_t)from->height; y++)
        memcpy(to->pixels + y * to->stride, from->pixels + y * from->stride,
               from->width * lvds_pixel_size(from->format));
    return status;
}

diagnosis *diagnosis_start(const loader *load, const frame *shown, const reading *current,
                           const expectation *expected)
{
    diagnosis *job = calloc(1, sizeof *job);
    if (job) {
        *job = (diagnosis){load->log, load->options.settings,
                           journal_context(load->log, load->options.cpu), expected->mode};
        job->running = job->context &&
                       copy_symbols(job, load, &shown->clocks.symbols, current) == LVDS_OK &&
                       copy_picture(job->context, &expected->picture, &job->expected) == LVDS_OK &&
                       pthread_create(&job->thread, NULL, run, job) == 0;
        if (job->running)
            return job;
    }
    journal_add(load->log, SEVERITY_ERROR, "out of memory or threads for the diagnosis");
    diagnosis_free(job);
    return NULL;
}

bool diagnosis_is_done(const diagnosis *job)
{
    return job->done;
}

const lvds_report *diagnosis_report(const diagnosis *job)
{
    return job && job->done ? job->report : NULL;
}

void diagnosis_free(diagnosis *job)
{
    if (!job)
        return;
    if (job->running) {
        lvds_context_cancel(job->context);
        pthread_join(job->thread, NULL);
    }
    lvds_report_free(job->report);
    lvds_symbols_release(&job->symbols);
    lvds_picture_release(&job->expected);
    lvds_context_free(job->context);
    free(job);
}
