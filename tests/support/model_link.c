#include "support/model_link.h"

#include <math.h>
#include <stdlib.h>

#include "support/test.h"

enum {
    BACK_PORCH = 8,
    BLANKING = 12,
    BLANK_LINES = 2 /* before the picture, and again after it */
};

static model_link model;
static lvds_trace_block block;
static lvds_symbol_streams streams;
static lvds_evidence *evidence;

lvds_link_map model_map(const char *mapping, unsigned links)
{
    lvds_link_map map = {.mode = {.mapping = *lvds_mapping_find(mapping), .links = links}};
    unsigned lanes = map.mode.mapping.lanes;
    for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
        for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
            map.wiring.lane[link][lane].trace =
                link < links && lane < lanes ? (int)(link * lanes + lane) : LVDS_NO_TRACE;
    return map;
}

uint8_t *model_add_trace(void)
{
    size_t trace = model.declared.count++;
    model.declared.order[trace] = (int)trace;
    model.traces[trace] = calloc(model.clocks, 1);
    CHECK(model.traces[trace] != NULL);
    return model.traces[trace];
}

bool model_in_line(size_t clock)
{
    const lvds_line_shape *shape = &model.raster.shape;
    return clock >= shape->anchor && (clock - shape->anchor) / shape->period < shape->votes &&
           (clock - shape->anchor) % shape->period < shape->width;
}

static uint8_t symbol_of(unsigned lane, uint32_t colour)
{
    const lvds_mapping *mapping = &model.map.mode.mapping;
    unsigned symbol = 0;
    for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
        unsigned bit = mapping->slots[lane][slot];
        unsigned value = bit == LVDS_BIT_DE;
        if (bit < 3 * LVDS_BIT_G) {
            unsigned level = (colour >> 8 * (2 - bit / LVDS_BIT_G) & 0xff) * 0x101;
            value = level >> (16 - mapping->depth + bit % LVDS_BIT_G) & 1;
        }
        symbol = symbol << 1 | value;
    }
    return (uint8_t)symbol;
}

static void send_line(uint32_t y, model_painter *paint)
{
    const lvds_line_shape *shape = &model.raster.shape;
    unsigned links = model.map.mode.links;
    unsigned lanes = model.map.mode.mapping.lanes;
    for (uint32_t x = 0; x < shape->width * links; x++) {
        uint32_t colour = paint(x, y);
        for (unsigned lane = 0; lane < lanes; lane++)
            model.traces[x % links * lanes + lane][shape->anchor + y * shape->period + x / links] =
                symbol_of(lane, colour);
    }
}

model_link *model_send(const char *mapping, unsigned links, uint32_t width, uint32_t height,
                       model_painter *paint)
{
    for (size_t trace = 0; trace < model.declared.count; trace++)
        free(model.traces[trace]);
    uint32_t period = width + BLANKING;
    model = (model_link){.map = model_map(mapping, links),
                         .clocks = (size_t)period * (height + 2 * BLANK_LINES),
                         .raster = {.plane_count = 1, .planes = {{.trace = 2}}}};
    model.raster.shape = (lvds_line_shape){.width = width,
                                           .period = period,
                                           .votes = height,
                                           .anchor = BLANK_LINES * period + BACK_PORCH};
    while (model.declared.count < links * model.map.mode.mapping.lanes)
        model_add_trace();
    for (uint32_t y = 0; y < height; y++)
        send_line(y, paint);
    return &model;
}

lvds_evidence *model_evidence(void)
{
    lvds_evidence_free(evidence);
    block = (lvds_trace_block){.clocks = model.clocks};
    for (size_t trace = 0; trace < model.declared.count; trace++)
        block.trace[trace] = model.traces[trace];
    streams = (lvds_symbol_streams){.count = model.declared.count,
                                    .clocks = model.clocks,
                                    .symbols = block.trace,
                                    .delay = model.declared.delay};
    CHECK_OK(lvds_evidence_create(test_context(), &block, &streams, &model.raster, &model.declared,
                                  &evidence));
    return evidence;
}

uint32_t model_photo(uint32_t x, uint32_t y)
{
    uint64_t grain = (uint64_t)y << 32 | x;
    uint32_t colour = 0;
    for (int c = 0; c < 3; c++)
        colour = colour << 8 | ((uint32_t)(127 + 120 * sin(x / 15.0 + y / 7.0 + c / 2.0)) +
                                lvds_random_below(&grain, 3));
    return colour;
}

uint32_t model_noise(uint32_t x, uint32_t y)
{
    (void)x;
    (void)y;
    return test_below(1U << 24);
}
