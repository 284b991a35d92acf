// Plays words.mem, as lvds writes it, through the serialiser, and dumps the link to link.vcd.
`timescale 1ps / 1ps
module bench;
    parameter WORDS = 1;     // in words.mem: total width x total height x frames
    parameter LANES = 4;
    parameter PINS = 0;      // 1 for words written with --out-words pins
    parameter BIT_PS = 2000; // a link clock of 71.4 MHz

    reg [(PINS ? 28 : 7*LANES)-1:0] words[0:WORDS-1];
    integer address = 0;
    reg bit_clock = 0;
    wire take, clock_lane;
    wire [LANES-1:0] data_lanes;

    // The order in which a 28-bit transmitter sends its pins, from lane 3 down to lane 0.
    wire [27:0] p = words[address];
    wire [27:0] from_pins = {p[23], p[17:16], p[11:10], p[5], p[27],
                             p[26:24], p[22:19],
                             p[18], p[15:12], p[9:8],
                             p[7:6], p[4:0]};
    wire [7*LANES-1:0] symbols = PINS ? from_pins : words[address];

    serialiser #(LANES) transmitter (bit_clock, symbols, take, clock_lane, data_lanes);

    always #(BIT_PS / 2) bit_clock = !bit_clock;

    always @(posedge bit_clock)
        if (take) address <= (address + 1) % WORDS;

    initial begin
        $readmemh("words.mem", words);
        #(BIT_PS / 2 + 1); // the lanes are defined from here on
        $dumpfile("link.vcd");
        $dumpvars(0, clock_lane, data_lanes);
        repeat (7 * WORDS) @(posedge bit_clock);
        $finish;
    end
endmodule
