/* What the tests of whole captures share: any files, read through lvds_capture, as a transcript. */
#ifndef LVDS_TESTS_CAPTURE_CHECKS_H
#define LVDS_TESTS_CAPTURE_CHECKS_H

#include <stdlib.h>
#include <string.h>

#include "formats/capture/capture.h"
#include "support/files/transcript.h"
#include "support/scratch.h"
#include "support/test.h"

static transcript seen;
static lvds_capture *opened;

/* An open capture poses as a reader, which is what a transcript is made from. */
static inline bool probe_nothing(const uint8_t *head, size_t size)
{
    return head || size == 0;
}

static inline lvds_status pose(lvds_context *context, lvds_input *input,
                               const lvds_settings *settings, lvds_signal_info *info, void **state)
{
    (void)context, (void)input, (void)settings;
    *info = *lvds_capture_signals(opened)->info;
    *state = lvds_capture_signals(opened)->self;
    return LVDS_OK;
}

static inline void keep_open(void *state)
{
    (void)state;
}

static inline lvds_status transcribe_opened(void)
{
    const lvds_signals *signals = lvds_capture_signals(opened);
    const lvds_reader_format posing = {
        "", false, probe_nothing, pose, signals->start, signals->read, keep_open};
    return transcribe(test_context(), &posing, NULL, "", 0, &seen);
}

/* `options` are names and values in turn, ending in NULL; or NULL for none. The caller frees
 * `opened`. */
static inline lvds_status open_files(const char *const *paths, size_t count,
                                     const char *const *options)
{
    lvds_settings *settings = NULL;
    test_forget_messages();
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    for (; options && *options; options += 2)
        CHECK_OK(lvds_settings_set(test_context(), settings, options[0], options[1]));
    lvds_status status = lvds_capture_open(test_context(), paths, count, NULL, settings, &opened);
    lvds_settings_free(settings);
    return status;
}

static inline lvds_status read_files(const char *const *paths, size_t count,
                                     const char *const *options)
{
    LVDS_TRY(open_files(paths, count, options));
    lvds_status status = transcribe_opened();
    lvds_capture_free(opened);
    return status;
}

static inline lvds_status read_file(const char *path)
{
    return read_files(&path, 1, NULL);
}

#define OPTIONS(...) ((const char *const[]){__VA_ARGS__, NULL})
#define CHECK_SEEN(wanted) CHECK_TEXT(lvds_string_text(&seen.values), wanted)
#define CHECK_SEEN_AT(wanted) CHECK_TEXT(lvds_string_text(&seen.ticks), wanted)
#define CHECK_CLEAN(call, wanted)                                                                  \
    (CHECK_OK(call), CHECK_SEEN(wanted), CHECK_TEXT(test_warnings(), ""))
#define CHECK_WARNED(call, wanted, part)                                                           \
    (CHECK_OK(call), CHECK_SEEN(wanted), CHECK_CONTAINS(test_warnings(), part))

#endif
