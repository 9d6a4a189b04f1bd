/* What the parts of the script reader share. */
#pragma once

#include "script/script.h"

/* What a piece of a statement touches. */
typedef struct {
    int_list mentioned;   /* bindings */
    excerpt_list targets; /* names that it may assign to */
    bool loads, mutates, switches_ring, calls_routine, makes_ideal;
} reach;

reach reach_of(const script *s, excerpt text);
void reach_clear(reach *r);
bool has_effects(const reach *r);
/* Spoils all that the text may change when it runs. */
void apply_effects(script *s, const reach *r, excerpt text);
/* Keeps the effects of a function's body, for when any such function is mentioned. */
void defer_effects(script *s, const reach *r);
/* Binds the name to a value that cannot be used, from the end of the text on. Null if it is no
 * name. */
binding *spoil(script *s, excerpt name, excerpt text, const char *obstacle);
void mark_effect_words(script *s);

/* Adds the binding, with a definition if it has a plain name. Valid until the next is added. */
binding *add_binding(script *s, binding made, definition meaning);
/* Marks as used the mentioned values whose claim is no stronger. */
void use_mentioned(script *s, const reach *r, claim strength);
/* Notes how a statement computes and prints, as script_assign does for a name. */
void bind_value(script *s, binding made, bool is_delayed);

typedef enum { NO_DERIVATIVE, UNUSUAL_DERIVATIVE, USUAL_DERIVATIVE } derivative_sign;
derivative_sign find_derivative(const script *s, excerpt text);

/* NAME[i, j] = value. False, with nothing changed, if that entry is not known. */
bool set_entry(script *s, binding *holder, excerpt indices, excerpt value);
/* Gives the draft the ring's names and order. */
wc_status declare_ring(script *s, const script_ring *R);
