/* One number in decimal, with an error that covers its rounding. */
#pragma once

#include "series/ball.h"

enum { SPARE_DIGITS = 2 };

/* The true value lies within the error of re + I im. All are null for a value that is missing. */
typedef struct {
    char *re, *im, *error;
} decimal_ball;

/* It has the digits that were asked for and the spare ones, but none that the error hides. The
 * number and its error are finite, and of any size. */
decimal_ball to_decimal(const acb_t middle, const mag_t error, slong digits);
/* The ball of the middle, and the error. False if the strings are no finite numbers. */
bool from_decimal(acb_t middle, mag_t error, const decimal_ball *x, slong precision);
void decimal_ball_clear(decimal_ball *x);
