#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "io/input.h"
#include "io/output.h"
#include "support/scratch.h"
#include "support/test.h"

static void check_file(const char *path, const char *expected)
{
    char *text = scratch_load(path, NULL);
    CHECK_TEXT(text, expected);
    free(text);
}

static void the_old_file_stands_until_the_new_one_is_committed(void)
{
    const char *path = scratch_text("kept", "old");
    CHECK(chmod(path, 0640) == 0);
    for (int commit = 0; commit < 2; commit++) {
        lvds_output *output = NULL;
        CHECK_OK(lvds_output_open(test_context(), path, &output));
        CHECK_OK(lvds_output_write(output, "new 7", 5));
        CHECK_OK(lvds_output_write_parts(output, (struct iovec[]){{" a", 2}, {"b", 1}}, 2));
        check_file(path, "old");
        if (commit)
            CHECK_OK(lvds_output_commit(output));
        lvds_output_free(output);
    }
    check_file(path, "new 7 ab");
    struct stat file;
    CHECK(stat(path, &file) == 0 && (file.st_mode & 0777) == 0640);
}

static void a_symbolic_link_is_followed(void)
{
    CHECK(symlink(scratch_text("target", "old"), scratch_path("link")) == 0);
    CHECK_OK(lvds_output_save(test_context(), scratch_path("link"), "new", 3));
    check_file(scratch_path("target"), "new");
}

static void an_input_is_never_replaced_under_any_name(void)
{
    lvds_input *input = NULL;
    CHECK_OK(lvds_input_open(test_context(), scratch_text("capture", "data"), 0, &input));
    CHECK(link(scratch_path("capture"), scratch_path("alias")) == 0);
    CHECK_FAILS(lvds_output_save(test_context(), scratch_path("alias"), "x", 1), LVDS_ERROR_USAGE,
                "also an input");
    lvds_input_free(input);
}

static void failures_name_the_file_and_a_remedy(void)
{
    CHECK_FAILS(lvds_output_save(test_context(), "/dev/full", "x", 1), LVDS_ERROR_OUTPUT,
                "free some space");
    CHECK_FAILS(lvds_output_save(test_context(), scratch_path("no/such"), "x", 1),
                LVDS_ERROR_OUTPUT, "make its folder first");
}

TEST_MAIN(TEST(the_old_file_stands_until_the_new_one_is_committed),
          TEST(a_symbolic_link_is_followed), TEST(an_input_is_never_replaced_under_any_name),
          TEST(failures_name_the_file_and_a_remedy))
