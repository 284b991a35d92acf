#include "solve/search.h"
#include "support/test.h"

static const double terrain[] = {9, 4, 5, 7, 6, 2, 2, 8};

/* Steps left, skips a number, then steps right. */
static lvds_move_result step(void *user, size_t index, void *hypothesis)
{
    (void)user;
    int *place = hypothesis;
    *place += (int)index - 1;
    if (index > 2)
        return LVDS_NO_MORE_MOVES;
    return index == 1 || *place < 0 || *place > 7 ? LVDS_MOVE_SKIPPED : LVDS_MOVE_MADE;
}

static double height(void *user, const void *hypothesis, double limit)
{
    (void)user;
    double bits = terrain[*(const int *)hypothesis];
    return bits >= limit ? limit : bits;
}

static void a_descent_takes_the_steepest_way_and_stops_on_a_level(void)
{
    static const int ends[] = {1, 1, 1, 1, 5, 5, 6, 6};
    const lvds_search search = {.size = sizeof(int), .move = step, .cost = height};
    for (int start = 0; start < 8; start++) {
        int place = start;
        int scratch[2];
        CHECK_NEAR(lvds_descend(&search, &place, scratch), terrain[ends[start]], 0);
        CHECK_EQUAL(place, ends[start]);
    }
}

TEST_MAIN(TEST(a_descent_takes_the_steepest_way_and_stops_on_a_level))
