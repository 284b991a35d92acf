/* The whole state of the viewer. It draws nothing and knows nothing of SDL: the window gives it
 * input and the time, and draws what it holds. */
#ifndef VIEW_VIEWER_H
#define VIEW_VIEWER_H

#include "state/doubtful_pixels.h"
#include "state/expected.h"
#include "state/layout.h"
#include "state/paint.h"
#include "state/viewport.h"
#include "state/waveforms.h"

typedef enum view_kind { VIEW_PICTURE, VIEW_RASTER, VIEW_DIFFERENCE } view_kind;
typedef enum drag_kind { DRAG_NONE, DRAG_CLICK, DRAG_PICTURE, DRAG_TRACK } drag_kind;

typedef struct point {
    int x;
    int y;
} point;

/* A search of other frames for a doubtful pixel. */
typedef struct doubt_search {
    int step;       /* 1 or -1; 0 while there is no search */
    bool in_vain;   /* nothing was found, and it only has to show `home` again */
    uint64_t frame; /* to look at next */
    uint64_t home;  /* to go back to if none is found */
} doubt_search;

enum { MOST_CANDIDATES = 16 };

/* The maps are copies, so that keys can step on while the capture is being opened again. */
typedef struct candidate_list {
    int count;
    int shown; /* from 1, or 0 for the detected map */
    lvds_link_map maps[MOST_CANDIDATES];
} candidate_list;

/* NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): there is one, grouped by meaning */
typedef struct viewer {
    load_options options;
    journal log;
    lvds_context *context;
    expectation expected;

    /* The capture. `load` is NULL without one, and `index` until it is open. */
    loader *load;
    indexer *index;
    bool loading;
    frame_range range;
    findings *found;
    lvds_mode timing; /* the source's, with the syncs and back porches as measured */

    /* What the user has chosen. */
    candidate_list candidates;
    reading current;
    de_place indexed_de;
    isolation only;
    view_kind view;
    player play;
    viewport port;
    int chosen_lane; /* EVERY, or counting through the links */
    bool pinned;
    point pin; /* as sent */
    bool doubts_marked;
    doubt_search search;
    wave_style waves_style;
    bool side_hidden;
    int side_scroll; /* in pixels */
    bool help_shown;

    /* What is shown. */
    frame shown;
    bool has_frame;
    bool reload;
    bool repaint;
    image painted;
    unsigned painted_version;
    difference differing;
    doubtful_pixels doubtful;
    link_waveforms waves; /* of the inspected pixel */
    diagnosis *verdict;
    bool verdict_stale;

    /* The window. */
    layout parts;
    double density;
    point pointer;
    point pressed_at;
    drag_kind drag;
    char hint[MESSAGE_SIZE]; /* what the latest key did */
    size_t hint_age;         /* how many warnings and errors there had been by then */
    char *copied;            /* text for the clipboard, which the window takes and frees */
    bool quit;
} viewer;

/* `expect` may be NULL. On failure the cause is in the journal. Release the viewer either way. */
bool viewer_init(viewer *view, load_options options, const char *expect, journal_hooks hooks);
void viewer_release(viewer *view);
/* Starts to read a capture in place of the present one. */
void viewer_open(viewer *view, const char *const *paths, size_t count);
/* Reads the same capture with that map, or with NULL the detected one, from the same viewpoint. */
void viewer_reopen(viewer *view, const lvds_link_map *map);
void viewer_resize(viewer *view, int width, int height, double density);

/* Catches up with the threads, the time and the user's choices. Returns the seconds after which
 * it must be called again, or infinity if it can wait for input or the journal's `wake`. */
double viewer_update(viewer *view, double now);
/* Whether, as of the latest update, no thread has anything more to add. */
bool viewer_is_settled(const viewer *view);

/* The view that is on the screen: without lines there is only a raster. */
view_kind viewer_kind(const viewer *view);
/* Whether the inspector has the capture's samples to draw, and is to draw them. */
bool viewer_shows_samples(const viewer *view);
/* Makes `out` the part of the screen that the image covers, with any marks. False when out of
 * memory. */
bool viewer_render(const viewer *view, image *out);
/* Frames a second at which it plays. */
double viewer_rate(const viewer *view);
/* Turns a position as sent into one in the painted image, and back. */
point viewer_turn(const viewer *view, point position);
/* Positions as sent: the one under the pointer, and the pinned one or else that. */
bool viewer_pointed_at(const viewer *view, point *position);
bool viewer_inspected(const viewer *view, point *position);

void viewer_hint(viewer *view, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
