/* The report of an analyzer, printed for people. */
#ifndef LVDS_CLI_MEASUREMENTS_H
#define LVDS_CLI_MEASUREMENTS_H

#include "cli.h"

void cli_print_measurements(const lvds_report *report);

#endif
