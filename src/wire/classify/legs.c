/* The two legs of a pair, and names that belong together. */
#include <math.h>
#include <string.h>

#include "wire/classify/survey.h"

bool lvds_same_but_for_digits(const char *a, const char *b)
{
    for (;; a++, b++) {
        while (lvds_is_digit(*a))
            a++;
        while (lvds_is_digit(*b))
            b++;
        if (*a != *b || !*a)
            return *a == *b;
    }
}

bool lvds_are_leg_names(const char *positive, const char *negative)
{
    static const char *const marks[][2] = {{"p", "n"}, {"p", "m"}, {"+", "-"}, {"pos", "neg"},
                                           {"", "_n"}, {"", "_b"}, {"", "n"}};
    for (;; positive++, negative++) {
        for (size_t i = 0; i < LVDS_COUNT(marks); i++)
            if (lvds_starts_with(negative, marks[i][1]) &&
                lvds_starts_with(positive, marks[i][0]) &&
                strcmp(positive + strlen(marks[i][0]), negative + strlen(marks[i][1])) == 0)
                return true;
        if (*positive != *negative || !*positive)
            return false;
    }
}

/* Undefined values read as 0 on both legs. */
static bool is_defined(const lvds_wave *wave, int64_t time)
{
    return time >= wave->defined_at && (time < wave->undefined_at || time > wave->last_undefined);
}

/* How often, among their first edges, two waves are at one level for longer than `blur`. */
static size_t count_agreements(const lvds_survey *survey, const lvds_wave *a, const lvds_wave *b,
                               double blur)
{
    enum { MOST_EDGES = 4096 };
    size_t count = 0;
    int64_t time = survey->waves.start;
    for (size_t i = 0, j = 0; time < survey->waves.end && i < MOST_EDGES;) {
        int64_t next_a = i < a->count ? a->times[i] : survey->waves.end;
        int64_t next_b = j < b->count ? b->times[j] : survey->waves.end;
        int64_t next = LVDS_MAX(time, LVDS_MIN(next_a, next_b));
        bool defined = is_defined(a, time) && is_defined(b, time) && is_defined(a, next - 1) &&
                       is_defined(b, next - 1);
        count += defined && lvds_wave_level(a, i) == lvds_wave_level(b, j) &&
                 (double)(next - time) > blur;
        i += next_a <= next && i < a->count;
        j += next_b <= next && j < b->count;
        time = next;
    }
    return count;
}

/* Each leg has jitter of its own, so they may agree for a part of a bit at each edge. The control
 * lanes of two links differ in few bits, so hardly any whole bit may agree. */
static bool are_opposite(const lvds_survey *survey, size_t first, size_t second)
{
    const lvds_wave *a = &survey->waves.wave[first];
    const lvds_wave *b = &survey->waves.wave[second];
    if (a->analog != b->analog || b->probe.negative != LVDS_NO_CHANNEL ||
        LVDS_MAX(a->count, b->count) - LVDS_MIN(a->count, b->count) > 2 + a->count / 512)
        return false;
    double blur = fmin(0.8 * survey->stats[first].shortest, lvds_survey_length(survey) / 16);
    return count_agreements(survey, a, b, blur) <= LVDS_MIN(a->count / 1000, 2);
}

size_t lvds_find_other_leg(const lvds_survey *survey, size_t index, bool unnamed)
{
    enum { FARTHEST = 64, FEWEST_EDGES = 8 };
    const lvds_wave *wave = &survey->waves.wave[index];
    const char *name = lvds_survey_channel(survey, index)->name;
    size_t nearest = survey->count;
    for (size_t turn = 0; turn < 2 * FARTHEST && wave->probe.negative == LVDS_NO_CHANNEL; turn++) {
        size_t other = turn % 2 ? index - 1 - turn / 2 : index + 1 + turn / 2;
        if (other >= survey->count || survey->stats[other].taken || survey->stats[other].alias)
            continue;
        const char *other_name = lvds_survey_channel(survey, other)->name;
        bool named = lvds_are_leg_names(name, other_name) || lvds_are_leg_names(other_name, name);
        if (named && are_opposite(survey, index, other))
            return other;
        if (unnamed && nearest == survey->count && wave->count >= FEWEST_EDGES &&
            are_opposite(survey, index, other))
            nearest = other;
    }
    return nearest;
}
