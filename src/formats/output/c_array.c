/* A C array with a row for each link clock, and in it an element for each lane or transmitter. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "formats/output/rows.h"
#include "formats/output/writers.h"

static lvds_safe_name array_name(const lvds_row_file *file)
{
    static const char keywords[] =
        "auto|bool|break|case|char|const|continue|default|do|double|else|enum|extern|false|float|"
        "for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|"
        "switch|true|typedef|union|unsigned|void|volatile|while";
    const char *given = lvds_settings_get(file->job->settings, "out-name");
    lvds_safe_name name = lvds_name_escape(given ? given : "lvds_words", LVDS_NAME_IDENTIFIER);
    if (lvds_find_choice(keywords, name.text) >= 0)
        name.text[strlen(name.text)] = '_';
    return name;
}

static lvds_status begin(lvds_row_file *file)
{
    lvds_rows_describe_words(file, "//");
    /* A header may be included twice in one program. */
    bool is_header = lvds_ends_with(file->job->path, ".h");
    lvds_spout_print(&file->out, "#include <stdint.h>\n\n%sconst uint%d_t %s[][%u] = {\n",
                     is_header ? "static " : "", file->plan->field_bits > 8 ? 32 : 8,
                     array_name(file).text, file->plan->field_count);
    return LVDS_OK;
}

static char *line(const lvds_row_file *file, const uint8_t *row, char *at)
{
    unsigned width = file->plan->field_bits;
    for (unsigned bit = 0; bit < file->row_bits; bit += width)
        at = lvds_put_row_hex(stpcpy(at, bit ? ", 0x" : "    {0x"), row, bit, width);
    return stpcpy(at, "},\n");
}

static lvds_status end(lvds_row_file *file)
{
    lvds_spout_print(&file->out, "};\nenum { %s_clocks = %" PRIu64 " };\n", array_name(file).text,
                     file->row);
    return LVDS_OK;
}

static const lvds_row_format format = {.begin = begin, .line = line, .end = end};

const lvds_writer_format lvds_c_array_writer = {
    "c", ".c|.h", LVDS_ROW_WRITER(&format, LVDS_WRITES_WORDS | LVDS_WRITES_NAME)};
