#include "support/files/scramble.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"

static void *allocate(size_t size)
{
    void *memory = calloc(size + 1, 1);
    if (!memory)
        abort();
    return memory;
}

static size_t frame_clocks(const lvds_mode *mode)
{
    return (size_t)mode->h.total / mode->links * mode->v.total;
}

scramble_plan scramble_plain(const char *mapping, unsigned links, uint32_t width, uint32_t height)
{
    scramble_plan plan = {{*lvds_mapping_find(mapping), links}};
    plan.mode.h = (lvds_timing){width, width + 32, 8, 12};
    plan.mode.v = (lvds_timing){height, height + 6, 1, 2};
    plan.clocks = 2 * frame_clocks(&plan.mode);
    return plan;
}

static bool one_in(uint64_t *random, uint32_t odds)
{
    return lvds_random_below(random, odds) == 0;
}

static lvds_timing any_timing(uint64_t *random, uint32_t active, uint32_t step, lvds_sync polarity)
{
    uint32_t most = 2 + active / step / 12;
    lvds_timing timing = {active, .polarity = polarity};
    timing.sync = step * (1 + lvds_random_below(random, most));
    timing.back_porch = step * (1 + lvds_random_below(random, most));
    timing.total = active + timing.sync + timing.back_porch;
    timing.total += step * (1 + lvds_random_below(random, most));
    return timing;
}

scramble_plan scramble_any(uint64_t *random, uint32_t width, uint32_t height)
{
    scramble_plan plan = {{*lvds_mapping_at(lvds_random_below(random, 5))}, .shuffled = true};
    lvds_mode *mode = &plan.mode;
    mode->links = 1U << lvds_random_below(random, 3);
    mode->layout = mode->links > 1 && one_in(random, 2) ? LVDS_SPLIT : LVDS_INTERLEAVED;
    mode->mirror = one_in(random, 5);
    mode->reserved_high = one_in(random, 3);
    lvds_sync polarity = (lvds_sync)lvds_random_below(random, 3);
    mode->h = any_timing(random, width, mode->links, polarity);
    mode->v = any_timing(random, height, 1, polarity);
    plan.blanking = one_in(random, 2) ? BLANK_ZERO : one_in(random, 3) ? BLANK_GARBAGE : BLANK_HOLD;
    plan.control_on_link_0_only = one_in(random, 4);
    plan.syncs_exchanged = one_in(random, 8);
    plan.phase = one_in(random, 8) ? (int)lvds_random_below(random, LVDS_SLOTS) - 3 : 0;
    for (unsigned link = 1; link < mode->links && !plan.control_on_link_0_only; link++)
        plan.link_delay[link] = one_in(random, 8) ? (int)lvds_random_below(random, 7) - 3 : 0;
    plan.strangers = lvds_random_below(random, 4);
    plan.first_clock = lvds_random_below(random, (uint32_t)frame_clocks(mode));
    plan.clocks = frame_clocks(mode) * 9 / 4;
    return plan;
}

uint32_t scramble_column(const lvds_mode *mode, unsigned link, uint32_t clock, uint32_t width)
{
    if (mode->layout == LVDS_INTERLEAVED)
        return clock * mode->links + link;
    unsigned group = mode->links / 2;
    return link / group * (width / 2) + clock * group + link % group;
}

static bool sync_level(const lvds_timing *timing, uint32_t place)
{
    return timing->polarity && (place < timing->sync) == (timing->polarity == LVDS_SYNC_POSITIVE);
}

/* What one link's slots carry in one clock, by LVDS_BIT_ / LVDS_BIT_G. */
typedef struct link_word {
    uint16_t bits[4];
} link_word;

/* `h` counts pixels from the start of the line, and `v` lines from the start of the frame. */
static void next_word(const scramble *capture, unsigned link, uint32_t h, uint32_t v,
                      uint64_t *random, link_word *word)
{
    const scramble_plan *plan = &capture->plan;
    const lvds_mode *mode = &plan->mode;
    uint32_t x = h - mode->h.sync - mode->h.back_porch;
    uint32_t y = v - mode->v.sync - mode->v.back_porch;
    bool de = x < mode->h.active && y < mode->v.active;
    uint16_t rgb[3] = {0};
    if (de)
        lvds_picture_get(capture->picture,
                         scramble_column(mode, link, x / mode->links, mode->h.active), y, rgb);
    for (unsigned c = 0; c < 3 && (de || plan->blanking != BLANK_HOLD); c++) {
        uint16_t value =
            de || plan->blanking == BLANK_ZERO ? rgb[c] : (uint16_t)lvds_random(random);
        word->bits[c] = (uint16_t)(value >> (16 - mode->mapping.depth));
    }
    unsigned control = (de != plan->de_active_low) |
                       (unsigned)sync_level(&mode->h, h) << (1 + plan->syncs_exchanged) |
                       (unsigned)sync_level(&mode->v, v) << (2 - plan->syncs_exchanged);
    word->bits[3] = (uint16_t)((link && plan->control_on_link_0_only ? 0 : control) |
                               (unsigned)mode->reserved_high << 3);
}

/* What each value of each part of a word adds to the symbols, with lane 0's in the low byte. */
typedef struct symbol_table {
    uint64_t symbols[4][1 << 10];
} symbol_table;

static void fill_symbol_table(const lvds_mode *mode, symbol_table *table)
{
    memset(table, 0, sizeof *table);
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned bit = mode->mapping.slots[lane][mode->mirror ? 6 - slot : slot];
            for (uint64_t value = 0; value < 1 << 10; value++)
                table->symbols[bit / 16][value] |= (value >> bit % 16 & 1) << (8 * lane + 6 - slot);
        }
    }
}

/* Clocks that are sent before the capture starts: enough for a late symbol, and for a held pixel
 * to be the last one of the frame before. */
static size_t lead_in_clocks(const scramble_plan *plan)
{
    const lvds_mode *mode = &plan->mode;
    size_t lines = plan->blanking == BLANK_HOLD ? mode->v.total - mode->v.active + 1 : 0;
    return LVDS_MIN(frame_clocks(mode), 16 + lines * (mode->h.total / mode->links));
}

static void send_link(scramble *capture, unsigned link, uint64_t *random)
{
    const scramble_plan *plan = &capture->plan;
    const lvds_mode *mode = &plan->mode;
    size_t lead_in = lead_in_clocks(plan);
    symbol_table table;
    fill_symbol_table(mode, &table);
    unsigned pending[LVDS_MAX_LANES] = {0};
    link_word word = {0};
    /* A late symbol starts with the end of the one before. */
    unsigned late = (unsigned)(plan->phase + LVDS_SLOTS) % LVDS_SLOTS;
    size_t start = plan->first_clock + 64 * frame_clocks(mode) - lead_in + (plan->phase < 0) -
                   (size_t)plan->link_delay[link];
    uint32_t h = (uint32_t)(start * mode->links % mode->h.total);
    uint32_t v = (uint32_t)(start * mode->links / mode->h.total % mode->v.total);
    for (size_t i = 0; i < lead_in + plan->clocks; i++) {
        next_word(capture, link, h, v, random, &word);
        uint64_t symbols = 0;
        for (unsigned part = 0; part < 4; part++)
            symbols |= table.symbols[part][word.bits[part]];
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
            const lvds_lane_wiring *wire = &capture->wiring.lane[link][lane];
            pending[lane] = pending[lane] << LVDS_SLOTS | (unsigned)(symbols >> 8 * lane & 0x7f);
            if (i >= lead_in)
                capture->traces[wire->trace][i - lead_in] =
                    (uint8_t)((wire->inverted ? ~pending[lane] : pending[lane]) >> late & 0x7f);
        }
        h += mode->links;
        if (h == mode->h.total) {
            h = 0;
            v = (v + 1) % mode->v.total;
        }
    }
}

static void make_stranger(scramble *capture, int trace, uint64_t *random)
{
    uint8_t *symbols = capture->traces[trace];
    size_t clocks = capture->plan.clocks;
    uint32_t kind = capture->plan.strangers_idle ? 0 : lvds_random_below(random, 5);
    uint32_t half_period = 20 + lvds_random_below(random, 2000);
    if (kind == 0)
        memset(symbols, one_in(random, 2) ? 0x7f : 0, clocks);
    else if (kind == 1)
        memcpy(symbols, capture->traces[capture->wiring.lane[0][half_period % 3].trace], clocks);
    for (size_t i = 0; i < clocks && kind == 2; i++)
        symbols[i] = lvds_random(random) & 0x7f;
    bool level = false;
    for (size_t bit = 0; bit < clocks * LVDS_SLOTS && kind > 2; bit++) {
        /* A square wave, or slow serial data. */
        if (bit % half_period == 0)
            level = kind == 3 ? !level : one_in(random, 2);
        symbols[bit / LVDS_SLOTS] = (uint8_t)(symbols[bit / LVDS_SLOTS] << 1 | level);
    }
}

void scramble_make(const scramble_plan *plan, const lvds_picture *picture, uint64_t *random,
                   scramble *capture)
{
    unsigned lanes = plan->mode.mapping.lanes;
    unsigned count = plan->mode.links * lanes + plan->strangers;
    *capture = (scramble){*plan, picture, {"capture", LVDS_SIGNAL_SERIAL, .count = count}};
    int order[LVDS_MAX_TRACES] = {0};
    for (unsigned i = 0; i < count; i++) {
        unsigned other = plan->shuffled ? lvds_random_below(random, i + 1) : i;
        order[i] = order[other];
        order[other] = (int)i;
        snprintf(capture->names[i], sizeof capture->names[i], "D%u", i % LVDS_MAX_TRACES);
        capture->info.traces[i].name = capture->names[i];
        capture->traces[i] = allocate(plan->clocks);
    }
    for (unsigned link = 0; link < plan->mode.links; link++) {
        for (unsigned lane = 0; lane < lanes; lane++)
            capture->wiring.lane[link][lane] =
                (lvds_lane_wiring){order[link * lanes + lane], plan->shuffled && one_in(random, 4),
                                   plan->phase + LVDS_SLOTS * plan->link_delay[link]};
        send_link(capture, link, random);
    }
    for (unsigned i = count - plan->strangers; i < count; i++)
        make_stranger(capture, order[i], random);
}

void scramble_release(scramble *capture)
{
    for (size_t i = 0; i < LVDS_MAX_TRACES; i++)
        free(capture->traces[i]);
}

static lvds_trace_block block_of(const scramble *capture, size_t clocks)
{
    lvds_trace_block block = {clocks};
    for (size_t i = 0; i < capture->info.count; i++)
        block.trace[i] = capture->info.traces[i].name ? capture->traces[i] : NULL;
    return block;
}

lvds_status scramble_detect(lvds_context *context, const scramble *capture,
                            const lvds_settings *settings, lvds_reading *reading, size_t *clocks)
{
    size_t most = LVDS_MIN(capture->plan.clocks, ((size_t)32 << 20) / capture->info.count);
    lvds_status status = LVDS_END;
    for (size_t wanted = 32768; status == LVDS_END; wanted *= 4) {
        *clocks = LVDS_MIN(wanted, most);
        lvds_trace_sample sample = {&capture->info, block_of(capture, *clocks), *clocks == most,
                                    *clocks == capture->plan.clocks};
        status = lvds_detect(context, &sample, NULL, settings, reading);
        if (sample.last)
            break;
    }
    return status;
}
