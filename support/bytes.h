/* Packs values into a Text and reads them back, between threads or ranks of one build. */
#pragma once

#include "support/text.h"

#include <string.h>

typedef struct {
  const char *next;
} ByteReader;

#define BYTES_PUT(text, value) text_add_bytes(text, &(value), sizeof(value))
#define BYTES_GET(reader, value) bytes_get(reader, &(value), sizeof(value))

static inline void bytes_get(ByteReader *reader, void *out, size_t size) {
  memcpy(out, reader->next, size);
  reader->next += size;
}

/* The string may be NULL. */
static inline void bytes_put_string(Text *out, const char *string) {
  text_add_char(out, string ? '+' : '-');
  if (string) text_add_bytes(out, string, strlen(string) + 1);
}

/* Points into the bytes being read. */
static inline const char *bytes_get_string(ByteReader *reader) {
  if (*reader->next++ == '-') return NULL;
  const char *const string = reader->next;
  reader->next += strlen(string) + 1;
  return string;
}
