#!/usr/bin/env bash
# Results do not depend on the locale, even inside an application that sets one.
# Not under sanitizers: glibc leaks the search path of a locale that is not installed.
source "$(dirname "$0")/lib.sh"
need localedef

test_a_decimal_comma_changes_nothing() {
    localedef -i de_DE -f ISO-8859-1 "$PWD/de_DE"
    lvds encode "$SAMPLES/picture.png" --panel "$SAMPLES/panel.ini" --sample-rate 1.1G -o in.csv
    for format in lvds vcd csv; do
        LC_ALL=C in_locale in.csv plain.$format >plain.json 2>log
        env LOCPATH="$PWD" LC_ALL=de_DE in_locale in.csv german.$format >german.json 2>log
        expect_in log "one half is 0,5"
        cmp plain.$format german.$format
        cmp plain.json german.json
    done
}

run_tests
