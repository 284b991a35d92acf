/* Symbols kept in a temporary file, for outputs that need their length first or that repeat. */
#ifndef LVDS_PIPELINE_SINK_SPOOL_H
#define LVDS_PIPELINE_SINK_SPOOL_H

#include "pipeline/sink.h"

typedef struct lvds_symbol_spool lvds_symbol_spool;

lvds_status lvds_symbol_spool_create(lvds_context *context, const lvds_mode *mode,
                                     lvds_symbol_spool **spool);
void lvds_symbol_spool_free(lvds_symbol_spool *spool);

lvds_status lvds_symbol_spool_add(lvds_symbol_spool *spool, const lvds_symbols *symbols);
/* Gives the first `clocks` clocks to `handler`. Nothing may be added afterwards. */
lvds_status lvds_symbol_spool_replay(lvds_symbol_spool *spool, uint64_t clocks,
                                     lvds_symbols_handler handler, void *user);

#endif
