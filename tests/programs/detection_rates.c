/* Measures how often detection reads a scrambled capture exactly; docs/detection.md has the table.
 *
 *   detection_rates TRIALS SCENE KIND|FILE.png...
 *
 * SCENE is "frames" (small pictures, two frames), "lines" (3 to 8 lines of 1920x1080) or "large"
 * (1920x1080, two frames). Of a PNG, each trial takes another part. LVDS_SEED is the first seed,
 * and LVDS_VERBOSE lists the trials that are not exact and sure. The status is 1 if a trial is
 * wrong without a warning. */
#include <lvds/picture_file.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/random.h"
#include "support/files/gallery.h"
#include "support/files/scramble.h"

typedef struct trial {
    const char *scene;
    gallery_kind kind;
    lvds_picture source; /* without pixels for a kind of the gallery */
    char warning[200];   /* the first */
} trial;

typedef struct tally {
    unsigned outcomes[2][2]; /* [exact][warned] */
    double seconds;
    double slowest;
} tally;

static void hear(void *user, lvds_level level, const char *text)
{
    trial *state = user;
    /* That the word phase was corrected does not warn of a wrong picture. */
    if (level == LVDS_WARNING && !*state->warning && !strstr(text, "symbols do not start"))
        snprintf(state->warning, sizeof state->warning, "%s", text);
}

static scramble_plan make_plan(const trial *state, uint64_t *random)
{
    uint32_t width = 1920;
    uint32_t height = strcmp(state->scene, "large") == 0 ? 1080 : 16;
    if (strcmp(state->scene, "frames") == 0) {
        uint32_t least = state->kind == GALLERY_IDENT ? 16 : 8;
        width = 4 * (least + lvds_random_below(random, 1U << (3 + lvds_random_below(random, 4))));
        height = width / 2;
    }
    if (state->source.pixels) {
        width = LVDS_MIN(width, state->source.width / 4 * 4);
        height = LVDS_MIN(height, state->source.height);
    }
    scramble_plan plan = scramble_any(random, width, height);
    if (strcmp(state->scene, "lines") == 0) {
        size_t line = plan.mode.h.total / plan.mode.links;
        plan.first_clock = line * (plan.mode.v.sync + plan.mode.v.back_porch + 1) +
                           lvds_random_below(random, 4 * (uint32_t)line);
        plan.clocks = 3 * line + lvds_random_below(random, 5 * (uint32_t)line);
    }
    return plan;
}

/* Any part of the source, or of a 1080-line picture for a few lines. */
static lvds_picture crop(const lvds_picture *whole, const lvds_mode *mode, uint64_t *random)
{
    lvds_picture part = *whole;
    part.width = mode->h.active;
    part.height = mode->v.active;
    part.pixels += whole->stride * lvds_random_below(random, whole->height - part.height + 1);
    part.pixels +=
        lvds_pixel_size(part.format) * lvds_random_below(random, whole->width - part.width + 1);
    return part;
}

static void run_trial(lvds_context *context, trial *state, uint64_t seed, tally *counts)
{
    uint64_t random = seed;
    scramble_plan plan = make_plan(state, &random);
    lvds_picture drawn = {0};
    if (!state->source.pixels) {
        uint32_t height = strcmp(state->scene, "lines") == 0 ? 120 : plan.mode.v.active;
        lvds_pixel_format format = lvds_random_below(&random, 2) ? LVDS_RGB24 : LVDS_RGB48LE;
        if (lvds_picture_alloc(context, plan.mode.h.active, height,
                               state->kind == GALLERY_IDENT ? LVDS_RGB48LE : format,
                               &drawn) != LVDS_OK)
            abort();
        gallery_draw(state->kind, &random, &drawn);
    }
    lvds_picture picture = crop(drawn.pixels ? &drawn : &state->source, &plan.mode, &random);
    scramble capture;
    scramble_make(&plan, &picture, &random, &capture);
    lvds_reading reading = {0};
    size_t clocks = 0;
    *state->warning = '\0';
    clock_t start = clock();
    bool found = scramble_detect(context, &capture, NULL, &reading, &clocks) == LVDS_OK;
    double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    bool exact = found && scramble_gives_picture(&capture, &reading.map);
    bool warned = !found || *state->warning;
    counts->outcomes[exact][warned]++;
    counts->seconds += seconds;
    counts->slowest = LVDS_MAX(counts->slowest, seconds);
    if (getenv("LVDS_VERBOSE") && (!exact || warned))
        printf("seed %llu: %s; %ux%u %s x %u, blanking %d, read as %s x %u; %s\n",
               (unsigned long long)seed,
               exact    ? "exact"
               : warned ? "wrong"
                        : "WRONG AND SURE",
               picture.width, picture.height, plan.mode.mapping.name, plan.mode.links,
               (int)plan.blanking, reading.map.mode.mapping.name, reading.map.mode.links,
               found ? state->warning : lvds_context_error(context));
    scramble_release(&capture);
    lvds_picture_release(&drawn);
}

static lvds_status choose_pictures(lvds_context *context, const char *name, trial *state)
{
    for (state->kind = 0; state->kind < GALLERY_KINDS; state->kind++)
        if (strcmp(name, gallery_name(state->kind)) == 0)
            return LVDS_OK;
    return lvds_png_load(context, name, &state->source);
}

int main(int count, char **arguments)
{
    lvds_context *context = lvds_context_create();
    unsigned long trials = count > 3 ? strtoul(arguments[1], NULL, 10) : 0;
    const char *seed = getenv("LVDS_SEED");
    int status = context && trials ? 0 : 2;
    puts(status ? "usage: detection_rates TRIALS frames|lines|large KIND|FILE.png..."
                : "pictures     exact  exact,warned  wrong,warned  wrong,sure  mean ms  most ms");
    for (int i = 3; i < count && status < 2; i++) {
        trial state = {arguments[2]};
        tally counts = {0};
        lvds_context_on_message(context, hear, &state);
        if (choose_pictures(context, arguments[i], &state) != LVDS_OK) {
            fprintf(stderr, "%s\n", lvds_context_error(context));
            status = 2;
            break;
        }
        for (unsigned long k = 0; k < trials; k++)
            run_trial(context, &state, (seed ? strtoull(seed, NULL, 0) : 1) + k, &counts);
        printf("%-12s %5u %13u %13u %11u %8.0f %8.0f\n", arguments[i], counts.outcomes[1][0],
               counts.outcomes[1][1], counts.outcomes[0][1], counts.outcomes[0][0],
               1000 * counts.seconds / (double)trials, 1000 * counts.slowest);
        status |= counts.outcomes[0][0] > 0;
        lvds_picture_release(&state.source);
    }
    lvds_context_free(context);
    return status;
}
