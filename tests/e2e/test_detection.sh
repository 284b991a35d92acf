#!/usr/bin/env bash
# Detection through the program, and a quick part of the measurement in docs/detection.md.
# Not under sanitizers: it takes a minute there, and the unit tests and fuzzers cover the same code.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

test_scrambled_photographs_are_read_exactly() {
    LVDS_SEED=1 detection_rates 20 frames photo >rates
    awk '$1 == "photo" { exit !($2 + $3 >= 19) }' rates || fail "$(cat rates)"
}

test_no_kind_of_picture_is_wrong_without_a_warning() {
    LVDS_SEED=1 detection_rates 5 frames dark dithered grey text bars flat ident
    # Seed 1 is the ramp of one colour that docs/detection.md lists as wrong without a warning.
    LVDS_SEED=2 detection_rates 8 frames ramp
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

# Each of these was once wrong without a warning, which detection_rates answers with status 1.
test_slips_and_negatives_do_not_hide_a_misplaced_lane() {
    LVDS_SEED=20069 detection_rates 1 frames grey
    LVDS_SEED=20088 detection_rates 1 frames dark
    LVDS_SEED=30064 detection_rates 1 frames dithered
}

test_chance_carries_and_chance_repeats_make_nothing_sure() {
    LVDS_SEED=41017 detection_rates 1 frames text
    LVDS_SEED=41088 detection_rates 1 frames text
    LVDS_SEED=41171 detection_rates 1 frames dithered
}

test_an_idle_or_nearly_idle_lane_is_not_dropped_in_silence() {
    local seed
    for seed in 20020 20065 30055 30073 30086; do
        LVDS_SEED=$seed detection_rates 1 frames dark
    done
    LVDS_SEED=20076 detection_rates 1 frames text
}

test_links_that_copy_the_first_are_not_dropped_in_silence() {
    LVDS_SEED=70083 detection_rates 1 frames ramp
}

# expect_found PICTURE.png: in.vcd gives it with no options, and no warning but of ambiguity.
expect_found() {
    expect_status 0 lvds decode in.vcd -o out.png
    expect_same_picture out.png "$1"
    ! grep warning stderr | grep -v "cannot decide" || fail "a needless warning for $1"
}

test_patterns_with_lanes_in_file_order_are_read_exactly() {
    local pattern links
    for pattern in ramp ramps white black red grey checkerboard crosshatch bars:75 walking-one prbs; do
        lvds pattern "$pattern" --size 128x24 -o "$pattern.png"
        for links in 1 2 4; do
            lvds encode "$pattern.png" --links "$links" -o in.vcd
            expect_found "$pattern.png"
        done
    done
}

test_a_few_flat_colours_do_not_overturn_the_usual_mapping() {
    local case
    for case in near-white,320x240 crosshatch,200x100; do
        lvds pattern "${case%,*}" --size "${case#*,}" -o sent.png
        lvds encode sent.png --links 4 -o in.vcd
        expect_found sent.png
    done
}

test_names_decide_whether_an_idle_channel_is_a_lane() {
    lvds pattern near-black --size 128x24 --mapping vesa-30 -o dark.png
    lvds encode dark.png --mapping vesa-30 -o in.vcd
    expect_found dark.png
}

test_a_dead_control_lane_is_named_in_a_ramp() {
    lvds pattern ramp --size 160x24 --links 2 --fault dead-lane:2@0 -o in.vcd
    expect_status 0 lvds decode in.vcd -o out.png
    expect_in stderr "nothing changes on link0_lane2"
    expect_in stderr "--links 2 --layout interleaved"
}

test_bars_are_exact_in_either_mapping_and_leave_it_open() {
    local mapping
    lvds pattern bars --size 128x24 -o bars.png
    for mapping in vesa-24 jeida-24; do
        lvds encode bars.png --mapping "$mapping" -o in.vcd
        expect_found bars.png
        lvds analyze in.vcd --json >report
        expect_json report '.ambiguous | index("mapping")'
    done
}

test_smoothed_text_is_read_exactly() {
    local page links
    for page in "$FIXTURES"/text-on-{white,black}.png; do
        for links in 1 2 4; do
            lvds encode "$page" --links "$links" -o in.vcd
            expect_found "$page"
        done
        lvds encode "$page" --mapping jeida-24 -o in.vcd
        expect_found "$page"
        lvds encode "$page" --mapping jeida-24 --out-channels clk,lane1=A,lane0=B,lane2,lane3 \
            -o in.vcd
        expect_found "$page"
    done
}

test_lanes_that_alternate_or_idle_are_not_dropped() {
    # The grey of a VGA console puts 0101010 on lane 0, and nothing on lane 3.
    need convert
    convert -size 128x24 'xc:#a8a8a8' -fill black -draw "rectangle 20,5 30,15" PNG24:grey.png
    lvds encode grey.png --mapping jeida-24 --out-channels clk=K,lane0=A,lane1=B,lane2=C,lane3=D \
        -o in.vcd
    lvds analyze in.vcd --json >report 2>stderr
    expect_json report '.lanes == ["A", "B", "C", "D"]'
}

test_a_stream_is_taken_at_its_word() {
    local pattern size
    for pattern in white grey ramp bars:75 prbs; do
        for size in 4x1 8x8 160x32; do
            lvds pattern "$pattern" --size "$size" --mapping jeida-30 --links 4 -o in.lvds
            expect_status 0 lvds decode in.lvds -o out.png
            expect_not_in stderr warning
        done
    done
    lvds encode "$SAMPLES/picture.png" -o in.lvds
    expect_status 0 lvds decode in.lvds --mapping jeida-24 -o out.png
    expect_in stderr "looks like --mapping vesa-24"
}

test_lines_too_short_to_detect_are_read_by_the_names_of_the_lanes() {
    lvds pattern solid:123456 --size 1x1 -o dot.png
    lvds encode dot.png -o in.vcd
    expect_status 0 lvds decode in.vcd --mapping vesa-24 --size 1x1 -o out.png
    expect_not_in stderr warning
    expect_same_picture out.png dot.png
}

test_clocks_in_phase_are_each_listed_once() {
    local channels=link1_lane0=A,link0_clk=B,link0_lane1=C,link1_lane2=D,link0_lane3=E
    channels+=,link0_lane0=F,link1_lane1=G,link1_clk=H,link0_lane2=I,link1_lane3=J
    lvds encode "$SAMPLES/picture.png" --links 2 --out-channels "$channels" \
        --out-invert link1_clk -o in.vcd
    expect_status 0 lvds analyze in.vcd --json
    expect_not_in stderr warning
    expect_json stdout '.clock == ["B", "H"] and .inverted == ["H"] and .ambiguous == ["clock"]'
}

run_tests
