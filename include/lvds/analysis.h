/* What is on the wire and what is wrong with it. docs/json.md lists the reports' keys. */
#ifndef LVDS_ANALYSIS_H
#define LVDS_ANALYSIS_H

#include <lvds/picture.h>
#include <lvds/source.h>

typedef struct lvds_analyzer lvds_analyzer;

/* Measures what the caller reads from `source` and feeds to it. The source must outlive it, and
 * is told to measure signal quality, so make the analyzer before the first read. */
LVDS_API lvds_status lvds_analyzer_create(lvds_context *context, lvds_source *source,
                                          const lvds_settings *settings, lvds_analyzer **analyzer);
LVDS_API void lvds_analyzer_free(lvds_analyzer *analyzer);
/* Takes the next run of symbols; NULL says that the capture has ended. */
LVDS_API lvds_status lvds_analyzer_feed(lvds_analyzer *analyzer, const lvds_symbols *symbols);

/* The measurements so far, as `lvds analyze --json` prints them. */
LVDS_API lvds_status lvds_analyzer_report(lvds_analyzer *analyzer, lvds_report **report);
/* The same against the limits of the settings' panel, as `lvds check --json` prints them.
 * What the source was given it cannot find wrong, so open that without the panel. */
LVDS_API lvds_status lvds_analyzer_check(lvds_analyzer *analyzer, lvds_report **report);
/* Draws one lane's eye over two bit times, filling `picture` at whatever size it has.
 * LVDS_ERROR_UNSUPPORTED if the source has no waveform. */
LVDS_API lvds_status lvds_analyzer_draw_eye(lvds_analyzer *analyzer, unsigned link, unsigned lane,
                                            const lvds_picture *picture);
/* Draws every lane's eye with labels, in a picture for lvds_picture_release(). */
LVDS_API lvds_status lvds_analyzer_chart_eyes(lvds_analyzer *analyzer, lvds_picture *picture);
/* The measured mode as the text of a file: `form` is "dts", "modeline", "panel" or "mapping".
 * The text is valid until the next such call. */
LVDS_API lvds_status lvds_analyzer_export(lvds_analyzer *analyzer, const char *form,
                                          const char **text);

/* Says why `symbols`, from a few lines to many frames, differ from `expected` as `mode` would send
 * it; the report is that of `lvds diagnose --json`. The mode needs no timing, and a lane that is
 * NULL was not probed. The settings' panel adds pins and straps. `difference`, unless NULL, gets a
 * picture for lvds_picture_release(). */
LVDS_API lvds_status lvds_diagnose(lvds_context *context, const lvds_mode *mode,
                                   const lvds_symbols *symbols, const lvds_picture *expected,
                                   const lvds_settings *settings, lvds_report **report,
                                   lvds_picture *difference);
/* The same for the next `frames` frames of a source, or with 0 for all, in bounded memory. Open it
 * with the setting "as-wired", or detection may correct the faults away. */
LVDS_API lvds_status lvds_diagnose_source(lvds_context *context, lvds_source *source,
                                          uint64_t frames, const lvds_picture *expected,
                                          const lvds_settings *settings, lvds_report **report,
                                          lvds_picture *difference);
/* Writes the mapping that a diagnosis has found, if it is not built in, as a mapping file. */
LVDS_API lvds_status lvds_diagnosis_save_mapping(lvds_context *context, const lvds_report *report,
                                                 const char *path);

#endif
