/* The one table of commands and their options, from which parsing, help, the manual page and
 * completion all work. */
#ifndef LVDS_CLI_TABLE_H
#define LVDS_CLI_TABLE_H

#include "cli.h"

enum { CLI_MAX_OPTIONS = 128 };

typedef enum cli_owner { CLI_OWN, CLI_LIBRARY, CLI_COMMON } cli_owner;

typedef struct cli_entry {
    const lvds_option *option;
    cli_owner owner;
    const char *heading; /* the same pointer for neighbours that share one */
    char letter;         /* of its short form, or 0 */
} cli_entry;

typedef struct cli_options {
    size_t count;
    cli_entry entries[CLI_MAX_OPTIONS];
} cli_options;

/* The commands in turn, then NULL. */
const cli_command *cli_command_at(size_t index);
/* All that a command takes, each name once. Its own come first, in their order. */
void cli_list_options(const cli_command *command, cli_options *options);
const cli_entry *cli_find_option(const cli_options *options, const char *name);

extern const char cli_about[];
extern const char cli_exit_statuses[];

#endif
