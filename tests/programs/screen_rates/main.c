/* Measures how often detection, with no options, gives the picture that a link carried. */
#include <lvds/picture_file.h>

#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "tables.h"
#include "vcd.h"

static const char usage[] =
    "Usage: screen_rates [OPTION...] FOLDER\n"
    "The folder holds pictures named KIND-NAME.png.\n"
    "  -v           List each case that is not exact; twice, also those with a warning\n"
    "  -k KIND      Take only the pictures whose names start so\n"
    "  -r ROUNDS    Make so many times the cases; the first round is the benchmark\n"
    "  -c NUMBER    Run one case\n"
    "  -o FILE.vcd  With -c, also write its capture\n";

/* ident needs 64 columns, and the shortest capture three lines. */
enum { LEAST_WIDTH = 64, LEAST_HEIGHT = 3 };

typedef struct run {
    int verbosity;
    const char *kind;
    long rounds;
    long only; /* the number of the one case, or -1 */
    const char *capture_path;
    lvds_context *context;
    glob_t pictures;
    tables counts;
    unsigned cases;
    uint64_t checksum;
} run;

static bool complain(const char *subject, const char *text)
{
    fprintf(stderr, "screen_rates: %s: %s\n", subject, text);
    return false;
}

static bool parse_number(const char *text, long *number)
{
    char *end = NULL;
    *number = strtol(text, &end, 10);
    return end != text && !*end && *number >= 0 && *number < INT_MAX;
}

static bool parse_options(int count, char **arguments, run *state)
{
    bool valid = true;
    for (int option; valid && (option = getopt(count, arguments, "vk:r:c:o:")) != -1;) {
        if (option == 'v')
            state->verbosity++;
        else if (option == 'k')
            state->kind = optarg;
        else if (option == 'o')
            state->capture_path = optarg;
        else
            valid = option != '?' &&
                    parse_number(optarg, option == 'r' ? &state->rounds : &state->only);
    }
    return valid && optind == count - 1 && (!state->capture_path || state->only >= 0);
}

static bool run_case(run *state, const lvds_picture *picture, const char *name, size_t number)
{
    size_t round = number / CASES_PER_PICTURE / state->pictures.gl_pathc;
    screen_case made;
    case_make(state->context, picture, name, (unsigned)round,
              (unsigned)(number % CASES_PER_PICTURE), &made);
    /* First, so that a case on which detection crashes can be had too. */
    bool fine = !state->capture_path || vcd_write(&made.capture, state->capture_path) ||
                complain(state->capture_path, "cannot be written");
    outcome result = trial_run(state->context, &made);
    if (state->only >= 0 || (state->verbosity > 0 && !result.exact) ||
        (state->verbosity > 1 && *result.warning)) {
        printf("case %zu, %s: ", number, name);
        trial_print(&made, &result);
    }
    fine = fine && (tables_add(&state->counts, name, &made, &result) ||
                    complain(name, "one kind too many"));
    state->checksum = case_checksum(&made, state->checksum);
    state->cases++;
    case_release(&made);
    return fine;
}

/* Cases are numbered through the pictures in the order of their names, round after round. */
static bool run_picture(run *state, size_t place)
{
    const char *path = state->pictures.gl_pathv[place % state->pictures.gl_pathc];
    const char *name = strrchr(path, '/') + 1;
    if (strncmp(name, state->kind, strlen(state->kind)) != 0)
        return true;
    lvds_picture picture = {0};
    if (lvds_png_load(state->context, path, &picture) != LVDS_OK)
        return complain(name, lvds_context_error(state->context));
    picture.width -= picture.width % 2;
    bool fine = (picture.width >= LEAST_WIDTH && picture.height >= LEAST_HEIGHT) ||
                complain(name, "too small");
    for (size_t i = 0; i < CASES_PER_PICTURE && fine; i++) {
        size_t number = place * CASES_PER_PICTURE + i;
        if (state->only < 0 || number == (size_t)state->only)
            fine = run_case(state, &picture, name, number);
    }
    lvds_picture_release(&picture);
    return fine;
}

static bool run_folder(run *state, const char *folder)
{
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/*.png", folder);
    if (glob(pattern, 0, NULL, &state->pictures) != 0)
        return complain(folder, "holds no PNG");
    bool fine = state->only < 0 || run_picture(state, (size_t)state->only / CASES_PER_PICTURE);
    size_t places = state->only < 0 ? (size_t)state->rounds * state->pictures.gl_pathc : 0;
    for (size_t place = 0; place < places && fine; place++)
        fine = run_picture(state, place);
    globfree(&state->pictures);
    return fine && (state->cases || complain(folder, "no case is left by these options"));
}

int main(int count, char **arguments)
{
    static run state = {.kind = "", .rounds = 1, .only = -1};
    if (!parse_options(count, arguments, &state)) {
        fputs(usage, stderr);
        return 2;
    }
    state.context = lvds_context_create();
    bool fine = state.context && run_folder(&state, arguments[optind]);
    if (fine && state.only < 0) {
        tables_print(&state.counts);
        printf("\n%u cases, with the checksum %016" PRIx64 ".\n", state.cases, state.checksum);
    }
    lvds_context_free(state.context);
    return fine ? 0 : 1;
}
