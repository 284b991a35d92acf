/* Each format against text worked out from its description. */
#include <stdio.h>
#include <string.h>

#include "pipeline/sink.h"
#include "support/files/sinking.h"
#include "support/test.h"

/* Two clocks. In the first, lane 0 is 1001000 and the pixel of link 0 is (8, 1, 128). */
static uint8_t lane_bytes[][2] = {{0x48, 0x7f}, {0x00, 0x01}, {0x40, 0x2a}, {0x20, 0x55}};

static lvds_mode mode_at(double clock_hz)
{
    return (lvds_mode){*lvds_mapping_find("vesa-24"), 1, .clock_hz = clock_hz};
}

static lvds_status write_clocks(const char *name, const char *options, lvds_mode mode,
                                size_t clocks)
{
    lvds_symbols symbols = {.clocks = clocks};
    for (size_t link = 0; link < LVDS_MAX_LINKS; link++)
        for (size_t lane = 0; lane < LVDS_MAX_LANES; lane++)
            symbols.lane[link][lane] = lane_bytes[(link + lane) % LVDS_COUNT(lane_bytes)];
    return sinking_write(name, options, &mode, &symbols);
}

static const char *written_in(lvds_mode mode, const char *name, const char *options, size_t clocks)
{
    CHECK_OK(write_clocks(name, options, mode, clocks));
    return sinking_result(name, NULL);
}

/* At 500 Mbit/s. */
static const char *written(const char *name, const char *options, size_t clocks)
{
    return written_in(mode_at(500e6 / 7), name, options, clocks);
}

static lvds_status refused(const char *name, const char *options)
{
    return write_clocks(name, options, mode_at(500e6 / 7), 1);
}

static void vcd(void)
{
    CHECK_TEXT(written("a.vcd", "out-channels=clk,lane0", 1),
               "$version lvds $end\n$comment vesa-24, 1 link $end\n$timescale 1 ns $end\n"
               "$scope module lvds $end\n$var wire 1 ! link0_clk $end\n"
               "$var wire 1 \" link0_lane0 $end\n$upscope $end\n$enddefinitions $end\n"
               "#0\n1!\n1\"\n#2\n0\"\n#4\n0!\n#6\n1\"\n#8\n0\"\n#10\n1!\n#14\n");
}

static void vcd_takes_the_coarsest_timescale_that_keeps_edges_true(void)
{
    static const struct {
        double clock_hz;
        const char *options;
        const char *timescale;
        const char *end;
    } cases[] = {
        {1e6 / 7, "", "1 us", "\n#14\n"},
        {400e6 / 7, "", "100 ps", "\n#350\n"},
        {74.25e6, "", "10 ps", "\n#2694\n"},
        {74.25e6, "sample-rate=2G", "100 ps", "\n#270\n"},
        {74.25e6, "sample-rate=3G", "10 ps", "\n#2700\n"},
        {500e6 / 7, "fault=skew:100ps", "1 ps", "\n#28000\n"},
        {0, "", "1 ns", "\n#14\n"},
    };
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        CHECK_TEXT(test_warnings(), "");
        const char *text = written_in(mode_at(cases[i].clock_hz), "a.vcd", cases[i].options, 2);
        CHECK_CONTAINS(strstr(text, "$timescale"), cases[i].timescale);
        CHECK_TEXT(text + strlen(text) - strlen(cases[i].end), cases[i].end);
    }
    CHECK_CONTAINS(test_warnings(), "give --link-clock");
    CHECK_FAILS(write_clocks("a.vcd", "", mode_at(1e15), 1), LVDS_ERROR_LIMIT, "too fast");
}

static void csv_and_raw_samples(void)
{
    CHECK_TEXT(written("a.csv", "", 1),
               "; Samplerate: 500000000 Hz\n"
               "link0_clk,link0_lane0,link0_lane1,link0_lane2,link0_lane3\n"
               "1,1,0,1,0\n1,0,0,0,1\n0,0,0,0,0\n0,1,0,0,0\n0,0,0,0,0\n1,0,0,0,0\n1,0,0,0,0\n");
    CHECK_CONTAINS(written_in(mode_at(0), "a.csv", "both-legs out-channels=lane0,-,clk_n", 1),
                   "link0_lane0_p,link0_lane0_n,unused2,link0_clk_n\n1,0,0,0\n0,1,0,0\n0,1,0,1\n");

    static const uint8_t samples[] = {0xab, 2, 0x31, 1, 0, 0, 0x02, 2, 0, 0, 0x21, 0, 0x21, 0};
    lvds_mode dual = mode_at(1e6);
    dual.links = 2;
    size_t size = 0;
    CHECK_OK(write_clocks("a.bin", "", dual, 1));
    const char *bytes = sinking_result("a.bin", &size);
    CHECK_EQUAL(size, sizeof samples);
    CHECK(memcmp(bytes, samples, size) == 0);
    CHECK_CONTAINS(test_notes(), "--channels 10 --sample-rate 7000000");
}

static void check_bytes(const char *name, const char *bytes, size_t count)
{
    size_t size = 0;
    const char *result = sinking_result(name, &size);
    CHECK_EQUAL(size, count);
    CHECK(memcmp(result, bytes, size) == 0);
}

static void packed_bits(void)
{
    CHECK_OK(write_clocks("d", "format=bits out-invert=lane1", mode_at(0), 2));
    check_bytes("d/link0_clk.bits", "\xc7\x8c", 2);
    check_bytes("d/link0_lane0.bits", "\x91\xfc", 2);
    check_bytes("d/link0_lane1.bits", "\xff\xf8", 2);
    CHECK_OK(write_clocks("a.bits", "out-channels=lane0 out-bit-order=lsb", mode_at(0), 2));
    check_bytes("a.bits", "\x89\x3f", 2);
    CHECK_OK(write_clocks("a.bits", "out-channels=lane0 samples-per-bit=3", mode_at(0), 1));
    check_bytes("a.bits", "\xe0\x70\x00", 3);
}

static void long_packed_bits_are_the_raw_samples(void)
{
    static uint8_t lane[20001];
    static uint8_t wanted[sizeof lane * 2];
    const lvds_symbols symbols = {sizeof lane, {{lane, lane, lane, lane}}};
    const lvds_mode mode = mode_at(0);
    test_fill_random(lane, sizeof lane);
    for (size_t i = 0; i < sizeof lane; i++)
        lane[i] &= 0x7f;
    for (int sampled = 0; sampled < 2; sampled++) {
        char options[64];
        snprintf(options, sizeof options, "format=bits both-legs samples-per-bit=%s",
                 sampled ? "2.2" : "1");
        CHECK_OK(sinking_write("d", options, &mode, &symbols));
        CHECK_OK(sinking_write("a.bin", strchr(options, ' ') + 1, &mode, &symbols));
        size_t size = 0;
        const char *samples = sinking_result("a.bin", &size);
        memset(wanted, 0, sizeof wanted);
        for (size_t n = 0; n < size / 2; n++)
            wanted[n / 8] |= (uint8_t)((samples[2 * n + 1] >> 1) << (7 - n % 8));
        check_bytes("d/link0_lane3_n.bits", (const char *)wanted, (size / 2 + 7) / 8);
    }
}

static void memory_files(void)
{
    CHECK_TEXT(
        written("a.mem", "", 2),
        "// vesa-24, 1 link\n"
        "// One word of 28 bits for each link clock (71.429 MHz): symbols, sent top bit first\n"
        "// [6:0] link0_lane0: G0 R5 R4 R3 R2 R1 R0\n"
        "// [13:7] link0_lane1: B1 B0 G5 G4 G3 G2 G1\n"
        "// [20:14] link0_lane2: DE VS HS B5 B4 B3 B2\n"
        "// [27:21] link0_lane3: res B7 B6 G7 G6 R7 R6\n"
        "4100048\nAAA80FF\n");
    const char *pins = written("a.hex", "out-words=pins", 1);
    CHECK_CONTAINS(pins, "[27:0] tx0: R6 DE VS HS res B5 B4 B3 B2 B1 B7 B6 B0 G5 G4 G3 G7 G6 G2 G1 "
                         "G0 R5 R7 R4 R3 R2 R1 R0\n4020088\n");
    CHECK_CONTAINS(
        written("a.coe", "out-channels=lane0,clk out-invert=lane0", 2),
        "; [6:0] link0_lane0: ~G0 ~R5 ~R4 ~R3 ~R2 ~R1 ~R0\n"
        "; [13:7] link0_clk: 1 1 0 0 0 1 1\n"
        "memory_initialization_radix=16;\nmemory_initialization_vector=\n31B7,\n3180;\n");
    CHECK_CONTAINS(written("a.mif", "", 2),
                   "R7 R6\nDEPTH = 2;\nWIDTH = 28;\nADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\n"
                   "CONTENT BEGIN\n0 : 4100048;\n1 : AAA80FF;\nEND;\n");
    CHECK_CONTAINS(written("a.c", "", 2),
                   "#include <stdint.h>\n\nconst uint8_t lvds_words[][4] = {\n"
                   "    {0x48, 0x00, 0x40, 0x20},\n    {0x7F, 0x01, 0x2A, 0x55},\n};\n"
                   "enum { lvds_words_clocks = 2 };\n");
}

static void pins_of_18_and_30_bit_links(void)
{
    lvds_mode mode = {*lvds_mapping_find("jeida-18"), 2};
    CHECK_CONTAINS(written_in(mode, "a.h", "out-words=pins", 1),
                   "static const uint32_t lvds_words[][2] = {\n    {0x4000088, 0x2040000},\n");
    mode.mapping = *lvds_mapping_find("vesa-30");
    CHECK_FAILS(write_clocks("a.h", "out-words=pins", mode, 1), LVDS_ERROR_USAGE, "has 4 lanes");
}

static void pattern_generators(void)
{
    CHECK_TEXT(
        written("a", "format=16522a out-channels=clk,lane0", 1),
        "ASCII     000000\r\nASCDown\r\nLABel 'L0CLK',1\r\nLABel 'L0D0',1\r\nVECTor\r\n*M\r\n"
        "1 1\r\n1 0\r\n0 0\r\n0 1\r\n0 0\r\n1 0\r\n1 0\r\n");
    CHECK_CONTAINS(written("a", "format=16522A out-words=pins", 1),
                   "LABel 'TX0',28\r\nVECTor\r\n*M\r\n4020088\r\n");
    CHECK_TEXT(written("a.csv", "format=dg2020a out-channels=lane0,clk", 1),
               "1,1\r\n0,1\r\n0,0\r\n1,0\r\n0,0\r\n0,1\r\n0,1\r\n");
    CHECK_TEXT(written("a.csv", "format=dg2020a out-channels=lane0 out-words=symbols", 1),
               "0,0,0,1,0,0,1\r\n");
    CHECK_TEXT(written("a.csv", "format=waveforms out-channels=clk=DIO0", 1),
               "#Digilent WaveForms Patterns data\n#vesa-24, 1 link\n#Sample rate: 500000000Hz\n\n"
               "DIO0\n1\n1\n0\n0\n0\n1\n1\n");
}

static void waveform_generators(void)
{
    CHECK_TEXT(written("a", "format=awg610 out-channels=lane0,clk levels=-0.35,0.35", 1),
               "0.35,1,0\r\n-0.35,1,0\r\n-0.35,0,0\r\n0.35,0,0\r\n-0.35,0,0\r\n-0.35,1,0\r\n"
               "-0.35,1,0\r\n");
    CHECK_CONTAINS(written("a", "format=m8190a out-channels=lane0,clk,lane2", 1),
                   "1,1,1\r\n-1,1,0\r\n-1,0,0\r\n");
    CHECK_CONTAINS(written("a", "format=m8190a-txt14 out-channels=lane0,-,clk levels=0,1", 1),
                   "1,1,1,1,1,1,1,1,1,1,1,1,1,1,0,1\r\n1,0,0,0,0,0,0,0,0,0,0,0,0,0,0,1\r\n");
    CHECK_CONTAINS(written("a", "format=m8194a out-channels=clk,lane0 sample-rate=1G", 1),
                   "SampleRate=1000000000\r\nY1,Y2\r\n1,1\r\n1,1\r\n1,-1\r\n1,-1\r\n-1,-1\r\n");
    CHECK_FAILS(refused("a", "format=awg610"), LVDS_ERROR_USAGE,
                "holds 3 channels, and there are 5");
    CHECK_FAILS(refused("a", "format=awg610 out-channels=clk levels=0,2"), LVDS_ERROR_USAGE,
                "from -1 to 1");
    CHECK_FAILS(refused("a", "format=awg610 out-channels=clk levels=0.5"), LVDS_ERROR_USAGE,
                "two different");
}

static void text_labels_every_bit(void)
{
    CHECK_CONTAINS(written("a.txt", "", 1),
                   "#    clock link | G0 R5 R4 R3 R2 R1 R0 | B1 B0 G5 G4 G3 G2 G1 |"
                   " DE VS HS B5 B4 B3 B2 | -- B7 B6 G7 G6 R7 R6 |    R    G    B\n"
                   "         0    0 |  1  0  0  1  0  0  0 |  0  0  0  0  0  0  0 |"
                   "  1  0  0  0  0  0  0 |  0  1  0  0  0  0  0 |    8    1  128\n");
    lvds_mode mode = mode_at(0);
    mode.mirror = true;
    CHECK_CONTAINS(written_in(mode, "a.txt", "", 1), "link | R0 R1 R2 R3 R4 R5 G0 |");
}

static void names_stay_text_in_every_format(void)
{
    CHECK_CONTAINS(written("a.vcd", "out-channels=clk=$end,lane0=2[1] out-name=a.b", 1),
                   "module a_b $end\n$var wire 1 ! _end $end\n$var wire 1 \" _2_1_ $end\n");
    CHECK_CONTAINS(written("a.csv", "out-channels=clk==1+1,lane0=a\"b;", 1),
                   "\n'=1+1,\"a\"\"b;\"\n");
    CHECK_CONTAINS(written("a", "format=16522a out-channels=clk=it's_long", 1), "LABel 'it_s_l',1");
    const char *c = written("a.c", "out-channels=lane0=x*/\\ out-name=int", 1);
    CHECK_CONTAINS(c, "[6:0] x___: G0");
    CHECK_CONTAINS(c, "uint8_t int_[][1]");
    lvds_mode mode = mode_at(1e6);
    snprintf(mode.mapping.name, sizeof mode.mapping.name, "my\n$end %%");
    CHECK_CONTAINS(written_in(mode, "a.vcd", "", 1), "$comment my__end _, 1 link $end");
    CHECK_FAILS(refused("a.vcd", "out-channels=clk=a.b,lane0=a-b"), LVDS_ERROR_USAGE,
                "both be written as a_b");
}

static void settings_that_cannot_work_are_refused(void)
{
    static const char *const cases[][3] = {
        {"a.wav", "", "give --format"},
        {"a", "format=vdc", "did you mean vcd?"},
        {"a.lvds.gz", "", "leave out .gz"},
        {"a.lvds", "out-invert=lane0", "--fault inverts"},
        {"a.mem", "both-legs", "does not apply to the format readmemh"},
        {"a.csv", "both-legs out-words=pins", "for a serial waveform"},
        {"a.vcd", "out-channels=link0_lane4", "link0_clk to link0_lane3"},
        {"a.vcd", "out-invert=link0_ckl", "did you mean link0_clk?"},
        {"a.sr", "sample-rate=400M", "0.8 samples a bit"},
        {"a.sr", "fault=jitter", "give --sample-rate"},
        {"a.lvds", "fault=skew", "need a serial waveform"},
        {"a.vcd", "lines=0", "give --panel, or --size and --total"},
        {"a.vcd", "realtime", "needs the frame rate"},
        {"a.vcd", "duration=1", "needs --realtime"},
    };
    for (size_t i = 0; i < LVDS_COUNT(cases); i++)
        CHECK_FAILS(refused(cases[i][0], cases[i][1]), LVDS_ERROR_USAGE, cases[i][2]);
    CHECK_FAILS(write_clocks("a.sr", "sample-rate=2G", mode_at(0), 1), LVDS_ERROR_USAGE,
                "give --link-clock");
}

static void help_names_every_format(void)
{
    const lvds_writer_format *format = NULL;
    for (size_t i = 0; (format = lvds_writer_format_at(i)); i++) {
        char word[32];
        snprintf(word, sizeof word, " %s%c", format->name,
                 lvds_writer_format_at(i + 1) ? ',' : '.');
        CHECK_CONTAINS(lvds_output_settings[0].option.help, word);
    }
}

TEST_MAIN(TEST(vcd), TEST(vcd_takes_the_coarsest_timescale_that_keeps_edges_true),
          TEST(csv_and_raw_samples), TEST(packed_bits), TEST(long_packed_bits_are_the_raw_samples),
          TEST(memory_files), TEST(pins_of_18_and_30_bit_links), TEST(pattern_generators),
          TEST(waveform_generators), TEST(text_labels_every_bit),
          TEST(names_stay_text_in_every_format), TEST(settings_that_cannot_work_are_refused),
          TEST(help_names_every_format))
