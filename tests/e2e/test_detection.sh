#!/usr/bin/env bash
# Detection through the program, and a quick part of the measurement in docs/detection.md.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

test_scrambled_photographs_are_read_exactly() {
    LVDS_SEED=1 detection_rates 20 frames photo >rates
    awk '$1 == "photo" { exit !($2 + $3 >= 19) }' rates || fail "$(cat rates)"
}

test_no_kind_of_picture_is_wrong_without_a_warning() {
    LVDS_SEED=1 detection_rates 5 frames dark dithered grey text ramp bars flat ident
}

test_the_options_printed_reproduce_the_reading() {
    lvds encode "$SAMPLES/picture.png" --mapping jeida-24 --links 2 --layout split --mirror -o in.vcd
    expect_status 0 lvds decode in.vcd -o found.png
    expect_not_in stderr warning
    expect_same_picture found.png "$SAMPLES/picture.png"
    read -ra options < <(sed -n 's/.*reading it as //p' stderr)
    expect_equal "${options[*]:0:7}" "--mapping jeida-24 --mirror --links 2 --layout split"
    lvds decode in.vcd "${options[@]}" -o given.png
    expect_same_picture given.png found.png
}

test_a_stream_stays_as_stored_and_a_fault_is_mentioned() {
    lvds encode "$SAMPLES/picture.png" --format lanes -o lanes
    mv lanes/link0_lane0.sym kept
    mv lanes/link0_lane1.sym lanes/link0_lane0.sym
    mv kept lanes/link0_lane1.sym
    expect_status 0 lvds decode lanes -o out.png
    expect_in stderr "read as stored, but it looks like --lanes link0_lane1,link0_lane0,"
    ! same_picture out.png "$SAMPLES/picture.png" || fail "the lanes were put right unasked"
}

test_patterns_in_streams_raise_no_false_alarm() {
    local pattern
    for pattern in white ramp ramps vertical-stripes checkerboard crosshatch bars:75 walking-one prbs; do
        lvds pattern "$pattern" --size 320x32 --mapping jeida-24 --links 2 -o in.lvds
        expect_status 0 lvds decode in.lvds -o out.png
        expect_not_in stderr warning
    done
}

run_tests
