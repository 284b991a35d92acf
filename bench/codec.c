/* Encoding and decoding whole frames through the public API. */
#include <stdio.h>

#include "base/random.h"
#include "bench.h"

typedef struct codec_case {
    lvds_mode mode;
    lvds_cpu cpu;
} codec_case;

typedef struct codec_run {
    const lvds_mode *mode;
    lvds_pixel_format format;
    lvds_context *context;
    lvds_encoder *encoder;
    lvds_decoder *decoder;
    uint64_t pending; /* frames fed to the decoder and not yet delivered whole */
} codec_run;

static void encode_frame(void *user, unsigned frame)
{
    codec_run *run = user;
    const uint32_t width = run->mode->h.active;
    const lvds_picture picture = {width, run->mode->v.active, run->format,
                                  (ptrdiff_t)(width * lvds_pixel_size(run->format)),
                                  ring_slot(PICTURES, frame)};
    const lvds_symbols symbols = ring_symbols(run->mode, frame);
    require(run->context, lvds_encode_frame(run->encoder, &picture, &symbols));
}

static lvds_status take_frame(void *user, const lvds_frame *frame)
{
    codec_run *run = user;
    run->pending -= frame->complete && !frame->damaged_lines;
    return LVDS_OK;
}

static void decode_frame(void *user, unsigned frame)
{
    codec_run *run = user;
    const lvds_symbols symbols = ring_symbols(run->mode, frame);
    run->pending++;
    require(run->context, lvds_decoder_feed(run->decoder, &symbols));
    if (run->pending)
        require(run->context, lvds_fail(run->context, LVDS_ERROR_INPUT, "a frame did not decode"));
}

static void measure(bench_state *state, const codec_case *given, bool decode)
{
    const lvds_mode *mode = &given->mode;
    codec_run run = {mode, mode->mapping.depth > 8 ? LVDS_RGB48LE : LVDS_RGB24,
                     lvds_context_create()};
    lvds_context *context = run.context;
    require(context,
            context ? lvds_context_set_cpu(context, lvds_cpu_name(given->cpu)) : LVDS_ERROR_MEMORY);
    require(context, lvds_encoder_create(context, mode, &run.encoder));
    require(context,
            lvds_decoder_create(context, mode, run.format, take_frame, &run, &run.decoder));
    for (unsigned frame = 0; decode && frame < ring_frames(); frame++)
        encode_frame(&run, frame);
    const size_t bytes = lvds_pixel_size(run.format) * mode->h.active * mode->v.active +
                         lvds_mode_frame_clocks(mode) * mode->links * mode->mapping.lanes;
    ring_measure(state, &(ring_work){decode ? decode_frame : encode_frame, &run,
                                     decode ? SYMBOLS : PICTURES, bytes, mode->rate});
    lvds_decoder_free(run.decoder);
    lvds_encoder_free(run.encoder);
    lvds_context_free(context);
}

static void measure_encoding(bench_state *state, const void *given)
{
    measure(state, given, false);
}

static void measure_decoding(bench_state *state, const void *given)
{
    measure(state, given, true);
}

static void add_case(const char *name, lvds_mode mode, lvds_cpu cpu)
{
    static codec_case cases[32 * LVDS_CPU_COUNT];
    static size_t count;
    codec_case *added = &cases[count++];
    *added = (codec_case){mode, cpu};
    ring_register("encode", name, lvds_cpu_name(cpu), measure_encoding, added);
    ring_register("decode", name, lvds_cpu_name(cpu), measure_decoding, added);
}

/* Every bit in a slot chosen at random, which is harder than any real private table. */
static void scatter(lvds_mapping *mapping)
{
    uint64_t seed = 1;
    for (uint32_t i = mapping->lanes * LVDS_SLOTS - 1U; i > 0; i--) {
        const uint32_t other = lvds_random_below(&seed, i + 1);
        uint8_t *slot = &mapping->slots[i / LVDS_SLOTS][i % LVDS_SLOTS];
        const uint8_t bit = mapping->slots[other / LVDS_SLOTS][other % LVDS_SLOTS];
        mapping->slots[other / LVDS_SLOTS][other % LVDS_SLOTS] = *slot;
        *slot = bit;
    }
}

static void add_variants(lvds_cpu cpu)
{
    lvds_mode mode = full_hd_mode("vesa-24", 2);
    mode.mirror = true;
    add_case("variant: mirrored", mode, cpu);
    mode.mirror = false;
    scatter(&mode.mapping);
    add_case("variant: own mapping", mode, cpu);
    for (size_t i = 0; lvds_mapping_at(i); i++) {
        for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
            char name[64];
            snprintf(name, sizeof name, "built-in: %s x%u", lvds_mapping_at(i)->name, links);
            add_case(name, full_hd_mode(lvds_mapping_at(i)->name, links), cpu);
        }
    }
}

void register_codec_cases(lvds_cpu cpu)
{
    lvds_mode quad = full_hd_mode("vesa-24", 4);
    quad.layout = LVDS_SPLIT;
    lvds_mode deep = full_hd_mode("vesa-30", 2);
    deep.rate = 60;
    const lvds_mode single = {*lvds_mapping_find("vesa-24"), 1, .h = {1366, 1560, 32, 114},
                              .v = {768, 806, 6, 23}, .rate = 60};
    add_case("1080p60 10-bit dual", deep, cpu);
    add_case("1080p120 quad", quad, cpu);
    add_case("1366x768 single", single, cpu);
    add_case("1080p120 dual", full_hd_mode("vesa-24", 2), cpu);
    if (cpu != LVDS_CPU_SCALAR)
        add_variants(cpu);
}
