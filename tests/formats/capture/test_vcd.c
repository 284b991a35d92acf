#include "formats/capture/capture_checks.h"

#define ONE_WIRE "$timescale 1ns $end $var wire 1 ! a $end $enddefinitions $end\n"

static lvds_status read_vcd(const char *text)
{
    return read_file(scratch_text("dump", text));
}

static void icarus_shortens_vectors_and_stops_dumping(void)
{
    CHECK_CLEAN(read_vcd("$date\n today\n$end\n$timescale\n\t10ps\n$end\n$scope module tb $end\n"
                         "$var reg 1 ! c $end\n$var reg 8 # v [7:0] $end\n$var real 1 % r $end\n"
                         "$upscope $end\n$enddefinitions $end\n$comment 1! $end\n$dumpall\n$end\n"
                         "#0\n$dumpvars\nr1.5 %\nb101 #\n0!\n$end\n#100\nb11110000 #\n1!\n"
                         "#200\n$dumpoff\nrNaN %\nbx #\nx!\n$end\n"
                         "#400\n$dumpon\nr-2e-1 %\nb1 #\n0!\n$end\n#500\n"),
                "tb.c=01x00 tb.v[8]=05,f0,x,01,01 tb.r=1.5,1.5,nan,-0.2,-0.2");
    CHECK_SEEN_AT("0,100,200,400,500");
    CHECK_NEAR(seen.info.tick, 1e-11, 1e-20);
    CHECK_NEAR(seen.info.sample_rate, 0, 0);
}

static void ghdl_has_nine_values_and_glued_ranges(void)
{
    CHECK_CLEAN(read_vcd("$timescale 1 fs $end $var reg 1 ! s $end $scope module std $end $upscope "
                         "$end $scope module e $end $var reg 2 \" w[0:1] $end $comment q $end "
                         "$upscope $end $enddefinitions $end #0 U! bUU \" #1 H! bHL \" #2 L! "
                         "#3 -! #4 1! #5 W!\n"),
                "s=x10x1x e.w[2]=x,2,2,2,2,2");
    CHECK_NEAR(seen.info.tick, 1e-15, 1e-24);
}

static void identifiers_may_look_like_anything(void)
{
    CHECK_CLEAN(read_vcd("$var wire 1 0 zero $end $var wire 1 $ dollar $end $var wire 2 # hash $end"
                         " $var wire 2 b bee $end $var wire 1 aaaab long $end $enddefinitions $end "
                         "$dumpvars 00 1$ b10 # b1 b 1aaaab $end #7 10 b11 b 0 aaaab\n"),
                "zero=01 dollar=11 hash[2]=2,2 bee[2]=1,3 long=10");
    CHECK_SEEN_AT("0,7");
}

static void aliases_and_split_vectors_are_all_channels(void)
{
    CHECK_CLEAN(read_vcd("$scope module  $end $scope begin init[4] $end $var wire 1 ! n [2] $end "
                         "$var wire 1 \" n [1] $end $var wire 1 # n [0] $end $upscope $end "
                         "$var wire 1 ! \\top/bit $end $var string 1 % s $end $attrbegin x $end "
                         "$var wire 4 & mem[3] $end $enddefinitions $end\n"
                         "#0 1! 0\" 0# sidle % b11 & #1 1#\n"),
                "init[4].n[3]=4,5 top/bit=11 mem[3][4]=3,3");
}

static void idle_time_and_repeated_values_make_no_rows(void)
{
    CHECK_CLEAN(read_vcd(ONE_WIRE "#5 1! #6 1! #7 #8 0! #8 #4000000000000000000\n"), "a=100");
    CHECK_SEEN_AT("5,8,4000000000000000000");
}

static void fractional_times_get_a_finer_tick(void)
{
    CHECK_CLEAN(read_vcd(ONE_WIRE "#0\n0!\n#3.2\n1!\n#6\n"), "a=011");
    CHECK_SEEN_AT("0,3200000,6000000");
    CHECK_NEAR(seen.info.tick, 1e-15, 1e-24);
}

static void the_sample_rate_counts_only_where_the_file_has_no_time(void)
{
    const char *const *rate = OPTIONS("sample-rate", "50M");
    const char *path = scratch_text(
        "sigrok",
        "$comment\n Acquisition with 1/8 channels at 2.4\xc2\xa0MHz\n$end\n" ONE_WIRE "#0 1!\n");
    CHECK_OK(read_files(&path, 1, rate));
    CHECK_NEAR(seen.info.sample_rate, 2.4e6, 1e-6);
    CHECK_NEAR(seen.info.tick, 1e-9, 1e-18);
    path = scratch_text("timeless", "$var wire 1 ! a $end $enddefinitions $end #0 1!\n");
    CHECK_OK(read_files(&path, 1, rate));
    CHECK_NEAR(seen.info.tick, 20e-9, 1e-18);
    path = scratch_text(
        "ila", "$version Vivado v2017.2 $end $timescale 1ps $end $scope module dut $end\n"
               "$var reg 1 ! u/a $end $upscope $end $enddefinitions $end #0 0! #3 1! #5 0!\n");
    CHECK_CLEAN(read_files(&path, 1, rate), "dut.u/a=000110");
    CHECK(!seen.info.timed);
    CHECK_NEAR(seen.info.tick, 20e-9, 1e-18);
}

static void a_log_or_padding_around_the_dump_is_passed_over(void)
{
    CHECK_CLEAN(
        read_vcd("\xef\xbb\xbfVCD info: dumpfile opened for output.\r\n" ONE_WIRE "#0\r\n1!\r\n#2"),
        "a=11");
    static const char padded[] = ONE_WIRE "#0 1! #2 0!\n\0\0\0";
    CHECK_CLEAN(read_file(scratch_file("dump", padded, sizeof padded)), "a=10");
    CHECK_WARNED(read_vcd(ONE_WIRE "#0 1!\ntb.v:9: $finish 0!\n#2\n"), "a=11",
                 "'tb.v:9:' is not a time");
    CHECK_WARNED(read_vcd(ONE_WIRE "#0 1! 1? #2\n"), "a=11", "'?' is not a declared identifier");
}

static void a_cut_file_gives_what_precedes_the_cut(void)
{
    const char *const endings[] = {"#1", "#", "b10", "b10 ", "1", "$comment a", "$dump"};
    for (size_t i = 0; i < LVDS_COUNT(endings); i++) {
        lvds_string text = {0};
        lvds_string_add(&text, ONE_WIRE "#0 1! #20 0!\n%s", endings[i]);
        CHECK_WARNED(read_vcd(text.text), "a=10", "cut short");
        lvds_string_release(&text);
    }
}

static void faults_are_named_with_their_place(void)
{
    CHECK_FAILS(read_vcd("$date x $end\n$var wire 1 ! a $end\n$var wi"), LVDS_ERROR_INPUT,
                "dump:3: the file ends before");
    CHECK_FAILS(read_vcd("$date x $end\n$var wire one ! a $end\n"), LVDS_ERROR_INPUT,
                "dump:2: 'one' is not a width");
    CHECK_FAILS(read_vcd("$timescale 1 year $end\n"), LVDS_ERROR_INPUT, "not a timescale");
    CHECK_FAILS(read_vcd("$var port 1 <0 a $end\n"), LVDS_ERROR_UNSUPPORTED, "$dumpvars");
    CHECK_FAILS(read_vcd("$date $end $enddefinitions $end\n"), LVDS_ERROR_INPUT, "no signals");
    CHECK_FAILS(read_vcd(ONE_WIRE "#9 1! #8 0!\n"), LVDS_ERROR_INPUT,
                "byte 68: the time '#8' is earlier");
    CHECK_FAILS(read_vcd(ONE_WIRE "#9 1! #9000000000000000000\n"), LVDS_ERROR_INPUT, "2^62");
}

static void check_limit(const char *start, const char *repeated, int count, const char *part)
{
    lvds_string text = {0};
    lvds_string_add(&text, "%s", start);
    for (int i = 0; i < count; i++)
        lvds_string_add(&text, "%s", repeated);
    lvds_string_add(&text, " $end\n");
    CHECK_FAILS(read_vcd(text.text), LVDS_ERROR_LIMIT, part);
    lvds_string_release(&text);
}

static void limits_are_enforced(void)
{
    check_limit("", "$scope module $end ", 257, "nested past the limit of 256");
    check_limit("$var wire 1 ! ", "n", 1025, "limit of 1024 bytes");
    check_limit("$var wire 99999999999 ! a", "", 0, "1048576 channels");
    check_limit(ONE_WIRE "b", "0101010101010101", 1 << 18, "limit of 1048576 bytes");
    check_limit("$version Vivado $end $scope module dut $end $var reg 1 ! a $end $enddefinitions "
                "$end #0 1! #99999999999",
                "", 0, "Vivado ILA");
}

TEST_MAIN(TEST(icarus_shortens_vectors_and_stops_dumping),
          TEST(ghdl_has_nine_values_and_glued_ranges), TEST(identifiers_may_look_like_anything),
          TEST(aliases_and_split_vectors_are_all_channels),
          TEST(idle_time_and_repeated_values_make_no_rows), TEST(fractional_times_get_a_finer_tick),
          TEST(the_sample_rate_counts_only_where_the_file_has_no_time),
          TEST(a_log_or_padding_around_the_dump_is_passed_over),
          TEST(a_cut_file_gives_what_precedes_the_cut), TEST(faults_are_named_with_their_place),
          TEST(limits_are_enforced))
