/* The frame that every command runs in: its options, messages, progress and exit status. */
#ifndef LVDS_CLI_H
#define LVDS_CLI_H

#include <lvds/lvds.h>

#define CLI_PRINTF(string, first) __attribute__((format(printf, string, first)))

/* Returns from the caller on anything but LVDS_OK. */
#define CLI_TRY(call)                                                                              \
    do {                                                                                           \
        lvds_status tried_ = (call);                                                               \
        if (tried_ != LVDS_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

enum { CLI_MAX_OWN_OPTIONS = 24, CLI_MESSAGE_SIZE = 2048 };

typedef struct cli cli;

/* Help, the manual page and completion are all made from these. The file commands/NAME.c defines
 * `const cli_command cli_NAME_command`, and the build lists it. */
typedef struct cli_command {
    const char *name;
    const char *operands; /* as the usage line shows them: "CAPTURE... -o OUT" */
    const char *summary;
    const char *description;
    const char *const *examples; /* whole command lines; NULL ends the list */
    const char *const *groups;   /* of library settings that it takes; NULL ends the list */
    const lvds_option *options;  /* its own, ending in {0}; "output" is also -o */
    size_t min_operands;
    size_t max_operands;
    /* An error's message is that of cli_fail(), or else the context's. LVDS_END is success. */
    lvds_status (*run)(cli *run);
} cli_command;

struct cli {
    const cli_command *command;
    char **arguments; /* as they were typed, from the command's name on */
    lvds_context *context;
    lvds_settings *settings;
    const char **operands;
    size_t operand_count;
    const char *own_values[CLI_MAX_OWN_OPTIONS];
    unsigned threads;
    bool quiet;
    bool found_fault; /* makes the exit status 1 */
    char error[CLI_MESSAGE_SIZE];
};

/* Parses the arguments, of which the first is the command's name, runs the command and returns
 * the exit status. Every command also takes --help, --quiet, --cpu and --threads. */
int cli_main(const cli_command *command, int argc, char **argv);

/* The value of one of the command's own options: "" for a flag, NULL if it was not given. */
const char *cli_value(const cli *run, const char *name);
/* The same for one that must be given. */
lvds_status cli_require(cli *run, const char *name, const char **value);
/* Stores one of the command's own options, if it was given, as a setting of another name. */
lvds_status cli_forward(cli *run, const char *name, const char *setting);
/* A whole number from `min` up. `value` is left alone if the option was not given. */
lvds_status cli_count(cli *run, const char *name, uint64_t min, uint64_t *value);

void cli_set_error(cli *run, const char *format, ...) CLI_PRINTF(2, 3);
void cli_say(cli *run, lvds_level level, const char *format, ...) CLI_PRINTF(3, 4);
/* A macro, so that static analysis sees which status comes back. */
#define cli_fail(run, ...) (cli_set_error(run, __VA_ARGS__), LVDS_ERROR_USAGE)
#define cli_warn(run, ...) cli_say(run, LVDS_WARNING, __VA_ARGS__)
#define cli_note(run, ...) cli_say(run, LVDS_NOTE, __VA_ARGS__)

/* Call before printing results; cli_print_json() does. */
void cli_clear_progress(void);
/* Prints a paragraph from `column` on, broken between words, with lines that start at `indent`. */
void cli_print_wrapped(const char *text, int column, int indent);

/* The capture, for messages. */
const char *cli_capture_name(const cli *run);
/* The first of these that cannot be opened a second time, such as a pipe, or else NULL. */
const char *cli_read_only_once(const char *const *paths, size_t count);
/* Opens the operands as one capture. */
lvds_status cli_open_source(cli *run, lvds_source **source);
/* Says how a source is read, if any of that was detected. */
void cli_tell_reading(cli *run, const lvds_source *source);
/* Feeds all of the source, and finishes the decoder. */
lvds_status cli_feed_decoder(lvds_source *source, lvds_decoder *decoder);
/* Whether an output that may also take symbols is meant to be pictures. */
bool cli_wants_pictures(const cli *run, const char *path);
/* With the command's own option --json, prints the report and returns true. */
bool cli_print_json(const cli *run, const lvds_report *report);

/* "74.25 MHz", or "unknown" for NaN. By value, so that `.text` can be an argument of printf. */
typedef struct cli_quantity {
    char text[48];
} cli_quantity;
cli_quantity cli_si(double value, const char *unit);

#endif
