# results.json as an SVG bar chart: each mode's time, with the best kernel set, against memcpy's.
include "results";

def text($x; $y; $anchor; $words): "<text x='\($x | round)' y='\($y)' text-anchor='\($anchor)'>\($words)</text>";

(vector_sets[-1] // "scalar") as $best
| cases
| (map(select(is_codec and is_mode and .set == $best) | . + {title: "\(.work) \(.mode)"})
   | sort_by(.mode, .work != "encode"))
  + map(select(.set == "libyuv") | . + {title: "libyuv \(.work)"})
| length as $count
| (400 / ([.[].x_memcpy, 1.5] | max)) as $unit
| 220 as $left | 44 as $top | ($top + 26 * $count) as $bottom
| {encode: "#2f6fb0", decode: "#d9822b"} as $colours
| "<svg xmlns='http://www.w3.org/2000/svg' width='780' height='\($bottom + 34)' font-family='sans-serif' font-size='13'>",
  "<rect width='100%' height='100%' fill='white'/>",
  text(12; 24; "start"; "Time for a frame on one core with \($best), as a multiple of memcpy's; shorter is faster"),
  (to_entries[] | ($top + 26 * .key) as $y | .value
   | text($left - 8; $y + 14; "end"; .title),
     "<rect x='\($left)' y='\($y)' width='\(.x_memcpy * $unit | round)' height='19' fill='\($colours[.work] // "#8a9099")'/>",
     text(770; $y + 14; "end"; "\(.x_memcpy | fixed(2))x, \(.frames_a_second | fixed(0)) frames/s")),
  ([1, "memcpy", "end", "none"], [1.15, "target", "start", "4 3"]
   | ($left + .[0] * $unit | round) as $x
   | "<path d='M\($x) \($top - 6)V\($bottom + 4)' stroke='#222' stroke-dasharray='\(.[3])'/>",
     text($x; $bottom + 20; .[2]; .[1])),
  "</svg>"
