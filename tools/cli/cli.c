/* One run of a command, from its arguments to its exit status. */
#include "cli.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "arguments.h"
#include "messages.h"

enum { EXIT_FAULT = 1, EXIT_ERROR = 2, DEFAULT_THREADS_AT_MOST = 4 };

static lvds_context *volatile running;
static volatile sig_atomic_t caught;

static void on_interrupt(int number)
{
    caught = number;
    if (running)
        lvds_context_cancel(running);
}

/* The first signal lets the command remove its unfinished files; a second ends it at once. */
static void catch_signals(lvds_context *context)
{
    running = context;
    struct sigaction action = {.sa_handler = on_interrupt, .sa_flags = (int)SA_RESETHAND};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    if (signal(SIGHUP, SIG_IGN) != SIG_IGN) /* as under nohup */
        sigaction(SIGHUP, &action, NULL);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static unsigned default_threads(void)
{
    cpu_set_t allowed;
    int count = sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? CPU_COUNT(&allowed) : 1;
    return (unsigned)(count < DEFAULT_THREADS_AT_MOST ? count : DEFAULT_THREADS_AT_MOST);
}

static lvds_status execute(cli *run, int argc, char **argv)
{
    run->context = lvds_context_create();
    run->operands = calloc((size_t)argc, sizeof *run->operands);
    if (!run->context || !run->operands)
        return cli_fail(run, "out of memory; free some and try again");
    run->threads = default_threads();
    cli_watch_context(run);
    catch_signals(run->context);
    CLI_TRY(lvds_settings_create(run->context, &run->settings));
    CLI_TRY(cli_parse(run, argc, argv));
    lvds_context_set_threads(run->context, run->threads);
    return run->command->run(run);
}

int cli_main(const cli_command *command, int argc, char **argv)
{
    cli run = {.command = command, .arguments = argv};
    lvds_status status = execute(&run, argc, argv);
    cli_clear_progress();
    if (status >= 0 && (fflush(stdout) != 0 || ferror(stdout)))
        status = cli_fail(&run, "standard output: cannot write: %s", strerror(errno));
    if (status == LVDS_ERROR_CANCELLED)
        cli_print_error("interrupted; unfinished files were removed and earlier ones are intact");
    else if (status < 0)
        cli_print_error(run.error[0] ? run.error : lvds_context_error(run.context));
    running = NULL;
    lvds_settings_free(run.settings);
    lvds_context_free(run.context);
    free(run.operands);
    if (status < 0 && caught)
        raise(caught); /* so that a shell loop stops too */
    if (status < 0)
        return EXIT_ERROR;
    return run.found_fault ? EXIT_FAULT : EXIT_SUCCESS;
}

const char *cli_capture_name(const cli *run)
{
    return strcmp(run->operands[0], "-") == 0 ? "standard input" : run->operands[0];
}

const char *cli_read_only_once(const char *const *paths, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct stat file;
        if (strcmp(paths[i], "-") == 0)
            return "standard input";
        if (stat(paths[i], &file) == 0 && !S_ISREG(file.st_mode) && !S_ISDIR(file.st_mode))
            return paths[i];
    }
    return NULL;
}

void cli_tell_reading(cli *run, const lvds_source *source)
{
    const lvds_report *reading = lvds_source_reading(source);
    if (lvds_report_number(reading, "detected") == 1)
        cli_note(run, "reading it as %s", lvds_report_text(reading, "options"));
}

lvds_status cli_open_source(cli *run, lvds_source **source)
{
    CLI_TRY(
        lvds_source_open(run->context, run->operands, run->operand_count, run->settings, source));
    cli_tell_reading(run, *source);
    return LVDS_OK;
}

lvds_status cli_feed_decoder(lvds_source *source, lvds_decoder *decoder)
{
    const lvds_symbols *symbols = NULL;
    lvds_status status;
    while ((status = lvds_source_read(source, &symbols)) == LVDS_OK)
        CLI_TRY(lvds_decoder_feed(decoder, symbols));
    return status == LVDS_END ? lvds_decoder_finish(decoder) : status;
}

bool cli_wants_pictures(const cli *run, const char *path)
{
    const char *format = lvds_settings_get(run->settings, "format");
    const char *extension = strrchr(path, '.');
    if (lvds_settings_get(run->settings, "raw"))
        return true;
    return format ? strcasecmp(format, "png") == 0
                  : extension && strcasecmp(extension, ".png") == 0;
}

bool cli_print_json(const cli *run, const lvds_report *report)
{
    cli_clear_progress();
    if (!cli_value(run, "json"))
        return false;
    puts(lvds_report_json(report));
    return true;
}
