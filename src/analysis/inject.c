/* Sends symbols through the table of a list of faults, then adds the random ones. */
#include "analysis/inject.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/fault_list.h"
#include "base/random.h"

/* The fault "unexplained" puts noise for colour in the first clocks of every period. */
enum { BURST_CLOCKS = 16, BURST_PERIOD = 61 };

const lvds_setting_spec lvds_fault_settings[] = {
    {{"fault", "KIND[:ARG][@LINK],...",
      "Send with faults: mapping, depth, colour-swap, shift, link-swap, lane-swap, mirror, "
      "bit-slip, late-bit, inverted-lane, dead-lane, stuck-bit, bit-errors, unexplained, jitter, "
      "skew or spread"},
     LVDS_SETTING_LIST},
    {{"fault-seed", "N", "Seed of the random faults (default 1)"},
     LVDS_SETTING_INTEGER,
     0,
     UINT32_MAX},
    {{0}},
};

/* Each lane has its own, so that the result does not depend on how the stream is split. */
typedef struct lane_noise {
    double error_rate;
    uint64_t next_error; /* counting the lane's bits */
    uint64_t error_random;
    uint8_t burst_slots;
    uint64_t burst_random;
} lane_noise;

struct lvds_injector {
    lvds_context *context;
    lvds_mode mode;
    lvds_transfer transfer;
    lane_noise noise[LVDS_MAX_LINKS][LVDS_MAX_LANES];
    uint64_t clock;
    size_t history;    /* the longest delay */
    lvds_symbols sent; /* that many earlier clocks, then the run */
    lvds_symbols out;
};

static uint64_t bits_to_next_error(lane_noise *noise)
{
    return (uint64_t)(log1p(-lvds_random_unit(&noise->error_random)) / log1p(-noise->error_rate));
}

static void plan_noise(lvds_injector *injector, const lvds_faults *faults, unsigned link,
                       unsigned lane, uint64_t *random)
{
    lane_noise *noise = &injector->noise[link][lane];
    noise->error_random = lvds_random(random);
    noise->burst_random = lvds_random(random);
    for (const lvds_fault *fault = faults->items; fault < faults->items + faults->count; fault++) {
        if (!lvds_fault_covers(fault, link, lane))
            continue;
        if (fault->kind == LVDS_FAULT_BIT_ERRORS) {
            noise->error_rate = fault->size;
            noise->next_error = bits_to_next_error(noise);
        }
        for (unsigned slot = 0; fault->kind == LVDS_FAULT_UNEXPLAINED && slot < LVDS_SLOTS; slot++)
            if (lvds_is_colour(lvds_mode_bit(&injector->mode, lane, slot)))
                noise->burst_slots |= lvds_slot_mask(slot);
    }
}

/* A bit cannot leave before it has come, so for an early one all the others wait. */
static void plan_delays(lvds_injector *injector)
{
    int32_t earliest = 0;
    lvds_route *routes = injector->transfer.wires;
    for (size_t wire = 0; wire < LVDS_MAX_WIRES; wire++)
        earliest = LVDS_MIN(earliest, routes[wire].delay);
    for (size_t wire = 0; wire < LVDS_MAX_WIRES; wire++) {
        routes[wire].delay -= earliest;
        injector->history = LVDS_MAX(injector->history, (size_t)routes[wire].delay);
    }
}

static void impair(const lvds_fault *fault, lvds_impairments *impairments)
{
    impairments->any = true;
    if (fault->kind == LVDS_FAULT_JITTER) {
        impairments->jitter = fault->size;
    } else if (fault->kind == LVDS_FAULT_SPREAD) {
        impairments->spread_depth = fault->size;
        impairments->spread_rate = fault->rate;
    } else {
        for (unsigned link = 0; link < LVDS_MAX_LINKS; link++)
            for (unsigned lane = 0; lane < LVDS_MAX_LANES; lane++)
                if (lvds_fault_covers(fault, link, lane))
                    impairments->skew[link][lane] += fault->size;
    }
}

lvds_status lvds_injector_create(lvds_context *context, const lvds_mode *mode,
                                 const lvds_settings *settings, lvds_injector **injector,
                                 lvds_impairments *impairments)
{
    *injector = NULL;
    uint64_t random = (uint64_t)lvds_setting_number(settings, "fault-seed", 1);
    *impairments = (lvds_impairments){.seed = random};
    lvds_faults faults;
    LVDS_TRY(lvds_faults_parse(context, mode, settings, &faults));
    while (faults.count > 0 && faults.items[faults.count - 1].kind >= LVDS_FAULT_JITTER)
        impair(&faults.items[--faults.count], impairments);
    if (faults.count == 0)
        return LVDS_OK;

    lvds_injector *made = lvds_alloc(context, 1, sizeof *made);
    if (!made)
        return LVDS_ERROR_MEMORY;
    made->context = context;
    made->mode = *mode;
    lvds_transfer_build(mode, faults.items, faults.count, &made->transfer);
    plan_delays(made);
    for (unsigned link = 0; link < mode->links; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            plan_noise(made, &faults, link, lane, &random);
    *injector = made;
    return LVDS_OK;
}

void lvds_injector_free(lvds_injector *injector)
{
    if (!injector)
        return;
    lvds_symbols_release(&injector->sent);
    lvds_symbols_release(&injector->out);
    free(injector);
}

static void copy_clocks(const lvds_mode *mode, const lvds_symbols *to, size_t at,
                        const lvds_symbols *from, size_t first, size_t clocks)
{
    for (unsigned link = 0; link < mode->links && clocks > 0; link++)
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
            memmove(to->lane[link][lane] + at, from->lane[link][lane] + first, clocks);
}

static lvds_status make_room(lvds_injector *injector, size_t clocks)
{
    if (clocks <= injector->out.clocks)
        return LVDS_OK;
    const lvds_mode *mode = &injector->mode;
    lvds_symbols sent;
    LVDS_TRY(lvds_symbols_alloc(injector->context, mode, injector->history + clocks, &sent));
    if (injector->sent.clocks > 0)
        copy_clocks(mode, &sent, 0, &injector->sent, 0, injector->history);
    lvds_symbols_release(&injector->sent);
    injector->sent = sent;
    lvds_symbols_release(&injector->out);
    injector->out = (lvds_symbols){0};
    return lvds_symbols_alloc(injector->context, mode, clocks, &injector->out);
}

static void fill_slot(const lvds_injector *injector, lvds_route route, uint8_t mask, uint8_t *out,
                      size_t clocks)
{
    const lvds_mode *mode = &injector->mode;
    unsigned bit = route.bit;
    if (lvds_is_colour(bit))
        bit -= LVDS_MAX_DEPTH - (unsigned)mode->mapping.depth;
    unsigned lane = 0;
    unsigned slot = 0;
    bool driven = bit != LVDS_BIT_ZERO && lvds_mode_find_bit(mode, bit, &lane, &slot);
    uint8_t from = driven ? lvds_slot_mask(slot) : 0;
    uint8_t low = route.inverted ? mask : 0;
    const uint8_t *sent = injector->sent.lane[route.link][lane] + injector->history - route.delay;
    for (size_t i = 0; i < clocks; i++)
        out[i] |= (uint8_t)((sent[i] & from ? mask : 0) ^ low);
}

static void add_noise(lane_noise *noise, uint64_t first, uint8_t *out, size_t clocks)
{
    for (size_t i = 0; noise->burst_slots && i < clocks; i++)
        if ((first + i) % BURST_PERIOD < BURST_CLOCKS)
            out[i] ^= (uint8_t)(lvds_random(&noise->burst_random) & noise->burst_slots);
    while (noise->error_rate > 0 && noise->next_error / LVDS_SLOTS < first + clocks) {
        out[noise->next_error / LVDS_SLOTS - first] ^=
            lvds_slot_mask((unsigned)(noise->next_error % LVDS_SLOTS));
        noise->next_error += 1 + bits_to_next_error(noise);
    }
}

lvds_status lvds_injector_apply(lvds_injector *injector, const lvds_symbols *symbols,
                                lvds_symbols *out)
{
    const lvds_mode *mode = &injector->mode;
    size_t clocks = symbols->clocks;
    if (clocks == 0) {
        *out = *symbols;
        return LVDS_OK;
    }
    LVDS_TRY(make_room(injector, clocks));
    copy_clocks(mode, &injector->sent, injector->history, symbols, 0, clocks);
    for (unsigned link = 0; link < mode->links; link++) {
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
            uint8_t *bytes = injector->out.lane[link][lane];
            memset(bytes, 0, clocks);
            for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
                fill_slot(injector, injector->transfer.wires[lvds_wire(link, lane, slot)],
                          lvds_slot_mask(slot), bytes, clocks);
            add_noise(&injector->noise[link][lane], injector->clock, bytes, clocks);
        }
    }
    copy_clocks(mode, &injector->sent, 0, &injector->sent, clocks, injector->history);
    injector->clock += clocks;
    bool after_gap = symbols->after_gap;
    *out = lvds_symbols_slice(&injector->out, 0, clocks);
    out->after_gap = after_gap;
    return LVDS_OK;
}
