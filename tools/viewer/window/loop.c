/* The three ways to run. All sleep until there is input, news from a thread or a frame due. */
#include "window/loop.h"

#include <math.h>

enum { BENCHMARK_FRAMES = 240 };

/* Drawing for every piece of news would slow the loading that it reports. */
static const double news_interval = 0.1;

void loop_wake(void *user)
{
    program *app = user;
    if (!atomic_exchange(&app->woken, true))
        SDL_PushEvent(&(SDL_Event){.type = SDL_USEREVENT});
}

static bool next_event(SDL_Event *event, double deadline)
{
    if (isinf(deadline))
        return SDL_WaitEvent(event);
    return SDL_WaitEventTimeout(event, (int)CLAMP(ceil((deadline - seconds_now()) * 1e3), 0, 1e6));
}

/* Returns when there is something new to draw and no event is left waiting. */
static void wait_for_change(program *app, double deadline, double news_deadline)
{
    SDL_Event event;
    app->events.pixels_per_unit = app->screen.pixels_per_unit;
    while (next_event(&event, deadline)) {
        if (event.type == SDL_USEREVENT)
            deadline = fmin(deadline, news_deadline);
        else if (event.type == SDL_RENDER_DEVICE_RESET)
            scene_release(&app->screen.drawn);
        else if (event_apply(&app->events, &app->view, &event))
            deadline = 0;
        /* The next key must find what this one did, as when a frame is stepped to and saved. */
        if (deadline == 0 && (event.type == SDL_KEYDOWN || event.type == SDL_TEXTINPUT))
            viewer_update(&app->view, seconds_now());
    }
}

static double update(program *app, double now)
{
    app->woken = false;
    display_measure(&app->screen, &app->view);
    return now + viewer_update(&app->view, now);
}

lvds_status loop_interact(program *app)
{
    viewer *view = &app->view;
    while (!view->quit) {
        double now = seconds_now();
        double deadline = update(app, now);
        if (view->has_frame && script_step(&app->steps, view))
            continue;
        CLI_TRY(display_draw(app->run, &app->screen, view));
        bool following = view->range.live && view->play.playing;
        wait_for_change(app, deadline, now + (following ? 0.5 / viewer_rate(view) : news_interval));
    }
    return LVDS_OK;
}

lvds_status loop_settle(program *app)
{
    viewer *view = &app->view;
    view->play.playing = false;
    while (!view->quit) {
        double now = seconds_now();
        update(app, now);
        if (!viewer_is_settled(view))
            wait_for_change(app, INFINITY, now + news_interval / 10);
        else if (!script_step(&app->steps, view))
            return LVDS_OK;
    }
    return LVDS_ERROR_CANCELLED;
}

static int compare_times(const void *a, const void *b)
{
    double first = *(const double *)a;
    double second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Processor time is this thread's, which other programs disturb less than they do the clock. */
typedef struct stopwatch {
    double elapsed[BENCHMARK_FRAMES];
    double processor[BENCHMARK_FRAMES];
} stopwatch;

/* `sign` is -1 to start a lap and 1 to end it. */
static void press(stopwatch *watch, size_t lap, int sign)
{
    watch->elapsed[lap] += sign * seconds_now();
    watch->processor[lap] += sign * seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

static double percentile_ms(double times[BENCHMARK_FRAMES], int percent)
{
    qsort(times, BENCHMARK_FRAMES, sizeof *times, compare_times);
    return times[BENCHMARK_FRAMES * percent / 100] * 1e3;
}

static void print_times(const char *name, stopwatch *watch)
{
    printf("%-9s median %6.2f ms (%.2f ms of processor time), 99th percentile %6.2f ms\n", name,
           percentile_ms(watch->elapsed, 50), percentile_ms(watch->processor, 50),
           percentile_ms(watch->elapsed, 99));
}

lvds_status loop_benchmark(program *app)
{
    viewer *view = &app->view;
    uint64_t count = view->range.end - view->range.first;
    if (count == 0)
        return cli_fail(app->run, "there is no frame to time; name a capture that has one");
    stopwatch decoding = {{0}};
    stopwatch drawing = {{0}};
    for (size_t i = 0; i < BENCHMARK_FRAMES; i++) {
        wait_for_change(app, 0, 0);
        if (view->quit)
            return LVDS_ERROR_CANCELLED;
        player_go_to(&view->play, view->range.first + i % count);
        view->reload = true;
        view->drag = DRAG_TRACK; /* as when scrubbing, no frame is diagnosed */
        press(&decoding, i, -1);
        update(app, seconds_now());
        press(&decoding, i, 1);
        press(&drawing, i, -1);
        CLI_TRY(display_draw(app->run, &app->screen, view));
        press(&drawing, i, 1);
    }
    printf("%ux%u at %.4g Hz, a frame every %.2f ms; %dx%d window, %s renderer\n",
           view->shown.entry.width, view->shown.entry.height, viewer_rate(view),
           1e3 / viewer_rate(view), view->parts.window.width, view->parts.window.height,
           display_renderer(&app->screen));
    print_times("decoding", &decoding);
    print_times("drawing", &drawing);
    return LVDS_OK;
}
