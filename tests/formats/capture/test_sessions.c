/* sigrok's and DSView's archives. */
#include <lvds/source.h>

#include <stdio.h>

#include "base/bytes.h"
#include "formats/capture/capture_checks.h"
#include "support/files/archive.h"

#define ARCHIVE(...) scratch_archive("session", (const archive_member[]){__VA_ARGS__, {0}})
#define DEVICE "[global]\nsigrok version=0.5.2\n\n[device 1]\ncapturefile=logic-1\n"
#define TWO_PROBES MEMBER("metadata", DEVICE "samplerate=1 GHz\nunitsize=1\nprobe1=a\nprobe2=b\n")

static void version_1_has_one_member_and_loose_settings(void)
{
    CHECK_CLEAN(read_file(ARCHIVE(MEMBER("logic-1", "\x01\x82\x03"),
                                  MEMBER("metadata", DEVICE
                                         "unitsize = 1\ntotal probes = 32\nsamplerate = 2 mHz\n"
                                         "probe2 = CS# low\n trigger2 = 0\nprobe1 = \\sa\\\\b\n"),
                                  MEMBER("version", "1"))),
                " a\\b=101 CS# low=011");
    CHECK_NEAR(seen.info.sample_rate, 2e6, 0);
}

static void names_may_be_long_or_hold_a_semicolon(void)
{
#define FIFTY "a_name_as_long_as_a_deep_hierarchy_would_make_it__"
#define LONG_NAME FIFTY FIFTY FIFTY FIFTY FIFTY FIFTY
    CHECK_CLEAN(read_file(ARCHIVE(
                    MEMBER("metadata", DEVICE "unitsize=1\nprobe1=RX ;p\nprobe2=" LONG_NAME "\n"),
                    MEMBER("logic-1", "\1\2"))),
                "RX ;p=10 " LONG_NAME "=01");
}

static void chunks_join_in_numeric_order_and_may_split_a_sample(void)
{
    archive_member members[13] = {
        MEMBER("metadata", DEVICE "unitsize=3\nprobe2=low\nprobe24=high\n")};
    static const char samples[] = "\x02\xff\x00\xfd\xff\x80\x02\x00\x80\x00\x00";
    char names[11][16];
    for (int i = 0; i < 11; i++) {
        snprintf(names[i], sizeof names[i], "logic-1-%d", i + 1);
        members[11 - i] = (archive_member){names[i], samples + i, i == 10 ? 2 : 1, i % 2};
    }
    CHECK_CLEAN(read_file(scratch_archive("session", members)), "low=1010 high=0110");
    CHECK_NEAR(seen.info.tick, 0, 0);
}

static void analog_channels_come_alone_or_beside_logic(void)
{
    static const float volts[] = {1.5F, -2, 0.25F};
    CHECK_CLEAN(read_file(ARCHIVE(MEMBER("metadata", DEVICE "unitsize=1\nprobe1=a\nanalog9=v\n"),
                                  MEMBER("logic-1-1", "\1\0\1"), {"analog-1-9-1", volts, 4},
                                  {"analog-1-9-2", volts + 1, 8})),
                "a=101 v=1.5,-2,0.25");
    CHECK_WARNED(read_file(ARCHIVE(MEMBER("metadata", "[device 1]\nanalog1=u\nanalog2=v\n"),
                                   {"analog-1-1-1", volts, 12}, {"analog-1-2-1", volts + 1, 8})),
                 "u=1.5,-2 v=-2,0.25", "differ in length");
}

static void dsview_has_a_bit_stream_for_each_channel(void)
{
    const archive_member header =
        MEMBER("header", "[version]\nversion = 2\n[header]\ndevice mode = 0\n"
                         "total samples = 11\nsamplerate = 40 MHz\nprobe1 = clk\nprobe12 = d\n");
    CHECK_CLEAN(read_file(ARCHIVE(header, MEMBER("L-1/0", "\x0d"), MEMBER("L-1/1", "\xfe"),
                                  MEMBER("L-12/0", "\x80\x01"))),
                "clk=10110000011 d=00000001100");
    CHECK_NEAR(seen.info.sample_rate, 40e6, 0);
    CHECK_WARNED(read_file(ARCHIVE(header, MEMBER("L-1/0", "\x0d"))), "clk=10110000",
                 "channel 'd' are missing");
    CHECK_FAILS(read_file(ARCHIVE(MEMBER("header", "[header]\ndevice mode = 1\n"))),
                LVDS_ERROR_UNSUPPORTED, "export it as CSV");
}

static void dsview_rows_may_be_wider_than_a_byte(void)
{
    archive_member members[11] = {
        MEMBER("header", "[header]\nprobe0=d[0]\nprobe1=d[1]\nprobe2=d[2]\nprobe3=d[3]\n"
                         "probe4=d[4]\nprobe5=d[5]\nprobe6=d[6]\nprobe7=d[7]\nprobe8=d[8]\n")};
    char names[9][16];
    for (int i = 0; i < 9; i++) {
        snprintf(names[i], sizeof names[i], "L-%d/0", i);
        members[i + 1] = (archive_member){names[i], &"\x01\x02\x04\x08\x10\x20\x40\x80\x81"[i], 1};
    }
    CHECK_CLEAN(read_file(scratch_archive("session", members)),
                "d[9]=101,002,004,008,010,020,040,180");
}

/* Reads channel 0 and returns how many rows there were, all of which must match. */
static size_t count_matching_rows(const char *path, const uint8_t *samples, size_t stride)
{
    CHECK_OK(open_files(&path, 1, NULL));
    const lvds_signals *signals = lvds_capture_signals(opened);
    uint32_t place = 0;
    size_t count = 0;
    CHECK_OK(signals->start(signals->self, (const uint32_t[]){0}, 1, &place));
    for (lvds_rows rows; signals->read(signals->self, &rows) == LVDS_OK; count += rows.count)
        CHECK(rows.first_tick == (int64_t)count && rows.stride == stride &&
              memcmp(rows.logic, samples + count * stride, rows.count * stride) == 0);
    lvds_capture_free(opened);
    return count;
}

static void members_of_any_size_read_the_same_on_one_thread_or_two(void)
{
    enum { MEGABYTE = 1 << 20, SIZE = 18 * MEGABYTE };
    static uint8_t samples[SIZE];
    for (size_t i = 0; i < SIZE; i += 1 + lvds_random_below(test_random(), 200))
        samples[i] = (uint8_t)i;
    const char *path =
        ARCHIVE(MEMBER("metadata", DEVICE "unitsize=3\nprobe1=a\n"),
                {"logic-1-1", samples, MEGABYTE}, {"logic-1-2", samples + MEGABYTE, 13 * MEGABYTE},
                {"logic-1-3", samples + 14 * MEGABYTE, 4 * MEGABYTE, true});
    for (unsigned threads = 1; threads <= 2; threads++) {
        lvds_context_set_threads(test_context(), threads);
        CHECK_EQUAL(count_matching_rows(path, samples, 3), SIZE / 3);
        CHECK_TEXT(test_warnings(), "");
    }
}

static const char *cut_copy(const char *path, size_t kept)
{
    char *bytes = scratch_load(path, NULL);
    path = scratch_file("cut", bytes, kept);
    free(bytes);
    return path;
}

static size_t offset_of(const char *path, const char *part)
{
    size_t size = 0;
    char *bytes = scratch_load(path, &size);
    const char *found = memmem(bytes, size, part, strlen(part));
    CHECK(found != NULL);
    size_t offset = (size_t)(found - bytes);
    free(bytes);
    return offset;
}

static void an_archive_without_its_end_gives_what_precedes_the_cut(void)
{
    static uint8_t samples[40000];
    for (size_t i = 0; i < sizeof samples; i++)
        samples[i] = (uint8_t)lvds_random_below(test_random(), 4);
    const char *path =
        ARCHIVE(TWO_PROBES, {"logic-1-1", samples, 20000}, {"logic-1-2", samples + 20000, 20000});
    size_t second = offset_of(path, "logic-1-2");
    size_t end = offset_of(path, "PK\1\2");
    CHECK_EQUAL(count_matching_rows(cut_copy(path, end), samples, 1), 40000);
    CHECK_EQUAL(count_matching_rows(cut_copy(path, second), samples, 1), 20000);
    CHECK_NEAR((double)count_matching_rows(cut_copy(path, (second + end) / 2), samples, 1), 30000,
               1000);
    CHECK_CONTAINS(test_warnings(), "cut short");
    CHECK_FAILS(read_file(cut_copy(path, 50)), LVDS_ERROR_INPUT, "lacks the member 'metadata'");
}

/* The fixture was written to a pipe, so its sizes follow the data, one of them as ZIP64. */
static void a_streamed_archive_is_salvaged_too(void)
{
    const char *path = LVDS_SOURCE_DIR "/tests/fixtures/streamed.sr";
    CHECK_CLEAN(read_file(path), "a=01011010 b=00111100");
    CHECK_WARNED(read_file(cut_copy(path, offset_of(path, "\3\2\1") + 2)), "a=010110 b=001111",
                 "cut short");
}

static const char *patched_copy(const char *path, size_t offset, uint32_t value)
{
    size_t size = 0;
    char *bytes = scratch_load(path, &size);
    lvds_put_u32(bytes + offset, value);
    path = scratch_file("patched", bytes, size);
    free(bytes);
    return path;
}

static void damage_is_named(void)
{
    const char *path = ARCHIVE({"logic-1-1", "abcd", 4, true}, TWO_PROBES);
    CHECK_FAILS(read_file(patched_copy(path, offset_of(path, "abcd"), 0)), LVDS_ERROR_INPUT,
                "member logic-1-1");
    CHECK_FAILS(read_file(patched_copy(path, offset_of(path, "PK\1\2") + 24, 1U << 31)),
                LVDS_ERROR_LIMIT, "1040 times");
    static const uint8_t bulk[1 << 19];
    path = ARCHIVE(MEMBER("logic-1-1", "aaaaaaaaaaaaaaaa"), TWO_PROBES,
                   {"bulk", bulk, sizeof bulk, true});
    CHECK_FAILS(read_file(patched_copy(path, offset_of(path, "PK\1\2") + 24, 300000000)),
                LVDS_ERROR_LIMIT, "500 times");
    CHECK_WARNED(
        read_file(ARCHIVE(TWO_PROBES, MEMBER("logic-1-1", "\1"), MEMBER("logic-1-3", "\2"))),
        "a=1 b=0", "logic-1-2 is missing");
    CHECK_FAILS(read_file(ARCHIVE(TWO_PROBES)), LVDS_ERROR_INPUT, "holds no samples");
    CHECK_FAILS(read_file(ARCHIVE(MEMBER("metadata", DEVICE "unitsize=9999\n"))), LVDS_ERROR_LIMIT,
                "metadata:6: unitsize");
    CHECK_FAILS(read_file(ARCHIVE(MEMBER("meta.json", "{}"))), LVDS_ERROR_UNSUPPORTED,
                "Export Data");
    CHECK_FAILS(read_file(ARCHIVE(MEMBER("a.csv", "1"))), LVDS_ERROR_UNSUPPORTED, "unzip it");
}

static void damage_found_by_the_second_thread_is_reported(void)
{
    static const uint8_t idle[1 << 20];
    const char *path = ARCHIVE(TWO_PROBES, {"logic-1-1", idle, sizeof idle},
                               {"logic-1-2", idle, sizeof idle}, {"logic-1-3", "abcd", 4, true});
    path = patched_copy(path, offset_of(path, "abcd"), 0);
    lvds_context_set_threads(test_context(), 2);
    lvds_report *report = NULL;
    CHECK_FAILS(lvds_list_channels(test_context(), &path, 1, NULL, &report), LVDS_ERROR_INPUT,
                "member logic-1-3");
}

TEST_MAIN(TEST(version_1_has_one_member_and_loose_settings),
          TEST(names_may_be_long_or_hold_a_semicolon),
          TEST(chunks_join_in_numeric_order_and_may_split_a_sample),
          TEST(analog_channels_come_alone_or_beside_logic),
          TEST(dsview_has_a_bit_stream_for_each_channel),
          TEST(dsview_rows_may_be_wider_than_a_byte),
          TEST(members_of_any_size_read_the_same_on_one_thread_or_two),
          TEST(an_archive_without_its_end_gives_what_precedes_the_cut),
          TEST(a_streamed_archive_is_salvaged_too), TEST(damage_is_named),
          TEST(damage_found_by_the_second_thread_is_reported))
