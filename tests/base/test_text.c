#include <lvds/settings.h>

#include "base/text.h"
#include "support/test.h"

static void a_near_name_is_suggested(void)
{
    const char *const names[] = {"mapping", "mirror", "links", "lanes"};
    CHECK_TEXT(lvds_suggest("maping", names, 4), "mapping");
    CHECK_TEXT(lvds_suggest("LNAES", names, 4), "lanes");
    CHECK(!lvds_suggest("threshold", names, 4));
}

static void choices_match_whole_words(void)
{
    CHECK_EQUAL(lvds_find_choice("rgb24|rgb|rgba", "RGB"), 1);
    CHECK_EQUAL(lvds_find_choice("rgb24|rgba", "rgb"), -1);
    CHECK_EQUAL(lvds_find_choice("a|b", "a|b"), -1);
}

static void messages_carry_no_control_codes(void)
{
    lvds_warn(test_context(), "%s", "a\033[2Jb \xb5s \xc2\xb5s \xed\xa0\x80 \xc0\xaf");
    CHECK_TEXT(test_warnings(), "a?[2Jb ?s \xc2\xb5s ??? ??\n");
}

static void a_flood_of_warnings_is_cut_off(void)
{
    uint64_t seen = 0;
    for (int i = 0; i < 1000; i++)
        lvds_warn_repeated(test_context(), &seen, "%d", i);
    CHECK_EQUAL(seen, 1000);
    CHECK_TEXT(test_warnings(),
               "0\n1\n2\n3\n4\n5\n6\n7\n8\n9\nfurther warnings of that kind are not shown\n");
}

TEST_MAIN(TEST(a_near_name_is_suggested), TEST(choices_match_whole_words),
          TEST(messages_carry_no_control_codes), TEST(a_flood_of_warnings_is_cut_off))
