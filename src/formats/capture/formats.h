/* The capture formats, and telling which one a file is. */
#ifndef LVDS_FORMATS_CAPTURE_FORMATS_H
#define LVDS_FORMATS_CAPTURE_FORMATS_H

#include "formats/capture/reader.h"

extern const lvds_reader_format lvds_sigrok_reader;
extern const lvds_reader_format lvds_dsview_reader;
extern const lvds_reader_format lvds_saleae_reader;
extern const lvds_reader_format lvds_vcd_reader;
extern const lvds_reader_format lvds_raw_reader;

/* Chooses by the settings, or else by the content of the rewindable input. `may_be_raw` lets the
 * setting "channels" claim what nothing else does. LVDS_ERROR_UNSUPPORTED if no format fits. */
lvds_status lvds_identify_capture(lvds_context *context, lvds_input *input,
                                  const lvds_settings *settings, bool may_be_raw,
                                  const lvds_reader_format **format);

/* What a file is and what to do about it, if it is of a known format that is not read; or NULL. */
const char *lvds_foreign_format(const uint8_t *head, size_t size);
/* The same going by its name alone, for formats without a signature. */
const char *lvds_foreign_extension(const char *name);

#endif
