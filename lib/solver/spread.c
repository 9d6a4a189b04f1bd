/* The errors of the values travel as a second column, whose bound can overrate them by far. The
 * solution is linear in the values, so the moduli of the transition matrix times their errors bound
 * them too. That takes a column for each unknown that has an error.
 *
 * Those columns need few bits. Their roundings are overrated about as much as the second column's
 * errors were, so the bits by which that missed the digits will mostly do. */
#include "solver/spread.h"

enum {
    SPREAD_BITS = 12, /* more than the path costs */
    TRIAL_BITS = 32   /* more than the second column missed */
};

static int_list uncertain_unknowns(const radii *initial, slong orders) {
    int_list unknowns = {0};
    EACH (j, initial->count / orders) {
        bool is_exact = true;
        EACH (k, orders)
            is_exact &= mag_is_zero(initial->at + j * orders + k);
        if (!is_exact)
            PUSH(unknowns, (int32_t)j);
    }
    return unknowns;
}

/* Adds a column's bounds times the errors of its unknown. All are series in the regulator. */
static void add_column(radii *sum, const radii *column, mag_ptr initial, slong orders) {
    const radii errors = {initial, orders};
    EACH (row, sum->count / orders)
        add_convolution(sum->at + row * orders, &errors, column->at + row * orders, 0, orders);
}

/* `is_sharp` says that the radii of the matrix are too small to bear on the digits. */
static wc_status carry_by_matrix(bool *is_sharp, passages *all, slong precision) {
    const initial_data *from = all->j.from;
    const slong orders = from->orders;
    LOCAL_RADII initial = radii_new(from->columns.at[1].count);
    EACH (k, initial.count)
        disc_radius(initial.at + k, from->columns.at[1].at + k);
    OWNED int_list unknowns = uncertain_unknowns(&initial, orders);
    SCOPED(initial_data_clear)
    initial_data units = initial_data_with_identity(from, all->way->rank);
    initial_data_keep_columns(&units, &unknowns);
    transport_job rough = all->j;
    rough.from = &units;
    rough.precision = precision;
    LOCAL_PASSAGES matrices = passages_new(all->way, true);
    TRY(run_passages(&matrices, rough));
    OWNED radii *bounds = NEW(radii, all->count);
    EACH (side, all->count) {
        radii *spread = &all->readouts[side].at[1].errors;
        LOCAL_RADII noise = radii_new(spread->count), sizes = radii_new(spread->count);
        bounds[side] = radii_new(spread->count);
        EACH (c, unknowns.count) {
            const readout *column = matrices.readouts[side].at + c;
            EACH (k, sizes.count)
                acb_get_mag(sizes.at + k, column->middles.at + k);
            add_column(bounds + side, &sizes, initial.at + unknowns.at[c] * orders, orders);
            add_column(&noise, &column->errors, initial.at + unknowns.at[c] * orders, orders);
        }
        radii_add(bounds + side, &noise);
        EACH (k, spread->count)
            mag_min(bounds[side].at + k, bounds[side].at + k, spread->at + k);
        SWAP(*spread, noise);
    }
    *is_sharp = !coarseness(all);
    EACH (side, all->count) {
        SWAP(all->readouts[side].at[1].errors, bounds[side]);
        radii_clear(bounds + side);
    }
    return WC_OK;
}

wc_status tighten_spreads(passages *all, const attempt *a) {
    const slong missed = coarseness(all);
    if (!missed || a->way.rank > MOST_MATRIX_RANK)
        return WC_OK;
    const slong ample = FLINT_MIN(a->precision, attempt_spare_bits(a) + SPREAD_BITS);
    bool is_sharp = false;
    if (missed + TRIAL_BITS < ample)
        TRY(carry_by_matrix(&is_sharp, all, missed + TRIAL_BITS));
    return is_sharp ? WC_OK : carry_by_matrix(&is_sharp, all, ample);
}
