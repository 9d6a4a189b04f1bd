#include "base/context.h"

void set_error(wc_context *context, const char *format, ...) {
    buffer message = {0}; /* an argument may be the previous error */
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&message, format, arguments);
    va_end(arguments);
    flint_free(context->error.at);
    context->error = message;
}

void note(const wc_context *context, const char *format, ...) {
    if (!context->note)
        return;
    OWNED buffer message = {0};
    va_list arguments;
    va_start(arguments, format);
    put_format_list(&message, format, arguments);
    va_end(arguments);
    context->note(context->note_data, buffer_string(&message));
}

void progress(const wc_context *context, const char *phase, slong done, slong total) {
    if (context->progress)
        context->progress(context->progress_data, phase, done, total);
}

void reseed(wc_context *context, digest input) {
    digest_word(&input, context->seed);
    context->random.state = digest_value(&input);
}
