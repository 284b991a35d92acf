/* A common mode wanders slowly, so over a few bits the legs of a pair change by opposite amounts
 * whatever it does. */
#include "wire/classify/leg_pairs.h"

#include <math.h>
#include <stdlib.h>

#include "wire/classify/survey.h"

enum {
    MOST_LEGS = 48, /* four links of five lanes and a clock */
    LAGS = 4,       /* of 1, 4, 16 and 64 rows; one of them is between a bit and a word */
    LONGEST_LAG = 1 << 2 * (LAGS - 1),
    STRIDE = 29,        /* rows; it keeps out of step with a word */
    MOST_ROWS = 1 << 21 /* past a vertical blanking, in which only the clock's legs move */
};

/* Noise of a fifth of the amplitude leaves this of a correlation of -1. */
static const double OPPOSITE = -0.8;
/* Of the busiest leg's power. A channel with less is a slow signal probed beside the link. */
static const double BUSY_PART = 0.25;
/* Volts. A range that is smaller and has no clear levels is the noise of a lane at rest. */
static const float LEAST_WANDER = 0.1F;

typedef struct legs {
    size_t count;
    lvds_probe *probes[MOST_LEGS];
    size_t partners[MOST_LEGS]; /* `count` for none */
    double products[LAGS][MOST_LEGS][MOST_LEGS];
} legs;

static size_t drop_negative_legs(lvds_probe *probes, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (probes[i].channel != LVDS_NO_CHANNEL)
            probes[kept++] = probes[i];
    return kept;
}

static bool is_lone_leg(const lvds_probe *probe, const lvds_signal_info *info)
{
    return lvds_probe_is_analog(probe, info) && probe->negative == LVDS_NO_CHANNEL;
}

static void pair(lvds_probe *positive, lvds_probe *negative)
{
    positive->negative = negative->channel;
    negative->channel = LVDS_NO_CHANNEL;
}

size_t lvds_pair_named_legs(const lvds_signal_info *info, lvds_probe *probes, size_t count)
{
    for (lvds_probe *p = probes; p < probes + count; p++)
        for (lvds_probe *n = probes; is_lone_leg(p, info) && n < probes + count; n++)
            if (is_lone_leg(n, info) && lvds_are_leg_names(info->channels[p->channel].name,
                                                           info->channels[n->channel].name))
                pair(p, n);
    return drop_negative_legs(probes, count);
}

static void add_row(legs *l, const lvds_rows *rows, const uint32_t *places, size_t row)
{
    for (size_t lag = 0; lag < LAGS; lag++) {
        float changes[MOST_LEGS];
        for (size_t i = 0; i < l->count; i++) {
            float change = lvds_probe_volts(rows, places + 2 * i, row) -
                           lvds_probe_volts(rows, places + 2 * i, row - ((size_t)1 << 2 * lag));
            changes[i] = isnan(change) ? 0 : change;
            for (size_t j = 0; j <= i; j++)
                l->products[lag][i][j] += changes[i] * changes[j];
        }
    }
}

static lvds_status correlate(lvds_context *context, const lvds_signals *signals, legs *l)
{
    lvds_probe probes[MOST_LEGS];
    uint32_t places[2 * MOST_LEGS];
    for (size_t i = 0; i < l->count; i++)
        probes[i] = *l->probes[i];
    lvds_status status = lvds_start_probes(context, signals, probes, l->count, places);
    lvds_rows rows;
    for (size_t read = 0; status == LVDS_OK && read < MOST_ROWS / LVDS_MAX(l->count / 8, 1);
         read += rows.count) {
        status = signals->read(signals->self, &rows);
        for (size_t row = LONGEST_LAG; status == LVDS_OK && row < rows.count; row += STRIDE)
            add_row(l, &rows, places, row);
    }
    return status < 0 ? status : LVDS_OK;
}

static bool are_opposite(const legs *l, size_t first, size_t second)
{
    for (size_t lag = 0; lag < LAGS; lag++) {
        const double(*products)[MOST_LEGS] = l->products[lag];
        if (products[second][first] <
            OPPOSITE * sqrt(products[first][first] * products[second][second]))
            return true;
    }
    return false;
}

/* The mean product of two channels' changes, over all lags. */
static double covariance(const legs *l, size_t a, size_t b)
{
    double sum = 0;
    for (size_t lag = 0; lag < LAGS; lag++)
        sum += l->products[lag][LVDS_MAX(a, b)][LVDS_MIN(a, b)];
    return sum;
}

/* Of a + sign * b. */
static double power_of(const legs *l, size_t a, size_t b, int sign)
{
    return covariance(l, a, a) + covariance(l, b, b) + 2 * sign * covariance(l, a, b);
}

/* The wander can hide that a quiet lane's legs are opposite. They still hardly differ, or else have
 * the common mode of the pair whose first leg is `known`. */
static bool are_quiet_legs(const legs *l, size_t i, size_t j, size_t known)
{
    size_t other = l->partners[known];
    double shared = covariance(l, i, known) + covariance(l, i, other) + covariance(l, j, known) +
                    covariance(l, j, other);
    double unshared = power_of(l, i, j, 1) + power_of(l, known, other, 1) - 2 * shared;
    return l->products[LAGS - 1][j][i] > 0 &&
           fmin(power_of(l, i, j, -1), unshared) < BUSY_PART * power_of(l, known, other, -1);
}

static void join(legs *l, size_t i, size_t j)
{
    l->partners[i] = j;
    l->partners[j] = i;
}

static bool are_free(const legs *l, size_t i, size_t j)
{
    return l->partners[i] == l->count && l->partners[j] == l->count;
}

/* Nearer channels go first, since the lanes of a plain picture can be alike. Quiet legs are taken
 * to be as far apart as the first pair. Returns whether there are any pairs. */
static bool find_partners(legs *l)
{
    size_t first = l->count;
    for (size_t apart = 1; apart < l->count; apart++) {
        for (size_t i = 0, j = apart; j < l->count; i++, j++) {
            if (!are_free(l, i, j) || !are_opposite(l, i, j))
                continue;
            join(l, i, j);
            first = first < l->count ? first : i;
        }
    }
    if (first == l->count)
        return false;
    for (size_t i = 0, j = l->partners[first] - first; j < l->count; i++, j++)
        if (are_free(l, i, j) && are_quiet_legs(l, i, j, first))
            join(l, i, j);
    return true;
}

/* Two lanes of a flat colour can be nearly opposite too. Then the clock or another lane is left
 * over, whereas one who probes both legs does so on every pair. */
static bool are_all_paired(const legs *l)
{
    double busiest[2] = {0};
    for (size_t i = 0; i < l->count; i++) {
        bool paired = l->partners[i] < l->count;
        busiest[paired] = fmax(busiest[paired], covariance(l, i, i));
    }
    return busiest[false] < BUSY_PART * busiest[true];
}

static bool wanders(const lvds_swing *swing)
{
    return swing->wanders || (!swing->clear && swing->high - swing->low > LEAST_WANDER);
}

lvds_status lvds_pair_wandering_legs(lvds_context *context, const lvds_signals *signals,
                                     bool reversed, lvds_probe *probes, size_t *count)
{
    bool any_wanders = false;
    for (size_t i = 0; i < *count; i++)
        any_wanders |= is_lone_leg(&probes[i], signals->info) && wanders(&probes[i].swing);
    legs *l = any_wanders ? lvds_alloc(context, 1, sizeof *l) : NULL;
    if (!l)
        return any_wanders ? LVDS_ERROR_MEMORY : LVDS_OK;
    for (size_t i = 0; i < *count && l->count < MOST_LEGS; i++)
        if (is_lone_leg(&probes[i], signals->info))
            l->probes[l->count++] = &probes[i];
    for (size_t i = 0; i < l->count; i++)
        l->partners[i] = l->count;
    lvds_status status = correlate(context, signals, l);
    if (status == LVDS_OK && find_partners(l) && are_all_paired(l))
        for (size_t i = 0; i < l->count; i++)
            if (l->partners[i] < l->count && (l->partners[i] > i) != reversed)
                pair(l->probes[i], l->probes[l->partners[i]]);
    free(l);
    *count = drop_negative_legs(probes, *count);
    return status;
}
