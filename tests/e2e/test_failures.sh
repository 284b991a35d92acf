#!/usr/bin/env bash
# When a job cannot finish, it says why and leaves earlier files as they were.
source "$(dirname "$0")/lib.sh"

picture=$SAMPLES/picture.png

expect_intact() {
    expect_equal "$(cat "$1")" earlier
    expect_equal "$(find . -name '*.part')" ""
}

limited() (
    ulimit -f 8
    exec "$@"
)

test_a_full_disk() {
    for name in out.lvds out.vcd out.sr out.csv; do
        echo earlier >$name
        expect_error "$name: cannot write" limited lvds encode "$picture" -o $name
        expect_intact $name
    done
    echo earlier >out.png
    expect_error "free some space" limited lvds decode "$SAMPLES/capture.sr" -o out.png
    expect_intact out.png
    expect_error "cannot write" limited lvds encode "$picture" --format lanes -o lanes
    [ ! -e lanes ]
    expect_error "standard output" bash -c 'lvds panels >/dev/full'
}

test_a_closed_pipe() {
    local status=0
    lvds encode "$picture" --frames 100000 -o - 2>log | head -c 10 >/dev/null || status=$?
    expect_equal $status 2
    expect_in log "the reader closed the pipe"
}

test_ctrl_c() {
    echo earlier >out.lvds
    mkfifo video
    lvds encode video --raw rgb24 --size 8x8 -o out.lvds 2>log &
    exec 3>video
    head -c 192 /dev/zero >&3
    until [ -n "$(find . -name '*.part')" ]; do sleep 0.05; done
    kill -INT $!
    local status=0
    wait $! || status=$?
    expect_equal $status 130
    expect_in log interrupted
    expect_intact out.lvds
}

test_an_output_that_is_also_an_input() {
    lvds encode "$picture" -o same.lvds
    cp same.lvds copy.lvds
    expect_error "also an input" lvds convert same.lvds -o ./same.lvds
    cmp same.lvds copy.lvds
    cp "$picture" second.png
    expect_error "also an input" lvds encode "$picture" second.png --format lvds -o second.png
    cmp second.png "$picture"
    lvds encode "$picture" --format lanes -o lanes
    expect_error "also an input" lvds convert lanes --format lanes -o lanes
}

test_bad_input_replaces_nothing() {
    echo earlier >out.png
    echo earlier >out.lvds
    head -c 3000 "$picture" >cut.png
    : >empty
    expect_error "cut.png: cannot read the PNG" lvds encode "$picture" cut.png -o out.lvds
    expect_error "empty" lvds encode empty -o out.lvds
    expect_error "not a PNG" lvds encode "$SAMPLES/capture.sr" -o out.lvds
    expect_error "less than the 43200 of one 160x90 frame" lvds encode empty --raw rgb24 --size 160x90 -o out.lvds
    expect_error "empty" lvds decode empty -o out.png
    expect_error "picture.png" lvds decode "$picture" -o out.png
    expect_intact out.png
    expect_intact out.lvds
}

test_a_percent_sign_is_never_a_printf_format() {
    lvds encode "$picture" -o stream.lvds
    lvds decode stream.lvds -o '%s%n%%-%3d.png'
    expect_same_picture '%s%n%-000.png' "$picture"
    expect_error "one number" lvds decode stream.lvds -o '%d-%d.png'
    expect_error "one number" lvds decode stream.lvds -o '%999999999d.png'
}

run_tests
