/* Packed bits: a headerless file for each channel, eight samples a byte. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/output/names.h"
#include "formats/output/writers.h"
#include "io/file.h"
#include "io/output.h"
#include "simd/wire.h"

enum { BLOCK = 1 << 14, GROUP = 8 }; /* eight clocks or samples make whole bytes */

typedef struct bits_writer {
    lvds_context *context;
    const lvds_writer_job *job;
    const lvds_row_layout *layout;
    lvds_wire_kernels kernels;
    lvds_serialiser *serialiser; /* NULL at one sample a bit, where symbols are packed directly */
    bool lsb_first;
    bool made_folder;
    lvds_output *files[LVDS_MAX_TAPS];
    size_t held; /* clocks or samples */
    uint8_t symbols[LVDS_MAX_TAPS][BLOCK];
    uint8_t samples[BLOCK * sizeof(uint64_t)];
    uint8_t packed[BLOCK];
} bits_writer;

static lvds_status open_files(bits_writer *w)
{
    const char *path = w->job->path;
    if (w->layout->count == 1 && !lvds_is_folder(path))
        return lvds_output_open_binary(w->context, path, &w->files[0]);
    if (strcmp(path, "-") == 0)
        return lvds_fail(w->context, LVDS_ERROR_USAGE,
                         "packed bits are a file for each channel; give -o a folder, or choose one "
                         "channel with --out-channels");
    LVDS_TRY(lvds_check_field_names(w->context, w->job->plan, LVDS_NAME_IDENTIFIER));
    w->made_folder = mkdir(path, 0777) == 0;
    int cause = errno;
    if (!lvds_is_folder(path))
        return lvds_fail_write(w->context, path, cause == EEXIST ? ENOTDIR : cause);
    for (unsigned i = 0; i < w->layout->count; i++) {
        char name[sizeof(lvds_safe_name) + 8];
        snprintf(name, sizeof name, "%s.bits",
                 lvds_field_name(w->job->plan, i, LVDS_NAME_IDENTIFIER).text);
        char *file = lvds_join_path(w->context, path, name);
        lvds_status status =
            file ? lvds_output_open(w->context, file, &w->files[i]) : LVDS_ERROR_MEMORY;
        free(file);
        LVDS_TRY(status);
    }
    return LVDS_OK;
}

static lvds_status open_bits(lvds_context *context, const lvds_writer_job *job, void **state)
{
    bits_writer *w = lvds_alloc(context, 1, sizeof *w);
    *state = w;
    if (!w)
        return LVDS_ERROR_MEMORY;
    const lvds_serial_timing *timing = &job->plan->timing;
    w->context = context;
    w->job = job;
    w->layout = &job->plan->layout;
    w->kernels = lvds_wire_kernels_for(context->cpu);
    w->lsb_first = lvds_setting_choice(job->settings, "out-bit-order", 0) == 1;
    if (timing->ratio.ticks != timing->ratio.bits)
        LVDS_TRY(lvds_serialiser_create(context, w->layout, timing, &w->serialiser));
    return open_files(w);
}

static void reverse_each_byte(uint8_t *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        unsigned byte = bytes[i];
        byte = (byte & 0x0f) << 4 | byte >> 4;
        byte = (byte & 0x33) << 2 | (byte & 0xcc) >> 2;
        bytes[i] = (uint8_t)((byte & 0x55) << 1 | (byte & 0xaa) >> 1);
    }
}

static lvds_status send(bits_writer *w, unsigned tap, uint8_t *bytes, size_t count, bool lsb_first)
{
    if (lsb_first != w->lsb_first)
        reverse_each_byte(bytes, count);
    return lvds_output_write(w->files[tap], bytes, count);
}

/* Sends the first `count` of what is held, filling up the last byte with zeroes. */
static lvds_status send_symbols(bits_writer *w, size_t count)
{
    for (unsigned tap = 0; tap < w->layout->count; tap++) {
        w->kernels.pack_bits(w->symbols[tap], count, w->packed);
        LVDS_TRY(send(w, tap, w->packed, (count * LVDS_SLOTS + 7) / 8, false));
        memmove(w->symbols[tap], w->symbols[tap] + count, w->held - count);
    }
    w->held -= count;
    return LVDS_OK;
}

static lvds_status send_samples(bits_writer *w, size_t count)
{
    size_t size = lvds_row_size(w->layout);
    size_t bytes = (count + 7) / 8;
    memset(w->samples + count * size, 0, (bytes * 8 - count) * size);
    for (unsigned tap = 0; tap < w->layout->count; tap++) {
        if (tap % 8 == 0)
            w->kernels.split_planes(w->samples, size, tap / 8, bytes,
                                    LVDS_MIN(w->layout->count - tap, 8U), w->packed, BLOCK / 8);
        LVDS_TRY(send(w, tap, w->packed + tap % 8 * (BLOCK / 8), bytes, true));
    }
    w->held -= count;
    memmove(w->samples, w->samples + count * size, w->held * size);
    return LVDS_OK;
}

static lvds_status take_samples(void *user, const uint8_t *rows, size_t count)
{
    bits_writer *w = user;
    size_t size = lvds_row_size(w->layout);
    for (size_t done = 0, part = 0; done < count; done += part) {
        part = LVDS_MIN(count - done, BLOCK - w->held);
        memcpy(w->samples + w->held * size, rows + done * size, part * size);
        w->held += part;
        LVDS_TRY(send_samples(w, w->held / GROUP * GROUP));
    }
    return lvds_check_cancel(w->context);
}

static void copy_lane(uint8_t *restrict to, lvds_tap tap, const lvds_symbols *symbols, size_t first,
                      size_t count)
{
    uint8_t flip = tap.inverted ? 0x7f : 0;
    if (tap.lane >= LVDS_MAX_LANES) {
        memset(to, (tap.lane == LVDS_TAP_CLOCK ? LVDS_CLOCK_SYMBOL : 0) ^ flip, count);
        return;
    }
    const uint8_t *from = symbols->lane[tap.link][tap.lane] + first;
    for (size_t i = 0; i < count; i++)
        to[i] = from[i] ^ flip;
}

static lvds_status take_symbols(bits_writer *w, const lvds_symbols *symbols)
{
    for (size_t done = 0, part = 0; done < symbols->clocks; done += part) {
        part = LVDS_MIN(symbols->clocks - done, BLOCK - w->held);
        for (unsigned tap = 0; tap < w->layout->count; tap++)
            copy_lane(w->symbols[tap] + w->held, w->layout->taps[tap], symbols, done, part);
        w->held += part;
        LVDS_TRY(send_symbols(w, w->held / GROUP * GROUP));
    }
    return LVDS_OK;
}

static lvds_status write_bits(void *state, const lvds_symbols *symbols)
{
    bits_writer *w = state;
    LVDS_TRY(w->serialiser ? lvds_serialiser_rows(w->serialiser, symbols, take_samples, w)
                           : take_symbols(w, symbols));
    for (unsigned tap = 0; tap < w->layout->count; tap++)
        if (lvds_output_is_stream(w->files[tap]))
            LVDS_TRY(lvds_output_flush(w->files[tap]));
    return LVDS_OK;
}

static lvds_status finish_bits(void *state)
{
    bits_writer *w = state;
    if (w->serialiser)
        LVDS_TRY(lvds_serialiser_rows(w->serialiser, NULL, take_samples, w));
    LVDS_TRY(w->serialiser ? send_samples(w, w->held) : send_symbols(w, w->held));
    /* No earlier file is replaced until all the new ones are whole. */
    for (unsigned tap = 0; tap < w->layout->count; tap++)
        LVDS_TRY(lvds_output_close(w->files[tap]));
    for (unsigned tap = 0; tap < w->layout->count; tap++)
        LVDS_TRY(lvds_output_commit(w->files[tap]));
    w->made_folder = false;
    return LVDS_OK;
}

static void close_bits(void *state)
{
    bits_writer *w = state;
    for (unsigned tap = 0; tap < w->layout->count; tap++)
        lvds_output_free(w->files[tap]);
    if (w->made_folder)
        rmdir(w->job->path);
    lvds_serialiser_free(w->serialiser);
    free(w);
}

static double clock_size(const void *state)
{
    const bits_writer *w = state;
    return lvds_output_rows_per_clock(w->job->plan) * w->layout->count / 8;
}

const lvds_writer_format lvds_bits_writer = {.name = "bits",
                                             .extension = ".bits",
                                             .open = open_bits,
                                             .write = write_bits,
                                             .finish = finish_bits,
                                             .close = close_bits,
                                             .abilities = LVDS_WRITES_SERIAL | LVDS_WRITES_PACKED,
                                             .clock_size = clock_size};
