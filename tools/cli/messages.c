#include "messages.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { BAR_WIDTH = 30 };
static const double first_bar_after = 0.5; /* seconds; shorter work needs none */
static const double bar_interval = 0.1;

static double bar_due;
static _Atomic bool bar_shown;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void cli_clear_progress(void)
{
    if (bar_shown)
        fputs("\r\033[K", stderr);
    bar_shown = false;
}

static void on_progress(void *user, uint64_t done, uint64_t total)
{
    static const char full[BAR_WIDTH + 1] = "##############################";
    if (((const cli *)user)->quiet || now() < bar_due)
        return;
    bar_due = now() + bar_interval;
    bar_shown = true;
    double part = total ? fmin(1, (double)done / (double)total) : 0;
    if (total)
        fprintf(stderr, "\r[%-*.*s] %3.0f%% of %s\033[K", BAR_WIDTH, (int)(part * BAR_WIDTH), full,
                part * 100, cli_si((double)total, "B").text);
    else
        fprintf(stderr, "\r%s so far\033[K", cli_si((double)done, "B").text);
}

static void print(const char *kind, const char *text)
{
    cli_clear_progress();
    fprintf(stderr, "lvds: %s%s\n", kind, text);
}

static void on_message(void *user, lvds_level level, const char *text)
{
    if (level == LVDS_WARNING)
        print("warning: ", text);
    else if (!((const cli *)user)->quiet)
        print("", text);
}

void cli_watch_context(cli *run)
{
    lvds_context_on_message(run->context, on_message, run);
    bar_due = now() + first_bar_after;
    if (isatty(STDERR_FILENO))
        lvds_context_on_progress(run->context, on_progress, run);
}

void cli_print_error(const char *text)
{
    print("error: ", text);
}

void cli_set_error(cli *run, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(run->error, sizeof run->error, format, arguments);
    va_end(arguments);
}

void cli_say(cli *run, lvds_level level, const char *format, ...)
{
    char text[CLI_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    on_message(run, level, text);
}

cli_quantity cli_si(double value, const char *unit)
{
    static const char *const prefixes[] = {"f", "p", "n", "u", "m", "", "k", "M", "G", "T"};
    cli_quantity quantity = {"unknown"};
    if (!isfinite(value))
        return quantity;
    int step = value == 0 ? 0 : (int)fmax(-5, fmin(4, floor(log10(fabs(value) * 1.000005) / 3)));
    snprintf(quantity.text, sizeof quantity.text, "%.5g %s%s", value / pow(1000, step),
             prefixes[step + 5], unit);
    return quantity;
}
