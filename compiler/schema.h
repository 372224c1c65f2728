/* The kinds of block, and the keys that each takes. */
#pragma once

#include "compiler/ir.h"
#include "grammar/syntax.h"

typedef enum {
  KEY_ARRIVALS,
  KEY_INTERARRIVAL,
  KEY_RATE,
  KEY_SERVICE,
  KEY_SERVERS,
  KEY_CAPACITY,
  KEY_PATIENCE,
  KEY_POPULATION,
  KEY_VISITS,
  KEY_SIZE,
  KEY_ASSIGN,
  KEY_PROCESSORS,
  KEY_PROCESSES,
  KEY_PARALLEL,
  KEY_CRITICAL,
  KEY_STATES,
  KEY_BIRTH,
  KEY_DEATH,
  KEY_DISCIPLINE,
  KEY_BACKEND,
  KEY_X,
  KEY_Y,
  KEY_TITLE,
  KEY_LOGX,
  KEY_LOGY,
  KEY_COUNT, /* also: no such key */
} Key;

typedef struct {
  const char *name;
  const char *example;      /* of a value, for messages */
  const char *const *words; /* the words that it takes, or NULL */
  bool is_function;         /* of the state, as in birth(n) */
} KeyInfo;
extern const KeyInfo KEYS[KEY_COUNT];

typedef uint32_t KeySet;
#define KEY_BIT(key) ((KeySet)1 << (key))

/* The models come first, in the order of ModelKind. */
typedef enum {
  BLOCK_CLUSTER,
  BLOCK_QUEUE,
  BLOCK_NETWORK,
  BLOCK_MULTIPROCESSOR,
  BLOCK_CHAIN,
  BLOCK_PLOT,
  BLOCK_OPTIONS,
  BLOCK_POOL,
  BLOCK_CLASS,
  BLOCK_STATION, /* a queue in a network */
  BLOCK_TOP,     /* the file itself; also: no such block */
} BlockKind;

enum { MOST_CHOICES = 4 };

typedef struct {
  const char *name;
  BlockKind parent;
  KeySet keys;
  KeySet required[MOST_CHOICES]; /* a block has at least one key of each of these sets */
} BlockInfo;
extern const BlockInfo BLOCKS[BLOCK_TOP];

BlockKind block_find(BlockKind parent, const char *word);
Key key_find(BlockKind block, const char *word);

/* The place of a word in a list that ends with NULL, whatever its case and with `_` for `-`. */
bool word_find(const char *const *words, const char *word, size_t *index);

/* Appends "`a`, `b` or `c`". */
void words_list(Text *out, const char *const *words, size_t count, const char *last_joint);

/* `introduction` and all of the words. */
const char *words_offer(Arena *arena, const char *introduction, const char *const *words,
                        size_t count);

/* "did you mean ...?" if one of the words is near in spelling or sense; else the offer of all of
 * them, or NULL if there is no introduction. */
const char *words_help(Arena *arena, const char *typed, const char *const *words, size_t count,
                       const char *introduction);
