/* The edges on each wire. */
#include "support/waveform.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/random.h"

void *waveform_alloc(size_t count, size_t size)
{
    void *memory = calloc(count + 1, size);
    if (!memory)
        abort();
    return memory;
}

/* By Box and Muller's method. */
double waveform_normal(uint64_t *random)
{
    double radius = sqrt(-2 * log(1 - lvds_random_unit(random)));
    return radius * cos(2 * M_PI * lvds_random_unit(random));
}

static double draw_jitter(const waveform *form)
{
    const transmitter *sender = &form->sender;
    double bits = sender->jitter * (2 * lvds_random_unit(form->random) - 1);
    if (sender->normal_jitter > 0)
        bits += sender->normal_jitter * waveform_normal(form->random);
    return bits / (7 * sender->hz);
}

waveform *waveform_create(transmitter sender, uint64_t *random)
{
    waveform *form = waveform_alloc(1, sizeof *form);
    form->sender = sender;
    form->random = random;
    form->starts = waveform_alloc(7 * sender.clocks + 1, sizeof *form->starts);
    double sweep = lvds_random_unit(random);
    double time = 0;
    double hz = sender.hz;
    for (size_t bit = 0; bit <= 7 * sender.clocks; bit++) {
        if (bit && bit == 7 * sender.pause_at) {
            time += sender.pause / (7 * hz);
            hz = sender.later_hz > 0 ? sender.later_hz : hz;
        }
        double phase = sweep + time * sender.spread_hz;
        double triangle = 4 * fabs(phase - floor(phase) - 0.5) - 1;
        double length = 1 / (7 * hz * (1 + sender.spread * triangle));
        form->starts[bit] = time + (double)(bit % 2) * sender.uneven * length;
        time += length;
    }
    return form;
}

void waveform_free(waveform *form)
{
    for (size_t i = 0; i < form->count; i++)
        free(form->wires[i].edges);
    free(form->starts);
    free(form);
}

double waveform_time(const waveform *form, size_t bit)
{
    return form->starts[bit];
}

/* Leaves room for a few flips. */
static wire *add_wire(waveform *form, const char *name, size_t most_edges)
{
    if (form->count == WAVEFORM_WIRES)
        abort();
    wire *line = &form->wires[form->count++];
    (void)snprintf(line->name, sizeof line->name, "%s", name);
    line->edges = waveform_alloc(most_edges + 64, sizeof *line->edges);
    return line;
}

/* Bit n has slot n % 7 of symbols[n / 7 * stride], or always `slot` if that is below 7. */
static wire *add_bits(waveform *form, const char *name, const uint8_t *symbols, size_t stride,
                      unsigned slot, double skew)
{
    size_t bits = 7 * form->sender.clocks;
    wire *line = add_wire(form, name, stride == 0 && *symbols == 0 ? 0 : bits);
    for (size_t bit = 0; bit < bits; bit++) {
        bool value = symbols[bit / 7 * stride] >> (6 - (slot < 7 ? slot : bit % 7)) & 1;
        if (bit == 0)
            line->level = value;
        else if (value != (line->level ^ (line->count & 1)))
            line->edges[line->count++] = form->starts[bit] + skew + draw_jitter(form);
    }
    return line;
}

wire *waveform_lane(waveform *form, const char *name, const uint8_t *symbols, double skew)
{
    return add_bits(form, name, symbols, 1, 7, skew);
}

wire *waveform_repeat(waveform *form, const char *name, uint8_t symbol, double skew)
{
    return add_bits(form, name, &symbol, 0, 7, skew);
}

wire *waveform_slot(waveform *form, const char *name, const uint8_t *symbols, unsigned slot,
                    double skew)
{
    return add_bits(form, name, symbols, 1, slot, skew);
}

wire *waveform_square(waveform *form, const char *name, double cycles)
{
    size_t halves = (size_t)(2 * cycles * (double)form->sender.clocks);
    wire *line = add_wire(form, name, halves);
    line->level = true;
    for (size_t half = 1; half < halves; half++) {
        double position = (double)half * 3.5 / cycles;
        size_t bit = (size_t)position;
        line->edges[line->count++] =
            form->starts[bit] +
            (position - (double)bit) * (form->starts[bit + 1] - form->starts[bit]);
    }
    return line;
}

void waveform_bus(waveform *form, const char *bus, uint32_t width)
{
    for (uint32_t bit = 0; bit < width; bit++) {
        wire *line = &form->wires[form->count - width + bit];
        (void)snprintf(line->name, sizeof line->name, "%.48s[%u]", bus, bit);
        (void)snprintf(line->bus, sizeof line->bus, "%s", bus);
        line->bus_width = width;
        line->bus_bit = bit;
    }
}

static void insert_edge(wire *line, double time)
{
    size_t at = line->count++;
    for (; at > 0 && line->edges[at - 1] > time; at--)
        line->edges[at] = line->edges[at - 1];
    line->edges[at] = time;
}

void wire_flip(wire *line, double from, double to)
{
    insert_edge(line, from);
    insert_edge(line, to);
}
