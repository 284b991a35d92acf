# shellcheck shell=bash
# The whole-process cases of bench/run. Each makes its input with lvds in the present folder, and
# prints JSON objects of one key.

# timed KEY FILE COMMAND...: its median time and peak memory, and the size of the file it reads.
timed() {
    echo "bench: $1" >&2
    # This run also fills the page cache, and shows any error.
    /usr/bin/time -f %M -o memory "${@:3}" >/dev/null
    hyperfine --shell=none --style=none --runs "$runs" --export-json time.json \
        "$(printf '%q ' "${@:3}")" 2>/dev/null
    jq --arg key "$1" --argjson bytes "$(stat -c %s "$2")" --argjson kb "$(cat memory)" \
        '{($key): {seconds: .results[0].median, $bytes, resident: ($kb * 1024)}}' time.json
}

# draw OUT MODE_OPTION...: the sample picture, scaled to the mode.
draw() {
    lvds encode -q "${here:?}/../samples/picture.png" --fit scale -o "$@"
}

# lanes_of LINKS: the names of their data lanes.
lanes_of() {
    local names=(link{0,1}_lane{0..3}) IFS=,
    echo "${names[*]:0:$1*4}"
}

measure_video() {
    local frames
    for frames in $((video_frames / 10)) "$video_frames"; do
        local key=video
        [ "$frames" = "$video_frames" ] || key=short_video
        draw video.lvds "${dual[@]}" --frames "$frames"
        lvds decode -q video.lvds --raw rgb24 -o video.rgb
        sync video.lvds video.rgb
        timed "${key}_cat_raw" video.rgb cat video.rgb
        timed "${key}_encode" video.rgb lvds encode -q video.rgb --raw rgb24 "${dual[@]}" -o -
        timed "${key}_cat_stream" video.lvds cat video.lvds
        timed "${key}_decode" video.lvds lvds decode -q video.lvds --raw rgb24 -o -
    done
    rm video.rgb
    draw video.lvds "${dual[@]}" --frames "$video_frames" --fault inverted-lane:0@0,inverted-lane:3@1
    sync video.lvds
    timed video_decode_inverted video.lvds \
        lvds decode -q video.lvds --invert link0_lane0,link1_lane3 --raw rgb24 -o -
    rm video.lvds
}

# measure_samples KEY LINKS FRAMES MODE_OPTION...
measure_samples() {
    local clocks=0 lanes=1,2,3,4
    [ "$2" = 1 ] || clocks=0,5 lanes=1,2,3,4,6,7,8,9
    draw samples.bin "${@:4}" --frames "$3" --sample-rate 2.1G
    sync samples.bin
    timed "$1" samples.bin lvds decode -q samples.bin --threads 1 "${@:4}" --sample-rate 2.1G \
        --channels $((5 * $2)) --clock $clocks --lanes $lanes --raw rgb24 -o -
    rm samples.bin
}

measure_captures() {
    local format
    for format in sr vcd csv; do
        draw "frame.$format" "${single[@]}" --sample-rate 2G
        sync "frame.$format"
        timed "$format" "frame.$format" lvds decode -q "frame.$format" "${single[@]}" \
            --clock link0_clk --lanes "$(lanes_of 1)" --raw rgb24 -o -
    done
    timed sr_sigrok frame.sr sigrok-cli -i frame.sr -O null
    # sigrok makes a sample of every tick unless it is told how many make one at 2 GS/s.
    local ticks
    ticks=$(awk '/timescale/ {print 500 / ($2 * ($0 ~ /fs/ ? 0.001 : 1)); exit}' frame.vcd)
    runs=$(((runs + 3) / 4)) timed vcd_sigrok frame.vcd \
        sigrok-cli -I "vcd:downsample=$ticks" -i frame.vcd -O null
    rm frame.*
}

# measure_png KEY: of the frame in picture.lvds.
measure_png() {
    lvds decode -q picture.lvds -o picture.png
    lvds decode -q picture.lvds --raw rgb24 -o picture.rgb
    timed "$1_encode" picture.png lvds encode -q picture.png "${dual[@]}" -o -
    timed "$1_read" picture.png libpng_alone read picture.png
    timed "$1_decode" picture.lvds lvds decode -q picture.lvds --format png -o -
    timed "$1_write" picture.rgb libpng_alone write "${size[@]}" picture.rgb /dev/null
}

measure_programs() {
    local runs=9 video_frames=120 size=(1920 1080)
    local single=(--panel v320bj3) dual=(--panel 1080p120-dual) slow_dual=(--panel 1080p60-dual)
    if [ "${1:-}" = --smoke ]; then
        runs=1 video_frames=10 size=(160 90)
        single=(--size 160x90 --total 200x100 --rate 3750)
        dual=(--size 160x90 --total 400x100 --rate 3750 --links 2)
        slow_dual=("${dual[@]}")
    fi
    measure_video
    measure_samples short_samples 1 3 "${single[@]}"
    measure_samples samples_5 1 30 "${single[@]}"
    measure_samples samples_10 2 15 "${slow_dual[@]}"
    measure_captures
    draw picture.lvds "${dual[@]}"
    measure_png smooth
    lvds pattern -q prbs "${dual[@]}" -o picture.lvds
    measure_png noisy
}
