/* Encodes a gradient for a dual-link JEIDA panel, prints the first pixel's symbols, and decodes the
 * stream back. With a capture and a PNG as arguments, decodes the first complete frame instead.
 *
 *     cc example.c $(pkg-config --cflags --libs lvds)
 */
#include <lvds/lvds.h>

#include <stdio.h>

static lvds_status print_frame(void *user, const lvds_frame *frame)
{
    (void)user;
    uint16_t rgb[3];
    lvds_picture_get(&frame->picture, 63, 47, rgb);
    printf("decoded %ux%u, last pixel %d %d %d\n", frame->picture.width, frame->picture.height,
           rgb[0] >> 8, rgb[1] >> 8, rgb[2] >> 8);
    return LVDS_OK;
}

static void print_first_pixel(const lvds_mode *mode, const lvds_symbols *symbols)
{
    size_t line = mode->v.sync + mode->v.back_porch;
    size_t clock = (line * mode->h.total + mode->h.sync + mode->h.back_porch) / mode->links;
    printf("first pixel:");
    for (unsigned lane = 0; lane < mode->mapping.lanes; lane++)
        printf(" %02x", symbols->lane[0][lane][clock]);
    printf("\n");
}

static lvds_status there_and_back(lvds_context *context)
{
    static uint8_t pixels[48][64][3];
    for (int y = 0; y < 48; y++) {
        for (int x = 0; x < 64; x++) {
            pixels[y][x][0] = (uint8_t)(4 * x);
            pixels[y][x][1] = (uint8_t)(5 * y);
            pixels[y][x][2] = 255;
        }
    }
    lvds_picture picture = {64, 48, LVDS_RGB24, sizeof pixels[0], (uint8_t *)pixels};
    lvds_mode mode = {
        .mapping = *lvds_mapping_find("jeida-24"), .links = 2, .h.active = 64, .v.active = 48};
    lvds_symbols symbols = {0};
    lvds_encoder *encoder = NULL;
    lvds_decoder *decoder = NULL;

    lvds_status status = lvds_mode_complete(context, &mode);
    if (status == LVDS_OK)
        status = lvds_symbols_alloc(context, &mode, lvds_mode_frame_clocks(&mode), &symbols);
    if (status == LVDS_OK)
        status = lvds_encoder_create(context, &mode, &encoder);
    if (status == LVDS_OK)
        status = lvds_encode_frame(encoder, &picture, &symbols);
    if (status == LVDS_OK) {
        print_first_pixel(&mode, &symbols);
        status = lvds_decoder_create(context, &mode, LVDS_RGB24, print_frame, NULL, &decoder);
    }
    if (status == LVDS_OK)
        status = lvds_decoder_feed(decoder, &symbols);
    if (status == LVDS_OK)
        status = lvds_decoder_finish(decoder);

    lvds_decoder_free(decoder);
    lvds_encoder_free(encoder);
    lvds_symbols_release(&symbols);
    return status;
}

typedef struct saving {
    lvds_context *context;
    const char *path;
} saving;

static lvds_status save_frame(void *user, const lvds_frame *frame)
{
    const saving *job = user;
    if (!frame->complete)
        return LVDS_OK;
    lvds_status status = lvds_png_save(job->context, job->path, &frame->picture);
    if (status != LVDS_OK)
        return status;
    printf("saved %s\n", job->path);
    return LVDS_END; /* one is enough */
}

static lvds_status decode_capture(lvds_context *context, const char *capture, const char *png)
{
    saving job = {context, png};
    lvds_source *source = NULL;
    lvds_decoder *decoder = NULL;
    const lvds_symbols *symbols = NULL;

    lvds_status status = lvds_source_open(context, &capture, 1, NULL, &source);
    if (status == LVDS_OK) {
        printf("read as %s\n", lvds_report_text(lvds_source_reading(source), "options"));
        status = lvds_decoder_create(context, lvds_source_mode(source), LVDS_RGB24, save_frame,
                                     &job, &decoder);
    }
    while (status == LVDS_OK) {
        status = lvds_source_read(source, &symbols);
        if (status == LVDS_END) {
            status = lvds_decoder_finish(decoder);
            break;
        }
        if (status == LVDS_OK)
            status = lvds_decoder_feed(decoder, symbols);
    }

    lvds_decoder_free(decoder);
    lvds_source_free(source);
    return status;
}

static void print_message(void *user, lvds_level level, const char *text)
{
    (void)user;
    fprintf(stderr, "%s: %s\n", level == LVDS_WARNING ? "warning" : "note", text);
}

int main(int argc, char **argv)
{
    lvds_context *context = lvds_context_create();
    if (!context)
        return 1;
    lvds_context_on_message(context, print_message, NULL);
    lvds_status status =
        argc == 3 ? decode_capture(context, argv[1], argv[2]) : there_and_back(context);
    if (status < 0)
        fprintf(stderr, "error: %s\n", lvds_context_error(context));
    lvds_context_free(context);
    return status < 0;
}
