#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 128 };

/* Lengthens the text, and returns the start of the new part. */
static char *extend(Text *text, size_t count) {
  if (text->length + count >= text->capacity) {
    const size_t capacity = 2 * text->capacity + count + FIRST_CAPACITY;
    text->data = memory_resize(text->data, capacity, 1);
    text->capacity = capacity;
  }
  char *const start = text->data + text->length;
  text->length += count;
  start[count] = '\0';
  return start;
}

void text_add_bytes(Text *text, const void *bytes, size_t count) {
  if (count) memcpy(extend(text, count), bytes, count);
}

void text_add(Text *text, const char *string) {
  text_add_bytes(text, string, strlen(string));
}

void text_add_char(Text *text, char character) {
  *extend(text, 1) = character;
}

void text_repeat(Text *text, char character, size_t count) {
  memset(extend(text, count), character, count);
}

void text_add_integer(Text *text, int64_t value) {
  char digits[20];
  size_t start = sizeof digits;
  uint64_t rest = value < 0 ? -(uint64_t)value : (uint64_t)value;
  do {
    digits[--start] = (char)('0' + rest % 10);
    rest /= 10;
  } while (rest);
  if (value < 0) text_add_char(text, '-');
  text_add_bytes(text, digits + start, sizeof digits - start);
}

void text_vprintf(Text *text, const char *format, va_list arguments) {
  char start[256];
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(start, sizeof start, format, again);
  va_end(again);
  if (length < 0) memory_exhausted();
  if ((size_t)length < sizeof start)
    text_add_bytes(text, start, (size_t)length);
  else
    vsnprintf(extend(text, (size_t)length), (size_t)length + 1, format, arguments);
}

void text_printf(Text *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(text, format, arguments);
  va_end(arguments);
}

const char *text_string(const Text *text) {
  return text->data ? text->data : "";
}

void text_truncate(Text *text, size_t length) {
  if (length >= text->length) return;
  text->length = length;
  text->data[length] = '\0';
}

void text_free(Text *text) {
  free(text->data);
  *text = (Text){0};
}

char *text_finish(Text *text, Arena *arena) {
  char *const copy = arena_substring(arena, text_string(text), text->length);
  text_free(text);
  return copy;
}
