/* Faults put into a stream of symbols on purpose, as the setting "fault" lists them. */
#ifndef LVDS_ANALYSIS_INJECT_H
#define LVDS_ANALYSIS_INJECT_H

#include "link/settings.h"
#include "wire/impairments.h"

typedef struct lvds_injector lvds_injector;

extern const lvds_setting_spec lvds_fault_settings[];

/* `injector` is NULL if no fault changes symbols. Faults of timing go into `impairments`. */
lvds_status lvds_injector_create(lvds_context *context, const lvds_mode *mode,
                                 const lvds_settings *settings, lvds_injector **injector,
                                 lvds_impairments *impairments);
void lvds_injector_free(lvds_injector *injector);

/* Gives as many clocks as it takes. `out` is valid until the next call. */
lvds_status lvds_injector_apply(lvds_injector *injector, const lvds_symbols *symbols,
                                lvds_symbols *out);

#endif
