/* Any bytes as an oscilloscope's binary file. */
#include "formats/capture/scope/scope.h"
#include "fuzz/fuzz.h"
#include "support/files/transcript.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lvds_context *context = lvds_context_create();
    transcript got = {0};
    const lvds_reader_format *formats[] = {&lvds_keysight_reader, &lvds_lecroy_reader,
                                           &lvds_tek_reader};
    for (size_t i = 0; i < LVDS_COUNT(formats); i++)
        transcribe(context, formats[i], NULL, data, size, &got);
    transcript_release(&got);
    lvds_context_free(context);
    return 0;
}
