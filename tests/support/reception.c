/* Running the receiver over a model. */
#include "support/reception.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"

trial *trial_create(transmitter sender, uint64_t *random)
{
    enum { LINE = 250, ACTIVE = 200 };
    if (sender.clocks > TRIAL_CLOCKS)
        abort();
    trial *t = waveform_alloc(1, sizeof *t);
    t->form = waveform_create(sender, random);
    size_t first = lvds_random_below(random, ACTIVE / 2);
    for (size_t lane = 0; lane < TRIAL_LANES; lane++)
        for (size_t i = 0; i < sender.clocks; i++)
            t->sent[lane][i] = (first + i) % LINE < ACTIVE ? lvds_random(random) & 0x7f : 0;
    return t;
}

void trial_free(trial *t)
{
    lvds_receiver_free(t->receiver);
    if (t->capture)
        recording_free(t->capture);
    waveform_free(t->form);
    free(t);
}

void trial_add_link(trial *t, unsigned lanes, double skew)
{
    waveform_repeat(t->form, "clk", LVDS_CLOCK_SYMBOL, 0);
    for (unsigned lane = 0; lane < lanes; lane++) {
        char name[16];
        (void)snprintf(name, sizeof name, "d%u", lane);
        waveform_lane(t->form, name, t->sent[lane],
                      skew * (2 * lvds_random_unit(t->form->random) - 1));
    }
}

static lvds_status open_receiver(lvds_context *context, trial *t, const char *options)
{
    char text[512];
    (void)snprintf(text, sizeof text, "%s", options);
    lvds_settings *settings = NULL;
    lvds_status status = lvds_settings_create(context, &settings);
    for (char *rest = *text ? text : NULL; rest && status == LVDS_OK;) {
        char *value = lvds_next_item(&rest, ' ');
        const char *name = lvds_next_item(&value, '=');
        const lvds_setting_spec *spec = lvds_signal_settings;
        while (strcmp(spec->option.name, name) != 0)
            spec++;
        status = lvds_settings_store(context, settings, spec, value);
    }
    if (status == LVDS_OK)
        status =
            lvds_receiver_open(context, &t->capture->signals, settings, t->purpose, &t->receiver);
    lvds_settings_free(settings);
    return status;
}

lvds_status trial_receive(lvds_context *context, trial *t, const recorder *with,
                          const char *options)
{
    lvds_receiver_free(t->receiver);
    t->receiver = NULL;
    if (with && t->capture)
        recording_free(t->capture);
    if (with)
        t->capture = waveform_record(t->form, *with);
    t->capture->settled = false;
    t->clocks = t->gaps = 0;
    LVDS_TRY(open_receiver(context, t, options));
    t->info = lvds_receiver_info(t->receiver);
    lvds_trace_block block;
    lvds_status status;
    while ((status = lvds_receiver_read(t->receiver, &block)) == LVDS_OK) {
        t->start = t->clocks ? t->start : block.start;
        t->gaps += block.after_gap;
        t->gap_at = block.after_gap ? t->clocks : t->gap_at;
        for (size_t i = 0; i < t->info->count && t->clocks + block.clocks <= TRIAL_CLOCKS; i++)
            if (block.trace[i])
                memcpy(t->received[i] + t->clocks, block.trace[i], block.clocks);
        t->clocks += block.clocks;
    }
    return status == LVDS_END ? LVDS_OK : status;
}

size_t trial_errors(const trial *t, size_t trace, size_t lane)
{
    size_t both = LVDS_MIN(t->clocks, t->form->sender.clocks);
    size_t errors = LVDS_MAX(t->clocks, t->form->sender.clocks) - both;
    for (size_t i = 0; i < both; i++)
        errors += t->received[trace][i] != t->sent[lane][i];
    return errors;
}

size_t trial_all_errors(const trial *t)
{
    size_t errors = 0;
    for (size_t i = 0; i < t->info->count; i++)
        errors += trial_errors(t, i, i);
    return errors;
}

const char *trial_names(const trial *t)
{
    static char text[4096];
    lvds_string names = {0};
    for (size_t c = 0; c < t->info->clock_count; c++)
        lvds_string_add(&names, "%s%s ", t->info->clocks[c].inverted ? "~" : "",
                        t->info->clocks[c].name);
    lvds_string_add(&names, "|");
    for (const lvds_trace *trace = t->info->traces; trace < t->info->traces + t->info->count;
         trace++)
        lvds_string_add(&names, " %s%s", trace->inverted ? "~" : "",
                        trace->name ? trace->name : "-");
    (void)snprintf(text, sizeof text, "%s", lvds_string_text(&names));
    lvds_string_release(&names);
    return text;
}
