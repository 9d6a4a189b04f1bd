/* The elimination of a family's relations at one point, modulo a prime.
 *
 * Nearly all rows turn out to be useless, and a trace of them would not fit in memory. So this goes
 * first, and finds those that the calculator then has to follow. */
#pragma once

#include "euler/relations.h"
#include "field/image.h"

typedef struct {
    int32_t index;
    ulong value; /* never 0 */
} residue_term;

/* Each index occurs once, in any order. */
typedef VEC(residue_term) residue_vector;

typedef struct {
    residue_term *terms; /* the column equals this sum of lower ones */
    int32_t count;
    int32_t refreshed; /* the number of pivots when it last held free columns only */
    int32_t version;   /* in the log, plus 1; 0 for a free column */
} scouted_rule;

/* A rule as it once stood: `scale` times the sum of a relation and of multiples of earlier ones. */
typedef struct {
    relation source; /* its column is -1 if there is none */
    ulong scale;
    slong end; /* of its multiples, in the list of all */
} rule_version;

typedef struct {
    relations *r;
    site at;
    word_list pool;
    bool is_on_pole; /* some function of the pool has no value, so nothing counts */
    VEC(scouted_rule) rules;
    int32_t pivots;
    VEC(wide) sums;
    int_list touched, stack;
    VEC(rule_version) versions;
    residue_vector multiples;
    double products; /* so far */
} scout;

void scout_init(scout *s, relations *r, const ulong *point, nmod_t mod);
/* The point is random, but for the values in `at`, which may be null. */
void scout_init_random(scout *s, relations *r, const assignment *at, random_source *random);
void scout_clear(scout *s);
#define LOCAL_SCOUT(s, r, at, random)                                                              \
    SCOPED(scout_clear) scout s;                                                                   \
    scout_init_random(&(s), r, at, random)

static inline bool scout_is_free(const scout *s, int32_t column) {
    return column >= s->rules.count || !s->rules.at[column].version;
}

/* Returns the column that the relation eliminates, or -1 if it follows from the others. */
int32_t scout_add(scout *s, relation which);
/* The row in free columns only. */
void scout_reduce(scout *s, residue_vector *out, const pooled_row *row);
/* The relations that it takes to reduce all these rows, in the order in which they were added. */
relation_list scout_needs(scout *s, const pooled_rows *rows, random_source *random);
