/* lvds diagnose: why a capture differs from the picture that was sent. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "expect.h"

static void print_faults(const lvds_report *report)
{
    size_t count = lvds_report_count(report, "faults");
    for (size_t i = 0; i < count; i++) {
        double frame = lvds_report_number(report, "faults/%zu/frame", i);
        int column = printf(frame > 0 ? "%s, from frame %.0f:" : "%s:",
                            lvds_report_text(report, "faults/%zu/kind", i), frame);
        cli_print_wrapped(lvds_report_text(report, "faults/%zu/cause", i), column, 2);
        cli_print_wrapped(lvds_report_text(report, "faults/%zu/remedy", i), printf("  Remedy:"), 2);
        putchar('\n');
    }
    if (count == 0)
        puts("No fault found.\n");
    size_t rivals = lvds_report_count(report, "also_fits");
    if (rivals > 0)
        puts("This picture cannot rule out the following; the pattern ident would.");
    for (size_t i = 0; i < rivals; i++)
        cli_print_wrapped(lvds_report_text(report, "also_fits/%zu", i), printf("  -"), 4);
    if (rivals > 0)
        putchar('\n');
}

static void print_counts(const lvds_report *report)
{
    double frames = lvds_report_number(report, "frames");
    printf("Compared %.0f lines (%.0f complete frame%s): %.0f of %.0f pixels differ.\n",
           lvds_report_number(report, "lines"), frames, frames == 1 ? "" : "s",
           lvds_report_number(report, "wrong_pixels"), lvds_report_number(report, "pixels"));
    printf("%-15s %12s %12s %10s   %s\n", "", "bits", "errors", "rate", "with causes undone");
    for (size_t i = 0; i < lvds_report_count(report, "lanes"); i++) {
        printf("  link %.0f lane %.0f ", lvds_report_number(report, "lanes/%zu/link", i),
               lvds_report_number(report, "lanes/%zu/lane", i));
        if (lvds_report_number(report, "lanes/%zu/probed", i) != 1)
            puts("  not probed");
        else
            printf("%12.0f %12.0f %10.2g   %.2g\n", lvds_report_number(report, "lanes/%zu/bits", i),
                   lvds_report_number(report, "lanes/%zu/errors", i),
                   fmax(lvds_report_number(report, "lanes/%zu/ber", i), 0),
                   fmax(lvds_report_number(report, "lanes/%zu/ber_left", i), 0));
    }
}

static lvds_status write_mapping(cli *run, const lvds_report *report, const char *path)
{
    if (lvds_report_text(report, "mapping_file"))
        return lvds_diagnosis_save_mapping(run->context, report, path);
    cli_note(run, "%s is not written, as no private mapping was found", path);
    return LVDS_OK;
}

static lvds_status diagnose(cli *run, lvds_source *source, const lvds_picture *expected,
                            uint64_t frames)
{
    const char *picture_path = cli_value(run, "difference");
    picture_path = picture_path ? picture_path : cli_value(run, "output");
    const char *mapping_path = cli_value(run, "write-mapping");
    if ((picture_path && strcmp(picture_path, "-") == 0) ||
        (mapping_path && strcmp(mapping_path, "-") == 0))
        return cli_fail(run, "the diagnosis goes to standard output; name a file instead of -");
    lvds_report *report = NULL;
    lvds_picture difference = {0};
    CLI_TRY(lvds_diagnose_source(run->context, source, frames, expected, run->settings, &report,
                                 picture_path ? &difference : NULL));
    lvds_status status = LVDS_OK;
    if (picture_path)
        status = lvds_png_save(run->context, picture_path, &difference);
    if (status == LVDS_OK && mapping_path)
        status = write_mapping(run, report, mapping_path);
    run->found_fault = lvds_report_count(report, "faults") > 0;
    if (status == LVDS_OK && !cli_print_json(run, report)) {
        print_faults(report);
        if (lvds_report_number(report, "lines") > 0)
            print_counts(report);
    }
    lvds_picture_release(&difference);
    lvds_report_free(report);
    return status;
}

static lvds_status run_diagnose(cli *run)
{
    const char *name = NULL;
    uint64_t frames = 0;
    CLI_TRY(cli_require(run, "expect", &name));
    CLI_TRY(cli_count(run, "frames", 1, &frames));
    CLI_TRY(lvds_settings_set(run->context, run->settings, "as-wired", NULL));
    lvds_source *source = NULL;
    CLI_TRY(cli_open_source(run, &source));
    lvds_picture expected;
    bool animated = false;
    lvds_status status = cli_load_expected(run, lvds_source_mode(source), &expected, &animated);
    if (status == LVDS_OK && animated)
        cli_note(run, "%s moves, so the first frame is compared with its frame 0", name);
    if (status == LVDS_OK)
        status = diagnose(run, source, &expected, animated ? 1 : frames);
    lvds_picture_release(&expected);
    lvds_source_free(source);
    return status;
}

const cli_command cli_diagnose_command = {
    .name = "diagnose",
    .operands = "CAPTURE... --expect PICTURE",
    .summary = "Say why a capture differs from the picture that was sent",
    .description =
        "Compares a capture with the picture that was sent, under the mode and wiring "
        "given, and names the simplest causes of any difference, with their remedies. Give "
        "the mapping or panel that the link should have, and the lanes as they should be: "
        "what is left to detection is never a fault. The exit status is 1 if it finds one.",
    .examples =
        (const char *const[]){
            "lvds diagnose capture.sr --panel v320bj3 --clock D0 --lanes D1,D2,D3,D4 --expect "
            "ident",
            "lvds diagnose sim.vcd --mapping vesa-24 --expect sent.png -o difference.png", NULL},
    .groups = (const char *const[]){"mode", "signal", "wiring", "capture", "picture-in", NULL},
    .options =
        (const lvds_option[]){
            {"expect", "PNG|PATTERN", "The picture, or the name of the pattern, that was sent."},
            {"difference", "FILE.png", "Draw the wrong colours of each pixel on black."},
            {"output", "FILE.png", "The same as --difference."},
            {"write-mapping", "FILE", "Save the stream's mapping if it is not a built-in one."},
            {"frames", "N", "Compare only the first N frames."},
            {"json", NULL, "Print one JSON object."},
            {0},
        },
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_diagnose,
};
