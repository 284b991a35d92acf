/* Where the scene is drawn: a window, or a surface in memory. */
#include "window/display.h"

#include <math.h>

enum { USUAL_WIDTH = 1280, USUAL_HEIGHT = 800, USUAL_DPI = 96 };

static bool driver_is(const char *name)
{
    return strcmp(SDL_GetCurrentVideoDriver(), name) == 0;
}

/* X11 counts a window in pixels however dense they are; the others scale it themselves. */
static double units_per_point(void)
{
    float dpi = 0;
    if (!driver_is("x11") || SDL_GetDisplayDPI(0, NULL, &dpi, NULL) != 0)
        return 1;
    return CLAMP(floor((double)dpi / USUAL_DPI * 4) / 4, 1, 3);
}

static lvds_status open_window(cli *run, display *screen)
{
    /* Unless told which driver to use, SDL falls back to those that show nothing. */
    const char *asked = SDL_getenv("SDL_VIDEODRIVER");
    if (SDL_InitSubSystem(SDL_INIT_VIDEO) != 0 ||
        (!(asked && *asked) &&
         (driver_is("offscreen") || driver_is("dummy") || driver_is("evdev"))))
        return cli_fail(run, "there is no display to open a window on; set DISPLAY or "
                             "WAYLAND_DISPLAY (over ssh, use -X), or use --screenshot FILE.png");
    display_options *options = &screen->options;
    SDL_Rect usable = {0, 0, USUAL_WIDTH, USUAL_HEIGHT};
    SDL_GetDisplayUsableBounds(0, &usable);
    double scale = options->scale > 0 ? options->scale : units_per_point();
    if (options->width == 0) {
        options->width = MAX(MIN((int)(USUAL_WIDTH * scale), usable.w), SMALLEST_WIDTH);
        options->height = MAX(MIN((int)(USUAL_HEIGHT * scale), usable.h), SMALLEST_HEIGHT);
    }
    screen->window =
        SDL_CreateWindow("lvds", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, options->width,
                         options->height, SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (screen->window) {
        SDL_SetWindowMinimumSize(screen->window, SMALLEST_WIDTH, SMALLEST_HEIGHT);
        screen->drawn.pen.renderer = SDL_CreateRenderer(screen->window, -1, 0);
    }
    return LVDS_OK;
}

static void open_surface(display *screen)
{
    const display_options *options = &screen->options;
    screen->surface = SDL_CreateRGBSurfaceWithFormat(
        0, options->width ? options->width : USUAL_WIDTH,
        options->width ? options->height : USUAL_HEIGHT, 32, SDL_PIXELFORMAT_RGB888);
    if (screen->surface)
        screen->drawn.pen.renderer = SDL_CreateSoftwareRenderer(screen->surface);
}

lvds_status display_open(cli *run, display *screen, display_options options)
{
    *screen = (display){options, .pixels_per_unit = 1};
    SDL_SetHint(SDL_HINT_NO_SIGNAL_HANDLERS, "1");
    SDL_SetHint(SDL_HINT_VIDEO_ALLOW_SCREENSAVER, "1");
    SDL_SetHint(SDL_HINT_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR, "0");
    SDL_SetHint(SDL_HINT_MOUSE_FOCUS_CLICKTHROUGH, "1");
    SDL_SetHint(SDL_HINT_RENDER_VSYNC, options.unpaced ? "0" : "1");
    if (SDL_Init(SDL_INIT_EVENTS) == 0 && options.in_memory)
        open_surface(screen);
    else if (!options.in_memory)
        CLI_TRY(open_window(run, screen));
    if (!screen->drawn.pen.renderer)
        return cli_fail(run, "cannot open a window: %s", SDL_GetError());
    return LVDS_OK;
}

void display_close(display *screen)
{
    scene_release(&screen->drawn);
    if (screen->drawn.pen.renderer)
        SDL_DestroyRenderer(screen->drawn.pen.renderer);
    /* SDL wakes its window over a second X connection. If a busy server gets to that after the
     * window is destroyed, Xlib ends the program with an error. Exiting closes the window too. */
    if (screen->window && strcmp(SDL_GetCurrentVideoDriver(), "x11") == 0)
        return;
    if (screen->window)
        SDL_DestroyWindow(screen->window);
    SDL_FreeSurface(screen->surface);
    SDL_Quit();
}

void display_measure(display *screen, viewer *view)
{
    int width = 0;
    int height = 0;
    SDL_GetRendererOutputSize(screen->drawn.pen.renderer, &width, &height);
    double density = 1;
    if (screen->window) {
        int units = 0;
        SDL_GetWindowSize(screen->window, &units, NULL);
        screen->pixels_per_unit = (double)width / MAX(units, 1);
        density = screen->pixels_per_unit * units_per_point();
    }
    viewer_resize(view, width, height, screen->options.scale > 0 ? screen->options.scale : density);
}

lvds_status display_draw(cli *run, display *screen, viewer *view)
{
    if (!scene_draw(&screen->drawn, view))
        return cli_fail(run, "cannot draw text: %s", SDL_GetError());
    SDL_RenderPresent(screen->drawn.pen.renderer);
    if (!screen->window)
        return LVDS_OK;
    phrase title = say("%s - lvds", capture_name(view));
    if (strcmp(title.text, SDL_GetWindowTitle(screen->window)) != 0)
        SDL_SetWindowTitle(screen->window, title.text);
    if (view->copied && SDL_SetClipboardText(view->copied) != 0)
        journal_add(&view->log, SEVERITY_ERROR, "cannot reach the clipboard: %s", SDL_GetError());
    free(view->copied);
    view->copied = NULL;
    return LVDS_OK;
}

lvds_status display_save(cli *run, const display *screen, const char *path)
{
    const SDL_Surface *surface = screen->surface;
    lvds_picture picture = {(uint32_t)surface->w, (uint32_t)surface->h, LVDS_BGRA, surface->pitch,
                            surface->pixels};
    return lvds_png_save(run->context, path, &picture);
}

const char *display_renderer(const display *screen)
{
    SDL_RendererInfo info = {"unknown"};
    SDL_GetRendererInfo(screen->drawn.pen.renderer, &info);
    return info.name;
}
