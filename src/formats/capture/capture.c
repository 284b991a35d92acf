/* Gathers the files of a capture and presents them as one set of signals. */
#include "formats/capture/capture.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/limits.h"
#include "base/text.h"
#include "formats/capture/formats.h"
#include "formats/capture/merge/merge.h"
#include "io/file.h"

enum { MAX_FOLDER_ENTRIES = 16 * LVDS_MAX_FILES };

struct lvds_capture {
    lvds_context *context;
    lvds_settings *settings;
    lvds_string name;
    lvds_capture_file *files[LVDS_MAX_FILES];
    size_t file_count;
    lvds_merge *merge; /* with more than one file */
    lvds_signals signals;
};

static lvds_status fail_too_many(lvds_context *context, const char *name)
{
    return lvds_fail(context, LVDS_ERROR_LIMIT,
                     "%s: past the limit of %d files in a capture; name only those of the link",
                     name, LVDS_MAX_FILES);
}

/* Takes over `input`, which may be NULL if the file is not open yet. */
static lvds_status add_file(lvds_capture *capture, const char *path, lvds_input *input,
                            bool may_be_raw)
{
    lvds_context *context = capture->context;
    if (!input)
        LVDS_TRY(lvds_input_open(context, path, LVDS_INPUT_REWINDABLE, &input));
    const lvds_reader_format *format = NULL;
    lvds_status status =
        lvds_identify_capture(context, input, capture->settings, may_be_raw, &format);
    if (status == LVDS_OK && capture->file_count == LVDS_MAX_FILES)
        status = fail_too_many(context, lvds_string_text(&capture->name));
    if (status != LVDS_OK) {
        lvds_input_free(input);
        return status;
    }
    LVDS_TRY(lvds_capture_file_open(context, input, format, capture->settings,
                                    &capture->files[capture->file_count]));
    capture->file_count++;
    return LVDS_OK;
}

/* Instruments leave screenshots and settings beside the waveforms: those are passed over. */
static lvds_status add_entry(lvds_capture *capture, const char *folder, const char *name,
                             uint64_t *damaged)
{
    lvds_context *context = capture->context;
    char *path = lvds_join_path(context, folder, name);
    if (!path)
        return LVDS_ERROR_MEMORY;
    struct stat file;
    lvds_status status = LVDS_OK;
    if (stat(path, &file) == 0 && S_ISREG(file.st_mode))
        status = add_file(capture, path, NULL,
                          lvds_ends_with(name, ".bin") || lvds_ends_with(name, ".bin.gz"));
    free(path);
    if (status == LVDS_ERROR_INPUT)
        lvds_warn_repeated(context, damaged, "left out %s", lvds_context_error(context));
    return status == LVDS_ERROR_INPUT || status == LVDS_ERROR_UNSUPPORTED ? LVDS_OK : status;
}

static int is_visible(const struct dirent *entry)
{
    return entry->d_name[0] != '.';
}

static lvds_status add_folder(lvds_capture *capture, const char *folder)
{
    lvds_context *context = capture->context;
    struct dirent **entries = NULL;
    int count = scandir(folder, &entries, is_visible, versionsort);
    if (count < 0)
        return lvds_fail(context, LVDS_ERROR_INPUT, "%s: cannot list it: %s; check its permissions",
                         folder, strerror(errno));
    lvds_set_error(context, "it has no files"); /* until one gives a better reason */
    lvds_status status = count > MAX_FOLDER_ENTRIES ? fail_too_many(context, folder) : LVDS_OK;
    size_t before = capture->file_count;
    uint64_t damaged = 0;
    for (int i = 0; i < count; i++) {
        if (status == LVDS_OK)
            status = add_entry(capture, folder, entries[i]->d_name, &damaged);
        free(entries[i]);
    }
    free(entries);
    if (status == LVDS_OK && capture->file_count == before)
        return lvds_fail(context, LVDS_ERROR_INPUT, "%s: no capture in this folder (%s)", folder,
                         lvds_context_error(context));
    return status;
}

static lvds_status start(void *self, const uint32_t *channels, size_t count, uint32_t *places)
{
    lvds_capture *capture = self;
    return capture->merge ? lvds_merge_start(capture->merge, channels, count, places)
                          : lvds_capture_file_start(capture->files[0], channels, count, places);
}

static void settle(void *self)
{
    lvds_capture *capture = self;
    for (size_t i = 0; i < capture->file_count; i++)
        lvds_input_settle(capture->files[i]->input);
}

static lvds_status read_rows(void *self, lvds_rows *rows)
{
    lvds_capture *capture = self;
    return capture->merge ? lvds_merge_read(capture->merge, rows)
                          : lvds_capture_file_read(capture->files[0], rows);
}

static lvds_status prepare(lvds_capture *capture, const char *const *paths, size_t count,
                           const lvds_settings *settings)
{
    lvds_context *context = capture->context;
    if (count == 0)
        return lvds_fail(context, LVDS_ERROR_USAGE, "no capture was named; give a file or folder");
    size_t pipes = 0;
    for (size_t i = 0; i < count; i++)
        pipes += strcmp(paths[i], "-") == 0;
    if (pipes > 1)
        return lvds_fail(context, LVDS_ERROR_USAGE, "standard input can be only one of the files");
    lvds_string_add(&capture->name, "%s", paths[0]);
    if (count > 1)
        lvds_string_add(&capture->name, " and %zu more", count - 1);
    LVDS_TRY(lvds_string_check(context, &capture->name));
    return lvds_settings_copy(context, settings, &capture->settings);
}

static lvds_status gather(lvds_capture *capture, const char *const *paths, size_t count,
                          lvds_input *first)
{
    for (size_t i = 0; i < count; i++) {
        lvds_input *input = i == 0 ? first : NULL;
        bool folder = !input && lvds_is_folder(paths[i]);
        LVDS_TRY(folder ? add_folder(capture, paths[i]) : add_file(capture, paths[i], input, true));
    }
    capture->signals = (lvds_signals){&capture->files[0]->info, capture, start, settle, read_rows};
    if (capture->file_count == 1)
        return LVDS_OK;
    LVDS_TRY(lvds_merge_create(capture->context, capture->name.text, capture->files,
                               capture->file_count, &capture->merge));
    capture->signals.info = lvds_merge_info(capture->merge);
    return LVDS_OK;
}

lvds_status lvds_capture_open(lvds_context *context, const char *const *paths, size_t count,
                              lvds_input *first, const lvds_settings *settings,
                              lvds_capture **capture)
{
    *capture = lvds_alloc(context, 1, sizeof **capture);
    lvds_status status = LVDS_ERROR_MEMORY;
    if (*capture) {
        (*capture)->context = context;
        status = prepare(*capture, paths, count, settings);
    }
    if (status == LVDS_OK)
        status = gather(*capture, paths, count, first);
    else
        lvds_input_free(first);
    if (status != LVDS_OK) {
        lvds_capture_free(*capture);
        *capture = NULL;
    }
    return status;
}

void lvds_capture_free(lvds_capture *capture)
{
    if (!capture)
        return;
    lvds_merge_free(capture->merge);
    for (size_t i = 0; i < capture->file_count; i++)
        lvds_capture_file_free(capture->files[i]);
    lvds_settings_free(capture->settings);
    lvds_string_release(&capture->name);
    free(capture);
}

const lvds_signals *lvds_capture_signals(const lvds_capture *capture)
{
    return &capture->signals;
}

lvds_capture_file *lvds_capture_file_at(const lvds_capture *capture, size_t index)
{
    return index < capture->file_count ? capture->files[index] : NULL;
}
