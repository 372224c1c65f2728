/* Bytes to syntax tree. A function that fails has added a diagnostic. */
#pragma once

#include "grammar/diagnostics.h"
#include "grammar/syntax.h"

/* Decodes bytes as people save them. NULL if they are not text, or are too many. */
const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size,
                            Diagnostics *diagnostics);

/* The argument of a flag, to be parsed as if `keyword` stood before it. No message shows that. */
const Source *source_of_argument(Arena *arena, const char *flag, const char *keyword,
                                 const char *text, Diagnostics *diagnostics);

/* Reads and decodes a file. A failure is reported at `wanted_at`, which may be no place. */
const Source *source_read(Arena *arena, const char *path, Span wanted_at, Diagnostics *diagnostics);

/* Appends what a descriptor holds, stopping once past the limit. Returns 0 or an errno. */
int source_read_bytes(int descriptor, Text *bytes);

/* Appends the source's statements. After errors it is false, and has kept what it could. */
bool parse_spec(Arena *arena, const Source *source, StatementList *statements,
                Diagnostics *diagnostics);
