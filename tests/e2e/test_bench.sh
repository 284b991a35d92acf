#!/usr/bin/env bash
# The benchmarks all run, and their table, verdicts and chart follow from their figures.
# shellcheck source=lib.sh
source "$(dirname "$0")/lib.sh"
need jq hyperfine sigrok-cli /usr/bin/time

if [ ! -x "$LVDS_BUILD/bench/lvds_bench" ]; then
    # Sanitized builds leave them out on purpose.
    grep -qiE '^LVDS_BENCHMARKS:BOOL=(OFF|0)' "$LVDS_BUILD/CMakeCache.txt" || need lvds_bench
    echo "this build has no benchmarks"
    exit 0
fi

table_with() {
    jq "$1" "$LVDS_BUILD/bench/results.json" |
        jq -r -L "$LVDS_SOURCE/bench" -f "$LVDS_SOURCE/bench/table.jq" >table
}

test_smoke_run_refreshes_the_page() {
    printf '%s\n' before '<!-- table -->' stale '<!-- end -->' after >performance.md
    expect_status 0 "$LVDS_SOURCE/bench/run" "$LVDS_BUILD" --smoke --docs=.
    for row in "encode 1080p120 dual" "decode 1366x768 single" "bits to symbols" "10 channels" \
        "from VCD" "from CSV" "libpng's write" "ten times the input"; do
        expect_in stdout "$row"
    done
    expect_equal "$(cat performance.md)" \
        "$(printf '%s\n' before '<!-- table -->' "$(cat stdout)" '<!-- end -->' after)"
    expect_in performance.svg "decode 1080p120 quad"

    table_with '.programs.video_cat_raw.seconds = 1 | .programs.video_encode.seconds = 1.9'
    grep -q '1.90x .cat. *| ≤ 2x: met' table || fail "1.9x is not met: $(cat table)"
    table_with '.programs.video_cat_raw.seconds = 1 | .programs.video_encode.seconds = 2.05'
    grep -q '2.05x .cat. *| ≤ 2x: ..missed' table || fail "2.05x is not missed: $(cat table)"
}

run_tests
