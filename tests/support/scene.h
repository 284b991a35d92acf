/* Streams written as text, one character a line, and what a decoder makes of them.
 *
 *   #  a good line           s  short           l  long          r  DE rises late
 *   _  a blank line          d  DE drops out    b  DE stays high into the next line
 *   g  a blank line with a glitch               e  a good line with a glitch just before it
 *   j  a good line with more blanking           |  no line: clocks were lost here */
#ifndef LVDS_TESTS_SCENE_H
#define LVDS_TESTS_SCENE_H

#include <lvds/codec.h>

enum { SCENE_BEFORE = 6, SCENE_WIDTH = 40, SCENE_PERIOD = 50 }; /* in clocks */

typedef struct scene {
    const char *script;
    size_t skip_start; /* clocks left out of the capture */
    size_t skip_end;
    lvds_mode mode; /* what the decoder is given; vesa-24 and one link unless it says otherwise */
} scene;

/* Decodes the scene whole, clock by clock and in random runs, and checks that frames and warnings
 * are the same each time and that every pixel is the one sent or black. Returns the frames, such
 * as "(cc..) [.sm.]": brackets if complete, and each row good, short, long, missing or cut. The
 * warnings are left in test_warnings(). */
const char *scene_decode(scene given);

#endif
