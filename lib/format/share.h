/* Shares of a connection: a text document in which the entries of the other shares are 0, after a
 * line that says which share it is and holds a checksum. */
#pragma once

#include "format/format.h"

wc_status write_share(writing *w);
wc_status merge_shares(wc_document **document, wc_context *context, const wc_text *inputs,
                       slong count);
