#!/usr/bin/env bash
# What reading a capture makes up for must not escape check and diagnose.
source "$(dirname "$0")/lib.sh"
need jq

# panel LINKS: with a link clock of 74.256 MHz, so that a bit lasts 1924 ps.
panel() {
    cat >p.ini <<EOF
[mode]
mapping = vesa-24
links = $1
size = $((80 * $1))x12
total = $((100 * $1))x16
rate = 46410
[limits]
skew = -400 ps / 400 ps
setup = 300 ps / -
hold = 300 ps / -
[pins]
link0_clock = 9
link1_clock = 19
EOF
}

# send LINKS OUT [OPTION...]
send() {
    panel "$1"
    lvds pattern ident --panel p.ini --frames 2 -o "${@:2}"
}

# edited AWK: two links at 4 samples a bit, after the program has changed the levels v[0] to v[9]
# of row n. It can read earlier rows with level().
edited() {
    [ -e sent.bin ] || send 2 sent.bin --sample-rate 2079.168M --quiet
    od -An -v -tu2 -w2 -N $((2 * 28 * 620)) sent.bin | awk '
        BEGIN { print "c0,a0,a1,a2,a3,c1,b0,b1,b2,b3" }
        function level(row, i) { return int(sent[row] / 2 ^ i) % 2 }
        { n = NR; x = sent[n] = $1; for (i = 0; i < 10; i++) x = (x - (v[i] = x % 2)) / 2 }
        { '"$1"' }
        { print v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7], v[8], v[9] }' OFS=, >a.csv
    capture=(a.csv --sample-rate 2079.168M --clock "c0,c1" --lanes "a0,a1,a2,a3,b0,b1,b2,b3")
}

# expect_failures JSON ARGUMENT...: check fails just these, as {name: value}; times are in 10 ps.
expect_failures() {
    expect_status "$([ "$1" = '{}' ] && echo 0 || echo 1)" lvds check "${@:2}" --panel p.ini --json
    expect_json stdout "[.limits[] | select(.status == \"fail\")
        | {(.name): (if .unit == \"s\" then .value * 1e11 | round else .value end)}] | add + {} == $1"
}

# expect_limit NAME STATUS
expect_limit() {
    expect_json stdout ".limits[] | select(.name == \"$1\") | .status == \"$2\""
}

test_a_sound_link_passes_everything() {
    send 1 a.vcd
    expect_failures '{}' a.vcd --lanes link0_lane
    expect_json stdout '.unmeasured == 0'
}

test_skew_includes_whole_bits() {
    send 1 a.vcd --fault skew:1600ps:1
    expect_failures '{skew: 160, setup: -64, word_phase: 1}' a.vcd
    expect_failures '{skew: 160, setup: -64, word_phase: 1}' a.vcd --delay 0
    lvds analyze a.vcd --json >stdout 2>stderr
    expect_json stdout '[.lane_quality[].skew * 1e11 | round] == [0, 160, 0, 0]'
    send 1 a.vcd --fault bit-slip:-1:2
    expect_failures '{skew: -192, hold: -96, word_phase: -1}' a.vcd --lanes link0_lane
}

test_a_slip_that_the_picture_hides_does_not_pass() {
    panel 1
    lvds pattern bars --panel p.ini --fault bit-slip:1:0 -o a.vcd
    lvds check a.vcd --panel p.ini --json >stdout 2>stderr || true
    expect_json stdout '.limits[] | select(.name == "word_phase") | .status != "pass"'
}

test_a_wrong_word_phase_fails() {
    send 1 a.vcd --fault bit-slip
    expect_failures '{word_phase: -2}' a.vcd --clock link0_clk --lanes link0_lane
    expect_failures '{de_pulses: 0, word_phase: -2}' a.vcd --delay 0
    expect_failures '{}' a.vcd --delay -2
    expect_limit word_phase unmeasured
}

test_polarity_and_order_fail_only_against_the_users_list() {
    send 1 a.vcd --fault inverted-lane:1
    expect_failures '{}' a.vcd
    expect_failures '{polarity: 1}' a.vcd --lanes link0_lane
    expect_failures '{}' a.vcd --lanes link0_lane --invert link0_lane1
    send 1 a.vcd --fault lane-swap:0:1
    expect_failures '{}' a.vcd
    expect_failures '{lane_order: 2}' a.vcd --lanes link0_lane
}

test_de_active_low_fails() {
    # DE is slot 0 of lane 2.
    edited 'if ((n + 27) % 28 < 4) { v[3] = 1 - v[3]; v[8] = 1 - v[8] }'
    expect_failures '{de_active_low: 1}' "${capture[@]}"
    expect_in stderr "DE is active low"
    expect_status 0 lvds decode "${capture[@]}" --de-active low -o got.png
    expect_not_in stderr "DE is active low"
    edited ''
    expect_status 0 lvds decode "${capture[@]}" -o sent.png
    expect_same_picture got.png sent.png
}

test_either_clock_must_run_unbroken() {
    for clock in 0 5; do
        edited "if (int(n / 28) == 430) v[$clock] = 1"
        expect_failures '{clock_glitches: 1}' "${capture[@]}"
    done
    edited 'if (n > 28 * 490 && n < 28 * 498) v[0] = v[5] = 1'
    expect_status 1 lvds check "${capture[@]}" --panel p.ini --json
    expect_limit lost_locks fail
    edited 'if (n > 28 * 50 && n < 28 * 58) v[0] = v[5] = 1'
    expect_failures '{}' "${capture[@]}"
    expect_limit lost_locks unmeasured
}

test_an_inverted_clock_is_named() {
    for link in 0 1; do
        edited "v[5 * $link] = 1 - v[5 * $link]"
        local diagnose=(lvds diagnose "${capture[@]}" --panel p.ini --expect ident --json)
        local named="[.faults[] | [.kind, .link, .clock, .pins]]
            == [[\"inverted-lane\", $link, true, [$((9 + 10 * link)), $((10 + 10 * link))]]]"
        expect_status 1 "${diagnose[@]}"
        expect_json stdout "$named"
        expect_status 1 "${diagnose[@]}" --invert none
        expect_json stdout "$named"
        expect_status 0 "${diagnose[@]}" --invert "c$link"
        expect_failures '{polarity: 1}' "${capture[@]}"
    done
    expect_status 0 lvds diagnose "${capture[@]:0:3}" --panel p.ini --expect ident
    expect_status 1 lvds diagnose "${capture[@]:0:3}" --panel p.ini --expect ident --invert none
    expect_in stdout "the clock of link 1 (pins 19/20) is inverted"
}

test_a_guessed_pairing_of_clocks_is_not_silent() {
    # Link 1 loses its DE, in slot 0 of lane 2, and comes five bits late.
    edited 'for (i = 5; i < 10; i++) v[i] = level(n - 20, i); if ((n + 7) % 28 < 4) v[8] = 0'
    expect_status 0 lvds decode "${capture[@]}" --panel p.ini -o a.png
    expect_in stderr "give --delay b0=7,b1=7,b2=7,b3=7"
    expect_status 0 lvds diagnose "${capture[@]}" --panel p.ini --expect ident \
        --delay b0=7,b1=7,b2=7,b3=7
    expect_failures '{}' "${capture[@]}"
    expect_limit link_offset unmeasured
}

run_tests
