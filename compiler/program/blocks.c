/* Checks what a block holds against the schema, before anything is evaluated. */
#include "compiler/program/passes.h"

#include <strings.h>

typedef struct {
  Arena *arena;
  Diagnostics *diagnostics;
  BlockKind kind;
  const Statement *settings[KEY_COUNT];
  KeySet given;
  bool misspelt; /* then a missing key is likely the same mistake */
} Checker;

static size_t key_names(KeySet keys, const char **names) {
  size_t count = 0;
  for (Key key = 0; key < KEY_COUNT; key++)
    if (keys & KEY_BIT(key)) names[count++] = KEYS[key].name;
  return count;
}

void report_unknown_block(Arena *arena, const Statement *block, BlockKind parent,
                          Diagnostics *diagnostics) {
  const Word word = block->word;
  const char *names[BLOCK_TOP];
  size_t count = 0;
  for (BlockKind kind = 0; kind < BLOCK_TOP; kind++) {
    const BlockKind home = BLOCKS[kind].parent;
    if (home == parent) names[count++] = BLOCKS[kind].name;
    if (strcasecmp(BLOCKS[kind].name, word.text) != 0) continue;
    diagnostics_error(diagnostics, word.span,
                      parent == BLOCK_TOP ? NULL : "is a `}` missing above?", "`%s` belongs %s%s",
                      word.text, home == BLOCK_TOP ? "at the top level" : "in a ",
                      home == BLOCK_TOP ? "" : BLOCKS[home].name);
    return;
  }
  diagnostics_error(diagnostics, word.span,
                    words_help(arena, word.text, names, count, "the kinds here are"),
                    "`%s` is not a kind of block", word.text);
}

static void report_unknown_key(Checker *checker, Word word) {
  const char *const block = BLOCKS[checker->kind].name;
  const char *names[KEY_COUNT];
  const size_t count = key_names(BLOCKS[checker->kind].keys, names);
  const char *help = words_help(checker->arena, word.text, names, count, "its keys are");
  for (BlockKind other = 0; other < BLOCK_TOP; other++)
    if ((BLOCKS[other].parent == checker->kind || other == BLOCKS[checker->kind].parent) &&
        key_find(other, word.text) != KEY_COUNT)
      help = arena_printf(checker->arena, "it is a key of a %s", BLOCKS[other].name);
  diagnostics_error(checker->diagnostics, word.span, help, "a %s has no key `%s`", block,
                    word.text);
  checker->misspelt = true;
}

static void check_setting(Checker *checker, const Statement *setting) {
  const Word word = setting->word;
  const Key key = key_find(checker->kind, word.text);
  if (key == KEY_COUNT) {
    report_unknown_key(checker, word);
    return;
  }
  const KeyInfo *const info = &KEYS[key];
  if (checker->settings[key])
    diagnostics_error(checker->diagnostics, word.span,
                      arena_printf(checker->arena, "it is already set on line %d",
                                   span_line(checker->settings[key]->span)),
                      "`%s` is set twice", info->name);
  else if (setting->name.text && !info->is_function)
    diagnostics_error(checker->diagnostics, setting->name.span,
                      arena_printf(checker->arena, "write `%s = %s`", info->name, info->example),
                      "`%s` is not a function of the state", info->name);
  checker->settings[key] = setting;
  checker->given |= KEY_BIT(key);
}

static void check_part(Checker *checker, const Statement *block, const Statement *loop) {
  const BlockKind kind = block_find(checker->kind, block->word.text);
  if (kind == BLOCK_TOP) {
    report_unknown_block(checker->arena, block, checker->kind, checker->diagnostics);
    return;
  }
  check_block(checker->arena, block, kind, checker->diagnostics);
  if (loop && block->name.text && !block->indices.count)
    diagnostics_error(
        checker->diagnostics, block->name.span,
        arena_printf(checker->arena, "write `%s[%s]`", block->name.text, loop->name.text),
        "a %s in a loop needs an index", BLOCKS[kind].name);
}

static void check_body(Checker *checker, const StatementList *body, const Statement *loop) {
  const bool has_parts = checker->kind == BLOCK_CLUSTER || checker->kind == BLOCK_NETWORK;
  for (size_t i = 0; i < body->count; i++) {
    const Statement *const statement = body->items[i];
    if (statement->kind == STATEMENT_SETTING && !loop)
      check_setting(checker, statement);
    else if (statement->kind == STATEMENT_SETTING)
      diagnostics_error(checker->diagnostics, statement->word.span, "move it out of the loop",
                        "a loop repeats blocks and routes, not settings");
    else if (statement->kind == STATEMENT_BLOCK)
      check_part(checker, statement, loop);
    else if (statement->kind == STATEMENT_FOR && has_parts)
      check_body(checker, &statement->body, statement);
    else if (statement->kind != STATEMENT_ROUTE || checker->kind != BLOCK_NETWORK)
      diagnostics_error(checker->diagnostics, statement->span,
                        statement->kind == STATEMENT_ROUTE ? "a route belongs in a `network`"
                        : statement->kind == STATEMENT_FOR
                            ? "for a list, write `[f(k) for k in ...]`"
                            : "move it to the top level",
                        "this cannot stand in a %s", BLOCKS[checker->kind].name);
  }
}

static void check_exclusive(Checker *checker, Key one, Key other) {
  if (checker->settings[one] && checker->settings[other])
    diagnostics_error(checker->diagnostics, checker->settings[other]->word.span, "keep one of them",
                      "`%s` and `%s` say the same thing", KEYS[one].name, KEYS[other].name);
}

static void report_missing(Checker *checker, const Statement *block, KeySet choice) {
  const char *names[KEY_COUNT];
  Text wanted = {0};
  words_list(&wanted, names, key_names(choice, names), " or ");
  const KeyInfo *const first = &KEYS[__builtin_ctz(choice)];
  diagnostics_error(checker->diagnostics, block->span,
                    arena_printf(checker->arena, "add `%s%s = %s`, for example", first->name,
                                 first->is_function ? "(n)" : "", first->example),
                    "this %s needs %s", BLOCKS[checker->kind].name, text_string(&wanted));
  text_free(&wanted);
}

void check_block(Arena *arena, const Statement *block, BlockKind kind, Diagnostics *diagnostics) {
  const BlockInfo *const info = &BLOCKS[kind];
  Checker checker = {arena, diagnostics, kind};
  if (!block->name.text && kind != BLOCK_PLOT)
    diagnostics_error(diagnostics, block->span,
                      arena_printf(arena, "write `%s name { ... }`", info->name),
                      "this %s needs a name", info->name);
  check_body(&checker, &block->body, NULL);
  check_exclusive(&checker, KEY_RATE, KEY_SERVICE);
  check_exclusive(&checker, KEY_ARRIVALS, KEY_INTERARRIVAL);
  for (size_t i = 0; i < MOST_CHOICES && info->required[i] && !checker.misspelt; i++)
    if (!(checker.given & info->required[i])) report_missing(&checker, block, info->required[i]);
}

void check_models(Program *program, Diagnostics *diagnostics) {
  for (size_t i = 0; i < program->declarations.count; i++) {
    Declaration *const model = &program->declarations.items[i];
    const size_t errors = diagnostics->attempts;
    for (size_t k = 0; model->kind == DECLARATION_MODEL && k < model->statements.count; k++) {
      const Statement *const block = without_loops(model->statements.items[k]);
      const BlockKind kind = block_find(BLOCK_TOP, block->word.text);
      if (kind != BLOCK_TOP) check_block(&program->arena, block, kind, diagnostics);
    }
    model->broken = diagnostics->attempts != errors;
  }
}
