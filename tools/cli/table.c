#include "table.h"

#include <string.h>

const char cli_about[] = "Encode, decode and diagnose the 7:1 LVDS links (FPD-Link) of LCD panels.";
const char cli_exit_statuses[] = "0 when done; 1 when check or diagnose found a fault; 2 for wrong "
                                 "usage, unusable input or failed output.";

#define COMMAND(name) extern const cli_command cli_##name##_command;
#include "commands.inc"
#undef COMMAND

const cli_command *cli_command_at(size_t index)
{
    static const cli_command *const commands[] = {
#define COMMAND(name) &cli_##name##_command,
#include "commands.inc"
#undef COMMAND
    };
    return index < sizeof commands / sizeof(const cli_command *) ? commands[index] : NULL;
}

static const lvds_option common_options[] = {
    {"cpu", "scalar|avx2|avx512|neon", "Use this kernel set instead of the best one."},
    {"threads", "N", "Keep up to N threads busy. The output is the same for any number."},
    {"quiet", NULL, "Show only warnings and errors."},
    {"help", NULL, "Show this help."},
    {0},
};

static const char *heading_of(const char *group)
{
    static const char *const headings[][2] = {
        {"mode", "Mode"},
        {"timing", "Timing"},
        {"picture-in", "Pictures"},
        {"picture-out", "Pictures"},
        {"capture", "Capture file"},
        {"signal", "Signals"},
        {"wiring", "Wiring"},
        {"output", "Output"},
        {"fault", "Faults"},
    };
    for (size_t i = 0; i < sizeof headings / sizeof *headings; i++)
        if (strcmp(headings[i][0], group) == 0)
            return headings[i][1];
    return group;
}

const cli_entry *cli_find_option(const cli_options *options, const char *name)
{
    for (size_t i = 0; i < options->count; i++)
        if (strcmp(options->entries[i].option->name, name) == 0)
            return &options->entries[i];
    return NULL;
}

static void add(cli_options *options, const lvds_option *option, cli_owner owner,
                const char *heading)
{
    if (cli_find_option(options, option->name) || options->count == CLI_MAX_OPTIONS)
        return;
    bool has_letter = strcmp(option->name, "output") == 0 || strcmp(option->name, "quiet") == 0 ||
                      strcmp(option->name, "help") == 0;
    options->entries[options->count++] =
        (cli_entry){option, owner, heading, has_letter ? option->name[0] : '\0'};
}

void cli_list_options(const cli_command *command, cli_options *options)
{
    options->count = 0;
    for (const lvds_option *option = command->options; option && option->name; option++)
        add(options, option, CLI_OWN, "Options");
    for (const char *const *group = command->groups; group && *group; group++)
        for (size_t i = 0; lvds_option_at(*group, i); i++)
            add(options, lvds_option_at(*group, i), CLI_LIBRARY, heading_of(*group));
    for (const lvds_option *option = common_options; option->name; option++)
        add(options, option, CLI_COMMON, "Every command");
}
