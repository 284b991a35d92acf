#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool lvds_starts_with(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (lvds_lower(*text) != lvds_lower(*prefix))
            return false;
    return true;
}

bool lvds_same_word(const char *a, const char *b)
{
    return lvds_starts_with(a, b) && a[strlen(b)] == '\0';
}

bool lvds_ends_with(const char *text, const char *suffix)
{
    size_t length = strlen(text);
    size_t tail = strlen(suffix);
    return length >= tail && lvds_starts_with(text + length - tail, suffix);
}

char *lvds_trim(char *text)
{
    while (lvds_is_space(*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && lvds_is_space(text[length - 1]))
        text[--length] = '\0';
    return text;
}

char *lvds_next_item(char **rest, char separator)
{
    char *item = *rest;
    char *end = strchr(item, separator);
    if (end)
        *end++ = '\0';
    *rest = end;
    return lvds_trim(item);
}

int lvds_find_choice(const char *choices, const char *word)
{
    size_t wanted = strlen(word);
    for (int index = 0;; index++) {
        size_t length = strcspn(choices, "|");
        if (length == wanted && lvds_starts_with(choices, word))
            return index;
        if (choices[length] == '\0')
            return -1;
        choices += length + 1;
    }
}

size_t lvds_utf8_length(const char *text, size_t available)
{
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned lead = (unsigned char)text[0];
    if (lead < 0x80)
        return 1;
    size_t length = (size_t)__builtin_clz(~(lead << 24));
    if (length < 2 || length > 4 || length > available)
        return 0;
    uint32_t code = lead & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if (((unsigned char)text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | ((unsigned char)text[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code <= 0xdfff;
    return code < smallest[length] || code > 0x10ffff || surrogate ? 0 : length;
}

void lvds_make_printable(char *text)
{
    for (size_t left = strlen(text); left > 0;) {
        size_t length = lvds_utf8_length(text, left);
        if (length == 0 || ((unsigned char)*text < ' ' && *text != '\n') || *text == 0x7f) {
            *text = '?';
            length = 1;
        }
        text += length;
        left -= length;
    }
}

static bool make_room(lvds_string *string, size_t more)
{
    size_t needed = string->length + more + 1;
    if (needed <= string->room)
        return true;
    char *grown = realloc(string->text, needed * 2);
    if (!grown)
        return false;
    string->text = grown;
    string->room = needed * 2;
    return true;
}

void lvds_string_add(lvds_string *string, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0 || !make_room(string, (size_t)length)) {
        string->failed = true;
        return;
    }
    va_start(arguments, format);
    vsnprintf(string->text + string->length, (size_t)length + 1, format, arguments);
    va_end(arguments);
    string->length += (size_t)length;
}

void lvds_print_ini_text(const char *key, const char *text, lvds_string *out)
{
    lvds_string_add(out, "%s = ", key);
    for (; *text; text++) {
        bool special = (unsigned char)*text < ' ' || *text == ';' || *text == '#';
        lvds_string_add(out, "%c", special ? '_' : *text);
    }
    lvds_string_add(out, "\n");
}

const char *lvds_string_text(const lvds_string *string)
{
    return string->text ? string->text : "";
}

lvds_status lvds_string_check(lvds_context *context, const lvds_string *string)
{
    if (string->failed)
        return lvds_fail(context, LVDS_ERROR_MEMORY, "out of memory; free some and try again");
    return LVDS_OK;
}

void lvds_string_release(lvds_string *string)
{
    free(string->text);
    *string = (lvds_string){0};
}
