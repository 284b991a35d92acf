#!/usr/bin/env bash
# Help, suggestions, and the manual page and completion that come from the same table.
source "$(dirname "$0")/lib.sh"
need man zsh

commands=(encode decode pattern convert channels analyze check diagnose view panels)

test_every_command_has_help_with_an_example() {
    lvds --help >overview
    for command in "${commands[@]}"; do
        expect_in overview "  $command "
        lvds "$command" --help >help
        grep -A6 '^Examples:' help | grep -q "lvds $command"
    done
    expect_status 2 lvds
}

test_mistakes_get_a_suggestion() {
    local picture=$SAMPLES/picture.png
    expect_error "did you mean 'decode'" lvds decdoe
    expect_error "did you mean --mapping" lvds encode "$picture" --maping vesa-24 -o x.lvds
    expect_error "did you mean --mapping" lvds encode "$picture" --map vesa-24 -o x.lvds
    expect_error "did you mean V520H1-L05" lvds encode "$picture" --panel v520hl -o x.lvds
    expect_error "did you mean 'jeida-24'" lvds encode "$picture" --mapping jedia-24 -o x.lvds
    expect_error "link0_clk" lvds decode "$SAMPLES/capture.sr" --clock link0_clck -o x.png
    expect_error "--expect is an option of diagnose" lvds encode "$picture" --expect x -o x.lvds
    expect_error "--mirror takes no value" lvds encode "$picture" --mirror=1 -o x.lvds
    expect_error "--size needs a value" lvds encode "$picture" -o x.lvds --size
    expect_error "--output (-o) is missing" lvds encode "$picture"
    expect_error "whole number" lvds encode "$picture" --frames -1 -o x.lvds
    expect_equal "$(echo ./*)" "./stderr ./stdout"
}

test_a_kernel_set_that_the_processor_lacks_is_refused() {
    local foreign=neon
    [ "$(uname -m)" != aarch64 ] || foreign=avx2
    expect_error "cannot run the $foreign kernels" lvds encode "$SAMPLES/picture.png" --cpu $foreign -o x.lvds
}

test_the_manual_page_has_every_option() {
    MANWIDTH=400 LC_ALL=C man --warnings -l "$LVDS_BUILD/tools/lvds.1" >manual 2>warnings
    expect_equal "$(cat warnings)" ""
    for command in "${commands[@]}"; do
        for option in $(lvds "$command" --help | grep -oE '^  --[a-z-]+'); do
            expect_in manual "$option"
        done
    done
}

# Prints what bash offers for the last of these words.
offers() {
    # shellcheck disable=SC2034 # read by the completion function
    local COMP_WORDS=(lvds "$@") COMP_CWORD=$# COMPREPLY=()
    # shellcheck source=/dev/null
    source "$LVDS_BUILD/tools/lvds.bash"
    _lvds
    echo "${COMPREPLY[*]}"
}

test_bash_completion() {
    expect_equal "$(offers d)" "decode diagnose"
    expect_equal "$(offers encode --lay)" "--layout"
    expect_equal "$(offers encode --layout '')" "interleaved split"
    expect_equal "$(offers check --panel V5)" "V520H1-L05"
    expect_equal "$(offers pattern whi)" "white"
}

test_zsh_completion() {
    cat >complete.zsh <<'END'
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell "fpath=($LVDS_BUILD/tools \$fpath); autoload compinit; compinit -u -D"
zpty -w shell 'lvds() { print -r -- "$*" >completed }'
zpty -w shell $'lvds enc\t--layo\tsp\t'
zpty -w shell exit
zpty -r shell >/dev/null
END
    LVDS_BUILD=$LVDS_BUILD TERM=xterm timeout 60 zsh -f complete.zsh || true
    expect_equal "$(cat completed)" "encode --layout split"
}

run_tests
