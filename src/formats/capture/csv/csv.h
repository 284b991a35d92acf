/* Captures as rows of text, in any instrument's dialect or as a spreadsheet saved them again. */
#ifndef LVDS_FORMATS_CAPTURE_CSV_CSV_H
#define LVDS_FORMATS_CAPTURE_CSV_CSV_H

#include "formats/capture/reader.h"

extern const lvds_reader_format lvds_csv_reader;

/* Entries for the table of capture settings. */
// clang-format off
#define LVDS_CSV_SETTINGS                                                                          \
    {{"radix", "hex|binary|octal|decimal", "Base of a CSV's buses, if the file does not say"},     \
     LVDS_SETTING_CHOICE},                                                                         \
    {{"rows", "samples|changes", "Whether a CSV has a row for each sample or for each change"},    \
     LVDS_SETTING_CHOICE}
// clang-format on

#endif
