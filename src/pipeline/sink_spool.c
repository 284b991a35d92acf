/* The file is a row of blocks, each holding BLOCK_CLOCKS clocks of one lane after another. */
#include "pipeline/sink_spool.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/file.h"

enum { BLOCK_CLOCKS = 1 << 14 };

struct lvds_symbol_spool {
    lvds_context *context;
    int descriptor;
    unsigned links;
    unsigned lanes;
    size_t block_size;
    lvds_symbols block; /* in `bytes`; its clocks are those not yet in the file */
    uint8_t bytes[];
};

lvds_status lvds_symbol_spool_create(lvds_context *context, const lvds_mode *mode,
                                     lvds_symbol_spool **spool)
{
    *spool = NULL;
    unsigned lanes = mode->mapping.lanes;
    size_t block_size = (size_t)BLOCK_CLOCKS * mode->links * lanes;
    lvds_symbol_spool *made = lvds_alloc(context, 1, sizeof *made + block_size);
    if (!made)
        return LVDS_ERROR_MEMORY;
    *made = (lvds_symbol_spool){context, -1, mode->links, lanes, block_size};
    for (size_t i = 0; i < mode->links * lanes; i++)
        made->block.lane[i / lanes][i % lanes] = made->bytes + i * BLOCK_CLOCKS;
    lvds_status status = lvds_temporary_file(context, &made->descriptor);
    if (status == LVDS_OK)
        *spool = made;
    else
        free(made);
    return status;
}

void lvds_symbol_spool_free(lvds_symbol_spool *spool)
{
    if (spool)
        close(spool->descriptor);
    free(spool);
}

static lvds_status store_block(lvds_symbol_spool *spool)
{
    spool->block.clocks = 0;
    return lvds_write_all(spool->context, spool->descriptor, "a temporary file", spool->bytes,
                          spool->block_size);
}

lvds_status lvds_symbol_spool_add(lvds_symbol_spool *spool, const lvds_symbols *symbols)
{
    lvds_symbols *block = &spool->block;
    for (size_t done = 0; done < symbols->clocks;) {
        size_t part = LVDS_MIN(symbols->clocks - done, BLOCK_CLOCKS - block->clocks);
        for (unsigned link = 0; link < spool->links; link++)
            for (unsigned lane = 0; lane < spool->lanes; lane++)
                memcpy(block->lane[link][lane] + block->clocks, symbols->lane[link][lane] + done,
                       part);
        done += part;
        block->clocks += part;
        if (block->clocks == BLOCK_CLOCKS)
            LVDS_TRY(store_block(spool));
    }
    return LVDS_OK;
}

lvds_status lvds_symbol_spool_replay(lvds_symbol_spool *spool, uint64_t clocks,
                                     lvds_symbols_handler handler, void *user)
{
    if (spool->block.clocks > 0)
        LVDS_TRY(store_block(spool));
    for (uint64_t done = 0; done < clocks; done += BLOCK_CLOCKS) {
        off_t offset = (off_t)(done / BLOCK_CLOCKS * spool->block_size);
        ssize_t got = pread(spool->descriptor, spool->bytes, spool->block_size, offset);
        if (got != (ssize_t)spool->block_size)
            return lvds_fail(spool->context, LVDS_ERROR_OUTPUT,
                             "cannot read back a temporary file: %s; check $TMPDIR",
                             strerror(got < 0 ? errno : EIO));
        lvds_symbols part = spool->block;
        part.clocks = (size_t)LVDS_MIN(clocks - done, (uint64_t)BLOCK_CLOCKS);
        LVDS_TRY(handler(user, &part));
    }
    return LVDS_OK;
}
