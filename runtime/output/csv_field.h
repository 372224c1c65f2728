/* Text in CSV, after RFC 4180. */
#pragma once

#include "support/text.h"

#define CSV_LINE_END "\r\n"

/* Quotes it if need be. What a spreadsheet would run as a formula gets a leading apostrophe. */
void csv_add_text(Text *out, const char *text);
