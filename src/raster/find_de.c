/* Every bit plane that pulses regularly proposes a raster, and pays in bits for what is odd about
 * it: ragged pulses, a duty cycle that no mode has, and other slots that do not keep to it. */
#include "raster/find_de.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "link/mode.h"
#include "link/priors.h"

enum {
    JUDGED_PULSES = 4096, /* more than the lines of a frame */
    MOST_GLITCHES = 256,  /* beyond one for each other pulse; with more, a plane is noise */
    SHORTEST_PIECE = 16,  /* clocks; a line that is cut shorter shows too little */
    MOST_STRETCHES = JUDGED_PULSES,
    PROBED_STRETCHES = 8,
    PROBED_CLOCKS = 4096,      /* of a stretch: two lines of a vertical blanking */
    SLOWNESS_CLOCKS = 1 << 17, /* more than a vertical blanking */
    REPEATS = 3
};

/* Standard modes are active for 63 % of a line or more; 1024x768 at 85 Hz for 74 %. */
static const double LOWEST_USUAL_DUTY = 0.6;
/* Reduced blanking reaches 96 % at 1920 pixels. */
static const double HIGHEST_USUAL_DUTY = 0.97;

typedef struct proposal {
    lvds_de_plane plane;
    lvds_line_shape shape;
    int64_t edge; /* a clock at which a line starts, or else at which the only one ends */
    double bits;
    double rank_bits;
    bool taken;
} proposal;

typedef struct stretch_list {
    size_t count;
    uint64_t start[MOST_STRETCHES];
    uint64_t end[MOST_STRETCHES];
} stretch_list;

typedef struct de_finder {
    lvds_context *context;
    const lvds_symbol_streams *streams;
    lvds_pulse pulses[JUDGED_PULSES];
    size_t pulse_count;
    stretch_list lines;
    stretch_list blankings[2]; /* between lines, and between frames */
    bool may_be_lane[LVDS_MAX_STREAMS];
    size_t proposal_count;
    proposal proposals[];
} de_finder;

static int floor_clocks(int bits)
{
    return (bits - (bits % LVDS_SLOTS + LVDS_SLOTS) % LVDS_SLOTS) / LVDS_SLOTS;
}

static unsigned slot_of(int bit)
{
    return (unsigned)(bit - LVDS_SLOTS * floor_clocks(bit));
}

int lvds_clocks_late(const lvds_symbol_streams *streams, const lvds_de_plane *plane, size_t trace)
{
    return floor_clocks(plane->bit - streams->delay[plane->trace] + streams->delay[trace]);
}

size_t lvds_list_de_pulses(const lvds_symbol_streams *streams, const lvds_de_plane *plane,
                           lvds_pulse *pulses, size_t room)
{
    const uint8_t *symbols = streams->symbols[plane->trace];
    uint8_t mask = lvds_slot_mask(slot_of(plane->bit));
    size_t count = 0;
    size_t glitches = 0;
    for (size_t at = 0; count < room && 2 * glitches < count + MOST_GLITCHES;) {
        at += lvds_level_run(symbols + at, streams->clocks - at, mask, plane->inverted);
        if (at == streams->clocks)
            break;
        size_t length = lvds_level_run(symbols + at, streams->clocks - at, mask, !plane->inverted);
        pulses[count++] = (lvds_pulse){.start = at,
                                       .length = (uint32_t)length,
                                       .cut_start = at == 0,
                                       .cut_end = at + length == streams->clocks};
        glitches += length < LVDS_SHORTEST_LINE;
        at += length;
    }
    return count;
}

bool lvds_pulse_is_line(const lvds_pulse *pulse, const lvds_line_shape *shape)
{
    return pulse->length == shape->width ||
           (pulse->length < shape->width && (pulse->cut_start || pulse->cut_end));
}

/* The share of a plane's time high that is not in lines. */
static double stray_share(const de_finder *finder, const lvds_line_shape *shape)
{
    double high = 0;
    double stray = 0;
    for (size_t i = 0; i < finder->pulse_count; i++) {
        const lvds_pulse *pulse = &finder->pulses[i];
        high += pulse->length;
        stray += lvds_pulse_is_line(pulse, shape) ? 0 : pulse->length;
    }
    return stray / high;
}

/* A vertical blanking is a whole number of lines, to within as much as the lines vary. Bars and
 * grids pulse regularly too, but lose their beat in the real blanking. */
static bool keeps_beat(const de_finder *finder, const lvds_line_shape *shape)
{
    double jitter = 0;
    size_t pauses = 0;
    size_t misses = 0;
    for (int pass = 0; pass < 2 && shape->period; pass++) {
        for (size_t i = 1; i < finder->pulse_count; i++) {
            const lvds_pulse *pulse = &finder->pulses[i];
            if (pulse[-1].length != shape->width || pulse->length != shape->width)
                continue;
            double distance = (double)(pulse->start - pulse[-1].start);
            double error = fabs(remainder(distance, shape->period));
            if (distance < 1.5 * shape->period)
                jitter = fmax(jitter, error);
            else if (pass == 1) {
                pauses++;
                misses += error > jitter;
            }
        }
    }
    return 2 * misses <= pauses;
}

static double shape_bits(const de_finder *finder, const lvds_line_shape *shape)
{
    double stray = stray_share(finder, shape);
    double duty = shape->period ? (double)shape->width / shape->period : LOWEST_USUAL_DUTY;
    double halvings = fmax(log2(LOWEST_USUAL_DUTY / duty), 0);
    return (stray > 0 ? LVDS_RAGGED_DE_BITS : 0) + LVDS_STRAY_DE_BITS * stray +
           fmin(LVDS_LOW_DUTY_BITS * halvings, LVDS_LOWEST_DUTY_BITS) +
           (duty > HIGHEST_USUAL_DUTY ? LVDS_HIGH_DUTY_BITS : 0) +
           (keeps_beat(finder, shape) ? 0 : LVDS_FAULT_BITS) +
           LVDS_UNREPEATED_BITS * (REPEATS - LVDS_MIN(shape->votes, (uint32_t)REPEATS));
}

/* DE is in the first slot, or in the last if the slots are mirrored. */
static double placing_bits(const lvds_symbol_streams *streams, const lvds_de_plane *plane)
{
    unsigned slot = slot_of(plane->bit - streams->delay[plane->trace]);
    return (slot == 0                ? 0
            : slot == LVDS_SLOTS - 1 ? LVDS_MIRROR_BITS
                                     : LVDS_WORD_PHASE_BITS) +
           (plane->inverted ? LVDS_INVERSION_BITS : 0);
}

static lvds_status propose(de_finder *finder, lvds_de_plane plane)
{
    proposal one = {.plane = plane};
    finder->pulse_count =
        lvds_list_de_pulses(finder->streams, &plane, finder->pulses, JUDGED_PULSES);
    const lvds_pulse *first = &finder->pulses[0];
    if (finder->pulse_count == 0 || (first->cut_start && first->cut_end))
        return LVDS_OK;
    LVDS_TRY(lvds_measure_pulses(finder->context, finder->pulses, finder->pulse_count,
                                 &(lvds_geometry){0}, &one.shape));
    if (one.shape.width < (one.shape.guessed ? SHORTEST_PIECE : LVDS_SHORTEST_LINE))
        return LVDS_OK;
    one.edge = (int64_t)(!one.shape.guessed ? one.shape.anchor
                         : first->cut_start ? lvds_pulse_end(first)
                                            : first->start);
    one.bits = shape_bits(finder, &one.shape);
    one.rank_bits = one.bits + placing_bits(finder->streams, &plane);
    if (one.bits < LVDS_NO_DE_BITS)
        finder->proposals[finder->proposal_count++] = one;
    return LVDS_OK;
}

uint8_t lvds_changing_slots(const uint8_t *symbols, size_t clocks)
{
    uint8_t changing = 0;
    for (size_t i = 1; i < clocks; i++)
        changing |= symbols[i] ^ symbols[0];
    return changing;
}

/* A signal that is not serialised changes in every slot, but never twice in a symbol. So may a lane
 * of a plain picture, but not one that has DE. */
static bool is_slow(const uint8_t *symbols, size_t clocks, uint8_t changing)
{
    for (size_t i = 0; i < LVDS_MIN(clocks, SLOWNESS_CLOCKS); i++)
        if (lvds_has_two_edges(symbols[i]))
            return false;
    return changing == LVDS_SYMBOL_MASK;
}

static lvds_status propose_all(de_finder *finder)
{
    const lvds_symbol_streams *streams = finder->streams;
    for (int trace = 0; trace < (int)streams->count; trace++) {
        const uint8_t *symbols = streams->symbols[trace];
        uint8_t changing = symbols ? lvds_changing_slots(symbols, streams->clocks) : 0;
        finder->may_be_lane[trace] = changing && !is_slow(symbols, streams->clocks, changing);
        for (int slot = 0; slot < LVDS_SLOTS && finder->may_be_lane[trace]; slot++) {
            if (!(changing & lvds_slot_mask((unsigned)slot)))
                continue;
            LVDS_TRY(propose(finder, (lvds_de_plane){.trace = trace, .bit = slot}));
            LVDS_TRY(
                propose(finder, (lvds_de_plane){.trace = trace, .inverted = true, .bit = slot}));
        }
    }
    return LVDS_OK;
}

static int by_rank(const void *a, const void *b)
{
    const proposal *one = a;
    const proposal *other = b;
    if (one->rank_bits != other->rank_bits)
        return one->rank_bits < other->rank_bits ? -1 : 1;
    return (one->plane.trace - other->plane.trace) * 2 * LVDS_SLOTS +
           (one->plane.bit - other->plane.bit) * 2 + one->plane.inverted - other->plane.inverted;
}

/* Whether `other` draws the lines of `first`, and by how many clocks it is later. */
static bool draws_same_lines(const proposal *first, const proposal *other, int *clocks)
{
    int64_t apart = other->edge - first->edge;
    if (first->shape.guessed || other->shape.guessed) {
        *clocks = (int)apart;
        return first->shape.guessed == other->shape.guessed && llabs(apart) <= 1 &&
               labs((long)first->shape.width - (long)other->shape.width) <= 1;
    }
    /* A line that is damaged or cut on one link may be whole on another. */
    if (first->shape.period)
        apart = llround(remainder((double)apart, first->shape.period));
    *clocks = (int)apart;
    return first->shape.width == other->shape.width && llabs(apart) <= LVDS_MAX_LINK_OFFSET;
}

/* A colour bit may be high for whole lines too, but not for all of them. A plane in a slot where DE
 * would need a wrong word phase does not take the lead for that. */
static proposal *fullest_plane(de_finder *finder, size_t first)
{
    proposal *fullest = &finder->proposals[first];
    for (proposal *other = fullest; other < finder->proposals + finder->proposal_count; other++) {
        int clocks = 0;
        bool is_in_place = placing_bits(finder->streams, &other->plane) <=
                           fmax(placing_bits(finder->streams, &fullest->plane),
                                LVDS_MIRROR_BITS + LVDS_INVERSION_BITS);
        if (is_in_place && !other->taken && other->shape.votes > fullest->shape.votes &&
            draws_same_lines(other, &finder->proposals[first], &clocks))
            fullest = other;
    }
    return fullest;
}

static void gather_planes(de_finder *finder, size_t first, lvds_de_raster *raster)
{
    proposal *leader = fullest_plane(finder, first);
    leader->taken = true;
    *raster = (lvds_de_raster){
        .shape = leader->shape, .bits = leader->bits, .plane_count = 1, .planes = {leader->plane}};
    for (size_t i = first; i < finder->proposal_count; i++) {
        proposal *other = &finder->proposals[i];
        int clocks = 0;
        if (other->taken || !draws_same_lines(leader, other, &clocks))
            continue;
        other->taken = true;
        raster->bits = fmin(raster->bits, other->bits);
        if (raster->plane_count == LVDS_MAX_DE_PLANES)
            continue;
        raster->planes[raster->plane_count] = other->plane;
        raster->planes[raster->plane_count++].bit += clocks * LVDS_SLOTS;
    }
}

/* What some slots of a trace do in some stretches of clocks. */
typedef struct slot_activity {
    size_t stretches;
    size_t stirring; /* those with a change that lasts, as a bit error does not */
    size_t clocks;
    size_t changes;
} slot_activity;

static void add_activity(slot_activity *activity, const uint8_t *symbols, size_t clocks,
                         uint8_t slots)
{
    size_t changes = ((symbols[clocks - 1] ^ symbols[clocks - 2]) & slots) != 0;
    uint8_t lasting = 0;
    for (size_t i = 1; i + 1 < clocks; i++) {
        changes += ((symbols[i] ^ symbols[i - 1]) & slots) != 0;
        lasting |= (symbols[i] ^ symbols[i - 1]) & (symbols[i + 1] ^ symbols[i - 1]);
    }
    activity->stretches++;
    activity->stirring += (lasting & slots) != 0;
    activity->clocks += clocks - 1;
    activity->changes += changes;
}

/* A few stretches are looked at, spread over the capture. A clock is left out at either end of
 * each, as the word phase is not known. */
static slot_activity activity_in(const lvds_symbol_streams *streams, const stretch_list *stretches,
                                 size_t trace, int late, uint8_t slots)
{
    slot_activity activity = {0};
    for (size_t i = 0; i < stretches->count; i += stretches->count / PROBED_STRETCHES + 1) {
        int64_t from = LVDS_MAX((int64_t)stretches->start[i] + late + 1, 0);
        int64_t to = LVDS_MIN((int64_t)stretches->end[i] + late - 1, (int64_t)streams->clocks);
        if (to - from >= LVDS_SHORTEST_LINE)
            add_activity(&activity, streams->symbols[trace] + from,
                         (size_t)LVDS_MIN(to - from, PROBED_CLOCKS), slots);
    }
    return activity;
}

/* One stretch in four may be spoilt by a fault. */
static bool is_still(slot_activity activity)
{
    return 4 * activity.stirring <= activity.stretches;
}

/* Even a single random bit changes at every other clock. */
static bool is_garbage(slot_activity activity)
{
    return 2 * activity.changes >= activity.clocks;
}

static void add_stretch(stretch_list *list, uint64_t start, uint64_t end)
{
    if (list->count == MOST_STRETCHES)
        return;
    list->start[list->count] = start;
    list->end[list->count++] = end;
}

static void list_stretches(de_finder *finder, const lvds_de_raster *raster)
{
    const lvds_pulse *pulses = finder->pulses;
    size_t count =
        lvds_list_de_pulses(finder->streams, raster->planes, finder->pulses, JUDGED_PULSES);
    uint64_t usual = raster->shape.period ? raster->shape.period - raster->shape.width : UINT32_MAX;
    finder->lines.count = finder->blankings[0].count = finder->blankings[1].count = 0;
    for (size_t i = 0; i < count + (count < JUDGED_PULSES); i++) {
        uint64_t start = i ? lvds_pulse_end(&pulses[i - 1]) : 0;
        uint64_t end = i < count ? pulses[i].start : finder->streams->clocks;
        add_stretch(&finder->blankings[end - start > 2 * usual], start, end);
        if (i < count)
            add_stretch(&finder->lines, end, lvds_pulse_end(&pulses[i]));
    }
}

/* The two slots beside DE, on one side or the other, in a trace of the same word phase. */
static uint8_t sync_slots(const lvds_symbol_streams *streams, const lvds_de_plane *plane,
                          size_t trace, int side)
{
    int bit = plane->bit - streams->delay[plane->trace] + streams->delay[trace];
    return lvds_slot_mask(slot_of(bit + side)) | lvds_slot_mask(slot_of(bit + 2 * side));
}

/* A lane is still in every blanking or garbage in every one, but for its syncs. Between frames, a
 * pattern generator may also run on. */
static double blanking_bits(const de_finder *finder, const lvds_de_plane *plane, size_t trace,
                            int side)
{
    static const int weights[] = {LVDS_FAULT_BITS, LVDS_RUNNING_PATTERN_BITS};
    const lvds_symbol_streams *streams = finder->streams;
    uint8_t slots = LVDS_SYMBOL_MASK & ~sync_slots(streams, plane, trace, side);
    for (size_t kind = 0; kind < LVDS_COUNT(finder->blankings); kind++) {
        slot_activity activity = activity_in(streams, &finder->blankings[kind], trace,
                                             lvds_clocks_late(streams, plane, trace), slots);
        if (!is_still(activity) && !is_garbage(activity))
            return weights[kind];
    }
    return 0;
}

static bool keeps_syncs_out_of_lines(const de_finder *finder, const lvds_de_plane *plane, int side)
{
    size_t trace = (size_t)plane->trace;
    return is_still(activity_in(finder->streams, &finder->lines, trace, floor_clocks(plane->bit),
                                sync_slots(finder->streams, plane, trace, side)));
}

/* What it costs to take a plane for DE, with its syncs on one `side`, as far as its own trace
 * shows. */
static double control_lane_bits(const de_finder *finder, const lvds_de_plane *plane, int side)
{
    unsigned slot = slot_of(plane->bit - finder->streams->delay[plane->trace]);
    return (side < 0 ? LVDS_MIRROR_BITS : 0) +
           (slot == (side < 0 ? LVDS_SLOTS - 1U : 0) ? 0 : LVDS_WORD_PHASE_BITS) +
           (plane->inverted ? LVDS_INVERSION_BITS : 0) +
           (keeps_syncs_out_of_lines(finder, plane, side) ? 0 : LVDS_FAULT_BITS);
}

/* A trace may be on the link of any of the planes. */
static double least_blanking_bits(const de_finder *finder, const lvds_de_raster *raster,
                                  const lvds_de_plane *control, size_t trace, int side)
{
    double bits = blanking_bits(finder, control, trace, side);
    for (size_t i = 0; i < raster->plane_count && bits > 0; i++) {
        const lvds_de_plane *plane = &raster->planes[i];
        if (abs(plane->bit - control->bit) >= LVDS_SLOTS || plane->trace == (int)trace)
            bits = fmin(bits, blanking_bits(finder, plane, trace, side));
    }
    return bits;
}

/* Sets the costs of a raster, and gives what its likeliest control lane alone comes to. The
 * blanking costs it one fault at most, as any trace may be a stranger. */
static double judge(de_finder *finder, lvds_de_raster *raster)
{
    const lvds_symbol_streams *streams = finder->streams;
    list_stretches(finder, raster);
    const lvds_de_plane *control = raster->planes;
    int control_side = 1;
    double least = INFINITY;
    for (size_t i = 0; i < raster->plane_count; i++) {
        const lvds_de_plane *plane = &raster->planes[i];
        for (int side = 1; side >= -1 && placing_bits(streams, plane) < least; side -= 2) {
            double bits = control_lane_bits(finder, plane, side);
            if (bits < least) {
                least = bits;
                control = plane;
                control_side = side;
            }
        }
    }
    double own_bits =
        raster->bits + least + blanking_bits(finder, control, (size_t)control->trace, control_side);
    double worst = 0;
    for (size_t trace = 0; trace < streams->count && worst < LVDS_FAULT_BITS; trace++)
        if (finder->may_be_lane[trace])
            worst = fmax(worst, least_blanking_bits(finder, raster, control, trace, control_side));
    raster->bits += worst;
    raster->rank_bits = raster->bits + least;
    return own_bits;
}

static void insert(lvds_de_rasters *rasters, const lvds_de_raster *raster)
{
    size_t place = 0;
    while (place < rasters->count && rasters->raster[place].rank_bits <= raster->rank_bits)
        place++;
    if (place == LVDS_MAX_RASTERS)
        return;
    rasters->count += rasters->count < LVDS_MAX_RASTERS;
    memmove(&rasters->raster[place + 1], &rasters->raster[place],
            (rasters->count - 1 - place) * sizeof *raster);
    rasters->raster[place] = *raster;
}

/* A raster that is two faults behind the best cannot catch up by its pixels. */
static double limit_of(const lvds_de_rasters *rasters)
{
    return rasters->count ? rasters->raster[0].rank_bits + 2 * LVDS_FAULT_BITS : INFINITY;
}

static void rank(de_finder *finder, lvds_de_rasters *rasters)
{
    qsort(finder->proposals, finder->proposal_count, sizeof *finder->proposals, by_rank);
    for (size_t i = 0; i < finder->proposal_count; i++) {
        lvds_de_raster raster;
        if (finder->proposals[i].taken || finder->proposals[i].rank_bits >= limit_of(rasters))
            continue;
        gather_planes(finder, i, &raster);
        if (judge(finder, &raster) < LVDS_NO_DE_BITS)
            insert(rasters, &raster);
    }
    while (rasters->count && rasters->raster[rasters->count - 1].rank_bits >= limit_of(rasters))
        rasters->count--;
}

lvds_status lvds_find_de(lvds_context *context, const lvds_symbol_streams *streams,
                         lvds_de_rasters *rasters)
{
    rasters->count = 0;
    size_t planes = streams->count * LVDS_SLOTS * 2;
    de_finder *finder = lvds_alloc(context, 1, sizeof *finder + planes * sizeof(proposal));
    if (!finder)
        return LVDS_ERROR_MEMORY;
    finder->context = context;
    finder->streams = streams;

    lvds_status status = propose_all(finder);
    if (status == LVDS_OK)
        rank(finder, rasters);
    free(finder);
    return status;
}
