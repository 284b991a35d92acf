/* Diagnosis of faults made by hand, without the injector. */
#include <string.h>

#include "link/mode.h"
#include "support/files/rig.h"
#include "support/test.h"

static const char *message(const rig *r, size_t fault)
{
    return lvds_report_text(r->report, "faults/%zu/message", fault);
}

static double number(const rig *r, const char *path)
{
    return lvds_report_number(r->report, "%s", path);
}

static void rewrite(const rig *r, unsigned link, unsigned lane, uint8_t keep, uint8_t flip)
{
    for (size_t i = 0; i < r->symbols.clocks; i++)
        r->symbols.lane[link][lane][i] = (r->symbols.lane[link][lane][i] & keep) ^ flip;
}

static void send_as(rig *r, lvds_mapping mapping)
{
    lvds_mapping own = r->mode.mapping;
    r->mode.mapping = mapping;
    rig_send(r, 1);
    r->mode.mapping = own;
}

static void the_wrong_mapping_gets_the_panels_strap(void)
{
    rig r = rig_make("vesa-24", 1, 64, 16);
    rig_set(&r, "panel", "v320bj3");
    send_as(&r, *lvds_mapping_find("jeida-24"));
    CHECK_TEXT(rig_diagnose(&r, NULL), "mapping");
    CHECK_TEXT(message(&r, 0),
               "the stream is jeida-24, not vesa-24; set data-mapping = \"vesa-24\" "
               "at the transmitter, or pull SELLVDS, pin 9, high");
    CHECK(number(&r, "lanes/0/ber") > 0.3 && number(&r, "lanes/0/ber_left") == 0);
    r.mode.mapping = *lvds_mapping_find("jeida-24");
    send_as(&r, *lvds_mapping_find("vesa-24"));
    CHECK_TEXT(rig_diagnose(&r, NULL), "mapping");
    CHECK_CONTAINS(message(&r, 0), "SELLVDS, pin 9, low");
    rig_release(&r);
}

static void wires_are_named_with_their_pins(void)
{
    rig r = rig_make("vesa-24", 2, 96, 16);
    rig_set(&r, "panel", "v315h3");
    rig_send(&r, 1);
    rewrite(&r, 1, 0, 0x7f, 0x7f);
    rewrite(&r, 0, 3, 0x7b, 0x04);
    CHECK_TEXT(rig_diagnose(&r, NULL), "inverted-lane stuck-bit");
    CHECK_CONTAINS(message(&r, 0), "link 1 lane 0 (pins 12/13) is inverted");
    CHECK_CONTAINS(message(&r, 1), "G6, slot 4 of link 0 lane 3 (pins 38/39), is stuck at 1");
    CHECK_CONTAINS(message(&r, 1), "TxIN10");
    CHECK(number(&r, "faults/1/slot") == 4 && number(&r, "faults/1/pins/1") == 39);
    CHECK_NEAR(number(&r, "lanes/4/ber"), 1, 0);
    rig_release(&r);
}

static void lanes_may_cross_between_links(void)
{
    rig r = rig_make("jeida-18", 2, 96, 16);
    rig_send(&r, 1);
    lvds_symbols crossed = r.symbols;
    crossed.lane[0][1] = r.symbols.lane[1][0];
    crossed.lane[1][0] = r.symbols.lane[0][1];
    CHECK_TEXT(rig_diagnose(&r, &crossed), "lane-swap");
    CHECK_CONTAINS(message(&r, 0), "link 0 lane 1 and link 1 lane 0 are exchanged");
    rig_release(&r);
}

static void slots_counted_from_the_rising_edge_are_a_slip(void)
{
    rig r = rig_make("jeida-24", 1, 64, 16);
    rig_send(&r, 1);
    for (unsigned lane = 0; lane < 4; lane++) {
        uint8_t *bytes = r.symbols.lane[0][lane];
        for (size_t i = 0; i + 1 < r.symbols.clocks; i++)
            bytes[i] = (bytes[i] << 2 | bytes[i + 1] >> 5) & 0x7f;
    }
    CHECK_TEXT(rig_diagnose(&r, NULL), "bit-slip");
    CHECK_CONTAINS(message(&r, 0), "every lane is 2 bit times early");
    rig_release(&r);
}

/* Sends the picture moved and with its codes shifted left, and expects the original. */
static const char *send_altered(rig *r, int right, int down, unsigned wrap)
{
    lvds_picture original = r->picture;
    CHECK_OK(lvds_picture_alloc(test_context(), original.width, original.height, LVDS_RGB48LE,
                                &r->picture));
    for (uint32_t i = 0; i < original.width * original.height; i++) {
        uint32_t x = i % original.width;
        uint32_t y = i / original.width;
        uint16_t rgb[3];
        lvds_picture_get(&original, x, y, rgb);
        for (size_t colour = 0; colour < 3; colour++)
            rgb[colour] = (uint16_t)(rgb[colour] << wrap);
        lvds_picture_set(&r->picture, (x + original.width + (uint32_t)right) % original.width,
                         (y + original.height + (uint32_t)down) % original.height, rgb);
    }
    rig_send(r, 1);
    lvds_picture_release(&r->picture);
    r->picture = original;
    return rig_diagnose(r, NULL);
}

static void the_picture_may_be_moved_or_wrapped(void)
{
    rig r = rig_make("vesa-24", 2, 128, 40);
    CHECK_TEXT(send_altered(&r, -3, 2, 0), "shift");
    CHECK_CONTAINS(message(&r, 0), "3 pixels left and 2 lines down");
    CHECK_TEXT(send_altered(&r, 41, 0, 0), "shift");
    CHECK_CONTAINS(message(&r, 0), "41 pixels right;");
    CHECK_TEXT(send_altered(&r, 0, 0, 1), "depth");
    CHECK_CONTAINS(message(&r, 0), "send bits 8-1 of each colour instead of 7-0");
    r.mode.layout = LVDS_SPLIT;
    rig_send(&r, 1);
    r.mode.layout = LVDS_INTERLEAVED;
    CHECK_TEXT(rig_diagnose(&r, NULL), "layout");
    rig_release(&r);
}

static void a_private_mapping_is_read_off_the_capture(void)
{
    rig r = rig_make("jeida-30", 2, 128, 16);
    lvds_mapping table = r.mode.mapping;
    for (unsigned i = 0; i < 3 * LVDS_SLOTS; i++)
        if (table.slots[i / 7][i % 7] < LVDS_BIT_DE)
            table.slots[i / 7][i % 7] -= 2;
    memcpy(table.slots[3], lvds_mapping_find("vesa-30")->slots[4], LVDS_SLOTS);
    send_as(&r, table);
    CHECK_TEXT(rig_diagnose(&r, NULL), "mapping");
    CHECK_CONTAINS(message(&r, 0), "lane 0 = G2 R7 R6 R5 R4 R3 R2,");
    CHECK_CONTAINS(lvds_report_text(r.report, "mapping_file"), "-- B9 B8 G9 G8 R9 R8");
    CHECK_NEAR((double)lvds_report_count(r.report, "also_fits"), 0, 0);
    rig_release(&r);
}

static void dull_pictures_say_what_else_fits(void)
{
    rig r = rig_make("vesa-24", 1, 64, 16);
    rig_paint(&r, "bars");
    send_as(&r, *lvds_mapping_find("jeida-24"));
    CHECK_TEXT(rig_diagnose(&r, NULL), "");
    CHECK_CONTAINS(lvds_report_text(r.report, "also_fits/0"), "the stream is jeida-24");
    rewrite(&r, 0, 3, 0, 0);
    CHECK_TEXT(rig_diagnose(&r, NULL), "dead-lane");
    CHECK_CONTAINS(lvds_report_json(r.report), "depth: the stream has 6-bit colour");
    rig_paint(&r, "black");
    rig_send(&r, 1);
    rewrite(&r, 0, 2, 0, 0);
    CHECK_TEXT(rig_diagnose(&r, NULL), "dead-lane");
    rig_release(&r);
}

static void another_picture_gets_no_cause(void)
{
    static const char *const patterns[] = {"prbs", "white", "black", "bars", "ramp", "crosshatch"};
    rig r = rig_make("vesa-24", 1, 96, 32);
    rig_send(&r, 1);
    for (size_t i = 0; i < LVDS_COUNT(patterns); i++) {
        rig_paint(&r, patterns[i]);
        CHECK_TEXT(rig_diagnose(&r, NULL), "unexplained");
        rig_send(&r, 1);
    }
    rig_release(&r);
}

static void a_negative_is_no_fault_of_the_lanes(void)
{
    static const uint8_t colours[] = {0x7f, 0x7f, 0x0f, 0x3f};
    rig r = rig_make("vesa-24", 1, 96, 16);
    rig_send(&r, 1);
    for (unsigned lane = 0; lane < 4; lane++)
        rewrite(&r, 0, lane, 0x7f, colours[lane]);
    CHECK_TEXT(rig_diagnose(&r, NULL), "unexplained");
    rig_release(&r);
}

static void another_size_is_said(void)
{
    rig r = rig_make("vesa-24", 2, 68, 16);
    rig_send(&r, 2);
    r.picture.width = 66;
    CHECK_TEXT(rig_diagnose(&r, NULL), "size");
    CHECK_CONTAINS(message(&r, 0), "lines have 68 pixels, but the picture has 66");
    r.picture.width = 68;
    r.picture.height = 15;
    CHECK_TEXT(rig_diagnose(&r, NULL), "size");
    CHECK_CONTAINS(message(&r, 0), "a frame has 16 lines, but the picture has 15");
    rig_release(&r);
}

static void unprobed_lanes_are_not_dead(void)
{
    rig r = rig_make("vesa-24", 1, 96, 16);
    rig_send(&r, 1);
    lvds_symbols probed = r.symbols;
    probed.lane[0][2] = probed.lane[0][3] = NULL;
    CHECK_TEXT(rig_diagnose(&r, &probed), "");
    CHECK(number(&r, "lanes/2/probed") == 0 && number(&r, "lines") == 16);
    rewrite(&r, 0, 1, 0x7f, 0x7f);
    CHECK_TEXT(rig_diagnose(&r, &probed), "inverted-lane");
    probed.clocks = 50;
    lvds_report *report = NULL;
    CHECK_FAILS(lvds_diagnose(test_context(), &r.mode, &probed, &r.picture, NULL, &report, NULL),
                LVDS_ERROR_INPUT, "probe lane 2");
    rig_release(&r);
}

static void late_errors_in_a_long_stream_are_found(void)
{
    rig r = rig_make("jeida-18", 1, 200, 100);
    rig_send(&r, 30);
    size_t frame = lvds_mode_frame_clocks(&r.mode);
    r.symbols.lane[0][1][25 * frame + rig_row_start(&r, 7) + 5] ^= 0x40;
    for (size_t i = 28 * frame; i < 29 * frame; i++)
        r.symbols.lane[0][0][i] = 0;
    CHECK_TEXT(rig_diagnose(&r, NULL), "dead-lane bit-errors");
    CHECK(number(&r, "faults/0/frame") == 28 && number(&r, "faults/1/frame") == 25);
    CHECK(number(&r, "frames") == 30 && number(&r, "lanes/1/errors") == 1);
    CHECK_NEAR(number(&r, "lanes/1/ber"), 1.0 / (30 * 200 * 100 * 7), 1e-15);

    lvds_report *report = NULL;
    lvds_picture difference;
    CHECK_OK(
        lvds_diagnose(test_context(), &r.mode, &r.symbols, &r.picture, NULL, &report, &difference));
    for (uint32_t i = 0; i < 200 * 100; i++) {
        uint16_t rgb[3];
        lvds_picture_get(&difference, i % 200, i / 200, rgb);
        CHECK(rgb[0] == 0 && rgb[1] == 0 && (rgb[2] > 0) == (i == 7 * 200 + 5));
    }
    lvds_picture_release(&difference);
    lvds_report_free(report);
    rig_release(&r);
}

static void a_glitch_of_de_in_blanking_is_an_error(void)
{
    rig r = rig_make("vesa-24", 1, 64, 16);
    rig_send(&r, 2);
    r.symbols.lane[0][2][rig_row_start(&r, 17) + 9] ^= 0x40;
    r.symbols.lane[0][1][rig_row_start(&r, 17) + 20] ^= 0x40;
    CHECK_TEXT(rig_diagnose(&r, NULL), "bit-errors");
    CHECK_CONTAINS(message(&r, 0), "1 scattered bit error on link 0 lane 2");
    rig_release(&r);
}

static void lines_that_differ_in_one_pixel_are_told_apart(void)
{
    rig r = rig_make("vesa-24", 1, 1000, 40);
    rig_paint(&r, "bars");
    for (uint32_t y = 0; y < 40; y++)
        lvds_picture_set(&r.picture, 300 + y, y, (const uint16_t[]){0, 0xffff, 0x8000});
    rig_send(&r, 1);
    lvds_symbols part = lvds_symbols_slice(&r.symbols, rig_row_start(&r, 22) + 700, 2000);
    CHECK_TEXT(rig_diagnose(&r, &part), "");
    CHECK_NEAR(number(&r, "pixels"), 2000 - 2 * (r.mode.h.total - 1000.0), 0);
    rig_release(&r);
}

TEST_MAIN(TEST(the_wrong_mapping_gets_the_panels_strap), TEST(wires_are_named_with_their_pins),
          TEST(lanes_may_cross_between_links), TEST(slots_counted_from_the_rising_edge_are_a_slip),
          TEST(the_picture_may_be_moved_or_wrapped),
          TEST(a_private_mapping_is_read_off_the_capture), TEST(dull_pictures_say_what_else_fits),
          TEST(another_picture_gets_no_cause), TEST(a_negative_is_no_fault_of_the_lanes),
          TEST(another_size_is_said), TEST(unprobed_lanes_are_not_dead),
          TEST(late_errors_in_a_long_stream_are_found),
          TEST(a_glitch_of_de_in_blanking_is_an_error),
          TEST(lines_that_differ_in_one_pixel_are_told_apart))
