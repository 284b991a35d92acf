#include "tables.h"

#include <stdio.h>
#include <string.h>

static void add(tally *count, const outcome *result)
{
    bool sure = !*result->warning;
    count->cases++;
    count->exact += result->exact;
    count->exact_and_sure += result->exact && sure;
    count->wrong_and_sure += !result->exact && sure;
    count->seconds += result->seconds;
    count->worst_seconds = LVDS_MAX(count->worst_seconds, result->seconds);
}

bool tables_add(tables *counts, const char *name, const screen_case *made, const outcome *result)
{
    char kind[KIND_SIZE];
    snprintf(kind, sizeof kind, "%.*s", (int)strcspn(name, "-."), name);
    size_t k = 0;
    while (k < MOST_KINDS && *counts->kinds[k] && strcmp(counts->kinds[k], kind) != 0)
        k++;
    if (k == MOST_KINDS)
        return false;
    memcpy(counts->kinds[k], kind, sizeof kind);
    group_tallies *group = &counts->group[made->group];
    add(&group->all, result);
    add(result->flat ? &group->flat : &group->not_flat, result);
    add(&group->kind[k], result);
    add(&group->length[made->length], result);
    add(&group->blanking[made->capture.plan.blanking], result);
    return true;
}

static double percent(unsigned part, const tally *count)
{
    return count->cases ? 100.0 * part / count->cases : 0;
}

static void print_row(case_group group, const char *pictures, const tally *count)
{
    if (count->cases)
        printf("| %-19s | %-10s | %4u | %5.1f %% | %5.1f %% | %3u | %4.0f | %4.0f |\n",
               group_names[group], pictures, count->cases, percent(count->exact, count),
               percent(count->exact_and_sure, count), count->wrong_and_sure,
               1000 * count->seconds / count->cases, 1000 * count->worst_seconds);
}

static void print_groups(const tables *counts)
{
    puts("| Group | Pictures | Cases | Exact | Exact, no warning | Wrong and sure | Mean ms | "
         "Worst ms |\n"
         "|---|---|--:|--:|--:|--:|--:|--:|");
    for (case_group g = 0; g < GROUPS; g++) {
        const group_tallies *group = &counts->group[g];
        for (size_t k = 0; k < MOST_KINDS && g <= GROUP_SCRAMBLED; k++)
            print_row(g, counts->kinds[k], &group->kind[k]);
        print_row(g, "all", &group->all);
        if (group->flat.cases) {
            print_row(g, "flat", &group->flat);
            print_row(g, "not flat", &group->not_flat);
        }
    }
}

static void print_pair(const char *name, const tally *in_order, const tally *scrambled)
{
    printf("| %-16s |", name);
    for (unsigned i = 0; i < 2; i++) {
        const tally *count = i ? scrambled : in_order;
        printf(" %5.1f %% | %5.1f %% | %3u |", percent(count->exact, count),
               percent(count->exact_and_sure, count), count->wrong_and_sure);
    }
    putchar('\n');
}

void tables_print(const tables *counts)
{
    const group_tallies *in_order = &counts->group[GROUP_IN_ORDER];
    const group_tallies *scrambled = &counts->group[GROUP_SCRAMBLED];
    print_groups(counts);
    puts("\n| Capture | In order: exact | No warning | Wrong and sure | Scrambled: exact | No "
         "warning | Wrong and sure |\n"
         "|---|--:|--:|--:|--:|--:|--:|");
    for (size_t i = 0; i < LENGTHS; i++)
        print_pair(length_names[i], &in_order->length[i], &scrambled->length[i]);
    for (size_t i = 0; i < BLANKINGS; i++)
        print_pair(blanking_names[i], &in_order->blanking[i], &scrambled->blanking[i]);
}
