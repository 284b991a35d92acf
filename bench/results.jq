# What the table and the chart both take from results.json.

# The cases that ran in memory, with the parts of their names.
def cases:
  [.kernels[] | (.name | split("/")) as [$work, $mode, $set]
   | . + {$work, $mode, $set, ms: (1000 / .frames_a_second)}];

def is_codec: .work == "encode" or .work == "decode";
def is_mode: .mode | contains(":") | not;

# The vector sets that ran, the best last.
def vector_sets: [cases[].set] as $ran | ["avx2", "avx512", "neon"] | map(select(IN($ran[])));

def fixed($places):
  (. * pow(10; $places) | round | tostring) as $digits
  | (([range($places + 1 - ($digits | length)) | "0"] | join("")) + $digits)
  | if $places == 0 then . else .[:-$places] + "." + .[-$places:] end;
