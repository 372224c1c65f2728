/* A growing string, or any run of bytes. A zeroed Text is empty and ready. */
#pragma once

#include "support/arena.h"

#include <stdint.h>

typedef struct {
  char *data; /* ends with a zero byte once anything was added */
  size_t length, capacity;
} Text;

void text_add(Text *text, const char *string);
void text_add_char(Text *text, char character);
void text_add_bytes(Text *text, const void *bytes, size_t count);
void text_add_integer(Text *text, int64_t value);
void text_repeat(Text *text, char character, size_t count);
PRINTF_LIKE(2, 3) void text_printf(Text *text, const char *format, ...);
PRINTF_LIKE(2, 0) void text_vprintf(Text *text, const char *format, va_list arguments);

/* Never NULL. */
const char *text_string(const Text *text);
void text_truncate(Text *text, size_t length);
void text_free(Text *text);

/* Copies the text into the arena, and frees it. */
char *text_finish(Text *text, Arena *arena);
