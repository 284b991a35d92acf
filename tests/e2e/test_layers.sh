#!/usr/bin/env bash
# Dependencies point one way, as the table in docs/architecture.md says.
# Not under sanitizers: it runs none of the code.
source "$(dirname "$0")/lib.sh"

test_each_folder_includes_only_what_it_may() {
    local checked=0 folder allowed used layers
    layers=$(cd "$LVDS_SOURCE/src" && echo simd ./* | sed 's| \./|\||g')
    while IFS='|' read -r _ folder _ allowed _; do
        folder=$(tr -d ' `' <<<"$folder")
        for used in $(grep -rhoP "#include \"\K($layers)(?=/)" "$LVDS_SOURCE/$folder" | sort -u || true); do
            [[ $used == "${folder#src/}" || $allowed == *"\`$used\`"* ]] || fail "$folder includes $used"
        done
        checked=$((checked + 1))
    done < <(grep -E '^\| .(simd|src/|tools)' "$LVDS_SOURCE/docs/architecture.md")
    expect_equal $checked $(($(find "$LVDS_SOURCE/src" -mindepth 1 -maxdepth 1 -type d | wc -l) + 2))
}

test_the_receivers_rooms_use_only_those_before_them() {
    local later=(samples classify recover measure receiver) room used
    for room in "${later[@]:0:4}"; do
        later=("${later[@]:1}")
        for used in "${later[@]}"; do
            ! grep -rn "#include \"wire/${used}[/.]" "$LVDS_SOURCE/src/wire/$room" || fail "$room includes $used"
        done
    done
}

test_the_library_never_prints_exits_or_keeps_state() {
    nm "$LVDS_BUILD/liblvds.a" >symbols 2>/dev/null
    expect_in symbols lvds_encode_frame
    grep -E ' U (stdout|stderr|printf|puts|perror|exit|_exit|abort|__assert_fail)$' symbols >found || true
    objdump -t "$LVDS_BUILD/liblvds.a" | grep -E ' O (\.data|\.data\.rel|\.data\.rel\.local|\.bss)\s' >>found || true
    expect_equal "$(cat found)" ""
}

run_tests
