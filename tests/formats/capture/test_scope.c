/* Oscilloscopes' binary files, built here from their published layouts. */
#include <stdio.h>

#include "base/bytes.h"
#include "formats/capture/scope/scope.h"
#include "support/files/transcript.h"
#include "support/test.h"

static uint8_t file[1 << 17];
static size_t size;
static transcript got;

#define CHECK_VALUES(wanted) CHECK_TEXT(lvds_string_text(&got.values), wanted)

static lvds_status read_as(const lvds_reader_format *format)
{
    test_forget_messages();
    return transcribe(test_context(), format, NULL, file, size, &got);
}

static uint8_t *append(const void *bytes, size_t count)
{
    uint8_t *start = file + size;
    memset(start, 0, count);
    if (bytes)
        memcpy(start, bytes, count);
    size += count;
    return start;
}

static void start_keysight(const char *magic, uint32_t waveforms)
{
    size = 0;
    append(magic, 4);
    append(NULL, magic[3] == '3' ? 8 : 4);
    append(&waveforms, 4);
}

/* Three points, 2 ns apart. */
static uint8_t *add_waveform(const char *label, uint32_t segment, uint16_t kind, const void *points)
{
    uint8_t *header = append(NULL, 140);
    lvds_put_u32(header, 140);
    lvds_put_u32(header + 8, 1);
    lvds_put_u32(header + 12, 3);
    lvds_put_f64(header + 32, 2e-9);
    lvds_put_f64(header + 40, -1e-6);
    snprintf((char *)header + 112, 16, "%s", label);
    lvds_put_u32(header + 136, segment);
    uint32_t length = file[3] == '3' ? 16 : 12;
    uint16_t point_size = kind == 6 ? 1 : 4;
    uint8_t *buffer = append(NULL, length);
    lvds_put_u32(buffer, length);
    lvds_put_u16(buffer + 4, kind);
    lvds_put_u16(buffer + 6, point_size);
    lvds_put_u32(buffer + 8, 3U * point_size);
    append(points, (size_t)3 * point_size);
    return header;
}

static const float rising[] = {-0.5F, 0.25F, 2};
static const float falling[] = {3, 9.9e37F, 1};

static void keysight_analog_and_digital(void)
{
    start_keysight("AG10", 3);
    add_waveform("1", 0, 1, rising);
    add_waveform("POD1", 0, 6, "\x01\x80\x5a");
    add_waveform("EXT", 0, 6, "\1\0\1");
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("1=-0.5,0.25,2 POD1[8]=01,80,5a EXT=101");
    CHECK_NEAR(got.info.sample_rate, 5e8, 1e-3);
    CHECK_NEAR(got.info.origin, -1e-6, 0);
    CHECK_TEXT(test_warnings(), "");
}

static void keysight_segments(void)
{
    start_keysight("AG10", 4);
    add_waveform("1", 1, 1, rising);
    add_waveform("1", 2, 1, falling);
    add_waveform("2", 1, 1, falling);
    add_waveform("2", 2, 1, rising);
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("1=-0.5,0.25,2/3,nan,1 2=3,nan,1/-0.5,0.25,2");
}

static void keysight_pods_share_a_label(void)
{
    start_keysight("AG10", 2);
    for (uint32_t segment = 1; segment <= 2; segment++) {
        uint8_t *header = add_waveform("D", segment, 6, segment == 1 ? "\1\2\3" : "\4\5\6");
        lvds_put_u32(header + 8, 2);
        append(header + 140, 12);
        append(segment == 1 ? "\x11\x12\x13" : "\x14\x15\x16", 3);
    }
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("D[8]=01,02,03/04,05,06 D_2[8]=11,12,13/14,15,16");
    CHECK_TEXT(test_warnings(), "");
}

static void unlabelled_segments_in_either_order(void)
{
    for (uint32_t by_channel = 0; by_channel < 2; by_channel++) {
        start_keysight("AG10", 4);
        add_waveform("", 1, 1, rising);
        add_waveform("", 1 + by_channel, 1, falling);
        add_waveform("", 2 - by_channel, 1, falling);
        add_waveform("", 2, 1, rising);
        CHECK_OK(read_as(&lvds_keysight_reader));
        CHECK_VALUES("CH1=-0.5,0.25,2/3,nan,1 CH2=3,nan,1/-0.5,0.25,2");
    }
    lvds_put_u32(file + 8, 3);
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_CONTAINS(test_warnings(), "cut short");
}

static void buffer_kind_5_is_counts_or_logic(void)
{
    start_keysight("AG10", 1);
    add_waveform("Hist", 0, 5, rising);
    CHECK_FAILS(read_as(&lvds_keysight_reader), LVDS_ERROR_INPUT, "histogram");
    start_keysight("RG01", 1);
    lvds_put_u16(add_waveform("LA", 0, 6, "\1\2\3") + 144, 5);
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("LA[8]=01,02,03");
}

static void rigol_whole_and_cut(void)
{
    start_keysight("RG03", 2);
    add_waveform("", 1, 1, rising);
    add_waveform("", 1, 1, rising);
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("CH1=-0.5,0.25,2 CH2=-0.5,0.25,2");
    CHECK_NEAR(got.info.origin, 1e-6, 0);
    size -= 1;
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("CH1=-0.5,0.25 CH2=-0.5,0.25");
    CHECK_CONTAINS(test_warnings(), "cut short");
    size -= 100;
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("CH1=-0.5,0.25,2");
    CHECK_CONTAINS(test_warnings(), "cut short");
    size = 100;
    CHECK_FAILS(read_as(&lvds_keysight_reader), LVDS_ERROR_INPUT, "before its first sample");
}

static void keysight_waveforms_that_do_not_belong(void)
{
    start_keysight("AG10", 2);
    uint8_t *first = add_waveform("1", 0, 1, rising);
    uint8_t *second = add_waveform("REF", 0, 1, rising);
    lvds_put_f64(second + 32, 1e-9);
    CHECK_OK(read_as(&lvds_keysight_reader));
    CHECK_VALUES("1=-0.5,0.25,2");
    CHECK_CONTAINS(test_warnings(), "'REF', which has another time base");
    first[48] = second[48] = 6;
    CHECK_FAILS(read_as(&lvds_keysight_reader), LVDS_ERROR_INPUT, "spectrum");
    first[0] = 0;
    CHECK_FAILS(read_as(&lvds_keysight_reader), LVDS_ERROR_INPUT, "damaged");
}

static void put(uint8_t *descriptor, size_t offset, const void *value, size_t count)
{
    for (size_t i = 0; i < count; i++)
        descriptor[offset + i] = ((const uint8_t *)value)[descriptor[34] ? i : count - 1 - i];
}

/* The codes -2, 0, 100 and 1, at half a volt a code and an offset of one volt. */
static uint8_t *make_lecroy(bool old, bool little, uint16_t sample_size, uint32_t segments)
{
    size = 0;
    append("#9000000000", old ? 0 : 11);
    uint32_t length = old ? 320 : 346;
    uint8_t *d = append(NULL, length + 5 + 16);
    snprintf((char *)d, 16, "WAVEDESC");
    snprintf((char *)d + 16, 16, "LECROY_%s", old ? "1_0" : "2_3");
    d[34] = little;
    put(d, 32, &(uint16_t){sample_size == 2}, 2);
    put(d, 36, &length, 4);
    put(d, 40, &(uint32_t){5}, 4);
    put(d, old ? 44 : 48, &(uint32_t){16}, 4);
    put(d, old ? 48 : 60, &(uint32_t){4U * sample_size}, 4);
    put(d, old ? 92 : 116, &(uint32_t){4}, 4);
    put(d, old ? 108 : 144, &segments, 4);
    put(d, old ? 120 : 156, &(float){0.5F}, 4);
    put(d, old ? 124 : 160, &(float){1}, 4);
    put(d, old ? 134 : 176, &(float){1e-9F}, 4);
    put(d, old ? 138 : 180, &(double){-3e-7}, 8);
    put(d, old ? 296 : 344, &(uint16_t){old ? 2 : 1}, 2);
    static const int16_t codes[] = {-2, 0, 100, 1};
    for (size_t i = 0; i < 4; i++)
        put(d, (size_t)(append(NULL, sample_size) - d), &codes[i], sample_size);
    return d;
}

static void lecroy_in_every_layout(void)
{
    for (unsigned kind = 0; kind < 8; kind++) {
        make_lecroy(kind & 1, kind & 2, kind & 4 ? 2 : 1, 1);
        CHECK_OK(read_as(&lvds_lecroy_reader));
        CHECK_VALUES("C2=-2,-1,49,-0.5");
        CHECK_NEAR(got.info.tick, 1e-9, 0);
        CHECK_NEAR(got.info.origin, -3e-7, 0);
        CHECK_TEXT(test_warnings(), "");
    }
}

static void lecroy_segments_and_faults(void)
{
    uint8_t *descriptor = make_lecroy(false, true, 2, 2);
    CHECK_OK(read_as(&lvds_lecroy_reader));
    CHECK_VALUES("C2=-2,-1/49,-0.5");
    size -= 4;
    CHECK_OK(read_as(&lvds_lecroy_reader));
    CHECK_VALUES("C2=-2,-1");
    CHECK_CONTAINS(test_warnings(), "cut short");
    snprintf((char *)descriptor + 244, 48, "Hz");
    CHECK_FAILS(read_as(&lvds_lecroy_reader), LVDS_ERROR_INPUT, "spectrum");
    descriptor[23] = '9';
    CHECK_FAILS(read_as(&lvds_lecroy_reader), LVDS_ERROR_UNSUPPORTED, "LECROY_9_3");
    make_lecroy(false, true, 2, 3);
    CHECK_FAILS(read_as(&lvds_lecroy_reader), LVDS_ERROR_INPUT, "disagree");
}

static void lecroy_padding_and_sparsing(void)
{
    for (int old = 0; old < 2; old++) {
        uint8_t *d = make_lecroy(old, true, 2, 1);
        put(d, old ? 100 : 124, &(uint32_t){1}, 4);
        put(d, old ? 104 : 128, &(uint32_t){2}, 4);
        CHECK_OK(read_as(&lvds_lecroy_reader));
        CHECK_VALUES("C2=-1,49");
        CHECK_NEAR(got.info.origin, -2.99e-7, 1e-15);
        CHECK_TEXT(test_warnings(), "");
    }
    uint8_t *aborted = make_lecroy(false, true, 2, 2);
    put(aborted, 128, &(uint32_t){2}, 4);
    put(aborted, 136, &(uint32_t){10}, 4);
    CHECK_OK(read_as(&lvds_lecroy_reader));
    CHECK_VALUES("C2=-2,-1");
    CHECK_CONTAINS(test_warnings(), "one point in 10");
}

#define READ_TEK(text) (size = 0, append(text, sizeof(text) - 1), read_as(&lvds_tek_reader))
#define SHORT_KEYS ":WFMP:BYT_N 1;BN_F RP;XIN 1E-9;YMU 1;"

static void tektronix(void)
{
    CHECK_OK(
        READ_TEK(":WFMPRE:NR_PT 3;:WFMPRE:BYT_NR 2;BN_FMT RI;BYT_OR MSB;WFID \"Ch1, a;YMULT 9\";"
                 "XINCR 20.0E-9;XZERO -1.0E-6;PT_OFF 5;YMULT 0.5;YOFF -2.0E+0;YZERO 10;"
                 ":CURVE #16\xff\xfe\x01\x00\x00\x3b\n"));
    CHECK_VALUES("Ch1=10,139,40.5");
    CHECK_NEAR(got.info.origin, -1.1e-6, 1e-18);
    CHECK_NEAR(got.info.sample_rate, 5e7, 1e-3);
    CHECK_OK(READ_TEK(":WFMP:BYT_N 4;BN_F FP;BYT_O LSB;XIN 1;:CURV #14\0\0\xc0\x3f"));
    CHECK_VALUES("trace=1.5");
    CHECK_OK(
        READ_TEK(SHORT_KEYS "WFI \"Ch1\";:CURV #12\1\xff;" SHORT_KEYS "WFI \"Ch2\";:CURV #12\2\3"));
    CHECK_VALUES("Ch1=1,255 Ch2=2,3");
    CHECK_OK(READ_TEK(SHORT_KEYS "PT_F ENV;:CURV #14\1\2\3\4"));
    CHECK_VALUES("trace min=1,3 trace max=2,4");
    CHECK_NEAR(got.info.tick, 2e-9, 0);
    CHECK_TEXT(test_warnings(), "");
    CHECK_FAILS(READ_TEK(SHORT_KEYS "XUN \"Hz\";:CURV #11\1"), LVDS_ERROR_INPUT, "spectrum");
    CHECK_FAILS(READ_TEK(SHORT_KEYS "ENC ASCII;:CURV 1,2"), LVDS_ERROR_UNSUPPORTED, "as text");
    CHECK_FAILS(READ_TEK(SHORT_KEYS), LVDS_ERROR_INPUT, "cut short");
}

static void a_long_curve_that_is_cut_short(void)
{
    static const char header[] = SHORT_KEYS ":CURV #6100000";
    size = 0;
    append(header, sizeof header - 1);
    append(NULL, 40000)[39998] = 7;
    CHECK_OK(read_as(&lvds_tek_reader));
    CHECK_EQUAL(got.rows, 40000);
    CHECK(lvds_ends_with(got.values.text, ",0,7,0"));
    CHECK_CONTAINS(test_warnings(), "cut short");
}

TEST_MAIN(TEST(keysight_analog_and_digital), TEST(keysight_segments),
          TEST(keysight_pods_share_a_label), TEST(unlabelled_segments_in_either_order),
          TEST(buffer_kind_5_is_counts_or_logic), TEST(lecroy_padding_and_sparsing),
          TEST(rigol_whole_and_cut), TEST(keysight_waveforms_that_do_not_belong),
          TEST(lecroy_in_every_layout), TEST(lecroy_segments_and_faults), TEST(tektronix),
          TEST(a_long_curve_that_is_cut_short))
