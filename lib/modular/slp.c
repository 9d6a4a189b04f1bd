#include "modular/slp.h"

void slp_init(slp *P) {
    *P = (slp){0};
    RESERVE(P->operands, 1);
    slp_integer(P, 0);
    slp_integer(P, 1);
    slp_integer(P, -1);
}

void slp_clear(slp *P) {
    EACH (i, P->constants.count)
        fmpq_clear(P->constants.at + i);
    flint_free(P->constants.at);
    flint_free(P->steps.at);
    flint_free(P->operands.at);
    flint_free(P->inputs.at);
    map_clear(&P->constant_index);
    map_clear(&P->product_index);
}

static node add_step(slp *P, slp_step step) {
    assert(P->steps.count < INT32_MAX && P->operands.count <= UINT32_MAX);
    PUSH(P->steps, step);
    return (node)P->steps.count - 1;
}

node slp_input(slp *P) {
    const node n = add_step(P, (slp_step){(uint32_t)P->inputs.count, 0, SLP_INPUT, true, ZERO});
    PUSH(P->inputs, n);
    return n;
}

node slp_constant(slp *P, const fmpq_t c) {
    ulong key = hash_integer(hash_integer(0, fmpq_numref(c)), fmpq_denref(c));
    for (node n; (n = map_get(&P->constant_index, key)) >= 0; key++)
        if (fmpq_equal(P->constants.at + P->steps.at[n].first, c))
            return n;
    const node n =
        add_step(P, (slp_step){(uint32_t)P->constants.count, 0, SLP_CONSTANT, false, ZERO});
    PUSH(P->constants, (fmpq){0, 1});
    fmpq_set(&LAST(P->constants), c);
    map_put(&P->constant_index, key, n);
    return n;
}

node slp_integer(slp *P, slong c) {
    LOCAL_FMPQ(rational);
    fmpz_set_si(fmpq_numref(rational), c);
    return slp_constant(P, rational);
}

node slp_dot(slp *P, const node *pairs, slong count) {
    assert(count % 2 == 0);
    slp_step step = {(uint32_t)P->operands.count, 0, SLP_DOT, false, ZERO};
    RESERVE(P->operands, step.first + count);
    node *kept = P->operands.at + step.first;
    for (slong k = 0; k < count; k += 2)
        if (pairs[k] != ZERO && pairs[k + 1] != ZERO) {
            assert(pairs[k] < P->steps.count && pairs[k + 1] < P->steps.count);
            kept[step.count++] = pairs[k];
            kept[step.count++] = pairs[k + 1];
            step.varies |= P->steps.at[pairs[k]].varies || P->steps.at[pairs[k + 1]].varies;
        }
    if (!step.count)
        return ZERO;
    if (step.count == 2 && (kept[0] == ONE || kept[1] == ONE))
        return kept[0] == ONE ? kept[1] : kept[0];
    P->operands.count += step.count;
    return add_step(P, step);
}

node slp_mul(slp *P, node a, node b) {
    if (a > b)
        SWAP(a, b);
    if (a == ZERO || a == ONE)
        return a == ZERO ? ZERO : b;
    node n = map_get(&P->product_index, pair_key(a, b));
    if (n < 0) {
        n = slp_dot(P, (node[]){a, b}, 2);
        map_put(&P->product_index, pair_key(a, b), n);
    }
    return n;
}

node slp_power(slp *P, node a, ulong exponent) {
    if (exponent < 2)
        return exponent ? a : ONE;
    if (exponent % 2)
        return slp_mul(P, slp_power(P, a, exponent - 1), a);
    const node half = slp_power(P, a, exponent / 2);
    return slp_mul(P, half, half);
}

node slp_inverse(slp *P, node a) {
    if (a == ONE || a == MINUS_ONE)
        return a;
    PUSH(P->operands, a);
    return add_step(P, (slp_step){(uint32_t)P->operands.count - 1, 1, SLP_INVERSE,
                                  P->steps.at[a].varies, ZERO});
}

node slp_poly(slp *P, const zpoly *p, const node *symbols, const field *F) {
    /* Nested by symbol: open[s] sums the powers of symbol s among terms that agree before s. */
    const slong last = F->symbols - 1;
    OWNED node_list *open = NEW(node_list, F->symbols);
    ulong exponents[LIMIT_SYMBOLS], next[LIMIT_SYMBOLS];
    LOCAL_FMPQ(c);
    node value = ZERO;
    EACH (t, zpoly_terms(p)) {
        zpoly_exponents(exponents, p, t, F);
        slong differs = -1;
        if (t + 1 < zpoly_terms(p)) {
            zpoly_exponents(next, p, t + 1, F);
            for (differs = 0; differs < last && next[differs] == exponents[differs];)
                differs++;
        }
        fmpz_set(fmpq_numref(c), zpoly_coefficient(p, t));
        value = slp_constant(P, c);
        for (slong s = last; s >= 0; s--) {
            push_pair(open + s, value, slp_power(P, symbols[s], exponents[s]));
            if (s == differs)
                break;
            value = open[s].count == 2 ? slp_mul(P, open[s].at[0], open[s].at[1])
                                       : slp_dot(P, open[s].at, open[s].count);
            open[s].count = 0;
        }
    }
    EACH (s, F->symbols)
        flint_free(open[s].at);
    return value;
}

node_list slp_needed(const slp *P, const node *outputs, slong count) {
    node top = 0;
    EACH (i, count)
        top = FLINT_MAX(top, outputs[i]);
    OWNED bool *needed = NEW(bool, top + 1);
    EACH (i, count)
        needed[outputs[i]] = true;
    for (node n = top; n >= 0; n--)
        if (needed[n]) {
            const node *operands = slp_operands(P, n);
            EACH (k, P->steps.at[n].count)
                needed[operands[k]] = true;
        }
    node_list steps = {0};
    for (node n = 0; n <= top; n++)
        if (needed[n])
            PUSH(steps, n);
    return steps;
}

void slp_copy(slp *to, node *copies, const slp *from, const node *outputs, slong count,
              node (*input)(void *data, slong index), void *data) {
    OWNED node_list steps = slp_needed(from, outputs, count), pairs = {0};
    OWNED node *image = NEW(node, from->steps.count);
    EACH (i, steps.count) {
        const node n = steps.at[i], *operands = slp_operands(from, n);
        const slp_step step = from->steps.at[n];
        if (step.kind == SLP_CONSTANT) {
            image[n] = slp_constant(to, from->constants.at + step.first);
        } else if (step.kind == SLP_INPUT) {
            image[n] = input(data, step.first);
        } else if (step.kind == SLP_INVERSE) {
            image[n] = slp_inverse(to, image[operands[0]]);
        } else {
            pairs.count = 0;
            EACH (k, step.count)
                PUSH(pairs, image[operands[k]]);
            image[n] = slp_dot(to, pairs.at, pairs.count);
        }
    }
    EACH (i, count)
        copies[i] = image[outputs[i]];
}

/* Forward differentiation. In a list of pairs, the partner of operand k is operand k ^ 1. */
void slp_slopes(slp *P, node *slopes, const node *outputs, slong count, const node *direction) {
    OWNED node_list steps = slp_needed(P, outputs, count), pairs = {0};
    OWNED node *slope = NEW(node, P->steps.count);
    EACH (i, steps.count) {
        const node n = steps.at[i], *operands = slp_operands(P, n);
        const slp_step step = P->steps.at[n];
        const node first_new = (node)P->steps.count;
        if (step.kind == SLP_INPUT) {
            slope[n] = direction[step.first];
        } else if (step.kind == SLP_INVERSE && slope[operands[0]] != ZERO) {
            const node inner = slope[operands[0]];
            slope[n] = slp_mul(P, slp_mul(P, slp_mul(P, MINUS_ONE, n), n), inner);
        } else if (step.kind == SLP_DOT) {
            pairs.count = 0;
            EACH (k, step.count)
                push_pair(&pairs, operands[k], slope[operands[k ^ 1]]);
            slope[n] = slp_dot(P, pairs.at, pairs.count);
        }
        if (slope[n] >= first_new)
            P->steps.at[slope[n]].base = n;
    }
    EACH (i, count)
        slopes[i] = slope[outputs[i]];
}

bool slp_evaluate(const slp *P, ulong *values, const node_list *steps, const ulong *inputs,
                  nmod_t mod) {
    EACH (i, steps->count) {
        const node n = steps->at[i], *operands = slp_operands(P, n);
        const slp_step step = P->steps.at[n];
        if (step.kind == SLP_DOT) {
            values[n] = pairs_value(operands, step.count, values, values, mod);
        } else if (step.kind == SLP_INPUT) {
            values[n] = inputs[step.first];
        } else if (step.kind == SLP_CONSTANT) {
            if (!rational_mod(values + n, P->constants.at + step.first, mod))
                return false;
        } else {
            if (!values[operands[0]])
                return false;
            values[n] = nmod_inv(values[operands[0]], mod);
        }
    }
    return true;
}

void slp_evaluate_slopes(const slp *P, ulong *slopes, const ulong *values, const node_list *steps,
                         const ulong *direction, nmod_t mod) {
    EACH (i, steps->count) {
        const node n = steps->at[i], *operands = slp_operands(P, n);
        const slp_step step = P->steps.at[n];
        if (!step.varies)
            slopes[n] = 0;
        else if (step.kind == SLP_INPUT)
            slopes[n] = direction[step.first];
        else if (step.kind == SLP_INVERSE)
            slopes[n] = nmod_neg(
                nmod_mul(nmod_mul(values[n], values[n], mod), slopes[operands[0]], mod), mod);
        else
            slopes[n] = nmod_add(pairs_value(operands, step.count, values, slopes, mod),
                                 pairs_value(operands, step.count, slopes, values, mod), mod);
    }
}
