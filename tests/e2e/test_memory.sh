#!/usr/bin/env bash
# Memory stays bounded, and running out of it is an ordinary error.
# Not under sanitizers: they bring their own allocator and their own use of memory.
source "$(dirname "$0")/lib.sh"
need /usr/bin/time

# at_most MEGABYTES FILE: the file holds a peak resident size in kilobytes.
at_most() {
    [ "$(tail -n 1 "$2")" -lt $(($1 * 1000)) ] || fail "$2 is $(cat "$2") kB, over $1 MB"
}

peak() {
    /usr/bin/time -f %M -o "$@"
}

test_a_long_1080p_stream_stays_under_64_mb() {
    local bytes=$((1920 * 1080 * 3 * 40))
    head -c $bytes /dev/zero |
        peak encoding lvds encode - --raw rgb24 --panel 1080p120-dual -o - |
        peak decoding lvds decode - --raw rgb24 -o - | wc -c >count
    expect_equal "$(cat count)" $bytes
    at_most 64 encoding
    at_most 64 decoding
}

test_a_capture_of_several_hundred_megabytes_stays_under_100_mb() {
    lvds encode "$SAMPLES/picture.png" --panel 1080p60-dual --fit scale --frames 5 --format bin \
        --sample-rate 2G -q -o - |
        peak decoding lvds decode - --channels 10 --sample-rate 2G --raw rgb24 -o - | wc -c >count
    expect_equal "$(cat count)" $((1920 * 1080 * 3 * 5))
    at_most 100 decoding
}

test_picking_frames_of_a_long_1080p_stream_stays_under_64_mb() {
    lvds pattern bars --panel 1080p120-dual --frames 30 -o - |
        peak picking lvds convert - --first 10 --frames 20 -o - | lvds analyze - --json >report
    expect_json report '.frames == 20'
    at_most 64 picking
}

test_a_huge_picture_is_refused_before_any_allocation() {
    # A valid PNG header that claims 60000x60000.
    printf '\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\xea\x60\0\0\xea\x60\x08\x02\0\0\0\x0f\xb0\xe2\x15\0\0\0\0IDAT' >huge.png
    ulimit -v 200000
    expect_error "huge.png: 60000x60000 is past the limit" lvds encode huge.png -o out.lvds
}

# Fails the first allocations in turn, and then $LVDS_FAILED_ALLOCATIONS evenly spread ones. The job
# must give its usual output or exit 2 with the old one.
survives_failing_allocations() {
    local output=$1 library=$LVDS_BUILD/tests/libfailing_malloc.so status
    shift
    FAILING_MALLOC_COUNT=count LD_PRELOAD=$library "$@" >wanted.out 2>/dev/null
    mv "$output" wanted
    local count step
    count=$(cat count)
    step=$((count / ${LVDS_FAILED_ALLOCATIONS:-60} + 1))
    for ((n = 1; n <= count; n += n < 16 ? 1 : step)); do
        echo earlier >"$output"
        status=0
        FAILING_MALLOC=$n LD_PRELOAD=$library "$@" >got.out 2>log || status=$?
        if [ $status = 0 ]; then
            cat "$output" got.out | cmp - <(cat wanted wanted.out) || fail "allocation $n of $* changed the result"
        else
            [ $status = 2 ] || fail "allocation $n of $* gave status $status"
            grep -qi memory log || fail "allocation $n of $* gave: $(cat log)"
            cmp -s "$output" - <<<earlier || cmp "$output" wanted
        fi
    done
}

test_any_allocation_may_fail() {
    local small=$FIXTURES/stored/v1
    survives_failing_allocations out.lvds lvds encode "$small/picture.png" --panel "$small/panel.ini" -o out.lvds
    survives_failing_allocations out.png lvds decode "$small/lanes" -o out.png
    for format in sr vcd csv; do
        survives_failing_allocations out.$format lvds encode "$small/picture.png" -o out.$format
        mv wanted in.$format
        survives_failing_allocations out.png lvds decode in.$format --threads 1 -o out.png
    done
    survives_failing_allocations out.lvds lvds convert in.vcd --frames 1 -o out.lvds
    survives_failing_allocations out.png lvds decode in.vcd --candidates out.png
    survives_failing_allocations out.png lvds analyze in.vcd --json --eye out.png
    survives_failing_allocations out.png lvds decode in.vcd --clock none --lanes link0_lane -o out.png
    lvds encode "$small/picture.png" --frames 3 --samples-per-bit 1.88 -o a.sr
    cp a.sr b.sr
    survives_failing_allocations out.png lvds combine a.sr b.sr --threads 1 --json -o out.png
}

run_tests
