/* Counts outcomes, and prints them as Markdown. */
#ifndef LVDS_TESTS_TABLES_H
#define LVDS_TESTS_TABLES_H

#include "trial.h"

enum { MOST_KINDS = 16, KIND_SIZE = 32 };

typedef struct tally {
    unsigned cases, exact, exact_and_sure, wrong_and_sure;
    double seconds, worst_seconds;
} tally;

typedef struct group_tallies {
    tally all, flat, not_flat;
    tally kind[MOST_KINDS], length[LENGTHS], blanking[BLANKINGS];
} group_tallies;

typedef struct tables {
    char kinds[MOST_KINDS][KIND_SIZE];
    group_tallies group[GROUPS];
} tables;

/* The kind is the picture's name up to its first "-". False if there are too many kinds. */
bool tables_add(tables *counts, const char *name, const screen_case *made, const outcome *result);
void tables_print(const tables *counts);

#endif
