/* Saleae's exports, which have a file for each channel, and the merging of any files. */
#include <sys/stat.h>

#include "base/bytes.h"
#include "formats/capture/capture_checks.h"

#define FILES(...)                                                                                 \
    (const char *const[]){__VA_ARGS__}, LVDS_COUNT(((const char *const[]){__VA_ARGS__}))

/* Writes the magic and then a field for each letter: i is 32 bits, q 64, f a float, d a double. */
static const char *saleae(const char *name, const char *fields, const double *values)
{
    uint8_t bytes[256] = "<SALEAE>";
    uint8_t *at = bytes + 8;
    for (; *fields; at += *fields == 'i' || *fields == 'f' ? 4 : 8, fields++, values++) {
        if (*fields == 'f')
            lvds_put_f32(at, (float)*values);
        else if (*fields == 'd')
            lvds_put_f64(at, *values);
        else
            lvds_put_u64(at, (uint64_t)*values);
    }
    return scratch_file(name, bytes, (size_t)(at - bytes));
}
#define SALEAE(name, fields, ...) saleae(name, fields, (const double[]){__VA_ARGS__})

/* One edge, from low to high. Times are in picoseconds. */
static const char *one_edge(const char *name, double begin, double edge, double end)
{
    return SALEAE(name, "iiiddqd", 0, 0, 0, begin * 1e-12, end * 1e-12, 1, edge * 1e-12);
}

/* Four samples a nanosecond apart, rising by a volt each. */
static const char *ramp(const char *name, double begin)
{
    return SALEAE(name, "iidqqqffff", 0, 1, begin * 1e-9, 1e9, 1, 4, 0, 1, 2, 3);
}

static void digital_exports_are_edges(void)
{
    CHECK_CLEAN(read_file(SALEAE("digital_6.bin", "iiiddqdd", 0, 0, 1, -1e-9, 4e-9, 2, 0, 2.5e-9)),
                "digital_6=1011");
    CHECK_SEEN_AT("0,1000,3500,5000");
    CHECK_NEAR(seen.info.origin, -1e-9, 0);
    CHECK_CLEAN(read_file(SALEAE("d.bin",
                                 "iiq"
                                 "idddqd"
                                 "idddq",
                                 1, 0, 2, 0, 5e8, 0, 4e-9, 1, 2e-9, 0, 5e8, 8e-9, 9e-9, 0)),
                "d=011/00");
    CHECK_SEEN_AT("0,2000,4000,8000,9000");
    CHECK_NEAR(seen.info.sample_rate, 5e8, 0);
}

static void analog_exports_are_samples(void)
{
    CHECK_CLEAN(read_file(SALEAE("a.bin", "iidqqqff", 0, 1, 0.5, 5e7, 2, 2, 1.25, -3)),
                "a=1.25,-3");
    CHECK_NEAR(seen.info.sample_rate, 2.5e7, 0);
    CHECK_CLEAN(read_file(SALEAE("a.bin",
                                 "iiq"
                                 "dddqqff"
                                 "dddqqf",
                                 1, 1, 2, 0, 0, 1e6, 1, 2, 1, 2, 1, 1, 1e6, 1, 1, 3)),
                "a=1,2/3");
}

static void damaged_exports_are_named(void)
{
    CHECK_WARNED(read_file(SALEAE("d", "iiiddqdf", 0, 0, 1, 0, 9, 1e15, 1, 0)), "d=10",
                 "cut short");
    CHECK_WARNED(read_file(SALEAE("a", "iidqqqf", 0, 1, 0, 1e6, 1, 2, 7)), "a=7", "cut short");
    CHECK_FAILS(read_file(SALEAE("d", "iiiddqdd", 0, 0, 1, 0, 9, 2, 2, 1)), LVDS_ERROR_INPUT,
                "out of order");
    CHECK_FAILS(read_file(SALEAE("d", "iii", 0, 0, 1)), LVDS_ERROR_INPUT, "ends before any data");
    CHECK_FAILS(read_file(SALEAE("d", "ii", 2, 100)), LVDS_ERROR_UNSUPPORTED, "Export Data");
}

static void edges_merge_by_time_and_are_undefined_outside_their_file(void)
{
    CHECK_CLEAN(
        read_files(FILES(one_edge("a", 0, 5, 20), one_edge("b", 0, 7, 20), one_edge("c", 3, 5, 9)),
                   NULL),
        "a=001111 b=000111 c=x0111x");
    CHECK_SEEN_AT("0,3,5,7,9,20");
}

static void samples_at_one_rate_stay_samples_on_one_grid(void)
{
    CHECK_CLEAN(
        read_files(FILES(ramp("a", 0), ramp("b", 0.001), ramp("c", 1), ramp("d", 0.25)), NULL),
        "a=1,2,3 b=1,2,3 c=0,1,2 d=0.75,1.75,2.75");
    CHECK(!seen.info.timed);
    CHECK_FAILS(read_files(FILES(ramp("a", 0), ramp("b", 50)), NULL), LVDS_ERROR_INPUT,
                "a: it ends before");
}

static void samples_are_interpolated_among_edges(void)
{
    CHECK_CLEAN(read_files(FILES(ramp("v", 0), one_edge("d", 0, 1500, 3000)), NULL),
                "v=0,1,1.5,2,3 d=00111");
    CHECK_SEEN_AT("0,1000,1500,2000,3000");
}

static void names_that_clash_take_the_name_of_their_file(void)
{
    static const uint8_t longer[200] = {2, 1};
    const char *const *paths = (const char *const[]){
        scratch_file("left.bin", "\1\2", 2), scratch_file("right.bin", longer, sizeof longer)};
    CHECK_WARNED(read_files(paths, 2, OPTIONS("channels", "2")),
                 "left.0=10 left.1=01 right.0=01 right.1=10", "left.bin: it ends before");
    CHECK_WARNED(read_files(paths, 2, OPTIONS("channels", "1")), "left=10 right=01", "ends before");
    CHECK_FAILS(read_files(FILES(paths[0], ramp("v", 0)), OPTIONS("channels", "1")),
                LVDS_ERROR_USAGE, "--sample-rate");
}

static void a_folder_gives_its_captures_in_natural_order(void)
{
    CHECK(mkdir(scratch_path("export"), 0700) == 0);
    CHECK_FAILS(read_file(scratch_path("export")), LVDS_ERROR_INPUT, "no files");
    scratch_text("export/screen.png", "\x89PNG\r\n");
    CHECK_FAILS(read_file(scratch_path("export")), LVDS_ERROR_INPUT, "a picture");
    scratch_text("export/notes.txt", "second try\n");
    one_edge("export/digital_10.bin", 0, 1, 3);
    one_edge("export/digital_2.bin", 0, 2, 3);
    one_edge("export/._digital_2.bin", 0, 2, 3);
    CHECK_CLEAN(read_file(scratch_path("export")), "digital_2=0011 digital_10=0111");
    scratch_text("export/digital_3.bin", "<SALEAE>");
    CHECK_WARNED(read_file(scratch_path("export")), "digital_2=0011 digital_10=0111", "left out");
}

TEST_MAIN(TEST(digital_exports_are_edges), TEST(analog_exports_are_samples),
          TEST(damaged_exports_are_named),
          TEST(edges_merge_by_time_and_are_undefined_outside_their_file),
          TEST(samples_at_one_rate_stay_samples_on_one_grid),
          TEST(samples_are_interpolated_among_edges),
          TEST(names_that_clash_take_the_name_of_their_file),
          TEST(a_folder_gives_its_captures_in_natural_order))
