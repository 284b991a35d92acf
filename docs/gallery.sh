#!/usr/bin/env bash
# Redraws the pictures of troubleshooting.md and analysis.md with the lvds on PATH.
# Usage: gallery.sh [FOLDER]
set -euo pipefail

docs=$(cd "$(dirname "$0")" && pwd)
out=${1:-$docs/images}
picture=$docs/../samples/picture.png

# show KIND[:ARGUMENT] [OPTION...]: what a vesa-24 panel makes of the picture with that fault.
show() {
    lvds encode "$picture" --fault "$@" -o - |
        lvds decode - --as-wired --mapping vesa-24 --compression 9 -o "$out/fault-${1%%:*}.png"
}

show mapping
show depth
show colour-swap
show shift:12:6
show link-swap --links 2
show lane-swap
show mirror:0
show bit-slip:-2:1
show late-bit:G7
show inverted-lane
show dead-lane:3
show stuck-bit:G4:1
show bit-errors:0.01:3

lvds pattern prbs --size 160x90 --total 184x94 --rate 4000 --format vcd -o - \
    --fault jitter:120ps,skew:350ps:1,skew:-200ps:3 |
    lvds analyze - --quiet --as-wired --mapping vesa-24 --eye "$out/eyes.png" >/dev/null
