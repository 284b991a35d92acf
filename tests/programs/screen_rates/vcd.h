/* Writes a capture as a file that the command line and the viewer open. */
#ifndef LVDS_TESTS_VCD_H
#define LVDS_TESTS_VCD_H

#include "support/files/scramble.h"

/* The channels are the traces and then CLK. False, with errno, if it cannot be written. */
bool vcd_write(const scramble *capture, const char *path);

#endif
