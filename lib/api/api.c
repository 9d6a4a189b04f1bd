#include "api/api.h"

#include "connection/system.h"

wc_status begin_computing(wc_context *context, const wc_document *document) {
    TRY(require_whole(context, document));
    progress(context, "computing", 0, 0);
    return WC_OK;
}

wc_status document_in_extension(wc_document **out, const wc_document *document, extension *e) {
    if (!extension_rewrites_model(e)) {
        *out = document_in_ring(document, extension_take_ring(e));
        return WC_OK;
    }
    SCOPED(substitution_clear) substitution map;
    substitution_init_by_name(&map, document->R, e->R);
    SHARING_DOCUMENT image = NULL;
    TRY(document_map_roots(&image, document, &e->roots, &map, NULL, ~0U));
    document_copy_integral(image, document);
    image->R = extension_take_ring(e);
    SWAP(*out, image);
    return WC_OK;
}
