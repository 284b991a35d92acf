/* Zooming, panning and scaling. */
#include "state/viewport.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double zooms[] = {1 / 32., 1 / 16., 1 / 8., 1 / 6., 1 / 4., 1 / 3., 1 / 2., 2 / 3.,
                               1,       2,       3,      4,      6,      8,      12,     16,
                               24,      32,      48,     64,     96,     128};

/* Sums of this many 8-bit rows fit 16 bits. */
enum { MAX_AVERAGED_ROWS = 256 };

/* An image smaller than the view may lie anywhere inside it; a larger one may be pulled half a
 * view in from its edge, so that zooming about any pixel can keep it under the pointer. */
static double keep_in_sight(double centre, int start, int size, double view_size)
{
    double slack = fmax(0, view_size / 2 - size / 2.0);
    return CLAMP(centre, start - slack, start + size + slack);
}

static void settle(viewport *port)
{
    box content = port->content;
    if (content.width == 0 || content.height == 0)
        return;
    if (port->fit) {
        double zoom = fmin((double)port->screen.width / content.width,
                           (double)port->screen.height / content.height);
        /* Columns of uneven width would look like a fault of the link. */
        port->zoom = zoom >= 2 ? floor(zoom) : zoom;
        port->centre_x = content.x + content.width / 2.0;
        port->centre_y = content.y + content.height / 2.0;
    }
    port->centre_x =
        keep_in_sight(port->centre_x, content.x, content.width, port->screen.width / port->zoom);
    port->centre_y =
        keep_in_sight(port->centre_y, content.y, content.height, port->screen.height / port->zoom);
}

void viewport_place(viewport *port, box screen, box content)
{
    if (port->content.width == 0) {
        port->centre_x = content.x + content.width / 2.0;
        port->centre_y = content.y + content.height / 2.0;
    }
    port->screen = screen;
    port->content = content;
    settle(port);
}

void viewport_fit(viewport *port)
{
    port->fit = true;
    settle(port);
}

void viewport_set_zoom(viewport *port, double zoom, int x, int y)
{
    double change = 1 / port->zoom - 1 / zoom;
    port->centre_x += (x + 0.5 - port->screen.x - port->screen.width / 2.0) * change;
    port->centre_y += (y + 0.5 - port->screen.y - port->screen.height / 2.0) * change;
    port->zoom = zoom;
    port->fit = false;
    settle(port);
}

void viewport_step_zoom(viewport *port, int step, int x, int y)
{
    for (size_t i = 0; i < COUNT(zooms); i++) {
        double zoom = zooms[step > 0 ? i : COUNT(zooms) - 1 - i];
        if (step > 0 ? zoom > port->zoom * 1.05 : zoom < port->zoom / 1.05) {
            viewport_set_zoom(port, zoom, x, y);
            return;
        }
    }
}

void viewport_pan(viewport *port, int right, int down)
{
    port->centre_x -= right / port->zoom;
    port->centre_y -= down / port->zoom;
    port->fit = false;
    settle(port);
}

/* One direction of the view: image position p starts at screen position origin + p * zoom. */
typedef struct axis {
    double origin;
    double zoom;
} axis;

static axis across(const viewport *port)
{
    double middle = port->screen.x + port->screen.width / 2.0;
    return (axis){floor(middle - port->centre_x * port->zoom + 0.5), port->zoom};
}

static axis down(const viewport *port)
{
    double middle = port->screen.y + port->screen.height / 2.0;
    return (axis){floor(middle - port->centre_y * port->zoom + 0.5), port->zoom};
}

/* These two are exact inverses; the nudge keeps rounding errors from breaking that. */
static int to_image(axis along, int screen)
{
    return (int)floor((screen - along.origin + 1e-6) / along.zoom);
}

static int to_screen(axis along, int position)
{
    return (int)ceil(along.origin + position * along.zoom - 1e-6);
}

box viewport_project(const viewport *port, box area)
{
    int x = to_screen(across(port), area.x);
    int y = to_screen(down(port), area.y);
    return (box){x, y, to_screen(across(port), area.x + area.width) - x,
                 to_screen(down(port), area.y + area.height) - y};
}

bool viewport_pixel_at(const viewport *port, int screen_x, int screen_y, int *x, int *y)
{
    *x = to_image(across(port), screen_x);
    *y = to_image(down(port), screen_y);
    return box_holds(port->screen, screen_x, screen_y) && box_holds(port->content, *x, *y);
}

void viewport_centre(viewport *port, int x, int y)
{
    port->centre_x = x + 0.5;
    port->centre_y = y + 0.5;
    settle(port);
}

void viewport_reveal(viewport *port, int x, int y)
{
    box pixel = viewport_project(port, (box){x, y, 1, 1});
    if (!box_holds(port->screen, pixel.x + pixel.width / 2, pixel.y + pixel.height / 2))
        viewport_centre(port, x, y);
}

/* For each of `count` screen pixels and one more, the first of the image's that it covers. */
static void find_edges(axis along, int screen, int count, int start, int size, int *edges)
{
    for (int i = 0; i <= count; i++)
        edges[i] = CLAMP(to_image(along, screen + i) - start, 0, i < count ? size - 1 : size);
}

static void enlarge(const image *source, const int *columns, const int *rows, const image *out)
{
    int width = out->area.width;
    for (int y = 0; y < out->area.height; y++) {
        uint32_t *to = out->pixels + (ptrdiff_t)y * width;
        const uint32_t *from = source->pixels + (ptrdiff_t)rows[y] * source->area.width;
        if (y > 0 && rows[y] == rows[y - 1])
            memcpy(to, to - width, (size_t)width * sizeof *to);
        else
            for (int x = 0; x < width; x++)
                to[x] = from[columns[x]];
    }
}

/* The sums of a column's bytes, two to a word. */
typedef struct column_sums {
    uint32_t *red_blue;
    uint32_t *green;
} column_sums;

static void sum_rows(const uint32_t *row, int stride, int rows, int width, column_sums sums)
{
    memset(sums.red_blue, 0, (size_t)width * sizeof *sums.red_blue);
    memset(sums.green, 0, (size_t)width * sizeof *sums.green);
    for (int y = 0; y < rows; y++, row += stride) {
        for (int x = 0; x < width; x++) {
            sums.red_blue[x] += row[x] & 0xff00ff;
            sums.green[x] += row[x] >> 8 & 0xff;
        }
    }
}

/* Multiplying by this and dropping 24 bits divides by `pixels`. */
static uint32_t share_of(int pixels)
{
    return (1U << 24) / (unsigned)pixels + 1;
}

static uint32_t average(column_sums sums, int first, int columns, uint64_t share)
{
    uint64_t red_blue = 0;
    uint64_t green = 0;
    for (int x = first; x < first + columns; x++) {
        red_blue += (uint64_t)(sums.red_blue[x] >> 16) << 32 | (sums.red_blue[x] & 0xffff);
        green += sums.green[x];
    }

    return (uint32_t)(((red_blue >> 32) * share >> 24) << 16 | (green * share >> 24) << 8 |
                      (red_blue & UINT32_MAX) * share >> 24);
}

static bool reduce(const image *source, const int *columns, const int *rows, const image *out)
{
    int width = MAX(columns[out->area.width], columns[out->area.width - 1] + 1) - columns[0];
    uint32_t *memory = calloc(2 * (size_t)width, sizeof *memory);
    if (!memory)
        return false;
    column_sums sums = {memory, memory + width};
    uint32_t *to = out->pixels;
    for (int y = 0; y < out->area.height; y++) {
        int height = CLAMP(rows[y + 1] - rows[y], 1, MAX_AVERAGED_ROWS);
        sum_rows(source->pixels + (ptrdiff_t)rows[y] * source->area.width + columns[0],
                 source->area.width, height, width, sums);
        /* Every pixel covers one of two numbers of columns, but for those at the edges. */
        int usual = width / out->area.width;
        uint32_t shares[2] = {share_of(usual * height), share_of((usual + 1) * height)};
        for (int x = 0; x < out->area.width; x++) {
            int count = MAX(columns[x + 1] - columns[x], 1);
            unsigned more = (unsigned)(count - usual);
            *to++ = average(sums, columns[x] - columns[0], count,
                            more < 2 ? shares[more] : share_of(count * height));
        }
    }
    free(memory);
    return true;
}

bool viewport_render(const viewport *port, const image *source, image *out)
{
    box area = box_overlap(viewport_project(port, source->area), port->screen);
    if (!image_resize(out, area))
        return false;
    if (area.width == 0 || area.height == 0)
        return true;
    int *columns = calloc((size_t)area.width + (size_t)area.height + 2, sizeof *columns);
    if (!columns)
        return false;
    int *rows = columns + area.width + 1;
    find_edges(across(port), area.x, area.width, source->area.x, source->area.width, columns);
    find_edges(down(port), area.y, area.height, source->area.y, source->area.height, rows);
    bool done = true;
    if (port->zoom >= 1)
        enlarge(source, columns, rows, out);
    else
        done = reduce(source, columns, rows, out);
    free(columns);
    return done;
}
