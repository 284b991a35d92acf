/* lvds check: a capture's measurements against a panel's limits. */
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "measure.h"

/* The panel stays out of the run's own settings, so that the capture is read as what it is and
 * can turn out to be something that the panel does not take. */
static lvds_status make_limits(cli *run, lvds_settings **limits)
{
    const char *panel = NULL;
    CLI_TRY(cli_require(run, "panel", &panel));
    CLI_TRY(lvds_settings_create(run->context, limits));
    CLI_TRY(lvds_settings_set(run->context, *limits, "panel", panel));
    const lvds_option *option = NULL;
    for (size_t i = 0; (option = lvds_option_at("mode", i)); i++) {
        const char *value = lvds_settings_get(run->settings, option->name);
        if (value)
            CLI_TRY(lvds_settings_set(run->context, *limits, option->name,
                                      option->value ? value : NULL));
    }
    return LVDS_OK;
}

/* Whether the capture opens without the panel and shows which slot is DE. Says nothing. */
static bool shows_de(const cli *run)
{
    lvds_context *quiet = lvds_context_create();
    lvds_source *source = NULL;
    bool shows = quiet && lvds_source_open(quiet, run->operands, run->operand_count, run->settings,
                                           &source) == LVDS_OK;
    for (size_t i = 0; shows && i < lvds_report_count(lvds_source_reading(source), "ambiguous");
         i++)
        shows =
            strcmp(lvds_report_text(lvds_source_reading(source), "ambiguous/%zu", i), "width") != 0;
    lvds_source_free(source);
    lvds_context_free(quiet);
    return shows;
}

/* A few lines of a regular pattern can be read in many ways. Then the panel's is the likeliest,
 * if the capture is files that can be read twice. */
static lvds_status open_capture(cli *run, lvds_source **source)
{
    bool files = true;
    for (size_t i = 0; i < run->operand_count; i++) {
        struct stat file;
        files &= strcmp(run->operands[i], "-") != 0 && stat(run->operands[i], &file) == 0 &&
                 S_ISREG(file.st_mode);
    }
    if (files && !shows_de(run))
        CLI_TRY(cli_forward(run, "panel", "panel"));
    return cli_open_source(run, source);
}

static const char *field(const lvds_report *report, size_t limit, const char *key)
{
    return lvds_report_text(report, "limits/%zu/%s", limit, key);
}

static int widest(const lvds_report *report, const char *key)
{
    size_t width = 1;
    for (size_t i = 0; i < lvds_report_count(report, "limits"); i++)
        width = strlen(field(report, i, key)) > width ? strlen(field(report, i, key)) : width;
    return (int)width;
}

static void print_limits(const lvds_report *report)
{
    int titles = widest(report, "title");
    int values = widest(report, "value_text");
    for (size_t i = 0; i < lvds_report_count(report, "limits"); i++) {
        const char *status = field(report, i, "status");
        const char *value = field(report, i, "value_text");
        const char *note = field(report, i, "note");
        printf("%-10s  %-*s  %-*s  %s", strcmp(status, "fail") == 0 ? "FAIL" : status, titles,
               field(report, i, "title"), values, *value ? value : "-",
               field(report, i, "range_text"));
        printf(*note ? "  (%s)\n" : "\n", note);
    }
    printf("\n%s: %.0f failed, %.0f passed, %.0f unmeasured\n", lvds_report_text(report, "panel"),
           lvds_report_number(report, "failed"), lvds_report_number(report, "passed"),
           lvds_report_number(report, "unmeasured"));
}

static lvds_status print_verdict(cli *run, lvds_analyzer *analyzer)
{
    lvds_report *report = NULL;
    CLI_TRY(lvds_analyzer_check(analyzer, &report));
    run->found_fault = lvds_report_number(report, "pass") != 1;
    if (!cli_print_json(run, report))
        print_limits(report);
    lvds_report_free(report);
    return LVDS_OK;
}

static lvds_status run_check(cli *run)
{
    lvds_settings *limits = NULL;
    lvds_source *source = NULL;
    lvds_analyzer *analyzer = NULL;
    lvds_status status = make_limits(run, &limits);
    if (status == LVDS_OK)
        status = open_capture(run, &source);
    if (status == LVDS_OK)
        status = lvds_analyzer_create(run->context, source, limits, &analyzer);
    if (status == LVDS_OK)
        status = cli_measure(run, source, analyzer);
    if (status == LVDS_OK)
        status = print_verdict(run, analyzer);
    lvds_analyzer_free(analyzer);
    lvds_source_free(source);
    lvds_settings_free(limits);
    return status;
}

const cli_command cli_check_command = {
    .name = "check",
    .operands = "CAPTURE... --panel PANEL",
    .summary = "Check a capture against a panel's limits",
    .description =
        "Holds the worst value of each measurement against the panel's limit. What the "
        "capture cannot resolve is unmeasured, never a pass or a failure. The exit status "
        "is 1 if any limit fails.",
    .examples = (const char *const[]){"lvds check sim.vcd --panel v320bj3",
                                      "lvds check capture.sr --panel my-panel.ini --json", NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", NULL},
    .options =
        (const lvds_option[]){
            {"panel", "NAME|FILE",
             "The limits: a built-in panel or mode, a panel file, a device-tree snippet, a "
             "modeline "
             "or an EDID."},
            {"frames", "N", "Stop soon after N complete frames, as on an endless pipe."},
            {"json", NULL, "Print one JSON object."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_check,
};
