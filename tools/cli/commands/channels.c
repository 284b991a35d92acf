/* lvds channels: the signals in a file, whether or not they are LVDS. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"

enum { NARROWEST_NAMES = 7, WIDEST_NAMES = 60 };

static void print_summary(const lvds_report *report)
{
    size_t count = lvds_report_count(report, "channels");
    double rate = lvds_report_number(report, "sample_rate");
    double samples = lvds_report_number(report, "samples");
    double duration = lvds_report_number(report, "end") - lvds_report_number(report, "start");
    printf("%s, %zu channel%s", lvds_report_text(report, "format"), count, count == 1 ? "" : "s");
    if (!isnan(samples))
        printf(", %.0f samples", samples);
    if (!isnan(rate))
        printf(" at %s", cli_si(rate, "Hz").text);
    if (isnan(duration))
        printf(", no time base\n");
    else
        printf(", %s long\n", cli_si(duration, "s").text);
}

static void print_channel(const lvds_report *report, size_t i, int name_width)
{
    double edges = lvds_report_number(report, "channels/%zu/edges", i);
    double min = lvds_report_number(report, "channels/%zu/min", i);
    printf("%-*s %12.0f", name_width, lvds_report_text(report, "channels/%zu/name", i), edges);
    if (!isnan(min))
        printf("  analog, %s to %s", cli_si(min, "V").text,
               cli_si(lvds_report_number(report, "channels/%zu/max", i), "V").text);
    else if (lvds_report_number(report, "channels/%zu/changes", i) > edges)
        printf("  undefined at times");
    printf("\n");
}

static void print_table(const lvds_report *report)
{
    size_t count = lvds_report_count(report, "channels");
    int name_width = NARROWEST_NAMES;
    for (size_t i = 0; i < count; i++) {
        size_t length = strlen(lvds_report_text(report, "channels/%zu/name", i));
        if (length > (size_t)name_width)
            name_width = length < WIDEST_NAMES ? (int)length : WIDEST_NAMES;
    }
    print_summary(report);
    printf("\n%-*s %12s\n", name_width, "channel", "edges");
    for (size_t i = 0; i < count; i++)
        print_channel(report, i, name_width);
}

static lvds_status run_channels(cli *run)
{
    lvds_report *report = NULL;
    CLI_TRY(lvds_list_channels(run->context, run->operands, run->operand_count, run->settings,
                               &report));
    if (!cli_print_json(run, report))
        print_table(report);
    lvds_report_free(report);
    return LVDS_OK;
}

const cli_command cli_channels_command = {
    .name = "channels",
    .operands = "CAPTURE...",
    .summary = "List the signals in a file, whether or not they are LVDS",
    .description = "Reads the whole capture and lists each signal, by the name that --clock and "
                   "--lanes take, with its number of edges. An analog signal also shows its range.",
    .examples =
        (const char *const[]){"lvds channels capture.sr",
                              "lvds channels raw.bin --channels 6 --sample-rate 700M --json", NULL},
    .groups = (const char *const[]){"capture", NULL},
    .options = (const lvds_option[]){{"json", NULL, "Print the list as one JSON object"}, {0}},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_channels,
};
