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

# A solid colour on probes whose names and order say nothing. One name needs quoting.
make_ambiguous() {
    lvds pattern solid:204080 --size 200x100 --fault lane-swap:1:3 "$@" -o plain.vcd
    sed "s/link0_lane0/it's%s/; s/link\([0-9]\)_lane/D\1/" plain.vcd >capture.vcd
}

# decode_listed NUMBER OUTPUT: decodes with only the options in that line of the list, from 0.
decode_listed() {
    eval "lvds decode -q capture.vcd $(sed -n "$(($1 + 1))s/^[^:]*: //p" list) -o $2" 2>/dev/null
}

# tiles_match_their_options HEIGHT: each picture is drawn that high, and 600 wide.
tiles_match_their_options() {
    local count columns rows pitch number
    lvds decode capture.vcd --candidates sheet.png >list 2>stderr
    count=$(wc -l <list)
    [ "$count" -gt 1 ] || fail "there are no rivals"
    expect_in list "Chosen: --mapping"
    expect_in list "Candidate $((count - 1)): --mapping"
    columns=$((count == 2 || count == 4 ? 2 : 3))
    rows=$(((count + columns - 1) / columns))
    pitch=$((($(convert sheet.png -format %h info:) - 24) / rows))
    for ((number = 0; number < count; number++)); do
        decode_listed $number "decoded$number.png"
        convert "decoded$number.png" -sample "600x$1!" PNG24:wanted.png
        convert sheet.png +repage -crop \
            "600x$1+$((24 + number % columns * 624))+$((52 + (number - number % columns) * pitch / columns))" \
            +repage PNG24:tile.png
        expect_same_picture tile.png wanted.png
    done
    expect_equal "$(md5sum decoded?.png | cut -c 1-32 | sort -u | wc -l)" "$count"
}

test_the_options_of_each_tile_give_its_picture() {
    make_ambiguous
    tiles_match_their_options 300
    lvds analyze capture.vcd --json >report
    diff <(jq -r '.candidates[].options' report) <(sed -n 's/^Candidate [0-9]: //p' list)
    expect_json report 'all(.candidates[]; .options_exact and (.lanes | length) >= 3)'
}

test_three_lines_have_a_sheet_too() {
    make_ambiguous --lines 20-22
    tiles_match_their_options 96
}

test_the_viewer_steps_through_the_same_readings() {
    local step
    make_ambiguous
    lvds decode capture.vcd --candidates sheet.png >list
    for step in g:1 gg:2 G:$(($(wc -l <list) - 1)) gG:0 ggu:0; do
        expect_status 0 lvds view capture.vcd --keys "${step%:*}sy" --screenshot shot.png
        expect_in stderr "copied: $(sed -n "$((${step#*:} + 1))s/^[^:]*: //p" list)"
        decode_listed "${step#*:}" wanted.png
        expect_same_picture capture-frame0000.png wanted.png
        rm capture-frame0000.png
    done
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
