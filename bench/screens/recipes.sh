# shellcheck shell=bash
# The recipes of pictures.txt. Each writes one picture to standard output.

# shot FILE: a screenshot, pixel for pixel.
recipe_shot() {
    convert -quiet "$1" miff:-
}

# fill SIZE FILE: scaled to cover the screen, as a wallpaper is.
recipe_fill() {
    convert -quiet "$2" -resize "$1^" -gravity center -extent "$1" miff:-
}

# logo SIZE BACKGROUND LOGO [GRAVITY]: the background is a file, or the likes of xc:black.
recipe_logo() {
    convert -size "$1" "$2" -resize "$1^" -gravity center -extent "$1" -colorspace sRGB \
        "$3" -gravity "${4:-center}" -composite miff:-
}

# progress SIZE BACKGROUND LOGO COLOUR: the same, above a progress bar.
recipe_progress() {
    local x=$((${1%x*} / 4)) y=$((${1#*x} * 5 / 6))
    recipe_logo "$1" "$2" "$3" | convert - +antialias \
        -fill gray40 -draw "rectangle $x,$y $((3 * x)),$((y + 11))" \
        -fill "$4" -draw "rectangle $x,$y $((2 * x)),$((y + 11))" miff:-
}

# lavfi SIZE SOURCE: one of FFmpeg's test sources.
recipe_lavfi() {
    ffmpeg -nostdin -v error -f lavfi -i "$2" -frames:v 1 -pix_fmt rgb24 \
        -sws_flags neighbor+bitexact+accurate_rnd+full_chroma_int -s "$1" -f image2pipe -c:v ppm -
}

# magick SIZE ARGUMENT...: whatever ImageMagick draws.
recipe_magick() {
    convert -size "$1" "${@:2}" miff:-
}

# bars SIZE COLOUR...: upright bars of equal width.
recipe_bars() {
    local colours=("${@:2}")
    convert -quiet "${colours[@]/#/xc:}" +append -sample "$1!" miff:-
}

# ramps SIZE COLOUR...: bands, each a ramp from black on the left.
recipe_ramps() {
    local colours=("${@:2}")
    convert -size "1x${1%x*}" "${colours[@]/#/gradient:black-}" -transpose -append \
        -sample "$1!" miff:-
}

# grid SIZE PITCH: white lines of one pixel on black.
recipe_grid() {
    convert -size "$2x$2" xc:black -fill white +antialias -draw "line 0,0 $2,0 line 0,0 0,$2" \
        -write mpr:cell +delete -size "$1" tile:mpr:cell miff:-
}

# The 16 colours of a terminal, in the order of the ANSI codes.
declare -A palettes=(
    [vga]="000000 aa0000 00aa00 aa5500 0000aa aa00aa 00aaaa aaaaaa
           555555 ff5555 55ff55 ffff55 5555ff ff55ff 55ffff ffffff"
    [efi]="000000 980000 009800 989800 000098 980098 009898 989898
           303030 ff0000 00ff00 ffff00 0000ff ff00ff 00ffff ffffff"
    [xterm]="000000 cd0000 00cd00 cdcd00 0000ee cd00cd 00cdcd e5e5e5
             7f7f7f ff0000 00ff00 ffff00 5c5cff ff00ff 00ffff ffffff"
    [tango]="300a24 cc0000 4e9a06 c4a000 3465a4 75507b 06989a d3d7cf
             555753 ef2929 8ae234 fce94f 729fcf ad7fa8 34e2e2 eeeeec"
    [solarized]="002b36 dc322f 859900 b58900 268bd2 d33682 2aa198 839496
                 586e75 cb4b16 859900 b58900 268bd2 6c71c4 93a1a1 fdf6e3"
    [breeze]="232627 ed1515 11d116 f67400 1d99f3 9b59b6 1abc9c fcfcfc
              7f8c8d c0392b 1cdc9a fdbc4b 3daee9 8e44ad 16a085 ffffff"
)

# The glyphs of a console font (PSF 1 or 2), as text.awk takes them.
psf_glyphs() {
    gzip -dc "$1" | od -An -v -tu1 -w1 | awk '
        { byte[NR - 1] = $1 }
        END {
            if (byte[0] == 54) { start = 4; height = byte[3]; width = 8 }
            else { start = byte[8]; height = byte[24]; width = byte[28] }
            stride = int((width + 7) / 8)
            print width, height
            for (row = 32 * height; row < 127 * height; row++)
                for (x = 0; x < width; x++)
                    print int(byte[start + row * stride + int(x / 8)] / 2 ^ (7 - x % 8)) % 2 * 255
        }'
}

# outline_glyphs FONT PIXELS: the same of a scalable font, anti-aliased.
outline_glyphs() {
    local width=$((($2 * 3 + 4) / 5)) height=$(($2 * 5 / 4)) code glyph cells=()
    for code in {32..126}; do
        printf -v glyph %b "\\x$(printf %x "$code")"
        [[ $glyph != [\\%@] ]] || glyph=\\$glyph
        cells+=('(' xc:black -annotate "+0+$2" "$glyph" ')')
    done
    echo "$width $height"
    convert -size "${width}x$height" -font "$1" -pointsize "$2" -fill white "${cells[@]}" \
        -append -depth 8 gray:- | od -An -v -tu1 -w1
}

# typeset_text SIZE PALETTE TEXT [ARGUMENT...], with the glyphs on standard input.
typeset_text() {
    awk -v size="$1" -v palette="${palettes[$2]//$'\n'/}" \
        -f "$(dirname "${BASH_SOURCE[0]}")/text.awk" - <("text_$3" "${@:4}")
}

# console SIZE FONT PALETTE TEXT [ARGUMENT...]: a text of texts.sh in a bitmap font.
recipe_console() {
    psf_glyphs "$2" | typeset_text "$1" "${@:3}"
}

# terminal SIZE FONT PIXELS PALETTE TEXT [ARGUMENT...]: the same in a scalable one.
recipe_terminal() {
    outline_glyphs "$2" "$3" | typeset_text "$1" "${@:4}"
}

# osd SIZE BACKGROUND FONT PANEL HIGHLIGHT: a display's own menu over its picture.
recipe_osd() {
    local x=$((${1%x*} / 4)) y=$((${1#*x} / 5)) row=0 top item items=()
    for item in Brightness Contrast Colour Sharpness Backlight Input Language Reset; do
        top=$((y + 16 + 44 * row++))
        items+=(-fill white -annotate "+$((x + 20))+$((top + 28))" "$item" -draw
            "rectangle $((x + 220)),$((top + 14)) $((x + 230 + 20 * ${#item})),$((top + 24))")
    done
    convert -size "$1" "$2" -resize "$1^" -gravity center -extent "$1" +gravity \
        -fill "$4" -draw "rectangle $x,$y $((x + 480)),$((y + 384))" \
        -fill "$5" -draw "rectangle $x,$((y + 60)) $((x + 480)),$((y + 100))" \
        -font "$3" -pointsize 24 "${items[@]}" miff:-
}
