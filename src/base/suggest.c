/* "Did you mean": the nearest name by edit distance. */
#include <lvds/settings.h>

#include <string.h>

#include "base/text.h"

enum { LONGEST = 64 };

/* Insertions, deletions, changes and exchanges of neighbours, ignoring letter case. */
static size_t distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    uint8_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = (uint8_t)(i + j);
                continue;
            }
            int best = cost[i - 1][j - 1] + (lvds_lower(a[i - 1]) != lvds_lower(b[j - 1]));
            best = LVDS_MIN(best, LVDS_MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && lvds_lower(a[i - 1]) == lvds_lower(b[j - 2]) &&
                lvds_lower(a[i - 2]) == lvds_lower(b[j - 1]))
                best = LVDS_MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = (uint8_t)best;
        }
    }
    return cost[a_length][b_length];
}

const char *lvds_suggest(const char *word, const char *const *names, size_t count)
{
    size_t length = strlen(word);
    if (length > LONGEST)
        return NULL;
    const char *nearest = NULL;
    size_t least = 2 + length / 4;
    for (size_t i = 0; i < count; i++) {
        size_t name_length = strlen(names[i]);
        if (name_length > LONGEST)
            continue;
        size_t edits = distance(word, length, names[i], name_length);
        if (edits < least) {
            least = edits;
            nearest = names[i];
        }
    }
    return nearest;
}
