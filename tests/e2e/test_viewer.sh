#!/usr/bin/env bash
# lvds view without a display: screenshots, copied options and errors.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
need lvds-view convert compare
unset DISPLAY WAYLAND_DISPLAY SDL_VIDEODRIVER

# holds_colour PICTURE '#RRGGBB'
holds_colour() {
    [ "$(convert "$1" -fill black +opaque "$2" -format '%[fx:maxima]' info:)" != 0 ]
}

test_a_screenshot_holds_the_picture_at_any_size() {
    convert "$SAMPLES/picture.png" -shave 1 -bordercolor '#ff00ff' -border 1 PNG24:sent.png
    lvds encode sent.png --links 2 -o capture.vcd
    convert sent.png -sample 300% wanted.png
    for size in 800x600 1920x1080; do
        SDL_VIDEODRIVER=dummy lvds view capture.vcd --window "$size" --zoom 3 --screenshot shot.png
        expect_equal "$(convert shot.png -format %wx%h info:)" "$size"
        convert shot.png -crop "$(convert shot.png -fill black +opaque '#ff00ff' -format %@ info:)" \
            +repage shown.png
        compare -metric AE shown.png wanted.png null: 2>stderr || fail "$(cat stderr) pixels differ"
    done
}

test_each_view_can_be_asked_for() {
    lvds encode "$SAMPLES/picture.png" --hsync positive -o stream.lvds
    lvds view stream.lvds --view raster --keys S --inspect -3,4 --screenshot shot.png
    holds_colour stream-raster0000.png '#2f6f9f' || fail "the raster shows no HS"
    lvds view - --expect "$SAMPLES/picture.png" --view difference --keys SiS --screenshot shot.png \
        <stream.lvds
    ! holds_colour stdin-difference0000.png '#ffff40' || fail "a good stream differs"
    holds_colour stdin-difference0000-2.png '#ffff40' || fail "an inverted lane 0 does not differ"
}

# reproduces KEYS CAPTURE OPTION...: decode, given only the copied options, writes the saved frame.
reproduces() {
    local options
    rm -f ./*-frame*.png
    expect_status 0 lvds view "${@:2}" --keys "${1}sy" --screenshot shot.png
    options=$(sed -n 's/^lvds: copied: //p' stderr)
    eval "lvds decode -q '$2' $options -o decoded.png" 2>stderr || fail "$options: $(cat stderr)"
    same_picture ./*-frame0000.png decoded.png || fail "keys '$1' are not $options"
}

test_copied_options_reproduce_the_reading() {
    lvds encode "$SAMPLES/picture.png" --links 4 -o quad.lvds
    for keys in '' m mm M o OOO l r ']]]]]i' 'mol[ir'; do
        reproduces "$keys" quad.lvds
    done
    lvds encode "$SAMPLES/picture.png" --mirror -o mirrored.lvds
    reproduces x mirrored.lvds --no-mirror
    reproduces m mirrored.lvds
    lvds encode "$SAMPLES/picture.png" --mapping "$SAMPLES/private-30.ini" -o private.lvds
    reproduces i private.lvds
}

test_copied_options_survive_detection_and_a_shell() {
    lvds encode "$SAMPLES/picture.png" --links 2 -o plain.vcd
    sed "s/link1_lane0/it's[0]/" plain.vcd >named.vcd
    for keys in '' mm mo ']]]]]i'; do
        reproduces "$keys" named.vcd
    done
    lvds encode "$SAMPLES/picture.png" --fault inverted-lane:1 --sample-rate 20M -o raw.bin
    reproduces ']]i' raw.bin --channels 5 --sample-rate 20M
}

test_an_endless_pipe_can_be_cut_short() {
    lvds pattern bars --size 64x48 --frames 100000000 -o - 2>/dev/null |
        lvds view - --frames 3 --screenshot shot.png || [ "${PIPESTATUS[1]}" = 0 ]
    holds_colour shot.png '#00ffff' || fail "the bars are not shown"
}

test_the_benchmark_times_decoding_and_drawing_apart() {
    lvds encode "$SAMPLES/picture.png" -o stream.lvds
    expect_status 0 lvds view stream.lvds --benchmark --window 800x600 --screenshot shot.png
    expect_in stdout "160x90 at 60 Hz"
    expect_in stdout "decoding  median"
    expect_in stdout "drawing   median"
}

test_errors_say_what_to_do() {
    expect_error "there is no display" lvds view
    expect_error "absent.sr: cannot read" lvds view absent.sr --screenshot shot.png
    holds_colour shot.png '#f2777a' || fail "the window shows no error"
    expect_error "absent.png" lvds view --expect absent.png --screenshot shot.png
    expect_error "from 800x600" lvds view --window 640x480
    expect_error "such as 120,45" lvds view --inspect 12
    expect_error "picture, raster or difference" lvds view --view wave
    expect_error "needs --expect" lvds view --view difference
    expect_error "--zoom takes a number" lvds view --zoom nan
    expect_error "make its folder" lvds view --screenshot absent/shot.png
}

test_lvds_says_when_the_viewer_is_not_installed() {
    cp "$LVDS_BUILD/lvds" .
    expect_error "neither beside lvds nor on PATH" env PATH=/nowhere ./lvds view
    ./lvds view --screenshot found-on-path.png
}

run_tests
