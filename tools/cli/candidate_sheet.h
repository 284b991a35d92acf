/* decode --candidates: the chosen reading and its rivals, as a picture and as text. */
#ifndef LVDS_CLI_CANDIDATE_SHEET_H
#define LVDS_CLI_CANDIDATE_SHEET_H

#include "frame_choice.h"

/* Refuses what cannot work, before anything is read. */
lvds_status candidate_sheet_check(cli *run, const char *path);
/* `chosen` has been decoded from `source`, with a copy. The capture is read again for each rival.
 */
lvds_status candidate_sheet_write(const frame_choice *chosen, const lvds_source *source,
                                  const char *path);

#endif
