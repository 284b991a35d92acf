/* The lvds program: chooses the command. */
#include <stdio.h>
#include <string.h>

#include "help.h"
#include "table.h"

enum { MOST_COMMANDS = 32, EXIT_USAGE = 2 };

static const cli_command *find_command(const char *name)
{
    const char *names[MOST_COMMANDS];
    size_t count = 0;
    for (; count < MOST_COMMANDS && cli_command_at(count); count++) {
        names[count] = cli_command_at(count)->name;
        if (strcmp(names[count], name) == 0)
            return cli_command_at(count);
    }
    const char *nearest = lvds_suggest(name, names, count);
    if (nearest)
        fprintf(stderr, "lvds: error: unknown command '%s'; did you mean '%s'?\n", name, nearest);
    else
        fprintf(stderr, "lvds: error: unknown command '%s'; 'lvds --help' lists them\n", name);
    return NULL;
}

static int print_version(void)
{
    lvds_context *context = lvds_context_create();
    printf("lvds %s\nkernels: %s\n", lvds_version(),
           context ? lvds_context_cpu(context) : "unknown");
    lvds_context_free(context);
    return 0;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        cli_print_overview(stderr);
        return EXIT_USAGE;
    }
    const char *first = argv[1];
    if (strcmp(first, "--version") == 0)
        return print_version();
    bool help =
        strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0;
    if (help && argc == 2) {
        cli_print_overview(stdout);
        return 0;
    }
    const cli_command *command = find_command(help ? argv[2] : first);
    if (!command)
        return EXIT_USAGE;
    if (!help)
        return cli_main(command, argc - 1, argv + 1);
    cli_print_help(command);
    return 0;
}
