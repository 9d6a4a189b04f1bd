#include "calculus/calc.h"

void assignment_init(assignment *at, slong symbols) {
    *at = (assignment){NEW(bool, symbols), _fmpq_vec_init(symbols), symbols, 0};
}

assignment assignment_copy(const assignment *at) {
    assignment copy;
    assignment_init(&copy, at->symbols);
    copy.count = at->count;
    EACH (s, at->symbols) {
        copy.is_set[s] = at->is_set[s];
        fmpq_set(copy.values + s, at->values + s);
    }
    return copy;
}

void assignment_clear(assignment *at) {
    flint_free(at->is_set);
    if (at->values)
        _fmpq_vec_clear(at->values, at->symbols);
    *at = (assignment){0};
}

bool assignment_keeps_matrix(const assignment *at, slong variable, slong vars) {
    bool any_free = false;
    EACH (i, vars)
        any_free |= !at->is_set[i];
    return !any_free || !at->is_set[variable];
}

void assignment_digest(digest *hash, const assignment *at) {
    EACH (s, at->symbols) {
        digest_word(hash, at->is_set[s]);
        digest_rational(hash, at->values + s);
    }
}

void substitution_init_at(substitution *map, const assignment *at, const field *F) {
    substitution_init_identity(map, F);
    EACH (s, at->symbols)
        if (at->is_set[s])
            ratfun_set_fmpq(map->images.at + s, at->values + s, F);
}
