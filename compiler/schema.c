#include "compiler/schema.h"

#include "compiler/synonyms.h"
#include "support/spelling.h"

#include <ctype.h>

const KeyInfo KEYS[KEY_COUNT] = {
    [KEY_ARRIVALS] = {"arrivals", "100/h"},
    [KEY_INTERARRIVAL] = {"interarrival", "erlang(5 min, 2)"},
    [KEY_RATE] = {"rate", "20/h"},
    [KEY_SERVICE] = {"service", "3 min"},
    [KEY_SERVERS] = {"servers", "4"},
    [KEY_CAPACITY] = {"capacity", "10"},
    [KEY_PATIENCE] = {"patience", "2 min"},
    [KEY_POPULATION] = {"population", "12"},
    [KEY_VISITS] = {"visits", "1"},
    [KEY_SIZE] = {"size", "exponential(1)"},
    [KEY_ASSIGN] = {"assign", "global(node, 2)"},
    [KEY_PROCESSORS] = {"processors", "8"},
    [KEY_PROCESSES] = {"processes", "16"},
    [KEY_PARALLEL] = {"parallel", "100 ms"},
    [KEY_CRITICAL] = {"critical", "20 ms"},
    [KEY_STATES] = {"states", "0 .. 10"},
    [KEY_BIRTH] = {"birth", "1", .is_function = true},
    [KEY_DEATH] = {"death", "2 * n", .is_function = true},
    [KEY_DISCIPLINE] = {"discipline", "fcfs", DISCIPLINE_NAMES},
    [KEY_BACKEND] = {"backend", "simulation", BACKEND_NAMES},
    [KEY_X] = {"x", "rho"},
    [KEY_Y] = {"y", "[m.jobs]"},
    [KEY_TITLE] = {"title", "\"Jobs against load\""},
    [KEY_LOGX] = {"logx", "true"},
    [KEY_LOGY] = {"logy", "true"},
};

#define K(name) KEY_BIT(KEY_##name)
#define SOURCE_KEYS (K(ARRIVALS) | K(INTERARRIVAL))
#define SPEED_KEYS (K(RATE) | K(SERVICE))
#define SERVER_KEYS (SPEED_KEYS | K(SERVERS) | K(CAPACITY))
#define STATION_KEYS (SOURCE_KEYS | SERVER_KEYS | K(PATIENCE) | K(DISCIPLINE))

const BlockInfo BLOCKS[BLOCK_TOP] = {
    [BLOCK_CLUSTER] = {"cluster", BLOCK_TOP, K(DISCIPLINE) | K(BACKEND)},
    [BLOCK_QUEUE] = {"queue",
                     BLOCK_TOP,
                     STATION_KEYS | K(POPULATION) | K(BACKEND),
                     {SOURCE_KEYS, SPEED_KEYS}},
    [BLOCK_NETWORK] = {"network", BLOCK_TOP, K(POPULATION) | K(BACKEND)},
    [BLOCK_MULTIPROCESSOR] = {"multiprocessor",
                              BLOCK_TOP,
                              K(PROCESSORS) | K(PROCESSES) | K(PARALLEL) | K(CRITICAL) | K(BACKEND),
                              {K(PROCESSORS), K(PROCESSES), K(PARALLEL), K(CRITICAL)}},
    [BLOCK_CHAIN] = {"chain",
                     BLOCK_TOP,
                     K(STATES) | K(BIRTH) | K(DEATH) | K(BACKEND),
                     {K(STATES), K(BIRTH), K(DEATH)}},
    [BLOCK_PLOT] = {"plot", BLOCK_TOP, K(X) | K(Y) | K(TITLE) | K(LOGX) | K(LOGY)},
    [BLOCK_OPTIONS] = {"options", BLOCK_TOP}, /* its keys are the runtime's */
    [BLOCK_POOL] = {"pool", BLOCK_CLUSTER, SERVER_KEYS, {SPEED_KEYS}},
    [BLOCK_CLASS] = {"class",
                     BLOCK_CLUSTER,
                     K(ARRIVALS) | K(SIZE) | K(ASSIGN),
                     {K(ARRIVALS), K(ASSIGN)}},
    [BLOCK_STATION] = {"queue", BLOCK_NETWORK, STATION_KEYS | K(VISITS), {SPEED_KEYS}},
};

BlockKind block_find(BlockKind parent, const char *word) {
  BlockKind kind = 0;
  while (kind < BLOCK_TOP && (BLOCKS[kind].parent != parent || !same_word(BLOCKS[kind].name, word)))
    kind++;
  return kind;
}

Key key_find(BlockKind block, const char *word) {
  for (KeySet rest = BLOCKS[block].keys; rest; rest &= rest - 1) {
    const Key key = (Key)__builtin_ctz(rest);
    if (same_word(KEYS[key].name, word)) return key;
  }
  return KEY_COUNT;
}

static int plain_letter(char letter) {
  return letter == '_' ? '-' : tolower((unsigned char)letter);
}

bool word_find(const char *const *words, const char *word, size_t *index) {
  for (*index = 0; words[*index]; ++*index) {
    const char *a = words[*index], *b = word;
    while (*a && plain_letter(*a) == plain_letter(*b)) a++, b++;
    if (!*a && !*b) return true;
  }
  return false;
}

void words_list(Text *out, const char *const *words, size_t count, const char *last_joint) {
  for (size_t i = 0; i < count; i++)
    text_printf(out, "%s`%s`", i == 0 ? "" : i + 1 < count ? ", " : last_joint, words[i]);
}

const char *words_help(Arena *arena, const char *typed, const char *const *words, size_t count,
                       const char *introduction) {
  Spelling spelling = {.typed = typed};
  for (size_t i = 0; i < count; i++) spelling_offer(&spelling, words[i]);
  const char *const synonym = synonym_among(typed, words, count);
  if (synonym || spelling.best)
    return arena_printf(arena, "did you mean `%s`?", synonym ? synonym : spelling.best);
  return introduction && count ? words_offer(arena, introduction, words, count) : NULL;
}

const char *words_offer(Arena *arena, const char *introduction, const char *const *words,
                        size_t count) {
  Text text = {0};
  text_printf(&text, "%s ", introduction);
  words_list(&text, words, count, " and ");
  return text_finish(&text, arena);
}
