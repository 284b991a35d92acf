#!/usr/bin/env bash
# decode --candidates, and the viewer's key for the same readings.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
need lvds-view convert jq
unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER

test_with_no_rivals_the_sheet_has_one_picture_and_says_so() {
    lvds encode "$SAMPLES/picture.png" -o stream.lvds
    expect_status 0 lvds decode stream.lvds --candidates 'sheet%d.png' -o out.png
    expect_in stdout "Chosen, with no rivals: --mapping vesa-24 --links 1 --lanes link0_lane0,"
    expect_equal "$(wc -l <stdout)" 1
    expect_same_picture out.png "$SAMPLES/picture.png"
    expect_equal "$(convert PNG:- -format %w info: <'sheet%d.png')" 648
    convert PNG:- -crop 480x270+24+52 +repage -sample 160x90 PNG24:tile.png <'sheet%d.png'
    expect_same_picture tile.png "$SAMPLES/picture.png"
    expect_status 0 lvds decode stream.lvds --candidates sheet.png --json
    expect_json stdout '.candidates == [] and .mapping == "vesa-24"'
}

test_the_list_keeps_out_of_a_picture_on_standard_output() {
    expect_status 0 lvds decode "$SAMPLES/capture.sr" --candidates sheet.png -o -
    expect_same_picture stdout "$SAMPLES/picture.png"
    expect_in stderr "Chosen"
}

test_what_cannot_work_is_refused_and_leaves_the_old_sheet() {
    lvds encode "$SAMPLES/picture.png" -o stream.lvds
    echo earlier >sheet.png
    expect_error "standard input: --candidates reads a capture once for each" \
        lvds decode - --candidates sheet.png <stream.lvds
    expect_error "so it needs a file" lvds decode <(cat stream.lvds) --candidates sheet.png
    expect_error "such as sheet.png, not 'sheet.jpg'" lvds decode stream.lvds --candidates sheet.jpg
    expect_error "give two names" lvds decode stream.lvds --candidates sheet.png -o sheet.png
    expect_error "both need standard output" lvds decode stream.lvds --json -o -
    expect_error "past the end" lvds decode stream.lvds --candidates sheet.png --first 1
    (ulimit -f 8 && expect_error "sheet.png" lvds decode stream.lvds --candidates sheet.png)
    expect_equal "$(cat sheet.png)" earlier
    expect_equal "$(ls -A)" $'sheet.png\nstderr\nstdout\nstream.lvds'
}

run_tests
