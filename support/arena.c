#include "support/arena.h"

#include "support/pages.h"

#include <stdalign.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __SANITIZE_ADDRESS__
/* A block for each allocation lets the sanitizer see overruns. */
enum { FIRST_BLOCK = 0, LARGEST_BLOCK = 0 };
#else
enum { FIRST_BLOCK = 1000, LARGEST_BLOCK = (16 << 20) - 64 };
#endif
enum {
  ALIGNMENT = alignof(max_align_t),
  FIRST_CAPACITY = 2,
  DOUBLING_BYTES = 64 << 10,
  SMALLEST_PAGED_BLOCK = 4 << 20
};

typedef struct ArenaBlock {
  struct ArenaBlock *previous;
  size_t size;
  alignas(ALIGNMENT) char data[];
} ArenaBlock;

static void add_block(Arena *arena, size_t needed) {
  /* Room that is never used still costs, since a huge page is zeroed whole. */
  size_t size = (arena->bytes < DOUBLING_BYTES ? arena->bytes : arena->bytes / 8) + FIRST_BLOCK;
  if (size > LARGEST_BLOCK) size = LARGEST_BLOCK;
  if (size < needed) size = needed;
  ArenaBlock *const block = size >= SMALLEST_PAGED_BLOCK
                                ? pages_new(1, sizeof *block + size)
                                : memory_resize(NULL, 1, sizeof *block + size);
  block->previous = arena->blocks;
  block->size = size;
  arena->blocks = block;
  arena->next = block->data;
  arena->end = block->data + size;
  arena->bytes += size;
}

static void *take(Arena *arena, size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 2) memory_exhausted();
  bytes = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (!arena->blocks || bytes > (size_t)(arena->end - arena->next)) add_block(arena, bytes);
  char *const start = arena->next;
  arena->next += bytes;
  return start;
}

void *arena_new(Arena *arena, size_t count, size_t size) {
  return memset(take(arena, count, size), 0, count * size);
}

void *arena_copy(Arena *arena, const void *from, size_t count, size_t size) {
  void *const copy = take(arena, count, size);
  return count ? memcpy(copy, from, count * size) : copy;
}

void *arena_grow(Arena *arena, const void *items, size_t count, size_t *capacity, size_t room,
                 size_t size) {
  *capacity = count ? 2 * count : FIRST_CAPACITY;
  if (*capacity < room) *capacity = room;
  void *const grown = take(arena, *capacity, size);
  return count ? memcpy(grown, items, count * size) : grown;
}

char *arena_substring(Arena *arena, const char *text, size_t length) {
  char *const copy = take(arena, length + 1, 1);
  if (length) memcpy(copy, text, length);
  copy[length] = '\0';
  return copy;
}

char *arena_string(Arena *arena, const char *text) {
  return arena_substring(arena, text, strlen(text));
}

char *arena_vprintf(Arena *arena, const char *format, va_list arguments) {
  char start[256];
  va_list again;
  va_copy(again, arguments);
  const int length = vsnprintf(start, sizeof start, format, again);
  va_end(again);
  if (length < 0) memory_exhausted();
  if ((size_t)length < sizeof start) return arena_substring(arena, start, (size_t)length);
  char *const text = take(arena, (size_t)length + 1, 1);
  vsnprintf(text, (size_t)length + 1, format, arguments);
  return text;
}

char *arena_printf(Arena *arena, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  char *const text = arena_vprintf(arena, format, arguments);
  va_end(arguments);
  return text;
}

void arena_free(Arena *arena) {
  for (ArenaBlock *block = arena->blocks, *previous; block; block = previous) {
    previous = block->previous;
    free(block);
  }
  *arena = (Arena){0};
}

void arena_reset(Arena *arena) {
  ArenaBlock *const kept = arena->blocks;
  if (!kept || kept->size > LARGEST_BLOCK) {
    arena_free(arena);
    return;
  }
  arena->blocks = kept->previous;
  arena_free(arena);
  kept->previous = NULL;
  *arena = (Arena){kept, kept->data, kept->data + kept->size, kept->size};
}
