/* Whether a family's relations, which hold on twisted cycles, are proven on the orthant too. */
#pragma once

#include "euler/outside.h"

typedef enum {
    TWISTED, /* nothing more is proven */
    ORTHANT,
    CHAMBERS /* the orthant, and each part into which the zeros of the factors cut it */
} domain_kind;

typedef struct {
    domain_kind kind;
    bool has_bounds; /* the orthant stands for the domain that they give */
    bool is_limit;   /* some symbols have values */
    buffer doubt;    /* if it is TWISTED: why, as a clause */
    /* Otherwise the proof covers the generic real values of the free symbols that make all these
     * positive, and there are such values. */
    ratfun_list conditions;
    outside outside;         /* what holds at the other real values */
    bool needs_continuation; /* no values of the parameters seem to make the integral converge */
} domain;

void domain_clear(domain *D);

/* For the integrals of these masters, at the values in `at`. They must have passed master_sums. */
wc_status prove_domain(domain *D, wc_context *context, const family *K, const master_list *masters,
                       const assignment *at);
/* Of the factors and the exponential alone, at the best real point that is found. */
positivity positivity_of_integrand(const family *K);
/* Whether the factors and the exponential leave no doubt of the orthant at any generic point. */
bool may_trust_orthant(const family *K);

/* Each as "s - 2 < 0", without those that no real point fails. */
name_list domain_inequalities(const domain *D, const ring *R);
/* One sentence, which has the word "twisted" wherever the orthant is in doubt. */
void describe_domain(buffer *out, const domain *D, const ring *R);
