/* What the library knows of mappings and modes beyond the public functions. */
#ifndef LVDS_LINK_MODE_H
#define LVDS_LINK_MODE_H

#include <lvds/mode.h>

#include "base/text.h"

enum { LVDS_SYMBOL_MASK = 0x7f, LVDS_MAX_DEPTH = 10, LVDS_PINS = 28, LVDS_BUILT_IN_MAPPINGS = 5 };

/* The bit of a symbol's byte that holds `slot`. */
static inline uint8_t lvds_slot_mask(unsigned slot)
{
    return (uint8_t)(0x40U >> slot);
}

/* The parallel pin of a 28-bit transmitter or receiver that goes with a slot of lanes 0 to 3. */
unsigned lvds_pin_of_slot(unsigned lane, unsigned slot);

/* The bit that `name` stands for, as lvds_bit_name() spells it in any letter case, or -1. */
int lvds_bit_parse(const char *name);

/* Checks that DE and every colour bit below the depth have exactly one slot each. */
lvds_status lvds_mapping_check(lvds_context *context, const lvds_mapping *mapping);
/* Whether two tables are the same, whatever their names. */
bool lvds_mapping_equal(const lvds_mapping *a, const lvds_mapping *b);
/* The built-in mapping that a built-in one is without its last lane, if that has its top bits;
 * else NULL. */
const lvds_mapping *lvds_shallower_mapping(const lvds_mapping *mapping);
/* Appends the text of a mapping file. */
void lvds_mapping_print(const lvds_mapping *mapping, lvds_string *out);

/* Finds the lane and the slot on the wire that carry `bit`, mirroring included. */
bool lvds_mode_find_bit(const lvds_mode *mode, unsigned bit, unsigned *lane, unsigned *slot);
/* The lane that carries DE. */
static inline unsigned lvds_control_lane(const lvds_mode *mode)
{
    unsigned lane = 0;
    unsigned slot = 0;
    lvds_mode_find_bit(mode, LVDS_BIT_DE, &lane, &slot);
    return lane;
}

/* The column that `link` carries in active clock `clock`: the inverse of lvds_mode_locate(). */
uint32_t lvds_mode_column(const lvds_mode *mode, unsigned link, uint32_t clock);
/* Link clocks a second, or 0 if unknown. */
double lvds_mode_clock_hz(const lvds_mode *mode);
const char *lvds_layout_name(lvds_layout layout);

/* Checks a mode to be read, in which sizes, totals and the rate may be 0. */
lvds_status lvds_mode_check_partial(lvds_context *context, const lvds_mode *mode);
/* Checks a mode to be sent. */
lvds_status lvds_mode_check(lvds_context *context, const lvds_mode *mode);

#endif
