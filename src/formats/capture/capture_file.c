/* Opening, restarting and reading one file through its format's reader. */
#include "formats/capture/capture_file.h"

#include <stdlib.h>
#include <string.h>

static void say_once(void *user, lvds_level level, const char *text)
{
    lvds_capture_file *file = user;
    lvds_name *said = lvds_name_enter(file->context, &file->said, text, strlen(text));
    if (file->on_message && (!said || said->value++ == 0))
        file->on_message(file->message_user, level, text);
}

/* Each call into the reader stands between these two. */
static void filter_messages(lvds_capture_file *file)
{
    file->on_message = file->context->on_message;
    file->message_user = file->context->message_user;
    lvds_context_on_message(file->context, say_once, file);
}

static lvds_status end_filter(lvds_capture_file *file, lvds_status status)
{
    lvds_context_on_message(file->context, file->on_message, file->message_user);
    return status;
}

static void close_reader(lvds_capture_file *file)
{
    if (file->state)
        file->format->close(file->state);
    file->state = NULL;
}

static lvds_status open_reader(lvds_capture_file *file, lvds_signal_info *info)
{
    close_reader(file);
    LVDS_TRY(lvds_input_rewind(file->input));
    if (file->format->text)
        LVDS_TRY(lvds_input_as_text(file->input));
    return file->format->open(file->context, file->input, file->settings, info, &file->state);
}

static lvds_status describe(lvds_capture_file *file)
{
    lvds_signal_info *info = &file->info;
    LVDS_TRY(open_reader(file, info));
    info->name = file->channels.file;
    if (info->channel_count == 0)
        return lvds_fail(file->context, LVDS_ERROR_INPUT,
                         "%s: it holds no signals; save it again with the link's signals chosen",
                         info->name);
    LVDS_TRY(lvds_channel_list_copy(&file->channels, info, "", 0));
    lvds_channel_list_publish(&file->channels, info);
    double given_rate = lvds_setting_number(file->settings, "sample-rate", 0);
    if (info->tick == 0 && given_rate > 0) {
        info->sample_rate = given_rate;
        info->tick = 1 / given_rate;
    }
    return LVDS_OK;
}

lvds_status lvds_capture_file_open(lvds_context *context, lvds_input *input,
                                   const lvds_reader_format *format, const lvds_settings *settings,
                                   lvds_capture_file **file)
{
    *file = lvds_alloc(context, 1, sizeof **file);
    if (!*file) {
        lvds_input_free(input);
        return LVDS_ERROR_MEMORY;
    }
    **file = (lvds_capture_file){.context = context,
                                 .settings = settings,
                                 .input = input,
                                 .format = format,
                                 .channels = {.context = context, .file = lvds_input_name(input)}};
    filter_messages(*file);
    lvds_status status = end_filter(*file, describe(*file));
    if (status != LVDS_OK) {
        lvds_capture_file_free(*file);
        *file = NULL;
    }
    return status;
}

void lvds_capture_file_free(lvds_capture_file *file)
{
    if (!file)
        return;
    close_reader(file);
    lvds_input_free(file->input);
    lvds_channel_list_release(&file->channels);
    lvds_name_table_release(&file->said);
    free(file);
}

static lvds_status reopen(lvds_capture_file *file)
{
    lvds_signal_info again = {0};
    LVDS_TRY(open_reader(file, &again));
    if (again.channel_count != file->info.channel_count || again.timed != file->info.timed)
        return lvds_fail(file->context, LVDS_ERROR_INPUT,
                         "%s: it changed while it was being read; wait until it is written",
                         file->info.name);
    return LVDS_OK;
}

lvds_status lvds_capture_file_start(lvds_capture_file *file, const uint32_t *channels, size_t count,
                                    uint32_t *places)
{
    filter_messages(file);
    lvds_status status = file->started ? reopen(file) : LVDS_OK;
    file->started = true;
    if (status == LVDS_OK)
        status = file->format->select(file->state, channels, count, places);
    return end_filter(file, status);
}

lvds_status lvds_capture_file_read(lvds_capture_file *file, lvds_rows *rows)
{
    *rows = (lvds_rows){0};
    filter_messages(file);
    return end_filter(file, file->format->read(file->state, rows));
}

lvds_status lvds_capture_file_tally(lvds_capture_file *file, lvds_edge_counter *tally)
{
    filter_messages(file);
    return end_filter(file, file->format->tally(file->state, tally));
}
