/* Messages and the progress bar, on standard error. */
#ifndef LVDS_CLI_MESSAGES_H
#define LVDS_CLI_MESSAGES_H

#include "cli.h"

/* Sends the context's messages, and on a terminal its progress, to standard error. */
void cli_watch_context(cli *run);
void cli_print_error(const char *text);

#endif
