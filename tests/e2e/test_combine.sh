#!/usr/bin/env bash
# lvds combine on captures of a modelled analyzer and oscilloscope.
source "$(dirname "$0")/lib.sh"
need convert jq

# send FRAMES [PICTURE...]: leaves the symbols of the four lanes in the files 0 to 3.
send() {
    convert "$SAMPLES/picture.png" -crop 48x16+70+30 +repage PNG24:sent.png
    local pictures=("${@:2}")
    lvds encode "${pictures[@]:-sent.png}" --total 67x21 --frames "$1" --format lanes -q -o lanes
    for lane in 0 1 2 3; do cp lanes/*lane"$lane"* "$lane"; done
}

# combines ARGUMENT...: to the picture that was sent, with no warning.
combines() {
    expect_status 0 lvds combine "$@" -o got.png
    expect_same_picture got.png sent.png
    expect_not_in stderr warning
}

test_too_few_samples_are_made_up_for_by_frames() {
    send 16
    for ratio in 0.9613 0.5613; do
        instrument logic $ratio 0.48 0.03 500 clock 0 1 2 3 >slow.csv
        expect_error "lvds combine" lvds decode slow.csv -o got.png
        combines slow.csv --json
        expect_json stdout '.still and .weak_bits == 0 and .takes[0].frame_clocks == 67 * 21'
    done
}

test_noise_is_voted_away() {
    send 12
    instrument volts 1.88 0.38 0.35 500 clock 0 1 2 3 >noisy.csv
    expect_status 0 lvds decode noisy.csv --first 1 --frames 1 --mapping vesa-24 -o one.png
    expect_in stderr "bits may be wrong"
    ! same_picture one.png sent.png 2>/dev/null || fail "the noise spoils no pixel"
    combines noisy.csv
}

test_a_two_channel_oscilloscope_takes_the_whole_link() {
    send 4
    instrument volts 2.35 0.38 0.03 100 2 0 >a.csv
    instrument volts 2.35 0.38 0.03 700 1 2 >b.csv
    instrument volts 2.35 0.38 0.03 1100 2 3 >c.csv
    combines c.csv a.csv b.csv
    # The options that it prints work when they are pasted back.
    sed -n 's/^lvds: reading it as //p' stderr >options
    expect_in options "a.CH2,b.CH1,"
    xargs lvds combine c.csv a.csv b.csv -o frame.lvds <options 2>stderr
    lvds decode frame.lvds -o stored.png
    expect_same_picture stored.png sent.png
}

test_takes_with_a_clock_may_differ_in_rate_and_come_from_a_pipe() {
    send 10
    instrument logic 0.9613 0.48 0.03 300 clock 2 0 1 >a.csv
    instrument logic 1.88 0.48 0.03 900 clock 3 2 | combines a.csv -
}

test_a_picture_that_moves_is_warned_of() {
    send 1
    convert sent.png -roll +1+0 PNG24:moved.png
    send 12 sent.png moved.png sent.png
    instrument logic 1.88 0.6 0.03 500 clock 0 1 2 3 >moving.csv
    expect_status 0 lvds combine moving.csv --json -o got.png
    expect_in stderr "moves or is dithered"
    expect_json stdout '.still == false'
}

test_bits_that_were_never_seen_well_are_counted() {
    send 3
    instrument logic 0.5613 0.48 0.03 10 clock 0 1 2 3 >short.csv
    expect_status 0 lvds combine short.csv --json -o got.png
    expect_in stderr warning
    expect_json stdout '.weak_bits > 100 and .wrong_bits > 1 and .weak_bits < .bits'
}

test_takes_that_cannot_be_combined_replace_nothing() {
    send 3
    echo earlier >got.png
    instrument logic 1.88 0.6 0.03 10 clock 2 0 >a.csv
    head -c 4000 "$SAMPLES/picture.png" >noise
    instrument logic 1.88 0.6 0.03 10 clock noise >no-de.csv
    expect_error no-de.csv lvds combine a.csv no-de.csv -o got.png
    head -n 9000 a.csv >part.csv
    expect_error "part.csv" lvds combine part.csv -o got.png
    lvds pattern ramp --size 40x16 --frames 3 -o other.sr
    expect_error "other.sr" lvds combine a.csv other.sr -o got.png
    expect_error "missing.csv" lvds combine a.csv missing.csv -o got.png
    expect_equal "$(cat got.png)" earlier
}

run_tests
