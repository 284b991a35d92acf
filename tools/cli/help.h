/* The text of --help. */
#ifndef LVDS_CLI_HELP_H
#define LVDS_CLI_HELP_H

#include <stdio.h>

#include "cli.h"

void cli_print_overview(FILE *out);
void cli_print_help(const cli_command *command);

#endif
