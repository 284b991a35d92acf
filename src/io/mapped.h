/* A file mapped for reading from front to back. Mapped pages count as resident memory, so only
 * those near the reader are kept. With a second thread, that work and the wait for main memory
 * happen beside the reader instead of in its way. */
#ifndef LVDS_IO_MAPPED_H
#define LVDS_IO_MAPPED_H

#include "base/context.h"

typedef struct lvds_mapped lvds_mapped;

/* NULL if it cannot be mapped, as on some file systems or with little address space. */
lvds_mapped *lvds_mapped_open(int descriptor, size_t size, bool threaded);
void lvds_mapped_free(lvds_mapped *mapped);

/* The bytes from `offset`, of which `count` are about to be read. Earlier ones are done with. */
const uint8_t *lvds_mapped_show(lvds_mapped *mapped, size_t offset, size_t count);

#endif
