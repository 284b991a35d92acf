#!/usr/bin/env bash
# The harness of `tools/dev screens` and its list, on pictures that need no download.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"

copy_pictures() {
    cp "$SAMPLES/picture.png" photo-sample.png
    cp "$FIXTURES/text-on-white.png" .
}

# table_cell TABLE GROUP PICTURES NUMBER
table_cell() {
    awk -F ' *[|] *' -v group="$2" -v pictures="$3" -v number="$4" \
        '$2 == group && $3 == pictures { print $(number + 1) + 0 }' "$1"
}

test_the_cases_are_frozen_and_the_table_counts_what_is_listed() {
    copy_pictures
    screen_rates -v . >rates
    expect_in rates "42 cases, with the checksum 915f888f3b932992."
    local misses
    misses=$(grep -c '^case .*; Probes scrambled,' rates || true)
    expect_equal "$(table_cell rates 'Probes scrambled' all 4)" \
        "$(awk -v misses="$misses" 'BEGIN { print sprintf("%.1f", 100 * (18 - misses) / 18) + 0 }')"
    expect_equal "$(table_cell rates 'DE active low' all 6)" \
        "$(grep -c 'SURE.*; DE active low,' rates || true)"
    expect_equal "$(table_cell rates 'Probes scrambled' photo 4)" 100
    expect_equal "$(table_cell rates "\`ident\`" all 4)" 100
}

test_a_case_is_the_same_alone_and_in_its_kind() {
    copy_pictures
    screen_rates -vv -k text . >rates
    expect_not_in rates photo
    local line number
    line=$(grep -m 1 '^case ' rates)
    number=${line#case }
    screen_rates -c "${number%%,*}" . >alone
    expect_in alone "${line%%; read*}"
}

test_a_written_case_decodes_to_its_picture() {
    copy_pictures
    screen_rates -c 16 -o case.vcd . >verdict
    expect_in verdict "exact; Probes scrambled"
    lvds decode case.vcd -o out.png
    expect_same_picture out.png photo-sample.png
}

test_a_run_of_nothing_is_refused() {
    expect_status 1 screen_rates .
    copy_pictures
    expect_status 1 screen_rates -k menu .
    expect_status 2 screen_rates -o case.vcd .
}

test_the_halves_are_alike_in_kinds_and_share_no_source() {
    grep '^[a-z]' "$LVDS_SOURCE/bench/screens/pictures.txt" >list
    expect_equal "$(awk '{ print $4, $1 }' list | sort -u | cut -d ' ' -f 1 | uniq -d)" ""
    expect_equal "$(awk '{ sub(/-.*/, "", $2); print $1, $2 }' list | sort | uniq -c | grep -c ' 8 ')" 12
}

run_tests
