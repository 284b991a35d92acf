/* Our archives, as libzip reads them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zip.h>

#include "formats/output/zip.h"
#include "support/scratch.h"
#include "support/test.h"

enum { SIZE = 300 };

/* Some members are too small to gain from compression, and are stored. */
static size_t make_member(uint64_t index, char name[32], uint8_t bytes[SIZE])
{
    snprintf(name, 32, "m%u", (unsigned)index);
    memset(bytes, (int)(index % 251), SIZE);
    return index % 1000 == 1 ? SIZE : 1;
}

/* The archive starts `hole` bytes into a sparse file, which is quicker than writing gigabytes. */
static void check_archive(uint64_t members, uint64_t hole)
{
    static lvds_spout out;
    char name[32];
    uint8_t bytes[SIZE];
    FILE *file = fopen(scratch_path("a.zip"), "w");
    CHECK(file && ftruncate(fileno(file), (off_t)hole) == 0);
    snprintf(name, sizeof name, "/dev/fd/%d", fileno(file)); /* which is appended to */
    memset(&out, 0, sizeof out);
    CHECK_OK(lvds_spout_open(test_context(), name, true, &out));
    lvds_zip_writer writer = {&out, .offset = hole};
    for (uint64_t i = 0; i < members; i++)
        CHECK_OK(lvds_zip_writer_add(&writer, name, bytes, make_member(i, name, bytes)));
    CHECK_OK(lvds_zip_writer_finish(&writer));
    CHECK_OK(lvds_spout_commit(&out));
    lvds_zip_writer_release(&writer);
    lvds_spout_release(&out);
    fclose(file);

    zip_t *archive = zip_open(scratch_path("a.zip"), ZIP_RDONLY, NULL);
    CHECK(archive != NULL);
    CHECK_EQUAL(zip_get_num_entries(archive, 0), members);
    for (uint64_t i = 0; i < members; i += 1 + i / 8) {
        uint8_t read[SIZE + 1];
        size_t size = make_member(i, name, bytes);
        zip_file_t *member = zip_fopen(archive, name, 0);
        CHECK(member != NULL);
        CHECK_EQUAL(zip_fread(member, read, sizeof read), size);
        CHECK(memcmp(read, bytes, size) == 0);
        CHECK_EQUAL(zip_fclose(member), 0);
    }
    zip_discard(archive);
}

static void a_plain_archive(void)
{
    check_archive(3, 0);
}

static void more_members_than_16_bits_count(void)
{
    check_archive(UINT16_MAX + 2, 0);
}

static void members_on_both_sides_of_4_gb(void)
{
    check_archive(9, UINT32_MAX - 100);
}

TEST_MAIN(TEST(a_plain_archive), TEST(more_members_than_16_bits_count),
          TEST(members_on_both_sides_of_4_gb))
