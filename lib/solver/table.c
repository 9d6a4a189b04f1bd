#include "solver/table.h"

static slong unknown_of(const table *T, slong row) {
    const slong beyond = row - T->blocks * T->rank;
    return beyond < 0 ? row % T->rank : T->diverging[beyond];
}

static slong carried_scale(transport_job j, slong row) {
    const slong rank = j.way->rank, at_end = row - (block_count(j.way) - 1) * rank;
    if (!j.limits || at_end < 0)
        return j.from->scales[row % rank];
    if (j.limits->row_scales.count)
        return j.limits->row_scales.at[at_end];
    return j.from->scales[at_end < rank ? at_end : j.limits->further_rows.at[at_end - rank]];
}

/* The first order of a row of the readout. */
static slong row_scale(transport_job j, slong row) {
    return carried_scale(j, row) - j.way->depth;
}

slong table_missing_orders(bool is_matrix, transport_job j) {
    slong highest = is_matrix ? -ALL_ORDERS : 0, missing = 0;
    if (is_matrix)
        EACH (c, j.way->rank)
            highest = FLINT_MAX(highest, j.from->scales[c]);
    EACH (row, j.limits->row_scales.count)
        missing = FLINT_MAX(missing, j.way->P->shown_order + 1 + highest + j.way->depth -
                                         j.limits->row_scales.at[row] - j.from->orders);
    return missing;
}

table table_new(const readout *columns, bool is_matrix, transport_job j) {
    const path *way = j.way;
    const slong *scales = j.from->scales, last = way->P->shown_order,
                skipped = way->P->terms ? way->rank : 0,
                rows = columns->errors.count / j.from->orders - skipped;
    table T = {way->P->terms ? rows : way->rank,
               block_count(way),
               rows,
               is_matrix ? way->rank : 1,
               last,
               .diverging = j.limits ? j.limits->further_rows.at : NULL};
    EACH (row, T.rows)
        EACH (c, T.columns)
            T.first_order =
                FLINT_MIN(T.first_order, row_scale(j, skipped + row) - (is_matrix ? scales[c] : 0));
    T.orders = last + 1 - T.first_order;
    T.middles = balls_new(T.rows * T.columns * T.orders);
    T.errors = radii_new(T.middles.count);
    T.has_no_limit = NEW(bool, block_size(&T));
    EACH (row, T.rows)
        EACH (c, T.columns) {
            const slong lowest = row_scale(j, skipped + row) - (is_matrix ? scales[c] : 0);
            assert(last - lowest < j.from->orders);
            EACH (a, last + 1 - lowest) {
                const slong to = table_index(&T, row, c, lowest + a - T.first_order),
                            from = (skipped + row) * j.from->orders + a;
                acb_set(T.middles.at + to, columns[c].middles.at + from);
                mag_set(T.errors.at + to, columns[c].errors.at + from);
            }
        }
    return T;
}

table table_of_zeros(slong rows, slong first_order, slong last_order) {
    const slong orders = last_order + 1 - first_order;
    return (table){rows,
                   1,
                   rows,
                   1,
                   first_order,
                   orders,
                   .middles = balls_new(rows * orders),
                   .errors = radii_new(rows * orders),
                   .has_no_limit = NEW(bool, rows *orders)};
}

void table_clear(table *T) {
    balls_clear(&T->middles);
    radii_clear(&T->errors);
    flint_free(T->has_no_limit);
    *T = (table){0};
}

void table_join(table *T, const table *other) {
    LOCAL_ACB(difference);
    LOCAL_MAG(reach);
    EACH (k, T->middles.count) {
        acb_sub(difference, T->middles.at + k, other->middles.at + k, MAG_BITS);
        mag_set(reach, other->errors.at + k);
        add_size(reach, difference);
        mag_max(T->errors.at + k, T->errors.at + k, reach);
    }
}

static void least_size(mag_t size, const table *T, slong k) {
    acb_get_mag_lower(size, T->middles.at + k);
    mag_sub_lower(size, size, T->errors.at + k);
}

static bool counts(const table *T, slong block, slong within) {
    return block + 1 < T->blocks || !T->has_no_limit[within];
}

/* For each order of a block, a lower bound on its largest modulus. */
static radii block_scales(const table *T, slong block) {
    const radii scales = radii_new(T->orders);
    LOCAL_MAG(size);
    EACH (k, block_size(T))
        if (counts(T, block, k)) {
            least_size(size, T, block * block_size(T) + k);
            mag_max(scales.at + k % T->orders, scales.at + k % T->orders, size);
        }
    return scales;
}

/* That of the largest order, but at most 1; and 1 if all may be 0. */
static void common_scale(mag_t scale, const radii *scales) {
    mag_zero(scale);
    EACH (a, scales->count)
        mag_max(scale, scale, scales->at + a);
    if (mag_is_zero(scale) || mag_cmp_2exp_si(scale, 0) > 0)
        mag_one(scale);
}

static radii block_tolerances(const table *T, slong block, slong digits) {
    radii allowed = block_scales(T, block);
    LOCAL_MAG(common);
    LOCAL_MAG(relative);
    common_scale(common, &allowed);
    relative_tolerance(relative, digits);
    EACH (a, T->orders)
        mag_mul_lower(allowed.at + a, mag_is_zero(allowed.at + a) ? common : allowed.at + a,
                      relative);
    return allowed;
}

/* The entry of the last block that a diverging one belongs to. */
static slong owner_of(const table *T, slong k) {
    const slong width = T->columns * T->orders;
    return unknown_of(T, k / width) * width + k % width;
}

void table_mark_limits(table *T) {
    memset(T->has_no_limit, 0, (size_t)block_size(T));
    LOCAL_MAG(size);
    for (slong k = T->blocks * block_size(T); k < T->middles.count; k++) {
        least_size(size, T, k);
        T->has_no_limit[owner_of(T, k)] |= !mag_is_zero(size);
    }
}

slong table_doubtful_limit(const table *T) {
    for (slong k = T->blocks * block_size(T); k < T->middles.count; k++)
        if (!T->has_no_limit[owner_of(T, k)] &&
            !(acb_is_zero(T->middles.at + k) && mag_is_zero(T->errors.at + k)))
            return owner_of(T, k) / (T->columns * T->orders);
    return -1;
}

slong table_faint_divergence(const table *T, slong digits) {
    OWNED bool *is_plain = NEW(bool, block_size(T));
    LOCAL_MAG(relative);
    LOCAL_MAG(faint);
    LOCAL_MAG(size);
    relative_tolerance(relative, digits);
    for (slong k = T->blocks * block_size(T); k < T->middles.count; k++) {
        least_size(faint, T, (T->blocks - 1) * block_size(T) + owner_of(T, k));
        mag_mul(faint, faint, relative);
        least_size(size, T, k);
        is_plain[owner_of(T, k)] |= mag_cmp(size, faint) > 0;
    }
    EACH (k, block_size(T))
        if (T->has_no_limit[k] && !is_plain[k])
            return k / (T->columns * T->orders);
    return -1;
}

static slong excess_bits(const mag_t error, const mag_t allowed, slong margin) {
    LOCAL_MAG(ratio);
    mag_div(ratio, error, allowed);
    return size_bits(ratio) + margin;
}

slong table_shortfall(const table *T, slong digits, slong margin) {
    slong most = 0;
    EACH (block, T->blocks) {
        LOCAL_RADII allowed = block_tolerances(T, block, digits);
        const slong first = block * block_size(T),
                    end = block + 1 < T->blocks ? first + block_size(T) : T->middles.count;
        for (slong k = first; k < end; k++)
            if (counts(T, block, k < first + block_size(T) ? k - first : owner_of(T, k)))
                most = FLINT_MAX(most,
                                 excess_bits(T->errors.at + k, allowed.at + k % T->orders, margin));
    }
    return most;
}

bool table_is_all_noise(const table *T) {
    LOCAL_MAG(size);
    EACH (block, T->blocks) {
        bool is_exact = true, is_noise = true;
        EACH (k, block_size(T)) {
            least_size(size, T, block * block_size(T) + k);
            is_noise &= mag_is_zero(size);
            is_exact &= mag_is_zero(T->errors.at + block * block_size(T) + k);
        }
        if (is_noise && !is_exact)
            return true;
    }
    return false;
}

void table_round_to_zero(table *T, slong negligible_digits) {
    LOCAL_MAG(negligible);
    LOCAL_MAG(common);
    EACH (block, T->blocks) {
        LOCAL_RADII scales = block_scales(T, block);
        if (negligible_digits) {
            common_scale(common, &scales);
            relative_tolerance(negligible, negligible_digits);
            mag_mul(negligible, negligible, common);
        }
        EACH (k, block_size(T)) {
            const slong index = block * block_size(T) + k;
            if (mag_cmp(scales.at + k % T->orders, negligible) > 0)
                continue;
            add_size(T->errors.at + index, T->middles.at + index);
            acb_zero(T->middles.at + index);
        }
    }
}
