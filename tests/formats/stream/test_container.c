#include <lvds/sink.h>

#include <stdlib.h>
#include <string.h>

#include "base/bytes.h"
#include "formats/stream/stream.h"
#include "support/scratch.h"
#include "support/test.h"

static uint8_t file[1024];
static size_t file_size;
static size_t first_chunk;

/* Three lanes: two clocks, a gap, one clock. */
static void write_stream(void)
{
    lvds_mode mode = {.mapping = *lvds_mapping_find("jeida-18"), .links = 1, .clock_hz = 50e6};
    lvds_symbols symbols = {2, {{(uint8_t *)"ab", (uint8_t *)"cd", (uint8_t *)"ef"}}};
    lvds_sink *sink = NULL;
    CHECK_OK(lvds_sink_open(test_context(), scratch_path("made.lvds"), &mode, 0, NULL, &sink));
    CHECK_OK(lvds_sink_write(sink, &symbols));
    symbols.clocks = 1;
    symbols.after_gap = true;
    CHECK_OK(lvds_sink_write(sink, &symbols));
    CHECK_OK(lvds_sink_finish(sink));
    lvds_sink_free(sink);
    char *bytes = scratch_load(scratch_path("made.lvds"), &file_size);
    memcpy(file, bytes, LVDS_MIN(file_size, sizeof file));
    free(bytes);
    first_chunk = 20 + lvds_get_u32(file + 12);
}

/* Lane 1's symbols, with "|" at a gap. */
static lvds_status read_stream(size_t size, char lane[16])
{
    lvds_stream *stream = NULL;
    lvds_input *other = NULL;
    lvds_trace_block block;
    memset(lane, 0, 16);
    test_forget_messages();
    lvds_status status = lvds_stream_open(test_context(), scratch_file("read.lvds", file, size),
                                          NULL, &stream, &other);
    CHECK(!other);
    while (status == LVDS_OK && (status = lvds_stream_read(stream, &block)) == LVDS_OK) {
        CHECK_NEAR(block.period, 20e-9, 1e-18);
        if (block.after_gap)
            lane[strlen(lane)] = '|';
        memcpy(lane + strlen(lane), block.trace[1], block.clocks);
    }
    lvds_stream_free(stream);
    return status;
}

static void the_bytes_are_as_documented(void)
{
    static const char chunks[] = "SYMB\6\0\0\0"
                                 "\0\0\0\0\0\0\0\0"
                                 "\0\0\0\0abcdef"
                                 "SYMB\3\0\0\0"
                                 "\2\0\0\0\0\0\0\0"
                                 "\1\0\0\0ace"
                                 "END.\0\0\0\0"
                                 "\3\0\0\0\0\0\0\0"
                                 "\0\0\0\0";
    write_stream();
    CHECK(memcmp(file, "\x89LVDS\r\n\x1a\1\0\0\0", 12) == 0);
    CHECK_CONTAINS((const char *)file + 20, "mapping = jeida-18\n");
    CHECK_EQUAL(file_size, first_chunk + sizeof chunks - 1);
    CHECK(memcmp(file + first_chunk, chunks, sizeof chunks - 1) == 0);
    char lane[16];
    CHECK_STATUS(read_stream(file_size, lane), LVDS_END);
    CHECK_TEXT(lane, "cd|c");
    CHECK_TEXT(test_warnings(), "");
}

static void a_cut_at_any_byte_is_noticed(void)
{
    write_stream();
    char lane[16];
    for (size_t size = 8; size < first_chunk; size++)
        CHECK_FAILS(read_stream(size, lane), LVDS_ERROR_INPUT, "cut short");
    for (size_t size = first_chunk; size < file_size; size++) {
        size_t kept = size - first_chunk;
        CHECK_STATUS(read_stream(size, lane), LVDS_END);
        CHECK_TEXT(lane, kept < 26 ? "" : kept < 49 ? "cd" : "cd|c");
        CHECK_CONTAINS(test_warnings(), "cut short");
    }
}

static void damage_and_later_versions_are_told_apart(void)
{
    char lane[16];
    write_stream();
    file[40] ^= 1;
    CHECK_FAILS(read_stream(file_size, lane), LVDS_ERROR_INPUT, "checksum");
    file[8] = 2;
    CHECK_FAILS(read_stream(file_size, lane), LVDS_ERROR_UNSUPPORTED, "version is 2");
    write_stream();
    file[first_chunk + 22] |= 0x80;
    file[first_chunk + 26 + 8] = 3;
    CHECK_FAILS(read_stream(file_size, lane), LVDS_ERROR_INPUT, "does not follow on");
    CHECK_TEXT(lane, "cd");
    CHECK_CONTAINS(test_warnings(), "link0_lane1 has bytes with bit 7 set");
}

static void an_optional_chunk_is_passed_over(void)
{
    char lane[16];
    write_stream();
    memmove(file + first_chunk + 26, file + first_chunk, file_size - first_chunk);
    lvds_put_u32(file + first_chunk, lvds_get_u32("note"));
    CHECK_STATUS(read_stream(file_size + 26, lane), LVDS_END);
    CHECK_TEXT(lane, "cd|c");
}

TEST_MAIN(TEST(the_bytes_are_as_documented), TEST(a_cut_at_any_byte_is_noticed),
          TEST(damage_and_later_versions_are_told_apart), TEST(an_optional_chunk_is_passed_over))
