#!/usr/bin/env bash
# The output is the same for any number of threads and any kernel set. The inputs are large enough
# for inflating to run ahead on a second thread.
source "$(dirname "$0")/lib.sh"

test_threads_and_kernels_change_nothing() {
    local mode=(--panel v320bj3 -q)
    for format in lvds sr; do
        lvds encode "$SAMPLES/picture.png" "${mode[@]}" --fit scale --frames 2 --threads 1 --cpu scalar -o one.$format
        lvds encode "$SAMPLES/picture.png" "${mode[@]}" --fit scale --frames 2 --threads 3 -o three.$format
        cmp one.$format three.$format
        lvds decode one.$format "${mode[@]}" --threads 1 --cpu scalar --raw rgb24 -o one.$format.rgb
        lvds decode one.$format "${mode[@]}" --threads 3 --raw rgb24 -o - | cmp - one.$format.rgb
    done
    cmp one.lvds.rgb one.sr.rgb
    expect_equal "$(stat -c %s one.sr.rgb)" $((1366 * 768 * 3 * 2))
}

run_tests
