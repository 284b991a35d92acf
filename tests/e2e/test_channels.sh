#!/usr/bin/env bash
# Listing channels, and the capture readers on files that sigrok-cli and Icarus Verilog write.
# shellcheck source=tests/e2e/lib.sh
source "$(dirname "$0")/lib.sh"
need jq sigrok-cli iverilog gzip

# A counter from 0 to 7, 100 times over: its bits have 799, 399 and 199 edges.
write_counter() {
    printf '\0\1\2\3\4\5\6\7%.0s' {1..100} >counter.bin
    sigrok-cli -i counter.bin -I binary:numchannels=3:samplerate=8000000 -o counter.sr
}

expect_counter() {
    expect_json stdout '[.channels[].edges] == [799, 399, 199] and .sample_rate == 8000000'
    expect_equal "$(cat stderr)" ""
}

test_each_format_reads_plain_gzipped_and_piped() {
    write_counter
    sigrok-cli -i counter.sr -O vcd -o counter.vcd
    for file in counter.bin counter.sr counter.vcd; do
        local options=(--json)
        [ "$file" != counter.bin ] || options+=(--channels 3 --sample-rate 8M)
        gzip -k "$file"
        for path in "$file" "$file.gz"; do
            expect_status 0 lvds channels "$path" "${options[@]}"
            expect_counter
            expect_status 0 lvds channels - "${options[@]}" < <(cat "$path")
            expect_counter
        done
    done
}

test_the_table_names_each_channel() {
    write_counter
    expect_status 0 lvds channels counter.sr
    expect_in stdout "sigrok session, 3 channels, 800 samples at 8 MHz"
    expect_equal "$(tail -n 2 stdout | xargs)" "1 399 2 199"
}

test_a_simulation_has_buses_aliases_and_reals() {
    cat >tb.v <<'END'
`timescale 1ns/1ps
module leaf(input [2:0] in); endmodule
module tb;
  reg [2:0] count; real volts;
  leaf u(count);
  initial begin
    $dumpfile("tb.vcd"); $dumpvars;
    #1 count = 0;
    repeat (16) #1 begin count = count + 1; volts = count[1] ? 1.4 : -0.2; end
  end
endmodule
END
    iverilog tb.v && vvp -n a.out >/dev/null
    expect_status 0 lvds channels - --json < <(cat tb.vcd)
    expect_json stdout '[.channels[] | select(.name | startswith("tb.u.in")) | .edges, .changes] == [16, 17, 8, 9, 4, 5]'
    expect_json stdout '[.buses[] | .name, .width, .changes] == ["tb.count", 3, 17, "tb.u.in", 3, 17]'
    expect_json stdout '.channels[] | select(.name == "tb.volts") | [.min, .max, .edges] == [-0.2, 1.4, 8]'
    expect_json stdout '.sample_rate == null and .samples == null and .end == 17e-9'
}

test_a_stream_has_the_edges_of_its_waveform() {
    lvds encode "$SAMPLES/picture.png" -o stream.lvds
    lvds encode "$SAMPLES/picture.png" -o wave.sr
    expect_equal "$(lvds channels stream.lvds --json | jq -c .channels)" \
        "$(lvds channels wave.sr --json | jq -c '.channels[1:]')"
}

test_a_cut_capture_gives_the_frames_before_the_cut() {
    for format in sr vcd; do
        lvds encode "$SAMPLES/picture.png" --frames 3 -o "whole.$format"
        head -c $(($(wc -c <"whole.$format") * 5 / 6)) "whole.$format" >short
        [ $format = sr ] || { sed -i '$d' short && printf '#1' >>short; } # a cut between lines is unseen
        expect_status 0 lvds decode short -o "$format%d.png"
        expect_in stderr "cut short"
        expect_equal "$(echo "$format"*.png)" "${format}0.png ${format}1.png"
        expect_same_picture "${format}1.png" "$SAMPLES/picture.png"
    done
}

test_huge_vectors_are_refused() {
    echo "\$var wire 600000 ! wide \$end \$enddefinitions \$end" >wide.vcd
    expect_error "limit of 131072 for a list" lvds channels wide.vcd
    sed -i s/600000/60000/ wide.vcd
    printf 'b0 !\n%.0s' {1..3000} >>wide.vcd
    expect_error "bits set for each byte" lvds channels wide.vcd
}

test_what_is_no_capture_is_refused() {
    expect_error "a picture, not a capture" lvds channels "$SAMPLES/picture.png"
    expect_error "missing.sr: cannot read" lvds channels missing.sr
    expect_error "standard input: it is empty" lvds channels - </dev/null
    expect_error "only one of the files" lvds channels - - </dev/null
}

run_tests
