#!/usr/bin/env bash
# The manual is true: each page's `sh` blocks run, and its links lead somewhere.
# Not under sanitizers: the other scripts take the same paths through the code.
source "$(dirname "$0")/lib.sh"
need ffmpeg jq iverilog sigrok-cli

pages=("$LVDS_SOURCE/README.md" "$LVDS_SOURCE"/docs/*.md)

test_the_commands_of_each_page_run() {
    local ran=0
    for page in "${pages[@]}"; do
        mkdir "${page##*/}"
        cp -r "$SAMPLES" "${page##*/}/samples"
        awk '/^```/ { inside = $0 == "```sh"; next } inside' "$page" >commands
        ran=$((ran + $(wc -l <commands)))
        (cd "${page##*/}" && SDL_VIDEODRIVER=dummy bash -ex ../commands) >log 2>&1 </dev/null ||
            fail "${page##*/}: $(tail -n 20 log)"
    done
    [ "$ran" -gt 0 ]
}

test_links_lead_somewhere_and_the_readme_lists_every_page() {
    for page in "${pages[@]}"; do
        while read -r target; do
            [ -e "$(dirname "$page")/$target" ] || fail "${page##*/} links to $target"
        done < <(grep -oP '\]\(\K(?!http)[^)#]+' "$page")
    done
    for page in "${pages[@]:1}"; do expect_in "${pages[0]}" "(docs/${page##*/})"; done
}

run_tests
