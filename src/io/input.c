#include "io/input.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/limits.h"
#include "io/file.h"
#include "io/layer.h"

struct lvds_input {
    lvds_context *context;
    char *name;
    unsigned flags;
    lvds_layer *file;
    lvds_layer *top;
    bool warned_of_gzip;
    int copy; /* the temporary file of lvds_input_as_file(), or -1 */
    uint64_t copy_size;
};

static lvds_status gunzip_if_needed(lvds_input *input)
{
    static const uint8_t magic[] = {0x1f, 0x8b, 0x08};
    if (input->flags & LVDS_INPUT_VERBATIM)
        return LVDS_OK;
    LVDS_TRY(lvds_layer_peek(input->file, sizeof magic));
    if (input->file->available < sizeof magic ||
        memcmp(input->file->next, magic, sizeof magic) != 0)
        return LVDS_OK;
    return lvds_push_gunzip(&input->top, &input->warned_of_gzip);
}

static lvds_status set_up(lvds_input *input, const char *path)
{
    const char *name = strcmp(path, "-") == 0 ? "standard input" : path;
    input->name = lvds_copy_text(input->context, name, strlen(name));
    if (!input->name)
        return LVDS_ERROR_MEMORY;
    lvds_status status =
        lvds_file_layer_open(input->context, path, input->name, input->flags, &input->file);
    input->top = input->file;
    return status == LVDS_OK ? gunzip_if_needed(input) : status;
}

lvds_status lvds_input_open(lvds_context *context, const char *path, unsigned flags,
                            lvds_input **input)
{
    *input = lvds_alloc(context, 1, sizeof **input);
    if (!*input)
        return LVDS_ERROR_MEMORY;
    **input = (lvds_input){.context = context, .flags = flags, .copy = -1};
    lvds_status status = set_up(*input, path);
    if (status != LVDS_OK) {
        lvds_input_free(*input);
        *input = NULL;
    }
    return status;
}

static void drop_upper_layers(lvds_input *input)
{
    while (input->top != input->file) {
        lvds_layer *below = input->top->below;
        lvds_layer_free(input->top);
        input->top = below;
    }
}

void lvds_input_free(lvds_input *input)
{
    if (!input)
        return;
    drop_upper_layers(input);
    lvds_layer_free(input->file);
    if (input->copy >= 0)
        close(input->copy);
    free(input->name);
    free(input);
}

const char *lvds_input_name(const lvds_input *input)
{
    return input->name;
}

uint64_t lvds_input_offset(const lvds_input *input)
{
    return input->top->offset;
}

bool lvds_input_size(const lvds_input *input, uint64_t *size)
{
    return input->top == input->file && lvds_file_layer_regular(input->file, size) >= 0;
}

lvds_status lvds_input_peek(lvds_input *input, size_t want, const uint8_t **bytes, size_t *have)
{
    lvds_status status = lvds_layer_peek(input->top, want);
    *bytes = input->top->next ? input->top->next : (const uint8_t *)"";
    *have = input->top->available;
    return status;
}

void lvds_input_consume(lvds_input *input, size_t count)
{
    lvds_layer_consume(input->top, count);
}

/* Consumes `count` bytes, copying them if there is a buffer. */
static lvds_status take(lvds_input *input, uint8_t *buffer, uint64_t count, uint64_t *taken)
{
    lvds_layer *top = input->top;
    for (*taken = 0; *taken < count;) {
        LVDS_TRY(lvds_layer_peek(top, 1));
        size_t step = (size_t)LVDS_MIN(count - *taken, top->available);
        if (step == 0)
            break;
        if (buffer)
            memcpy(buffer + *taken, top->next, step);
        lvds_layer_consume(top, step);
        *taken += step;
    }
    return LVDS_OK;
}

lvds_status lvds_input_read(lvds_input *input, void *buffer, size_t count, size_t *got)
{
    uint64_t taken = 0;
    lvds_status status = take(input, buffer, count, &taken);
    *got = (size_t)taken;
    return status;
}

lvds_status lvds_input_skip(lvds_input *input, uint64_t count)
{
    uint64_t taken = 0;
    LVDS_TRY(take(input, NULL, count, &taken));
    return taken == count ? LVDS_OK : LVDS_END;
}

lvds_status lvds_input_as_text(lvds_input *input)
{
    return lvds_push_text(&input->top);
}

lvds_status lvds_input_rewind(lvds_input *input)
{
    LVDS_TRY(lvds_file_layer_rewind(input->file));
    drop_upper_layers(input);
    return gunzip_if_needed(input);
}

lvds_status lvds_input_rewind_verbatim(lvds_input *input)
{
    input->flags |= LVDS_INPUT_VERBATIM;
    return lvds_input_rewind(input);
}

void lvds_input_settle(lvds_input *input)
{
    lvds_file_layer_settle(input->file);
}

static lvds_status copy_to_file(lvds_input *input)
{
    lvds_layer *top = input->top;
    LVDS_TRY(lvds_temporary_file(input->context, &input->copy));
    for (;;) {
        LVDS_TRY(lvds_layer_peek(top, 1));
        if (top->available == 0)
            return LVDS_OK;
        if (top->offset > LVDS_FREE_EXPANSION &&
            top->offset / LVDS_MAX_COPY_EXPANSION > input->file->offset)
            return lvds_fail(input->context, LVDS_ERROR_LIMIT,
                             "%s: it expands to over %d times its size, which is past the limit "
                             "for a temporary copy; gunzip it first",
                             input->name, LVDS_MAX_COPY_EXPANSION);
        LVDS_TRY(lvds_write_all(input->context, input->copy, "a temporary copy in $TMPDIR",
                                top->next, top->available));
        input->copy_size += top->available;
        lvds_layer_consume(top, top->available);
    }
}

lvds_status lvds_input_as_file(lvds_input *input, int *descriptor, uint64_t *size)
{
    if (lvds_input_size(input, size)) {
        *descriptor = lvds_file_layer_regular(input->file, size);
        return LVDS_OK;
    }
    if (input->copy < 0)
        LVDS_TRY(copy_to_file(input));
    *descriptor = input->copy;
    *size = input->copy_size;
    return LVDS_OK;
}

lvds_status lvds_input_read_text(lvds_input *input, char **text)
{
    *text = NULL;
    const uint8_t *bytes = NULL;
    size_t size = 0;
    LVDS_TRY(lvds_input_as_text(input));
    LVDS_TRY(lvds_input_peek(input, LVDS_MAX_DESCRIPTION + 1, &bytes, &size));
    if (size > LVDS_MAX_DESCRIPTION)
        return lvds_fail(input->context, LVDS_ERROR_LIMIT,
                         "%s: longer than the limit of %d bytes for a description; is it the right "
                         "file?",
                         input->name, LVDS_MAX_DESCRIPTION);
    if (memchr(bytes, '\0', size))
        return lvds_fail(input->context, LVDS_ERROR_INPUT,
                         "%s: holds binary data where text is wanted; is it the right file?",
                         input->name);
    *text = lvds_copy_text(input->context, (const char *)bytes, size);
    return *text ? LVDS_OK : LVDS_ERROR_MEMORY;
}
