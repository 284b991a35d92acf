/* From what a user types to the channels of a capture, and back. */
#ifndef LVDS_WIRE_NAMES_H
#define LVDS_WIRE_NAMES_H

#include "wire/signal.h"

#define LVDS_NO_CHANNEL UINT32_MAX

enum { LVDS_MAX_NAMED = 448 };

/* The channels that one name stands for, least significant first. A family that lacks one of its
 * numbers has LVDS_NO_CHANNEL there. */
typedef struct lvds_named {
    size_t count;
    uint32_t channels[LVDS_MAX_NAMED];
} lvds_named;

/* A bus, or channels that differ only in a final number, such as RxOUT0 to RxOUT27. */
typedef struct lvds_family {
    const char *name; /* not terminated */
    size_t length;    /* 0 for a channel of no family */
    uint32_t number;
} lvds_family;

lvds_family lvds_family_of(const lvds_channel *channel);
bool lvds_same_family(lvds_family a, lvds_family b);

/* Moves a family of whole words that is numbered from 1 down by one. */
void lvds_number_from_zero(lvds_named *named);

/* Finds a channel, a family or a range "bus[6:0]" by its full name or by any tail after one of
 * ". / | :". Letter case counts only where it must. May start the signals, to tell whether several
 * matches are one signal. */
lvds_status lvds_find_channels(lvds_context *context, const lvds_signals *signals, const char *name,
                               lvds_named *named);

/* Whether `tail` is all of a name or follows one of its separators, in any letter case. */
bool lvds_name_has_tail(const char *name, const char *tail);

/* Where the shortest tail that names nothing else starts in a channel's or family's full name. */
size_t lvds_unique_tail(const lvds_signal_info *info, const char *name, size_t length);

/* What follows the last separator, and how many separators there are. */
const char *lvds_name_leaf(const char *name);
unsigned lvds_name_depth(const char *name);

#endif
