/* Boxes and images on an SDL renderer. */
#include "window/canvas.h"

#include <math.h>

uint32_t colour_of_tone(tone colour)
{
    static const uint32_t colours[] = {COLOUR_TEXT, COLOUR_DIM, COLOUR_GOOD, COLOUR_WARNING,
                                       COLOUR_BAD};
    return colours[colour];
}

int px(const canvas *pen, double points)
{
    return (int)MAX(lround(points * pen->scale), 1);
}

void tint(const canvas *pen, box area, uint32_t colour, int opacity)
{
    if (area.width <= 0 || area.height <= 0)
        return;
    SDL_SetRenderDrawBlendMode(pen->renderer,
                               opacity < UINT8_MAX ? SDL_BLENDMODE_BLEND : SDL_BLENDMODE_NONE);
    SDL_SetRenderDrawColor(pen->renderer, (Uint8)(colour >> 16), (Uint8)(colour >> 8),
                           (Uint8)colour, (Uint8)opacity);
    SDL_RenderFillRect(pen->renderer, &(SDL_Rect){area.x, area.y, area.width, area.height});
}

void fill(const canvas *pen, box area, uint32_t colour)
{
    tint(pen, area, colour, UINT8_MAX);
}

void outline(const canvas *pen, box area, int thickness, uint32_t colour)
{
    box rest = inset(area, -thickness, -thickness);
    fill(pen, cut_top(&rest, thickness), colour);
    fill(pen, cut_bottom(&rest, thickness), colour);
    fill(pen, cut_left(&rest, thickness), colour);
    fill(pen, cut_right(&rest, thickness), colour);
}

void sheet_load(const canvas *pen, sheet *page, const lvds_picture *picture)
{
    int width = (int)picture->width;
    int height = (int)picture->height;
    if (width != page->width || height != page->height) {
        sheet_release(page);
        *page = (sheet){SDL_CreateTexture(pen->renderer, SDL_PIXELFORMAT_RGB888,
                                          SDL_TEXTUREACCESS_STREAMING, width, height),
                        width, height};
    }
    if (!page->texture)
        return;
    SDL_SetTextureScaleMode(page->texture, SDL_ScaleModeLinear);
    SDL_UpdateTexture(page->texture, NULL, picture->pixels, (int)picture->stride);
}

void sheet_draw(const canvas *pen, const sheet *page, box area)
{
    if (page->texture)
        SDL_RenderCopy(pen->renderer, page->texture, NULL,
                       &(SDL_Rect){area.x, area.y, area.width, area.height});
}

void sheet_release(sheet *page)
{
    if (page->texture)
        SDL_DestroyTexture(page->texture);
    *page = (sheet){0};
}
