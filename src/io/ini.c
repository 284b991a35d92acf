#include "io/ini.h"

#include <ini.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

enum { LINE_SIZE = 256 };

typedef struct ini_reading {
    lvds_context *context;
    const char *rest;
    bool started; /* a section or a key has been seen */
    int line;
    lvds_status status;
    lvds_ini_handler handler;
    void *user;
    bool verbatim;
    lvds_string value; /* of the line, if verbatim */
} ini_reading;

/* Copies a line, with the no-break spaces of pasted text as plain ones. */
static void copy_line(const char *from, size_t length, char *to)
{
    for (size_t i = 0; i < length; i++) {
        if (i + 1 < length && memcmp(from + i, "\xc2\xa0", 2) == 0) {
            *to++ = ' ';
            i++;
        } else {
            *to++ = from[i];
        }
    }
    *to = '\0';
}

/* Takes a line's value out of inih's hands, and returns the length of the rest. */
static size_t keep_value(ini_reading *reading, const char *line, size_t length)
{
    size_t key = strcspn(line, "=:\r\n");
    if (key >= length || *line == '[')
        return length;
    lvds_string_release(&reading->value);
    lvds_string_add(&reading->value, "%.*s ", (int)(length - key - 1), line + key + 1);
    reading->status = lvds_string_check(reading->context, &reading->value);
    return reading->status == LVDS_OK ? key + 1 : 0;
}

/* Gives inih one line without its indentation, which it would take for a continuation. Comments
 * of any length, and a title above the first section, become empty lines. */
static char *next_line(char *line, int size, void *user)
{
    ini_reading *reading = user;
    if (*reading->rest == '\0' || reading->status != LVDS_OK)
        return NULL;
    const char *start = reading->rest + strspn(reading->rest, " \t");
    size_t length = strcspn(start, "\r\n");
    const char *end = start + length;
    reading->rest = end + (end[0] == '\r' && end[1] == '\n' ? 2 : end[0] != '\0');
    reading->line++;
    bool comment = *start == ';' || *start == '#';
    reading->started |= !comment && (*start == '[' || memchr(start, '=', length));
    bool title = !reading->started && (!memchr(start, ':', length) || strchr(end, '['));
    if (comment || title)
        length = 0;
    if (reading->verbatim)
        length = keep_value(reading, start, length);
    int longest = LVDS_MIN(size, LINE_SIZE) - 2;
    if (length > (size_t)longest) {
        reading->status = lvds_fail(reading->context, LVDS_ERROR_LIMIT,
                                    "the line is longer than the limit of %d bytes", longest);
        return NULL;
    }
    char copy[LINE_SIZE];
    copy_line(start, length, copy);
    snprintf(line, (size_t)size, "%s\n", lvds_trim(copy));
    return line;
}

static char *lower_copy(const char *text, char copy[LINE_SIZE])
{
    snprintf(copy, LINE_SIZE, "%s", text);
    for (char *at = copy; *at; at++)
        *at = lvds_lower(*at);
    return lvds_trim(copy);
}

static int take_pair(void *user, const char *section, const char *key, const char *value)
{
    ini_reading *reading = user;
    char section_copy[LINE_SIZE];
    char key_copy[LINE_SIZE];
    if (reading->value.text)
        value = lvds_trim(reading->value.text);
    reading->status = reading->handler(reading->user, lower_copy(section, section_copy),
                                       lower_copy(key, key_copy), value ? value : "");
    return 1;
}

static lvds_status parse(ini_reading *reading, const char *name)
{
    lvds_context *context = reading->context;
    int bad_line = ini_parse_stream(next_line, reading, take_pair, reading);
    lvds_string_release(&reading->value);
    if (bad_line < 0)
        return lvds_fail(context, LVDS_ERROR_MEMORY, "%s: out of memory", name);
    if (bad_line > 0)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s:%d: neither '[section]' nor 'key = value'; start a comment with ';'",
                         name, bad_line);
    if (reading->status < 0)
        lvds_place_error(context, "%s:%d", name, reading->line);
    return reading->status;
}

lvds_status lvds_ini_parse(lvds_context *context, const char *name, const char *text,
                           lvds_ini_handler handler, void *user)
{
    return parse(&(ini_reading){context, text, .handler = handler, .user = user}, name);
}

lvds_status lvds_ini_parse_verbatim(lvds_context *context, const char *name, const char *text,
                                    lvds_ini_handler handler, void *user)
{
    return parse(&(ini_reading){context, text, .handler = handler, .user = user, .verbatim = true},
                 name);
}
