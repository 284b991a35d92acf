#include "pipeline/sink_pace.h"

#include <inttypes.h>
#include <math.h>
#include <time.h>

#include "base/number.h"

/* A short delay is made up, to keep the mean rate. After a longer stall the schedule starts anew,
 * so that the reader gets no flood. */
enum { MAX_FRAMES_BEHIND = 4 };

double lvds_pacer_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

lvds_status lvds_pacer_wait(lvds_context *context, lvds_pacer *pacer)
{
    const double longest_nap = 0.1; /* so that cancelling is seen */
    if (pacer->frames == 0)
        pacer->due = lvds_pacer_now();
    for (double left; (left = pacer->due - lvds_pacer_now()) > 0;) {
        LVDS_TRY(lvds_check_cancel(context));
        nanosleep(&(struct timespec){.tv_nsec = lround(fmin(left, longest_nap) * 1e9)}, NULL);
    }
    return pacer->limit && pacer->frames >= pacer->limit ? LVDS_END : LVDS_OK;
}

void lvds_pacer_sent(lvds_pacer *pacer, double now)
{
    pacer->frames++;
    pacer->due += pacer->period;
    pacer->late += now > pacer->due;
    if (now > pacer->due + MAX_FRAMES_BEHIND * pacer->period)
        pacer->due = now;
}

void lvds_pacer_report(lvds_context *context, const lvds_pacer *pacer)
{
    (pacer->late ? lvds_warn : lvds_note)(
        context, "sent %" PRIu64 " frame%s at %s, %" PRIu64 " late", pacer->frames,
        pacer->frames == 1 ? "" : "s", lvds_si(1 / pacer->period, "Hz").text, pacer->late);
}
