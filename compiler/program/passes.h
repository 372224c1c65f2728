/* The passes of program_compile, in order. Each reports all that it can. */
#pragma once

#include "compiler/program/program.h"

/* The statements of the file, of its includes and of --report. */
bool load_statements(Arena *arena, const ProgramText *text, StatementList *statements,
                     Diagnostics *diagnostics);

void collect_declarations(Program *program, const StatementList *statements,
                          const ProgramText *text, Diagnostics *diagnostics);

void check_models(Program *program, Diagnostics *diagnostics);

/* Checks the keys and the nested blocks of a model or a plot. */
void check_block(Arena *arena, const Statement *block, BlockKind kind, Diagnostics *diagnostics);
void report_unknown_block(Arena *arena, const Statement *block, BlockKind parent,
                          Diagnostics *diagnostics);

void resolve_names(Program *program, Diagnostics *diagnostics);

/* Refuses cycles, and works out what each declaration depends on. */
void trace_dependencies(Program *program, Diagnostics *diagnostics);

/* One statement from the command line, as if `keyword` stood before it; NULL on an error. */
Statement *parse_argument(Arena *arena, const char *flag, const char *keyword, const char *text,
                          Diagnostics *diagnostics);
