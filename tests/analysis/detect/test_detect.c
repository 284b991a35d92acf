#include <string.h>

#include "analysis/detect/options.h"
#include "support/files/gallery.h"
#include "support/files/scramble.h"
#include "support/test.h"

enum { WIDTH = 96, HEIGHT = 32 };

static const char private_table[] =
    "G2 R7 R6 R5 R4 R3 R2 B3 B2 G7 G6 G5 G4 G3 DE VS HS B7 B6 B5 B4 "
    "-- B9 B8 G9 G8 R9 R8 -- B1 B0 G1 G0 R1 R0 ";

/* The capture under test, and what detection made of it. */
static lvds_picture picture;
static scramble capture;
static lvds_reading reading;
static size_t clocks_needed;
static lvds_string options;

static void release(void)
{
    scramble_release(&capture);
    capture = (scramble){0};
    lvds_picture_release(&picture);
    lvds_string_release(&options);
}

/* The picture is the same in every run: some pictures are rightly ambiguous. */
static void make(gallery_kind kind, const scramble_plan *plan)
{
    uint64_t random = 5;
    release();
    CHECK_OK(lvds_picture_alloc(test_context(), plan->mode.h.active, plan->mode.v.active,
                                LVDS_RGB48LE, &picture));
    gallery_draw(kind, &random, &picture);
    scramble_make(plan, &picture, &random, &capture);
}

static void make_plain(gallery_kind kind, const char *mapping, unsigned links)
{
    scramble_plan plan = scramble_plain(mapping, links, WIDTH, HEIGHT);
    make(kind, &plan);
}

/* `given` holds names and values in turn, and ends in NULL. "lanes" only says that the traces were
 * listed: the wire has put them in order before detection sees them. */
static lvds_status detect(const char *const *given)
{
    lvds_settings *settings = NULL;
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    for (; *given; given += 2)
        CHECK_OK(lvds_settings_set(test_context(), settings, given[0], given[1]));
    capture.info.ordered = lvds_setting_given(settings, "lanes");
    test_forget_messages();
    lvds_status status =
        scramble_detect(test_context(), &capture, settings, &reading, &clocks_needed);
    lvds_settings_free(settings);
    lvds_string_release(&options);
    if (status == LVDS_OK)
        lvds_reading_print_options(&reading, &capture.info, &options);
    return status;
}

#define DETECT(...) detect((const char *const[]){__VA_ARGS__, NULL})
#define LISTED "lanes", "all"

static void check_exact_and_sure(void)
{
    CHECK_TEXT(test_warnings(), "");
    CHECK_EQUAL(reading.ambiguous, 0);
    CHECK(scramble_is_exact(&capture, &reading));
}

static void invert_trace(size_t trace)
{
    for (size_t i = 0; i < capture.plan.clocks; i++)
        capture.traces[trace][i] ^= LVDS_SYMBOL_MASK;
}

static void exchange_traces(size_t a, size_t b)
{
    uint8_t *kept = capture.traces[a];
    capture.traces[a] = capture.traces[b];
    capture.traces[b] = kept;
}

static void every_mapping_and_layout_is_found_in_any_order(void)
{
    for (unsigned i = 0; i < 25; i++) {
        scramble_plan plan = scramble_plain(lvds_mapping_at(i % 5)->name, 1U << (i / 5 + 1) / 2,
                                            3 * WIDTH, 2 * HEIGHT);
        plan.mode.layout = i / 5 == 2 || i / 5 == 4 ? LVDS_SPLIT : LVDS_INTERLEAVED;
        plan.shuffled = true;
        plan.blanking = (scramble_blanking)(i % 2);
        plan.control_on_link_0_only = i % 3 == 0;
        plan.mode.reserved_high = i % 4 == 0;
        make(GALLERY_PHOTO, &plan);
        CHECK_OK(DETECT(NULL));
        /* The last two of ten bits may be all noise, and then their lanes stay in doubt. */
        bool ends_in_noise = strcmp(plan.mode.mapping.name, "jeida-30") == 0;
        if (ends_in_noise && *test_warnings())
            CHECK_EQUAL(reading.ambiguous & ~(unsigned)(LVDS_KEY_LANES | LVDS_KEY_INVERTED), 0);
        else
            check_exact_and_sure();
        CHECK_TEXT(reading.map.mode.mapping.name, plan.mode.mapping.name);
        CHECK_EQUAL(reading.map.mode.reserved_high, plan.mode.reserved_high && i % 5 > 0);
    }
}

static void timing_is_measured_even_with_the_syncs_exchanged(void)
{
    scramble_plan plan = scramble_plain("jeida-24", 2, WIDTH, HEIGHT);
    plan.mode.h.polarity = LVDS_SYNC_NEGATIVE;
    plan.mode.v.polarity = LVDS_SYNC_POSITIVE;
    plan.syncs_exchanged = true;
    make(GALLERY_PHOTO, &plan);
    capture.info.clock_hz = 64 * 38 * 50;
    CHECK_OK(DETECT(NULL));
    check_exact_and_sure();
    CHECK(memcmp(&reading.map.mode.h, &(lvds_timing){96, 128, 8, 12, LVDS_SYNC_NEGATIVE},
                 sizeof(lvds_timing)) == 0);
    CHECK(memcmp(&reading.map.mode.v, &(lvds_timing){32, 38, 1, 2, LVDS_SYNC_POSITIVE},
                 sizeof(lvds_timing)) == 0);
    CHECK_NEAR(reading.map.mode.rate, 50, 1e-9);
}

static void delays_and_mirroring_are_found_and_can_be_given(void)
{
    scramble_plan plan = scramble_plain("vesa-24", 2, WIDTH, HEIGHT);
    plan.mode.mirror = true;
    plan.phase = -2;
    plan.link_delay[1] = 3;
    make(GALLERY_PHOTO, &plan);
    invert_trace(1);
    CHECK_OK(DETECT(NULL));
    CHECK_CONTAINS(test_warnings(), "symbols do not start where the clock");
    CHECK_TEXT(
        options.text,
        "--mapping vesa-24 --mirror --links 2 --layout interleaved --lanes D0,D1,D2,D3,D4,D5,D6,D7 "
        "--invert D1 --delay D0=-2,D1=-2,D2=-2,D3=-2,D4=19,D5=19,D6=19,D7=19");
    CHECK_OK(DETECT("delay", "-2,D4=19,D5=19,D6=19,D7=19"));
    check_exact_and_sure();
    CHECK_OK(DETECT("delay", "0"));
    CHECK_EQUAL(reading.map.wiring.lane[1][0].delay, 0);
    CHECK_CONTAINS(test_warnings(), "looks like --delay D0=-2,");
    CHECK_FAILS(DETECT("delay", "D9=1"), LVDS_ERROR_USAGE, "'D9', which is not one of its lanes");
    CHECK_FAILS(DETECT("delay", "1.5"), LVDS_ERROR_USAGE, "not a whole number of bit times");
}

static void de_active_low_is_read_with_a_warning_unless_it_is_given(void)
{
    for (unsigned links = 1; links <= 2; links++) {
        scramble_plan plan = scramble_plain("vesa-24", links, WIDTH, HEIGHT);
        plan.de_active_low = true;
        make(GALLERY_PHOTO, &plan);
        CHECK_OK(DETECT(NULL));
        CHECK(scramble_is_exact(&capture, &reading));
        CHECK_CONTAINS(test_warnings(), "DE is active low");
        CHECK_CONTAINS(options.text, "--de-active low");
        CHECK_OK(DETECT("de-active", "low"));
        check_exact_and_sure();
    }
}

/* As the fourth lane of vesa-24, the spare would make the same picture a quarter as bright. */
static void an_idle_spare_beside_a_bright_picture_is_no_fourth_lane(void)
{
    scramble_plan plan = scramble_plain("jeida-18", 1, WIDTH, HEIGHT);
    plan.strangers = 1;
    plan.strangers_idle = true;
    make(GALLERY_PHOTO, &plan);
    for (int level = 0; level <= LVDS_SYMBOL_MASK; level += LVDS_SYMBOL_MASK) {
        memset(capture.traces[3], level, plan.clocks);
        CHECK_OK(DETECT(NULL));
        CHECK_TEXT(options.text, "--mapping jeida-18 --links 1 --lanes D0,D1,D2");
        CHECK(scramble_is_exact(&capture, &reading));
    }
}

/* Nothing in a flat field says which mapping made its colour. */
static void rivals_with_other_pictures_become_candidates(void)
{
    make_plain(GALLERY_FLAT, "jeida-24", 1);
    CHECK_OK(DETECT(NULL));
    CHECK_CONTAINS(test_warnings(), "--candidates");
    CHECK(reading.candidate_count > 0);
    size_t right = scramble_gives_picture(&capture, &reading.map);
    for (size_t i = 0; i < reading.candidate_count; i++)
        right += scramble_gives_picture(&capture, &reading.candidates[i]);
    CHECK_EQUAL(right, 1);
    make_plain(GALLERY_PHOTO, "jeida-24", 1);
    CHECK_OK(DETECT(NULL));
    CHECK_EQUAL(reading.candidate_count, 0);
}

static void bars_leave_the_mapping_open(void)
{
    make_plain(GALLERY_BARS, "jeida-24", 1);
    CHECK_OK(DETECT(NULL));
    CHECK_EQUAL(reading.ambiguous, LVDS_KEY_MAPPING);
    CHECK_TEXT(options.text, "--mapping vesa-24 --links 1 --lanes D0,D1,D2,D3");
    /* Both mappings give these bars, so there is nothing to warn of. */
    CHECK_TEXT(test_warnings(), "");
    CHECK_EQUAL(reading.candidate_count, 0);
    CHECK_OK(DETECT("mapping", "jeida-24"));
    check_exact_and_sure();
}

static void a_flat_field_leaves_link_order_and_layout_open(void)
{
    make_plain(GALLERY_FLAT, "vesa-24", 2);
    CHECK_OK(DETECT(NULL));
    CHECK(reading.ambiguous & LVDS_KEY_LANES && reading.ambiguous & LVDS_KEY_LAYOUT);
    CHECK(reading.ambiguous & LVDS_KEY_MAPPING);
    CHECK_CONTAINS(options.text, "--links 2 --layout interleaved --lanes D0,D1,D2,D3,D4,D5,D6,D7");
}

static void what_is_given_stands_with_a_warning(void)
{
    make_plain(GALLERY_PHOTO, "jeida-24", 2);
    exchange_traces(0, 1);
    CHECK_OK(DETECT("mapping", "vesa-24"));
    CHECK_CONTAINS(options.text,
                   "--mapping vesa-24 --links 2 --layout interleaved --lanes D1,D0,D2,");
    CHECK_CONTAINS(test_warnings(), "looks like --mapping jeida-24");
    CHECK_OK(DETECT(LISTED, "mapping", "jeida-24"));
    CHECK_EQUAL(reading.map.wiring.lane[0][0].trace, 0);
    CHECK_CONTAINS(test_warnings(), "looks like --lanes D1,D0,D2,D3,D4,D5,D6,D7");
    CHECK_OK(DETECT("layout", "split"));
    CHECK_EQUAL(reading.map.mode.layout, LVDS_SPLIT);
    CHECK_CONTAINS(test_warnings(), "looks like --layout interleaved");
    CHECK_OK(DETECT("links", "1"));
    CHECK_CONTAINS(test_warnings(), "looks like --links 2");
    CHECK_FAILS(DETECT(LISTED, "mapping", "vesa-30"), LVDS_ERROR_USAGE,
                "8 lanes are given, but a vesa-30 link has 5");
}

static void listed_lanes_are_turned_over_unless_the_user_says_not(void)
{
    make_plain(GALLERY_PHOTO, "vesa-24", 1);
    invert_trace(3);
    CHECK_OK(DETECT(LISTED));
    CHECK(scramble_is_exact(&capture, &reading));
    CHECK_CONTAINS(test_warnings(), "polarity of D3 is reversed");
    CHECK_OK(DETECT(LISTED, "invert", "none"));
    CHECK(!reading.map.wiring.lane[0][3].inverted);
    CHECK_CONTAINS(test_warnings(), "looks like --invert D3");
}

static void as_wired_aligns_links_and_corrects_nothing_else(void)
{
    scramble_plan plan = scramble_plain("jeida-24", 2, WIDTH, HEIGHT);
    plan.phase = 1;
    plan.link_delay[1] = 2;
    make(GALLERY_PHOTO, &plan);
    invert_trace(0);
    exchange_traces(4, 5);
    CHECK_OK(DETECT(LISTED, "as-wired", NULL));
    CHECK_TEXT(test_warnings(), "");
    CHECK_TEXT(options.text,
               "--mapping jeida-24 --links 2 --layout interleaved --lanes D0,D1,D2,D3,D4,D5,D6,D7 "
               "--invert none --delay D4=14,D5=14,D6=14,D7=14 --de-active high");
    memset(capture.traces[2], 0, plan.clocks);
    memset(capture.traces[6], 0, plan.clocks);
    CHECK_OK(DETECT(LISTED, "as-wired", NULL));
    CHECK_TEXT(test_warnings(), "");
}

static void unprobed_lanes_are_named_and_de_is_borrowed(void)
{
    make_plain(GALLERY_PHOTO, "jeida-24", 2);
    capture.info.traces[2].name = NULL;
    CHECK_OK(DETECT(LISTED, "mapping", "jeida-24"));
    CHECK_CONTAINS(test_warnings(), "read as 0: B7 B6 B5 B4; DE is taken from another link");
    CHECK_EQUAL(reading.map.wiring.lane[0][2].trace, 6);
    CHECK_EQUAL(reading.map.wiring.lane[0][2].silent, 0x0f);
    CHECK_CONTAINS(options.text, "--lanes D0,D1,-,D3,");
    capture.info.traces[6].name = NULL;
    CHECK_FAILS(DETECT(LISTED, "mapping", "jeida-24"), LVDS_ERROR_INPUT, "it carries DE");
}

static void a_missing_top_lane_shows_in_wrapped_colours(void)
{
    make_plain(GALLERY_PHOTO, "vesa-24", 1);
    capture.info.count = 3;
    CHECK_OK(DETECT(NULL));
    CHECK_EQUAL(reading.ambiguous, LVDS_KEY_MAPPING);
    CHECK_CONTAINS(test_warnings(), "give --mapping vesa-24 --lanes D0,D1,D2,- to see");
    make_plain(GALLERY_PHOTO, "vesa-30", 1);
    capture.info.count = 4;
    CHECK_OK(DETECT(NULL));
    CHECK_CONTAINS(test_warnings(), "vesa-30 with lane 4 not probed");
}

static void three_lanes_are_sure_only_if_the_picture_would_show_a_fourth(void)
{
    make_plain(GALLERY_PHOTO, "jeida-18", 1);
    CHECK_OK(DETECT(NULL));
    check_exact_and_sure();
    static const gallery_kind kinds[] = {GALLERY_TEXT, GALLERY_DARK, GALLERY_RAMP};
    for (size_t i = 0; i < LVDS_COUNT(kinds); i++) {
        make_plain(kinds[i], "vesa-24", 1);
        capture.info.count = 3;
        CHECK_OK(DETECT(NULL));
        CHECK(reading.ambiguous & LVDS_KEY_MAPPING);
        CHECK_CONTAINS(test_warnings(), "vesa-24 with lane 3 not probed");
    }
}

/* Only the stars reach the top bits, which so never carry. */
static void make_night_sky(const char *mapping, unsigned links)
{
    scramble_plan plan = scramble_plain(mapping, links, 2 * WIDTH, 2 * HEIGHT);
    uint64_t random = 5;
    make(GALLERY_DARK, &plan);
    for (uint32_t i = 0; i < 4 * WIDTH * HEIGHT; i++) {
        uint16_t rgb[3];
        bool star = lvds_random_below(&random, 24) == 0;
        lvds_picture_get(&picture, i % (2 * WIDTH), i / (2 * WIDTH), rgb);
        for (unsigned c = 0; c < 3; c++)
            rgb[c] = (uint16_t)(star ? lvds_random(&random) : rgb[c] / 2U);
        lvds_picture_set(&picture, i % (2 * WIDTH), i / (2 * WIDTH), rgb);
    }
    scramble_release(&capture);
    scramble_make(&plan, &picture, &random, &capture);
}

static void a_night_sky_keeps_its_top_bits_on_top(void)
{
    for (unsigned i = 0; i < 5; i++) {
        make_night_sky(lvds_mapping_at(i)->name, 1 + i % 2);
        CHECK_OK(DETECT(NULL));
        CHECK(scramble_is_exact(&capture, &reading));
    }
}

static void a_dead_lane_on_one_link_is_named_and_splits_nothing(void)
{
    for (size_t dead = 4; dead < 8; dead++) {
        make_plain(GALLERY_PHOTO, "vesa-24", 2);
        memset(capture.traces[dead], 0, capture.plan.clocks);
        CHECK_OK(DETECT(LISTED, "mapping", "vesa-24"));
        CHECK_EQUAL(reading.map.mode.layout, LVDS_INTERLEAVED);
        CHECK_CONTAINS(test_warnings(), "nothing changes on");
        CHECK_CONTAINS(test_warnings(), capture.info.traces[dead].name);
    }
}

/* `sampled` has a digit for each trace. In file order it would be "00001111". */
static void detect_with_clocks(const char *sampled)
{
    capture.info.clock_count = 2;
    capture.info.clocks[0].name = "A";
    capture.info.clocks[1].name = "B";
    for (size_t t = 0; t < capture.info.count; t++)
        capture.info.traces[t].clock = (unsigned)(sampled[t] - '0');
    CHECK_OK(DETECT(NULL));
}

static void each_link_gets_a_clock_of_its_own(void)
{
    make_plain(GALLERY_PHOTO, "vesa-24", 2);
    exchange_traces(3, 7);
    detect_with_clocks("11100001");
    check_exact_and_sure();
    CHECK_CONTAINS(options.text, "--clock B,A ");
    detect_with_clocks("00001111");
    CHECK_TEXT(test_warnings(), "");
    CHECK_EQUAL(reading.ambiguous, LVDS_KEY_CLOCK);
    CHECK_CONTAINS(options.text, "--clock A,B ");
}

static void a_lane_late_by_the_wrong_clock_needs_no_delay_with_its_own(void)
{
    make_plain(GALLERY_PHOTO, "vesa-24", 2);
    uint8_t *late = capture.traces[1];
    for (size_t i = capture.plan.clocks - 1; i > 0; i--)
        late[i] = (uint8_t)((late[i - 1] << LVDS_SLOTS | late[i]) >> 1 & LVDS_SYMBOL_MASK);
    detect_with_clocks("01001111");
    CHECK_EQUAL(reading.map.wiring.lane[0][1].delay, 1);
    CHECK(!strstr(options.text, "--delay"));
    detect_with_clocks("00001111");
    CHECK_CONTAINS(options.text, "--delay D1=1");
}

static void noise_is_not_taken_for_a_picture(void)
{
    make_plain(GALLERY_NOISE, "jeida-24", 1);
    CHECK_OK(DETECT(NULL));
    CHECK_CONTAINS(test_warnings(), "no known mapping makes a smooth picture");
    CHECK_OK(DETECT(LISTED, "mapping", "jeida-24"));
    check_exact_and_sure();
    for (size_t i = 0; i < capture.plan.clocks; i++)
        capture.traces[2][i] = lvds_random(test_random()) & LVDS_SYMBOL_MASK;
    CHECK_FAILS(DETECT(NULL), LVDS_ERROR_INPUT, "regular pulses of DE");
}

static void a_longer_sample_is_asked_for_only_when_it_helps(void)
{
    scramble_plan plan = scramble_plain("jeida-24", 1, 480, 200);
    make(GALLERY_PHOTO, &plan);
    CHECK_OK(DETECT(NULL));
    CHECK_EQUAL(clocks_needed, 32768);
    memset(picture.pixels, 0, 100 * (size_t)picture.stride);
    scramble_release(&capture);
    scramble_make(&plan, &picture, test_random(), &capture);
    CHECK_OK(DETECT(NULL));
    CHECK_EQUAL(clocks_needed, 131072);
    check_exact_and_sure();
}

static void ident_decides_everything_from_a_few_lines(void)
{
    for (unsigned i = 0; i < 60; i++) {
        scramble_plan plan = scramble_any(test_random(), 64 + 4 * i, 16);
        size_t line = plan.mode.h.total / plan.mode.links;
        plan.first_clock = line * (plan.mode.v.sync + plan.mode.v.back_porch + i % 10);
        plan.clocks = 5 * line;
        plan.phase = 0;
        plan.strangers = 0;
        make(GALLERY_IDENT, &plan);
        CHECK_OK(DETECT(NULL));
        check_exact_and_sure();
    }
}

static void ident_is_found_among_many_bits_that_look_like_de(void)
{
    for (unsigned i = 0; i < 80; i++) {
        scramble_plan plan = scramble_any(test_random(), 1920, 16);
        size_t line = plan.mode.h.total / plan.mode.links;
        plan.first_clock =
            line * (plan.mode.v.sync + plan.mode.v.back_porch + 1 + i % 4) + line / 2;
        plan.clocks = (3 + i % 3) * line;
        plan.phase = 0;
        if (plan.mode.links < 4)
            continue;
        make(GALLERY_IDENT, &plan);
        CHECK_OK(DETECT(NULL));
        CHECK(scramble_is_exact(&capture, &reading));
    }
}

static void ident_gives_away_a_private_mapping(void)
{
    scramble_plan plan = scramble_plain("jeida-30", 2, WIDTH, HEIGHT);
    for (size_t i = 0; i < sizeof private_table / 3; i++) {
        const char name[] = {private_table[3 * i], private_table[3 * i + 1], '\0'};
        plan.mode.mapping.slots[i / LVDS_SLOTS][i % LVDS_SLOTS] = (uint8_t)lvds_bit_parse(name);
    }
    make(GALLERY_IDENT, &plan);
    invert_trace(4);
    exchange_traces(5, 9);
    CHECK_OK(DETECT(NULL));
    check_exact_and_sure();
    CHECK(lvds_mapping_equal(&reading.map.mode.mapping, &plan.mode.mapping));
    CHECK_TEXT(reading.map.mode.mapping.name, "derived");
    CHECK_CONTAINS(test_notes(), "--print mapping");
    CHECK_OK(DETECT("mapping", "vesa-30"));
    CHECK_CONTAINS(test_warnings(), "shows a private mapping");
    make(GALLERY_PHOTO, &plan);
    CHECK_OK(DETECT(NULL));
    CHECK(*test_warnings());
}

static void names_are_quoted_for_a_shell(void)
{
    make_plain(GALLERY_PHOTO, "jeida-18", 1);
    capture.info.traces[1].name = "it's $x[1]";
    CHECK_OK(DETECT(NULL));
    CHECK_CONTAINS(options.text, "--lanes 'D0,it'\\''s $x[1],D2'");
    release();
}

TEST_MAIN(TEST(every_mapping_and_layout_is_found_in_any_order),
          TEST(timing_is_measured_even_with_the_syncs_exchanged),
          TEST(delays_and_mirroring_are_found_and_can_be_given),
          TEST(de_active_low_is_read_with_a_warning_unless_it_is_given),
          TEST(an_idle_spare_beside_a_bright_picture_is_no_fourth_lane),
          TEST(rivals_with_other_pictures_become_candidates), TEST(bars_leave_the_mapping_open),
          TEST(a_flat_field_leaves_link_order_and_layout_open),
          TEST(what_is_given_stands_with_a_warning),
          TEST(listed_lanes_are_turned_over_unless_the_user_says_not),
          TEST(as_wired_aligns_links_and_corrects_nothing_else),
          TEST(unprobed_lanes_are_named_and_de_is_borrowed),
          TEST(a_missing_top_lane_shows_in_wrapped_colours),
          TEST(three_lanes_are_sure_only_if_the_picture_would_show_a_fourth),
          TEST(a_night_sky_keeps_its_top_bits_on_top),
          TEST(a_dead_lane_on_one_link_is_named_and_splits_nothing),
          TEST(each_link_gets_a_clock_of_its_own),
          TEST(a_lane_late_by_the_wrong_clock_needs_no_delay_with_its_own),
          TEST(noise_is_not_taken_for_a_picture),
          TEST(a_longer_sample_is_asked_for_only_when_it_helps),
          TEST(ident_decides_everything_from_a_few_lines),
          TEST(ident_is_found_among_many_bits_that_look_like_de),
          TEST(ident_gives_away_a_private_mapping), TEST(names_are_quoted_for_a_shell))
