#include "candidate_sheet.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "messages.h"

typedef struct candidate_sheet {
    const frame_choice *chosen;
    size_t count;
    lvds_tile tiles[LVDS_MAX_TILES]; /* the first picture is borrowed */
    char titles[LVDS_MAX_TILES][40];
    char *options[LVDS_MAX_TILES];
} candidate_sheet;

lvds_status candidate_sheet_check(cli *run, const char *path)
{
    const char *extension = strrchr(path, '.');
    const char *output = cli_value(run, "output");
    const char *pipe = cli_read_only_once(run->operands, run->operand_count);
    if (!extension || strcasecmp(extension, ".png") != 0)
        return cli_fail(run,
                        "--candidates takes the name of a PNG to write, such as sheet.png, "
                        "not '%s'",
                        path);
    if (output && strcmp(output, path) == 0)
        return cli_fail(run, "%s: -o and --candidates would replace each other; give two names",
                        path);
    if (pipe)
        return cli_fail(run,
                        "%s: --candidates reads a capture once for each candidate, so it needs a "
                        "file; save the capture and give its name",
                        pipe);
    return LVDS_OK;
}

static lvds_status label_tile(candidate_sheet *page, const lvds_source *source,
                              const lvds_link_map *map)
{
    cli *run = page->chosen->run;
    const size_t number = page->count;
    const char *first = cli_value(run, "first");
    lvds_report *report = NULL;
    CLI_TRY(lvds_source_describe_map(run->context, source, map, &report));
    int length = asprintf(&page->options[number], "%s%s%s%s%s", lvds_report_text(report, "options"),
                          first ? " --first " : "", first ? first : "",
                          cli_value(run, "partial") ? " --partial" : "",
                          cli_value(run, "rotate") ? " --rotate" : "");
    const bool exact = lvds_report_number(report, "options_exact") == 1;
    lvds_report_free(report);
    if (length < 0)
        return cli_fail(run, "out of memory; free some and try again");
    if (number > 0)
        snprintf(page->titles[number], sizeof page->titles[0], "Candidate %zu", number);
    else
        snprintf(page->titles[0], sizeof page->titles[0], "Chosen%s",
                 lvds_source_candidate(source, 0) ? "" : ", with no rivals");
    if (!exact)
        cli_warn(run, "%s: no option can say some part of it, so its options give another picture",
                 page->titles[number]);
    page->tiles[number] =
        (lvds_tile){.title = page->titles[number], .caption = page->options[number]};
    page->count++;
    return LVDS_OK;
}

/* What is wrong with a rival's picture is not the user's concern, so nothing is said of it. One in
 * which DE is past the limits has no picture. */
static lvds_status decode_rival(const frame_choice *chosen, const lvds_link_map *map,
                                lvds_picture *picture)
{
    cli *run = chosen->run;
    frame_choice rival = {run, chosen->first, .frames = 1, .copy = picture};
    lvds_source *source = NULL;
    lvds_context_on_message(run->context, NULL, NULL);
    lvds_status status =
        lvds_source_open_with(run->context, run->operands, run->operand_count, run->settings,
                              &(lvds_source_options){.map = map}, &source);
    if (status == LVDS_OK)
        status = frame_choice_decode(&rival, source);
    lvds_source_free(source);
    cli_watch_context(run);
    return status == LVDS_ERROR_LIMIT ? LVDS_OK : status;
}

static lvds_status gather(candidate_sheet *page, const lvds_source *source)
{
    CLI_TRY(label_tile(page, source, lvds_source_map(source)));
    page->tiles[0].picture = *page->chosen->copy;
    const lvds_link_map *map = NULL;
    while (page->count < LVDS_MAX_TILES && (map = lvds_source_candidate(source, page->count - 1))) {
        CLI_TRY(label_tile(page, source, map));
        CLI_TRY(decode_rival(page->chosen, map, &page->tiles[page->count - 1].picture));
    }
    return LVDS_OK;
}

static lvds_status save(const candidate_sheet *page, const char *path)
{
    lvds_context *context = page->chosen->run->context;
    lvds_picture picture;
    CLI_TRY(lvds_draw_contact_sheet(context, page->tiles, page->count, &picture));
    lvds_status status = lvds_png_save(context, path, &picture);
    lvds_picture_release(&picture);
    return status;
}

/* The list gives way to pictures or JSON on standard output. */
static void print_options(const candidate_sheet *page)
{
    const cli *run = page->chosen->run;
    const char *output = cli_value(run, "output");
    FILE *out = output && strcmp(output, "-") == 0 ? stderr : stdout;
    cli_clear_progress();
    for (size_t i = 0; i < page->count && !cli_value(run, "json"); i++)
        fprintf(out, "%s: %s\n", page->titles[i], page->options[i]);
}

lvds_status candidate_sheet_write(const frame_choice *chosen, const lvds_source *source,
                                  const char *path)
{
    candidate_sheet page = {chosen};
    lvds_status status = gather(&page, source);
    if (status == LVDS_OK)
        status = save(&page, path);
    if (status == LVDS_OK)
        print_options(&page);
    for (size_t i = 0; i < page.count; i++) {
        free(page.options[i]);
        if (i > 0)
            lvds_picture_release(&page.tiles[i].picture);
    }
    return status;
}
