#include "arguments.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#include "help.h"
#include "table.h"

enum { FIRST_LONG = 256, NAME_SIZE = 80 };

static lvds_status parse_count(cli *run, const char *name, const char *text, uint64_t min,
                               uint64_t *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtoull(text, &end, 10);
    if (text[0] < '0' || text[0] > '9' || *end != '\0' || errno != 0 || *value < min)
        return cli_fail(run, "--%s takes a whole number from %llu up, not '%s'", name,
                        (unsigned long long)min, text);
    return LVDS_OK;
}

const char *cli_value(const cli *run, const char *name)
{
    const lvds_option *options = run->command->options;
    for (size_t i = 0; options && options[i].name; i++)
        if (strcmp(options[i].name, name) == 0)
            return run->own_values[i];
    return NULL;
}

lvds_status cli_require(cli *run, const char *name, const char **value)
{
    *value = cli_value(run, name);
    if (*value && **value)
        return LVDS_OK;
    return cli_fail(run, "--%s%s is missing; the usage is 'lvds %s %s'", name,
                    strcmp(name, "output") == 0 ? " (-o)" : "", run->command->name,
                    run->command->operands);
}

lvds_status cli_forward(cli *run, const char *name, const char *setting)
{
    const char *value = cli_value(run, name);
    return value ? lvds_settings_set(run->context, run->settings, setting, value) : LVDS_OK;
}

lvds_status cli_count(cli *run, const char *name, uint64_t min, uint64_t *value)
{
    const char *text = cli_value(run, name);
    return text ? parse_count(run, name, text, min, value) : LVDS_OK;
}

static lvds_status apply_common(cli *run, const char *name, const char *value)
{
    if (strcmp(name, "cpu") == 0)
        return lvds_context_set_cpu(run->context, value);
    if (strcmp(name, "threads") == 0) {
        uint64_t threads = 0;
        CLI_TRY(parse_count(run, name, value, 1, &threads));
        run->threads = threads > UINT16_MAX ? UINT16_MAX : (unsigned)threads;
        return LVDS_OK;
    }
    if (strcmp(name, "quiet") == 0) {
        run->quiet = true;
        return LVDS_OK;
    }
    cli_print_help(run->command);
    return LVDS_END;
}

static lvds_status apply(cli *run, const cli_entry *entry, const char *value)
{
    const char *name = entry->option->name;
    if (entry->owner == CLI_COMMON)
        return apply_common(run, name, value);
    if (entry->owner == CLI_LIBRARY)
        return lvds_settings_set(run->context, run->settings, name, value);
    run->own_values[entry->option - run->command->options] = value;
    return LVDS_OK;
}

static const cli_command *command_that_takes(const char *name)
{
    for (size_t i = 0; cli_command_at(i); i++) {
        cli_options options;
        cli_list_options(cli_command_at(i), &options);
        if (cli_find_option(&options, name))
            return cli_command_at(i);
    }
    return NULL;
}

static lvds_status fail_option(cli *run, const cli_options *options, const char *typed)
{
    char name[NAME_SIZE];
    const char *start = typed + strspn(typed, "-");
    snprintf(name, sizeof name, "%.*s", (int)strcspn(start, "="), start);
    const cli_entry *entry = cli_find_option(options, name);
    if (entry && start - typed == 2)
        return cli_fail(run, "--%s takes no value", name);
    const cli_command *other = entry ? NULL : command_that_takes(name);
    if (other)
        return cli_fail(run, "--%s is an option of %s, not of %s; see 'lvds %s --help'", name,
                        other->name, run->command->name, run->command->name);
    const char *names[CLI_MAX_OPTIONS];
    const char *begun = NULL;
    for (size_t i = 0; i < options->count; i++) {
        names[i] = options->entries[i].option->name;
        if (!begun && strlen(name) > 1 && strncmp(names[i], name, strlen(name)) == 0)
            begun = names[i];
    }
    const char *nearest = lvds_suggest(name, names, options->count);
    if (nearest || begun)
        return cli_fail(run, "unknown option %s; did you mean --%s?", typed,
                        nearest ? nearest : begun);
    return cli_fail(run, "unknown option %s; see 'lvds %s --help'", typed, run->command->name);
}

/* The entry that getopt_long found, unless it took an abbreviation: a later release's new option
 * could make that ambiguous and break a script. */
static const cli_entry *entry_of(const cli_options *options, int code, const char *typed)
{
    for (size_t i = 0; i < options->count; i++) {
        const cli_entry *entry = &options->entries[i];
        if (code == FIRST_LONG + (int)i)
            return strcspn(typed + 2, "=") == strlen(entry->option->name) ? entry : NULL;
        if (code == entry->letter)
            return entry;
    }
    return NULL;
}

static lvds_status check_operands(cli *run)
{
    const cli_command *command = run->command;
    if (run->operand_count < command->min_operands)
        return cli_fail(run, "the input is missing; the usage is 'lvds %s %s', as in '%s'",
                        command->name, command->operands, command->examples[0]);
    if (run->operand_count > command->max_operands)
        return cli_fail(run, "'%s' is one argument too many; the usage is 'lvds %s %s'",
                        run->operands[command->max_operands], command->name, command->operands);
    return LVDS_OK;
}

lvds_status cli_parse(cli *run, int argc, char **argv)
{
    cli_options options;
    cli_list_options(run->command, &options);
    struct option table[CLI_MAX_OPTIONS + 1] = {{0}};
    for (size_t i = 0; i < options.count; i++) {
        const lvds_option *option = options.entries[i].option;
        table[i] = (struct option){option->name, option->value ? required_argument : no_argument,
                                   NULL, FIRST_LONG + (int)i};
    }
    for (;;) {
        /* The leading "-" hands operands over in order, so argv[optind] is what is read next. */
        const char *typed = optind < argc ? argv[optind] : "";
        int code = getopt_long(argc, argv, "-:o:qh", table, NULL);
        if (code == -1)
            break;
        const cli_entry *entry = entry_of(&options, code, typed);
        if (code == 1)
            run->operands[run->operand_count++] = optarg;
        else if (code == ':')
            return cli_fail(run, "%s needs a value; see 'lvds %s --help'", typed,
                            run->command->name);
        else if (!entry)
            return fail_option(run, &options, typed);
        else
            CLI_TRY(apply(run, entry, entry->option->value ? optarg : ""));
    }
    while (optind < argc)
        run->operands[run->operand_count++] = argv[optind++];
    return check_operands(run);
}
