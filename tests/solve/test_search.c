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

enum { FLAGS = 16 };

/* Each flag that is set costs one bit more than the one before. `user` counts the calls. */
static double weigh_flags(void *user, const void *hypothesis, double limit)
{
    (void)limit;
    ++*(unsigned *)user;
    double bits = 0;
    for (unsigned flag = 0; flag < FLAGS; flag++)
        bits += (*(const unsigned *)hypothesis >> flag & 1) * (flag + 1);
    return bits;
}

static lvds_move_result toggle(void *user, size_t index, void *hypothesis)
{
    (void)user;
    *(unsigned *)hypothesis ^= 1U << index;
    return index < FLAGS ? LVDS_MOVE_MADE : LVDS_NO_MORE_MOVES;
}

static void an_eager_descent_makes_independent_moves_in_one_round(void)
{
    for (int eager = 0; eager < 2; eager++) {
        unsigned calls = 0;
        unsigned flags = 0x5555;
        unsigned scratch[2];
        const lvds_search search = {.size = sizeof flags,
                                    .move = toggle,
                                    .cost = weigh_flags,
                                    .user = &calls,
                                    .eager = eager};
        CHECK_NEAR(lvds_descend(&search, &flags, scratch), 0, 0);
        CHECK_EQUAL(flags, 0);
        /* The start is priced, and a last round finds nothing. */
        CHECK_EQUAL(calls, 1 + FLAGS * ((eager ? 1 : FLAGS / 2) + 1));
    }
}

static void an_eager_descent_goes_on_until_no_move_saves_anything(void)
{
    const lvds_search search = {.size = sizeof(int), .move = step, .cost = height, .eager = true};
    static const int ends[] = {1, 1, 1, 1, 5, 5, 6, 6};
    for (int start = 0; start < 8; start++) {
        int place = start;
        int scratch[2];
        CHECK_NEAR(lvds_descend(&search, &place, scratch), terrain[ends[start]], 0);
        CHECK_EQUAL(place, ends[start]);
    }
}

TEST_MAIN(TEST(a_descent_takes_the_steepest_way_and_stops_on_a_level),
          TEST(an_eager_descent_makes_independent_moves_in_one_round),
          TEST(an_eager_descent_goes_on_until_no_move_saves_anything))
