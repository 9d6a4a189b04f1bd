/* One reader for each format. A reader cuts the text into the excerpts of a draft, and evaluates
 * nothing. It sets the draft's dialect, and strips the text with its own lexicon. One for a
 * language with statements describes them to script/, which does the cutting.
 *
 * The keys of a document are looked up by `header_of_key` and `section_of_key`. Their values are
 * read by `read_keyed` in text.c, and by `read_member` in json.c. */
#pragma once

#include "draft/draft.h"

const char *format_detect(const draft *d, excerpt text);
/* "text", "json" or "kira" if the text is a document with keys; else null. */
const char *own_format_of(excerpt text);

/* `guessed` says that the user did not name the format. */
wc_status read_text(draft *d, excerpt text, bool guessed);
wc_status read_json(draft *d, excerpt text, bool guessed);
wc_status read_m2(draft *d, excerpt text, bool guessed);
wc_status read_singular(draft *d, excerpt text, bool guessed);
wc_status read_mathematica(draft *d, excerpt text, bool guessed);
wc_status read_maple(draft *d, excerpt text, bool guessed);
wc_status read_asir(draft *d, excerpt text, bool guessed);
wc_status read_sage(draft *d, excerpt text, bool guessed);
wc_status read_table(draft *d, excerpt text, bool guessed);
wc_status read_integrand(draft *d, excerpt text, bool guessed);
wc_status read_kira(draft *d, excerpt text, bool guessed);
/* The same for the two files apart, in any order. */
wc_status read_kira_files(draft *d, const excerpt_list *texts);

/* Shared by the readers */

/* If the line starts with `key:` or `key label:`, gives those and moves past the colon. */
bool take_key(excerpt *line, excerpt *key, excerpt *label);
/* The header, section or key of a family that a key names, in any letter case; -1 if none. */
int header_of_key(excerpt key);
int section_of_key(excerpt key);
int family_key_of(excerpt key);
bool is_known_key(excerpt key);
wc_status check_version(draft *d, excerpt version);
/* Cuts a row at tabs, semicolons or commas, whichever it uses. */
void split_row(excerpt_list *entries, excerpt row);
/* Signs of a format, for detection. */
bool is_printed_by_asir(excerpt text);
bool is_printed_by_sage(excerpt text);
bool has_kira_key(excerpt text);
bool has_sage_declaration(excerpt text);
