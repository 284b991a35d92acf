// A 7:1 serialiser for one link. It stands where your own transmitter would.
`timescale 1ps / 1ps
module serialiser #(
    parameter LANES = 4
) (
    input wire bit_clock,             // seven times the link clock
    input wire [7*LANES-1:0] symbols, // lane n in bits 7n+6 (slot 0) down to 7n
    output wire take,                 // `symbols` is taken at the next rising edge
    output reg clock_lane,
    output reg [LANES-1:0] data_lanes
);
    localparam [6:0] CLOCK_SYMBOL = 7'b1100011;

    reg [2:0] slot = 0;
    reg [7*LANES-1:0] held;
    wire [7*LANES-1:0] word = take ? symbols : held;
    integer lane;

    assign take = slot == 0;

    always @(posedge bit_clock) begin
        held <= word;
        slot <= slot == 6 ? 3'd0 : slot + 3'd1;
        clock_lane <= CLOCK_SYMBOL[6-slot];
        for (lane = 0; lane < LANES; lane = lane + 1)
            data_lanes[lane] <= word[7*lane+6-slot];
    end
endmodule
