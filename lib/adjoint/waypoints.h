/* The path of a stage, which only decides how much work there is. */
#pragma once

#include "adjoint/sampled.h"

/* y = from + (to - from) (1 + bend) z/(1 + bend z), for z from 0 to 1. That is a straight line, but
 * the bend lets a series in z reach further. */
typedef struct {
    double complex from, to;
    double bend;
} hop;

/* The argument of a ray along which few hops lead from end to end. */
double choose_ray(const sampled_stage *S);
/* The next hop from a point towards a goal, along a line in log(y). It is shorter by 2^-caution
 * than the poles allow. */
hop next_hop(const sampled_stage *S, double complex from, double complex goal, slong caution);
/* Where the way from an end, which begins at a positive y, joins the ray. */
double complex ray_entrance(double start, double angle);
