#!/usr/bin/env bash
# --panel with a device tree, a modeline, and an EDID as other programs dump it.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"
need jq od

# Each of these files holds 800x480 in 1000x500 at 30 MHz.
files=$LVDS_SOURCE/tests/fuzz/corpus/timing_import

expect_mode() {
    expect_status 0 lvds panels "$1" --json
    expect_json stdout '[.width, .height, .h_total, .v_total] == [800, 480, 1000, 500]'
}

test_each_kind_is_known_by_its_content() {
    for file in panel.dts modeline.conf edid.bin edid.txt; do
        cp "$files/$file" timing
        expect_mode ./timing
    done
}

test_an_edid_as_od_dumps_it() {
    for options in "-tx1" "-Ax -tx1z" "-An -tx1 -w8" "-tx2"; do
        # shellcheck disable=SC2086 # several options
        od -v $options "$files/edid.bin" >dump.txt
        expect_mode dump.txt
    done
}

run_tests
