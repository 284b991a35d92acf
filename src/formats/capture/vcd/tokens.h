/* The words of a VCD, which white space separates whatever the lines are. */
#ifndef LVDS_FORMATS_CAPTURE_VCD_TOKENS_H
#define LVDS_FORMATS_CAPTURE_VCD_TOKENS_H

#include "io/input.h"

/* Valid until more is read. */
typedef struct lvds_token {
    const char *text;
    size_t length;
} lvds_token;

/* Start from {context, input}. */
typedef struct lvds_tokens {
    lvds_context *context;
    lvds_input *input;
    const char *start; /* of the bytes that the input shows */
    const char *at;
    const char *end;
    bool ended;        /* nothing follows `end` */
    bool unterminated; /* the latest token ran into the end of the file */
    uint64_t lines;    /* line ends passed, except by code that moves `at` itself */
} lvds_tokens;

/* Control characters count as white space, for the NULs that pad a crashed simulator's file. */
static inline bool lvds_vcd_is_blank(char c)
{
    return (uint8_t)c <= ' ';
}

/* LVDS_END if there is none. */
lvds_status lvds_tokens_next(lvds_tokens *tokens, lvds_token *token);
/* The same, but keeps `latest`, the token just read, valid. */
lvds_status lvds_tokens_after(lvds_tokens *tokens, lvds_token *latest, lvds_token *token);
/* Passes the next "$end". */
lvds_status lvds_tokens_skip_section(lvds_tokens *tokens);
/* Passes what is on show of this line. */
void lvds_tokens_skip_line(lvds_tokens *tokens);
/* Puts `want` bytes after `at` on show, unless the file ends first. */
lvds_status lvds_tokens_show(lvds_tokens *tokens, size_t want);
uint64_t lvds_tokens_offset(const lvds_tokens *tokens);

/* Ignores letter case; `word` is in lower case. */
bool lvds_token_is(lvds_token token, const char *word);

#endif
