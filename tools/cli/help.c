#include "help.h"

#include <string.h>

#include "table.h"

enum { PAGE_WIDTH = 96, HELP_COLUMN = 28 };

void cli_print_wrapped(const char *text, int column, int indent)
{
    while (*text) {
        int word = (int)strcspn(text, " \n");
        if (column > indent && column + 1 + word > PAGE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column < indent ? indent - column : column > indent;
        column += printf("%*s%.*s", gap, "", word, text);
        text += word;
        if (*text == '\n') {
            putchar('\n');
            column = 0;
        }
        text += *text != '\0';
    }
    putchar('\n');
}

void cli_print_overview(FILE *out)
{
    fprintf(out, "Usage: lvds COMMAND [OPTION...]\n\n%s\n\nCommands:\n", cli_about);
    for (size_t i = 0; cli_command_at(i); i++)
        fprintf(out, "  %-10s%s\n", cli_command_at(i)->name, cli_command_at(i)->summary);
    fprintf(out, "\nExamples:\n"
                 "  lvds encode picture.png -o stream.lvds\n"
                 "  lvds decode capture.sr -o picture.png\n"
                 "  lvds check capture.vcd --panel v320bj3\n"
                 "\n'lvds COMMAND --help' lists a command's options. '-' is standard input or "
                 "output.\n");
}

static void print_option(const cli_entry *entry)
{
    const lvds_option *option = entry->option;
    int column = entry->letter ? printf("  -%c, ", entry->letter) : printf("  ");
    column += printf("--%s%s%s", option->name, option->value ? " " : "",
                     option->value ? option->value : "");
    if (column > HELP_COLUMN - 2) {
        putchar('\n');
        column = 0;
    }
    cli_print_wrapped(option->help, column, HELP_COLUMN);
}

void cli_print_help(const cli_command *command)
{
    printf("Usage: lvds %s %s [OPTION...]\n\n", command->name, command->operands);
    cli_print_wrapped(command->description, 0, 0);
    printf("\nExamples:\n");
    for (const char *const *example = command->examples; *example; example++)
        printf("  %s\n", *example);
    cli_options options;
    cli_list_options(command, &options);
    for (size_t i = 0; i < options.count; i++) {
        if (i == 0 || options.entries[i].heading != options.entries[i - 1].heading)
            printf("\n%s:\n", options.entries[i].heading);
        print_option(&options.entries[i]);
    }
}
