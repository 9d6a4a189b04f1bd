/* One line shows every denominator at once. For f = N/D on the line, the spectrum S at `size`
 * points has S D = N + (t^size - 1) Q with deg Q < deg D, so it is the start of the power series (N
 * - Q)/D. The shortest recurrence of that series is D (Berlekamp and Massey). A random combination
 * of all outputs has their least common denominator, so one recurrence serves them all. */
#include "modular/line.h"

enum {
    SPARE_TERMS = 2,     /* beyond those that determine a recurrence; each confirms it */
    SHORT_SEQUENCE = 256 /* FLINT's algorithm is faster only on longer ones */
};

/* Berlekamp-Massey without divisions. `current` fits the terms so far, and `previous` is what it
 * was `shift` terms ago, when its length last grew. */
static void short_recurrence(nmod_poly_t out, const ulong *sequence, slong count) {
    const nmod_t mod = out->mod;
    ulong reversed[SHORT_SEQUENCE], storage[3][SHORT_SEQUENCE + 1];
    ulong *current = storage[0], *previous = storage[1], *next = storage[2], previous_error = 1;
    slong length = 0, previous_length = 0, shift = 1;
    current[0] = previous[0] = 1;
    EACH (k, count)
        reversed[k] = sequence[count - 1 - k];
    for (slong k = 0; k < count; k++, shift++) {
        const ulong error = dot_mod(current, reversed + count - 1 - k, length + 1, mod);
        if (!error)
            continue;
        const slong new_length = FLINT_MAX(length, k + 1 - length);
        EACH (i, new_length + 1) {
            wide sum = i <= length ? (wide)previous_error * current[i] : 0;
            if (i >= shift && i - shift <= previous_length)
                sum += (wide)(mod.n - error) * previous[i - shift];
            next[i] = wide_mod(sum, mod);
        }
        if (new_length > length) {
            SWAP(previous, current);
            previous_length = length;
            previous_error = error;
            shift = 0;
        }
        SWAP(current, next);
        length = new_length;
    }
    nmod_poly_zero(out);
    EACH (i, length + 1)
        nmod_poly_set_coeff_ui(out, length - i, current[i]);
}

void minimal_recurrence(nmod_poly_t out, const ulong *sequence, slong count) {
    if (count <= SHORT_SEQUENCE) {
        short_recurrence(out, sequence, count);
    } else {
        nmod_berlekamp_massey_t solver;
        nmod_berlekamp_massey_init(solver, out->mod.n);
        nmod_berlekamp_massey_add_points(solver, sequence, count);
        nmod_berlekamp_massey_reduce(solver);
        nmod_poly_set(out, nmod_berlekamp_massey_V_poly(solver));
        nmod_berlekamp_massey_clear(solver);
    }
    nmod_poly_make_monic(out, out);
}

void nmod_poly_make_squarefree(nmod_poly_t p) {
    LOCAL_NMOD_POLY(repeated, p->mod);
    nmod_poly_derivative(repeated, p);
    nmod_poly_gcd(repeated, p, repeated);
    nmod_poly_div(p, p, repeated);
}

setback line_sample(line_images *images, prober *probes, const ulong *offsets, const ulong *slopes,
                    slong size_limit, random_source *random, nmod_t mod) {
    *images = (line_images){0};
    nmod_poly_init_preinv(images->common, mod.n, mod.ninv);
    ulong strides[LIMIT_SYMBOLS + 1];
    EACH (i, probes->compiled.inputs)
        strides[i] = 1;
    for (slong size = BLOCK; size <= size_limit; size *= 2) {
        ATTEMPT(
            probe_spectrum(probes, &images->spectra, (curve){offsets, slopes, strides}, size, mod));
        OWNED ulong *combination = NEW(ulong, size);
        EACH (e, images->spectra.count)
            _nmod_vec_scalar_addmul_nmod(combination, images->spectra.at[e], size,
                                         random_unit(random, mod), mod);
        minimal_recurrence(images->common, combination, size);
        images->size = size;
        images->complexity = nmod_poly_degree(images->common);
        if (2 * images->complexity + SPARE_TERMS <= size) {
            nmod_poly_reverse(images->common, images->common, images->complexity + 1);
            nmod_poly_make_monic(images->common, images->common);
            return NO_SETBACK;
        }
    }
    return TOO_LARGE;
}

void line_clear(line_images *images) {
    rows_clear(&images->spectra);
    nmod_poly_clear(images->common);
}

void line_denominator(nmod_poly_t out, const line_images *images, slong output) {
    /* Q, the top of S D, has the same factors in common with D as N has. */
    const slong degree = nmod_poly_degree(images->common);
    LOCAL_NMOD_POLY(top, images->common->mod);
    for (slong k = degree - 1; k >= 0; k--)
        nmod_poly_set_coeff_ui(top, k, images->spectra.at[output][images->size - degree + k]);
    nmod_poly_mul(top, top, images->common);
    nmod_poly_shift_right(top, top, degree);
    nmod_poly_gcd(top, top, images->common);
    nmod_poly_div(out, images->common, top);
}
