# Compares the report of `lvds channels --json` with $expected, a cell of SOURCES.tsv, and prints
# each difference. $messages is what the program said. A rule gives [what, found, wanted, agrees]
# for each phrase of its kind in the cell.

def number: "[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?";
def value: ltrimstr("+") | tonumber;
def phrases(pattern): $expected | capture(pattern; "g");
def scale: {f: 1e-15, p: 1e-12, n: 1e-9, u: 1e-6, m: 1e-3, "": 1, k: 1e3, M: 1e6, G: 1e9}[.];

# Counts must be equal. Measured values are given to five digits or so.
def exactly(what; found; wanted): [what, found, wanted, found == wanted];
def near(what; found; wanted):
  [what, found, wanted, found != null and (found - wanted | fabs) <= 1e-4 * (wanted | fabs)];

# A CSV's columns: its buses, and the channels that are in none.
def columns:
  .buses as $buses
  | [.channels | to_entries[] | .key as $index
     | first(($buses[] | select(.first <= $index and $index < .first + .width)), .value + {first: $index})
     | select(.first == $index)];

# A bus is expected with its range, and a voltage perhaps with its unit. sigrok labels every
# column "logic" and names it in a comment.
def column($name; $position):
  ($name | sub("\\[[0-9]+(:|\\.\\.)[0-9]+\\]$| \\(V\\)$"; "")) as $bare
  | first((columns[], .channels[] | select(.name == $name or .name == $bare)),
          (select($name == "logic") | columns[$position]), {name: $name});

# A logic channel that toggles ranges from 0 to 1.
def range_of($channel; $phrase):
  (if $channel.changes > 0 then {min: 0, max: 1} else $channel end) as $range
  | near("\($channel.name) min"; $range.min; $phrase.min | value),
    near("\($channel.name) max"; $range.max; $phrase.max | value);

def sessions:
  (phrases("rate=(?<rate>[0-9]+) (?<prefix>[kMG]?)Hz") as $p
   | exactly("rate"; .sample_rate; ($p.rate | value) * ($p.prefix | scale))),
  (phrases("rate=none") as $_ | exactly("rate"; .sample_rate; null)),
  (phrases("samples=(?<count>[0-9]+)") as $p | exactly("samples"; .samples; $p.count | value)),
  (phrases("(edges|,) (?<bit>[0-9]+):(?<name>[^=]+)=(?<edges>[0-9]+)") as $p
   | (if .format == "raw samples" then $p.bit else $p.name end) as $name
   | exactly("\($name) edges"; [.channels[] | select(.name == $name).edges]; [$p.edges | value])),
  (phrases("analog (?<name>\\w+): (?<count>[0-9]+) samples, min (?<min>\(number)) max (?<max>\(number))") as $p
   | column($p.name; 0) as $channel
   | exactly("\($p.name) samples"; $channel.samples; $p.count | value), range_of($channel; $p));

def saleae:
  phrases("begin (?<begin>\(number)) s, end (?<last>\(number)) s, (?<edges>[0-9]+) transitions") as $p
  | near("start"; .start; $p.begin | value), near("end"; .end; $p.last | value),
    exactly("edges"; .channels[0].edges; $p.edges | value);

def vcd:
  (phrases("timescale (?<step>[0-9]+) ?(?<prefix>[fpnum]?)s, last timestamp (?<time>[0-9]+)") as $p
   | if .samples then exactly("last sample"; .samples - 1; $p.time | value)
     else near("end"; .end; ($p.time | value) * ($p.step | value) * ($p.prefix | scale)) end),
  (phrases("timescale none") as $_ | exactly("end"; .end; null)),
  (phrases("(?<count>[0-9]+) \\$var") as $p # a vector that was split into bits is one bus again
   | ($p.count | value) as $count
   | exactly("\($count) variables"; (columns | length) <= $count and $count <= (.channels | length); true)),
  (phrases("busiest scalar (?<name>.+): [0-9]+ records, (?<edges>[0-9]+) 0/1 edges") as $p
   | exactly("\($p.name) edges"; [.channels[] | select(.name == $p.name).edges]; [$p.edges | value]));

# A protocol decoder's column of text is no signal; the program must have said so.
def csv:
  ([phrases("signal columns;( first column [^;]+;)? (?<list>.*)").list | splits(", ")]
   | to_entries[]) as {key: $position, value: $item}
  | (($item | capture("^(?<name>.+) changes=(?<count>[0-9]+)")) as $p
     | select($messages | contains("column '\($p.name)', which holds text") | not)
     | exactly("\($p.name) changes"; column($p.name; $position).changes; $p.count | value)),
    (($item | capture("^(?<name>.+) min (?<min>\(number)) max (?<max>\(number))")) as $p
     | range_of(column($p.name; $position); $p));

def oscilloscopes:
  (([phrases("(?<count>[0-9]+) points, [^;]*min (?<min>\(number)) max (?<max>\(number))")] | to_entries[]) as $p
   | range_of(.channels[$p.key]; $p.value)),
  (phrases("(?<count>[0-9]+) points") as $p | exactly("samples"; .samples; $p.count | value)),
  (phrases("(dt|step) (?<step>\(number))") as $p | near("rate"; .sample_rate; 1 / ($p.step | value))),
  (phrases("[tx]0 (?<start>\(number))") as $p | near("start"; .start; $p.start | value));

[sessions, saleae, vcd, csv, oscilloscopes]
| if length == 0 then "no rule knows this expectation"
  else .[] | select(.[3] | not) | "\(.[0]) is \(.[1]), not \(.[2])" end
