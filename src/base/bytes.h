/* Little-endian fields at any alignment. */
#ifndef LVDS_BASE_BYTES_H
#define LVDS_BASE_BYTES_H

#include <stdint.h>
#include <string.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "only little-endian hosts are supported");

#define LVDS_FIELD(name, type)                                                                     \
    static inline type lvds_get_##name(const void *at)                                             \
    {                                                                                              \
        type value;                                                                                \
        memcpy(&value, at, sizeof value);                                                          \
        return value;                                                                              \
    }                                                                                              \
    static inline void lvds_put_##name(void *at, type value)                                       \
    {                                                                                              \
        memcpy(at, &value, sizeof value);                                                          \
    }

LVDS_FIELD(u16, uint16_t)
LVDS_FIELD(u32, uint32_t)
LVDS_FIELD(u64, uint64_t)
LVDS_FIELD(f32, float)
LVDS_FIELD(f64, double)
#undef LVDS_FIELD

#endif
