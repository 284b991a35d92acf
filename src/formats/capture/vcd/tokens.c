/* Cuts tokens out of the bytes that the input shows, asking for more where one is split. */
#include "formats/capture/vcd/tokens.h"

#include "base/limits.h"
#include "base/text.h"

lvds_status lvds_tokens_show(lvds_tokens *tokens, size_t want)
{
    if (tokens->start)
        lvds_input_consume(tokens->input, (size_t)(tokens->at - tokens->start));
    const uint8_t *bytes = NULL;
    size_t have = 0;
    lvds_status status = lvds_input_peek(tokens->input, want, &bytes, &have);
    tokens->start = tokens->at = (const char *)bytes;
    tokens->end = tokens->at + have;
    tokens->ended = have < want;
    return status;
}

uint64_t lvds_tokens_offset(const lvds_tokens *tokens)
{
    return lvds_input_offset(tokens->input) + (uint64_t)(tokens->at - tokens->start);
}

/* Shows more, keeping what is from `at` on. Doubling keeps a long token's rescans linear. */
static lvds_status widen(lvds_tokens *tokens)
{
    size_t kept = (size_t)(tokens->end - tokens->at);
    if (kept > LVDS_MAX_LINE)
        return lvds_fail(tokens->context, LVDS_ERROR_LIMIT,
                         "%s: the word at byte %llu is past the limit of %d bytes; is it a VCD?",
                         lvds_input_name(tokens->input),
                         (unsigned long long)lvds_tokens_offset(tokens), LVDS_MAX_LINE);
    return lvds_tokens_show(tokens, 2 * kept + 1);
}

static const char *pass_blanks(const char *at, const char *end, uint64_t *lines)
{
    uint64_t passed = 0;
    for (; at != end && lvds_vcd_is_blank(*at); at++)
        passed += *at == '\n';
    *lines = passed;
    return at;
}

/* Finds a token beyond `keep` bytes from `at`, which stay on show. With none to keep, blanks are
 * dropped as they are passed. */
static lvds_status find(lvds_tokens *tokens, size_t keep, lvds_token *token, const char **kept)
{
    for (;;) {
        uint64_t lines = 0;
        const char *first = pass_blanks(tokens->at + keep, tokens->end, &lines);
        const char *last = first;
        while (last != tokens->end && !lvds_vcd_is_blank(*last))
            last++;
        bool whole = last != tokens->end || tokens->ended;
        *kept = tokens->at;
        if (whole || keep == 0) {
            tokens->lines += lines;
            tokens->at = whole ? last : first;
        }
        if (whole) {
            *token = (lvds_token){first, (size_t)(last - first)};
            tokens->unterminated |= first != last && last == tokens->end;
            return first != last ? LVDS_OK : LVDS_END;
        }
        LVDS_TRY(widen(tokens));
    }
}

lvds_status lvds_tokens_next(lvds_tokens *tokens, lvds_token *token)
{
    const char *kept = NULL;
    return find(tokens, 0, token, &kept);
}

lvds_status lvds_tokens_after(lvds_tokens *tokens, lvds_token *latest, lvds_token *token)
{
    tokens->at = latest->text;
    return find(tokens, latest->length, token, &latest->text);
}

lvds_status lvds_tokens_skip_section(lvds_tokens *tokens)
{
    lvds_token token;
    do
        LVDS_TRY(lvds_tokens_next(tokens, &token));
    while (!lvds_token_is(token, "$end"));
    return LVDS_OK;
}

void lvds_tokens_skip_line(lvds_tokens *tokens)
{
    while (tokens->at != tokens->end && *tokens->at != '\n' && *tokens->at != '\r')
        tokens->at++;
}

bool lvds_token_is(lvds_token token, const char *word)
{
    for (size_t i = 0; i < token.length; i++)
        if (lvds_lower(token.text[i]) != word[i])
            return false;
    return word[token.length] == '\0';
}
