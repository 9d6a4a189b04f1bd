/* Bounds on columns that hold before anything is computed. They may be too large by many digits,
 * which costs only precision. */
#pragma once

#include "orthant/fan.h"

enum { NOTCHES = 16 }; /* exponents are bounded by multiples of its inverse */

/* What the bounds need of an integrand. The last variable is the abscissa times its value. */
typedef struct {
    const orthant *P;
    const fan *N;
    slong precision;
    balls forms;                 /* by ray */
    slong *floors;               /* by ray: at most NOTCHES times the real part of its form */
    balls slopes;                /* by ray: the derivative of its form by the regulator */
    balls exponents;             /* by factor: s, on the whole disc of the regulator */
    radii least, greatest;       /* by factor: the modulus of its polynomial in a cone */
    radii of_least, of_greatest; /* those to the power s, times the most that the phase gives */
    mag_struct volume, decay;
    slong depth;  /* the polynomials keep off 0 for |t| < 2^(1 - depth) */
    double angle; /* the abscissa may have any argument up to this */
} landscape;

/* With the regulator at its value. An angle for the abscissa is chosen. False if the precision is
 * too low. Clear it whatever the result. */
bool landscape_of_stage(landscape *L, const orthant *P, const fan *N, const ground_values *at);
void landscape_clear(landscape *L);
#define LOCAL_LANDSCAPE SCOPED(landscape_clear) landscape

/* For a stage, with Y = y^nu times a column of the slice. Up to the argument `envelope_angle`, |Y|
 * is at most the size times |y|^(-growth[0]/NOTCHES) where |y| <= 1, and times
 * |y|^(growth[1]/NOTCHES) elsewhere. */
typedef struct {
    mag_struct size;
    slong growth[2];
} envelope;

double envelope_angle(const landscape *L);
/* A power of the abscissa in the column is one of y. At an end where all rays decay, the envelope
 * falls with the power that is asked for. */
envelope column_envelope(const landscape *L, const int32_t *column, const slong *falls);

/* A meromorphic function has a pole of at most this order at 0, no other up to the circle of the
 * radius 2^-radius_bits, and at most this size on it. */
typedef struct {
    mag_struct size;
    slong radius_bits, pole_order;
} circle_bound;

/* For the integral of y^(order + delta) Y dy/y from 0 to 1, as a function of delta. For the end 1,
 * y is the inverse of the abscissa. */
circle_bound moment_bound(const landscape *L, const int32_t *column, slong end, slong order);
/* For each target, as a function of the regulator. All get the same radius and order. The exponents
 * are affine in it, and the targets' coefficients polynomials. False as above. */
bool target_bounds(circle_bound *bounds, const orthant *P, const fan *N, slong precision);
