#include "formats/panel/mapping_file.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "formats/panel/values.h"
#include "io/ini.h"
#include "io/input.h"

static const char *const keys[] = {"lane0", "lane1", "lane2", "lane3", "lane4", "name", "version"};

static lvds_status read_lane(lvds_context *context, char *value, uint8_t slots[LVDS_SLOTS])
{
    /* Word processors turn "--" into an en or em dash. */
    static const char reserved[] = "-|x|0|res|reserved|\xe2\x80\x93|\xe2\x80\x94";
    unsigned count = 0;
    for (const char *word; (word = lvds_next_word(&value)); count++) {
        int bit = lvds_find_choice(reserved, word) >= 0 ? LVDS_BIT_RESERVED : lvds_bit_parse(word);
        if (bit < 0)
            return lvds_fail(context, LVDS_ERROR_INPUT,
                             "'%s' is not a bit; write R0 to R9, G0 to G9, B0 to B9, DE, HS, VS or "
                             "-- for reserved",
                             word);
        if (count < LVDS_SLOTS)
            slots[count] = (uint8_t)bit;
    }
    if (count != LVDS_SLOTS)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "the lane lists %u bits; give 7, slot 0 first, with -- for reserved",
                         count);
    return LVDS_OK;
}

lvds_status lvds_mapping_draft_set(lvds_context *context, lvds_mapping_draft *draft,
                                   const char *key, char *value)
{
    if (strcmp(key, "name") == 0)
        return lvds_read_text(context, value, draft->mapping.name, sizeof draft->mapping.name);
    if (strcmp(key, "version") == 0)
        return lvds_read_version(context, value, LVDS_PANEL_VERSION);
    const char *number = lvds_starts_with(key, "lane") ? key + 4 + strspn(key + 4, " _-") : "";
    if (number[0] < '0' || number[0] >= '0' + LVDS_MAX_LANES || number[1] != '\0')
        return lvds_unknown_key(context, "key", key, keys, LVDS_COUNT(keys));
    unsigned lane = (unsigned)(number[0] - '0');
    if (draft->lanes_seen >> lane & 1)
        return lvds_fail(context, LVDS_ERROR_INPUT, "lane%u is given twice; remove one", lane);
    draft->lanes_seen |= 1U << lane;
    return read_lane(context, value, draft->mapping.slots[lane]);
}

static uint8_t depth_of(const lvds_mapping *mapping)
{
    unsigned depth = 0;
    for (unsigned i = 0; i < mapping->lanes * (unsigned)LVDS_SLOTS; i++) {
        unsigned bit = mapping->slots[i / LVDS_SLOTS][i % LVDS_SLOTS];
        if (bit < LVDS_BIT_DE)
            depth = LVDS_MAX(depth, bit % LVDS_BIT_G + 1);
    }
    return (uint8_t)depth;
}

lvds_status lvds_mapping_draft_finish(lvds_context *context, const char *file,
                                      lvds_mapping_draft *draft)
{
    lvds_mapping *mapping = &draft->mapping;
    mapping->lanes = (uint8_t)__builtin_ctz(~draft->lanes_seen);
    if (mapping->lanes < 3 || draft->lanes_seen >> mapping->lanes)
        return lvds_fail(context, LVDS_ERROR_INPUT,
                         "%s: lane%u is missing; a mapping has lines such as 'lane0 = G0 R5 R4 R3 "
                         "R2 R1 R0' for 3 to 5 lanes, counted from 0",
                         file, mapping->lanes);
    mapping->depth = depth_of(mapping);
    /* Reports name mappings, so an edited copy must not pass for the original. */
    const lvds_mapping *namesake = lvds_mapping_find(mapping->name);
    if (mapping->name[0] == '\0' || (namesake && !lvds_mapping_equal(namesake, mapping)))
        snprintf(mapping->name, sizeof mapping->name, "custom");
    if (lvds_mapping_check(context, mapping) == LVDS_OK)
        return LVDS_OK;
    lvds_place_error(context, "%s", file);
    return LVDS_ERROR_INPUT;
}

typedef struct mapping_reading {
    lvds_context *context;
    lvds_mapping_draft draft;
} mapping_reading;

static lvds_status take_pair(void *user, const char *section, const char *key, const char *value)
{
    mapping_reading *reading = user;
    if (section[0] != '\0' && strcmp(section, "mapping") != 0)
        return lvds_fail(reading->context, LVDS_ERROR_INPUT,
                         "a mapping file has only the section [mapping], not [%s]; give a panel "
                         "file to --panel",
                         section);
    char copy[LVDS_VALUE_SIZE];
    return lvds_mapping_draft_set(reading->context, &reading->draft, key,
                                  lvds_clean_value(value, copy));
}

static lvds_status read_file(lvds_context *context, const char *path, lvds_mapping *mapping)
{
    lvds_input *input = NULL;
    LVDS_TRY(lvds_input_open(context, path, 0, &input));
    mapping_reading reading = {.context = context};
    char *text = NULL;
    lvds_status status = lvds_input_read_text(input, &text);
    if (status == LVDS_OK)
        status = lvds_ini_parse(context, lvds_input_name(input), text, take_pair, &reading);
    if (status == LVDS_OK)
        status = lvds_mapping_draft_finish(context, lvds_input_name(input), &reading.draft);
    if (status == LVDS_OK)
        *mapping = reading.draft.mapping;
    free(text);
    lvds_input_free(input);
    return status;
}

static lvds_status fail_unknown(lvds_context *context, const char *name)
{
    static const struct {
        const char *name;
        const char *advice;
    } other_names[] = {
        {"spwg", "SPWG means vesa-24, or in V4L2 jeida-18"},
        {"format1", "TI's Format 1 is jeida-24"},
        {"format2", "TI's Format 2 is vesa-24"},
        {"openldi", "OpenLDI is used for both vesa-24 and jeida-24"},
        {"vesa-18", "the 18-bit table is jeida-18, which is also lanes 0 to 2 of vesa-24"},
    };
    for (size_t i = 0; i < LVDS_COUNT(other_names); i++)
        if (lvds_starts_with(name, other_names[i].name))
            return lvds_fail(context, LVDS_ERROR_USAGE, "no mapping is named '%s': %s", name,
                             other_names[i].advice);
    const char *names[8];
    size_t count = 0;
    for (; lvds_mapping_at(count); count++)
        names[count] = lvds_mapping_at(count)->name;
    return lvds_unknown_key(context, "mapping or file", name, names, count);
}

lvds_status lvds_mapping_load(lvds_context *context, const char *name, lvds_mapping *mapping)
{
    const lvds_mapping *built_in = lvds_mapping_find(name);
    if (built_in) {
        *mapping = *built_in;
        return LVDS_OK;
    }
    if (strpbrk(name, "./") || access(name, F_OK) == 0)
        return read_file(context, name, mapping);
    return fail_unknown(context, name);
}
