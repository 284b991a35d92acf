#!/usr/bin/env bash
# The Debian package and the ways of building against the library, outside the checkout.
# Not under sanitizers: it tests what users install.
source "$(dirname "$0")/lib.sh"
need cpack dpkg-deb pkg-config git cc c++

unpacked=$(mktemp -d)
trap 'rm -rf "$unpacked"' EXIT
(cd "$LVDS_BUILD" && cpack -G DEB -B "$unpacked" >/dev/null) || fail "cpack"
dpkg-deb -x "$unpacked"/*.deb "$unpacked"
usr=$unpacked/usr
lib=$(dirname "$(find "$usr" -name liblvds.a)")

expect_example_works() {
    "$1" >output
    expect_equal "$(cat output)" $'first pixel: 00 60 4f 30\ndecoded 64x48, last pixel 252 235 255'
    "$1" "$SAMPLES/capture.sr" out.png >output
    expect_same_picture out.png "$SAMPLES/picture.png"
}

# consumer TARGET CMAKE_LINES [CMAKE OPTION...]
consumer() {
    cp "$SAMPLES/example.c" .
    cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.16)
project(consumer C)
$2
add_executable(example example.c)
target_link_libraries(example PRIVATE $1)
END
    { cmake -B build "${@:3}" && cmake --build build -j 2; } >log 2>&1 || fail "$(cat log)"
    expect_example_works build/example
}

test_the_built_example() {
    expect_example_works "$LVDS_BUILD/samples/lvds_example"
}

test_the_unpacked_package_runs_the_main_job() {
    "$usr/bin/lvds" encode "$usr/share/doc/lvds/samples/picture.png" --links 2 -o stream.vcd
    "$usr/bin/lvds" decode stream.vcd -o out.png
    expect_same_picture out.png "$SAMPLES/picture.png"
    SDL_VIDEODRIVER=dummy "$usr/bin/lvds" view stream.vcd --screenshot window.png
    ls window.png "$usr"/share/{man/man1/lvds.1*,bash-completion/completions/lvds,zsh/vendor-completions/_lvds}
    dpkg-deb -f "$unpacked"/*.deb Depends >depends
    for library in libpng libzip libinih libjansson libsdl2-2 libsdl2-ttf; do expect_in depends $library; done
    readelf -d "$usr/bin/lvds" >needed
    expect_not_in needed SDL
}

test_the_shared_library_exports_the_public_api_and_no_more() {
    readelf -d "$lib/liblvds.so" >dynamic
    expect_in dynamic "soname: [liblvds.so.0]"
    nm -D --defined-only "$lib/liblvds.so" | awk '{print $3}' | sort >exported
    cat "$usr"/include/lvds/*.h | tr '\n' ' ' | grep -oP 'LVDS_API [a-z][^;(#]*?\Klvds_\w+(?=\()' | sort >declared
    diff declared exported
    # Programs depend on every name in this list. Add new ones; never remove one.
    diff <(sort "$FIXTURES/exported-symbols.txt") exported
}

test_each_header_compiles_alone_as_c_and_cpp() {
    for header in "$usr"/include/lvds/*.h; do
        echo "#include <lvds/${header##*/}>" >one.c
        cc -std=c11 -Wall -Wextra -pedantic -Werror -I"$usr/include" -fsyntax-only one.c
        c++ -x c++ -std=c++11 -Wall -Wextra -pedantic -Werror -I"$usr/include" -fsyntax-only one.c
    done
    printf '#include <lvds/lvds.h>\nint main() { return *lvds_version() == 0; }\n' >main.cpp
    c++ main.cpp -I"$usr/include" -L"$lib" -llvds
    LD_LIBRARY_PATH=$lib ./a.out
}

test_pkg_config() {
    export PKG_CONFIG_PATH=$lib/pkgconfig
    read -ra flags < <(pkg-config --cflags --libs lvds)
    cc "$SAMPLES/example.c" "${flags[@]}" -Wl,-rpath,"$lib" -o shared
    expect_example_works ./shared
    read -ra flags < <(pkg-config --static --cflags --libs lvds)
    cc "$SAMPLES/example.c" "${flags[@]/#-llvds/$lib/liblvds.a}" -o static
    expect_example_works ./static
}

test_find_package() {
    for target in lvds::lvds lvds::static; do
        consumer $target 'find_package(lvds 0.1 REQUIRED)' -DCMAKE_PREFIX_PATH="$usr"
    done
}

test_fetch_content() {
    mkdir origin
    cp -r "$LVDS_SOURCE"/{CMakeLists.txt,cmake,include,simd,src} origin
    git -C origin init -q
    git -C origin add .
    git -C origin -c user.name=test -c user.email=test@example.invalid commit -qm copy
    consumer lvds::static "include(FetchContent)
FetchContent_Declare(lvds GIT_REPOSITORY file://$PWD/origin GIT_TAG $(git -C origin rev-parse HEAD))
FetchContent_MakeAvailable(lvds)"
}

run_tests
