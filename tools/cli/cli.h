/* What all the tools share: options, input, output, messages and exit statuses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include <weylconn.h>

typedef struct {
    const char *name;
    char letter;          /* or 0 */
    const char *argument; /* its name in the help; null for a flag */
    const char *help;
} cli_option;

typedef struct {
    const cli_option *option;
    const char *value;
} cli_given;

typedef struct {
    wc_context *context;
    cli_given *given; /* in the order of the command line */
    size_t given_count;
    char **files;
    size_t file_count;
    wc_text *texts; /* every file that was read */
    size_t text_count;
    bool has_read_standard_input;
    wc_text *gathered;
    size_t gathered_count;
    wc_document *document; /* released at the end */
} cli;

typedef struct {
    const char *name, *summary;
    const char *operands;      /* null stands for one optional file */
    const cli_option *options; /* ends with a null name */
    wc_status (*run)(cli *tool);
} cli_spec;

#define CLI_PASS_OPTION                                                                            \
    { "pass", 0, NULL, "copy a document that passes to the output, and nothing if it fails" }

/* Returns from a tool's run function unless the call succeeds. */
#define CHECK(call)                                                                                \
    do {                                                                                           \
        const wc_status status_ = (call);                                                          \
        if (status_ != WC_OK)                                                                      \
            return status_;                                                                        \
    } while (0)

int cli_main(const cli_spec *spec, int argc, char **argv);

/* The last value given for the option; "" for a flag; null if it was not given. */
const char *cli_value(const cli *tool, const char *name);
/* The flag if the option was given, else 0. */
unsigned cli_flag(const cli *tool, const char *name, unsigned flag);
/* Leaves *number alone if the option was not given. */
wc_status cli_integer(const cli *tool, const char *name, long *number);
/* An option's value as text to parse, named after the option. */
wc_text cli_text(const char *name, const char *value);
/* Prints the message, and returns WC_BAD_INPUT. */
wc_status cli_refuse(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* The text lives until the tool ends. */
wc_status cli_read_file(cli *tool, const char *path, wc_text *text);
/* All the files named, or else standard input; they become tool->texts. */
wc_status cli_read_files(cli *tool);
/* Fills tool->gathered, in order, with each value of one option, quoted in messages by the label,
 * and each file that another names. */
wc_status cli_gather(cli *tool, const char *option, const char *label, const char *file_option);
/* Hands the files that an option names to the library. */
wc_status cli_set_texts(cli *tool, const char *option);
/* Reads the files named into tool->document. */
wc_status cli_read(cli *tool);
/* The same for an integrand, which the option -e may give. */
wc_status cli_read_integral(cli *tool);
/* Refuses an output that could not be written at the end. */
wc_status cli_check_output(const cli *tool);
wc_status cli_write(cli *tool, unsigned flags);
wc_status cli_write_bytes(const cli *tool, const char *bytes, size_t size);
/* Writes and releases the verdict that came with the status. */
wc_status cli_write_verdict(cli *tool, wc_status status, wc_verdict *verdict);
