# Draws a screen of text as a PPM, given `size` (WIDTHxHEIGHT), `palette` (16 times RRGGBB) and two
# files. The first has a glyph's width and height, then the coverage, 0 to 255, of each pixel of the
# glyphs 32 to 126. The second is the text. There, `fb chooses the foreground and the background
# by two hexadecimal digits, ~ and | are lines, and the last colours fill the rest of a row.
function hex(digit) { return index("0123456789abcdef", digit) - 1 }

function level(colour, channel,    digits) {
    digits = substr(colours[hex(colour) + 1], 2 * channel + 1, 2)
    return 16 * hex(substr(digits, 1, 1)) + hex(substr(digits, 2, 1))
}

function cover(glyph, x, y) {
    if (glyph == "~") return y == int(height / 2)
    if (glyph == "|") return x == int(width / 2)
    return coverage[(code[glyph] * height + y) * width + x] / 255
}

function pixel(pen, share,    channel, paper, text) {
    for (channel = 0; channel < 3; channel++) {
        paper = level(substr(pen, 2, 1), channel)
        text = text int(paper + share * (level(substr(pen, 1, 1), channel) - paper) + 0.5) " "
    }
    return text
}

function glyph_row(glyph, pen, y,    x) {
    if (!((glyph, pen, y) in drawn))
        for (x = 0; x < width; x++)
            drawn[glyph, pen, y] = drawn[glyph, pen, y] pixel(pen, cover(glyph, x, y))
    return drawn[glyph, pen, y]
}

function draw_row(text,    column, y) {
    for (column = 0; column < columns; column++) {
        for (; text ~ /^`[0-9a-f][0-9a-f]/; text = substr(text, 4))
            pen = substr(text, 2, 2)
        glyphs[column] = substr(text, 1, 1) in code ? substr(text, 1, 1) : " "
        pens[column] = pen
        text = substr(text, 2)
    }
    for (y = 0; y < height; y++)
        for (column = 0; column < columns; column++)
            print glyph_row(glyphs[column], pens[column], y)
}

BEGIN {
    split(palette, colours, " ")
    split(size, screen, "x")
    for (i = 32; i < 127; i++) code[sprintf("%c", i)] = i - 32
    pen = "70"
}
NR == 1 { width = $1; height = $2; next }
NR == FNR { coverage[NR - 2] = $1; next }
{ lines[FNR] = $0 }
END {
    columns = int(screen[1] / width)
    rows = int(screen[2] / height)
    print "P3", columns * width, rows * height, 255
    for (row = 1; row <= rows; row++) draw_row(lines[row])
}
