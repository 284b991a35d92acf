/* The formats of this folder. docs/outputs.md describes them. */
#ifndef LVDS_FORMATS_OUTPUT_WRITERS_H
#define LVDS_FORMATS_OUTPUT_WRITERS_H

#include "formats/writer.h"

extern const lvds_writer_format lvds_text_writer;

extern const lvds_writer_format lvds_vcd_writer;
extern const lvds_writer_format lvds_sigrok_writer;
extern const lvds_writer_format lvds_csv_writer;
extern const lvds_writer_format lvds_raw_writer;
extern const lvds_writer_format lvds_bits_writer;

extern const lvds_writer_format lvds_readmemh_writer;
extern const lvds_writer_format lvds_coe_writer;
extern const lvds_writer_format lvds_mif_writer;
extern const lvds_writer_format lvds_c_array_writer;

extern const lvds_writer_format lvds_16522a_writer;
extern const lvds_writer_format lvds_dg2020a_writer;
extern const lvds_writer_format lvds_waveforms_writer;
extern const lvds_writer_format lvds_awg610_writer;
extern const lvds_writer_format lvds_m8190a_writer;
extern const lvds_writer_format lvds_m8190a_txt14_writer;
extern const lvds_writer_format lvds_m8194a_writer;

#endif
