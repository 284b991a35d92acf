#include "measure.h"

/* A report is too dear to make for every run of symbols. */
enum { CLOCKS_BETWEEN_COUNTS = 1 << 16 };

static lvds_status has_frames(lvds_analyzer *analyzer, uint64_t wanted)
{
    lvds_report *report = NULL;
    CLI_TRY(lvds_analyzer_report(analyzer, &report));
    bool enough = lvds_report_number(report, "frames") >= (double)wanted &&
                  lvds_report_number(report, "v_total") > 0;
    lvds_report_free(report);
    return enough ? LVDS_END : LVDS_OK;
}

lvds_status cli_measure(cli *run, lvds_source *source, lvds_analyzer *analyzer)
{
    uint64_t frames = 0;
    CLI_TRY(cli_count(run, "frames", 1, &frames));
    lvds_status status = LVDS_OK;
    for (size_t clocks = 0; status == LVDS_OK;) {
        const lvds_symbols *symbols = NULL;
        status = lvds_source_read(source, &symbols);
        if (status != LVDS_OK)
            break;
        status = lvds_analyzer_feed(analyzer, symbols);
        clocks += symbols->clocks;
        if (status == LVDS_OK && frames > 0 && clocks >= CLOCKS_BETWEEN_COUNTS) {
            clocks = 0;
            status = has_frames(analyzer, frames);
        }
    }
    return status == LVDS_END ? lvds_analyzer_feed(analyzer, NULL) : status;
}
