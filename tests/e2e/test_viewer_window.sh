#!/usr/bin/env bash
# lvds view in a real window on a private X server, driven by xdotool and judged by screenshots.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
need lvds-view Xvfb xdotool xclip import convert compare
unset WAYLAND_DISPLAY
# OpenGL without a graphics card is slow, and leaks under the sanitizers.
export SDL_VIDEODRIVER=x11 SDL_RENDER_DRIVER=software SDL_FRAMEBUFFER_ACCELERATION=0
# SDL is kept off the desktop's message buses. It never frees what libdbus allocates.
export DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled:
export LSAN_OPTIONS=suppressions=leaks.txt:print_suppressions=0

exec {numbers}< <(exec Xvfb -displayfd 1 -screen 0 1280x900x24 -nolisten tcp -noreset 2>/dev/null)
server=$!
trap 'kill "$server"' EXIT
read -r -t 60 -u "$numbers" number || fail "Xvfb did not start"
export DISPLAY=:$number

# eventually COMMAND...: it succeeds within a minute.
eventually() {
    local limit=$((SECONDS + 60))
    until "$@"; do
        [ "$SECONDS" -lt "$limit" ] || fail "this never became true: $* ($(cat log))"
        sleep 0.05
    done
}

# The title is set after the first drawing.
find_window() {
    window=$(xdotool search --onlyvisible --name ' - lvds$')
}

# open_viewer ARGUMENT...
open_viewer() {
    echo leak:libdbus >leaks.txt
    lvds view --window 1000x700 "$@" 2>log &
    viewer=$!
    trap 'kill "$viewer" 2>/dev/null || true' EXIT
    eventually find_window
    xdotool windowmove "$window" 0 0 windowfocus --sync "$window" mousemove 500 20
}

has_ended() {
    ! kill -0 "$viewer" 2>/dev/null
}

# ends_with STATUS
ends_with() {
    local status=0
    eventually has_ended
    wait "$viewer" || status=$?
    [ "$status" = "$1" ] || fail "the viewer ended with $status, not $1: $(cat log)"
}

# finds '#RRGGBB': takes a screenshot, and sets width, height, x and y to the box of that colour.
finds() {
    import -silent -window root -depth 8 shot.ppm
    IFS=x+ read -r width height x y < <(convert shot.ppm -fill black +opaque "$1" -format '%@\n' \
        info: 2>/dev/null)
    [ "$width" != 0 ]
}

lacks() {
    ! finds "$1"
}

# shows PICTURE ZOOM: the screen holds exactly that. Its border must be magenta.
shows() {
    finds '#ff00ff' &&
        convert shot.ppm -crop "${width}x$height+$x+$y" +repage shown.ppm &&
        convert "$1" -sample "${2}00%" -depth 8 wanted.ppm &&
        cmp -s shown.ppm wanted.ppm
}

# is_at X Y: the picture's top left corner.
is_at() {
    finds '#ff00ff' && [ "$x,$y" = "$1,$2" ]
}

# look_at GEOMETRY: a digest of that part of the screen.
look_at() {
    import -silent -window root -crop "$1" ppm:- | cksum
}

# changes GEOMETRY DIGEST
changes() {
    [ "$(look_at "$1")" != "$2" ]
}

make_picture() {
    convert "$SAMPLES/picture.png" -crop 76x44+40+20 +repage -bordercolor '#ff00ff' -border 2 \
        PNG24:sent.png
    lvds encode sent.png --links 2 --hsync positive -o capture.vcd
}

test_zoom_pan_and_resize() {
    make_picture
    open_viewer capture.vcd
    eventually shows sent.png 8
    xdotool key 1
    eventually shows sent.png 1

    # The pointer is on pixel 20,10, which must stay under it.
    local pointer_x=$((x + 20)) pointer_y=$((y + 10))
    xdotool mousemove "$pointer_x" "$pointer_y" click 4 click 4
    eventually shows sent.png 3
    expect_equal "$(((pointer_x - x) / 3)),$(((pointer_y - y) / 3))" 20,10
    local left=$x top=$y
    xdotool mousedown 1 mousemove_relative -- -60 25 mouseup 1
    eventually is_at $((left - 60)) $((top + 25))

    xdotool mousemove 500 20 key f windowsize "$window" 800 600
    eventually shows sent.png 6
    xdotool windowsize "$window" 1280 900
    eventually shows sent.png 9
    xdotool key q
    ends_with 0
}

clipboard_holds() {
    xclip -o -selection clipboard >options 2>/dev/null && grep -qF -- "$1" options
}

test_keys_change_the_reading_and_copy_its_options() {
    make_picture
    open_viewer capture.vcd
    eventually shows sent.png 8
    xdotool key m o r ctrl+c
    eventually clipboard_holds "--mapping jeida-24"
    xargs lvds decode capture.vcd -o decoded.png <options 2>stderr
    eventually shows decoded.png 8
    xdotool key s
    eventually test -f capture-frame0000.png
    expect_same_picture capture-frame0000.png decoded.png

    xdotool key u c
    eventually lacks '#ff00ff'
    xdotool key a
    eventually shows sent.png 8
    xdotool key v
    eventually finds '#2f6f9f'
    xdotool mousemove 50 20 click 1
    eventually shows sent.png 8
    xdotool key question
    eventually lacks '#ff00ff'
    xdotool key Escape
    eventually shows sent.png 8
    xdotool key q
    ends_with 0
}

test_the_inspector_shows_the_pixel_under_the_pointer() {
    convert -size 76x44 xc:'#102030' -fill '#c08040' -draw 'point 10,10' \
        -bordercolor '#ff00ff' -border 2 PNG24:sent.png
    lvds encode sent.png -o stream.lvds
    open_viewer stream.lvds
    eventually shows sent.png 8
    local waves=500x150+220+520 empty
    empty=$(look_at "$waves")
    xdotool mousemove $((x + 12 * 8 + 3)) $((y + 12 * 8 + 3)) click 1 mousemove 500 20
    eventually changes "$waves" "$empty"
    # The inspector's swatch stretches the colour's box down from its one pixel.
    eventually finds '#c08040'
    [ $((y + height)) -gt 500 ] || fail "the inspector has no swatch of the pinned pixel"
    xdotool key q
    ends_with 0
}

make_frames() {
    for colour in 804010 108040 401080; do
        convert -size 640x360 "xc:#$colour" "PNG24:$colour.png"
    done
}

test_step_scrub_and_play() {
    make_frames
    lvds encode 804010.png 108040.png 401080.png --rate 7 -o stream.lvds
    open_viewer stream.lvds
    eventually finds '#804010'
    xdotool key Right
    eventually finds '#108040'
    xdotool mousemove 60 482 mousedown 1 mousemove 700 482 mouseup 1
    eventually finds '#401080'
    xdotool key Home
    eventually finds '#804010'
    xdotool key space
    eventually finds '#401080'
    xdotool key q
    ends_with 0
}

wakes() {
    cat /proc/"$viewer"/task/*/status | grep ctxt_switches
}

sleeps() {
    local before
    before=$(wakes)
    sleep 1
    [ "$(wakes)" = "$before" ]
}

test_an_idle_window_never_wakes() {
    make_picture
    open_viewer capture.vcd
    eventually shows sent.png 8
    # TSan has a thread of its own that does.
    [ "${LVDS_SANITIZE:-}" = thread ] || eventually sleeps
    kill -TERM "$viewer"
    ends_with 0
}

test_a_live_pipe_is_followed_and_ctrl_c_closes_the_window() {
    make_frames
    lvds encode 804010.png 804010.png 108040.png 401080.png -o stream.lvds
    mkfifo pipe
    open_viewer pipe
    exec {writer}<>pipe
    # It falls silent in the middle of the last frame.
    timeout 60 head -c -400000 stream.lvds >&"$writer"
    eventually finds '#108040'
    kill -INT "$viewer"
    ends_with 0
}

test_an_error_is_in_the_window_and_on_standard_error() {
    echo "not a capture" >notes.txt
    open_viewer notes.txt
    eventually finds '#f2777a'
    expect_in log "lvds: error: notes.txt"
    xdotool key q
    ends_with 2
}

run_tests
