#!/usr/bin/env bash
# Files that users stored must open whole in every later release. fixtures/stored has a folder for
# each format version; add to it, and never change what is there.
source "$(dirname "$0")/lib.sh"
need jq

v1=$FIXTURES/stored/v1

test_version_1_streams() {
    for stream in stream.lvds lanes; do
        expect_status 0 lvds decode "$v1/$stream" -o 'f%d.png'
        expect_equal "$(cat stderr)" ""
        expect_same_picture f0.png "$v1/picture.png"
        expect_same_picture f1.png "$v1/picture.png"
        lvds analyze "$v1/$stream" --json >report.json
        expect_json report.json '.links == 2 and .layout == "split" and .mirror and .h_total == 24
            and .v_total == 12 and .clock_hz == 7200 and .frames == 2'
        rm f0.png f1.png
    done
}

test_version_1_panel_and_mapping() {
    lvds panels "$v1/panel.ini" --json >panel.json
    expect_json panel.json '.name == "Stored" and .frame_rate == 50 and .slots[3][0] == "R0"
        and (.limits | length) == 13 and .limits[3].bands[1].max == 63 and .syncs_must_be_low
        and .pins[1] == {"clock": 30, "lanes": [22, 24, 26, 32]} and .straps[1].level == "low"
        and .notes == ["First.", "Second."]'
    lvds encode "$v1/picture.png" --panel "$v1/panel.ini" --mapping "$v1/mapping.ini" --frames 2 \
        --format lanes -o lanes
    for lane in "$v1"/lanes/*.sym; do cmp "$lane" "lanes/${lane##*/}"; done
}

run_tests
