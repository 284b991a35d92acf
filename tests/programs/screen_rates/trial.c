#include "trial.h"

#include <stdio.h>
#include <time.h>

static void hear(void *user, lvds_level level, const char *text)
{
    outcome *result = user;
    if (level == LVDS_WARNING && !*result->warning)
        snprintf(result->warning, sizeof result->warning, "%s", text);
}

outcome trial_run(lvds_context *context, const screen_case *made)
{
    outcome result = {.flat = scramble_is_flat(&made->capture)};
    lvds_reading reading = {0};
    size_t clocks = 0;
    lvds_context_on_message(context, hear, &result);
    clock_t start = clock();
    result.found = scramble_detect(context, &made->capture, NULL, &reading, &clocks) == LVDS_OK;
    result.seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    lvds_context_on_message(context, NULL, NULL);
    if (!result.found)
        snprintf(result.warning, sizeof result.warning, "refused: %s", lvds_context_error(context));
    result.map = reading.map;
    result.exact = result.found && scramble_gives_picture(&made->capture, &reading.map);
    return result;
}

/* The trace, with ! if it is inverted, then any delay and any negated bits. */
static void print_lane(const lvds_lane_wiring *wire)
{
    if (wire->trace == LVDS_NO_TRACE)
        putchar('-');
    else
        printf("%s%d", wire->inverted ? "!" : "", wire->trace);
    if (wire->delay)
        printf("%+d", wire->delay);
    if (wire->negated)
        printf("^%02x", wire->negated);
}

/* As in "vesa-24 split 0,1,!2,3/4,5,6,7+2". */
static void print_map(const lvds_mode *mode, const lvds_wiring *wiring)
{
    printf("%s%s%s", mode->mapping.name, mode->mirror ? " mirrored" : "",
           mode->layout == LVDS_SPLIT ? " split" : "");
    for (unsigned link = 0; link < mode->links; link++) {
        for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
            putchar(lane ? ',' : link ? '/' : ' ');
            print_lane(&wiring->lane[link][lane]);
        }
    }
}

static void print_plan(const scramble_plan *plan)
{
    printf("%zu lines, %s%s%s%s%s", scramble_whole_lines(plan), blanking_names[plan->blanking],
           plan->mode.h.polarity ? "" : ", DE only", plan->strangers ? ", spare" : "",
           plan->mode.reserved_high ? ", reserved high" : "",
           plan->control_on_link_0_only ? ", control on link 0" : "");
}

void trial_print(const screen_case *made, const outcome *result)
{
    const char *wrong = *result->warning ? "wrong" : "WRONG AND SURE";
    printf("%s%s; %s, ", result->exact ? "exact" : wrong, result->flat ? ", flat" : "",
           group_names[made->group]);
    print_plan(&made->capture.plan);
    printf("; sent ");
    print_map(&made->capture.plan.mode, &made->capture.wiring);
    if (result->found) {
        printf("; read ");
        print_map(&result->map.mode, &result->map.wiring);
        printf(" as %ux%u", result->map.mode.h.active, result->map.mode.v.active);
    }
    printf("; %.0f ms; %s\n", 1000 * result->seconds, *result->warning ? result->warning : "sure");
}
