#include "state/words.h"
#include "viewer/rig.h"

enum { DE_LANE = 2, DE_MASK = 0x40 };

static void drop_de(const rig *bench, int from, int to, int y, int number)
{
    for (size_t i = rig_clock(bench, from, y, number); i < rig_clock(bench, to, y, number); i++)
        bench->symbols.lane[0][DE_LANE][i] &= (uint8_t)~DE_MASK;
}

/* In frame 1, line 2 is short, line 5 missing and line 8 long. */
static void damage(const rig *bench)
{
    drop_de(bench, 20, WIDTH, 2, 1);
    drop_de(bench, 0, WIDTH, 5, 1);
    bench->symbols.lane[0][DE_LANE][rig_clock(bench, WIDTH, 8, 1)] |= DE_MASK;
}

static lvds_status compare_frame(void *user, const lvds_frame *decoded)
{
    rig *bench = user;
    player_go_to(&bench->view.play, decoded->index);
    const viewer *view = rig_settle(bench);
    CHECK_EQUAL(view->shown.number, decoded->index);
    CHECK_EQUAL(view->painted.area.width, decoded->picture.width);
    CHECK_EQUAL(view->painted.area.height, decoded->picture.height);
    for (uint32_t i = 0; i < WIDTH * decoded->picture.height; i++) {
        uint16_t rgb[COLOURS];
        lvds_picture_get(&decoded->picture, i % WIDTH, i / WIDTH, rgb);
        CHECK_EQUAL(view->painted.pixels[i],
                    (rgb[0] >> 8) << 16 | (rgb[1] >> 8) << 8 | rgb[2] >> 8);
    }
    return LVDS_OK;
}

/* Damaged, cut at both ends, and with a gap from the middle of one line to that of another. */
static void compare_with_the_decoder(lvds_mode mode)
{
    rig bench;
    rig_encode(&bench, mode, 6);
    if (!mode.mirror)
        damage(&bench);
    size_t cuts[] = {rig_clock(&bench, 12, 7, 0), rig_clock(&bench, 8, 3, 3),
                     rig_clock(&bench, 20, 6, 3), rig_clock(&bench, 16, 9, 5)};
    lvds_symbols runs[] = {lvds_symbols_slice(&bench.symbols, cuts[0], cuts[1] - cuts[0]),
                           lvds_symbols_slice(&bench.symbols, cuts[2], cuts[3] - cuts[2])};
    runs[1].after_gap = true;
    rig_start(&bench, rig_write(&bench, scratch_path("cut.lvds"), runs, 2));
    CHECK_EQUAL(rig_settle(&bench)->shown.number, 1);
    CHECK(bench.view.range.end >= 6);

    lvds_decoder *decoder = NULL;
    CHECK_OK(
        lvds_decoder_create(test_context(), &mode, LVDS_RGB24, compare_frame, &bench, &decoder));
    CHECK_OK(lvds_decoder_feed(decoder, &runs[0]));
    CHECK_OK(lvds_decoder_feed(decoder, &runs[1]));
    CHECK_OK(lvds_decoder_finish(decoder));
    CHECK_EQUAL(bench.view.shown.number + 1, bench.view.range.end);
    lvds_decoder_free(decoder);
    rig_release(&bench);
}

static void pictures_are_the_decoders_in_every_mode(void)
{
    for (size_t i = 0; lvds_mapping_at(i); i++) {
        for (unsigned kind = 0; kind < 6; kind++) {
            lvds_mode mode = rig_mode(lvds_mapping_at(i)->name, 1U << kind / 2);
            mode.layout = kind % 2 && kind > 1 ? LVDS_SPLIT : LVDS_INTERLEAVED;
            mode.mirror = kind == 1;
            compare_with_the_decoder(mode);
        }
    }
}

static void the_raster_shows_blanking_syncs_and_damage(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 2), 3);
    damage(&bench);
    const viewer *view = rig_open(&bench);
    rig_type(&bench, ".v");
    box area = view->painted.area;
    CHECK(area.x == -H_START && area.y == -V_START);
    CHECK(area.width == H_TOTAL && area.height == V_TOTAL);
    CHECK_EQUAL(painted_pixel(view, 7, 3), sent_pixel(7, 3, 1));
    CHECK_EQUAL(painted_pixel(view, -9, 3), RASTER_HS);
    CHECK_EQUAL(painted_pixel(view, -8, 3), RASTER_BLANK);
    CHECK_EQUAL(painted_pixel(view, 5, -4), RASTER_VS);
    CHECK_EQUAL(painted_pixel(view, 5, -3), RASTER_BLANK);
    CHECK_EQUAL(painted_pixel(view, -12, -4), RASTER_HS_AND_VS);
    CHECK_EQUAL(painted_pixel(view, 19, 2), sent_pixel(19, 2, 1));
    CHECK_EQUAL(painted_pixel(view, 20, 2), RASTER_WRONG_DE);
    CHECK_EQUAL(painted_pixel(view, 0, 5), RASTER_WRONG_DE);
    CHECK_EQUAL(painted_pixel(view, WIDTH + 1, 8), RASTER_WRONG_DE);
    CHECK_EQUAL(painted_pixel(view, WIDTH + 2, 8), RASTER_BLANK);

    tone colour = TONE_PLAIN;
    CHECK_TEXT(words_frame(view, &colour).text,
               "1 line short \u00b7 1 line long \u00b7 1 line missing");
    uint64_t damaged[DAMAGE_KEPT];
    CHECK(indexer_damaged(view->index, damaged) == 1 && damaged[0] == 1);
    rig_release(&bench);
}

static void what_was_not_captured_is_not_made_up(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 2);
    size_t first = rig_clock(&bench, 10, 7, 0);
    lvds_symbols run = lvds_symbols_slice(&bench.symbols, first, bench.symbols.clocks - first);
    rig_start(&bench, rig_write(&bench, scratch_path("late.lvds"), &run, 1));
    const viewer *view = rig_settle(&bench);
    rig_type(&bench, ",v");
    CHECK_EQUAL(painted_pixel(view, 10, 7), sent_pixel(10, 7, 0));
    CHECK_EQUAL(painted_pixel(view, 9, 7), RASTER_NOT_CAPTURED);
    CHECK_EQUAL(painted_pixel(view, 20, 3), RASTER_NOT_CAPTURED);
    CHECK_EQUAL(painted_pixel(view, 20, -2), RASTER_NOT_CAPTURED);
    CHECK(!frame_inspect(&view->shown, &view->current, 20, 3).captured);
    CHECK_EQUAL(frame_inspect(&view->shown, &view->current, 10, 7).clock, 0);
    rig_release(&bench);
}

/* As vesa-24 these are red 0xa5, green 0x3c and blue 0xc1. */
static const uint8_t known_symbols[] = {0x25, 0x3e, 0x50, 0x32};

static const viewer *open_with_known_pixel(rig *bench)
{
    rig_encode(bench, rig_mode("vesa-24", 2), 1);
    for (size_t lane = 0; lane < COUNT(known_symbols); lane++)
        bench->symbols.lane[1][lane][rig_clock(bench, 5, 3, 0)] = known_symbols[lane];
    return rig_open(bench);
}

static void the_inspector_finds_a_pixels_link_clock_time_and_bits(void)
{
    rig bench;
    const viewer *view = open_with_known_pixel(&bench);
    pixel_facts facts = frame_inspect(&view->shown, &view->current, 5, 3);
    CHECK(facts.captured && facts.link == 1 && facts.de && facts.hs && !facts.vs);
    CHECK_EQUAL(facts.clock, 7 * 24 + 8);
    CHECK_NEAR(facts.time, 176 / (24 * 18 * 50.0), 1e-12);
    CHECK(facts.code[0] == 0xa5 && facts.code[1] == 0x3c && facts.code[2] == 0xc1);
    CHECK_EQUAL(facts.symbols[1][3], 0x32);
    CHECK_EQUAL(facts.symbols[2][0], bench.symbols.lane[1][0][177]);
    facts = frame_inspect(&view->shown, &view->current, -11, -4);
    CHECK(facts.clock == 0 && facts.link == 1 && !facts.de && !facts.hs && facts.vs);
    CHECK(facts.symbols[0][0] < 0);
    CHECK_TEXT(words_time(0.0123456789).text, "12.345679 ms");
    rig_release(&bench);
}

static void isolation_keeps_and_stretches_the_bits_chosen(void)
{
    static const struct {
        const char *keys;
        uint32_t pixel;
    } cases[] = {{"", 0xa53cc1},   {"c", 0xa50000},  {"C", 0x0000c1},   {"k", 0x000000},
                 {"kk", 0xa53cc1}, {"b", 0xff00ff},  {"bbb", 0xffff00}, {"n", 0x960000},
                 {"N", 0xaa00ff},  {"NB", 0xff00ff}, {"ccN", 0x000000}};
    rig bench;
    const viewer *view = open_with_known_pixel(&bench);
    for (size_t i = 0; i < COUNT(cases); i++) {
        rig_type(&bench, "a");
        rig_type(&bench, cases[i].keys);
        CHECK_EQUAL(painted_pixel(view, 5, 3), cases[i].pixel);
    }
    CHECK_TEXT(words_changes(view).text, "green only \u00b7 lane 3 only");
    rig_release(&bench);
}

TEST_MAIN(TEST(pictures_are_the_decoders_in_every_mode),
          TEST(the_raster_shows_blanking_syncs_and_damage),
          TEST(what_was_not_captured_is_not_made_up),
          TEST(the_inspector_finds_a_pixels_link_clock_time_and_bits),
          TEST(isolation_keeps_and_stretches_the_bits_chosen))
