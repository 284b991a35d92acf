/* The project's only C++. */
#include "shim.h"

#include <benchmark/benchmark.h>

struct bench_state {
    benchmark::State *state;
};

void bench_register(const char *name, bench_function function, const void *argument, int iterations)
{
    auto run = [function, argument](benchmark::State &state) {
        bench_state wrapped{&state};
        function(&wrapped, argument);
    };
    // NOLINTNEXTLINE(clang-analyzer-cplusplus.NewDeleteLeaks): the library's registry owns it
    auto *added = benchmark::RegisterBenchmark(name, run);
    added->Iterations(iterations)->UseManualTime()->Unit(benchmark::kMillisecond);
}

int bench_run(int argc, char **argv)
{
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv))
        return 2;
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 2;
}

bool bench_keep_running(bench_state *state)
{
    return state->state->KeepRunning();
}

void bench_set_time(bench_state *state, double seconds)
{
    state->state->SetIterationTime(seconds);
}

void bench_set_counter(bench_state *state, const char *name, double value)
{
    state->state->counters[name] = value;
}
