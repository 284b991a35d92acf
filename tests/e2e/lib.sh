# shellcheck shell=bash
# Sourced by each end-to-end script. It puts the built programs on PATH, and `run_tests` runs
# every function named test_* in an empty folder of its own, stopping it at the first failure.
set -uo pipefail

LVDS_SOURCE=${LVDS_SOURCE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)}
LVDS_BUILD=${LVDS_BUILD:-$LVDS_SOURCE/build}
PATH=$LVDS_BUILD:$LVDS_BUILD/tests:$PATH
export SAMPLES=$LVDS_SOURCE/samples FIXTURES=$LVDS_SOURCE/tests/fixtures

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# Skips the whole script, saying so, unless these programs are installed.
need() {
    for program in "$@"; do
        command -v "$program" >/dev/null || {
            echo "SKIPPED: $program is not installed"
            exit 77
        }
    done
}

# expect_status STATUS COMMAND...: runs it, leaving its output in the files stdout and stderr.
expect_status() {
    local wanted=$1 status=0
    shift
    "$@" >stdout 2>stderr || status=$?
    [ "$status" = "$wanted" ] || fail "$* gave status $status, not $wanted: $(cat stderr)"
}

# expect_in FILE TEXT
expect_in() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(head -c 2000 "$1")"
}

# expect_not_in FILE TEXT
expect_not_in() {
    ! grep -qF -- "$2" "$1" || fail "$1 holds '$2': $(head -c 2000 "$1")"
}

# expect_error TEXT COMMAND...: it is refused with a message that holds TEXT.
expect_error() {
    expect_status 2 "${@:2}"
    expect_in stderr "$1"
}

# expect_equal ACTUAL WANTED
expect_equal() {
    [ "$1" = "$2" ] || fail "got '$1', wanted '$2'"
}

# expect_json FILE FILTER: the jq filter is true of it.
expect_json() {
    jq -e "$2" "$1" >/dev/null || fail "$2 is not true of $(head -c 3000 "$1")"
}

# expect_same_picture A.png B.png: the same size and samples, as libpng alone reads them.
expect_same_picture() {
    same_picture "$1" "$2" || fail "$1 differs from $2"
}

run_tests() {
    local name folder passed=0 failed=0 status
    for name in $(compgen -A function test_); do
        folder=$(mktemp -d)
        (
            set -eE
            trap 'echo "FAILED: line $LINENO: $BASH_COMMAND" >&2' ERR
            cd "$folder"
            "$name"
        )
        status=$?
        rm -rf "$folder"
        if [ "$status" = 0 ]; then
            passed=$((passed + 1))
        else
            failed=$((failed + 1))
            echo "$name failed"
        fi
    done
    echo "$passed passed, $failed failed"
    [ "$failed" = 0 ] && [ "$passed" -gt 0 ]
}
