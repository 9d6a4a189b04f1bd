/* A circuit in balls, around one point: t = center + step u.
 *
 * The norm of a power series in u is the sum of the moduli of its coefficients. It bounds the
 * values on the unit disc, and that of a product is at most the product of the norms. Here is a
 * bound on the norm of each p_k/q and each 1/q, order by order in the regulator. With those in the
 * place of the functions, the circuit is a matrix that bounds M entry by entry: the majorant.
 *
 * Vectors hold `orders` numbers for each unknown or gate. Unknown i is divided by eps^scales[i], so
 * that M has no pole in the regulator. */
#pragma once

#include "base/context.h"
#include "segment/segment.h"

/* The moduli of a mixer's integers add up to less than 2^MIXER_BITS. */
enum { MIXER_BITS = 60 };

/* How far the numbers of a vector go: in the regulator, and in bits. */
typedef struct {
    slong orders, precision;
    const slong *scales;
} working_accuracy;

typedef struct {
    grid in_t, in_u; /* the second is empty if it is the same */
    radii norms;     /* by order */
} ball_poly;

typedef struct {
    ball_poly minus_divisor; /* its norms are those of q(0)/q */
    ball_poly *taps;         /* theirs are those of p_k/q */
    acb_struct inverse;      /* 1/q(0) */
    mag_struct rest;         /* the norm of what the series of a root leaves out */
    radii tails;             /* the norms of that series from each term on */
    bool is_real;            /* that series is */
    bool is_fixed;           /* the same around every point */
} ball_filter;

typedef struct {
    const circuit *C;
    working_accuracy accuracy;
    ball_filter *filters;
    slong *shifts;     /* for each input, the power of the regulator that comes with it */
    bool *is_mixer;    /* by gate: it sums unknowns with these integers, and with one shift */
    int64_t *integers; /* by input */
    slong memory;      /* the most coefficients that a polynomial has */
    slong true_terms;  /* so many of a gate's coefficients do not feel the end of a root's series */
    bool has_order_0;  /* M is not 0 where the regulator is */
    slong lag;         /* M is this power of the regulator times a matrix free of it; else -1 */
    /* The caller may set these. Bounds at the order 0 are then tightened only within the blocks
     * that it gives by unknown, or not at all. */
    const int32_t *block_of;
    bool is_loose;
    acb_struct step;
    double products; /* roughly, for one coefficient of all gates */
} recurrence;

static inline const grid *current_grid(const ball_poly *p) {
    return p->in_u.cells.count ? &p->in_u : &p->in_t;
}
static inline bool mixes_orders(const recurrence *g) {
    return g->lag < 0;
}
static inline slong recurrence_slots(const recurrence *g) {
    return g->C->M->rank * g->accuracy.orders;
}
/* What coefficients and points are computed with. */
static inline slong fine_precision(slong precision) {
    return precision + 64;
}

/* Only the roots that do not move are taken from the list. */
recurrence recurrence_new(const circuit *C, working_accuracy accuracy, const balls *roots);
void recurrence_clear(recurrence *g);
/* The most coefficients that a polynomial of the filter has. */
slong longest_polynomial(const recurrence *g, slong which);
/* The step is at most the circuit's reach. The roots have their values at the center. */
void recurrence_move(recurrence *g, const acb_t center, const acb_t step, const balls *roots);

/* out += eps^shift norms in, below the order `orders`. */
void add_convolution(mag_ptr out, const radii *norms, mag_srcptr in, slong shift, slong orders);
/* The majorant times the vector, which may be null for 0. `defects` is null, or has for each gate
 * the norm of (p_1 x_1 + ... - q z)/q(0), and then their effect on the rows is added. */
radii recurrence_majorize(const recurrence *g, const radii *vector, const radii *defects);
/* Roughly the spectral radius of the majorant times the scale, less the relief on its diagonal,
 * which may be null. It stops early at one that is small enough. */
double recurrence_growth(const recurrence *g, const mag_t scale, const radii *relief,
                         double small_enough, slong most_rounds);
