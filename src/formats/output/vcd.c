/* Value change dump (IEEE 1364), one wire for each channel. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/number.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

enum {
    FIRST_ID = '!',
    FINEST_POWER = 15,    /* 1 fs */
    TRUE_UNITS = 100,     /* in a bit: rounding then moves an edge by 0.5 % of a bit at most */
    IMPAIRED_UNITS = 1000 /* in a bit, so that rounding hides no jitter or skew */
};

typedef struct vcd {
    double units_per_tick;
    uint64_t levels;
    uint64_t end; /* in ticks */
    uint64_t millions;
    char prefix[24];
    int prefix_length;
} vcd;

/* The coarsest timescale, as 10^-power seconds, that is exact or fine enough. */
static int choose_power(const lvds_output_plan *plan, double bit_rate, double row_rate)
{
    bool on_grid = plan->sampled || !plan->timing.impairments.any;
    int power = 0;
    for (; power < FINEST_POWER; power++) {
        double per_row = pow(10, power) / row_rate;
        if (on_grid && fabs(round(per_row) / per_row - 1) < 1e-12)
            break;
        if (per_row >= 1 && pow(10, power) / bit_rate >= (on_grid ? TRUE_UNITS : IMPAIRED_UNITS))
            break;
    }
    return power;
}

static void set_timescale(lvds_row_file *file)
{
    static const char *const units[] = {"s", "ms", "us", "ns", "ps", "fs"};
    static const int multiples[] = {1, 100, 10};
    const lvds_output_plan *plan = file->plan;
    double bit_rate = plan->timing.bit_rate;
    if (bit_rate == 0) {
        lvds_warn(file->context, "the input does not tell the link clock, so each bit is written "
                                 "as 1 ns; give --link-clock for true times");
        bit_rate = 1e9;
    }
    double row_rate = bit_rate * lvds_output_rows_per_clock(plan) / LVDS_SLOTS;
    int power = choose_power(plan, bit_rate, row_rate);
    lvds_spout_print(&file->out, "$timescale %d %s $end\n", multiples[power % 3],
                     units[(power + 2) / 3]);
    vcd *dump = file->state;
    dump->units_per_tick = pow(10, power) / row_rate;
    if (!plan->sampled) {
        file->timing.ratio = lvds_tick_ratio_of(fmax(dump->units_per_tick, 1));
        file->timing.nearest = true;
        dump->units_per_tick = 1;
    }
}

static lvds_status begin(lvds_row_file *file)
{
    const lvds_output_plan *plan = file->plan;
    const char *scope = lvds_settings_get(file->job->settings, "out-name");
    lvds_spout *out = &file->out;
    lvds_spout_print(out, "$version lvds $end\n$comment %s $end\n",
                     lvds_rows_mode_text(file->job->mode).text);
    if (plan->sampled && plan->row_rate > 0) /* where sigrok puts the rate */
        lvds_spout_print(out, "$comment Acquisition with %u/%u channels at %s Hz $end\n",
                         file->row_bits, file->row_bits, lvds_decimal(plan->row_rate, 15).text);
    if (plan->row_rate > pow(10, FINEST_POWER))
        return lvds_fail(file->context, LVDS_ERROR_LIMIT,
                         "%s is too fast for a VCD, whose finest unit is 1 fs; check --rate",
                         lvds_si(plan->row_rate, "Hz").text);
    set_timescale(file);
    lvds_spout_print(out, "$scope module %s $end\n",
                     lvds_name_escape(scope ? scope : "lvds", LVDS_NAME_IDENTIFIER).text);
    for (unsigned i = 0; i < file->row_bits; i++)
        lvds_spout_print(out, "$var wire 1 %c %s $end\n", (char)(FIRST_ID + i),
                         lvds_field_name(plan, i, LVDS_NAME_IDENTIFIER).text);
    lvds_spout_print(out, "$upscope $end\n$enddefinitions $end\n");
    return lvds_check_field_names(file->context, plan, LVDS_NAME_IDENTIFIER);
}

/* Times are most of the file, so their upper digits are kept from one to the next. */
static char *put_time(char *at, vcd *dump, uint64_t tick)
{
    enum { MILLION = 1000000, DIGITS = 6 };
    uint64_t time = tick;
    if (dump->units_per_tick != 1)
        time = (uint64_t)llround((double)tick * dump->units_per_tick);
    if (time < MILLION)
        return at + sprintf(at, "#%" PRIu64 "\n", time);
    if (time / MILLION != dump->millions) {
        dump->millions = time / MILLION;
        dump->prefix_length = sprintf(dump->prefix, "#%" PRIu64, dump->millions);
    }
    memcpy(at, dump->prefix, sizeof dump->prefix);
    at += dump->prefix_length;
    uint32_t rest = (uint32_t)(time % MILLION);
    for (int digit = DIGITS - 1; digit >= 0; digit--, rest /= 10)
        at[digit] = (char)('0' + rest % 10);
    at[DIGITS] = '\n';
    return at + DIGITS + 1;
}

static lvds_status write_changes(void *user, const lvds_level_change *changes, size_t count,
                                 uint64_t settled)
{
    lvds_row_file *file = user;
    vcd *dump = file->state;
    for (const lvds_level_change *change = changes; change < changes + count; change++) {
        uint64_t levels = change->levels;
        uint64_t toggled =
            change->tick == 0 ? lvds_all_taps(&file->plan->layout) : levels ^ dump->levels;
        char *at = put_time(file->out.at, dump, change->tick);
        for (; toggled; toggled &= toggled - 1) {
            int channel = __builtin_ctzll(toggled);
            *at++ = (char)('0' + ((levels >> channel) & 1));
            *at++ = (char)(FIRST_ID + channel);
            *at++ = '\n';
        }
        dump->levels = levels;
        lvds_spout_take(&file->out, at);
    }
    dump->end = settled;
    return file->out.status;
}

/* A last time gives the last bit its length. */
static lvds_status end(lvds_row_file *file)
{
    vcd *dump = file->state;
    lvds_spout_take(&file->out, put_time(file->out.at, dump, dump->end));
    return LVDS_OK;
}

static const lvds_row_format format = {sizeof(vcd), begin, .changes = write_changes, .end = end};

const lvds_writer_format lvds_vcd_writer = {
    "vcd", ".vcd",
    LVDS_ROW_WRITER(&format, LVDS_WRITES_SERIAL | LVDS_WRITES_EDGES | LVDS_WRITES_NAME)};
