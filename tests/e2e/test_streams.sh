#!/usr/bin/env bash
# Pictures to streams and back, as users run it.
source "$(dirname "$0")/lib.sh"
need ffmpeg convert jq

picture=$SAMPLES/picture.png

hex() {
    od -An -v -tx1 "$@" | tr -d ' \n'
}

rgb() {
    ffmpeg -nostdin -v error -i "$1" -pix_fmt "${2:-rgb24}" -f rawvideo -
}

# Three frames that differ: a0.png, a1.png, a2.png.
make_frames() {
    for n in 0 1 2; do convert "$picture" -roll +$((n * 20))+0 "PNG24:a$n.png"; done
}

test_lane_files_hold_the_symbols_of_the_tables() {
    # R = 10100101, G = 00111100, B = 11000011; then R = 11111111 alone.
    printf '\xa5\x3c\xc3\xff\x00\x00' >two.rgb
    local raster=(two.rgb --raw rgb24 --size 2x1 --total 4x2 --format lanes)
    lvds encode "${raster[@]}" -o vesa
    expect_equal "$(hex vesa/link0_lane{0,1,2,3}.sym)" \
        "$(printf %s 0000000000253f00 00000000007e0000 0000000000404000 0000000000320300)"
    lvds encode "${raster[@]}" --mapping jeida-24 --links 2 --reserved 1 -o jeida
    expect_equal "$(hex jeida/link{0,1}_lane{0,1,2,3}.sym)" \
        "$(printf %s 00006900 00000700 00004c00 40407140 00003f00 00000000 00004000 40404340)"
}

test_every_mode_comes_back_through_a_pipe_and_a_folder() {
    for mode in "--mapping jeida-24" "--links 2 --mirror" "--links 4 --layout split --reserved 1" \
        "--hsync negative --vsync positive --links 2 --layout split"; do
        read -ra options <<<"$mode"
        lvds encode "$picture" "${options[@]}" -o - | lvds decode - -o piped.png 2>log
        expect_same_picture piped.png "$picture"
        lvds encode "$picture" "${options[@]}" --format lanes -o lanes
        lvds decode lanes -o folder.png 2>>log
        expect_same_picture folder.png "$picture"
        expect_equal "$(cat log)" ""
    done
    expect_equal "$(find lanes -name '*.sym' | wc -l)" 8
}

test_fewer_bits_keep_the_top_and_more_bits_repeat() {
    printf '\x87\x00\xff' >one.rgb
    through() {
        lvds encode one.rgb --raw rgb24 --size 1x1 --mapping "$1" -o - | lvds decode - -o out.png
        rgb out.png "$2" | hex
    }
    expect_equal "$(through jeida-18 rgb24)" 8600ff
    expect_equal "$(through vesa-30 rgb48be)" 87a10000ffff
    expect_equal "$(through "$SAMPLES/private-30.ini" rgb48be)" 87a10000ffff
}

test_ffmpeg_video_passes_in_every_pixel_format() {
    for format in rgb24 bgr24 rgba bgra; do
        ffmpeg -nostdin -v error -f lavfi -i testsrc=66x40:d=0.2 -pix_fmt $format -f rawvideo - >in.raw
        lvds encode - --raw $format --size 66x40 --links 2 -o - <in.raw | tee video.lvds |
            lvds decode - --raw $format -o - >out.raw
        cmp out.raw in.raw
        lvds decode video.lvds --raw rgb24 -o - |
            cmp - <(ffmpeg -v error -f rawvideo -pix_fmt $format -s 66x40 -i - -pix_fmt rgb24 -f rawvideo - <in.raw)
    done
}

test_every_kind_of_png_is_sent_as_ffmpeg_reads_it() {
    convert "$picture" -resize 21x13! small.png
    convert small.png -colorspace gray -depth 2 -define png:bit-depth=2 -define png:color-type=0 grey2.png
    convert small.png -interlace PNG PNG8:palette.png
    convert small.png -set gamma 0.8 PNG24:gamma.png
    convert small.png -interlace PNG PNG32:opaque.png
    for kind in grey2 palette gamma opaque; do
        lvds encode $kind.png -o - 2>log | lvds decode - --raw rgb24 -o - | cmp - <(rgb $kind.png)
        expect_equal "$(cat log)" ""
    done
    convert small.png -alpha set -channel A -evaluate set 50% PNG32:clear.png
    lvds encode clear.png -o - 2>log | lvds decode - --raw rgb24 -o - | cmp - <(rgb small.png)
    expect_in log "not opaque"
    printf '\x12\x34\xab\xff\x00\x40' | ffmpeg -v error -f rawvideo -pix_fmt rgb48be -s 1x1 -i - deep.png
    lvds encode deep.png --mapping jeida-30 -o - | lvds decode - --raw rgb48le -o deep.raw
    expect_equal "$(hex deep.raw)" 0412eaab4000
}

test_a_sequence_repeats_and_frames_can_be_picked() {
    make_frames
    lvds encode a0.png a1.png a2.png --frames 5 -o all.lvds
    lvds decode all.lvds -o 'f%04d.png'
    expect_equal "$(echo f*.png)" "f0000.png f0001.png f0002.png f0003.png f0004.png"
    expect_same_picture f0004.png a1.png
    lvds decode all.lvds --first 2 -o third.png
    expect_same_picture third.png a2.png
    expect_error "there are 5 complete frames" lvds decode all.lvds --first 5 -o none.png
    lvds convert all.lvds --first 1 --frames 2 --format lanes -o picked
    lvds encode a1.png a2.png --format lanes -o direct
    diff -r picked direct
    cat a0.png a1.png | lvds encode - -o - | lvds decode - --first 1 -o piped.png
    expect_same_picture piped.png a1.png
    lvds encode - --frames 3 -o - < <(cat a2.png) | lvds decode - --first 2 -o still.png
    expect_same_picture still.png a2.png
}

# bytes FIRST COUNT FILE
bytes() {
    dd if="$3" bs=1 skip="$1" count="$2" status=none
}

test_convert_counts_frames_as_decode_does() {
    local frame=$((48 * 20)) lane
    lvds pattern moving-bar --size 32x12 --total 48x20 --frames 4 --format lanes -o all
    # The capture starts in frame 0 and ends in frame 3, and frame 1 lacks its lines 4 to 7.
    dd if=/dev/zero of=all/link0_lane2.sym bs=48 seek=30 count=4 conv=notrunc status=none
    mkdir part
    cp all/stream.ini part
    for lane in all/*.sym; do bytes 500 $((3 * frame)) "$lane" >"part/${lane#*/}"; done

    lvds convert part --frames 1 --format lanes -o one
    cmp one/link0_lane2.sym <(bytes $frame $frame all/link0_lane2.sym)
    lvds convert part --first 1 --frames 1 --format lanes -o two
    cmp two/link0_lane0.sym <(bytes $((2 * frame)) $frame all/link0_lane0.sym)
    lvds convert part --first 1 --format lanes -o rest
    cmp rest/link0_lane2.sym <(bytes $((2 * frame)) $((frame + 500)) all/link0_lane2.sym)
    expect_status 0 lvds convert part --first 2 --frames 1 --format lanes -o last
    expect_in stderr "ends before the last of the 1 frames asked for is over"
    cmp last/link0_lane2.sym <(bytes $((3 * frame)) 500 all/link0_lane2.sym)
    expect_error "ends before frame 3 starts" lvds convert part --first 3 --format lanes -o none
}

test_a_cut_stream_gives_the_frames_before_the_cut() {
    make_frames
    lvds encode a0.png a1.png a2.png -o all.lvds
    head -c $(($(stat -c %s all.lvds) * 5 / 6)) all.lvds >cut.lvds
    expect_status 0 lvds decode - -o 'f%d.png' < <(cat cut.lvds)
    expect_in stderr "cut short"
    expect_equal "$(echo f*.png)" "f0.png f1.png"
    expect_status 0 lvds decode cut.lvds -o first.png
    expect_in stderr "cut short"
}

test_a_cut_lane_folder_gives_the_lines_it_has() {
    lvds encode "$picture" --format lanes -o lanes
    truncate -s $((184 * 13)) lanes/link0_lane1.sym
    expect_status 0 lvds decode lanes -o part.png
    expect_in stderr "link0_lane1.sym: cut short"
    expect_in stderr "no complete frame"
    convert "$picture" -crop 160x10+0+0 PNG24:top.png
    expect_same_picture part.png top.png
}

test_a_link_that_falls_out_of_step_is_reported() {
    for late in 1 30 92; do
        lvds encode "$picture" --links 2 --frames 3 --format lanes -o lanes
        for lane in lanes/link1_*.sym; do
            { head -c $((92 * 94)) "$lane" && head -c $late /dev/zero && tail -c +$((92 * 94 + 1)) "$lane"; } >moved
            head -c $((3 * 92 * 94)) moved >"$lane"
        done
        expect_status 0 lvds decode lanes --first 1 -o out.png
        expect_in stderr "link 1's DE disagrees with link 0's in the line at link clock $((92 * 97 + 9))"
    done
}

test_a_lane_folder_without_its_sidecar_is_detected() {
    lvds encode "$picture" --mapping jeida-24 --links 2 --format lanes -o lanes
    rm lanes/stream.ini
    lvds decode lanes -o out.png
    expect_same_picture out.png "$picture"
}

test_a_wrong_size_names_both_sizes_and_the_fit() {
    expect_error "160x90 but the mode is 1366x768" lvds encode "$picture" --panel v320bj3 -o out.lvds
    expect_in stderr "--fit pad|crop|scale"
    [ ! -e out.lvds ]
    fitted() {
        lvds encode "$picture" --size "$2" --fit "$1" -o - | lvds decode - -o out.png
        convert "$picture" "${@:3}" PNG24:wanted.png
        expect_same_picture out.png wanted.png
    }
    fitted pad 200x100 -background black -gravity center -extent 200x100
    fitted crop 100x50 -gravity center -crop 100x50+0+0
    fitted scale 320x270 -sample 320x270!
    expect_error "1364 or 1368" lvds encode "$picture" --panel v320bj3 --links 4 --fit scale -o out.lvds
}

test_rotation_turns_the_picture() {
    lvds encode "$picture" -o - | lvds decode - --rotate -o out.png
    convert "$picture" -rotate 180 PNG24:wanted.png
    expect_same_picture out.png wanted.png
}

test_a_built_in_panel_is_the_start_of_ones_own() {
    lvds panels v370h3 --file | sed 's/^size = .*/size = 160x90/' >mine.ini
    lvds panels mine.ini --json >mine.json
    expect_json mine.json '.width == 160 and .mapping == "vesa-30" and .pins[1].lanes[4] == 37'
    lvds panels --json >all.json
    expect_json all.json '.panels | length == 7'
}

run_tests
