#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "io/input.h"
#include "support/scratch.h"
#include "support/test.h"

enum { LARGE = 9 << 20 }; /* past what a recording keeps in memory */

static uint8_t content[LARGE];

static void fill_content(void)
{
    for (size_t i = 0; i < LARGE; i++)
        content[i] = (uint8_t)(i ^ i >> 8 ^ i >> 16);
}

static const char *gzipped(const char *name, const char *how, const void *bytes, unsigned size)
{
    gzFile file = gzopen(scratch_path(name), how);
    CHECK(file && gzwrite(file, bytes, size) == (int)size && gzclose(file) == Z_OK);
    return scratch_path(name);
}

static void check_content(lvds_input *input, size_t size)
{
    for (size_t at = 0; at < size;) {
        size_t want = 1 + lvds_random_below(test_random(), 700000);
        const uint8_t *bytes = NULL;
        size_t have = 0;
        CHECK_OK(lvds_input_peek(input, want, &bytes, &have));
        want = LVDS_MIN(want, size - at);
        CHECK(have >= want && memcmp(bytes, content + at, want) == 0);
        lvds_input_consume(input, want);
        at += want;
        CHECK_EQUAL(lvds_input_offset(input), at);
    }
}

static void check_twice(const char *path)
{
    lvds_input *input = NULL;
    CHECK_OK(lvds_input_open(test_context(), path, LVDS_INPUT_REWINDABLE, &input));
    check_content(input, LARGE / 2 + 100000);
    CHECK_OK(lvds_input_rewind(input));
    lvds_input_settle(input);
    check_content(input, LARGE);
    CHECK_STATUS(lvds_input_skip(input, 1), LVDS_END);
    lvds_input_free(input);
}

static void files_gzip_and_pipes_give_the_same_bytes_twice(void)
{
    fill_content();
    check_twice(scratch_file("plain", content, LARGE));
    gzipped("members.gz", "wb1", content, 1000);
    check_twice(gzipped("members.gz", "ab1", content + 1000, LARGE - 1000));

    const char *fifo = scratch_path("fifo");
    CHECK(mkfifo(fifo, 0600) == 0);
    pid_t writer = fork();
    if (writer == 0) {
        FILE *file = fopen(fifo, "wb");
        _exit(!file || fwrite(content, 1, LARGE, file) != LARGE || fclose(file) != 0);
    }
    check_twice(fifo);
    int status = -1;
    CHECK(waitpid(writer, &status, 0) == writer && status == 0);
    CHECK_TEXT(test_warnings(), "");
}

static void cut_gzip_warns_and_damaged_gzip_fails(void)
{
    test_fill_random(content, 100000);
    size_t size = 0;
    char *packed = scratch_load(gzipped("whole.gz", "wb", content, 100000), &size);
    const char *cut = scratch_file("cut.gz", packed, size / 2);
    packed[size / 2] ^= 1;
    const char *damaged = scratch_file("damaged.gz", packed, size);
    free(packed);

    lvds_input *input = NULL;
    CHECK_OK(lvds_input_open(test_context(), cut, 0, &input));
    check_content(input, 49000);
    CHECK_STATUS(lvds_input_skip(input, 50000), LVDS_END);
    CHECK_CONTAINS(test_warnings(), "cut.gz: the gzip data is cut short");
    lvds_input_free(input);
    CHECK_OK(lvds_input_open(test_context(), damaged, 0, &input));
    CHECK_FAILS(lvds_input_skip(input, 100001), LVDS_ERROR_INPUT,
                "damaged.gz: the gzip data is damaged");
    lvds_input_free(input);
}

static void check_text(const char *bytes, size_t size, const char *expected)
{
    lvds_input *input = NULL;
    char *text = NULL;
    CHECK_OK(lvds_input_open(test_context(), scratch_file("text", bytes, size), 0, &input));
    CHECK_OK(lvds_input_read_text(input, &text));
    CHECK_TEXT(text, expected);
    free(text);
    lvds_input_free(input);
}

static void text_in_any_unicode_form_becomes_utf_8(void)
{
    check_text("\xef\xbb\xbf"
               "1\xc2\xb5s",
               7, "1\xc2\xb5s");
    check_text("\xff\xfe"
               "1\0\xb5\0s\0",
               8, "1\xc2\xb5s");
    check_text("\xfe\xff\0"
               "1\0\xb5\0s",
               8, "1\xc2\xb5s");
    check_text("\xff\xfe\0\0x\0\0\0", 8, "x");
    check_text("t\0i\0m\0e\0", 8, "time");
    check_text("\xff\xfex\0\x00\xd8y\0", 8, "x?y");
}

static void a_missing_file_is_named(void)
{
    lvds_input *input = NULL;
    CHECK_FAILS(lvds_input_open(test_context(), scratch_path("absent.sr"), 0, &input),
                LVDS_ERROR_INPUT, "absent.sr: cannot read");
    CHECK(!input);
}

static void a_file_that_shrinks_is_an_error(void)
{
    lvds_input *input = NULL;
    CHECK_OK(lvds_input_open(test_context(), scratch_file("shrinks", content, LARGE), 0, &input));
    CHECK(truncate(scratch_path("shrinks"), LARGE / 2) == 0);
    CHECK_FAILS(lvds_input_skip(input, LARGE), LVDS_ERROR_INPUT, "shrinks: it shrank");
    lvds_input_free(input);
}

static void cancelling_ends_a_wait_for_a_silent_pipe(void)
{
    lvds_input *input = NULL;
    CHECK(mkfifo(scratch_path("silent"), 0600) == 0);
    lvds_context_cancel(test_context());
    CHECK_STATUS(lvds_input_open(test_context(), scratch_path("silent"), 0, &input),
                 LVDS_ERROR_CANCELLED);
}

TEST_MAIN(TEST(files_gzip_and_pipes_give_the_same_bytes_twice),
          TEST(cut_gzip_warns_and_damaged_gzip_fails), TEST(text_in_any_unicode_form_becomes_utf_8),
          TEST(a_missing_file_is_named), TEST(a_file_that_shrinks_is_an_error),
          TEST(cancelling_ends_a_wait_for_a_silent_pipe))
