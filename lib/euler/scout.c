/* The rules are kept as in calculus/rewriting.c. Beside them, a log says how each version of a rule
 * arose. Run backwards from a random sum of rows, it gives the multiple of every relation that
 * their reduction holds. Most are 0, though the elimination passed through them. */
#include "euler/scout.h"

void scout_init(scout *s, relations *r, const ulong *point, nmod_t mod) {
    *s = (scout){.r = r};
    site_init(&s->at, r->K->R->F, point, mod);
}

void scout_init_random(scout *s, relations *r, const assignment *at, random_source *random) {
    const slong symbols = r->K->R->F->symbols;
    const nmod_t mod = random_check_prime(random);
    OWNED ulong *point = random_point(random, symbols, mod);
    bool is_usable = true;
    EACH (k, symbols) {
        ulong value;
        if (!at || !at->is_set[k])
            continue;
        if (rational_mod(&value, at->values + k, mod) && value)
            point[k] = value;
        else
            is_usable = false; /* a site cannot have the coordinate 0 */
    }
    scout_init(s, r, point, mod);
    s->is_on_pole = !is_usable;
}

void scout_clear(scout *s) {
    site_clear(&s->at);
    flint_free(s->pool.at);
    EACH (k, s->rules.count)
        flint_free(s->rules.at[k].terms);
    flint_free(s->rules.at);
    flint_free(s->sums.at);
    flint_free(s->touched.at);
    flint_free(s->stack.at);
    flint_free(s->versions.at);
    flint_free(s->multiples.at);
}

/* Sums */

/* A product has 120 bits, and the prime times 2^67 has 127. A sum of nonzero terms stays nonzero.
 */
static inline void add_product(scout *s, int32_t column, ulong a, ulong b) {
    wide sum = s->sums.at[column];
    if (!sum)
        PUSH(s->touched, column);
    sum += (wide)a * b;
    s->sums.at[column] = sum >> 127 ? sum - ((wide)s->at.mod.n << 67) : sum;
}

static void collect(scout *s, residue_vector *out) {
    RESERVE(*out, s->touched.count);
    out->count = 0;
    EACH (k, s->touched.count) {
        const int32_t column = s->touched.at[k];
        const ulong value = wide_mod(s->sums.at[column], s->at.mod);
        s->sums.at[column] = 0;
        if (value)
            out->at[out->count++] = (residue_term){column, value};
    }
    s->touched.count = 0;
}

static void evaluate_row(scout *s, residue_vector *out, const pooled_row *row) {
    while (s->pool.count < s->r->pool.count) {
        ulong value = 0;
        s->is_on_pole |= !ratfun_value(&value, s->r->pool.at + s->pool.count, &s->at);
        PUSH(s->pool, value);
    }
    while (s->rules.count < s->r->columns.count) {
        PUSH(s->rules, (scouted_rule){0});
        PUSH(s->sums, 0);
    }
    EACH (k, row->count)
        if (s->pool.at[row->at[k].coefficient])
            add_product(s, row->at[k].index, s->pool.at[row->at[k].coefficient], 1);
    collect(s, out);
}

/* Replaces each pivot among the terms by its rule, which must be fresh, and logs that. */
static void apply_rules(scout *s, residue_vector *out, const residue_term *terms, slong count) {
    EACH (k, count) {
        const scouted_rule *rule = s->rules.at + terms[k].index;
        const ulong value = terms[k].value;
        if (!rule->version) {
            add_product(s, terms[k].index, value, 1);
            continue;
        }
        PUSH(s->multiples, (residue_term){rule->version - 1, value});
        s->products += rule->count;
        EACH (j, rule->count)
            add_product(s, rule->terms[j].index, value, rule->terms[j].value);
    }
    collect(s, out);
}

/* Rules */

/* The multiples that were logged since the last version belong to this one. */
static void store_rule(scout *s, int32_t column, const residue_vector *terms, relation source,
                       ulong scale) {
    scouted_rule *rule = s->rules.at + column;
    PUSH(s->versions, (rule_version){source, scale, s->multiples.count});
    flint_free(rule->terms);
    *rule = (scouted_rule){COPY_OF(residue_term, terms->at, terms->count), (int32_t)terms->count,
                           rule->refreshed, (int32_t)s->versions.count};
}

static void forget_multiples(scout *s) {
    s->multiples.count = s->versions.count ? LAST(s->versions).end : 0;
}

/* Puts the stale rules among the terms on the stack. False if they have no pivot at all. */
static bool stack_stale(scout *s, const residue_term *terms, slong count) {
    bool has_pivot = false;
    EACH (k, count) {
        const scouted_rule *rule = s->rules.at + terms[k].index;
        has_pivot |= rule->version != 0;
        if (rule->version && rule->refreshed != s->pivots)
            PUSH(s->stack, terms[k].index);
    }
    return has_pivot;
}

static void reduce(scout *s, residue_vector *terms) {
    OWNED residue_vector fresh = {0};
    stack_stale(s, terms->at, terms->count);
    while (s->stack.count) {
        const slong height = s->stack.count;
        const int32_t column = LAST(s->stack);
        scouted_rule *rule = s->rules.at + column;
        if (rule->refreshed != s->pivots && stack_stale(s, rule->terms, rule->count)) {
            if (s->stack.count > height)
                continue;
            PUSH(s->multiples, (residue_term){rule->version - 1, 1});
            apply_rules(s, &fresh, rule->terms, rule->count);
            store_rule(s, column, &fresh, (relation){-1, 0}, 1);
        }
        rule->refreshed = s->pivots;
        s->stack.count--;
    }
    apply_rules(s, &fresh, terms->at, terms->count);
    SWAP(*terms, fresh);
}

static slong find_leading(const scout *s, const residue_vector *terms) {
    const int32_t *heights = s->r->heights.at;
    slong top = 0;
    EACH (k, terms->count)
        if (heights[terms->at[k].index] > heights[terms->at[top].index])
            top = k;
    return top;
}

int32_t scout_add(scout *s, relation which) {
    OWNED pooled_row row = {0};
    OWNED residue_vector terms = {0};
    relation_row(&row, s->r, which);
    evaluate_row(s, &terms, &row);
    if (terms.count && !scout_is_free(s, terms.at[find_leading(s, &terms)].index))
        reduce(s, &terms);
    if (!terms.count) {
        forget_multiples(s);
        return -1;
    }
    const slong top = find_leading(s, &terms);
    const residue_term leading = terms.at[top];
    terms.at[top] = terms.at[--terms.count];
    const ulong scale = nmod_neg(nmod_inv(leading.value, s->at.mod), s->at.mod);
    EACH (k, terms.count)
        terms.at[k].value = nmod_mul(terms.at[k].value, scale, s->at.mod);
    store_rule(s, leading.index, &terms, which, scale);
    s->rules.at[leading.index].refreshed = s->pivots++;
    return leading.index;
}

void scout_reduce(scout *s, residue_vector *out, const pooled_row *row) {
    evaluate_row(s, out, row);
    reduce(s, out);
    forget_multiples(s);
}

relation_list scout_needs(scout *s, const pooled_rows *rows, random_source *random) {
    const nmod_t mod = s->at.mod;
    OWNED residue_vector terms = {0}, sum = {0};
    EACH (j, rows->count) {
        const ulong weight = random_unit(random, mod);
        evaluate_row(s, &terms, rows->at + j);
        EACH (k, terms.count)
            PUSH(sum, (residue_term){terms.at[k].index, nmod_mul(weight, terms.at[k].value, mod)});
    }
    reduce(s, &sum);
    OWNED ulong *weights = NEW(ulong, s->versions.count);
    relation_list needed = {0};
    slong next = s->multiples.count;
    ulong weight = 1;
    for (slong v = s->versions.count - 1; v >= 0; v--) {
        const rule_version *version = s->versions.at + v;
        for (; next > version->end && weight; next--) { /* those of the version after it */
            const residue_term used = s->multiples.at[next - 1];
            weights[used.index] = nmod_addmul(weights[used.index], weight, used.value, mod);
        }
        next = version->end;
        weight = nmod_mul(weights[v], version->scale, mod);
        if (weight && version->source.column >= 0)
            PUSH(needed, version->source);
    }
    forget_multiples(s);
    EACH (k, needed.count / 2)
        SWAP(needed.at[k], needed.at[needed.count - 1 - k]);
    return needed;
}
