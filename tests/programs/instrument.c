/* A modelled logic analyzer or oscilloscope on a 76 MHz link. It writes a CSV to standard output.
 * Usage: instrument logic|volts SAMPLES_A_BIT BANDWIDTH NOISE SEED CHANNEL...
 * A channel is "clock", "bit-clock" or a file of symbols, one to a byte. The seed also says how
 * many clocks late the recording starts. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <lvds/mode.h>

#include "base/random.h"
#include "support/waveform.h"

enum { KIND = 1, RATIO, BANDWIDTH, NOISE, SEED, CHANNELS, MOST_CLOCKS = 1 << 20 };
static const double HZ = 76e6;
static const double BIT = 1 / (7 * 76e6);

static size_t load(const char *path, uint8_t *symbols)
{
    FILE *file = fopen(path, "rb");
    size_t count = file ? fread(symbols, 1, MOST_CLOCKS, file) : 0;
    if (file)
        (void)fclose(file);
    return count;
}

static void add_channel(waveform *form, const char *what, uint8_t *symbols)
{
    if (strcmp(what, "clock") == 0)
        waveform_repeat(form, what, LVDS_CLOCK_SYMBOL, 0);
    else if (strcmp(what, "bit-clock") == 0)
        waveform_square(form, what, LVDS_SLOTS);
    else if (load(what, symbols))
        waveform_lane(form, what, symbols, 0.05 * BIT * (2 * lvds_random_unit(form->random) - 1));
}

static void print_rows(const recording *capture, size_t channels, bool volts)
{
    printf("Time");
    for (size_t c = 0; c < channels; c++)
        printf(",CH%zu", c + 1);
    for (size_t row = 0; row < capture->rows; row++) {
        printf("\n%.10e", (double)row / capture->with.rate);
        for (size_t c = 0; c < channels; c++) {
            if (volts)
                printf(",%.3f", capture->volts[c * capture->rows + row]);
            else
                printf(",%d", capture->logic[row * capture->stride + c / 8] >> c % 8 & 1);
        }
    }
    puts("");
}

int main(int argc, char **argv)
{
    static uint8_t symbols[MOST_CLOCKS];
    size_t clocks = argc > CHANNELS ? load(argv[argc - 1], symbols) : 0;
    if (clocks == 0) {
        (void)fputs("instrument: the last channel must be a file of symbols\n", stderr);
        return 2;
    }
    uint64_t random = strtoull(argv[SEED], NULL, 10);
    bool volts = strcmp(argv[KIND], "volts") == 0;
    front_end front;
    front_end_init(&front, FILTER_BESSEL, strtod(argv[BANDWIDTH], NULL), 0.05, BIT);
    recorder with = {.rate = strtod(argv[RATIO], NULL) / BIT,
                     .from = (double)random / HZ,
                     .early = 1 / HZ,
                     .swing = 0.35,
                     .common = 1.2,
                     .noise = 0.175 * strtod(argv[NOISE], NULL),
                     .front = &front,
                     .compares = !volts,
                     .offset = 0.175 * 0.08};
    waveform *form = waveform_create((transmitter){clocks, HZ, .normal_jitter = 0.01}, &random);
    for (int i = CHANNELS; i < argc; i++)
        add_channel(form, argv[i], symbols);
    recording *capture = waveform_record(form, with);
    print_rows(capture, form->count, volts);
    recording_free(capture);
    waveform_free(form);
    return 0;
}
