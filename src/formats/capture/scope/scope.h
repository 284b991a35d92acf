/* Oscilloscopes' binary waveform files. */
#ifndef LVDS_FORMATS_CAPTURE_SCOPE_SCOPE_H
#define LVDS_FORMATS_CAPTURE_SCOPE_SCOPE_H

#include "formats/capture/reader.h"

extern const lvds_reader_format lvds_keysight_reader; /* Keysight, Agilent and Rigol .bin */
extern const lvds_reader_format lvds_lecroy_reader;   /* .trc */
extern const lvds_reader_format lvds_tek_reader;      /* .isf */

#endif
