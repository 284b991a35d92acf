#include "support/scene.h"

#include <stdio.h>
#include <string.h>

#include "link/mode.h"
#include "support/test.h"

enum { DE = 0x40, DE_LANE = 2, LATE = 7, TEXT_SIZE = 1 << 14, MOST_GAPS = 8 };

typedef struct playing {
    scene given;
    lvds_symbols symbols;
    size_t gaps[MOST_GAPS];
    size_t gap_count;
    char frames[TEXT_SIZE];
    size_t length;
    uint64_t delivered;
} playing;

static bool de_at(char kind, int x)
{
    const bool inside = x >= 0 && x < SCENE_WIDTH;
    switch (kind) {
    case '_':
        return false;
    case 'g':
        return x == 17;
    case 's':
        return inside && x < 11;
    case 'l':
        return x >= 0 && x < SCENE_WIDTH + 3;
    case 'r':
        return inside && x >= 15;
    case 'd':
        return inside && x != 1 && x != 25;
    case 'e':
        return inside || x == -3;
    case 'b':
        return x >= 0;
    default:
        return inside;
    }
}

/* Lane 0, which is the low six bits of red, is never 0 and tells clock and link. */
static uint8_t red_at(uint64_t clock, unsigned link)
{
    return (uint8_t)(1 + (clock + 13 * link) % 61);
}

static void send(playing *play)
{
    const scene *given = &play->given;
    const size_t room = strlen(given->script) * (SCENE_PERIOD + LATE);
    CHECK_OK(lvds_symbols_alloc(test_context(), &given->mode, room, &play->symbols));
    size_t sent = 0;
    for (const char *kind = given->script; *kind; kind++) {
        const bool bridged = kind > given->script && kind[-1] == 'b';
        const int clocks = *kind == '|' ? 0 : SCENE_PERIOD + (*kind == 'j' ? LATE : 0);
        if (*kind == '|')
            play->gaps[play->gap_count++] = sent - given->skip_start;
        for (int x = -SCENE_BEFORE; x < clocks - SCENE_BEFORE; x++) {
            if (sent++ < given->skip_start)
                continue;
            const size_t at = sent - 1 - given->skip_start;
            for (unsigned link = 0; link < given->mode.links; link++)
                play->symbols.lane[link][0][at] = red_at(at, link);
            play->symbols.lane[0][DE_LANE][at] = de_at(*kind, x) || (bridged && x < 0) ? DE : 0;
        }
    }
    play->symbols.clocks = sent - given->skip_start - given->skip_end;
}

static void check_row(const playing *play, const lvds_frame *frame, uint32_t y)
{
    const lvds_line *line = &frame->lines[y];
    lvds_mode mode = play->given.mode;
    mode.h.active = frame->picture.width;
    /* A line whose start is not in the capture keeps its place by its end. */
    const bool by_end = line->first_clock + line->clocks <= SCENE_WIDTH &&
                        line->state == LVDS_LINE_CUT && line->clocks &&
                        line->first_clock + line->clocks < play->symbols.clocks;
    const uint32_t skipped = by_end ? mode.h.active / mode.links - line->clocks : 0;
    CHECK_EQUAL(line->skipped, skipped);
    size_t wrong = 0;
    for (uint32_t x = 0; x < mode.h.active; x++) {
        uint32_t clock = 0;
        uint16_t rgb[3];
        const unsigned link = lvds_mode_locate(&mode, x, &clock);
        const bool sent = clock >= skipped && clock - skipped < line->clocks;
        lvds_picture_get(&frame->picture, x, y, rgb);
        wrong += rgb[0] >> 8 != (sent ? red_at(line->first_clock + clock - skipped, link) : 0);
    }
    CHECK_EQUAL(wrong, 0);
}

static lvds_status record(void *user, const lvds_frame *frame)
{
    playing *play = user;
    uint32_t damaged = 0;
    CHECK_EQUAL(frame->index, play->delivered++);
    CHECK(play->length + frame->picture.height + 4 < TEXT_SIZE);
    if (play->length)
        play->frames[play->length++] = ' ';
    play->frames[play->length++] = frame->complete ? '[' : '(';
    for (uint32_t y = 0; y < frame->picture.height; y++) {
        const char state = ".slmc"[frame->lines[y].state];
        play->frames[play->length++] = state;
        damaged += state != '.' && state != 'c';
        check_row(play, frame, y);
    }
    play->frames[play->length++] = frame->complete ? ']' : ')';
    CHECK_EQUAL(frame->damaged_lines, damaged);
    return LVDS_OK;
}

/* In runs of up to `longest` clocks, or of all there are if it is 0. */
static void decode(playing *play, uint32_t longest)
{
    lvds_decoder *decoder = NULL;
    size_t gap = 0;
    play->length = play->delivered = 0;
    test_forget_messages();
    CHECK_OK(
        lvds_decoder_create(test_context(), &play->given.mode, LVDS_BGRA, record, play, &decoder));
    for (size_t at = 0; at < play->symbols.clocks;) {
        const bool after_gap = gap < play->gap_count && play->gaps[gap] == at;
        gap += after_gap;
        size_t clocks = (gap < play->gap_count ? play->gaps[gap] : play->symbols.clocks) - at;
        const size_t most = longest ? 1 + lvds_random_below(test_random(), longest) : clocks;
        lvds_symbols run = lvds_symbols_slice(&play->symbols, at, LVDS_MIN(clocks, most));
        run.after_gap = after_gap;
        CHECK_OK(lvds_decoder_feed(decoder, &run));
        at += run.clocks;
    }
    CHECK_OK(lvds_decoder_finish(decoder));
    lvds_decoder_free(decoder);
    play->frames[play->length] = '\0';
}

const char *scene_decode(scene given)
{
    static playing play;
    static char frames[TEXT_SIZE];
    static char warnings[TEXT_SIZE];
    given.mode.mapping = *lvds_mapping_find("vesa-24");
    given.mode.links = LVDS_MAX(given.mode.links, 1U);
    play = (playing){.given = given};
    send(&play);
    decode(&play, 0);
    memcpy(frames, play.frames, sizeof frames);
    snprintf(warnings, sizeof warnings, "%s", test_warnings());
    for (uint32_t longest = 1; longest < 1000; longest *= 16) {
        decode(&play, longest);
        CHECK_TEXT(play.frames, frames);
        CHECK_TEXT(test_warnings(), warnings);
    }
    lvds_symbols_release(&play.symbols);
    return frames;
}
