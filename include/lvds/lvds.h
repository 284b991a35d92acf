/* liblvds: pictures to 7:1 LVDS (FPD-Link) symbol streams, and captures back to pictures. */
#ifndef LVDS_LVDS_H
#define LVDS_LVDS_H

#include <lvds/analysis.h>
#include <lvds/codec.h>
#include <lvds/combine.h>
#include <lvds/contact_sheet.h>
#include <lvds/context.h>
#include <lvds/link_map.h>
#include <lvds/margins.h>
#include <lvds/mode.h>
#include <lvds/pattern.h>
#include <lvds/picture.h>
#include <lvds/picture_file.h>
#include <lvds/report.h>
#include <lvds/settings.h>
#include <lvds/sink.h>
#include <lvds/source.h>

#endif
