#include "cases.h"

#include <stdlib.h>

#include "base/random.h"
#include "support/files/gallery.h"

const char *const group_names[] = {"Probes in order", "Probes scrambled", "`ident`",
                                   "30 bits or mirrored", "DE active low"};
const char *const length_names[] = {"3 to 8 lines", "10 to 80 lines", "1 to 2.25 frames"};
const char *const blanking_names[] = {"black blanking", "held blanking", "garbage blanking"};

/* A capture that shows less of the picture would be taken again. */
enum { FEWEST_LINES = 3 };

/* What is rare happens once in so many cases. These are guesses at what a bench sees. */
enum {
    SPLIT_ODDS = 5,
    SPARE_ODDS = 4,
    DE_ONLY_ODDS = 3,
    HABIT_ODDS = 8 /* reserved bits high; control bits on link 0 only */
};

static bool one_in(uint64_t *random, uint32_t odds)
{
    return lvds_random_below(random, odds) == 0;
}

static uint32_t between(uint64_t *random, uint32_t least, uint32_t most)
{
    return least + lvds_random_below(random, most - least + 1);
}

/* The sync and each porch take up to `most` steps. */
static lvds_timing any_timing(uint64_t *random, uint32_t active, uint32_t step, uint32_t most)
{
    lvds_timing timing = {active};
    timing.sync = step * between(random, 1, most);
    timing.back_porch = step * between(random, 1, most);
    timing.total = active + timing.sync + timing.back_porch + step * between(random, 1, most);
    timing.polarity = one_in(random, 2) ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
    return timing;
}

static void choose_mapping(uint64_t *random, case_group group, lvds_mode *mode)
{
    enum { USUAL = 3 };
    static const char *const names[] = {"vesa-24", "jeida-24", "jeida-18", "vesa-30", "jeida-30"};
    bool unusual = group == GROUP_UNUSUAL || (group == GROUP_IDENT && one_in(random, 2));
    uint32_t choice = lvds_random_below(random, unusual ? sizeof names / sizeof *names : USUAL);
    mode->mapping = *lvds_mapping_find(names[choice]);
    mode->mirror = unusual && (choice < USUAL || one_in(random, 4));
}

static lvds_mode any_mode(uint64_t *random, case_group group, const lvds_picture *picture)
{
    lvds_mode mode = {0};
    choose_mapping(random, group, &mode);
    mode.links = between(random, 1, 2);
    mode.layout = mode.links > 1 && one_in(random, SPLIT_ODDS) ? LVDS_SPLIT : LVDS_INTERLEAVED;
    mode.reserved_high = one_in(random, HABIT_ODDS);
    /* On average 15 % of a line's pixels and 5 % of a frame's lines, as at 1080p. */
    mode.h = any_timing(random, picture->width, 2, 2 + picture->width / 20);
    mode.v = any_timing(random, picture->height, 1, 2 + picture->height / 36);
    if (one_in(random, DE_ONLY_ODDS))
        mode.h.polarity = mode.v.polarity = LVDS_SYNC_NONE;
    return mode;
}

static void choose_window(uint64_t *random, case_length length, scramble_plan *plan)
{
    uint32_t line = plan->mode.h.total / plan->mode.links;
    uint32_t frame = line * plan->mode.v.total;
    /* A capture starts within a line, so it takes one more to hold so many whole. */
    const uint32_t clocks[LENGTHS][2] = {
        {4 * line, 9 * line}, {11 * line, 81 * line}, {frame, frame / 4 * 9}};
    do {
        plan->clocks = between(random, clocks[length][0], clocks[length][1]);
        plan->first_clock = lvds_random_below(random, frame);
    } while (scramble_whole_lines(plan) < FEWEST_LINES);
}

/* FNV-1a, a word at a time. */
static uint64_t mix(uint64_t sum, uint64_t word)
{
    return (sum ^ word) * 0x100000001b3U;
}

static uint64_t seed_of(const char *name, unsigned round, unsigned index)
{
    uint64_t seed = (uint64_t)round * CASES_PER_PICTURE + index;
    for (; *name; name++)
        seed = mix(lvds_random(&seed), (unsigned char)*name);
    return seed;
}

void case_make(lvds_context *context, const lvds_picture *picture, const char *name, unsigned round,
               unsigned index, screen_case *made)
{
    uint64_t random = seed_of(name, round, index);
    bool listed = index < 2 * CASES_PER_GROUP;
    unsigned group = listed ? index / CASES_PER_GROUP : GROUP_IDENT + index % CASES_PER_GROUP;
    unsigned variant =
        listed ? index % CASES_PER_GROUP : lvds_random_below(&random, CASES_PER_GROUP);
    *made = (screen_case){(case_group)group, (case_length)(variant / BLANKINGS)};
    if (group == GROUP_IDENT) {
        if (lvds_picture_alloc(context, picture->width, picture->height, LVDS_RGB48LE,
                               &made->ident) != LVDS_OK)
            abort();
        gallery_draw(GALLERY_IDENT, &(uint64_t){0}, &made->ident);
        picture = &made->ident;
    }
    scramble_plan plan = {any_mode(&random, made->group, picture),
                          (scramble_blanking)(variant % BLANKINGS), .strangers_idle = true,
                          .de_active_low = group == GROUP_DE_LOW};
    plan.control_on_link_0_only = plan.mode.links > 1 && one_in(&random, HABIT_ODDS);
    plan.shuffled = listed ? group == GROUP_SCRAMBLED : one_in(&random, 2);
    plan.strangers = one_in(&random, SPARE_ODDS);
    choose_window(&random, made->length, &plan);
    scramble_make(&plan, picture, &random, &made->capture);
    made->capture.info.clock_count = 1;
    made->capture.info.clocks[0].name = "CLK";
}

void case_release(screen_case *made)
{
    scramble_release(&made->capture);
    lvds_picture_release(&made->ident);
}

uint64_t case_checksum(const screen_case *made, uint64_t sum)
{
    for (size_t trace = 0; trace < made->capture.info.count; trace++)
        for (size_t clock = 0; clock < made->capture.plan.clocks; clock++)
            sum = mix(sum, made->capture.traces[trace][clock] + 1U);
    return sum;
}
