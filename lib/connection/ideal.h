/* Questions about the ideal itself. */
#pragma once

#include "connection/system.h"

wc_status ideal_groebner(wc_context *context, wc_document *document, bool weyl);
/* Sets *finite, or if that is null refuses an infinite rank. */
wc_status ideal_standard_monomials(tuples *standard, bool *finite, wc_context *context,
                                   const wc_document *document);
wc_status ideal_normal_forms(op_list *forms, wc_context *context, const wc_document *document,
                             const op_list *operators);
