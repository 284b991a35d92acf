/* lvds analyze: what is on the wire. */
#include <stdio.h>
#include <string.h>

#include "measure.h"
#include "measurements.h"

static lvds_status save_eyes(cli *run, lvds_analyzer *analyzer, const char *path)
{
    lvds_picture chart;
    CLI_TRY(lvds_analyzer_chart_eyes(analyzer, &chart));
    lvds_status status = lvds_png_save(run->context, path, &chart);
    lvds_picture_release(&chart);
    return status;
}

static lvds_status print_results(cli *run, lvds_analyzer *analyzer)
{
    const char *eye = cli_value(run, "eye");
    const char *form = cli_value(run, "print");
    if (eye)
        CLI_TRY(save_eyes(run, analyzer, eye));
    if (eye && strcmp(eye, "-") == 0)
        return LVDS_OK;
    if (form) {
        const char *text = NULL;
        CLI_TRY(lvds_analyzer_export(analyzer, form, &text));
        cli_clear_progress();
        fputs(text, stdout);
        return LVDS_OK;
    }
    lvds_report *report = NULL;
    CLI_TRY(lvds_analyzer_report(analyzer, &report));
    if (!cli_print_json(run, report))
        cli_print_measurements(report);
    lvds_report_free(report);
    return LVDS_OK;
}

static lvds_status run_analyze(cli *run)
{
    const char *eye = cli_value(run, "eye");
    if (!!cli_value(run, "print") + !!cli_value(run, "json") + (eye && strcmp(eye, "-") == 0) > 1)
        return cli_fail(run, "--print, --json and --eye - each fill standard output; give one");
    lvds_source *source = NULL;
    lvds_analyzer *analyzer = NULL;
    CLI_TRY(
        lvds_source_open(run->context, run->operands, run->operand_count, run->settings, &source));
    lvds_status status = lvds_analyzer_create(run->context, source, run->settings, &analyzer);
    if (status == LVDS_OK)
        status = cli_measure(run, source, analyzer);
    if (status == LVDS_OK)
        status = print_results(run, analyzer);
    lvds_analyzer_free(analyzer);
    lvds_source_free(source);
    return status;
}

const cli_command cli_analyze_command = {
    .name = "analyze",
    .operands = "CAPTURE...",
    .summary = "Measure what is on the wire: wiring, mode, timing, signal quality",
    .description =
        "Detects whatever is not given, then measures the clock, the size, totals and "
        "syncs with their spread, jitter, skew, eyes and levels, and a CRC for each frame.",
    .examples =
        (const char *const[]){"lvds analyze capture.sr", "lvds analyze scope.csv --eye eyes.png",
                              "lvds analyze capture.sr --print dts > panel.dtsi", NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", NULL},
    .options =
        (const lvds_option[]){
            {"print", "dts|modeline|panel|mapping",
             "Print the mode as a device-tree node, a modeline, a panel file or a mapping file."},
            {"eye", "FILE.png", "Draw each lane's eye diagram."},
            {"frames", "N", "Stop soon after N complete frames, as on an endless pipe."},
            {"json", NULL, "Print one JSON object."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_analyze,
};
