/* What analyze and check share: running a capture through an analyzer. */
#ifndef LVDS_CLI_MEASURE_H
#define LVDS_CLI_MEASURE_H

#include "cli.h"

/* Feeds the source to the analyzer: all of it, or about as many frames as --frames says. */
lvds_status cli_measure(cli *run, lvds_source *source, lvds_analyzer *analyzer);

#endif
