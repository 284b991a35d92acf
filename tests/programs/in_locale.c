/* Usage: in_locale IN OUT. Converts a capture and prints its reports under the environment's
 * locale, as an application that calls setlocale() would. The lvds program never calls it. */
#include <lvds/lvds.h>

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

static lvds_context *context;

static void must(lvds_status status)
{
    if (status < 0) {
        fprintf(stderr, "%s\n", lvds_context_error(context));
        exit(EXIT_FAILURE);
    }
}

int main(int argc, char **argv)
{
    if (argc != 3 || !setlocale(LC_ALL, ""))
        return EXIT_FAILURE;
    fprintf(stderr, "one half is %.1f\n", 0.5);
    context = lvds_context_create();
    lvds_settings *settings = NULL;
    lvds_source *source = NULL;
    lvds_analyzer *analyzer = NULL;
    lvds_sink *sink = NULL;
    lvds_report *report = NULL;
    const lvds_symbols *symbols = NULL;
    must(lvds_settings_create(context, &settings));
    must(lvds_settings_set(context, settings, "panel", LVDS_SOURCE_DIR "/samples/panel.ini"));
    must(lvds_source_open(context, (const char *const *)&argv[1], 1, settings, &source));
    must(lvds_analyzer_create(context, source, settings, &analyzer));
    must(lvds_sink_open(context, argv[2], lvds_source_mode(source), 0, settings, &sink));
    while (lvds_source_read(source, &symbols) == LVDS_OK) {
        must(lvds_analyzer_feed(analyzer, symbols));
        must(lvds_sink_write(sink, symbols));
    }
    must(lvds_analyzer_feed(analyzer, NULL));
    must(lvds_sink_finish(sink));
    must(lvds_analyzer_check(analyzer, &report));
    puts(lvds_report_json(report));
    lvds_report_free(report);
    lvds_sink_free(sink);
    lvds_analyzer_free(analyzer);
    lvds_source_free(source);
    lvds_settings_free(settings);
    lvds_context_free(context);
    return EXIT_SUCCESS;
}
