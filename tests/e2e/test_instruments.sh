#!/usr/bin/env bash
# Slow analyzers, narrow oscilloscopes and too few probes, from the file to the picture or verdict.
source "$(dirname "$0")/lib.sh"
need convert jq

# send OPTION...: leaves the symbols of the four lanes in the files 0 to 3.
send() {
    convert "$SAMPLES/picture.png" -crop 64x24+60+25 +repage PNG24:sent.png
    lvds encode sent.png "$@" --format lanes -q -o lanes
    for lane in 0 1 2 3; do cp lanes/*lane"$lane"* "$lane"; done
}

# decodes OPTION...: capture.csv, from a pipe and with no warning, and again with what is printed.
decodes() {
    expect_status 0 lvds decode - "$@" -o got.png < <(cat capture.csv)
    expect_same_picture got.png sent.png
    expect_not_in stderr warning
    sed -n 's/^lvds: reading it as //p' stderr >options
    xargs lvds decode capture.csv -o again.png <options
    expect_same_picture again.png sent.png
}

test_modest_instruments_need_no_options() {
    send --total 90x30
    for setup in "logic 1.88 0.47" "logic 1.27 1.5" "volts 2.35 0.38" "volts 1.18 0.22"; do
        read -r kind ratio bandwidth <<<"$setup"
        instrument "$kind" "$ratio" "$bandwidth" 0.03 3 clock 0 1 2 3 >capture.csv
        decodes
    done
}

test_four_probes_take_four_lanes() {
    send --total 90x30
    instrument logic 1.72 0.6 0.03 3 0 1 2 3 >capture.csv
    decodes
    expect_in options "--clock none"
    instrument volts 2.35 0.38 0.03 3 0 1 2 3 >capture.csv
    decodes --clock none
}

test_a_bit_clock_is_no_clock_lane() {
    send --total 90x30 --hsync negative --vsync negative
    instrument logic 6.1 3 0.01 3 bit-clock 0 1 2 3 >capture.csv
    decodes
    expect_in options "--clock none --lanes CH2,CH3,CH4,CH5"
}

# blames CAUSE ADVICE INSTRUMENT...
blames() {
    instrument "${@:3}" 3 clock 0 1 2 3 >capture.csv
    expect_status 0 lvds analyze capture.csv --mapping vesa-24 --clock CH1 --lanes CH2,CH3,CH4,CH5 --json
    expect_in stderr "bits may be wrong"
    expect_in stderr "$2"
    expect_json stdout ".wrong_bits > 0.05 and .doubt_cause == \"$1\""
}

test_a_warning_names_the_cause_and_what_to_change() {
    send --total 90x30
    blames rate "capture at" logic 1.16 0.6 0.1
    blames bandwidth "use an instrument and probes of" volts 3.76 0.15 0.12
    blames noise "check the probe" volts 3.76 1 0.5
}

test_a_healthy_link_fails_no_limit_for_its_instrument() {
    lvds pattern ident --panel v320bj3 --lines 0-3 --format lanes -q -o lanes
    for lane in 0 1 2 3; do cp lanes/*lane"$lane"* "$lane"; done
    for setup in "logic 1.4 0.8" "volts 3.76 0.28" "volts 1.88 0.19"; do
        read -r kind ratio bandwidth <<<"$setup"
        instrument "$kind" "$ratio" "$bandwidth" 0.03 1000 clock 0 1 2 3 >capture.csv
        expect_status 0 lvds check capture.csv --panel v320bj3 --json
        expect_json stdout '.failed == 0 and
            all(.limits[] | select(.name == "jitter" or .name == "skew"); .status == "unmeasured")'
    done
    expect_json stdout '.limits[] | select(.name == "differential") | .status == "unmeasured"'
}

test_the_clock_word_1100001_is_one_cause() {
    send --total 90x30
    tr -c a a <./0 >short-clock # the letter a is 1100001
    instrument logic 4.3 1 0.03 3 short-clock 0 1 2 3 >capture.csv
    expect_status 0 lvds analyze capture.csv --json
    expect_json stdout '.clock_word == "1100001"'
    expect_status 1 lvds diagnose capture.csv --expect sent.png --clock CH1 --lanes CH2,CH3,CH4,CH5 --json
    expect_json stdout '[.faults[].kind] == ["clock-word"]'
}

run_tests
