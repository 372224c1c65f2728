/* Reads a spec and the files that it includes into one list of statements. */
#include "compiler/program/passes.h"
#include "grammar/parse.h"
#include "support/limits.h"

#include <string.h>
#include <sys/stat.h>

typedef struct {
  dev_t device;
  ino_t inode;
} FileId;

typedef struct {
  Arena *arena;
  Diagnostics *diagnostics;
  StatementList *statements;
  IndexMap seen;      /* FileId to its place in `open` */
  LIST_OF(bool) open; /* still being read */
  size_t bytes;
} Loader;

static void load_source(Loader *loader, const Source *source, int depth);

/* The file's place in `open`, or NO_INDEX if it cannot be found. */
static size_t identify(Loader *loader, const char *path, bool *is_new) {
  struct stat status;
  *is_new = true;
  if (stat(path, &status) != 0) return NO_INDEX;
  FileId *const id = ARENA_NEW(loader->arena, FileId, 1);
  *id = (FileId){status.st_dev, status.st_ino};
  const size_t file =
      index_map_add(&loader->seen, loader->arena, id, sizeof *id, loader->open.count);
  *is_new = file == loader->open.count;
  if (*is_new) LIST_PUSH(loader->arena, loader->open, true);
  return file;
}

static const char *path_beside(Arena *arena, const char *neighbour, const char *name) {
  const char *const slash = strrchr(neighbour, '/');
  if (!slash || name[0] == '/') return name;
  return arena_printf(arena, "%.*s%s", (int)(slash + 1 - neighbour), neighbour, name);
}

static void refuse(Loader *loader, Span span, const char *message) {
  diagnostics_add(loader->diagnostics, (Diagnostic){OUTCOME_UNSOLVABLE, span, .message = message});
}

static void include(Loader *loader, const Expr *name, int depth) {
  const char *const path = path_beside(loader->arena, name->span.source->path, name->text);
  bool is_new;
  const size_t file = identify(loader, path, &is_new);
  if (!is_new) {
    /* A file that two others include is read once. */
    if (loader->open.items[file])
      diagnostics_error(loader->diagnostics, name->span,
                        "move what both files need into a third, and include that",
                        "include cycle: `%s` includes itself", path);
    return;
  }
  if (depth >= LIMIT_NESTING) {
    refuse(loader, name->span, "includes are past the limit on nesting, which is 200");
    return;
  }
  const Source *const source = source_read(loader->arena, path, name->span, loader->diagnostics);
  if (source && loader->bytes + source->length > LIMIT_SOURCE_BYTES)
    refuse(loader, name->span, "with this file the spec is past the limit of 64 MiB of source");
  else if (source)
    load_source(loader, source, depth + 1);
  if (file != NO_INDEX) loader->open.items[file] = false;
}

static void load_source(Loader *loader, const Source *source, int depth) {
  StatementList own = {0};
  loader->bytes += source->length;
  parse_spec(loader->arena, source, &own, loader->diagnostics);
  for (size_t i = 0; i < own.count && loader->diagnostics->outcome != OUTCOME_UNSOLVABLE; i++) {
    if (own.items[i]->kind != STATEMENT_INCLUDE) {
      LIST_PUSH(loader->arena, *loader->statements, own.items[i]);
      continue;
    }
    bool is_new;
    if (!loader->open.count) identify(loader, source->path, &is_new);
    include(loader, own.items[i]->value, depth);
  }
}

Statement *parse_argument(Arena *arena, const char *flag, const char *keyword, const char *text,
                          Diagnostics *diagnostics) {
  const Source *const source = source_of_argument(arena, flag, keyword, text, diagnostics);
  StatementList statements = {0};
  if (!source || !parse_spec(arena, source, &statements, diagnostics)) return NULL;
  if (statements.count == 1) return statements.items[0];
  diagnostics_error(diagnostics, statements.items[statements.count - 1]->span,
                    "repeat the flag for another", "`%s` takes one expression", flag);
  return NULL;
}

bool load_statements(Arena *arena, const ProgramText *text, StatementList *statements,
                     Diagnostics *diagnostics) {
  const Source *const source =
      text->bytes ? source_decode(arena, text->path, text->bytes, text->size, diagnostics)
                  : source_read(arena, text->path, (Span){0}, diagnostics);
  if (!source) return false;
  Loader loader = {arena, diagnostics, statements};
  load_source(&loader, source, 0);
  for (size_t i = 0; i < text->reports.count; i++) {
    Statement *const report =
        parse_argument(arena, "--report", "report", text->reports.items[i], diagnostics);
    if (report) LIST_PUSH(arena, *statements, report);
  }
  return diagnostics->outcome == OUTCOME_OK;
}
