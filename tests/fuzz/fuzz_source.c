/* Fuzzes the whole way from a file of any format, .lvds included, to frames and their analysis. */
#include <lvds/lvds.h>

#include "fuzz/fuzz.h"
#include "support/scratch.h"

enum { MOST_FRAMES = 64, MOST_CLOCKS = 1 << 18 };

static lvds_status count_frame(void *user, const lvds_frame *frame)
{
    (void)frame;
    return ++*(int *)user < MOST_FRAMES ? LVDS_OK : LVDS_END;
}

static void read_source(lvds_context *context, lvds_source *source)
{
    int frames = 0;
    lvds_decoder *decoder = NULL;
    lvds_analyzer *analyzer = NULL;
    lvds_report *report = NULL;
    const lvds_symbols *symbols = NULL;
    if (lvds_decoder_create(context, lvds_source_mode(source), LVDS_RGB24, count_frame, &frames,
                            &decoder) == LVDS_OK &&
        lvds_analyzer_create(context, source, NULL, &analyzer) == LVDS_OK) {
        lvds_status status = LVDS_OK;
        for (size_t clocks = 0; status == LVDS_OK && clocks < MOST_CLOCKS &&
                                lvds_source_read(source, &symbols) == LVDS_OK;
             clocks += symbols->clocks) {
            lvds_analyzer_feed(analyzer, symbols);
            status = lvds_decoder_feed(decoder, symbols);
        }
        if (status == LVDS_OK)
            lvds_decoder_finish(decoder);
        lvds_analyzer_feed(analyzer, NULL);
        lvds_analyzer_report(analyzer, &report);
    }
    lvds_report_free(report);
    lvds_analyzer_free(analyzer);
    lvds_decoder_free(decoder);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *path = scratch_file("input", data, size);
    lvds_context *context = lvds_context_create();
    lvds_source *source = NULL;
    if (lvds_source_open(context, &path, 1, NULL, &source) == LVDS_OK)
        read_source(context, source);
    lvds_source_free(source);
    lvds_context_free(context);
    return 0;
}
