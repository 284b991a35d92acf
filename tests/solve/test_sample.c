#include "solve/picture.h"
#include "support/model_link.h"
#include "support/test.h"

enum { WIDTH = 48, HEIGHT = 24, LARGE_WIDTH = 1280, LARGE_HEIGHT = 400, GREY = 0x404040 };

static model_link *model;
static uint32_t dot_x;
static uint32_t dot_y;

static uint32_t dot(uint32_t x, uint32_t y)
{
    return x == dot_x && y == dot_y ? GREY + 1 : GREY;
}

static uint32_t bars(uint32_t x, uint32_t y)
{
    (void)y;
    uint32_t bar = x / 12 % 8;
    return (bar & 4 ? 0xff0000 : 0) | (bar & 2 ? 0xff00 : 0) | (bar & 1 ? 0xff : 0);
}

/* Each row repeats the one above, but for a patch in which every pixel is new. */
static uint32_t patched_ramp(uint32_t x, uint32_t y)
{
    return x / 8 == 3 && y / 8 == 1 ? model_noise(x, y) : GREY + x;
}

static const lvds_sample *sample_of(unsigned links, uint32_t width, uint32_t height,
                                    model_painter *paint)
{
    model = model_send("vesa-24", links, width, height, paint);
    return &model_evidence()->sample;
}

static bool has_clock(const lvds_sample *sample, size_t clock)
{
    for (size_t i = 0; i < sample->count; i++)
        if (sample->pixels[i].clock[LVDS_HERE] == clock)
            return true;
    return false;
}

static bool has_dot(const lvds_sample *sample)
{
    return has_clock(sample,
                     model->raster.shape.anchor + dot_y * model->raster.shape.period + dot_x);
}

static void a_busy_frame_fills_the_sample_from_top_to_bottom_and_no_further(void)
{
    const lvds_sample *sample = sample_of(1, 320, 200, model_noise);
    CHECK(sample->count > LVDS_MAX_SAMPLED / 2 && sample->count <= LVDS_MAX_SAMPLED);
    CHECK(sample->probe_count > LVDS_MAX_PROBES / 2 && sample->probe_count <= LVDS_MAX_PROBES);
    size_t quarters[4] = {0};
    for (size_t i = 0; i < sample->count; i++)
        quarters[4 * (size_t)sample->pixels[i].clock[LVDS_HERE] / model->clocks]++;
    for (size_t i = 0; i < LVDS_COUNT(quarters); i++)
        CHECK(quarters[i] > sample->count / 8);
}

static void more_traces_get_fewer_clocks(void)
{
    size_t of_one_link = sample_of(1, 160, 50, model_noise)->count;
    CHECK(sample_of(4, 160, 50, model_noise)->count <= of_one_link / 2);
}

static void pixels_are_in_the_lines_and_probes_between_them(void)
{
    const lvds_sample *sample = sample_of(1, WIDTH, HEIGHT, model_photo);
    const lvds_line_shape *shape = &model->raster.shape;
    CHECK(sample->count > 0 && sample->probe_count > 0 && sample->whole_frame);
    CHECK_EQUAL(sample->line_count, HEIGHT);
    for (const lvds_sampled_pixel *at = sample->pixels; at < sample->pixels + sample->count; at++) {
        uint32_t here = at->clock[LVDS_HERE];
        CHECK(model_in_line(here));
        CHECK_EQUAL(at->column, (here - shape->anchor) % shape->period);
        CHECK_EQUAL(at->clock[LVDS_LEFT], at->column ? here - 1 : here + WIDTH - 1);
        CHECK_EQUAL(at->has_above, here >= shape->anchor + shape->period);
        CHECK_EQUAL(at->clock[LVDS_ABOVE], at->has_above ? here - shape->period : here);
    }
    for (size_t i = 0; i < sample->probe_count; i++)
        CHECK(!model_in_line(sample->probes[i].clock));
}

static bool is_detail(size_t clock)
{
    size_t above = clock - model->raster.shape.period;
    bool differs = false;
    for (size_t trace = 0; trace < model->declared.count; trace++) {
        const uint8_t *symbols = model->traces[trace];
        differs |= symbols[clock] != symbols[clock - 1] && symbols[clock] != symbols[above];
    }
    return differs && model_in_line(clock);
}

/* The first column is sampled in any case, for the seam of a split layout. */
static void a_flat_pixel_is_sampled_only_beside_a_detail(void)
{
    const lvds_sample *sample = sample_of(1, 160, 400, patched_ramp);
    CHECK(sample->count >= 8 * 8);
    for (const lvds_sampled_pixel *at = sample->pixels; at < sample->pixels + sample->count; at++) {
        size_t here = at->clock[LVDS_HERE];
        CHECK(at->column < 2 || is_detail(here - 1) || is_detail(here) || is_detail(here + 1));
    }
}

static uint32_t grid_of_dots(uint32_t x, uint32_t y)
{
    return x % 8 == 4 && y % 4 == 2 ? 0xffffff : GREY;
}

static void details_that_look_alike_are_sampled_once(void)
{
    size_t of_one_dot = sample_of(1, 8, 4, grid_of_dots)->count;
    CHECK_EQUAL(sample_of(1, 320, 200, grid_of_dots)->count, of_one_dot);
}

static void one_faint_dot_is_found_in_a_large_flat_frame(void)
{
    dot_x = 2 + test_below(LARGE_WIDTH - 3);
    dot_y = test_below(LARGE_HEIGHT);
    const lvds_sample *sample = sample_of(1, LARGE_WIDTH, LARGE_HEIGHT, dot);
    CHECK(has_dot(sample));
    CHECK(sample->count < 16);
    /* With both its neighbours, so that no delay can move it out of the sample. */
    dot_x--;
    CHECK(has_dot(sample));
    dot_x += 2;
    CHECK(has_dot(sample));
}

static void a_trace_of_noise_does_not_crowd_out_a_dot(void)
{
    dot_x = 200;
    dot_y = 150;
    sample_of(1, 320, 200, dot);
    uint8_t *noise = model_add_trace();
    for (size_t i = 0; i < model->clocks; i++)
        noise[i] = (uint8_t)test_below(128);
    const lvds_sample *sample = &model_evidence()->sample;
    CHECK(has_dot(sample));
    CHECK(sample->surprise_bits > 8);
}

static void detail_is_no_surprise_where_it_is_everywhere(void)
{
    CHECK_NEAR(sample_of(1, WIDTH, HEIGHT, model_noise)->surprise_bits, 0, 0.1);
}

static void the_spread_order_visits_everything_once(void)
{
    for (size_t count = 1; count < 64; count++) {
        uint64_t visited = 0;
        for (size_t i = 0; i < count; i++)
            visited |= (uint64_t)1 << lvds_spread_index(i, count);
        CHECK(visited == ((uint64_t)1 << count) - 1);
    }
}

static bool gives_true_picture(const lvds_sample *sample, const lvds_link_map *map)
{
    bool same = lvds_same_picture(sample, &model->map, map);
    CHECK_EQUAL(lvds_same_picture(sample, map, &model->map), same);
    return same;
}

static void bars_are_the_same_picture_in_either_mapping_but_a_photograph_is_not(void)
{
    const lvds_link_map jeida = model_map("jeida-24", 1);
    CHECK(gives_true_picture(sample_of(1, 2 * WIDTH, HEIGHT, bars), &jeida));
    CHECK(!gives_true_picture(sample_of(1, WIDTH, HEIGHT, model_photo), &jeida));
}

static void exchanged_links_are_another_picture_only_if_they_differ_somewhere(void)
{
    lvds_link_map exchanged = model_map("vesa-24", 2);
    for (unsigned i = 0; i < 8; i++)
        exchanged.wiring.lane[i / 4][i % 4].trace ^= 4;
    CHECK(gives_true_picture(sample_of(2, WIDTH, HEIGHT, bars), &exchanged));
    dot_x = dot_y = 11;
    CHECK(!gives_true_picture(sample_of(2, WIDTH, HEIGHT, dot), &exchanged));
}

static void the_same_colours_in_other_columns_are_another_picture(void)
{
    const lvds_sample *sample = sample_of(2, WIDTH, HEIGHT, bars);
    lvds_link_map map = model->map;
    map.mode.layout = LVDS_SPLIT;
    CHECK(!gives_true_picture(sample, &map));
    map = model->map;
    map.wiring.lane[1][0].delay = LVDS_SLOTS;
    CHECK(!gives_true_picture(sample, &map));
}

static void a_flat_field_is_the_same_in_any_layout_but_not_at_half_the_width(void)
{
    dot_y = HEIGHT;
    const lvds_sample *sample = sample_of(2, WIDTH, HEIGHT, dot);
    lvds_link_map map = model->map;
    map.mode.layout = LVDS_SPLIT;
    CHECK(gives_true_picture(sample, &map));
    map.wiring.lane[1][0].inverted = true;
    CHECK(!gives_true_picture(sample, &map));
    map = model_map("vesa-24", 1);
    CHECK(!gives_true_picture(sample, &map));
}

TEST_MAIN(TEST(a_busy_frame_fills_the_sample_from_top_to_bottom_and_no_further),
          TEST(more_traces_get_fewer_clocks), TEST(pixels_are_in_the_lines_and_probes_between_them),
          TEST(a_flat_pixel_is_sampled_only_beside_a_detail),
          TEST(details_that_look_alike_are_sampled_once),
          TEST(one_faint_dot_is_found_in_a_large_flat_frame),
          TEST(a_trace_of_noise_does_not_crowd_out_a_dot),
          TEST(detail_is_no_surprise_where_it_is_everywhere),
          TEST(the_spread_order_visits_everything_once),
          TEST(bars_are_the_same_picture_in_either_mapping_but_a_photograph_is_not),
          TEST(exchanged_links_are_another_picture_only_if_they_differ_somewhere),
          TEST(the_same_colours_in_other_columns_are_another_picture),
          TEST(a_flat_field_is_the_same_in_any_layout_but_not_at_half_the_width))
