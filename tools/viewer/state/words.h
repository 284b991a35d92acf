/* The viewer's state in words: the rows of the side panel and the short texts around the
 * picture. */
#ifndef VIEW_WORDS_H
#define VIEW_WORDS_H

#include "state/viewer.h"

typedef enum tone { TONE_PLAIN, TONE_DIM, TONE_GOOD, TONE_WARNING, TONE_BAD } tone;

/* By value, so that `.text` can be an argument. What does not fit is cut off. */
typedef struct phrase {
    char text[256];
} phrase;

phrase say(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Adds to a list, with a dot between its items. */
void phrase_add(phrase *list, const char *item);
tone tone_of_severity(severity level);

/* How the reading differs from the source's, and what is isolated; "" if in no way. */
phrase words_changes(const viewer *view);
phrase words_position(const viewer *view);
/* What is wrong with the frame, or how it differs from the expected one. */
phrase words_frame(const viewer *view, tone *colour);
/* How many of the frame's pixels are doubtful; "" if there is nothing to say. */
phrase words_doubts(const viewer *view);
/* How often a bit with this margin is wrong, as "1 in 130". */
phrase words_odds(int margin);
/* What the threads are doing; "" if nothing. */
phrase words_progress(const viewer *view);
/* With enough digits to tell one clock from the next. */
phrase words_time(double seconds);
/* "short", "missing" and so on, or NULL for a good line. */
const char *words_line_fault(const lvds_line *line);

typedef enum row_kind {
    ROW_HEADING,
    ROW_PAIR,
    ROW_VERDICT,
    ROW_REMARK,
    ROW_PARAGRAPH,
    ROW_LANE
} row_kind;

typedef struct side_row {
    row_kind kind;
    const char *label;
    const char *value;
    tone colour;
    /* Of a lane. */
    const char *detail;
    const lvds_picture *eye;
    bool chosen;
} side_row;

/* The row is valid during the call. */
typedef void (*row_handler)(void *user, const side_row *row);
void side_rows(viewer *view, row_handler handler, void *user);

#endif
