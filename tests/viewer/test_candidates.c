/* The key that steps through candidates, on a capture of one colour that several readings fit. */
#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "state/words.h"
#include "viewer/rig.h"

/* Three frames of one colour. */
static const char *write_one_colour(rig *bench)
{
    rig_encode(bench, rig_mode("vesa-24", 1), 3);
    uint8_t *const *lanes = bench->symbols.lane[0];
    for (size_t i = 0; i < bench->symbols.clocks; i++) {
        const bool active = lanes[2][i] & 0x40;
        lanes[0][i] = active ? 0x24 : 0;
        lanes[1][i] = 0;
        lanes[2][i] &= 0x70;
        lanes[3][i] = active ? 0x20 : 0;
    }
    return rig_write(bench, scratch_path("colour.vcd"), &bench->symbols, 1);
}

static void add_row(void *user, const side_row *row)
{
    fprintf(user, "%s|%s\n", row->label, row->value);
}

/* Valid until the next call. */
static const char *side_text(viewer *view)
{
    static char text[1 << 14];
    FILE *out = fmemopen(text, sizeof text, "w");
    CHECK(out);
    side_rows(view, add_row, out);
    fclose(out);
    return text;
}

static void a_candidate_is_named_and_the_viewpoint_stays(void)
{
    rig bench;
    rig_start(&bench, write_one_colour(&bench));
    viewer *view = rig_settle(&bench);
    const int count = view->candidates.count;
    const uint32_t chosen = painted_pixel(view, 3, 3);
    CHECK(count >= 2);
    CHECK_CONTAINS(side_text(view), "other readings fit nearly as well; g shows each.");
    rig_type(&bench, ".rg");
    CHECK(painted_pixel(view, 3, 3) != chosen);
    CHECK_EQUAL(view->shown.number, 1);
    CHECK_TEXT(words_changes(view).text, say("candidate 1 of %d \u00b7 rotated", count).text);
    CHECK_CONTAINS(view->hint, say("Candidate 1 of %d: --mapping ", count).text);
    CHECK_CONTAINS(side_text(view), say("Candidate|1 of %d\n--mapping ", count).text);
    /* Keys that come before the capture is open again still count. */
    CHECK(input_key(view, 'g') && input_key(view, 'G') && input_key(view, 'G'));
    CHECK_EQUAL(painted_pixel(rig_settle(&bench), 3, 3), chosen);
    CHECK_TEXT(words_changes(view).text, "rotated");
    rig_release(&bench);
}

static void standard_input_lists_their_options_instead(void)
{
    rig bench;
    const int file = open(write_one_colour(&bench), O_RDONLY);
    CHECK(file >= 0 && dup2(file, STDIN_FILENO) == STDIN_FILENO);
    close(file);
    rig_start(&bench, "-");
    viewer *view = rig_settle(&bench);
    rig_type(&bench, "g");
    CHECK_CONTAINS(view->hint, "Only a named file can be read again");
    CHECK_TEXT(words_changes(view).text, "");
    CHECK_CONTAINS(side_text(view),
                   say("Candidate|2 of %d\n--mapping ", view->candidates.count).text);
    rig_release(&bench);
}

static void without_rivals_the_key_says_so(void)
{
    rig bench;
    rig_encode(&bench, rig_mode("vesa-24", 1), 1);
    const viewer *view = rig_open(&bench);
    rig_type(&bench, "g");
    CHECK_TEXT(view->hint, "No other reading fits nearly as well.");
    CHECK(shows_frame(view, 0));
    rig_release(&bench);
}

TEST_MAIN(TEST(a_candidate_is_named_and_the_viewpoint_stays),
          TEST(standard_input_lists_their_options_instead), TEST(without_rivals_the_key_says_so))
