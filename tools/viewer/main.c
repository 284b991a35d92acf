/* lvds-view, the program that `lvds view` runs: its options, and its parts put together. */
#include "messages.h"
#include "window/interrupt.h"
#include "window/loop.h"

enum { EXIT_ERROR = 2, LARGEST_WINDOW = 8192, MEGABYTE = 1000000 };

extern const cli_command cli_view_command;

/* Its cause has been printed already, while the window was open. */
static bool capture_failed;

/* Reads two whole numbers with `between` between them. */
static bool parse_pair(const char *text, const char *between, int *first, int *second)
{
    char *end = NULL;
    long a = strtol(text, &end, 10);
    if (end == text || !*end || !strchr(between, *end))
        return false;
    text = end + 1;
    long b = strtol(text, &end, 10);
    *first = (int)a;
    *second = (int)b;
    return end != text && !*end && a == *first && b == *second;
}

static lvds_status read_factor(cli *run, const char *name, double min, double max, double *value)
{
    const char *text = cli_value(run, name);
    char *end = NULL;
    *value = text ? strtod(text, &end) : 0;
    if (text && (*end || !(*value >= min && *value <= max)))
        return cli_fail(run, "--%s takes a number from %g to %g, not '%s'", name, min, max, text);
    return LVDS_OK;
}

static lvds_status read_display_options(cli *run, display_options *options)
{
    const char *size = cli_value(run, "window");
    options->in_memory = cli_value(run, "screenshot") != NULL;
    options->unpaced = cli_value(run, "benchmark") != NULL;
    if (size && (!parse_pair(size, "xX", &options->width, &options->height) ||
                 options->width < SMALLEST_WIDTH || options->height < SMALLEST_HEIGHT ||
                 MAX(options->width, options->height) > LARGEST_WINDOW))
        return cli_fail(run, "--window takes a size from %dx%d to %dx%d, not '%s'", SMALLEST_WIDTH,
                        SMALLEST_HEIGHT, LARGEST_WINDOW, LARGEST_WINDOW, size);
    return read_factor(run, "scale", 1, 8, &options->scale);
}

static lvds_status read_script(cli *run, script *steps)
{
    static const char *const views[] = {"picture", "raster", "difference"};
    const char *view = cli_value(run, "view");
    const char *pixel = cli_value(run, "inspect");
    while (view && strcmp(view, views[steps->view]) != 0)
        if (++steps->view == COUNT(views))
            return cli_fail(run, "--view takes picture, raster or difference, not '%s'", view);
    if (steps->view == VIEW_DIFFERENCE && !cli_value(run, "expect"))
        return cli_fail(run, "--view difference needs --expect and the picture that was sent");
    steps->keys = cli_value(run, "keys");
    steps->inspect = pixel != NULL;
    if (pixel && !parse_pair(pixel, ",", &steps->pixel.x, &steps->pixel.y))
        return cli_fail(run, "--inspect takes a pixel such as 120,45, not '%s'", pixel);
    return read_factor(run, "zoom", 0.03, 128, &steps->zoom);
}

static lvds_status read_load_options(cli *run, load_options *options)
{
    *options = (load_options){.settings = run->settings,
                              .cpu = lvds_context_cpu(run->context),
                              .threads = run->threads,
                              .partial = cli_value(run, "partial") != NULL,
                              .rotated = cli_value(run, "rotate") != NULL};
    CLI_TRY(cli_count(run, "history", 1, &options->history));
    options->history = MIN(options->history, INT64_MAX / MEGABYTE) * MEGABYTE;
    CLI_TRY(cli_count(run, "first", 0, &options->first));
    return cli_count(run, "frames", 1, &options->frames);
}

static void print_message(void *user, const message *said)
{
    const program *app = user;
    if (said->level == SEVERITY_ERROR)
        cli_print_error(said->text);
    else
        cli_say(app->run, said->level == SEVERITY_WARNING ? LVDS_WARNING : LVDS_NOTE, "%s",
                said->text);
}

static lvds_status show(program *app)
{
    cli *run = app->run;
    const char *screenshot = cli_value(run, "screenshot");
    if (run->operand_count > 0)
        viewer_open(&app->view, run->operands, run->operand_count);
    if (!screenshot && !cli_value(run, "benchmark"))
        return loop_interact(app);
    CLI_TRY(loop_settle(app));
    if (cli_value(run, "benchmark"))
        CLI_TRY(loop_benchmark(app));
    if (!screenshot)
        return LVDS_OK;
    CLI_TRY(display_draw(run, &app->screen, &app->view));
    return display_save(run, &app->screen, screenshot);
}

static lvds_status run_viewer(program *app, load_options options)
{
    journal_hooks hooks = {print_message, loop_wake, app};
    bool ready = viewer_init(&app->view, options, cli_value(app->run, "expect"), hooks);
    lvds_status status = ready ? show(app) : LVDS_OK;
    const loader *load = app->view.load;
    capture_failed = !ready || (load && load->failed) ||
                     (app->screen.surface && journal_count(&app->view.log, SEVERITY_ERROR) > 0);
    viewer_release(&app->view);
    return status;
}

static lvds_status run_view(cli *run)
{
    static program app;
    load_options loading = {0};
    display_options showing = {0};
    app.run = run;
    CLI_TRY(read_load_options(run, &loading));
    CLI_TRY(read_display_options(run, &showing));
    CLI_TRY(read_script(run, &app.steps));

    interrupt_watch watch = {0};
    interrupt_block(&watch);
    lvds_status status = display_open(run, &app.screen, showing);
    if (status == LVDS_OK) {
        interrupt_start(&watch);
        status = run_viewer(&app, loading);
    }
    interrupt_stop(&watch);
    display_close(&app.screen);
    return status;
}

int main(int argc, char **argv)
{
    cli_command command = cli_view_command;
    command.run = run_view;
    int status = cli_main(&command, argc, argv);
    return capture_failed ? EXIT_ERROR : status;
}
