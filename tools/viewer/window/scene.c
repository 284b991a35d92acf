/* Draws the parts of the window in turn. */
#include "window/scene.h"

const char *capture_name(const viewer *view)
{
    if (!view->load)
        return "No capture";
    const char *path = view->load->paths[0];
    if (strcmp(path, "-") == 0)
        return "Standard input";
    const char *slash = strrchr(path, '/');
    return slash && slash[1] ? slash + 1 : path;
}

static void draw_rules(const canvas *pen, layout parts)
{
    int rule = px(pen, 1);
    fill(pen, cut_bottom(&parts.top_bar, rule), COLOUR_RULE);
    fill(pen, cut_top(&parts.transport, rule), COLOUR_RULE);
    fill(pen, cut_top(&parts.inspector, rule), COLOUR_RULE);
    fill(pen, cut_top(&parts.status, rule), COLOUR_RULE);
    fill(pen, cut_left(&parts.side, rule), COLOUR_RULE);
}

bool scene_draw(scene *drawn, viewer *view)
{
    canvas *pen = &drawn->pen;
    if (!type_prepare(pen, view->parts.scale))
        return false;
    fill(pen, view->parts.window, COLOUR_PANEL);
    draw_stage(drawn, view);
    draw_rules(pen, view->parts);
    draw_top_bar(pen, view);
    draw_transport(pen, view);
    draw_inspector(pen, view);
    if (!view->side_hidden)
        draw_side(drawn, view);
    draw_status(pen, view);
    if (view->help_shown)
        draw_help(pen, view);
    return true;
}

void scene_release(scene *drawn)
{
    type_release(&drawn->pen);
    image_release(&drawn->scaled);
    sheet_release(&drawn->picture);
    for (size_t i = 0; i < COUNT(drawn->eyes); i++)
        sheet_release(&drawn->eyes[i]);
    *drawn = (scene){.pen = {drawn->pen.renderer}};
}
