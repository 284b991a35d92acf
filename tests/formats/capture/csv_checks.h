/* What the tests of the CSV reader share. */
#ifndef LVDS_TESTS_CSV_CHECKS_H
#define LVDS_TESTS_CSV_CHECKS_H

#include <string.h>

#include "formats/capture/csv/csv.h"
#include "support/files/transcript.h"
#include "support/test.h"

static transcript got;

/* `name` may be NULL for no setting. */
static inline lvds_status read_csv_with(const char *name, const char *value, const char *text)
{
    lvds_settings *settings = NULL;
    test_forget_messages();
    CHECK_OK(lvds_settings_create(test_context(), &settings));
    static const lvds_setting_spec specs[] = {LVDS_CSV_SETTINGS};
    for (size_t i = 0; name && i < LVDS_COUNT(specs); i++)
        if (strcmp(specs[i].option.name, name) == 0)
            CHECK_OK(lvds_settings_store(test_context(), settings, &specs[i], value));
    lvds_status status =
        transcribe(test_context(), &lvds_csv_reader, settings, text, strlen(text), &got);
    lvds_settings_free(settings);
    return status;
}

static inline lvds_status read_csv(const char *text)
{
    return read_csv_with(NULL, NULL, text);
}

#define CHECK_VALUES(wanted) CHECK_TEXT(lvds_string_text(&got.values), wanted)
#define CHECK_READS(text, wanted)                                                                  \
    (CHECK_OK(read_csv(text)), CHECK_VALUES(wanted), CHECK_TEXT(test_warnings(), ""))
#define CHECK_WARNS(text, wanted, part)                                                            \
    (CHECK_OK(read_csv(text)), CHECK_VALUES(wanted), CHECK_CONTAINS(test_warnings(), part))
#define CHECK_REFUSES(text, part) CHECK_FAILS(read_csv(text), LVDS_ERROR_INPUT, part)
#define CHECK_EVEN(rate) (CHECK(!got.info.timed), CHECK_NEAR(got.info.sample_rate, rate, 1e-3))
#define CHECK_TICKS(wanted) CHECK_TEXT(lvds_string_text(&got.ticks), wanted)

#endif
