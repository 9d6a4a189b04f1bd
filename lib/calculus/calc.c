#include "calculus/calc.h"

slong calc_finish(calc *C, ratfun_list *results, const node *outputs, slong count,
                  const assignment *at) {
    slong pole = -1;
    ratfuns_init(results, count, C->F);
    if (calc_ok(C))
        calc_stop(C, C->methods->finish(C, results->at, outputs, count, at && at->count ? at : NULL,
                                        &pole));
    return calc_ok(C) ? pole : -1;
}

node calc_integer(calc *C, slong c) {
    LOCAL_RATFUN(f, C->F);
    ratfun_set_si(&f, c, C->F);
    return calc_value(C, &f);
}
