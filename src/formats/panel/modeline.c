/* An X11 modeline, as xorg.conf, the X log, cvt, gtf and xrandr write it. */
#include "formats/panel/timing_import.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"

enum { FIGURES = 9 }; /* the clock, then four for each direction */

typedef struct modeline {
    size_t line;
    char name[64];
    double figures[FIGURES];
    size_t count;
    bool current; /* xrandr says that it is in use */
    lvds_imported_mode mode;
} modeline;

static const char blanks[] = " \t\n\\";

/* Cuts the next word off `rest` in place; "" after the last. */
static char *next_word(char **rest)
{
    char *word = *rest + strspn(*rest, blanks);
    *rest = word + strcspn(word, blanks);
    if (**rest)
        *(*rest)++ = '\0';
    return word;
}

static bool scan_figure(const char *word, double *value)
{
    const char *after =
        lvds_scan_number(word, word + strlen(word), strchr(word, ',') ? ',' : '.', value);
    return after && (*after == '\0' || lvds_same_word(after, "MHz"));
}

static void read_flag(const char *word, modeline *found)
{
    lvds_sync polarity = *word == '+' ? LVDS_SYNC_POSITIVE : LVDS_SYNC_NEGATIVE;
    if (lvds_find_choice("+hsync|-hsync", word) >= 0)
        found->mode.h.polarity = polarity;
    if (lvds_find_choice("+vsync|-vsync", word) >= 0)
        found->mode.v.polarity = polarity;
    found->mode.interlaced |= lvds_starts_with(word, "interlace");
    found->mode.doubled |= lvds_same_word(word, "doublescan");
    found->current |= lvds_same_word(word, "*current");
}

/* Takes numbers until there are `wanted`, and flags. Returns how many words were not numbers. */
static size_t read_words(char *rest, size_t wanted, modeline *found)
{
    size_t others = 0;
    for (const char *word; *(word = next_word(&rest));) {
        if (found->count < wanted && scan_figure(word, &found->figures[found->count])) {
            found->count++;
        } else {
            others += found->count < wanted;
            read_flag(word, found);
        }
    }
    return others;
}

/* Takes the name, quoted or not, and returns what follows it. */
static char *read_name(char *rest, modeline *found)
{
    rest += strspn(rest, blanks);
    char *close = *rest == '"' ? strchr(rest + 1, '"') : NULL;
    double number = 0;
    const char *after = lvds_scan_number(rest, rest + strlen(rest), '.', &number);
    if (after && (*after == ',' || lvds_is_space(*after)))
        return rest; /* that is the clock */
    if (close) {
        snprintf(found->name, sizeof found->name, "%.*s", (int)(close - rest - 1), rest + 1);
        return close + strcspn(close, blanks); /* the X log adds the rate: "1920x1080"x60.0 */
    }
    snprintf(found->name, sizeof found->name, "%s", next_word(&rest));
    return rest;
}

static char *after_keyword(char *line)
{
    for (char *at = line; *at; at++) {
        if (at > line && !lvds_is_space(at[-1]))
            continue;
        if (lvds_starts_with(at, "modeline") && (lvds_is_space(at[8]) || at[8] == '"'))
            return at + 8;
        if (lvds_starts_with(at, "--newmode"))
            return at + 9;
    }
    return NULL;
}

/* Whether a mode starts on this line. `xrandr --verbose` spreads one over three. */
static bool read_mode(char *line, char **rest, modeline *found)
{
    line[strcspn(line, "#")] = '\0';
    if (*rest && strstr(line, "MHz") && lvds_starts_with(*rest + strspn(*rest, blanks), "h: ")) {
        read_words(read_name(line, found), 1, found);
        for (size_t wanted = 5; wanted <= FIGURES && *rest; wanted += 4)
            read_words(lvds_next_item(rest, '\n'), wanted, found);
        return true;
    }
    /* Without its keyword only a whole modeline counts; with it, a broken one gets a message. */
    char *words = after_keyword(line);
    bool announced = words && !strchr(line, '=') && line[0] != ';';
    size_t others = read_words(read_name(words ? words : line, found), FIGURES, found);
    const double *figures = found->figures;
    bool whole = found->count == FIGURES && others == 0 && figures[1] < figures[4] &&
                 figures[5] < figures[8];
    return announced ? found->count > 0 : whole && line[0] != '0'; /* a hex dump's address */
}

/* Returns how many modes there are, and gives the one in use or else the first. */
static size_t find_modes(char *text, modeline *chosen)
{
    size_t count = 0;
    for (size_t line = 1; text; line++) {
        modeline found = {.line = line};
        if (read_mode(lvds_next_item(&text, '\n'), &text, &found) &&
            (count++ == 0 || (found.current && !chosen->current)))
            *chosen = found;
    }
    return count;
}

static bool set_porches(const double *edges, lvds_porches *porches)
{
    *porches = (lvds_porches){edges[0], edges[1] - edges[0], edges[2] - edges[1],
                              edges[3] - edges[2], porches->polarity};
    for (size_t i = 0; i < 4; i++)
        if (edges[i] != floor(edges[i]))
            return false;
    return true;
}

lvds_status lvds_import_modeline(lvds_context *context, const char *name, const char *text,
                                 lvds_panel *panel)
{
    char *copy = lvds_import_copy(context, text, strlen(text));
    if (!copy)
        return LVDS_ERROR_MEMORY;
    modeline chosen = {0};
    size_t count = find_modes(copy, &chosen);
    free(copy);
    if (count == 0)
        return LVDS_END;
    if (chosen.count < FIGURES || !set_porches(chosen.figures + 1, &chosen.mode.h) ||
        !set_porches(chosen.figures + 5, &chosen.mode.v))
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s:%zu: a modeline needs the clock in MHz and eight whole numbers on one "
                         "line: hactive hsyncstart hsyncend htotal vactive vsyncstart vsyncend "
                         "vtotal",
                         name, chosen.line);
    chosen.mode.kind = "an X11 modeline";
    chosen.mode.pixel_clock = chosen.figures[0] * 1e6;
    memcpy(panel->name, chosen.name, sizeof panel->name);
    LVDS_TRY(lvds_import_mode(context, name, &chosen.mode, panel));
    if (count > 1 && !chosen.current)
        lvds_warn(context, "%s holds %zu modes; using the first, %s", name, count, panel->name);
    return LVDS_OK;
}
