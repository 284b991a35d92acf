/* What the parts of the VCD reader share. */
#ifndef LVDS_FORMATS_CAPTURE_VCD_VCD_H
#define LVDS_FORMATS_CAPTURE_VCD_VCD_H

#include "formats/capture/channel_list.h"
#include "formats/capture/reader.h"
#include "formats/capture/row_block.h"
#include "formats/capture/vcd/tokens.h"

enum { LVDS_MAX_SCOPE_DEPTH = 256 };

/* What one identifier stands for. A channel's tag is its signal's index << 32, plus its bit. */
typedef struct lvds_vcd_signal {
    uint32_t width; /* 0 for text, whose changes are passed over */
    bool real;
    uint32_t low; /* the selected bits are `count` from this one up, at `place` and on */
    uint32_t count;
    uint32_t place;
    uint64_t mask; /* those places, where all of a row fits in one word */
} lvds_vcd_signal;

/* 64 places of the present row. */
typedef struct lvds_vcd_word {
    uint64_t logic;
    uint64_t undefined;
    bool listed; /* among the changed words */
} lvds_vcd_word;

typedef struct lvds_vcd {
    lvds_context *context;
    const char *name;
    lvds_tokens tokens;

    lvds_channel_list channels;
    lvds_vcd_signal *signals; /* the first stands for identifiers that were not declared */
    size_t signal_count;
    size_t signal_room;
    uint32_t short_ids[1 << 16]; /* by one or two characters */
    lvds_name_table long_ids;
    double timescale;   /* seconds, or 0 */
    double sample_rate; /* where a logic analyzer's software says it, or 0 */
    bool sampled;       /* time counts the samples of an on-chip analyzer */
    unsigned decimals;  /* a tick is this many decimal places of the timescale */

    int64_t now;
    int64_t next;  /* the latest timestamp, which `now` catches up with */
    bool begun;    /* a timestamp or a value has been seen */
    bool changed;  /* since the latest row */
    bool finished; /* the whole file has been read */
    lvds_vcd_word *words;
    size_t word_count;
    uint32_t *changed_words;
    size_t changed_count;
    float *volts;
    lvds_row_block block;
    lvds_edge_counter *tally; /* gets the changes if they do not go into rows */
    uint64_t bits_set;
    uint64_t flaws;
    bool warned_of_rounding;
} lvds_vcd;

static inline uint32_t *lvds_vcd_short_id(lvds_vcd *vcd, lvds_token id)
{
    unsigned second = id.length == 2 ? (uint8_t)id.text[1] : 0U;
    return &vcd->short_ids[(uint8_t)id.text[0] | second << 8];
}

/* The index of an identifier's signal; 0 if it has none. */
static inline uint32_t lvds_vcd_find_signal(lvds_vcd *vcd, lvds_token id)
{
    if (id.length <= 2)
        return *lvds_vcd_short_id(vcd, id);
    const lvds_name *entry = lvds_name_find(&vcd->long_ids, id.text, id.length);
    return entry ? entry->value : 0;
}

/* Reads up to the first change. */
lvds_status lvds_vcd_read_header(lvds_vcd *vcd);
/* Takes one timestamp, change or keyword of any form. A timestamp only sets `next`. */
lvds_status lvds_vcd_step(lvds_vcd *vcd);
/* Takes the commonest forms straight into the block, for as long as it can. It is for timed rows
 * of one word without voltages, once the first timestamp has been seen. */
void lvds_vcd_sprint(lvds_vcd *vcd);

#endif
