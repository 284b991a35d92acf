/* Counts the commoner values; a new one takes over the place and the votes of the rarest. */
#include "analysis/measure/spread.h"

#include <math.h>

void lvds_spread_add(lvds_spread *spread, uint64_t value)
{
    spread->min = spread->count == 0 ? value : LVDS_MIN(spread->min, value);
    spread->max = LVDS_MAX(spread->max, value);
    spread->sum += value;
    spread->count++;
    size_t place = 0;
    for (size_t i = 0; i < LVDS_SPREAD_VALUES && spread->values[place] != value; i++)
        if (spread->values[i] == value || spread->votes[i] < spread->votes[place])
            place = i;
    spread->values[place] = value;
    spread->votes[place]++;
}

lvds_figure lvds_spread_figure(const lvds_spread *spread)
{
    if (spread->count == 0)
        return (lvds_figure){NAN, NAN, NAN};
    size_t top = 0;
    for (size_t i = 1; i < LVDS_SPREAD_VALUES; i++)
        top = spread->votes[i] > spread->votes[top] ? i : top;
    return (lvds_figure){(double)spread->values[top], (double)spread->min, (double)spread->max};
}
