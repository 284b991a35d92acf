/* The option --expect: the picture that was sent, as a PNG or the name of a pattern. */
#ifndef LVDS_CLI_EXPECT_H
#define LVDS_CLI_EXPECT_H

#include "cli.h"

/* A pattern is drawn for `mode`; of one that moves, frame 0. Release the picture afterwards. */
lvds_status cli_load_expected(cli *run, const lvds_mode *mode, lvds_picture *picture,
                              bool *animated);

#endif
