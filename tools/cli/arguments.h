/* From the command line to a run's settings, own options and operands. */
#ifndef LVDS_CLI_ARGUMENTS_H
#define LVDS_CLI_ARGUMENTS_H

#include "cli.h"

/* `run->operands` has room for every argument. LVDS_END after printing help. */
lvds_status cli_parse(cli *run, int argc, char **argv);

#endif
