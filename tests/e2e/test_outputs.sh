#!/usr/bin/env bash
# Our outputs, as sigrok-cli, Icarus Verilog and the C compiler read them.
# shellcheck source=tests/e2e/lib.sh
. "$(dirname "$0")/lib.sh"
need sigrok-cli iverilog vvp cc

SMALL=(--size 16x4 --total 24x6)

send() {
    lvds pattern prbs "${SMALL[@]}" --link-clock 10M --quiet "$@"
}

# symbols LINKS: the lane files as a line for each clock, each link's clock symbol before its lanes.
symbols() {
    local link file columns=()
    send --links "$1" --format lanes -o lanes
    for ((link = 0; link < $1; link++)); do
        for file in lanes/link"$link"_lane?.sym; do
            od -An -v -tu1 -w1 "$file" | tr -d ' ' >"$file.txt"
        done
        sed 's/.*/99/' lanes/link0_lane0.sym.txt >clock.txt
        columns+=(clock.txt lanes/link"$link"_lane?.sym.txt)
    done
    paste "${columns[@]}"
}

# samples LINKS SAMPLES BITS: a line for each sample, at SAMPLES samples in BITS bits.
samples() {
    symbols "$1" | awk -v samples="$2" -v bits="$3" '{
        for (slot = 0; slot < 7; slot++) {
            row = ""
            for (i = 1; i <= NF; i++) row = row (i > 1 ? "," : "") int($i / 2 ^ (6 - slot)) % 2
            for (bit++; n * bits < bit * samples; n++) print row
        }
    }'
}

sigrok_samples() {
    sigrok-cli "$@" -O csv:header=false:label=off | grep '^[01]'
}

test_sigrok_reads_sessions() {
    for links in 1 2 4; do
        send --links "$links" -o out.sr
        cmp <(sigrok_samples -i out.sr) <(samples "$links" 1 1)
    done
    send --sample-rate 300M -o - --format sr | cat >piped.sr
    cmp <(sigrok_samples -i piped.sr) <(samples 1 30 7)
}

test_sigrok_reads_a_session_of_several_chunks() {
    send --links 4 --samples-per-bit 2000 -o out.sr
    send --links 4 --samples-per-bit 2000 -o out.bin
    sigrok-cli -i out.sr -O binary | cmp - out.bin
}

test_sigrok_shows_rate_and_names() {
    send --lanes 'clk=a\n b,lane0' -o out.sr
    sigrok-cli -i out.sr --show >shown
    expect_in shown 'Samplerate: 70000000'
    expect_in shown '- a\n b: logic'
    expect_in shown '- link0_lane0: logic'
    expect_in shown 'Logic sample count: 1008'
}

test_sigrok_reads_vcd() {
    send --links 2 --sample-rate 1G -o out.vcd
    cmp <(sigrok_samples -i out.vcd -I vcd) <(samples 2 100 7)
    send --links 2 --sample-rate 1G -o out.vcd.gz
    gzip -dc out.vcd.gz | cmp - out.vcd
    # A bit is 2.5 ns, or 25 units of 100 ps.
    send --link-clock 57.142857142857143M -o exact.vcd
    cmp <(sigrok_samples -i exact.vcd -I vcd:downsample=25) <(samples 1 1 1)
}

test_sigrok_reads_csv() {
    send --links 2 --sample-rate 175M -o out.csv
    cmp <(sigrok_samples -i out.csv -I csv:header=true) <(samples 2 5 2)
}

test_sigrok_reads_raw_samples() {
    send --links 2 --sample-rate 154M -o out.bin
    cmp <(sigrok_samples -i out.bin -I binary:numchannels=10) <(samples 2 11 5)
}

# simulate ICARUS_OPTIONS...: plays words.mem through the sample, leaving link.vcd.
simulate() {
    iverilog -o bench -Pbench.WORDS=144 "$@" "$SAMPLES"/hdl/*.v
    vvp bench >log
    expect_not_in log WARNING
}

test_icarus_plays_readmemh_words() {
    local wiring=(--clock clock_lane --lanes 'data_lanes[0],data_lanes[1],data_lanes[2],data_lanes[3]')
    lvds pattern prbs "${SMALL[@]}" -o sent.png
    for words in symbols pins; do
        send --out-words "$words" -o words.mem
        simulate -Pbench.PINS="$([ "$words" = pins ] && echo 1 || echo 0)"
        expect_status 0 lvds decode link.vcd "${wiring[@]}" --mapping vesa-24 -o got.png
        expect_not_in stderr warning
        expect_same_picture got.png sent.png
    done
}

test_the_compiler_reads_the_array() {
    send --links 2 --out-channels link0_clk,link0,link1_clk,link1 --out-name 'my words' -o words.h
    cat >print.c <<'END'
#include <stdio.h>
#include "words.h"
int main(void)
{
    for (int clock = 0; clock < my_words_clocks; clock++)
        for (int lane = 0; lane < 10; lane++)
            printf("%d%c", my_words[clock][lane], lane < 9 ? '\t' : '\n');
}
END
    cc -std=c99 -Wall -Wextra -pedantic -Werror print.c -o print
    cmp <(./print) <(symbols 2)
}

test_a_gzipped_or_impaired_output_decodes() {
    lvds pattern ident --size 64x16 -o sent.png
    lvds pattern ident --size 64x16 --link-clock 75M --fault jitter:100ps,skew:300ps,spread -o out.vcd.gz
    lvds decode out.vcd.gz -o got.png
    expect_same_picture got.png sent.png
}

test_our_readers_take_back_each_waveform() {
    local mode=(--size 64x16 --links 2 --link-clock 75M)
    lvds pattern ident --size 64x16 -o sent.png
    for output in a.vcd a.sr a.csv; do
        for sampling in --samples-per-bit=1 --sample-rate=2G --both-legs; do
            lvds pattern ident "${mode[@]}" "$sampling" -o "$output"
            expect_status 0 lvds decode "$output" -o got.png
            expect_not_in stderr warning
            expect_same_picture got.png sent.png
        done
    done
    lvds pattern ident "${mode[@]}" --sample-rate 2G --quiet -o a.bin
    lvds decode a.bin --channels 10 --sample-rate 2G --quiet -o got.png
    expect_same_picture got.png sent.png
}

test_convert_writes_what_encode_would() {
    send --frames 2 -o a.lvds
    for output in a.vcd a.mif; do
        send --frames 2 --lines 1-2 -o "$output"
        lvds convert a.lvds --lines 1-2 -o "converted-$output"
        cmp "$output" "converted-$output"
    done
}

run_tests
