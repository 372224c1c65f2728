/* Pooled memory, released all at once. A zeroed Arena is empty and ready. One thread at a time. */
#pragma once

#include "support/memory.h"

#include <stdarg.h>

typedef struct {
  struct ArenaBlock *blocks;
  char *next, *end;
  size_t bytes; /* held from the system */
} Arena;

/* Zeroed, aligned for any scalar, and never NULL. */
__attribute__((returns_nonnull, malloc)) void *arena_new(Arena *arena, size_t count, size_t size);
__attribute__((returns_nonnull)) void *arena_copy(Arena *arena, const void *from, size_t count,
                                                  size_t size);
#define ARENA_NEW(arena, Type, count) ((Type *)arena_new(arena, count, sizeof(Type)))
#define ARENA_COPY(arena, Type, from, count) ((Type *)arena_copy(arena, from, count, sizeof(Type)))

char *arena_string(Arena *arena, const char *text);
char *arena_substring(Arena *arena, const char *text, size_t length);
PRINTF_LIKE(2, 3) char *arena_printf(Arena *arena, const char *format, ...);
PRINTF_LIKE(2, 0) char *arena_vprintf(Arena *arena, const char *format, va_list arguments);

/* Takes back what was allocated since `earlier` was copied from the arena, unless that would mean
 * giving up a block. */
static inline void arena_rewind(Arena *arena, const Arena *earlier) {
  if (arena->blocks == earlier->blocks) arena->next = earlier->next;
}

/* Forgets the contents but keeps a block, for use in a loop. */
void arena_reset(Arena *arena);
void arena_free(Arena *arena);

/* A list that grows in an arena. Zeroed, it is empty. */
#define LIST_OF(Type)                                                                              \
  struct {                                                                                         \
    __typeof__(Type) *items;                                                                       \
    size_t count, capacity;                                                                        \
  }
#define LIST_RESERVE(arena, list, room)                                                            \
  ((list).items = arena_grow(arena, (list).items, (list).count, &(list).capacity, room,            \
                             sizeof(__typeof__(*(list).items))))
#define LIST_PUSH(arena, list, ...)                                                                \
  do {                                                                                             \
    if ((list).count >= (list).capacity) LIST_RESERVE(arena, list, (list).count + 1);              \
    (list).items[(list).count] = (__VA_ARGS__);                                                    \
    (list).count++;                                                                                \
  } while (0)
/* A copy of `count` items with room for at least `room`, and for twice as many. */
__attribute__((returns_nonnull)) void *arena_grow(Arena *arena, const void *items, size_t count,
                                                  size_t *capacity, size_t room, size_t size);

typedef LIST_OF(const char *) StringList;
typedef LIST_OF(size_t) IndexList;
