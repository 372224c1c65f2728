#include "compiler/lower/settings.h"
#include "support/limits.h"

static bool take_rate(const Block *block, Key key, Value value, Real *rate) {
  if (value.kind == VALUE_DISTRIBUTION) {
    fault(block, block->settings[key]->value->span, "give the law as the `size` of a class",
          "the `%s` of a pool is a number, not a distribution", KEYS[key].name);
    return false;
  }
  if (!take_number(block, key, value, key == KEY_RATE ? DIMENSION_RATE : DIMENSION_TIME,
                   SIGN_POSITIVE, rate))
    return false;
  if (key == KEY_SERVICE) *rate = real_div(block->context.calculator, real_integer(1), *rate);
  return true;
}

/* `servers` is 0 if the key is absent, and then a list of rates gives the number. */
static void read_rates(const Block *block, int64_t servers, Pool *pool) {
  const Key key = block->settings[KEY_RATE] ? KEY_RATE : KEY_SERVICE;
  const Value value = setting_value(block, key);
  const bool listed = value.kind == VALUE_LIST;
  const size_t count = listed ? value.list->count : 1;
  pool->servers.count = servers ? (size_t)servers : count;
  if (!count || (listed && count != pool->servers.count)) {
    fault(block, block->settings[key]->value->span, "give one for each server, or one for all",
          "`%s` lists %zu values for %zu servers", KEYS[key].name, count, pool->servers.count);
    return;
  }
  Real *const rates = ARENA_NEW(block->lowering->arena, Real, count);
  pool->rates = rates;
  pool->uniform = true;
  for (size_t i = 0; i < count; i++) {
    const Value item = listed ? list_item(block->context.calculator, value.list, i) : value;
    if (!take_rate(block, key, item, &rates[i])) return;
    pool->uniform = pool->uniform && real_compare(rates[0], rates[i]) == 0;
  }
}

/* False if the pool's size is not known, which would give false errors in `assign`. */
static bool lower_pool(const Block *block, Cluster *cluster, Pool *pool) {
  *pool =
      (Pool){block->name, block->statement->span, {cluster->server_count}, .capacity = UNLIMITED};
  int64_t servers = 0;
  if (block->settings[KEY_SERVERS] && !read_count(block, KEY_SERVERS, LIMIT_ITEMS, false, &servers))
    return false;
  read_rates(block, servers, pool);
  const Discipline discipline = cluster->discipline;
  if (read_count(block, KEY_CAPACITY, LIMIT_CHAIN_STATES, true, &pool->capacity) &&
      pool->capacity != UNLIMITED && discipline != DISCIPLINE_RANDOM &&
      discipline != DISCIPLINE_JSQ && discipline != DISCIPLINE_TRANSFER)
    fault(block, block->settings[KEY_CAPACITY]->word.span,
          "`capacity` goes with `random`, `jsq` or `transfer`",
          "under `%s` a server has unlimited room", DISCIPLINE_NAMES[discipline]);
  cluster->server_count += pool->servers.count;
  if (cluster->server_count > LIMIT_ITEMS)
    return note(block->lowering, fail(&block->context, FAILURE_UNSOLVABLE, pool->span, NULL,
                                      "this cluster is past the limit of 10^7 servers"));
  return servers || !block->lowering->faults.count;
}

static void check_transfer(const Block *model, const Cluster *cluster) {
  const char *const help = "`transfer` takes one pool of equal servers, assigned whole";
  if (cluster->pool_count > 1)
    fault(model, cluster->pools[1].span, help, "jobs cannot be transferred between pools");
  else if (!cluster->pools[0].uniform)
    fault(model, cluster->pools[0].span, help, "the servers of `%s` are not equal",
          cluster->pools[0].name);
  for (size_t i = 0; i < cluster->class_count && cluster->pool_count == 1; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    if (job_class->fixed_count != 1 || job_class->fixed[0].count != cluster->server_count)
      fault(model, job_class->span, help, "`%s` is not assigned the whole pool", job_class->name);
  }
}

void lower_cluster(const Block *model) {
  Lowering *const lowering = model->lowering;
  Cluster *const cluster = &lowering->model->cluster;
  size_t discipline;
  if (read_word(model, KEY_DISCIPLINE, ~(1U << DISCIPLINE_PS), &discipline))
    cluster->discipline = (Discipline)discipline;
  else if (model->settings[KEY_DISCIPLINE])
    cluster->discipline = DISCIPLINE_RANDOM; /* it allows any key, so no false error follows */
  const RepetitionList contents = model_contents(model);
  Pool *const pools = ARENA_NEW(lowering->arena, Pool, count_parts(&contents, BLOCK_POOL));
  JobClass *const classes =
      ARENA_NEW(lowering->arena, JobClass, count_parts(&contents, BLOCK_CLASS));
  cluster->pools = pools;
  cluster->classes = classes;
  Block block;
  bool sized = true;
  for (size_t i = 0; i < contents.count; i++)
    if (open_part(model, contents.items[i], BLOCK_POOL, (Part){PART_POOL, cluster->pool_count},
                  &block))
      sized &= lower_pool(&block, cluster, &pools[cluster->pool_count++]);
  for (size_t i = 0; i < contents.count; i++) {
    if (!open_part(model, contents.items[i], BLOCK_CLASS, (Part){PART_CLASS, cluster->class_count},
                   &block))
      continue;
    JobClass *const job_class = &classes[cluster->class_count++];
    *job_class = (JobClass){block.name, block.statement->span,
                            .size = {DISTRIBUTION_EXPONENTIAL, real_integer(1)}};
    read_number(&block, KEY_ARRIVALS, DIMENSION_RATE, SIGN_NOT_NEGATIVE, &job_class->arrivals);
    read_distribution(&block, KEY_SIZE, DIMENSION_NONE, SIGN_POSITIVE, &job_class->size);
    if (sized) lower_assignment(&block, job_class);
  }
  if (lowering->faults.count) return;
  if (!cluster->pool_count)
    fault(model, model->statement->span, "add `pool node { servers = 4; rate = 1 }`, for example",
          "this cluster has no pool");
  else if (!cluster->class_count)
    fault(model, model->statement->span, "add `class job { arrivals = 1; assign = ... }`",
          "this cluster has no class");
  else if (cluster->discipline == DISCIPLINE_TRANSFER)
    check_transfer(model, cluster);
}
