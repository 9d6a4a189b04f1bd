/* Zippel's interpolation (EUROSAM 1979), one variable at a time. The denominator is found on lines
 * along the new variable; its value where that variable is at the anchor is known from the stage
 * before, which fixes the scale on each line. Numerators are never interpolated here.
 *
 * Invariant: `known` is the denominator with the later variables at the anchor. Each power of the
 * new variable is taken to have no other terms in the earlier ones than `known` has, which fails
 * only for a special anchor. So there is one line for each of those terms. */
#include "modular/zippel.h"

#include "base/parallel.h"

void modular_poly_clear(modular_poly *p) {
    flint_free(p->exponents.at);
    flint_free(p->coefficients.at);
    *p = (modular_poly){0};
}

typedef struct {
    prober *probes;
    nmod_t mod;
    slong width, variable;
    const ulong *anchor, *ratios; /* line m has ratios^(m + 1) for the earlier variables */
    slong lines, samples;         /* samples on each line */
    slong full_degree, degree;    /* of the denominator, and of its squarefree part */
    ulong *nodes;                 /* of the variable */
    ulong *checks;                /* 2 * full_degree rows that annihilate polynomials */
    const ulong *values, *scales;
    ulong *coefficients; /* by power of the variable, then by line, later by term */
    ulong *term_ratios, *weights;
    ulong **tree;
    nmod_poly_struct *master;
    atomic_bool failed;
} stage;

/* The samples of one line follow each other. */
static void stage_points(const void *data, slong first, ulong *block) {
    const stage *s = data;
    EACH (i, s->width) {
        ulong value = i < s->variable
                          ? nmod_pow_ui(s->ratios[i], (ulong)(first / s->samples + 1), s->mod)
                          : s->anchor[i];
        for (slong k = 0, sample = first % s->samples; k < BLOCK; k++) {
            block[i * BLOCK + k] = i == s->variable ? s->nodes[sample] : value;
            if (++sample == s->samples) {
                sample = 0;
                value = i < s->variable ? nmod_mul(value, s->ratios[i], s->mod) : value;
            }
        }
    }
}

/* Row m takes the top divided difference of t^m f. For f = N/D these obey the recurrence D. */
static void prepare_checks(stage *s) {
    EACH (k, s->samples) {
        ulong weight = 1;
        EACH (j, s->samples)
            if (j != k)
                weight = nmod_mul(weight, nmod_sub(s->nodes[k], s->nodes[j], s->mod), s->mod);
        weight = weight ? nmod_inv(weight, s->mod) : 0;
        EACH (m, 2 * s->full_degree) {
            s->checks[m * s->samples + k] = weight;
            weight = nmod_mul(weight, s->nodes[k], s->mod);
        }
    }
}

/* Stores the denominator on a line, scaled to its known value. False if the line is special. */
static bool scale_line(const stage *s, nmod_poly_t denominator, slong line) {
    const ulong at_anchor = nmod_poly_evaluate_nmod(denominator, s->anchor[s->variable]);
    if (nmod_poly_degree(denominator) != s->degree || !at_anchor)
        return false;
    const ulong scale = nmod_div(s->scales[line], at_anchor, s->mod);
    EACH (k, s->degree + 1)
        s->coefficients[k * s->lines + line] = nmod_mul(denominator->coeffs[k], scale, s->mod);
    return true;
}

static void solve_line(void *data, slong line, slong worker) {
    (void)worker;
    stage *s = data;
    OWNED ulong *sequence = NEW(ulong, 2 * s->full_degree);
    EACH (m, 2 * s->full_degree)
        sequence[m] =
            dot_mod(s->checks + m * s->samples, s->values + line * s->samples, s->samples, s->mod);
    LOCAL_NMOD_POLY(denominator, s->mod);
    minimal_recurrence(denominator, sequence, 2 * s->full_degree);
    if (s->degree < s->full_degree)
        nmod_poly_make_squarefree(denominator);
    if (!scale_line(s, denominator, line))
        s->failed = true;
}

/* The transposed Vandermonde system, by multipoint evaluation (Kaltofen and Lakshman). */
static void solve_power(void *data, slong power, slong worker) {
    (void)worker;
    const stage *s = data;
    ulong *row = s->coefficients + power * s->lines;
    LOCAL_NMOD_POLY(series, s->mod);
    EACH (m, s->lines)
        nmod_poly_set_coeff_ui(series, s->lines - 1 - m, row[m]);
    nmod_poly_mul(series, series, s->master);
    nmod_poly_shift_right(series, series, s->lines);
    _nmod_poly_evaluate_nmod_vec_fast_precomp(row, series->coeffs, series->length, s->tree,
                                              s->lines, s->mod);
    EACH (t, s->lines)
        row[t] = nmod_div(nmod_mul(row[t], s->weights[t], s->mod), s->term_ratios[t], s->mod);
}

/* The known polynomial on each line: the series of the sum of c v/(1 - v t) over its terms. */
static void evaluate_known(ulong *scales, const stage *s, const modular_poly *known) {
    LOCAL_NMOD_POLY(numerator, s->mod);
    LOCAL_NMOD_POLY(denominator, s->mod);
    nmod_poly_fit_length(numerator, s->lines);
    _nmod_poly_interpolate_nmod_vec_fast_precomp(numerator->coeffs, known->coefficients.at, s->tree,
                                                 s->term_ratios, s->lines, s->mod);
    _nmod_poly_set_length(numerator, s->lines);
    _nmod_poly_normalise(numerator);
    nmod_poly_reverse(numerator, numerator, s->lines);
    nmod_poly_reverse(denominator, s->master, s->lines + 1);
    nmod_poly_div_series(numerator, numerator, denominator, s->lines);
    EACH (m, s->lines)
        scales[m] = nmod_poly_get_coeff_ui(numerator, m);
}

/* Fills in the coefficient of each power of the variable in each known term. */
static setback solve_lines(stage *s, const modular_poly *known, random_source *random) {
    const nmod_t mod = s->mod;
    OWNED ulong *nodes = random_point(random, s->samples, mod),
                *checks = NEW(ulong, 2 * s->full_degree * s->samples);
    OWNED ulong *term_ratios = NEW(ulong, s->lines), *weights = NEW(ulong, s->lines),
                *scales = NEW(ulong, s->lines);
    s->nodes = nodes;
    s->checks = checks;
    prepare_checks(s);
    LOCAL_ROWS rows = {0};
    ATTEMPT(probe_points(s->probes, &rows, stage_points, s, s->lines * s->samples, mod));
    EACH (t, s->lines) {
        term_ratios[t] = 1;
        EACH (i, s->variable)
            term_ratios[t] = nmod_mul(
                term_ratios[t],
                nmod_pow_ui(s->ratios[i], (ulong)known->exponents.at[t * s->width + i], mod), mod);
    }
    LOCAL_NMOD_POLY(master, mod);
    LOCAL_NMOD_POLY(slope, mod);
    nmod_poly_product_roots_nmod_vec(master, term_ratios, s->lines);
    nmod_poly_derivative(slope, master);
    s->tree = _nmod_poly_tree_alloc(s->lines);
    _nmod_poly_tree_build(s->tree, term_ratios, s->lines, mod);
    _nmod_poly_evaluate_nmod_vec_fast_precomp(weights, slope->coeffs, slope->length, s->tree,
                                              s->lines, mod);
    EACH (t, s->lines)
        if (weights[t])
            weights[t] = nmod_inv(weights[t], mod);
        else
            s->failed = true;
    s->master = master;
    s->term_ratios = term_ratios;
    s->weights = weights;
    s->values = rows.at[0];
    s->scales = scales;
    evaluate_known(scales, s, known);
    const double work = (double)s->lines * (double)s->full_degree;
    parallel_for(s->probes->context,
                 (loop){solve_line, s, s->lines, 5 * work * (double)s->samples, NULL});
    if (!s->failed)
        parallel_for(s->probes->context, (loop){solve_power, s, s->degree + 1, 1000 * work, NULL});
    _nmod_poly_tree_free(s->tree, s->lines);
    return s->failed ? UNLUCKY : NO_SETBACK;
}

/* Makes the terms of the stage the known ones. */
static void extend(modular_poly *known, const stage *s) {
    SCOPED(modular_poly_clear) modular_poly extended = {0};
    EACH (t, s->lines)
        for (slong k = s->degree; k >= 0; k--) {
            if (!s->coefficients[k * s->lines + t])
                continue;
            PUSH(extended.coefficients, s->coefficients[k * s->lines + t]);
            EACH (i, s->width)
                PUSH(extended.exponents,
                     i == s->variable ? (int32_t)k : known->exponents.at[t * s->width + i]);
        }
    SWAP(*known, extended);
}

static setback add_variable(modular_poly *known, stage *s, slong size_limit,
                            random_source *random) {
    ulong offsets[LIMIT_SYMBOLS], slopes[LIMIT_SYMBOLS] = {0};
    _nmod_vec_set(offsets, s->anchor, s->width);
    offsets[s->variable] = random_unit(random, s->mod);
    slopes[s->variable] = random_unit(random, s->mod);
    SCOPED(line_clear) line_images axis;
    ATTEMPT(line_sample(&axis, s->probes, offsets, slopes, size_limit, random, s->mod));
    s->full_degree = nmod_poly_degree(axis.common);
    if (!s->full_degree)
        return NO_SETBACK;
    nmod_poly_make_squarefree(axis.common);
    s->degree = nmod_poly_degree(axis.common);
    s->samples = axis.complexity + s->full_degree;
    s->lines = known->coefficients.count;
    OWNED ulong *coefficients = NEW(ulong, (s->degree + 1) * s->lines);
    s->coefficients = coefficients;
    if (s->lines == 1 && !exponents_degree(known->exponents.at, s->width)) {
        /* Nothing is known yet, so the axis itself is the one line. */
        LOCAL_NMOD_POLY(parameter, s->mod);
        const ulong inverse = nmod_inv(slopes[s->variable], s->mod);
        nmod_poly_set_coeff_ui(parameter, 1, inverse);
        nmod_poly_set_coeff_ui(parameter, 0,
                               nmod_neg(nmod_mul(offsets[s->variable], inverse, s->mod), s->mod));
        nmod_poly_compose(axis.common, axis.common, parameter);
        s->scales = known->coefficients.at;
        if (!scale_line(s, axis.common, 0))
            return UNLUCKY;
    } else {
        ATTEMPT(solve_lines(s, known, random));
    }
    extend(known, s);
    return known->coefficients.count ? NO_SETBACK : UNLUCKY;
}

setback zippel_denominator(modular_poly *out, prober *probes, slong size_limit,
                           random_source *random, nmod_t mod) {
    const slong width = probes->compiled.inputs;
    OWNED ulong *anchor = random_point(random, width, mod),
                *ratios = random_point(random, width, mod);
    modular_poly_clear(out);
    out->exponents = (int_list){NEW(int32_t, width), width, width};
    PUSH(out->coefficients, 1);
    EACH (variable, width) {
        stage s = {.probes = probes,
                   .mod = mod,
                   .width = width,
                   .variable = variable,
                   .anchor = anchor,
                   .ratios = ratios};
        ATTEMPT(add_variable(out, &s, size_limit, random));
    }
    ulong *coefficients = out->coefficients.at;
    _nmod_vec_scalar_mul_nmod(coefficients, coefficients, out->coefficients.count,
                              nmod_inv(coefficients[0], mod), mod);
    return NO_SETBACK;
}
