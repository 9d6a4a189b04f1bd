/* Canonical spelling of functions and operators. */
#pragma once

#include "base/context.h"
#include "weyl/operator.h"

/* Null members stand for the text format's spelling. */
typedef struct {
    const char *times, *over;
    const char *power_open, *power_close;
    const char *open, *close;
    const char *integer_open; /* wraps an integer that would otherwise be divided as one */
    const char *long_sum;     /* a function that takes the terms of a long sum as its arguments */
    bool fractions;           /* \frac{}{} */
    bool denominator_first;   /* 1/a*(x + 1), for rings in which only scalars can be divided */
} notation;

enum { SPELLED_POWERS = 32 };

/* A factor such as "*x^3", short enough to be copied in one move. */
typedef struct {
    char text[15];
    unsigned char size;
} spelled_power;

typedef struct {
    const ring *R;
    notation marks;
    name_list names, derivatives;
    spelled_power *powers; /* by symbol and exponent; null if there are few terms or long names */
    name_list factors;     /* their spellings, by id; null until needed */
} printer;

/* Takes the names. With none, the ring's are used, and their derivatives get a d. */
void printer_init(printer *p, const ring *R, notation marks, name_list *names,
                  name_list *derivatives);
void printer_clear(printer *p);
#define LOCAL_PRINTER(p, R)                                                                        \
    SCOPED(printer_clear) printer p;                                                               \
    printer_init(&(p), R, (notation){0}, NULL, NULL)

/* Before anything is printed: writes each root out, as its radicand between the two marks. The root
 * of -1 is `imaginary_unit`, unless that is null. */
void printer_spell_roots(printer *p, const char *open, const char *close,
                         const char *imaginary_unit);

void print_function(buffer *out, const ratfun *f, printer *p);
/* One term of a sum: f, which is not zero, times the text. */
void print_multiple(buffer *out, const ratfun *f, const char *text, bool first, printer *p);
void print_operator(buffer *out, const op *P, printer *p);

/* What stands around the entries of a matrix. A list is one row. */
typedef struct {
    const char *row_open, *between_entries, *row_close, *between_rows;
} layout;

void print_matrix(buffer *out, const matrix *A, layout marks, printer *p,
                  const wc_context *context);
void print_operators(buffer *out, const op_list *list, const char *between, printer *p,
                     const wc_context *context);

/* Short strings for messages, valid until the buffer changes. */
const char *show_function(buffer *scratch, const ratfun *f, const ring *R);
const char *show_operator(buffer *scratch, const op *P, const ring *R);
const char *show_factor(buffer *scratch, const factor *f, const ring *R);
