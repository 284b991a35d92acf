/* Draws the viewer's state. Each part of the window has a file. */
#ifndef VIEW_SCENE_H
#define VIEW_SCENE_H

#include "window/canvas.h"

/* What is kept from one drawing to the next. Start from zeroes and a renderer. */
typedef struct scene {
    canvas pen;
    image scaled;
    sheet picture;
    viewport scaled_for;
    unsigned painted_version;
    sheet eyes[LVDS_MAX_LINKS * LVDS_MAX_LANES];
} scene;

/* False, with SDL's error, if there is no font. Changes only how far the side panel is scrolled. */
bool scene_draw(scene *drawn, viewer *view);
void scene_release(scene *drawn);

void draw_top_bar(const canvas *pen, const viewer *view);
void draw_transport(const canvas *pen, const viewer *view);
void draw_status(const canvas *pen, viewer *view);
void draw_stage(scene *drawn, viewer *view);
void draw_inspector(const canvas *pen, const viewer *view);
/* `facts` is NULL if no pixel is inspected. */
void draw_diagram(const canvas *pen, box area, const viewer *view, const pixel_facts *facts);
void draw_side(scene *drawn, viewer *view);
void draw_help(const canvas *pen, const viewer *view);

/* Where a waveform goes. */
typedef struct sample_scale {
    box area;
    int left; /* where slot 0 starts */
    int slot_width;
    bool flipped; /* high values are drawn low */
} sample_scale;

void draw_samples(const canvas *pen, const lvds_waveform *wave, sample_scale scale);

/* Red, green or blue for a colour's bit. */
uint32_t colour_of_bit(unsigned bit);
/* The capture's name without its folder. */
const char *capture_name(const viewer *view);

#endif
