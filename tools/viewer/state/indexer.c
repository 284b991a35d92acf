/* The thread that notes where lines and frames are in a spool. */
#include "state/indexer.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_CLOCKS = 1 << 16, LEAST_LINES = 1 << 16, LEAST_FRAMES = 1 << 10 };

struct indexer {
    loader *load;
    lvds_mode mode;
    de_place de;
    lvds_context *context;
    pthread_t thread;
    bool running;
    atomic_bool quit;

    ring frames;
    ring lines;
    ring damaged;
    _Atomic uint64_t oldest;
    _Atomic uint64_t opening;
    atomic_bool finished;

    /* For the thread alone. */
    lvds_decoder *decoder;
    excerpt chunk;
    uint64_t origin; /* the spool's clock at which the decoder started */
    uint64_t next;
    uint64_t counted; /* complete frames, or all with --partial */
};

static bool append_frame(indexer *index, const lvds_frame *frame)
{
    frame_entry entry = {(int64_t)(frame->lines[0].first_clock + index->origin),
                         index->lines.end,
                         frame->picture.width,
                         frame->picture.height,
                         frame->line_clocks,
                         frame->damaged_lines,
                         frame->complete};
    uint64_t number = index->frames.end;
    const load_options *options = &index->load->options;
    if ((frame->complete || options->partial) && index->counted++ == options->first)
        index->opening = number;
    return ring_append(&index->lines, frame->lines, entry.height) &&
           (!entry.damaged_lines || ring_append(&index->damaged, &number, 1)) &&
           ring_append(&index->frames, &entry, 1);
}

static lvds_status take_frame(void *user, const lvds_frame *frame)
{
    indexer *index = user;
    bool kept = append_frame(index, frame);
    if (!kept)
        journal_add(index->load->log, SEVERITY_ERROR,
                    "%s: cannot keep the list of frames there: %s; free some space", ring_folder(),
                    strerror(errno));
    journal_wake(index->load->log);
    const load_options *options = &index->load->options;
    bool enough = options->frames && index->counted == options->first + options->frames;
    return kept && !enough ? LVDS_OK : LVDS_END;
}

static lvds_status feed_chunk(indexer *index)
{
    const excerpt *chunk = &index->chunk;
    uint8_t *de = chunk->symbols.lane[index->de.link][index->de.lane];
    size_t clocks = chunk->symbols.clocks;
    for (size_t i = 0; index->de.inverted && i < clocks; i++)
        de[i] ^= SYMBOL_MASK;

    size_t start = 0;
    bool after_gap = false;
    lvds_status status = LVDS_OK;
    for (size_t m = 0; m <= chunk->mark_count && status == LVDS_OK; m++) {
        bool last = m == chunk->mark_count;
        if (!last && !(chunk->marks[m].after_gap && excerpt_holds(chunk, chunk->marks[m].clock)))
            continue;
        size_t end = last ? clocks : (size_t)(chunk->marks[m].clock - chunk->first);
        lvds_symbols run = {.clocks = end - start, .after_gap = after_gap};
        run.lane[0][index->de.lane] = de + start;
        status = run.clocks ? lvds_decoder_feed(index->decoder, &run) : LVDS_OK;
        start = end;
        after_gap = true;
    }
    return status;
}

static lvds_status start_decoder(indexer *index, uint64_t clock)
{
    lvds_decoder_free(index->decoder);
    index->origin = index->next = clock;
    return lvds_decoder_create_index(index->context, &index->mode, take_frame, index,
                                     &index->decoder);
}

static void forget_overwritten_frames(indexer *index)
{
    int64_t first_clock = (int64_t)spool_first(&index->load->store);
    frame_entry entry;
    while (index->oldest < index->frames.end &&
           (!indexer_entry(index, index->oldest, &entry) || entry.first_line < index->lines.first ||
            (first_clock > 0 && entry.first_clock < first_clock)))
        index->oldest++;
}

static lvds_status index_chunk(indexer *index, uint64_t end)
{
    const spool *store = &index->load->store;
    size_t clocks = (size_t)MIN(end - index->next, CHUNK_CLOCKS);
    lvds_status status = excerpt_load(&index->chunk, store, index->next, clocks,
                                      LANE_BIT(index->de.link, index->de.lane));
    if (status == LVDS_END) {
        journal_add(index->load->log, SEVERITY_WARNING,
                    "the pipe is faster than its frames can be found, so some are left out and not "
                    "counted; raise --history");
        return start_decoder(index, spool_first(store) + store->capacity / 2);
    }
    index->next += clocks;
    return status == LVDS_OK ? feed_chunk(index) : status;
}

static lvds_status finish(indexer *index)
{
    uint64_t first = index->load->options.first;
    lvds_status status = lvds_decoder_finish(index->decoder);
    if (status == LVDS_OK && first > 0 && index->counted <= first)
        journal_add(index->load->log, SEVERITY_WARNING,
                    "--first %ju is past the end: there are %ju complete frames, counted from 0",
                    (uintmax_t)first, (uintmax_t)index->counted);
    return status;
}

static lvds_status follow_spool(indexer *index)
{
    loader *load = index->load;
    lvds_status status = start_decoder(index, spool_first(&load->store));
    while (status == LVDS_OK && !index->quit) {
        bool loaded = load->done;
        uint64_t end = load->store.end;
        if (index->next < end)
            status = index_chunk(index, end);
        else if (loaded)
            return finish(index);
        else
            sem_wait(&load->news);
        forget_overwritten_frames(index);
    }
    return status;
}

static void *run(void *argument)
{
    indexer *index = argument;
    lvds_status status = follow_spool(index);
    journal_outcome(index->load->log, index->context, status);
    if (status == LVDS_END)
        loader_stop(index->load);
    index->finished = true;
    journal_wake(index->load->log);
    return NULL;
}

/* A size that was measured from one DE says nothing of another. */
static lvds_mode mode_to_index(const loader *load, const reading *current)
{
    lvds_mode mode = current->mode;
    reading original = reading_of_source(&load->map.mode);
    const lvds_settings *settings = load->options.settings;
    if (!de_place_equal(reading_find_de(current), reading_find_de(&original)) &&
        !lvds_settings_get(settings, "size") && !lvds_settings_get(settings, "panel"))
        mode.h = mode.v = (lvds_timing){0};
    return mode;
}

static bool open_rings(indexer *index)
{
    uint64_t lines = index->load->store.capacity / (2 * sizeof(lvds_line));
    return ring_open(&index->lines, sizeof(lvds_line), MAX(lines, LEAST_LINES)) &&
           ring_open(&index->frames, sizeof(frame_entry), MAX(lines / 4, LEAST_FRAMES)) &&
           ring_open(&index->damaged, sizeof(uint64_t), DAMAGE_KEPT);
}

indexer *indexer_start(loader *load, const reading *current)
{
    indexer *index = calloc(1, sizeof *index);
    if (index) {
        *index = (indexer){.load = load,
                           .mode = mode_to_index(load, current),
                           .de = reading_find_de(current),
                           .context = journal_context(load->log, load->options.cpu),
                           .opening = UINT64_MAX};
        index->running = index->context && open_rings(index) &&
                         (errno = pthread_create(&index->thread, NULL, run, index)) == 0;
        if (index->running)
            return index;
    }
    journal_add(load->log, SEVERITY_ERROR, "cannot start looking for frames: %s", strerror(errno));
    indexer_free(index);
    return NULL;
}

void indexer_free(indexer *index)
{
    if (!index)
        return;
    if (index->running) {
        index->quit = true;
        sem_post(&index->load->news);
        pthread_join(index->thread, NULL);
    }
    lvds_decoder_free(index->decoder);
    lvds_context_free(index->context);
    excerpt_release(&index->chunk);
    ring_close(&index->frames);
    ring_close(&index->lines);
    ring_close(&index->damaged);
    free(index);
}

frame_range indexer_range(const indexer *index)
{
    /* In this order, a range that has stopped growing is whole, and `first` never passes `end`. */
    frame_range range = {.growing = !index->finished, .live = index->load->live};
    range.first = index->oldest;
    range.opening = index->opening;
    range.end = index->frames.end;
    return range;
}

bool indexer_entry(const indexer *index, uint64_t frame, frame_entry *entry)
{
    return ring_read(&index->frames, frame, 1, entry);
}

bool indexer_lines(const indexer *index, const frame_entry *entry, lvds_line *lines)
{
    if (!ring_read(&index->lines, entry->first_line, entry->height, lines))
        return false;
    uint64_t origin = (uint64_t)entry->first_clock - lines[0].first_clock;
    for (uint32_t y = 0; y < entry->height; y++)
        lines[y].first_clock += origin;
    return true;
}

size_t indexer_damaged(const indexer *index, uint64_t frames[DAMAGE_KEPT])
{
    uint64_t end = index->damaged.end;
    size_t count = (size_t)MIN(end, DAMAGE_KEPT / 2); /* the rest may be overwritten meanwhile */
    return ring_read(&index->damaged, end - count, count, frames) ? count : 0;
}
