#include "measurements.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { VALUE_COLUMN = 18, CELL = 17, CRCS_SHOWN = 8 };

static int label(const char *text)
{
    return printf("  %-*s", VALUE_COLUMN - 2, text);
}

static void print_names(const lvds_report *report, const char *key, size_t first, size_t count)
{
    for (size_t i = first; i < first + count; i++)
        printf("%s%s", i > first ? ", " : "", lvds_report_text(report, "%s/%zu", key, i));
    putchar('\n');
}

static void print_list(const lvds_report *report, const char *title, const char *key)
{
    size_t count = lvds_report_count(report, "%s", key);
    if (count == 0)
        return;
    label(title);
    print_names(report, key, 0, count);
}

static void print_reading(const lvds_report *report)
{
    size_t links = (size_t)lvds_report_number(report, "links");
    size_t lanes = lvds_report_count(report, "lanes") / links;
    puts("Wiring");
    label("signal");
    puts(lvds_report_text(report, "signal"));
    label("mapping");
    printf("%s%s\n", lvds_report_text(report, "mapping"),
           lvds_report_number(report, "mirror") == 1 ? ", mirrored" : "");
    label("links");
    printf("%zu%s%s\n", links, links > 1 ? ", " : "",
           links > 1 ? lvds_report_text(report, "layout") : "");
    print_list(report, "clock", "clock");
    for (size_t link = 0; link < links; link++) {
        printf("  link %-*zu", VALUE_COLUMN - 7, link);
        print_names(report, "lanes", link * lanes, lanes);
    }
    const char *clock_word = lvds_report_text(report, "clock_word");
    if (clock_word) {
        label("clock word");
        puts(clock_word);
    }
    print_list(report, "inverted", "inverted");
    print_list(report, "cannot decide", "ambiguous");
    label("as options");
    puts(lvds_report_text(report, "options"));
}

/* "12", "12 (10-14)" where it varies, or "-". */
static cli_quantity figure(const lvds_report *report, const char *direction, const char *key,
                           double divisor)
{
    double value = lvds_report_number(report, "%s/%s/value", direction, key) / divisor;
    double min = lvds_report_number(report, "%s/%s/min", direction, key) / divisor;
    double max = lvds_report_number(report, "%s/%s/max", direction, key) / divisor;
    cli_quantity cell = {"-"};
    if (!isnan(value))
        snprintf(cell.text, sizeof cell.text, min < max ? "%.0f (%.0f-%.0f)" : "%.0f", value, min,
                 max);
    return cell;
}

static void print_sync(const lvds_report *report, const char *title, const char *direction)
{
    const char *polarity = lvds_report_text(report, "%s/polarity", direction);
    label(title);
    if (!polarity)
        puts("not seen");
    else if (strcmp(polarity, "low") == 0 || strcmp(polarity, "high") == 0)
        printf("stays %s\n", polarity);
    else
        printf("%s%s\n", polarity,
               lvds_report_number(report, "syncs_exchanged") == 1 ? ", in the other sync's slot"
                                                                  : "");
}

static void print_timing(const lvds_report *report)
{
    static const char *const rows[][2] = {{"active", "active"},
                                          {"front porch", "front_porch"},
                                          {"sync", "sync"},
                                          {"back porch", "back_porch"},
                                          {"total", "total"}};
    double clock = lvds_report_number(report, "clock_hz");
    bool stated = lvds_report_number(report, "clock_nominal") == 1 && !isnan(clock);
    puts("\nTiming");
    label("link clock");
    printf("%s%s\n", cli_si(clock, "Hz").text, stated ? ", as the stream states" : "");
    label("pixel clock");
    puts(cli_si(lvds_report_number(report, "pixel_clock_hz"), "Hz").text);
    label("frame rate");
    puts(cli_si(lvds_report_number(report, "frame_rate"), "Hz").text);
    print_sync(report, "HS", "horizontal");
    print_sync(report, "VS", "vertical");
    label("");
    printf("%-*s %-*s %s\n", CELL, "pixels", CELL, "link clocks", "lines");
    for (size_t i = 0; i < sizeof rows / sizeof *rows; i++) {
        cli_quantity pixels = figure(report, "horizontal", rows[i][1], 1);
        cli_quantity lines = figure(report, "vertical", rows[i][1], 1);
        if (strchr("at", rows[i][1][0]) == NULL && *pixels.text == '-' && *lines.text == '-')
            continue;
        label(rows[i][0]);
        printf("%-*s %-*s %s\n", CELL, pixels.text, CELL,
               figure(report, "horizontal", rows[i][1], lvds_report_number(report, "links")).text,
               lines.text);
    }
}

static void print_constant_bits(const lvds_report *report)
{
    size_t count = lvds_report_count(report, "constant_bits");
    label("never toggle");
    printf("%s", count ? "" : "none");
    double link = -1;
    for (size_t i = 0, on_line = 0; i < count; i++, on_line++) {
        double own = lvds_report_number(report, "constant_bits/%zu/link", i);
        if (own != link || on_line == 10) {
            printf("%s%*slink %.0f:", i ? "\n" : "", i ? VALUE_COLUMN : 0, "", own);
            link = own;
            on_line = 0;
        }
        printf(" %s=%.0f", lvds_report_text(report, "constant_bits/%zu/bit", i),
               lvds_report_number(report, "constant_bits/%zu/level", i));
    }
    putchar('\n');
}

static void print_content(const lvds_report *report)
{
    double frames = lvds_report_number(report, "frames");
    double damaged = lvds_report_number(report, "damaged_lines");
    double changes = lvds_report_number(report, "crc_changes");
    puts("\nContent");
    label("complete frames");
    printf("%.0f\n", frames);
    label("whole lines");
    printf(damaged > 0 ? "%.0f; %.0f short, long or missing\n" : "%.0f\n",
           lvds_report_number(report, "lines"), damaged);
    print_constant_bits(report);
    if (frames == 0)
        return;
    label("frame CRC-32");
    size_t shown = changes > 0 ? (size_t)fmin(frames, CRCS_SHOWN) : 1;
    for (size_t i = 0; i < shown; i++)
        printf("%s%s", i ? " " : "", lvds_report_text(report, "frame_crcs/%zu/crc32", i));
    if (changes > 0 && frames > CRCS_SHOWN)
        printf(" ... (%.0f changes)", changes);
    puts(changes == 0 && frames > 1 ? " in every frame" : "");
}

typedef struct column {
    const char *title;
    const char *key;
    const char *unit;
    double scale;
    int decimals;
} column;

static cli_quantity measure(const lvds_report *report, const char *list, size_t row,
                            const column *what)
{
    double value = lvds_report_number(report, "%s/%zu/%s", list, row, what->key) * what->scale;
    double error =
        lvds_report_number(report, "%s/%zu/%s_error", list, row, what->key) * what->scale;
    double step = pow(10, -what->decimals);
    cli_quantity cell = {"-"};
    if (!isnan(value))
        snprintf(cell.text, sizeof cell.text, error >= step / 2 ? "%.*f +/- %.*f" : "%.*f",
                 what->decimals, round(value / step) * step + 0.0, what->decimals, error);
    return cell;
}

static bool has_values(const lvds_report *report, const char *list, const column *what)
{
    for (size_t row = 0; row < lvds_report_count(report, "%s", list); row++)
        if (!isnan(lvds_report_number(report, "%s/%zu/%s", list, row, what->key)))
            return true;
    return false;
}

static void print_clocks(const lvds_report *report)
{
    static const column rows[] = {
        {"frequency", "hz", "MHz", 1e-6, 4},
        {"cycle jitter", "jitter", "ps", 1e12},
        {"rms jitter", "jitter_rms", "ps", 1e12},
        {"spread depth", "spread_depth", "%", 100, 2},
        {"spread rate", "spread_rate", "kHz", 1e-3, 1},
        {"offset", "offset", "ps", 1e12},
        {"common mode", "common_mode", "mV", 1e3},
        {"swing", "differential", "mV", 1e3},
    };
    for (size_t clock = 0; clock < lvds_report_count(report, "clock_quality"); clock++) {
        printf("\nClock %s\n", lvds_report_text(report, "clock_quality/%zu/name", clock));
        for (const column *row = rows; row < rows + sizeof rows / sizeof *rows; row++) {
            cli_quantity cell = measure(report, "clock_quality", clock, row);
            if (strcmp(cell.text, "-") != 0 && (clock > 0 || strcmp(row->key, "offset") != 0)) {
                label(row->title);
                printf("%s %s\n", cell.text, row->unit);
            }
        }
        label("lost lock");
        printf("%.0f times, with %.0f glitches\n",
               lvds_report_number(report, "clock_quality/%zu/lost_locks", clock),
               lvds_report_number(report, "clock_quality/%zu/glitches", clock));
    }
}

static void print_lanes(const lvds_report *report)
{
    static const column all[] = {
        {"skew", "skew", "ps", 1e12},         {"eye width", "eye_width", "ps", 1e12},
        {"setup", "setup", "ps", 1e12},       {"hold", "hold", "ps", 1e12},
        {"common", "common_mode", "mV", 1e3}, {"swing", "differential", "mV", 1e3},
    };
    const column *shown[sizeof all / sizeof *all];
    size_t count = 0;
    for (size_t i = 0; i < sizeof all / sizeof *all; i++)
        if (has_values(report, "lane_quality", &all[i]))
            shown[count++] = &all[i];
    if (count == 0)
        return;
    printf("\n%-*s", VALUE_COLUMN - 3, "Lanes");
    for (size_t i = 0; i < count; i++)
        printf(" %10s, %s", shown[i]->title, shown[i]->unit);
    for (size_t row = 0; row < lvds_report_count(report, "lane_quality"); row++) {
        printf("\n  link %.0f lane %.0f", lvds_report_number(report, "lane_quality/%zu/link", row),
               lvds_report_number(report, "lane_quality/%zu/lane", row));
        for (size_t i = 0; i < count; i++)
            printf(" %14s", measure(report, "lane_quality", row, shown[i]).text);
    }
    putchar('\n');
    double samples = lvds_report_number(report, "samples_per_bit");
    if (!isnan(samples))
        printf("  at %.2f samples a bit\n", samples);
    double bandwidth_hz = lvds_report_number(report, "bandwidth_hz");
    if (!isnan(bandwidth_hz))
        printf("  equalised for a bandwidth of about %.0f MHz\n", bandwidth_hz / 1e6);
    const char *cause = lvds_report_text(report, "doubt_cause");
    if (cause)
        printf("  about %.2g bits are wrong; the cause is %s\n",
               lvds_report_number(report, "wrong_bits"), cause);
}

void cli_print_measurements(const lvds_report *report)
{
    print_reading(report);
    print_timing(report);
    print_content(report);
    print_clocks(report);
    print_lanes(report);
}
