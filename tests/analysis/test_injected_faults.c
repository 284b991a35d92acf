/* Diagnosis of what the injector makes. */
#include <stdio.h>
#include <string.h>

#include "support/files/rig.h"
#include "support/test.h"

/* Sends as one of the ways that working transmitters have. */
static void vary(rig *r)
{
    r->holds_last_pixel = lvds_random_below(test_random(), 2);
    r->control_on_link_0_only = lvds_random_below(test_random(), 2);
    r->mode.reserved_high = lvds_random_below(test_random(), 2);
    r->mode.h.polarity = r->mode.v.polarity = (lvds_sync)lvds_random_below(test_random(), 3);
    if (r->mode.links > 1)
        r->mode.layout = (lvds_layout)lvds_random_below(test_random(), 2);
}

static void expect_kinds(rig *r, const lvds_symbols *symbols, const char *kinds)
{
    const char *found = rig_diagnose(r, symbols);
    if (strcmp(found, kinds) != 0)
        printf("%s over %u links: %s\n", r->mode.mapping.name, r->mode.links,
               lvds_report_json(r->report));
    CHECK_TEXT(found, kinds);
}

static void each_kind_is_named_for_every_mapping_and_link_count(void)
{
    static const char *const kinds[] = {"link-swap",     "mapping",    "depth",    "colour-swap",
                                        "shift",         "lane-swap",  "mirror",   "bit-slip",
                                        "inverted-lane", "dead-lane",  "late-bit", "stuck-bit",
                                        "bit-errors",    "unexplained"};
    for (size_t mapping = 0; lvds_mapping_at(mapping); mapping++) {
        for (unsigned links = 1; links <= LVDS_MAX_LINKS; links *= 2) {
            rig r = rig_make(lvds_mapping_at(mapping)->name, links, 64, 12);
            vary(&r);
            rig_send(&r, 1);
            expect_kinds(&r, NULL, "");
            for (size_t kind = links == 1; kind < LVDS_COUNT(kinds); kind++) {
                rig_send(&r, 1);
                rig_inject(&r, kinds[kind]);
                expect_kinds(&r, NULL, kinds[kind]);
            }
            rig_release(&r);
        }
    }
}

static const char *const hard_cases[][2] = {
    {"lane-swap:1:2", "lane-swap"},
    {"inverted-lane:2", "inverted-lane"},
    {"dead-lane:2", "dead-lane"},
    {"dead-lane:2:1@0", "dead-lane"},
    {"stuck-bit:DE", "stuck-bit"},
    {"bit-slip:-1:2", "bit-slip"},
    {"bit-slip:3@1", "bit-slip"},
    {"mirror@1", "mirror"},
    {"shift:1", "shift"},
    {"bit-errors:0.02", "bit-errors"},
    {"mapping,mirror", "mapping mirror"},
    {"mapping,bit-slip", "mapping bit-slip"},
    {"mapping,shift:2", "mapping shift"},
    {"mapping,lane-swap,inverted-lane:0", "mapping lane-swap inverted-lane"},
    {"mapping,link-swap,bit-errors", "mapping link-swap bit-errors"},
    {"lane-swap:0:2,bit-errors:0.005", "lane-swap bit-errors"},
    {"inverted-lane,stuck-bit:R1,stuck-bit:G2,stuck-bit:B0",
     "inverted-lane stuck-bit stuck-bit stuck-bit"},
    {"lane-swap,dead-lane:2", "lane-swap dead-lane"},
    {"mapping,colour-swap,mirror,late-bit", "mapping colour-swap mirror late-bit"},
};

static void try_hard_cases(bool few_lines)
{
    for (size_t i = 0; i < LVDS_COUNT(hard_cases); i++) {
        rig r = rig_make("vesa-24", 2, 160, 24);
        vary(&r);
        rig_send(&r, 3);
        rig_inject(&r, hard_cases[i][0]);
        size_t line = r.mode.h.total / r.mode.links;
        size_t first = rig_row_start(&r, 2) + lvds_random_below(test_random(), (uint32_t)line * 15);
        lvds_symbols part = lvds_symbols_slice(&r.symbols, first, line * (few_lines ? 5 : 60));
        expect_kinds(&r, &part, hard_cases[i][1]);
        rig_release(&r);
    }
}

static void faults_may_ruin_de_or_come_together(void)
{
    try_hard_cases(false);
}

static void a_few_lines_from_anywhere_are_enough(void)
{
    try_hard_cases(true);
}

TEST_MAIN(TEST(each_kind_is_named_for_every_mapping_and_link_count),
          TEST(faults_may_ruin_de_or_come_together), TEST(a_few_lines_from_anywhere_are_enough))
