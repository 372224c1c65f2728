/* What the lowerings share: reading a block's settings as checked, exact inputs.
 * A reader that fails notes the fault and leaves its output alone, as it does for an absent key. */
#pragma once

#include "compiler/evaluate/expand.h"
#include "compiler/schema.h"

typedef struct {
  ModelInstance *instance;
  Model *model;
  Arena *arena;
  FailureList faults;
  const Statement *with_unit, *without_unit; /* the first setting of each sort */
} Lowering;

typedef struct {
  Lowering *lowering;
  Context context;
  const Statement *statement;
  const char *name;
  const Statement *settings[KEY_COUNT];
} Block;

typedef enum { SIGN_POSITIVE, SIGN_NOT_NEGATIVE } Sign;
typedef enum { DIMENSION_RATE = -1, DIMENSION_NONE, DIMENSION_TIME } Dimension;

/* True if the value is no failure. */
bool note(Lowering *lowering, Value value);
/* Notes bad input. */
PRINTF_LIKE(4, 5)
void fault(const Block *block, Span span, const char *help, const char *format, ...);

/* The model's statements, with its loops unrolled. */
RepetitionList model_contents(const Block *model);
size_t count_parts(const RepetitionList *contents, BlockKind kind);
/* If the repetition is a block of this kind, opens it and enters it in the model's directory. */
bool open_part(const Block *model, Repetition repetition, BlockKind kind, Part part, Block *block);

/* Checks a setting's dimension, and that the model has units throughout or nowhere. */
bool check_dimension(const Block *block, Key key, Dimension dimension, Value value);
/* The exact number that stands for x in the IR. */
bool stand_in(const Block *block, Span span, Real x, Real *out);
bool take_number(const Block *block, Key key, Value value, Dimension dimension, Sign sign,
                 Real *out);
bool take_count(const Block *block, Key key, Value value, int64_t least, int64_t most,
                int64_t *out);

Value setting_value(const Block *block, Key key);
bool read_number(const Block *block, Key key, Dimension dimension, Sign sign, Real *out);
/* From 1 to `most`; with `endless`, also `inf`. */
bool read_count(const Block *block, Key key, int64_t most, bool endless, int64_t *out);
bool read_distribution(const Block *block, Key key, Dimension dimension, Sign sign,
                       Distribution *out);
/* One of the key's words whose bit is in `allowed`. */
bool read_word(const Block *block, Key key, unsigned allowed, size_t *out);

void lower_cluster(const Block *model);
void lower_assignment(const Block *block, JobClass *job_class);
void lower_queue(const Block *block, Queue *queue);
void lower_network(const Block *model);
void lower_chain(const Block *model);
