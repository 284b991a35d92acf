/* A list of faults, then a line feed and any symbols: injects the one into the other. With
 * no faults it measures and diagnoses the symbols instead, which is far slower. */
#include <lvds/lvds.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/inject.h"
#include "analysis/measure/meter.h"
#include "fuzz/fuzz.h"

static void examine(lvds_context *context, const lvds_mode *mode, const lvds_symbols *symbols)
{
    uint8_t pixels[3][18] = {{1, 200, 77, 9, 255}, {128, 3, 0, 64, 250, 31, 90}, {255, 255, 17}};
    lvds_picture picture = {6, 3, LVDS_RGB24, sizeof pixels[0], pixels[0]};
    lvds_picture difference;
    lvds_report *report = NULL;
    lvds_diagnose(context, mode, symbols, &picture, NULL, &report, &difference);
    lvds_picture_release(&difference);
    lvds_report_free(report);

    lvds_meter *meter = NULL;
    lvds_measurements measurements;
    if (lvds_meter_create(context, mode, NULL, &meter) == LVDS_OK &&
        lvds_meter_feed(meter, symbols) == LVDS_OK && lvds_meter_finish(meter) == LVDS_OK)
        lvds_meter_read(meter, &measurements);
    lvds_meter_free(meter);
}

static void inject(lvds_context *context, const lvds_settings *settings, uint8_t *bytes,
                   size_t size)
{
    lvds_mode mode = {*lvds_mapping_find("jeida-18"), 2, .h = {6, 10}};
    lvds_symbols symbols = {size / 6};
    for (size_t i = 0; i < 6; i++)
        symbols.lane[i / 3][i % 3] = bytes + i * symbols.clocks;
    lvds_injector *injector = NULL;
    lvds_impairments impairments;
    lvds_symbols out;
    if (!lvds_settings_get(settings, "fault"))
        examine(context, &mode, &symbols);
    else if (lvds_injector_create(context, &mode, settings, &injector, &impairments) == LVDS_OK &&
             injector)
        lvds_injector_apply(injector, &symbols, &out);
    lvds_injector_free(injector);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lvds_context *context = lvds_context_create();
    lvds_settings *settings = NULL;
    char *text = calloc(size + 1, 1);
    if (context && text && lvds_settings_create(context, &settings) == LVDS_OK) {
        for (size_t i = 0; i < size; i++)
            text[i] = (char)(data[i] & 0x7f);
        size_t length = strcspn(text, "\n");
        text[length] = '\0';
        if (length == 0 || lvds_settings_set(context, settings, "fault", text) == LVDS_OK)
            inject(context, settings, (uint8_t *)text + length + 1,
                   size - LVDS_MIN(length + 1, size));
    }
    free(text);
    lvds_settings_free(settings);
    lvds_context_free(context);
    return 0;
}
