/* Words and growing strings. Nothing here depends on the locale. */
#ifndef LVDS_BASE_TEXT_H
#define LVDS_BASE_TEXT_H

#include "base/context.h"

static inline bool lvds_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool lvds_is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline char lvds_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

/* These three ignore letter case. */
bool lvds_same_word(const char *a, const char *b);
bool lvds_starts_with(const char *text, const char *prefix);
bool lvds_ends_with(const char *text, const char *suffix);

/* Cuts white space off the end in place and returns the first character that is not white. */
char *lvds_trim(char *text);
/* Cuts the next item, trimmed, off a list in place. `rest` is NULL after the last one. */
char *lvds_next_item(char **rest, char separator);
/* The index of `word` among choices written "a|b|c", in any letter case, or -1. */
int lvds_find_choice(const char *choices, const char *word);

/* The length of the UTF-8 character at `text`, or 0 if it is not valid. */
size_t lvds_utf8_length(const char *text, size_t available);
/* Replaces control characters other than line feeds, and bytes that are not UTF-8, with '?'. */
void lvds_make_printable(char *text);

/* A string that grows. Start from {0}; a failed allocation is remembered, so check once. */
typedef struct lvds_string {
    char *text;
    size_t length;
    size_t room;
    bool failed;
} lvds_string;

void lvds_string_add(lvds_string *string, const char *format, ...) LVDS_PRINTF(2, 3);
/* Adds the INI line "key = text", with whatever would end the value early made harmless. */
void lvds_print_ini_text(const char *key, const char *text, lvds_string *out);
/* The text so far, never NULL. */
const char *lvds_string_text(const lvds_string *string);
lvds_status lvds_string_check(lvds_context *context, const lvds_string *string);
void lvds_string_release(lvds_string *string);

#endif
