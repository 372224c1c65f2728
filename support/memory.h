/* Heap memory, and the one policy for running out of it. */
#pragma once

#include <setjmp.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* Zeroed, and never NULL: see memory_guard. Release with free. */
__attribute__((returns_nonnull, malloc)) void *memory_new(size_t count, size_t size);
__attribute__((returns_nonnull)) void *memory_resize(void *block, size_t count, size_t size);
#define MEMORY_NEW(Type, count) ((Type *)memory_new(count, sizeof(Type)))

/* While a thread has a guard, exhaustion jumps there, abandoning the work in hand. Without one
 * it goes to GMP's allocator, so a program sets one handler for both. Returns the last guard. */
jmp_buf *memory_guard(jmp_buf *guard);
_Noreturn void memory_exhausted(void);

/* What this process may use: the least of the machine's memory, its cgroup's and its rlimits. */
double memory_allowed_bytes(void);
