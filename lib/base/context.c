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

text_list texts_copy(const wc_text *texts, slong count) {
    text_list copies = {0};
    EACH (k, count)
        PUSH(copies, (wc_text){texts[k].name ? string_copy(texts[k].name) : NULL,
                               copy_of(texts[k].bytes, texts[k].size), texts[k].size});
    return copies;
}

void texts_clear(text_list *texts) {
    EACH (k, texts->count) {
        flint_free((char *)texts->at[k].name);
        flint_free((char *)texts->at[k].bytes);
    }
    flint_free(texts->at);
    *texts = (text_list){0};
}
