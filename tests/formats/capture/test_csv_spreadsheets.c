/* CSV captures as spreadsheets, scripts and accidents leave them. */
#include <stdlib.h>

#include "base/limits.h"
#include "formats/capture/csv_checks.h"

static void one_capture_in_many_spellings(void)
{
    static const char *const spellings[] = {
        "\xef\xbb\xbfTime [s],a,b\r\n0.5,0,1\r\n1.5,1,1\r\n4,1,0",
        "TIME [S] ,a ,b \r0.5,0,1\r  \r1.5,1,1\r4,1,0\r\r\x1a",
        "sep=;\nTime [s];a;b\n0,5;0;1\n;;\n1,5;1;1\n4;1;0\n;;\n",
        "\"Time [s]\",\"a\",\"b\"\n\"0,5\",\"0\",\"1\"\n\"1,5\",1,1\n4,1,0\n",
        "Time [s],a,b\n5E-01,0E+00,1E+00\n1.5E+00,1E+00,1E+00\n4E+00,1E+00,0E+00\n",
        "Time [s]\ta\tb\t\t\n5.00E-01\t0.0\t1.0\t\t\n1.50E+00\t1.0\t1.0\t\t\n4\t1.0\t0.0\n",
        "Time [s],\ta,\tb\n0.5,\t0,\t1\n1.5,\t1,\t1\n4,\t1,\t0\n",
        "Time [s]  a  b\n  0.5  0  1\n  1.5  1  1 \n    4  1  0\n",
        "2024,,\nPanel 2,,\n,,\nWhen,Link,Link\nTime [s],a,b\n0.5,0,1\n1.5,1,1\n4,1,0\n",
        "```csv\nTime,a,b\nms,,\n500,0,1\n# a remark\n1500,1,1\n4000,1,0\n```\n",
        "a,b,Time [s],Remark\n0,1,0.5,\n1,1,1.5,\"look, here\"\n1,0,4,\n",
        ",Time [s],a,b\n0,0.5,False,True\n1,1.5,True,True\n2,4.0,True,False\n",
        "Time;a;b\ns;-;-\n5.0e-01;0;1\n1,5;1;1\n4,0;1;0\n",
        "# t_ms,a,b\n500,0,1\n1500,1,1\n4000,1,0\n",
        "Zeit,a,b;;\n0.5,0,1;;\n1.5,1,1;;\n4,1,0;;\n"};
    for (size_t i = 0; i < LVDS_COUNT(spellings); i++) {
        CHECK_READS(spellings[i], "a=011 b=110");
        CHECK_TICKS("0,1000000000000,3500000000000");
    }
    CHECK_READS("0.5,0,1\n1.5,1,1\n4,1,0\n", "0=011 1=110");
    CHECK_READS("T\xe4kt,b\n0,1\n1,0\n", "T\xc3\xa4kt=01 b=10");
    CHECK_READS("; Channels (2/8): a; b\n; Samplerate: 1 GHz;\nlogic;logic\n0;1\n1;0\n",
                "a=01 b=10");
    CHECK_EVEN(1e9);
}

static void utf16(void)
{
    static const char text[] = "\xff\xfe"
                               "a\0\t\0b\0\n\0"
                               "0\0\t\0"
                               "1\0\n\0"
                               "1\0\t\0"
                               "0\0\n\0";
    CHECK_OK(transcribe(test_context(), &lvds_csv_reader, NULL, text, sizeof text - 1, &got));
    CHECK_VALUES("a=01 b=10");
}

#define ILA "Sample in Buffer,Sample in Window,TRIGGER,"
#define RADIX "Radix - UNSIGNED,UNSIGNED,UNSIGNED,"

static void hex_that_a_spreadsheet_took_for_numbers(void)
{
    CHECK_READS(ILA "a[6:0]\n" RADIX "HEX\n0,0,1,0\n1,1,0,9\n2,2,0,10.0\n", "a[7]=00,09,10");
    CHECK_REFUSES(ILA "a[11:0]\n" RADIX "HEX\n0,0,1,abc\n1,1,0,1.00E+02\n",
                  ":4: '1.00E+02' in column 4 (a[11:0]) is not a bus value: a spreadsheet");
    CHECK_REFUSES(ILA "a[27:0]\n" RADIX "HEX\n0,0,1,0000abc\n1,1,0,1.23E+45\n", "spreadsheet");
    CHECK_WARNS(ILA "a[15:0]\n" RADIX "HEX\n0,0,1,abcd\n1,1,0,100\n", "a[16]=abcd,0100",
                "lost its leading zeros");
}

static void damaged_cells_are_named(void)
{
    CHECK_REFUSES("Time,a,b\nn/a,0,1\n2.5,1,1\n3.5,0,1\n",
                  "file:2: 'n/a' in column 1 (Time) is not a time");
    CHECK_REFUSES("Time,a,b\r\n1.5,0,1\r\n\r\n#VALUE!,1,1\r\n3.5,0,1\r\n", "file:4: '#VALUE!'");
    CHECK_REFUSES("a,b\n0,about 1\n1,1\n0,1\n",
                  "file:2: 'about 1' in column 2 (b) is not 0, 1 or X");
    CHECK_REFUSES("t;v\n0,1;1,5\n0,2;1.234,5\n0,3;2,5\n",
                  "file:3: '1.234,5' in column 2 (v) is not a voltage");
    CHECK_REFUSES("Time,a\n0,5,1\n1,5,0\n",
                  "file:1: the heading names 2 columns but the rows have 3");
    CHECK_REFUSES("a,b,c\n0,1,1\n0,1\n1,1,0\n1,0,0\n", "file:3: the row has 2 cells");
    CHECK_REFUSES("a,b\n0,1\n0,1,1,0\n1,1\n1,0\n", "file:3: the row has 4 cells");
    CHECK_REFUSES("Time,a\n1.5,0\n3.5,1\n2.5,0\n", "file:4: the time 2.5, after 3.5, goes back");
    CHECK_WARNS("a,b\n0,1\n1,\n0,0\n", "a=010 b=1x0", "file:3: column 'b' has an empty cell");
    CHECK_REFUSES("time unit: s, a, b\nn/a, X, X\n1, 0, 1\n2, 0, 1\n", "file:2: 'n/a'");
    CHECK_WARNS("Time [?s],a\n0.5,0\n1,1\n", "a=01", "taking it as seconds");
    CHECK_WARNS("; Channels (2/8): a, b\nnanoseconds,logic\n1,0\n5,1\n", "0=01", "numbering them");
    CHECK_WARNS("a,b\n0,\n1,\n", "a=01", "'b', which has no values");
}

static void a_cut_last_row_is_dropped_with_a_warning(void)
{
    CHECK_WARNS("a,b,c\n0,1,1\n1,0,1\n1,1", "a=01 b=10 c=11", "file:4: the file is cut short");
    CHECK_WARNS("a,b\n0,1\n1,0\n1,", "a=01 b=10", "cut short");
    CHECK_WARNS("a[6:0]\n00\n2a\n2", "a[7]=00,2a", "cut short");
    CHECK_WARNS("Time,v\n0.1,1.025\n0.2,1.125\n0.3,1.2", "v=1.025,1.125", "cut short");
    CHECK_WARNS("Time,v\n0.1,1.025\n0.2,1.5\n0.3,1e-", "v=1.025,1.5", "cut short");
}

/* `head`, then `row` for more than the bytes that decide a column's kind, then `tail`. */
static lvds_status read_long(const char *head, const char *row, const char *tail)
{
    lvds_string text = {0};
    lvds_string_add(&text, "%s", head);
    while (text.length < LVDS_MAX_LINE + 1000)
        lvds_string_add(&text, "%s%s%s%s", row, row, row, row);
    lvds_string_add(&text, "%s", tail);
    lvds_status status = read_csv(text.text);
    lvds_string_release(&text);
    return status;
}

#define WIDE "                                                  "

static void columns_that_show_their_kind_late(void)
{
    CHECK_OK(read_long("a,b\n", WIDE "0.25,0\n", "0.5,-1.75\n"));
    CHECK(lvds_ends_with(got.values.text, ",0,-1.75"));
    CHECK_OK(read_long("a,b\n", WIDE "0.000,0.000\n", "0.5,1.25\n"));
    CHECK(lvds_ends_with(got.values.text, ",0,1.25"));
    CHECK_FAILS(read_long("a,b\n0,1\n", WIDE "1,0\n", "1,0.5\n"), LVDS_ERROR_INPUT,
                "end the heading in (V)");
    CHECK_FAILS(read_long("a[6:0]\n", WIDE "0\n", "2a\n"), LVDS_ERROR_INPUT, "--radix");
    CHECK_FAILS(read_long("a,b\n0,1\n", WIDE, "\n"), LVDS_ERROR_LIMIT,
                "file:3: the line is longer");
}

static char random_level(unsigned row)
{
    uint32_t draw = lvds_random_below(test_random(), 200);
    return (char)(draw == 0 && row > 0 ? 'x' : '0' + draw % 2);
}

/* Whole rows, runs of cells and single cells each have their own way of being read. */
static void levels_at_every_width(void)
{
    enum { ROWS = 40 };
    static const char *const separators[] = {",", ";", "\t", ", "};
    for (unsigned width = 1; width <= 70; width++) {
        const char *separator = separators[lvds_random_below(test_random(), 4)];
        bool with_time = width % 3 == 0;
        char levels[70][ROWS + 1] = {""};
        lvds_string text = {0};
        lvds_string wanted = {0};
        for (unsigned row = 0; row < ROWS; row++) {
            if (with_time)
                lvds_string_add(&text, "%u.5%s", row, separator);
            for (unsigned i = 0; i < width; i++) {
                levels[i][row] = random_level(row);
                lvds_string_add(&text, "%s%c", i ? separator : "", levels[i][row]);
            }
            lvds_string_add(&text, "%s", row % 7 ? "\n" : "\r\n");
        }
        for (unsigned i = 0; i < width; i++)
            lvds_string_add(&wanted, "%s%u=%s", i ? " " : "", i, levels[i]);
        CHECK_READS(text.text, wanted.text);
        lvds_string_release(&text);
        lvds_string_release(&wanted);
    }
}

TEST_MAIN(TEST(one_capture_in_many_spellings), TEST(utf16),
          TEST(hex_that_a_spreadsheet_took_for_numbers), TEST(damaged_cells_are_named),
          TEST(a_cut_last_row_is_dropped_with_a_warning), TEST(columns_that_show_their_kind_late),
          TEST(levels_at_every_width))
