#!/usr/bin/env bash
# One picture through each kind of CSV, as sigrok-cli and awk write them.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"
need sigrok-cli jq gzip awk
export LC_ALL=C

picture=$SAMPLES/picture.png

# 3.9 samples a bit at 300 MHz, whose period sigrok's time column truncates to 3 ns.
write_samples() {
    lvds encode "$picture" --link-clock 11M --sample-rate 300M -o "$1"
}

# expect_picture FILE [OPTION...]
expect_picture() {
    expect_status 0 lvds decode "$@" -o out.png
    expect_not_in stderr warning
    expect_same_picture out.png "$picture"
}

test_what_sigrok_writes() {
    write_samples capture.sr
    for options in label=units time=true time=true:dedup=true:label=channel; do
        sigrok-cli -i capture.sr -O "csv:$options" >capture.csv
        expect_picture capture.csv
        expect_status 0 lvds channels capture.csv --json
        expect_json stdout '.sample_rate == 300e6 and .channels[4].name == "link0_lane3"'
    done
}

test_changes_in_a_german_spreadsheet_through_a_pipe() {
    write_samples samples.csv
    awk 'NR == 2 { print "Time [s]," $0 }
         NR > 2 && $0 != last { printf "%.9f,%s\n", (NR - 900) / 300e6, $0; last = $0 }
         END { printf "%.9f,%s\n", (NR - 899) / 300e6, last }' samples.csv |
        tr ',.' ';,' | sed 's/$/\r/' | gzip -1 >changes.csv.gz
    expect_picture - < <(cat changes.csv.gz)
}

test_voltages_with_times_coarser_than_a_sample() {
    write_samples samples.csv
    awk -F, 'NR == 2 { print "TIME,CH1,CH2,CH3,CH4,CH5" }
             NR > 2 { printf "%.3e", NR / 300e6
                      for (i = 1; i <= NF; i++) printf ",%.2f", 1 + 0.35 * $i + NR * i % 5 / 100
                      print "" }' samples.csv >scope.csv
    expect_picture scope.csv --clock CH1 --lanes CH2,CH3,CH4,CH5
}

test_words_from_an_on_chip_analyzer() {
    lvds encode "$picture" --format lanes -o lanes
    for lane in 0 1 2 3; do od -An -v -w1 -tx1 "lanes/link0_lane$lane.sym" | tr -d ' ' >"$lane"; done
    echo 'Sample in Buffer,Sample in Window,TRIGGER,a[6:0],b[6:0],c[6:0],d[6:0]' >ila.csv
    paste -d, 0 1 2 3 | awk '{ print NR - 1 "," NR - 1 ",0," $0 }' >>ila.csv
    expect_picture ila.csv --lanes a,b,c,d
    sed -E 's/,0([0-9])/,\1/g' ila.csv >without_zeros.csv
    expect_picture without_zeros.csv --lanes a,b,c,d
}

test_a_cut_file_gives_the_frame_before_the_cut() {
    lvds encode "$picture" --frames 2 -o whole.csv
    head -c -50003 whole.csv >cut.csv
    expect_status 0 lvds decode cut.csv -o 'frame%d.png'
    expect_in stderr "cut short"
    expect_same_picture frame0.png "$picture"
}

test_a_file_that_a_spreadsheet_cut_is_reported() {
    awk 'BEGIN { print "a,b"; for (i = 1; i < 1048576; i++) print "0,1" }' >sheet.csv
    expect_status 0 lvds channels sheet.csv
    expect_in stderr "where spreadsheets cut"
}

test_a_short_file_among_several_is_named_once() {
    lvds pattern ident --size 64x8 --frames 3 --sample-rate 2M -o sent.bin
    mkdir each
    for channel in 0 1 2 3 4; do
        od -An -v -tu1 -w1 sent.bin | awk -v c="$channel" 'BEGIN { print "Time,Ampl" }
            c < 4 || NR < 20000 { printf "%de-9,%.1f\n", NR, int($1 / 2 ^ c) % 2 * 0.6 - 0.3 }' >"each/C$channel.csv"
    done
    expect_status 0 lvds decode each -o a.png
    expect_equal "$(grep -c 'C4.csv: it ends before' stderr)" 1
}

run_tests
