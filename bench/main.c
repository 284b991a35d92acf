/* lvds_bench [--smoke] [Google Benchmark's options]: the benchmarks that run in memory. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

void require(lvds_context *context, lvds_status status)
{
    if (status == LVDS_OK)
        return;
    fprintf(stderr, "lvds_bench: %s\n", context ? lvds_context_error(context) : "out of memory");
    exit(2);
}

lvds_mode full_hd_mode(const char *mapping, unsigned links)
{
    return (lvds_mode){*lvds_mapping_find(mapping), links, .h = {1920, 2200, 44, 148},
                       .v = {1080, 1125, 5, 36}, .rate = 120};
}

int main(int argc, char **argv)
{
    const bool smoke = argc > 1 && strcmp(argv[1], "--smoke") == 0;
    argv[smoke] = argv[0];
    rings_create(smoke);
    for (int set = 0; set < LVDS_CPU_COUNT; set++) {
        const lvds_cpu cpu = (lvds_cpu)set;
        if (!lvds_cpu_available(cpu))
            continue;
        register_codec_cases(cpu);
        register_serial_cases(cpu);
    }
#ifdef HAVE_LIBYUV
    register_libyuv_cases();
#endif
    return bench_run(argc - smoke, argv + smoke);
}
