#!/usr/bin/env bash
# The pattern command, and pacing.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

hex() {
    od -An -v -tx1 | tr -d ' \n'
}

test_every_listed_pattern_is_drawn_and_documented() {
    expect_status 0 lvds pattern
    expect_in stdout 'Every grey code'
    while read -r name; do
        expect_in "$LVDS_SOURCE/docs/patterns.md" "\`$name"
        [ "$name" != solid ] || name=solid:102030
        lvds pattern "$name" --size 32x8 --quiet -o out.png
    done < <(grep -o '^[a-z-]*' stdout)
}

test_the_png_is_what_the_link_carries() {
    for mapping in jeida-18 vesa-24 jeida-30; do
        lvds pattern prbs --size 40x6 --mapping "$mapping" -o sent.png
        lvds pattern prbs --size 40x6 --mapping "$mapping" --links 2 -o - | lvds decode - -o got.png
        expect_same_picture got.png sent.png
    done
}

test_raw_video_has_the_links_depth() {
    expect_equal "$(lvds pattern solid:ff8001 --size 1x1 --frames 2 --raw bgr24 -o - | hex)" 0180ff0180ff
    expect_equal "$(lvds pattern red:513 --size 1x1 --mapping vesa-30 --raw rgb48le -o - | hex)" 608000000000
    expect_status 0 lvds pattern white --size 1x1 --mapping vesa-30 --raw rgb24 -o out.rgb
    expect_in stderr 'keeps 8 of the 10 bits'
}

test_the_size_is_the_panels_or_a_default() {
    expect_equal "$(lvds pattern black --raw rgb24 -o - | wc -c)" $((1024 * 768 * 3))
    expect_equal "$(lvds pattern black --panel v320bj3 --raw rgb24 -o - | wc -c)" $((1366 * 768 * 3))
}

test_animation_needs_numbered_files() {
    lvds pattern moving-bar --size 64x32 --frames 2 -o f%d.png
    local files=(f*.png)
    expect_equal "${#files[@]}" 2
    ! cmp -s "${files[@]}" || fail "the frames are alike"
    expect_error 'number the files' lvds pattern moving-bar --frames 2 -o one.png
}

test_mistakes_leave_no_file() {
    expect_error 'did you mean bars?' lvds pattern brs -o out.vcd
    expect_error 'not to a picture' lvds pattern bars --fault mirror -o out.png
    expect_error 'name the pattern' lvds pattern -o out.png
    expect_error '--lines 0-22' lvds pattern bars --panel v320bj3 --memory-depth 256k -o out.csv
    expect_equal "$(ls -A)" $'stderr\nstdout'
}

test_lanes_and_invert_shape_the_output() {
    lvds pattern black --size 4x1 --lanes lane1,clk --invert lane1 -o out.csv
    expect_equal "$(sed -n 2,5p out.csv | tr '\n' ' ')" 'link0_lane1,link0_clk 1,1 1,1 1,0 '
}

test_a_link_clock_outside_the_panels_limits_is_warned_of() {
    expect_status 0 lvds pattern black --panel v320bj3 --link-clock 75M -o /dev/null
    expect_not_in stderr warning
    expect_status 0 lvds pattern black --panel v320bj3 --link-clock 69M -o /dev/null
    expect_in stderr "outside V320BJ3-L01's limits"
}

test_realtime_runs_until_the_reader_closes() {
    lvds pattern moving-bar --size 64x32 --rate 1k --realtime -o - 2>stderr | head -c 100000 >got
    expect_equal "$(wc -c <got)" 100000
    grep -Eq 'sent [0-9]+ frames at 1 kHz, [0-9]+ late' stderr || fail "no count in $(cat stderr)"
}

test_realtime_sends_as_many_frames_as_asked() {
    local mode=(--size 64x32 --rate 1k)
    lvds pattern moving-bar "${mode[@]}" --frames 5 -o five.lvds
    mkfifo fifo
    cat fifo >got &
    lvds pattern moving-bar "${mode[@]}" --frames 5 --realtime -o fifo
    wait
    cmp got five.lvds
    expect_status 0 lvds pattern white "${mode[@]}" --realtime --duration 7ms -o /dev/null
    expect_in stderr 'sent 7 frames'
}

run_tests
