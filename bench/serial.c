/* The data lanes of a 1080p120 dual-link frame to serial bits, and back. */
#include "bench.h"
#include "simd/wire.h"

typedef struct serial_run {
    lvds_wire_kernels kernels;
    bool pack;
    size_t lanes;
    size_t clocks;
} serial_run;

static size_t packed_size(size_t clocks)
{
    return (LVDS_SLOTS * clocks + 7) / 8;
}

static void convert_frame(void *user, unsigned frame)
{
    const serial_run *run = user;
    for (size_t lane = 0; lane < run->lanes; lane++) {
        uint8_t *symbols = ring_slot(SYMBOLS, frame) + lane * run->clocks;
        uint8_t *bits = ring_slot(PICTURES, frame) + lane * packed_size(run->clocks);
        if (run->pack)
            run->kernels.pack_bits(symbols, run->clocks, bits);
        else
            run->kernels.unpack_bits(bits, run->clocks, symbols);
    }
}

static void measure(bench_state *state, const void *given)
{
    const lvds_mode mode = full_hd_mode("vesa-24", 2);
    serial_run run = *(const serial_run *)given;
    run.lanes = mode.links * mode.mapping.lanes;
    run.clocks = lvds_mode_frame_clocks(&mode);
    ring_measure(state,
                 &(ring_work){convert_frame, &run, run.pack ? SYMBOLS : PICTURES,
                              run.lanes * (run.clocks + packed_size(run.clocks)), mode.rate});
}

void register_serial_cases(lvds_cpu cpu)
{
    static serial_run runs[LVDS_CPU_COUNT][2];
    runs[cpu][0] = (serial_run){lvds_wire_kernels_for(cpu), .pack = true};
    runs[cpu][1] = (serial_run){lvds_wire_kernels_for(cpu), .pack = false};
    ring_register("symbols to bits", "1080p120 dual", lvds_cpu_name(cpu), measure, &runs[cpu][0]);
    ring_register("bits to symbols", "1080p120 dual", lvds_cpu_name(cpu), measure, &runs[cpu][1]);
}
