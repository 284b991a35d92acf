/* What the encoder sends and the decoder reads, against literal symbols and a bit-by-bit model. */
#include <lvds/codec.h>

#include <string.h>

#include "link/mode.h"
#include "support/guard.h"
#include "support/kernel_sets.h"

static lvds_symbols encode(const lvds_mode *mode, const lvds_picture *picture)
{
    lvds_symbols symbols;
    lvds_encoder *encoder = NULL;
    CHECK_OK(lvds_symbols_alloc(test_context(), mode, lvds_mode_frame_clocks(mode), &symbols));
    for (unsigned i = 0; i < mode->links * mode->mapping.lanes; i++)
        memset(symbols.lane[i % mode->links][i / mode->links], UINT8_MAX, symbols.clocks);
    CHECK_OK(lvds_encoder_create(test_context(), mode, &encoder));
    CHECK_OK(lvds_encode_frame(encoder, picture, &symbols));
    lvds_encoder_free(encoder);
    return symbols;
}

/* R = 1011 0100 11, G = 0110 1001 01 and B = 1100 0111 10, put through the tables by hand. */
static void one_pixel_gives_the_tables_symbols(void)
{
    static const struct {
        const char *mapping;
        uint8_t lanes[LVDS_MAX_LANES];
    } cases[] = {
        {"jeida-18", {0x2d, 0x2d, 0x4c}},
        {"vesa-24", {0x74, 0x74, 0x41, 0x36}},
        {"jeida-24", {0x2d, 0x2d, 0x4c, 0x34}},
        {"vesa-30", {0x53, 0x52, 0x47, 0x0b, 0x36}},
        {"jeida-30", {0x2d, 0x2d, 0x4c, 0x34, 0x27}},
    };
    uint8_t pixel[] = {0xc0, 0xb4, 0x40, 0x69, 0x80, 0xc7};
    const lvds_picture picture = {1, 1, LVDS_RGB48LE, sizeof pixel, pixel};
    for (size_t i = 0; i < LVDS_COUNT(cases); i++) {
        lvds_mode mode = {*lvds_mapping_find(cases[i].mapping), .links = 1, .rate = 60,
                          .h = {.active = 1, .total = 2}, .v = {.active = 1, .total = 2}};
        lvds_symbols symbols = encode(&mode, &picture);
        for (unsigned lane = 0; lane < mode.mapping.lanes; lane++) {
            CHECK_EQUAL(symbols.lane[0][lane][0], cases[i].lanes[lane]);
            CHECK_EQUAL(symbols.lane[0][lane][1], 0);
        }
        lvds_symbols_release(&symbols);
    }
}

static void shuffle_slots(lvds_mapping *mapping)
{
    for (uint32_t i = mapping->lanes * LVDS_SLOTS - 1U; i > 0; i--) {
        uint32_t other = test_below(i + 1);
        uint8_t *a = &mapping->slots[i / LVDS_SLOTS][i % LVDS_SLOTS];
        uint8_t *b = &mapping->slots[other / LVDS_SLOTS][other % LVDS_SLOTS];
        uint8_t bit = *a;
        *a = *b;
        *b = bit;
    }
}

static lvds_timing random_timing(uint32_t most_active, uint32_t step)
{
    lvds_timing timing = {.active = (1 + test_below(most_active)) * step,
                          .sync = (1 + test_below(2)) * step,
                          .back_porch = test_below(3) * step,
                          .polarity = (lvds_sync)test_below(3)};
    timing.total = timing.active + timing.sync + timing.back_porch + test_below(3) * step;
    return timing;
}

static lvds_mode random_mode(void)
{
    lvds_mode mode = {*lvds_mapping_at(test_below(5)), .links = 1U << test_below(3), .rate = 60};
    mode.layout = (lvds_layout)test_below(2);
    mode.mirror = test_below(2);
    mode.reserved_high = test_below(2);
    mode.h = random_timing(150, mode.links);
    mode.v = random_timing(4, 1);
    if (test_below(3) == 0)
        shuffle_slots(&mode.mapping);
    return mode;
}

static bool model_sync(const lvds_timing *timing, uint32_t at)
{
    return timing->polarity == (at < timing->sync ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE);
}

static uint8_t model_symbol(const lvds_mode *mode, const lvds_picture *picture, unsigned link,
                            unsigned lane, size_t clock)
{
    const uint32_t line = (uint32_t)(clock * mode->links / mode->h.total);
    const uint32_t across = (uint32_t)(clock * mode->links % mode->h.total);
    const uint32_t x = across - mode->h.sync - mode->h.back_porch;
    const uint32_t y = line - mode->v.sync - mode->v.back_porch;
    const bool de = x < mode->h.active && y < mode->v.active;
    const bool control[] = {de, model_sync(&mode->h, across), model_sync(&mode->v, line),
                            mode->reserved_high};
    uint16_t rgb[3] = {0};
    if (de)
        lvds_picture_get(picture, lvds_mode_column(mode, link, x / mode->links), y, rgb);
    unsigned symbol = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        const unsigned bit = lvds_mode_bit(mode, lane, slot);
        if (bit >= LVDS_BIT_DE)
            symbol = symbol << 1 | control[bit - LVDS_BIT_DE];
        else
            symbol = symbol << 1 | (rgb[bit / 16] >> (16 - mode->mapping.depth + bit % 16) & 1);
    }
    return (uint8_t)symbol;
}

typedef struct expectation {
    const lvds_picture *sent;
    unsigned depth;
    size_t frames;
} expectation;

static lvds_status compare_frame(void *user, const lvds_frame *frame)
{
    expectation *expected = user;
    const lvds_picture *got = &frame->picture;
    const unsigned depth = expected->depth;
    const size_t size = lvds_pixel_size(got->format);
    CHECK(frame->complete);
    CHECK_EQUAL(got->width, expected->sent->width);
    CHECK_EQUAL(got->height, expected->sent->height);
    size_t wrong = 0;
    for (uint32_t i = 0; i < got->width * got->height; i++) {
        uint16_t rgb[3];
        uint8_t pixel[6];
        lvds_picture_get(expected->sent, i % got->width, i / got->width, rgb);
        for (int colour = 0; colour < 3; colour++) {
            const unsigned top = (unsigned)rgb[colour] >> (16 - depth) << (16 - depth);
            rgb[colour] = (uint16_t)(top | top >> depth | top >> 2 * depth);
        }
        lvds_picture_set(&(lvds_picture){1, 1, got->format, 0, pixel}, 0, 0, rgb);
        wrong += memcmp(pixel, got->pixels + i / got->width * got->stride + i % got->width * size,
                        size) != 0;
    }
    CHECK_EQUAL(wrong, 0);
    expected->frames++;
    return LVDS_OK;
}

/* The bits of a symbol that a decoder must ignore: all but colour and DE. */
static uint8_t ignored_bits(const lvds_mode *mode, unsigned lane)
{
    uint8_t mask = 0x80;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
        if (lvds_mode_bit(mode, lane, slot) > LVDS_BIT_DE)
            mask |= lvds_slot_mask(slot);
    return mask;
}

static void check_mode(const lvds_mode *mode, const lvds_picture *picture)
{
    lvds_symbols symbols = encode(mode, picture);
    size_t wrong = 0;
    for (unsigned i = 0; i < mode->links * mode->mapping.lanes; i++) {
        const unsigned link = i % mode->links;
        const unsigned lane = i / mode->links;
        const uint8_t ignored = ignored_bits(mode, lane);
        for (size_t clock = 0; clock < symbols.clocks; clock++) {
            uint8_t *symbol = &symbols.lane[link][lane][clock];
            wrong += *symbol != model_symbol(mode, picture, link, lane, clock);
            *symbol ^= (uint8_t)(test_below(256) & ignored);
        }
    }
    CHECK_EQUAL(wrong, 0);

    expectation expected = {picture, mode->mapping.depth, 0};
    lvds_decoder *decoder = NULL;
    CHECK_OK(lvds_decoder_create(test_context(), mode, (lvds_pixel_format)test_below(5),
                                 compare_frame, &expected, &decoder));
    for (size_t at = 0; at < symbols.clocks;) {
        const size_t clocks = 1 + test_below((uint32_t)(symbols.clocks - at));
        const lvds_symbols run = lvds_symbols_slice(&symbols, at, clocks);
        CHECK_OK(lvds_decoder_feed(decoder, &run));
        at += clocks;
    }
    CHECK_OK(lvds_decoder_finish(decoder));
    CHECK_EQUAL(expected.frames, 1);
    CHECK_TEXT(test_warnings(), "");
    lvds_decoder_free(decoder);
    lvds_symbols_release(&symbols);
}

static size_t check_random_modes(lvds_cpu cpu)
{
    (void)cpu;
    size_t checked = 0;
    for (; checked < 400; checked++) {
        const lvds_mode mode = random_mode();
        lvds_picture picture = {mode.h.active, mode.v.active, (lvds_pixel_format)test_below(5)};
        const size_t row = picture.width * lvds_pixel_size(picture.format);
        const size_t stride = row + test_below(7);
        guarded pixels = guarded_alloc(stride * (picture.height - 1) + row);
        const bool bottom_up = test_below(2);
        picture.stride = bottom_up ? -(ptrdiff_t)stride : (ptrdiff_t)stride;
        picture.pixels = pixels.bytes + (bottom_up ? pixels.size - row : 0);
        check_mode(&mode, &picture);
        guarded_release(&pixels);
    }
    return checked;
}

static void random_modes_agree_with_the_model(void)
{
    for_each_kernel_set(LVDS_CPU_SCALAR, check_random_modes);
}

/* A large frame is streamed past the cache, which single lines never are. */
static size_t check_large_frames(lvds_cpu cpu)
{
    (void)cpu;
    size_t checked = 0;
    for (; checked < 8; checked++) {
        lvds_mode mode = random_mode();
        mode.h = random_timing(2500, mode.links);
        mode.h.total += (56 + test_below(100)) * mode.links;
        mode.v.total += 800000 / mode.h.total;
        mode.v.active += 800000 / mode.h.total;
        lvds_picture picture;
        lvds_encoder *encoder = NULL;
        CHECK_OK(lvds_picture_alloc(test_context(), mode.h.active, mode.v.active,
                                    (lvds_pixel_format)test_below(5), &picture));
        test_fill_random(picture.pixels, (size_t)picture.stride * picture.height);
        lvds_symbols whole = encode(&mode, &picture);
        lvds_symbols line;
        CHECK_OK(lvds_symbols_alloc(test_context(), &mode, mode.h.total / mode.links, &line));
        CHECK_OK(lvds_encoder_create(test_context(), &mode, &encoder));
        for (uint32_t y = 0; y < mode.v.total; y++) {
            CHECK_OK(lvds_encode_lines(encoder, &picture, y, 1, &line));
            for (unsigned i = 0; i < mode.links * mode.mapping.lanes; i++)
                CHECK(memcmp(whole.lane[i % mode.links][i / mode.links] + y * line.clocks,
                             line.lane[i % mode.links][i / mode.links], line.clocks) == 0);
        }
        lvds_encoder_free(encoder);
        lvds_symbols_release(&line);
        lvds_symbols_release(&whole);
        lvds_picture_release(&picture);
    }
    return checked;
}

static void a_frame_is_its_lines(void)
{
    for_each_kernel_set(LVDS_CPU_AVX2, check_large_frames);
}

static void misuse_is_refused(void)
{
    lvds_mode mode = {.links = 2, .h.active = 8, .v.active = 2};
    lvds_encoder *encoder = NULL;
    lvds_picture picture;
    CHECK_OK(lvds_mode_complete(test_context(), &mode));
    CHECK_OK(lvds_encoder_create(test_context(), &mode, &encoder));
    CHECK_OK(lvds_picture_alloc(test_context(), 8, 2, LVDS_RGB24, &picture));
    lvds_symbols out = encode(&mode, &picture);

    lvds_symbols bad = lvds_symbols_slice(&out, 0, out.clocks - 1);
    CHECK_FAILS(lvds_encode_frame(encoder, &picture, &bad), LVDS_ERROR_USAGE, "need room for");
    bad = out;
    bad.lane[1][3] = NULL;
    CHECK_FAILS(lvds_encode_frame(encoder, &picture, &bad), LVDS_ERROR_USAGE, "lane 3 on link 1");
    CHECK_FAILS(lvds_encode_lines(encoder, &picture, mode.v.total, 1, &out), LVDS_ERROR_USAGE,
                "within a raster");
    picture.height = 1;
    CHECK_FAILS(lvds_encode_frame(encoder, &picture, &out), LVDS_ERROR_USAGE,
                "8x1 but the mode is 8x2");
    lvds_encoder_free(encoder);
    lvds_symbols_release(&out);
    lvds_picture_release(&picture);

    mode.h = (lvds_timing){.active = 1366, .total = 1560};
    mode.links = 4;
    CHECK_FAILS(lvds_encoder_create(test_context(), &mode, &encoder), LVDS_ERROR_USAGE, "1368");
    CHECK_FAILS(lvds_picture_alloc(test_context(), 9000, 9000, LVDS_RGB24, &picture),
                LVDS_ERROR_LIMIT, "9000x9000");
}

TEST_MAIN(TEST(one_pixel_gives_the_tables_symbols), TEST(random_modes_agree_with_the_model),
          TEST(a_frame_is_its_lines), TEST(misuse_is_refused))
