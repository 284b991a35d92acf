#include "expect.h"

#include <string.h>
#include <unistd.h>

static lvds_status draw_pattern(cli *run, const char *name, const lvds_mode *read,
                                lvds_picture *picture)
{
    lvds_mode mode = *read;
    if (mode.h.active == 0 || mode.v.active == 0)
        return cli_fail(run,
                        "%s does not show the picture's size, which the pattern %s needs; give "
                        "--size WxH or --panel",
                        cli_capture_name(run), name);
    CLI_TRY(lvds_mode_complete(run->context, &mode));
    CLI_TRY(lvds_picture_alloc(run->context, mode.h.active, mode.v.active,
                               mode.mapping.depth > 8 ? LVDS_RGB48LE : LVDS_RGB24, picture));
    return lvds_pattern_draw(run->context, name, &mode, 0, picture);
}

/* Through the picture reader, so that --fit and --raw work as they do for encode. */
static lvds_status read_picture(cli *run, const char *path, lvds_picture *picture)
{
    lvds_picture_reader *reader = NULL;
    const lvds_picture *first = NULL;
    CLI_TRY(lvds_picture_reader_open(run->context, &path, 1, run->settings, &reader));
    lvds_status status = lvds_picture_reader_next(reader, &first);
    if (status == LVDS_OK)
        status =
            lvds_picture_alloc(run->context, first->width, first->height, first->format, picture);
    for (ptrdiff_t y = 0; status == LVDS_OK && y < first->height; y++)
        memcpy(picture->pixels + y * picture->stride, first->pixels + y * first->stride,
               first->width * lvds_pixel_size(first->format));
    lvds_picture_reader_free(reader);
    return status;
}

lvds_status cli_load_expected(cli *run, const lvds_mode *mode, lvds_picture *picture,
                              bool *animated)
{
    const char *name = NULL;
    *picture = (lvds_picture){0};
    CLI_TRY(cli_require(run, "expect", &name));
    const lvds_pattern_info *pattern = lvds_pattern_find(name);
    *animated = pattern && pattern->animated;
    if (!pattern && !strpbrk(name, "./") && strcmp(name, "-") != 0 && access(name, F_OK) != 0)
        return cli_fail(
            run, "--expect %s is neither a file nor a pattern; 'lvds pattern' lists those", name);
    lvds_status status =
        pattern ? draw_pattern(run, name, mode, picture) : read_picture(run, name, picture);
    if (status != LVDS_OK)
        lvds_picture_release(picture);
    return status;
}
