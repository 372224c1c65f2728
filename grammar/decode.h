/* The two steps from bytes to a source's text. Private to grammar/. */
#pragma once

#include "support/text.h"

/* Appends the bytes as well-formed UTF-8, whichever encoding they are in. */
void decode_encoding(Text *out, const char *bytes, size_t size);

/* Appends UTF-8 text with \n for each line end, and ASCII for pasted symbols. */
void decode_typography(Text *out, const char *text, size_t length);
