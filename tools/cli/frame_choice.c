#include "frame_choice.h"

#include <string.h>

typedef struct decoding {
    frame_choice *choice;
    lvds_picture longest; /* the largest frame that is not complete, in case none is */
    uint64_t longest_clocks;
    uint32_t longest_lines;
    lvds_picture turned;
} decoding;

static lvds_status copy_picture(cli *run, const lvds_picture *from, lvds_picture *to)
{
    lvds_picture_release(to);
    CLI_TRY(lvds_picture_alloc(run->context, from->width, from->height, from->format, to));
    for (ptrdiff_t y = 0; y < from->height; y++)
        memcpy(to->pixels + y * to->stride, from->pixels + y * from->stride,
               from->width * lvds_pixel_size(from->format));
    return LVDS_OK;
}

static lvds_status turn_picture(cli *run, const lvds_picture *from, lvds_picture *to)
{
    CLI_TRY(copy_picture(run, from, to));
    for (uint32_t y = 0; y < from->height; y++) {
        for (uint32_t x = 0; x < from->width; x++) {
            uint16_t rgb[3];
            lvds_picture_get(from, x, y, rgb);
            lvds_picture_set(to, from->width - 1 - x, from->height - 1 - y, rgb);
        }
    }
    return LVDS_OK;
}

static lvds_status take_picture(decoding *job, const lvds_picture *picture)
{
    frame_choice *choice = job->choice;
    if (cli_value(choice->run, "rotate")) {
        CLI_TRY(turn_picture(choice->run, picture, &job->turned));
        picture = &job->turned;
    }
    if (choice->taken++ == 0 && choice->copy)
        CLI_TRY(copy_picture(choice->run, picture, choice->copy));
    return choice->writer ? lvds_picture_writer_put(choice->writer, picture) : LVDS_OK;
}

/* Keeps the frame if it has more pixels than the one kept so far. Video needs the whole size, but a
 * PNG gets only the rows that the capture reaches. */
static lvds_status keep_if_longest(decoding *job, const lvds_frame *frame)
{
    cli *run = job->choice->run;
    uint64_t clocks = 0;
    uint32_t top = 0;
    uint32_t end = 0;
    for (uint32_t y = 0; y < frame->picture.height; y++) {
        top = clocks == 0 ? y : top;
        end = frame->lines[y].clocks > 0 ? y + 1 : end;
        clocks += frame->lines[y].clocks;
    }
    if (clocks <= job->longest_clocks)
        return LVDS_OK;
    job->longest_clocks = clocks;
    job->longest_lines = end - top;
    lvds_picture part = frame->picture;
    if (!lvds_settings_get(run->settings, "raw")) {
        part.pixels += (ptrdiff_t)top * part.stride;
        part.height = end - top;
    }
    return copy_picture(run, &part, &job->longest);
}

static lvds_status on_frame(void *user, const lvds_frame *frame)
{
    decoding *job = user;
    frame_choice *choice = job->choice;
    if (!frame->complete && !cli_value(choice->run, "partial")) {
        choice->left_out++;
        return choice->seen == 0 ? keep_if_longest(job, frame) : LVDS_OK;
    }
    lvds_picture_release(&job->longest);
    if (choice->seen++ < choice->first)
        return LVDS_OK;
    CLI_TRY(take_picture(job, &frame->picture));
    return choice->taken == choice->frames ? LVDS_END : LVDS_OK;
}

lvds_status frame_choice_decode(frame_choice *choice, lvds_source *source)
{
    decoding job = {choice};
    const lvds_mode *mode = lvds_source_mode(source);
    const lvds_pixel_format format =
        choice->writer ? lvds_picture_writer_format(choice->writer, mode->mapping.depth)
                       : LVDS_RGB24;
    lvds_decoder *decoder = NULL;
    CLI_TRY(lvds_decoder_create(choice->run->context, mode, format, on_frame, &job, &decoder));
    lvds_status status = cli_feed_decoder(source, decoder);
    lvds_decoder_free(decoder);
    if (status >= 0 && choice->first == 0 && job.longest.pixels) {
        choice->partial_lines = job.longest_lines;
        choice->partial_width = job.longest.width;
        status = take_picture(&job, &job.longest);
    }
    lvds_picture_release(&job.longest);
    lvds_picture_release(&job.turned);
    return status < 0 ? status : LVDS_OK;
}
