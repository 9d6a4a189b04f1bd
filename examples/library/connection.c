/* Prints the connection matrices of the operators in its argument.
 *
 *   cc connection.c $(pkg-config --cflags --libs weylconn) -o connection
 *   ./connection 'x*dx^2 - y*dy^2 + dx - dy, x*dx + y*dy + 1'
 */
#include <stdio.h>
#include <string.h>

#include <weylconn.h>

int main(int argc, char **argv) {
    if (argc != 2) {
        fputs("usage: connection OPERATORS\n", stderr);
        return WC_BAD_INPUT;
    }
    const wc_text input = {"argument", argv[1], strlen(argv[1])};
    wc_context *context = wc_context_new();
    wc_document *document = NULL;
    char *text = NULL;
    size_t size = 0;

    wc_status status = wc_read(context, &document, &input, 1, NULL);
    if (status == WC_OK)
        status = wc_connection(context, document, NULL);
    if (status == WC_OK)
        status = wc_write(context, document, "text", 0, &text, &size);
    if (status == WC_OK)
        fwrite(text, 1, size, stdout);
    else
        fprintf(stderr, "connection: %s\n", wc_error(context));

    wc_free(text);
    wc_document_free(document);
    wc_context_free(context);
    return (int)status;
}
