/* Any bytes as a CSV capture. */
#include "formats/capture/csv/csv.h"
#include "fuzz/fuzz.h"
#include "support/files/transcript.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lvds_context *context = lvds_context_create();
    transcript got = {0};
    transcribe(context, &lvds_csv_reader, NULL, data, size, &got);
    transcript_release(&got);
    lvds_context_free(context);
    return 0;
}
