/* Run by the build: prints the manual page, or completion for bash or zsh, from the table. */
#include <stdio.h>
#include <string.h>

#include "table.h"

static void print_roff(const char *text)
{
    fputs("\\&", stdout); /* so that a leading dot is no request */
    for (; *text; text++) {
        if (*text == '\\')
            fputs("\\e", stdout);
        else if (*text == '-')
            fputs("\\-", stdout);
        else if (*text == '\n')
            fputs("\n.br\n\\&", stdout);
        else
            putchar(*text);
    }
}

static void print_man_command(const cli_command *command)
{
    printf(".SS lvds %s ", command->name);
    print_roff(command->operands);
    putchar('\n');
    print_roff(command->description);
    printf("\n.PP\n.RS\n.EX\n");
    for (const char *const *example = command->examples; *example; example++) {
        print_roff(*example);
        putchar('\n');
    }
    printf(".EE\n.RE\n");
    cli_options options;
    cli_list_options(command, &options);
    for (const cli_entry *entry = options.entries; entry < options.entries + options.count;
         entry++) {
        printf(".TP\n\\fB");
        if (entry->letter)
            printf("\\-%c, ", entry->letter);
        printf("\\-\\-");
        print_roff(entry->option->name);
        printf("\\fR \\fI");
        print_roff(entry->option->value ? entry->option->value : "");
        printf("\\fR\n");
        print_roff(entry->option->help);
        putchar('\n');
    }
}

static void print_man(void)
{
    printf(".TH LVDS 1 \"\" \"lvds %s\"\n.SH NAME\nlvds \\- %s\n", lvds_version(), cli_about);
    printf(".SH SYNOPSIS\n.B lvds\n.I COMMAND\n.RI [ OPTION ...]\n.SH DESCRIPTION\n"
           "Results go to standard output, messages to standard error.\n"
           "The name \\- is standard input or output.\n.SH COMMANDS\n");
    for (size_t i = 0; cli_command_at(i); i++)
        print_man_command(cli_command_at(i));
    printf(".SH EXIT STATUS\n%s\n.SH ENVIRONMENT\n.TP\n.B TMPDIR\n"
           "Where copies of piped input are kept while they are needed.\n",
           cli_exit_statuses);
}

static void print_panels(void)
{
    for (size_t i = 0; lvds_panel_at(i); i++)
        printf("%s ", lvds_panel_at(i));
}

static bool has_choices(const lvds_option *option)
{
    const char *value = option->value;
    return value && strchr(value, '|') && !strpbrk(value, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
}

/* The words that may follow an option. Any that is not a choice also takes a file. */
static void print_values(const lvds_option *option)
{
    if (strcmp(option->name, "panel") == 0)
        print_panels();
    for (size_t i = 0; strcmp(option->name, "mapping") == 0 && lvds_mapping_at(i); i++)
        printf("%s ", lvds_mapping_at(i)->name);
    for (const char *at = has_choices(option) ? option->value : ""; *at; at++)
        putchar(*at == '|' ? ' ' : *at);
}

static void print_operands(const cli_command *command)
{
    if (strcmp(command->name, "panels") == 0)
        print_panels();
    for (size_t i = 0; strcmp(command->name, "pattern") == 0 && lvds_pattern_at(i); i++)
        printf("%s ", lvds_pattern_at(i)->name);
}

static void print_bash_command(const cli_command *command)
{
    cli_options options;
    cli_list_options(command, &options);
    printf("    %s)\n        case $previous:$current in\n", command->name);
    for (size_t i = 0; i < options.count; i++) {
        const lvds_option *option = options.entries[i].option;
        if (option->value) {
            printf("        --%s:*) words='", option->name);
            print_values(option);
            printf("' ;;\n");
        }
    }
    printf("        *:-*) words='");
    for (size_t i = 0; i < options.count; i++)
        printf("--%s ", options.entries[i].option->name);
    printf("' ;;\n        -o:*) ;;\n        *) words='");
    print_operands(command);
    printf("' ;;\n        esac ;;\n");
}

static void print_bash(void)
{
    printf(
        "# shellcheck shell=bash\n_lvds() {\n"
        "    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} words=\n"
        "    if [ \"$COMP_CWORD\" = 1 ]; then words='--help --version");
    for (size_t i = 0; cli_command_at(i); i++)
        printf(" %s", cli_command_at(i)->name);
    printf("'; else case ${COMP_WORDS[1]} in\n");
    for (size_t i = 0; cli_command_at(i); i++)
        print_bash_command(cli_command_at(i));
    printf("    esac; fi\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n}\n"
           "complete -o default -F _lvds lvds\n");
}

/* For the inside of single quotes in an argument of _arguments. */
static void print_zsh_text(const char *text)
{
    for (; *text; text++) {
        if (*text == '\'')
            fputs("'\\''", stdout);
        else
            printf("%s%c", strchr("[]:\\", *text) ? "\\" : "", *text == '\n' ? ' ' : *text);
    }
}

static void print_zsh_command(const cli_command *command)
{
    cli_options options;
    cli_list_options(command, &options);
    printf("%s) _arguments \\\n", command->name);
    for (const cli_entry *entry = options.entries; entry < options.entries + options.count;
         entry++) {
        const lvds_option *option = entry->option;
        if (entry->letter)
            printf("    {-%c,--%s}'[", entry->letter, option->name);
        else
            printf("    '*--%s[", option->name);
        print_zsh_text(option->help);
        printf("]");
        if (option->value) {
            printf(":%s:{compadd -- ", option->name);
            print_values(option);
            printf(has_choices(option) ? "}" : "; _files}");
        }
        printf("' \\\n");
    }
    printf("    '*:input:{compadd -- ");
    print_operands(command);
    printf("; _files}' ;;\n");
}

static void print_zsh(void)
{
    printf("#compdef lvds\nif (( CURRENT == 2 )); then\n    local -a subcommands=(\n");
    for (size_t i = 0; cli_command_at(i); i++) {
        printf("        '%s:", cli_command_at(i)->name);
        print_zsh_text(cli_command_at(i)->summary);
        printf("'\n");
    }
    printf("    )\n    _describe command subcommands\n    return\nfi\n"
           "shift words\n(( CURRENT-- ))\ncase $words[1] in\n");
    for (size_t i = 0; cli_command_at(i); i++)
        print_zsh_command(cli_command_at(i));
    printf("esac\n");
}

int main(int argc, char **argv)
{
    const char *kind = argc == 2 ? argv[1] : "";
    if (strcmp(kind, "man") == 0) {
        print_man();
    } else if (strcmp(kind, "bash") == 0) {
        print_bash();
    } else if (strcmp(kind, "zsh") == 0) {
        print_zsh();
    } else {
        fprintf(stderr, "Usage: lvds_manual man|bash|zsh\n");
        return 2;
    }
    return fflush(stdout) == 0 ? 0 : 2;
}
