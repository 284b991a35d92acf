#!/usr/bin/env bash
# analyze, check and diagnose as a user runs them.
source "$(dirname "$0")/lib.sh"
need jq ffmpeg

picture=$SAMPLES/picture.png

# A panel small enough for a waveform, with a link clock of 69.184 MHz.
small_panel() {
    cat >small.ini <<EOF
[panel]
name = small
[mode]
mapping = vesa-24
links = 1
size = 160x90
total = 184x94
rate = 4000
[limits]
clock_hz = 60 MHz / 69 MHz / 82 MHz
v_total = 92 / 94 / 96
skew = -400 ps / 0 ps / 400 ps
EOF
}

# expect_limit NAME STATUS
expect_limit() {
    expect_json stdout ".limits[] | select(.name == \"$1\") | .status == \"$2\""
}

test_analyze_measures_a_waveform() {
    small_panel
    lvds encode "$picture" --panel small.ini --frames 2 --fault skew:250ps:1 -o a.vcd
    expect_status 0 lvds analyze a.vcd --json --eye eyes.png
    expect_json stdout '[.mapping, .links, .width, .height, .h_total, .v_total, .frames]
        == ["vesa-24", 1, 160, 90, 184, 94, 2] and (.clock_hz / 69184000 - 1 | fabs) < 1e-5'
    expect_json stdout '[.lane_quality[].skew * 1e11 | round] == [0, 25, 0, 0]'
    ffmpeg -v error -i eyes.png -f null -
    expect_status 0 lvds analyze a.vcd
    expect_in stdout "69.184 MHz"
}

test_a_few_lines_have_no_height() {
    lvds encode "$picture" --sample-rate 30M -o whole.bin
    head -c 60000 whole.bin | tail -c 30000 >part.bin
    expect_status 0 lvds analyze part.bin --channels 5 --sample-rate 30M --json
    expect_json stdout '[.width, .h_total, .height, .v_total, .frames] == [160, 184, null, null, 0]'
    expect_error "too short" lvds analyze part.bin --channels 5 --sample-rate 30M --print dts
}

test_crcs_are_those_of_ffmpeg() {
    for depth in vesa-24:rgb24 jeida-30:rgb48le; do
        lvds encode "$picture" --mapping "${depth%:*}" --links 2 -o a.lvds
        lvds decode a.lvds -o a.png
        expect_equal "CRC32=$(lvds analyze a.lvds --json | jq -r '.frame_crcs[0].crc32')" \
            "$(ffmpeg -v error -i a.png -pix_fmt "${depth#*:}" -f hash -hash crc32 -)"
    done
}

test_constant_bits_are_listed() {
    lvds encode "$picture" --links 2 --fault stuck-bit:B1:1@1 -o - | lvds analyze - --json >stdout
    expect_json stdout '.constant_bits == [{link: 1, lane: 1, slot: 0, bit: "B1", level: 1}]'
}

test_a_printed_mode_sends_the_same_stream() {
    lvds encode "$picture" --mapping jeida-24 --links 2 --total 200x100 --rate 50 --hsync negative \
        --vsync positive --sync-width 8x3 --back-porch 20x4 --format lanes -o sent
    expect_equal "$(lvds analyze sent --print modeline)" \
        'Modeline "160x90_50" 1 160 172 180 200 90 93 96 100 -hsync +vsync'
    lvds analyze sent --print mapping >mapping.ini
    for form in dts panel "modeline --links 2 --mapping mapping.ini"; do
        lvds analyze sent --print "${form%% *}" >mode.txt
        read -ra options <<<"$form"
        lvds encode "$picture" --panel mode.txt "${options[@]:1}" --format lanes -o "${options[0]}"
        for lane in sent/*.sym; do cmp "$lane" "${options[0]}/${lane#*/}"; done
        expect_status 0 lvds check sent --panel mode.txt
    done
}

test_an_endless_pipe_ends_after_the_frames_asked() {
    { lvds encode "$picture" --frames 1000000000 -o - 2>/dev/null || true; } |
        lvds analyze - --frames 3 --json >stdout
    expect_json stdout '.frames >= 3 and .frames < 100 and .crc_changes == 0'
}

test_check_gates_on_a_panels_limits() {
    lvds pattern ramp --panel v320bj3 -o good.lvds
    expect_status 0 lvds check good.lvds --panel v320bj3 --json
    expect_limit v_total pass
    expect_limit skew unmeasured
    expect_status 1 lvds check good.lvds --panel v315h3 --json
    expect_limit links fail
    expect_limit width fail
    lvds pattern ramp --panel v320bj3 --rate 55 -o gap.lvds 2>/dev/null
    expect_status 1 lvds check gap.lvds --panel v320bj3 --json
    expect_json stdout '[.limits[] | select(.status == "fail") | .name] == ["frame_rate"]'
    expect_error --panel lvds check good.lvds
}

test_check_sees_the_waveform() {
    small_panel
    lvds encode "$picture" --panel small.ini --frames 2 --fault skew:300ps:2 -o a.vcd
    expect_status 0 lvds check a.vcd --panel small.ini --json
    expect_json stdout '.unmeasured == 0'
    lvds encode "$picture" --panel small.ini --fault skew:500ps:2,mapping -o a.vcd
    expect_status 1 lvds check a.vcd --panel small.ini --json
    expect_limit skew fail
    expect_limit mapping fail
    expect_limit v_total unmeasured
}

test_a_few_lines_fail_no_limit() {
    lvds pattern bars --panel v520h1 --lines 60-64 -o a.vcd
    expect_status 0 lvds check a.vcd --panel v520h1 --json
    expect_limit h_total pass
    expect_limit height unmeasured
    expect_limit syncs_low unmeasured
}

test_diagnose_does_not_correct_a_waveform() {
    expect_status 0 lvds diagnose "$SAMPLES/capture.sr" --expect "$picture" --json
    expect_json stdout '.faults == [] and .wrong_pixels == 0 and .pixels >= 14400'
    for fault in mapping lane-swap:1:2 inverted-lane:2 dead-lane:2 bit-slip mirror link-swap; do
        lvds encode "$picture" --links 2 --fault "$fault" --sample-rate 15M -o a.sr
        expect_status 1 lvds diagnose a.sr --mapping vesa-24 --expect "$picture" --json
        expect_json stdout "[.faults[].kind] == [\"${fault%%:*}\"]"
    done
}

# Two links at 4 samples a bit. retimed_capture AWK-EXPRESSION SAMPLES: link 1's clock becomes the
# expression of `clock` and the row `n`, and then all of link 1 comes that many samples late.
retimed_capture() {
    printf '[mode]\nmapping = vesa-24\nlinks = 2\nsize = 160x16\ntotal = 240x20\nrate = 1000\n' >dual.ini
    lvds pattern ident --panel dual.ini --frames 2 --sample-rate 67.2M -o sent.bin
    od -An -v -tu2 -w2 sent.bin | awk -v late="$2" '
        BEGIN { print "c0,a0,a1,a2,a3,c1,b0,b1,b2,b3" }
        { n = NR; clock = int($1 / 32) % 2; second[n] = int($1 / 64) * 2 + ('"$1"') }
        n > late {
            row = $1 % 32 + 32 * second[n - late]
            for (i = 0; i < 10; i++) printf "%d%s", int(row / 2 ^ i) % 2, i < 9 ? "," : "\n"
        }' >a.csv
    capture=(a.csv --panel dual.ini --sample-rate 67.2M --clock "c0,c1" --lanes "a0,a1,a2,a3,b0,b1,b2,b3" --json)
}

test_a_links_clock_must_keep_step() {
    for clock in '0:is dead' 'n % 14 < 8:2 times' 'n < 90000 && clock:times'; do
        retimed_capture "${clock%:*}" 0
        expect_status 1 lvds diagnose "${capture[@]}" --expect ident
        expect_json stdout '[.faults[] | [.kind, .link]] == [["link-clock", 1]]'
        expect_in stdout "${clock#*:}"
        expect_status 1 lvds check "${capture[@]}"
        expect_limit clock_mismatch fail
    done
}

test_links_must_not_be_whole_clocks_apart() {
    for clocks in 1 20; do
        retimed_capture clock $((28 * clocks))
        expect_status 1 lvds diagnose "${capture[@]}" --expect ident
        expect_json stdout '[.faults[] | [.kind, .link]] == [["link-offset", 1]]'
        expect_in stdout "link 1 is $clocks clock"
        expect_status 1 lvds check "${capture[@]}"
        expect_json stdout "[.limits[] | select(.status == \"fail\") | [.name, .value]]
            == [[\"link_offset\", $clocks]]"
    done
    expect_status 0 lvds diagnose "${capture[@]}" --expect ident --delay b0=140,b1=140,b2=140,b3=140
    retimed_capture clock 20 # only out of phase, but nearer to the next clock
    expect_status 0 lvds diagnose "${capture[@]}" --expect ident
    expect_status 0 lvds check "${capture[@]}"
    expect_not_in stderr "has no DE"
    expect_limit link_offset pass
    expect_limit clock_mismatch pass
}

test_what_was_detected_is_never_the_fault() {
    lvds encode "$picture" --links 2 --fault dead-lane:3@1 --sample-rate 15M -o a.sr
    expect_status 1 lvds diagnose a.sr --mapping vesa-24 --expect "$picture" --json
    expect_json stdout '[.faults[].kind] == ["dead-lane"] and .wrong_pixels <= .pixels / 2'
    # Noise gives detection nothing to go by, so it must get some of these wrong.
    ffmpeg -v error -f lavfi -i 'color=gray:64x32,format=gbrp,noise=alls=100' -frames:v 1 noise.png
    local sent corrected=0
    for sent in vesa-24:split jeida-24:split vesa-24:interleaved jeida-24:interleaved; do
        lvds encode noise.png --links 2 --mapping "${sent%:*}" --layout "${sent#*:}" -o a.vcd
        expect_status 0 lvds diagnose a.vcd --expect noise.png --json
        expect_json stdout '.wrong_pixels == 0 and .pixels == 2048'
        if grep -q "detection was wrong" stderr; then corrected=1; fi
    done
    expect_equal "$corrected" 1
    lvds encode "$picture" -o a.vcd
    expect_status 0 lvds diagnose a.vcd --lanes link0_lane0,link0_lane1,link0_lane2 \
        --expect "$picture" --json
    expect_json stdout '.wrong_pixels == 0'
}

test_a_bit_has_the_transmitters_name() {
    lvds encode "$picture" --mapping jeida-24 --fault stuck-bit:G3 -o a.lvds
    expect_status 1 lvds diagnose a.lvds --mapping vesa-24 --expect "$picture" --json
    expect_json stdout '[.faults[] | [.kind, .bit]] == [["mapping", null], ["stuck-bit", "G3"]]'
    expect_in stdout "G3, slot 6 of link 0 lane 1"
    lvds encode "$picture" --fault mapping,lane-swap:0:1,stuck-bit:G3 -o a.lvds
    expect_status 1 lvds diagnose a.lvds --expect "$picture"  --json
    expect_in stdout "G3, slot 6 of link 0 lane 0"
    expect_in stdout "TxIN8 "
}

test_diagnose_draws_the_difference() {
    lvds pattern white --size 64x8 --fault stuck-bit:G7 -o a.lvds
    expect_status 1 lvds diagnose a.lvds --expect white -o difference.png
    expect_in stdout "G7, slot 3 of link 0 lane 3, is stuck at 0"
    lvds pattern solid:00ff00 --size 64x8 -o green.png
    expect_same_picture difference.png green.png
    expect_error "neither a file nor a pattern" lvds diagnose a.lvds --expect whit
    expect_error "no serial waveform" lvds analyze a.lvds --eye eyes.png
}

test_a_derived_mapping_decodes_the_stream() {
    lvds pattern ident --size 256x32 --mapping "$SAMPLES/private-30.ini" -o a.lvds
    expect_status 1 lvds diagnose a.lvds --mapping vesa-30 --expect ident --write-mapping found.ini
    lvds decode a.lvds --mapping found.ini -o found.png
    lvds pattern ident --size 256x32 --mapping vesa-30 --format lvds -o - | lvds decode - -o sent.png
    expect_same_picture found.png sent.png
}

test_the_gallery_is_what_the_program_draws() {
    bash "$LVDS_SOURCE/docs/gallery.sh" .
    for image in fault-*.png; do expect_same_picture "$image" "$LVDS_SOURCE/docs/images/$image"; done
}

run_tests
