/* The benchmark's cases. They are frozen: a change here makes earlier rates incomparable. */
#ifndef LVDS_TESTS_CASES_H
#define LVDS_TESTS_CASES_H

#include "support/files/scramble.h"

typedef enum case_group {
    GROUP_IN_ORDER,
    GROUP_SCRAMBLED,
    GROUP_IDENT,
    GROUP_UNUSUAL, /* 30 bits, mirrored or both */
    GROUP_DE_LOW,
    GROUPS
} case_group;

typedef enum case_length {
    LENGTH_FEW_LINES,
    LENGTH_TENS_OF_LINES,
    LENGTH_FRAMES,
    LENGTHS
} case_length;

enum {
    BLANKINGS = BLANK_GARBAGE + 1,
    /* Each length with each blanking, in order and scrambled; then one of each other group. */
    CASES_PER_GROUP = LENGTHS * BLANKINGS,
    CASES_PER_PICTURE = 2 * CASES_PER_GROUP + 3
};

typedef struct screen_case {
    case_group group;
    case_length length;
    scramble capture;
    lvds_picture ident; /* what is sent instead of the picture in GROUP_IDENT */
} screen_case;

extern const char *const group_names[GROUPS];
extern const char *const length_names[LENGTHS];
extern const char *const blanking_names[BLANKINGS];

/* A case depends only on the picture, its name, the round and the index, which is below
 * CASES_PER_PICTURE. The picture's width is even. Aborts without memory. */
void case_make(lvds_context *context, const lvds_picture *picture, const char *name, unsigned round,
               unsigned index, screen_case *made);
void case_release(screen_case *made);
/* Adds the case's symbols to a checksum. */
uint64_t case_checksum(const screen_case *made, uint64_t sum);

#endif
