/* Telling formats apart, raw samples, starting again, and the names of channels. */
#include "formats/capture/capture_checks.h"

#define LITERAL(name, bytes) scratch_file(name, bytes, sizeof(bytes) - 1)

static lvds_status read_raw(const char *path, const char *channels)
{
    return read_files(&path, 1, OPTIONS("channels", channels, "sample-rate", "700M"));
}

static void raw_samples_are_little_endian(void)
{
    CHECK_CLEAN(read_raw(LITERAL("raw", "\x01\x06\xfb"), "3"), "0=101 1=011 2=010");
    CHECK_NEAR(seen.info.sample_rate, 700e6, 0);
    CHECK_WARNED(read_raw(LITERAL("raw", "\x80\x01\x01\x00\x00"), "9"),
                 "0=01 1=00 2=00 3=00 4=00 5=00 6=00 7=10 8=10", "ends inside a sample");
}

static void the_rate_that_sigrok_puts_first_wins(void)
{
    CHECK_CLEAN(read_raw(LITERAL("raw", "META samplerate: 8000000\n\1\0"), "1"), "0=10");
    CHECK_NEAR(seen.info.sample_rate, 8e6, 0);
}

static void raw_samples_may_look_like_something_else(void)
{
    CHECK_CLEAN(read_raw(LITERAL("raw", "\x1f\x8b\x08\x00\1\1\1\1\1\1\x07\x07"), "1"),
                "0=110011111111");
    CHECK_CLEAN(read_raw(LITERAL("raw", "\x1f\x8b\x08\x08\1"), "1"), "0=11001");
    CHECK_CLEAN(read_raw(LITERAL("raw", "\xff\xfe\1\0"), "1"), "0=1010");
    CHECK_CLEAN(read_raw(LITERAL("raw", "AABB"), "1"), "0=1100");
    const char *path = LITERAL("raw", "PK\3\4");
    CHECK_CLEAN(read_files(&path, 1, OPTIONS("channels", "1", "input-format", "raw")), "0=0110");
}

static void what_is_not_read_says_what_it_is(void)
{
    const char *const cases[][2] = {
        {LITERAL("empty", ""), "it is empty"},
        {LITERAL("blank", " \r\n"), "it is empty"},
        {LITERAL("text", "\nDear reader,\nhello\n"), "starting 'Dear reader,'"},
        {LITERAL("binary", "\1\2\xfe"),
         "starting 01 02 fe; if these are raw samples, give --channels"},
        {LITERAL("picture", "\x89PNG\r\n\x1a\n"), "lvds encode"},
        {LITERAL("dump", "\0\0\0\0\0\0\0\x01\x49\0"), "fst2vcd"},
        {LITERAL("wave", "GHDLwave\n"), "--vcd"},
        {LITERAL("tek", "\x0f\x0f:WFM#003"), ".isf"},
        {LITERAL("packed", "\x28\xb5\x2f\xfd"), "zstdcat"},
        {LITERAL("vsim.WLF", "\1\2"), "wlf2vcd"},
    };
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        CHECK_FAILS(read_file(cases[i][0]), LVDS_ERROR_UNSUPPORTED, cases[i][1]);
        CHECK_CONTAINS(lvds_context_error(test_context()), cases[i][0]);
    }
}

static void each_input_format_names_its_own_reader(void)
{
    const char *const cases[][2] = {{"dsl", "ZIP"},
                                    {"sr", "ZIP"},
                                    {"saleae", "Saleae"},
                                    {"vcd", "$enddefinitions"},
                                    {"raw", "--channels"}};
    const char *path = LITERAL("text", "not a capture of any kind");
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        CHECK(read_files(&path, 1, OPTIONS("input-format", cases[i][0])) < 0);
        CHECK_CONTAINS(lvds_context_error(test_context()), cases[i][1]);
    }
    path = LITERAL("table", "Time [s],a\n0,1\n1,0\n");
    CHECK_CLEAN(read_files(&path, 1, OPTIONS("input-format", "csv")), "a=10");
}

static void starting_again_repeats_the_rows_but_not_the_warnings(void)
{
    const char *path = LITERAL("cut", "$var wire 1 ! a $end $enddefinitions $end #0 1! #5 0! b1");
    CHECK_OK(open_files(&path, 1, NULL));
    const char *name = lvds_capture_signals(opened)->info->channels[0].name;
    CHECK_WARNED(transcribe_opened(), "a=10", "cut short");
    test_forget_messages();
    CHECK_CLEAN(transcribe_opened(), "a=10");
    CHECK_TEXT(name, "a");
    lvds_capture_free(opened);
}

static void names_are_made_valid_and_unique(void)
{
    lvds_channel_list list = {test_context(), "file"};
    const char *const names[] = {"a", "a_2", "a", "5 \xb5s", "\xc2\xb5\x1b", ""};
    for (size_t i = 0; i < LVDS_COUNT(names); i++)
        CHECK_OK(lvds_channel_list_add(&list, names[i], false, i));
    CHECK_OK(lvds_channel_list_add_bits(&list, "d [-1:0]", 2, 0));
    CHECK_OK(lvds_channel_list_add_bits(&list, "d[1..0]", 2, 0));
    CHECK_OK(lvds_channel_list_add_bits(&list, "e[7:0]", 2, 0));
    lvds_string all = {0};
    for (size_t i = 0; i < list.count; i++)
        lvds_string_add(&all, "%s|", list.channels[i].name);
    CHECK_TEXT(all.text,
               "a|a_2|a_3|5 \xc2\xb5s|\xc2\xb5?|5|d[0]|d[-1]|d_2[0]|d_2[1]|e[7:0][0]|e[7:0][1]|");
    CHECK_TEXT(list.channels[9].bus, "d_2");
    CHECK_EQUAL(list.channels[9].bus_bit, 1);
    lvds_string_release(&all);
    lvds_channel_list_release(&list);
}

TEST_MAIN(TEST(raw_samples_are_little_endian), TEST(the_rate_that_sigrok_puts_first_wins),
          TEST(raw_samples_may_look_like_something_else), TEST(what_is_not_read_says_what_it_is),
          TEST(each_input_format_names_its_own_reader),
          TEST(starting_again_repeats_the_rows_but_not_the_warnings),
          TEST(names_are_made_valid_and_unique))
