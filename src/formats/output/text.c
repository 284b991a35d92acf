/* Symbols for people: a line for each clock of each link, every slot below the name of its bit. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "formats/output/rows.h"
#include "formats/output/writers.h"

enum { HEADING_EVERY = 40, COLOURS = 3, COLOUR_SHIFT = 4, BIT_NUMBER = 0xf };

static char *put_heading(const lvds_mode *mode, char *at)
{
    at = stpcpy(at, "#    clock link");
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        at = stpcpy(at, " |");
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++)
            at = stpcpy(stpcpy(at, " "), lvds_bit_name(lvds_mode_bit(mode, lane, slot)));
    }
    return stpcpy(at, " |    R    G    B\n");
}

static lvds_status begin(lvds_row_file *file)
{
    lvds_spout_print(&file->out, "# %s\n# Lanes from 0, each with slot 0 first, then the pixel\n",
                     lvds_rows_mode_text(file->job->mode).text);
    lvds_spout_take(&file->out, put_heading(file->job->mode, file->out.at));
    return LVDS_OK;
}

static char *put_link(const lvds_mode *mode, const uint8_t *row, unsigned link, char *at)
{
    unsigned colour[COLOURS] = {0};
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++) {
        unsigned top = (link * mode->mapping.lanes + lane + 1) * LVDS_SLOTS - 1;
        at = stpcpy(at, " |");
        for (unsigned slot = 0; slot < LVDS_SLOTS; slot++) {
            unsigned level = lvds_row_bit(row, top - slot);
            unsigned bit = lvds_mode_bit(mode, lane, slot);
            if (bit < LVDS_BIT_DE)
                colour[bit >> COLOUR_SHIFT] |= level << (bit & BIT_NUMBER);
            at = stpcpy(at, level ? "  1" : "  0");
        }
    }
    return at + sprintf(at, " | %4u %4u %4u\n", colour[0], colour[1], colour[2]);
}

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    const lvds_mode *mode = file->job->mode;
    if (file->after_gap)
        at = stpcpy(at, "# clocks were lost here\n");
    if (file->row > 0 && file->row * mode->links % HEADING_EVERY == 0)
        at = put_heading(mode, at);
    for (unsigned link = 0; link < mode->links; link++)
        at = put_link(mode, row, link, at + sprintf(at, "%10" PRIu64 " %4u", file->row, link));
    return at;
}

static const lvds_row_format format = {.begin = begin, .line = line};

const lvds_writer_format lvds_text_writer = {"text", ".txt", LVDS_ROW_WRITER(&format, 0)};
