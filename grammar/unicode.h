/* The little of Unicode that names and aligned text need, whatever the locale. */
#pragma once

#include "support/text.h"

#include <stdbool.h>

enum { UNICODE_REPLACEMENT = 0xFFFD };

/* The length of the well-formed character at `text`, which is before `end`; 0 if there is none. */
size_t utf8_decode(const char *text, const char *end, uint32_t *character);

/* Steps over one character. A stray byte reads as UNICODE_REPLACEMENT. */
uint32_t utf8_next(const char **text, const char *end);
void utf8_add(Text *out, uint32_t character);

static inline bool utf8_is_continuation(char byte) {
  return ((unsigned char)byte & 0xC0) == 0x80;
}

/* Whether a character beyond ASCII may be part of a name. */
bool unicode_is_letter(uint32_t character);

/* Whether it would command a terminal, or reorder the text around it. */
bool unicode_is_control(uint32_t character);

/* Columns on a terminal. */
size_t utf8_width(const char *text, size_t length);

/* Appends the text with control characters and stray bytes replaced, and tabs as spaces. */
void utf8_add_printable(Text *out, const char *text, size_t length);
