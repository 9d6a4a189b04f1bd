/* An integrand alone, perhaps assigned to a name; or a document that has one. */
#include "reader/reader.h"

wc_status read_integrand(draft *d, excerpt text, bool guessed) {
    const char *own = own_format_of(text);
    if (own && strcmp(own, "kira") == 0)
        return read_kira(d, text, guessed);
    if (own)
        return (strcmp(own, "json") == 0 ? read_json : read_text)(d, text, guessed);
    static const lexicon COMMENTS = {"#", "(*", "*)", .comments_nest = true};
    d->syntax = (dialect){.prefixes = "d"};
    TRY(strip_text(d->context, text, &COMMENTS));
    skip_title(d, &text, NULL);
    excerpt rest = text = trimmed(text);
    if (excerpt_size(take_name(&rest)) && (take_mark(&rest, ":=") || take_mark(&rest, "=")))
        text = rest;
    if (excerpt_size(text) && text.end[-1] == ';')
        text.end--;
    return draft_set_integrand(d, text, text);
}
