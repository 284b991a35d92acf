/* One file of a capture: its reader, which is opened again each time the file is started again. */
#ifndef LVDS_FORMATS_CAPTURE_CAPTURE_FILE_H
#define LVDS_FORMATS_CAPTURE_CAPTURE_FILE_H

#include "formats/capture/channel_list.h"
#include "formats/capture/reader.h"

typedef struct lvds_capture_file {
    lvds_context *context;
    const lvds_settings *settings;
    lvds_input *input;
    const lvds_reader_format *format;
    void *state;
    bool started;
    lvds_signal_info info;
    lvds_channel_list channels; /* a copy, which outlasts the readers */
    lvds_name_table said;       /* messages already shown, which a second pass must not repeat */
    lvds_message_handler on_message;
    void *message_user;
} lvds_capture_file;

/* Takes over the rewindable `input` even on failure. `settings` outlive the file. */
lvds_status lvds_capture_file_open(lvds_context *context, lvds_input *input,
                                   const lvds_reader_format *format, const lvds_settings *settings,
                                   lvds_capture_file **file);
void lvds_capture_file_free(lvds_capture_file *file);

/* As in lvds_signals. */
lvds_status lvds_capture_file_start(lvds_capture_file *file, const uint32_t *channels, size_t count,
                                    uint32_t *places);
lvds_status lvds_capture_file_read(lvds_capture_file *file, lvds_rows *rows);
/* As in lvds_reader_format, for a format that has it. */
lvds_status lvds_capture_file_tally(lvds_capture_file *file, lvds_edge_counter *tally);

#endif
