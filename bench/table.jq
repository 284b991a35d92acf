# results.json as one Markdown table.
include "results";

def times: fixed(2) + "x";
def ms: (if . < 100 then fixed(2) else fixed(0) end) + " ms";
def mb: . / 1e6 | fixed(0) + " MB";
def verdict($met; $target): "\($target): \(if $met then "met" else "**missed**" end)";
def at_most($limit): verdict(. <= $limit; "≤ \($limit)x");
def at_least($limit): verdict(. >= $limit; "≥ \($limit)x");

def frame_row($work; $ratio; $verdict):
  [$work, .set, (.ms | ms),
   "\(.frames_a_second | fixed(0)) frames/s, \(.x_real_time | fixed(1))x real time",
   "\(.p99_ms | fixed(1)) of \(.period_ms | fixed(1)) ms: \(if .p99_ms <= .period_ms then "in time" else "**late**" end)",
   $ratio, $verdict];

def memcpy_ratio: "\(.x_memcpy | times) memcpy";

# AVX2 has a target of its own, and the best set a stricter one.
def memcpy_verdict($best):
  .set as $set | .x_memcpy
  | [(select($set == $best) | at_most(1.15)), (select($set == "avx2") | at_most(1.4))] | join("; ");

def codec_rows($sets):
  map(select(is_codec)) as $all
  | def find($work; $mode; $set): first($all[] | select([.work, .mode, .set] == [$work, $mode, $set]));
  ( ($all | map(select(is_mode).mode) | unique | .[]) as $mode | ("encode", "decode") as $work
    | ($sets[] as $set | find($work; $mode; $set)
       | frame_row("\($work) \($mode)"; memcpy_ratio; memcpy_verdict($sets[-1]))),
      (find($work; $mode; "scalar") | (.ms / find($work; $mode; $sets[0] // "scalar").ms) as $gain
       | frame_row("\($work) \($mode)"; "\($gain | times) \($sets[0] // "scalar")"; $gain | at_least(6)))),
  ( $sets[] as $set | ("encode", "decode") as $work
    | [$all[] | select(.set == $set and .work == $work and (.mode | startswith("built-in")))]
    | sort_by(.x_memcpy) | length as $count
    | ["median", .[$count / 2 | floor]], ["worst", .[-1]] | .[0] as $rank | .[1]
    | frame_row("\($work), \($rank) of \($count) mappings and link counts (\(.mode[10:]))";
                memcpy_ratio; memcpy_verdict($sets[-1]))),
  ( $all[] | select(.mode | startswith("variant"))
    | (.x_memcpy / find(.work; "1080p120 dual"; .set).x_memcpy) as $ratio
    | frame_row("\(.work) 1080p120 dual, \(.mode[9:])"; "\($ratio | times) vesa-24"; $ratio | at_most(1.25)));

def other_frame_rows($best):
  (.[] | select(.set == "libyuv") | frame_row("\(.work), 1080p"; memcpy_ratio; "a peer")),
  (.[] | select(.set == $best and (.work | contains("bits")))
   | frame_row("\(.work), \(.mode)"; memcpy_ratio; .x_real_time | verdict(. >= 4; "≥ 4x real time")));

def program_rows($best):
  def row($work; $ratio; $verdict):
    [$work, $best, (.seconds * 1000 | ms), "\(.bytes / .seconds | mb)/s", "", $ratio, $verdict];
  def against($work; $peer; $name; $limit):
    (.seconds / $peer.seconds) as $ratio | row($work; "\($ratio | times) \($name)"; $ratio | at_most($limit));
  def samples($channels; $size):
    (.bytes / $size / .seconds / 1e9) as $rate
    | row("recover and decode raw samples, \($channels) channels, one thread";
          "\($rate | fixed(2)) G samples/s"; verdict($rate >= 2; "≥ 2 G"));
  def scaling($work; $short):
    (.seconds / $short.seconds) as $time
    | row("ten times the input: \($work)";
          "\($time | times) the time; \($short.resident | mb), then \(.resident | mb)";
          verdict($time <= 11 and .resident <= $short.resident * 1.1 + 2e6 and .resident < 64e6;
                  "≤ 11x, no more memory, < 64 MB"));
  . as $all
  | (.samples_5 | samples(5; 1)),
    (.samples_10 | samples(10; 2)),
    (.video_encode | against("120 raw 1080p frames to `.lvds`"; $all.video_cat_raw; "`cat`"; 2)),
    (.video_decode | against("the same back to raw video"; $all.video_cat_stream; "`cat`"; 2)),
    (.video_decode_inverted | against("the same with two lanes inverted"; $all.video_decode; "upright"; 1.25)),
    (.sr | against("1366x768 at 2 GS/s from `.sr`"; $all.sr_sigrok; "sigrok-cli"; 1)),
    (.vcd | ($all.vcd_sigrok.seconds / .seconds) as $gain
     | row("the same from VCD, \(.bytes | mb)"; "\($gain | times) as fast as sigrok-cli"; $gain | at_least(10))),
    (.csv | row("the same from CSV, \(.bytes | mb)"; ""; verdict(.bytes / .seconds >= 300e6; "≥ 300 MB/s"))),
    (("smooth", "noisy") as $kind
     | (.[$kind + "_encode"] | against("a \($kind) 1080p PNG to `.lvds`"; $all[$kind + "_read"]; "libpng's read"; 1.2)),
       (.[$kind + "_decode"] | against("the same back to PNG"; $all[$kind + "_write"]; "libpng's write"; 1.2))),
    (.video_encode | scaling("raw video"; $all.short_video_encode)),
    (.video_decode | scaling("`.lvds`"; $all.short_video_decode)),
    (.samples_5 | scaling("raw samples"; $all.short_samples));

# Pads the columns, so that it also reads well on a terminal.
def markdown:
  (transpose | map(map(length) | max)) as $widths
  | (.[0], ($widths | map("-" * .)), .[1:][])
  | "| " + ([to_entries[] | .value + (" " * ($widths[.key] - (.value | length)) // "")] | join(" | ")) + " |";

vector_sets as $sets | ($sets[-1] // "scalar") as $best
| "\(.processor), \(.context.num_cpus) cores; load average \(.context.load_avg[0] | fixed(1)) at the start.",
  "Skipped, as this processor lacks them: \(["avx2", "avx512", "neon"] - $sets | join(", ")).",
  "",
  ([["Work", "Kernels", "Time", "Speed", "99th percentile and period", "Ratio", "Target"],
    (cases | codec_rows($sets), other_frame_rows($best)),
    (.programs | program_rows($best))] | markdown)
