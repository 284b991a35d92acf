/* lvds panels: the built-in panels and modes, or all about one. */
#include <math.h>
#include <stdio.h>

#include "cli.h"

enum { VALUE_COLUMN = 38 };

static const char *text_or(const char *text, const char *otherwise)
{
    return text ? text : otherwise;
}

static void print_row(const lvds_report *panel)
{
    printf("%-14s %4.0fx%-5.0f %3.0f Hz  %.0f x %zu  %-9s %s\n", lvds_report_text(panel, "name"),
           lvds_report_number(panel, "width"), lvds_report_number(panel, "height"),
           lvds_report_number(panel, "frame_rate"), lvds_report_number(panel, "links"),
           lvds_report_count(panel, "slots"), lvds_report_text(panel, "mapping"),
           lvds_report_text(panel, "description"));
}

static lvds_status list_panels(cli *run)
{
    bool json = cli_value(run, "json");
    puts(json ? "{\"panels\": [" : "NAME           PIXELS       RATE  LANES  MAPPING");
    for (size_t i = 0; lvds_panel_at(i); i++) {
        lvds_report *panel = NULL;
        CLI_TRY(lvds_panel_describe(run->context, lvds_panel_at(i), &panel));
        if (json)
            printf("%s%s\n", lvds_report_json(panel), lvds_panel_at(i + 1) ? "," : "");
        else
            print_row(panel);
        lvds_report_free(panel);
    }
    if (json)
        puts("]}");
    return LVDS_OK;
}

static void print_label(const char *label)
{
    printf("  %-*s", VALUE_COLUMN - 2, label);
}

static void print_size(const lvds_report *panel, const char *label, const char *across,
                       const char *down)
{
    if (isnan(lvds_report_number(panel, "%s", across)))
        return;
    print_label(label);
    printf("%.0fx%.0f pixels\n", lvds_report_number(panel, "%s", across),
           lvds_report_number(panel, "%s", down));
}

static void print_mode(const lvds_report *panel)
{
    double links = lvds_report_number(panel, "links");
    printf("\nMode\n");
    print_size(panel, "size", "width", "height");
    print_size(panel, "total", "h_total", "v_total");
    print_label("frame rate");
    puts(cli_si(lvds_report_number(panel, "frame_rate"), "Hz").text);
    if (!isnan(links)) {
        print_label("links");
        printf("%.0f%s%s\n", links, links > 1 ? ", " : "",
               links > 1 ? lvds_report_text(panel, "layout") : "");
        print_label("link clock");
        puts(cli_si(lvds_report_number(panel, "clock_hz"), "Hz").text);
    }
    print_label("mapping");
    printf("%s%s\n", text_or(lvds_report_text(panel, "mapping"), "not given"),
           lvds_report_number(panel, "mirror") == 1 ? ", mirrored" : "");
    for (size_t lane = 0; lane < lvds_report_count(panel, "slots"); lane++) {
        printf("    lane %-*zu", VALUE_COLUMN - 10, lane);
        for (size_t slot = 0; slot < LVDS_SLOTS; slot++)
            printf(" %s", lvds_report_text(panel, "slots/%zu/%zu", lane, slot));
        putchar('\n');
    }
}

/* Prints the heading if the list has any items, and returns how many. */
static size_t start_list(const lvds_report *panel, const char *key, const char *heading)
{
    size_t count = lvds_report_count(panel, "%s", key);
    if (count > 0)
        printf("\n%s\n", heading);
    return count;
}

static void print_limits(const lvds_report *panel)
{
    for (size_t i = 0, count = start_list(panel, "limits", "Limits"); i < count; i++) {
        print_label(lvds_report_text(panel, "limits/%zu/title", i));
        puts(lvds_report_text(panel, "limits/%zu/range", i));
    }
    if (lvds_report_number(panel, "syncs_must_be_low") == 1) {
        print_label("HS and VS");
        puts("always 0");
    }
    if (lvds_report_number(panel, "clocks_must_align") == 1) {
        print_label("the links' clocks");
        puts("aligned");
    }
}

static void print_pins(const lvds_report *panel)
{
    size_t links = start_list(panel, "pins", "Connector pins (negative/positive)");
    for (size_t link = 0; link < links; link++) {
        double pin = lvds_report_number(panel, "pins/%zu/clock", link);
        printf("  link %zu", link);
        if (!isnan(pin))
            printf("  clock %2.0f/%-2.0f", pin, pin + 1);
        for (size_t lane = 0; lane < lvds_report_count(panel, "pins/%zu/lanes", link); lane++) {
            pin = lvds_report_number(panel, "pins/%zu/lanes/%zu", link, lane);
            printf("  lane%zu %2.0f/%-2.0f", lane, pin, pin + 1);
        }
        putchar('\n');
    }
}

static void print_straps(const lvds_report *panel)
{
    for (size_t i = 0, count = start_list(panel, "straps", "Straps"); i < count; i++) {
        const char *mapping = lvds_report_text(panel, "straps/%zu/mapping", i);
        const char *effect = lvds_report_text(panel, "straps/%zu/effect", i);
        double pin = lvds_report_number(panel, "straps/%zu/pin", i);
        printf("  %s", lvds_report_text(panel, "straps/%zu/name", i));
        if (!isnan(pin))
            printf(", pin %.0f", pin);
        printf(": ");
        if (mapping)
            printf("%s gives %s, open gives %s%s", lvds_report_text(panel, "straps/%zu/level", i),
                   mapping, text_or(lvds_report_text(panel, "mapping"), "the default"),
                   effect ? "; " : "");
        puts(text_or(effect, ""));
    }
}

static void print_panel(const lvds_report *panel)
{
    const char *description = lvds_report_text(panel, "description");
    printf("%s%s%s\n", lvds_report_text(panel, "name"), description ? ": " : "",
           text_or(description, ""));
    print_mode(panel);
    print_limits(panel);
    print_pins(panel);
    print_straps(panel);
    for (size_t i = 0, count = start_list(panel, "notes", "Notes"); i < count; i++)
        cli_print_wrapped(lvds_report_text(panel, "notes/%zu", i), printf("  -"), 4);
}

static lvds_status run_panels(cli *run)
{
    if (run->operand_count == 0 && cli_value(run, "file"))
        return cli_fail(run, "--file needs a panel's name; 'lvds panels' lists them");
    if (run->operand_count == 0)
        return list_panels(run);
    lvds_report *panel = NULL;
    CLI_TRY(lvds_panel_describe(run->context, run->operands[0], &panel));
    if (cli_value(run, "file"))
        fputs(lvds_report_text(panel, "file"), stdout);
    else if (!cli_print_json(run, panel))
        print_panel(panel);
    lvds_report_free(panel);
    return LVDS_OK;
}

const cli_command cli_panels_command = {
    .name = "panels",
    .operands = "[NAME|FILE]",
    .summary = "List the built-in panels and modes, or show one",
    .description = "Lists the built-in panels and modes. With a name or a file, shows that panel's "
                   "mode, limits, connector pins and straps.",
    .examples = (const char *const[]){"lvds panels", "lvds panels v520h1",
                                      "lvds panels v320bj3 --file > my-panel.ini", NULL},
    .options =
        (const lvds_option[]){
            {"file", NULL, "Print it as a panel file, to start your own from."},
            {"json", NULL, "Print one JSON object."},
            {0},
        },
    .max_operands = 1,
    .run = run_panels,
};
