#!/usr/bin/env bash
# No type name has two definitions, so that a search for one finds its meaning.
# Not under sanitizers: it runs none of the code.
source "$(dirname "$0")/lib.sh"
need perl

# Prints "NAME FILE" for each tag and typedef that the files define. A typedef of a struct that is
# defined elsewhere is only a declaration.
list_types() {
    perl -0777 -ne '
        s{/\*.*?\*/|__attribute__\(\(.*?\)\)(?=;)}{}gs;
        my $braces = qr/(\{(?:[^{}]++|(?-1))*\})/;
        my %names;
        $names{$1} = 1 while /\b(?:struct|union|enum)\s+(\w+)\s*\{/g;
        $names{$2} = 1 while /\btypedef\s+(?:struct|union|enum)\b[^;{]*$braces\s*(\w+)/g;
        $names{$1} = 1 while /\btypedef\s[^;{]*?\(\*(\w+)\)/g;
        $names{$1} = 1 while /\btypedef\s+(?!struct|union|enum)[^;(]*?(\w+)\s*(?:\[[^;]*\])?;/g;
        print "$_ $ARGV\n" for keys %names' "$@"
}

# Prints each name that several files define, with the files. The instruction sets of one kernel
# each define the types of its shared body, such as `vector`, so they count as one file.
list_repeated_types() {
    list_types "$@" | sed -E 's/_(avx2|avx512|neon)\.c$/_*.c/' | LC_ALL=C sort -u |
        awk '{ files[$1] = files[$1] " " $2; count[$1]++ }
             END { for (name in count) if (count[name] > 1) print name ":" files[name] }' | sort
}

test_every_form_of_definition_is_seen() {
    cat >a.c <<'END'
typedef struct tagged { struct { int x; } inner; } tagged;
typedef enum { ONE } untagged;
typedef int (*handler)(void *user);
typedef char row[4];
typedef struct opaque opaque;
/* struct mentioned { */
END
    sed 's/typedef struct opaque opaque;/struct opaque { int x; };/' a.c >b.c
    expect_equal "$(list_repeated_types a.c b.c)" \
        $'handler: a.c b.c\nrow: a.c b.c\ntagged: a.c b.c\nuntagged: a.c b.c'
}

test_no_type_name_has_two_definitions() {
    local files
    cd "$LVDS_SOURCE"
    mapfile -t files < <(find src simd include tools -name '*.[ch]')
    [ "$(list_types "${files[@]}" | wc -l)" -gt 100 ] || fail "the types were not found"
    expect_equal "$(list_repeated_types "${files[@]}")" ""
}

run_tests
