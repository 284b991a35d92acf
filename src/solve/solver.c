/* Finds the rasters, tries the ident pattern, searches each raster that has a prospect, and weighs
 * the best map against its rivals. */
#include "solve/solver.h"

#include <stdlib.h>

#include "base/context.h"
#include "link/priors.h"
#include "solve/cost.h"
#include "solve/doubts.h"
#include "solve/ident.h"
#include "solve/misfits.h"

/* So many lines show that pulses repeat, and give most pixels a neighbour above. */
enum { FEW_LINES = 4 };

typedef struct raster_trial {
    lvds_evidence *evidence;
    lvds_optima optima;
    double structure_bits; /* of the best of those */
} raster_trial;

typedef struct map_solver {
    lvds_context *context;
    const lvds_trace_block *block;
    const lvds_declared *declared;
    const uint8_t *symbols[LVDS_MAX_TRACES];
    lvds_symbol_streams streams;
    lvds_de_rasters rasters;
    raster_trial trials[LVDS_MAX_RASTERS];
    lvds_rivalry rivalry;
} map_solver;

static lvds_status gather_evidence(map_solver *solver, size_t index)
{
    raster_trial *trial = &solver->trials[index];
    return trial->evidence ? LVDS_OK
                           : lvds_evidence_create(solver->context, solver->block, &solver->streams,
                                                  &solver->rasters.raster[index], solver->declared,
                                                  &trial->evidence);
}

static bool has_idle_trace(const lvds_evidence *evidence)
{
    bool idle = false;
    for (uint64_t traces = evidence->traces; traces; traces &= traces - 1)
        idle |= !evidence->facts[__builtin_ctzll(traces)].changing;
    return idle;
}

/* Until a whole frame is seen, an idle trace may wake and a plain picture gain detail. Even a whole
 * frame that is flat may be the start of a fade. */
static bool shows_too_little(const lvds_evidence *evidence)
{
    const lvds_sample *sample = &evidence->sample;
    if (sample->whole_frame)
        return sample->details < FEW_LINES;
    return sample->line_count < FEW_LINES || sample->details < LVDS_FEW_PIXELS ||
           has_idle_trace(evidence);
}

/* A further frame seldom decides between two pictures. But maps that have agreed so far may part
 * anywhere. */
static bool is_worth_waiting(const lvds_sample *sample, const lvds_solution *solution)
{
    const lvds_doubts *doubts = &solution->doubts;
    const lvds_misfits *misfits = &solution->misfits;
    if (sample->whole_frame)
        return doubts->ambiguous && !doubts->candidate_count && !doubts->deeper;
    return (doubts->ambiguous && !doubts->wraps) || misfits->stray || misfits->rough;
}

/* What the best map of a raster costs, but for the sampled symbols, which are others in each. */
static double structure_bits(const raster_trial *trial)
{
    const lvds_link_map *map = &trial->optima.maps[0].map;
    int left_out = __builtin_popcountll(trial->evidence->traces & ~lvds_map_traces(map));
    return lvds_total_bits(lvds_cost_of_structure(trial->evidence, map, LVDS_STUDY)) +
           LVDS_STRAY_LANE_BITS * left_out;
}

/* Gives the trial with the best map, or NULL. A raster that is far behind from the start is not
 * tried. */
static lvds_status search_rasters(map_solver *solver, const raster_trial **best)
{
    const lvds_de_raster *rasters = solver->rasters.raster;
    for (size_t i = 0; i < solver->rasters.count; i++) {
        raster_trial *trial = &solver->trials[i];
        if (*best && rasters[i].rank_bits > rasters[0].rank_bits + LVDS_SURE_BITS)
            break;
        LVDS_TRY(gather_evidence(solver, i));
        LVDS_TRY(lvds_check_cancel(solver->context));
        if (trial->evidence->sample.count)
            lvds_find_optima(trial->evidence, &trial->optima);
        if (trial->optima.count == 0)
            continue;
        trial->structure_bits = structure_bits(trial);
        if (!*best || trial->structure_bits < (*best)->structure_bits)
            *best = trial;
    }
    return LVDS_OK;
}

static void conclude(map_solver *solver, const raster_trial *best, lvds_solution *solution)
{
    solution->found = true;
    lvds_rivalry_start(&solver->rivalry, best->evidence, &best->optima);
    for (const raster_trial *trial = solver->trials; trial < solver->trials + LVDS_MAX_RASTERS;
         trial++)
        if (trial != best && trial->optima.count)
            lvds_rivalry_add_raster(&solver->rivalry, trial->optima.maps[0].map,
                                    trial->structure_bits - best->structure_bits);
    lvds_rivalry_finish(&solver->rivalry, solution);
    solution->misfits = lvds_find_misfits(best->evidence, &best->optima.maps[0].map);
}

static lvds_status solve(map_solver *solver, bool may_wait, lvds_solution *solution)
{
    LVDS_TRY(lvds_find_de(solver->context, &solver->streams, &solver->rasters));
    if (solver->rasters.count == 0)
        return may_wait ? LVDS_END : LVDS_OK;
    /* The ident pattern proves its own DE, even where another slot looked more like it. */
    for (size_t i = 0; i < (may_wait ? 1 : solver->rasters.count); i++) {
        LVDS_TRY(gather_evidence(solver, i));
        if (lvds_read_ident(solver->trials[i].evidence, &solution->map)) {
            solution->found = solution->ident = true;
            lvds_anchor_delays(solver->declared, &solution->map);
            return LVDS_OK;
        }
    }
    if (may_wait && shows_too_little(solver->trials[0].evidence))
        return LVDS_END;
    const raster_trial *best = NULL;
    LVDS_TRY(search_rasters(solver, &best));
    if (best)
        conclude(solver, best, solution);
    return may_wait && (!best || is_worth_waiting(&best->evidence->sample, solution)) ? LVDS_END
                                                                                      : LVDS_OK;
}

lvds_status lvds_solve_map(lvds_context *context, const lvds_trace_block *block,
                           const lvds_declared *declared, bool may_wait, lvds_solution *solution)
{
    *solution = (lvds_solution){0};
    map_solver *solver = lvds_alloc(context, 1, sizeof *solver);
    if (!solver)
        return LVDS_ERROR_MEMORY;
    solver->context = context;
    solver->block = block;
    solver->declared = declared;
    solver->streams = (lvds_symbol_streams){
        .clocks = block->clocks, .symbols = solver->symbols, .delay = declared->delay};
    for (size_t i = 0; i < declared->count; i++) {
        size_t trace = (size_t)declared->order[i];
        solver->symbols[trace] = block->clocks ? block->trace[trace] : NULL;
        solver->streams.count = LVDS_MAX(solver->streams.count, trace + 1);
    }
    lvds_status status = solve(solver, may_wait, solution);
    for (size_t i = 0; i < LVDS_MAX_RASTERS; i++)
        lvds_evidence_free(solver->trials[i].evidence);
    free(solver);
    return status;
}
