/* Random dumps against the values that they were written from, for any choice of channels. */
#include <lvds/source.h>

#include <zlib.h>

#include "formats/capture/capture_checks.h"

enum { SIGNALS = 8, BITS = 2 + 1 + 7 + 9 + 28 + 64 + 70, STEPS = 6000 };

static const unsigned widths[SIGNALS] = {1, 1, 1, 7, 9, 28, 64, 70};
static const char *const ids[SIGNALS] = {"!", "0", "b#", "#", "1", "abc", "$", "identifier"};

static int64_t times[STEPS];
static char values[STEPS][BITS]; /* '0', '1' or 'x', by channel */

static void write_change(lvds_string *text, size_t signal, char *bits)
{
    unsigned width = widths[signal];
    unsigned digits = test_below(2) ? width : 1 + test_below(width);
    bool undefined = test_below(20) == 0;
    for (unsigned bit = 0; bit < digits; bit++)
        bits[bit] = "01x"[test_below(undefined ? 3 : 2)];
    memset(bits + digits, bits[digits - 1] == 'x' ? 'x' : '0', width - digits);
    char value[BITS] = "";
    for (unsigned i = 0; i < digits; i++)
        value[i] = bits[digits - 1 - i];
    static const char *const blanks[] = {"\n", "\n", " ", "\r\n"};
    lvds_string_add(text, width == 1 ? "%s%s%s" : "b%s %s%s", value, ids[signal],
                    blanks[test_below(4)]);
}

/* Gzipped, so that it arrives in blocks that split its tokens. Times grow to 17 digits. */
static const char *write_dump(void)
{
    lvds_string text = {0};
    for (size_t i = 0; i < SIGNALS; i++)
        lvds_string_add(&text, "$var wire %u %s s%zu $end\n", widths[i], ids[i], i);
    lvds_string_add(&text, "$enddefinitions $end\n");
    memset(values[0], 'x', BITS);
    for (size_t step = 0; step < STEPS; step++) {
        times[step] = step ? times[step - 1] + 1 + times[step - 1] / (125 + test_below(100)) : 0;
        memmove(values[step], values[step ? step - 1 : 0], BITS);
        lvds_string_add(&text, "#%lld\n", (long long)times[step]);
        for (size_t i = 0, first = 0; i < SIGNALS; first += widths[i++])
            if (test_below(3) == 0)
                write_change(&text, i, values[step] + first);
    }
    gzFile file = gzopen(scratch_path("dump.gz"), "wb1");
    CHECK(file && gzwrite(file, text.text, (unsigned)text.length) > 0 && gzclose(file) == Z_OK);
    lvds_string_release(&text);
    return scratch_path("dump.gz");
}

static char level_at(const lvds_rows *rows, size_t row, uint32_t place)
{
    size_t byte = row * rows->stride + place / 8;
    if (rows->undefined && rows->undefined[byte] >> place % 8 & 1)
        return 'x';
    return rows->logic[byte] >> place % 8 & 1 ? '1' : '0';
}

/* Each row must hold at every step from its own time up to the next row's. */
static void check_selection(const lvds_signals *signals, const uint32_t *channels, size_t count)
{
    uint32_t places[BITS];
    char held[BITS] = "";
    size_t step = 0;
    size_t wrong = 0;
    CHECK_OK(signals->start(signals->self, channels, count, places));
    for (lvds_rows rows; signals->read(signals->self, &rows) == LVDS_OK;) {
        for (size_t row = 0; row < rows.count; row++) {
            for (; step < STEPS && times[step] <= rows.ticks[row]; step++) {
                for (size_t i = 0; i < count; i++) {
                    if (times[step] == rows.ticks[row])
                        held[i] = level_at(&rows, row, places[i]);
                    wrong += held[i] != values[step][channels[i]];
                }
            }
        }
    }
    CHECK_EQUAL(step, STEPS);
    CHECK_EQUAL(wrong, 0);
}

static void rows_hold_what_was_written(void)
{
    const char *path = write_dump();
    CHECK_OK(open_files(&path, 1, NULL));
    for (unsigned round = 0; round < 24; round++) {
        uint32_t channels[BITS];
        size_t count = 1 + test_below(round % 4 ? 5 : BITS);
        for (size_t i = 0; i < count; i++)
            channels[i] = test_below(round % 2 ? 20 : BITS);
        check_selection(lvds_capture_signals(opened), channels, count);
    }
    lvds_capture_free(opened);
    CHECK_TEXT(test_warnings(), "");
}

static void edges_are_those_that_were_written(void)
{
    const char *path = write_dump();
    lvds_report *report = NULL;
    CHECK_OK(lvds_list_channels(test_context(), &path, 1, NULL, &report));
    for (size_t channel = 0; channel < BITS; channel++) {
        size_t edges = 0;
        size_t changes = 0;
        for (size_t step = 1; step < STEPS; step++) {
            edges += values[step][channel] + values[step - 1][channel] == '0' + '1';
            changes += values[step][channel] != values[step - 1][channel];
        }
        CHECK_EQUAL(lvds_report_number(report, "channels/%zu/edges", channel), edges);
        CHECK_EQUAL(lvds_report_number(report, "channels/%zu/changes", channel), changes);
    }
    size_t changes = 0;
    for (size_t step = 1; step < STEPS; step++)
        changes += memcmp(values[step] + BITS - 70, values[step - 1] + BITS - 70, 70) != 0;
    CHECK_EQUAL(lvds_report_number(report, "buses/4/changes"), changes);
    lvds_report_free(report);
}

TEST_MAIN(TEST(rows_hold_what_was_written), TEST(edges_are_those_that_were_written))
