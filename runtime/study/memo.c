#include "runtime/study/memo.h"

#include "compiler/real_text.h"

/* Past both, everything is forgotten, so that a long sweep runs in flat memory. */
enum { MOST_BYTES = 4 << 20, FEWEST_MEMORIES = 64 };

typedef struct Memory {
  omp_lock_t lock; /* held while it is being solved, so that no other thread does it too */
  const char *bytes;
  size_t size;
} Memory;

Findings find_out(const Problem *problem, Policy policy, Arena *arena) {
  const Verdict verdict = planner_solve(problem, policy, arena);
  Findings findings = {verdict.answers};
  if (verdict.stability.verdict == STABILITY_UNSTABLE) {
    findings.instability = verdict.stability.reason;
    findings.instability_help = verdict.stability.help;
  }
  for (size_t i = 0; i < verdict.stages.count; i++) {
    const Stage *const stage = &verdict.stages.items[i];
    const Solution *const solution = &stage->solution;
    if (!stage->questions.count) continue;
    const bool simulated = stage->backend == BACKEND_SIMULATION;
    LIST_PUSH(arena, findings.sources,
              (Provenance){arena_string(arena, problem->model->name), problem->model->kind,
                           BACKEND_NAMES[stage->backend], solution->method, solution->arithmetic,
                           solution->events ? verdict.obstacles : NULL, solution->facts});
    if (!simulated) continue;
    findings.events = solution->events;
    findings.out_of_time = solution->out_of_time;
    findings.futile = solution->futile;
    findings.unconverged = solution->unconverged;
  }
  return findings;
}

static void pack(Text *out, const Findings *findings, size_t answer_count) {
  BYTES_PUT(out, *findings);
  bytes_put_string(out, findings->instability);
  bytes_put_string(out, findings->instability_help);
  for (size_t i = 0; i < answer_count; i++) {
    const Answer *const answer = &findings->answers[i];
    BYTES_PUT(out, answer->status);
    bytes_put_string(out, answer->reason);
    real_pack(out, answer->value);
  }
  for (size_t i = 0; i < findings->sources.count; i++)
    provenance_pack(out, &findings->sources.items[i]);
}

static Findings unpack(const char *bytes, size_t answer_count, Arena *arena) {
  ByteReader reader = {bytes};
  Findings findings;
  BYTES_GET(&reader, findings);
  findings.instability = bytes_get_string(&reader);
  findings.instability_help = bytes_get_string(&reader);
  findings.answers = ARENA_NEW(arena, Answer, answer_count);
  for (size_t i = 0; i < answer_count; i++) {
    Answer *const answer = &findings.answers[i];
    BYTES_GET(&reader, answer->status);
    answer->reason = bytes_get_string(&reader);
    answer->value = real_unpack(&reader, arena);
  }
  findings.sources.items = ARENA_NEW(arena, Provenance, findings.sources.count);
  for (size_t i = 0; i < findings.sources.count; i++)
    findings.sources.items[i] = provenance_unpack(&reader, arena);
  return findings;
}

void memo_init(Memo *memo) {
  *memo = (Memo){0};
  omp_init_lock(&memo->lock);
}

static void forget(Memo *memo) {
  for (size_t i = 0; i < memo->memories.count; i++)
    omp_destroy_lock(&memo->memories.items[i]->lock);
  arena_free(&memo->arena);
  memo->keys = (IndexMap){0};
  memo->memories.count = memo->memories.capacity = 0;
}

void memo_free(Memo *memo) {
  forget(memo);
  omp_destroy_lock(&memo->lock);
}

/* NULL if the memo is full and cannot be emptied yet. */
static Memory *enter(Memo *memo, const Text *key) {
  size_t index = index_map_find(&memo->keys, key->data, key->length);
  if (index == NO_INDEX) {
    if (memo->arena.bytes > MOST_BYTES && memo->memories.count > FEWEST_MEMORIES) {
      if (memo->users) return NULL;
      forget(memo);
    }
    index = index_map_add(&memo->keys, &memo->arena,
                          ARENA_COPY(&memo->arena, char, key->data, key->length), key->length,
                          memo->memories.count);
    LIST_PUSH(&memo->arena, memo->memories, ARENA_NEW(&memo->arena, Memory, 1));
    omp_init_lock(&memo->memories.items[index]->lock);
  }
  memo->users++;
  return memo->memories.items[index];
}

Findings memo_find_out(Memo *memo, const Text *key, const Problem *problem, Policy policy,
                       Arena *arena) {
  omp_set_lock(&memo->lock);
  Memory *const memory = enter(memo, key);
  omp_unset_lock(&memo->lock);
  if (!memory) return find_out(problem, policy, arena);
  omp_set_lock(&memory->lock);
  Findings findings;
  Text packed = {0};
  if (memory->bytes) {
    findings = unpack(ARENA_COPY(arena, char, memory->bytes, memory->size), problem->question_count,
                      arena);
  } else {
    findings = find_out(problem, policy, arena);
    pack(&packed, &findings, problem->question_count);
  }
  omp_set_lock(&memo->lock);
  if (packed.length) {
    memory->bytes = ARENA_COPY(&memo->arena, char, packed.data, packed.length);
    memory->size = packed.length;
  }
  omp_unset_lock(&memory->lock);
  memo->users--;
  omp_unset_lock(&memo->lock);
  text_free(&packed);
  return findings;
}
