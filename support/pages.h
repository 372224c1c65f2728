/* Memory for the large tables of vector code. */
#pragma once

#include <stddef.h>

/* Not zeroed, aligned to a cache line, and never NULL: see memory_guard. A large block asks for
 * huge pages, which take a 512th of the page faults. Release with free. */
__attribute__((returns_nonnull, malloc)) void *pages_new(size_t count, size_t size);
#define PAGES_NEW(Type, count) ((Type *)pages_new(count, sizeof(Type)))
