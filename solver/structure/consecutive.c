/* By refinement of an ordered partition. Sets that overlap, neither holding the other, fix each
 * other's places up to reflection. Starting from the largest set not yet placed, which lies within
 * one block, we grow a chain of blocks from it, taking in each set that the blocks come to divide.
 */
#include "solver/structure/consecutive.h"

#include <stdlib.h>

/* Its items are items[start .. start + size - 1], the marked ones first. */
typedef struct {
  size_t start, size, marked;
  size_t before, after; /* in the order; block 0 stands for both ends */
} Block;

/* Two neighbours in a set's list: the set is divided when some such pair is. */
typedef struct {
  uint32_t other, set;
} Link;

typedef struct {
  const ItemSet *sets;
  Arena *arena;
  Block *blocks;
  size_t block_count;
  size_t *items, *slot_of, *block_of;
  size_t *first_link; /* of each item */
  Link *links;
  bool *taken; /* of each set */
  IndexList waiting, touched;
  size_t leftmost, rest; /* the chain runs from `leftmost` up to the block that it came out of */
} Refinement;

typedef enum { SIDE_BEFORE, SIDE_AFTER } Side;

static void link_items(Refinement *state, size_t set_count, size_t item_count) {
  size_t *const first = state->first_link = ARENA_NEW(state->arena, size_t, item_count + 1);
  for (const ItemSet *set = state->sets; set < state->sets + set_count; set++)
    for (size_t i = 1; i < set->count; i++) {
      first[set->items[i - 1]]++;
      first[set->items[i]]++;
    }
  for (size_t item = 0; item < item_count; item++) first[item + 1] += first[item];
  state->links = ARENA_NEW(state->arena, Link, first[item_count]);
  for (uint32_t set = 0; set < set_count; set++)
    for (size_t i = 1; i < state->sets[set].count; i++) {
      const uint32_t a = state->sets[set].items[i - 1], b = state->sets[set].items[i];
      state->links[--first[a]] = (Link){b, set};
      state->links[--first[b]] = (Link){a, set};
    }
}

static void mark(Refinement *state, const ItemSet *set) {
  state->touched.count = 0;
  for (size_t i = 0; i < set->count; i++) {
    const size_t item = set->items[i];
    Block *const block = &state->blocks[state->block_of[item]];
    if (!block->marked) LIST_PUSH(state->arena, state->touched, state->block_of[item]);
    const size_t slot = block->start + block->marked++, displaced = state->items[slot];
    state->items[state->slot_of[displaced] = state->slot_of[item]] = displaced;
    state->items[state->slot_of[item] = slot] = item;
  }
}

static void take_divided_sets(Refinement *state, const Block *block) {
  for (size_t slot = block->start; slot < block->start + block->size; slot++) {
    const size_t item = state->items[slot];
    for (size_t i = state->first_link[item]; i < state->first_link[item + 1]; i++) {
      const Link link = state->links[i];
      if (state->taken[link.set] || state->block_of[link.other] == state->block_of[item]) continue;
      state->taken[link.set] = true;
      LIST_PUSH(state->arena, state->waiting, link.set);
    }
  }
}

static bool is_full(const Block *block) {
  return block->marked == block->size;
}

/* Moves a block's marked items to a new block, put just before `next`. */
static size_t split_off(Refinement *state, size_t from, size_t next) {
  const size_t index = state->block_count++;
  Block *const old = &state->blocks[from], *const fresh = &state->blocks[index];
  *fresh = (Block){old->start, old->marked, 0, state->blocks[next].before, next};
  state->blocks[fresh->before].after = state->blocks[next].before = index;
  old->start += fresh->size;
  old->size -= fresh->size;
  for (size_t i = 0; i < fresh->size; i++) state->block_of[state->items[fresh->start + i]] = index;
  take_divided_sets(state, fresh->size < old->size ? fresh : old); /* the smaller part will do */
  return index;
}

static void split_in_chain(Refinement *state, size_t block, Side marked_side) {
  if (is_full(&state->blocks[block])) return;
  const size_t next = marked_side == SIDE_BEFORE ? block : state->blocks[block].after;
  const size_t fresh = split_off(state, block, next);
  if (next == state->leftmost) state->leftmost = fresh;
}

static bool is_touched(const Refinement *state, size_t block) {
  return block != state->rest && state->blocks[block].marked;
}

/* Places a marked set that the chain divides. */
static bool extend_chain(Refinement *state) {
  const Block *const blocks = state->blocks;
  const bool grows = blocks[state->rest].marked;
  size_t left = state->touched.items[state->touched.items[0] == state->rest], run = 1;
  while (is_touched(state, blocks[left].before)) left = blocks[left].before;
  size_t right = left;
  for (; is_touched(state, blocks[right].after); right = blocks[right].after, run++)
    if (right != left && !is_full(&blocks[right])) return false;
  if (run + grows != state->touched.count) return false;
  if (!grows) {
    split_in_chain(state, left, SIDE_AFTER);
    split_in_chain(state, right, SIDE_BEFORE);
  } else if (blocks[right].after == state->rest && (run == 1 || is_full(&blocks[right]))) {
    split_in_chain(state, left, SIDE_AFTER);
    split_off(state, state->rest, state->rest);
  } else if (left == state->leftmost && (run == 1 || is_full(&blocks[left]))) {
    split_in_chain(state, right, SIDE_BEFORE);
    state->leftmost = split_off(state, state->rest, state->leftmost);
  } else {
    return false;
  }
  return true;
}

static void unmark(Refinement *state) {
  for (size_t i = 0; i < state->touched.count; i++)
    state->blocks[state->touched.items[i]].marked = 0;
}

static bool place_chain(Refinement *state, size_t first_set) {
  state->taken[first_set] = true;
  mark(state, &state->sets[first_set]);
  state->rest = state->block_of[state->sets[first_set].items[0]];
  state->leftmost = split_off(state, state->rest, state->rest);
  unmark(state);
  while (state->waiting.count) {
    mark(state, &state->sets[state->waiting.items[--state->waiting.count]]);
    if (!extend_chain(state)) return false;
    unmark(state);
  }
  return true;
}

static int larger_first(const void *left, const void *right) {
  const ItemSet *const a = left, *const b = right;
  if (a->count != b->count) return a->count > b->count ? -1 : 1;
  for (size_t i = 0; i < a->count; i++) /* so that the order does not depend on qsort's */
    if (a->items[i] != b->items[i]) return a->items[i] < b->items[i] ? -1 : 1;
  return 0;
}

bool consecutive_order(const ItemSet *sets, size_t set_count, size_t item_count, size_t *order) {
  Arena arena = {0};
  ItemSet *const sorted = ARENA_COPY(&arena, ItemSet, sets, set_count);
  qsort(sorted, set_count, sizeof *sorted, larger_first);
  Refinement state = {sorted,
                      &arena,
                      .blocks = ARENA_NEW(&arena, Block, item_count + set_count + 2),
                      .block_count = 2,
                      .items = ARENA_NEW(&arena, size_t, item_count),
                      .slot_of = ARENA_NEW(&arena, size_t, item_count),
                      .block_of = ARENA_NEW(&arena, size_t, item_count),
                      .taken = ARENA_NEW(&arena, bool, set_count)};
  state.blocks[0] = (Block){.before = 1, .after = 1};
  state.blocks[1] = (Block){.size = item_count};
  for (size_t item = 0; item < item_count; item++) {
    state.items[item] = state.slot_of[item] = item;
    state.block_of[item] = 1;
  }
  link_items(&state, set_count, item_count);
  bool found = true;
  for (size_t set = 0; set < set_count && sorted[set].count > 1 && found; set++)
    found = state.taken[set] || place_chain(&state, set);
  for (size_t at = state.blocks[0].after; found && at; at = state.blocks[at].after)
    for (size_t i = 0; i < state.blocks[at].size; i++)
      *order++ = state.items[state.blocks[at].start + i];
  arena_free(&arena);
  return found;
}
