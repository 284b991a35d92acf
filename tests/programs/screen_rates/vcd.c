#include "vcd.h"

#include <stdio.h>

enum { BIT_NS = 2 }; /* a link clock of 71 MHz */

static char identifier(size_t channel)
{
    return (char)('A' + channel);
}

static void write_bit_time(const scramble *capture, size_t bit, uint64_t *levels, FILE *file)
{
    size_t count = capture->info.count;
    bool stamped = false;
    for (size_t channel = 0; channel <= count; channel++) {
        unsigned symbol =
            channel < count ? capture->traces[channel][bit / LVDS_SLOTS] : LVDS_CLOCK_SYMBOL;
        unsigned level = symbol >> (LVDS_SLOTS - 1 - bit % LVDS_SLOTS) & 1;
        if (bit && level == (*levels >> channel & 1))
            continue;
        if (!stamped)
            fprintf(file, "#%zu\n", bit * BIT_NS);
        stamped = true;
        fprintf(file, "%u%c\n", level, identifier(channel));
        *levels = (*levels & ~((uint64_t)1 << channel)) | (uint64_t)level << channel;
    }
}

bool vcd_write(const scramble *capture, const char *path)
{
    FILE *file = fopen(path, "w");
    if (!file)
        return false;
    fputs("$timescale 1 ns $end\n", file);
    for (size_t channel = 0; channel <= capture->info.count; channel++)
        fprintf(file, "$var wire 1 %c %s $end\n", identifier(channel),
                channel < capture->info.count ? capture->names[channel] : "CLK");
    fputs("$enddefinitions $end\n", file);
    uint64_t levels = 0;
    size_t bits = capture->plan.clocks * LVDS_SLOTS;
    for (size_t bit = 0; bit < bits; bit++)
        write_bit_time(capture, bit, &levels, file);
    fprintf(file, "#%zu\n", bits * BIT_NS);
    bool written = !ferror(file);
    return fclose(file) == 0 && written;
}
