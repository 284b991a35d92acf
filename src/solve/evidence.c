#include "solve/evidence.h"

#include <stdlib.h>
#include <string.h>

#include "base/context.h"

static bool are_twins(const uint8_t *one, const uint8_t *other, size_t clocks)
{
    enum { STRIDE = 4096 }; /* long enough to be vectorised, and soon over if they differ */
    uint8_t polarity = one[0] == other[0] ? 0 : LVDS_SYMBOL_MASK;
    uint8_t differences = 0;
    for (size_t first = 0; first < clocks && !differences; first += STRIDE)
        for (size_t i = first; i < LVDS_MIN(first + STRIDE, clocks); i++)
            differences |= one[i] ^ other[i] ^ polarity;
    return !differences;
}

static void find_facts(lvds_evidence *evidence, const lvds_symbol_streams *streams)
{
    for (int trace = 0; trace < (int)streams->count; trace++) {
        const uint8_t *symbols = streams->symbols[trace];
        if (!symbols)
            continue;
        lvds_trace_facts *facts = &evidence->facts[trace];
        evidence->traces |= (uint64_t)1 << trace;
        facts->changing = lvds_changing_slots(symbols, streams->clocks);
        while (facts->twin < trace &&
               !(streams->symbols[facts->twin] &&
                 evidence->facts[facts->twin].changing == facts->changing &&
                 streams->delay[facts->twin] == streams->delay[trace] &&
                 are_twins(streams->symbols[facts->twin], symbols, streams->clocks)))
            facts->twin++;
    }
}

lvds_status lvds_evidence_create(lvds_context *context, const lvds_trace_block *block,
                                 const lvds_symbol_streams *streams, const lvds_de_raster *raster,
                                 const lvds_declared *declared, lvds_evidence **evidence)
{
    lvds_evidence *made = *evidence = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->declared = declared;
    made->views = lvds_alloc(context, streams->count * LVDS_KEPT_VIEWS, sizeof *made->views);
    if (!made->views)
        return LVDS_ERROR_MEMORY;
    find_facts(made, streams);
    lvds_colour_prior_init(&made->colour_prior);
    return lvds_sample_take(context, block, streams, raster, &made->sample);
}

void lvds_evidence_free(lvds_evidence *evidence)
{
    if (!evidence)
        return;
    lvds_sample_release(&evidence->sample);
    free(evidence->views);
    free(evidence);
}

const lvds_trace_view *lvds_evidence_view(lvds_evidence *evidence, int trace, int delay)
{
    lvds_trace_view *views = evidence->views + (size_t)trace * LVDS_KEPT_VIEWS;
    for (size_t i = 0; i < LVDS_MIN(evidence->views_made[trace], LVDS_KEPT_VIEWS); i++)
        if (evidence->view_delays[trace][i] == delay)
            return &views[i];
    size_t oldest = evidence->views_made[trace]++ % LVDS_KEPT_VIEWS;
    evidence->view_delays[trace][oldest] = delay;
    lvds_view_trace(&evidence->sample, trace, delay, &views[oldest]);
    return &views[oldest];
}

static void add_slot(lvds_slot_table *table, unsigned lane, unsigned slot, unsigned bit)
{
    uint8_t mask = lvds_slot_mask(slot);
    if (bit == LVDS_BIT_DE) {
        table->control_lane = lane;
        table->de_slot = slot;
    } else if (bit == LVDS_BIT_RESERVED) {
        table->reserved_slots[lane] |= mask;
    } else if (bit > LVDS_BIT_DE) {
        table->sync_slots[lane] |= mask;
    } else {
        unsigned levels[3] = {0};
        levels[bit / LVDS_BIT_G] = 1U << (bit % LVDS_BIT_G + LVDS_MAX_DEPTH - table->mapping.depth);
        table->colour_slots[lane] |= mask;
        for (unsigned symbol = 0; symbol <= LVDS_SYMBOL_MASK; symbol++)
            if (symbol & mask)
                table->colours[lane][symbol] |= lvds_pack_colour(levels[0], levels[1], levels[2]);
    }
}

void lvds_slot_table_init(lvds_slot_table *table, const lvds_mode *mode)
{
    *table = (lvds_slot_table){.mapping = mode->mapping, .mirror = mode->mirror};
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            add_slot(table, lane, slot, lvds_mode_bit(mode, lane, slot));
}

const lvds_slot_table *lvds_evidence_table(lvds_evidence *evidence, const lvds_mode *mode)
{
    lvds_slot_table *table = &evidence->table;
    if (table->mirror != mode->mirror || !lvds_mapping_equal(&table->mapping, &mode->mapping))
        lvds_slot_table_init(table, mode);
    return table;
}
