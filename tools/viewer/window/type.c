/* Text: fonts found through fontconfig, and a cache of the lines drawn with them. */
#include <SDL_ttf.h>
#include <fontconfig/fontconfig.h>

#include "window/canvas.h"

enum { CACHED_LINES = 1024, LONGEST_LINE = 1024 };

static const char ellipsis[] = "\u2026";
static const struct {
    const char *pattern;
    double points;
} faces[FONT_COUNT] = {{"sans-serif", 13},
                       {"sans-serif:bold", 13},
                       {"sans-serif", 11.5},
                       {"sans-serif:bold", 10.5},
                       {"monospace", 12}};

/* Drawn in white, and coloured when it is copied. */
typedef struct cached_line {
    char *text;
    font face;
    sheet page;
} cached_line;

struct typeface {
    TTF_Font *fonts[FONT_COUNT];
    cached_line lines[CACHED_LINES];
};

static TTF_Font *open_font(const char *name, int pixels)
{
    FcPattern *wanted = FcNameParse((const FcChar8 *)name);
    FcPattern *match = NULL;
    if (wanted && FcConfigSubstitute(NULL, wanted, FcMatchPattern)) {
        FcResult result = FcResultNoMatch;
        FcDefaultSubstitute(wanted);
        match = FcFontMatch(NULL, wanted, &result);
    }
    FcChar8 *file = NULL;
    int index = 0;
    TTF_Font *opened = NULL;
    SDL_SetError("no font is installed; install one, such as fonts-dejavu-core");
    if (match && FcPatternGetString(match, FC_FILE, 0, &file) == FcResultMatch) {
        FcPatternGetInteger(match, FC_INDEX, 0, &index);
        opened = TTF_OpenFontIndex((const char *)file, pixels, index);
    }
    if (opened)
        TTF_SetFontHinting(opened, TTF_HINTING_LIGHT_SUBPIXEL);
    if (match)
        FcPatternDestroy(match);
    if (wanted)
        FcPatternDestroy(wanted);
    return opened;
}

static void forget(cached_line *line)
{
    free(line->text);
    line->text = NULL;
    sheet_release(&line->page);
}

void type_release(canvas *pen)
{
    if (!pen->type)
        return;
    for (size_t i = 0; i < CACHED_LINES; i++)
        forget(&pen->type->lines[i]);
    for (size_t face = 0; face < FONT_COUNT; face++)
        if (pen->type->fonts[face])
            TTF_CloseFont(pen->type->fonts[face]);
    free(pen->type);
    pen->type = NULL;
    TTF_Quit();
}

bool type_prepare(canvas *pen, double scale)
{
    if (pen->type && pen->scale == scale)
        return true;
    type_release(pen);
    pen->scale = scale;
    SDL_OutOfMemory();
    pen->type = calloc(1, sizeof *pen->type);
    bool ready = pen->type && TTF_Init() == 0;
    for (size_t face = 0; ready && face < FONT_COUNT; face++) {
        pen->type->fonts[face] = open_font(faces[face].pattern, px(pen, faces[face].points));
        ready = pen->type->fonts[face] != NULL;
    }
    FcFini();
    return ready;
}

static const sheet *line_of(const canvas *pen, font face, const char *text)
{
    uint32_t hash = face;
    for (const char *at = text; *at; at++)
        hash = (hash ^ (uint8_t)*at) * 16777619U;
    cached_line *line = &pen->type->lines[(hash ^ hash >> 16) % CACHED_LINES];
    if (line->text && line->face == face && strcmp(line->text, text) == 0)
        return &line->page;
    forget(line);
    SDL_Color white = {UINT8_MAX, UINT8_MAX, UINT8_MAX, UINT8_MAX};
    SDL_Surface *drawn = *text ? TTF_RenderUTF8_Blended(pen->type->fonts[face], text, white) : NULL;
    if (drawn)
        *line =
            (cached_line){strdup(text),
                          face,
                          {SDL_CreateTextureFromSurface(pen->renderer, drawn), drawn->w, drawn->h}};
    SDL_FreeSurface(drawn);
    return &line->page;
}

int text_width(const canvas *pen, font face, const char *text)
{
    return line_of(pen, face, text)->width;
}

/* Copies as many whole characters of one line of `text` as fit in `width`; returns their bytes. */
static size_t take_fitting(const canvas *pen, font face, const char *text, int width,
                           char line[LONGEST_LINE])
{
    SDL_utf8strlcpy(line, text, MIN(strcspn(text, "\n") + 1, LONGEST_LINE - sizeof ellipsis));
    int characters = 0;
    if (*line && width > 0)
        TTF_MeasureUTF8(pen->type->fonts[face], line, width, NULL, &characters);
    size_t bytes = 0;
    for (; line[bytes] && characters > 0; characters--)
        while ((line[++bytes] & 0xc0) == 0x80)
            ;
    line[bytes] = '\0';
    return bytes;
}

int draw_text(const canvas *pen, box area, style look, const char *text)
{
    bool whole = strlen(text) < LONGEST_LINE && text_width(pen, look.face, text) <= area.width;
    char cut[LONGEST_LINE];
    if (!whole) {
        int room = area.width - text_width(pen, look.face, ellipsis);
        if (room < 0)
            return 0;
        memcpy(cut + take_fitting(pen, look.face, text, room, cut), ellipsis, sizeof ellipsis);
    }
    const sheet *page = line_of(pen, look.face, whole ? text : cut);
    if (!page->texture)
        return 0;
    SDL_SetTextureColorMod(page->texture, (Uint8)(look.colour >> 16), (Uint8)(look.colour >> 8),
                           (Uint8)look.colour);
    sheet_draw(pen, page,
               (box){area.x + (area.width - page->width) * (int)look.align / 2,
                     area.y + (area.height - page->height) / 2, page->width, page->height});
    return page->width;
}

int draw_paragraph(const canvas *pen, box area, box sight, style look, const char *text)
{
    box row = {area.x, area.y, area.width, px(pen, faces[look.face].points * 1.4)};
    char line[LONGEST_LINE];
    for (size_t bytes = 0; (bytes = take_fitting(pen, look.face, text, area.width, line));) {
        char *space = strrchr(line, ' ');
        if (text[bytes] && !strchr(" \n", text[bytes]) && space) {
            *space = '\0';
            bytes = (size_t)(space - line);
        }
        if (box_overlap(row, sight).height == row.height)
            draw_text(pen, row, look, line);
        row.y += row.height;
        text += bytes + strspn(text + bytes, " \n");
    }
    return row.y - area.y;
}
