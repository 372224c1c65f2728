#include "compiler/lower/routes.h"
#include "support/limits.h"

static void check_closed_queue(const Block *block, bool closed) {
  static const Key OPEN_KEYS[] = {KEY_ARRIVALS, KEY_INTERARRIVAL, KEY_CAPACITY, KEY_PATIENCE};
  if (!closed && block->settings[KEY_VISITS])
    fault(block, block->settings[KEY_VISITS]->word.span,
          "close the network with a `population`, or use routes",
          "`visits` is for a closed network");
  for (size_t i = 0; closed && i < COUNT_OF(OPEN_KEYS); i++)
    if (block->settings[OPEN_KEYS[i]])
      fault(block, block->settings[OPEN_KEYS[i]]->word.span,
            "remove it, or remove the network's `population`",
            "a closed network neither gains nor loses jobs, so it takes no `%s`",
            KEYS[OPEN_KEYS[i]].name);
}

static void check_visits(const Block *model, const Network *network, const Queue *unvisited) {
  bool any = false;
  for (size_t i = 0; i < network->queue_count; i++) any |= !real_is_zero(network->queues[i].visits);
  if (network->route_count)
    fault(model, network->routes[0].span, "keep one or the other",
          "this network has both routes and `visits`");
  else if (unvisited)
    fault(model, unvisited->span, "give each queue its `visits`", "`%s` has no `visits`",
          unvisited->name);
  else if (!any)
    fault(model, model->statement->span, NULL, "no queue of this network is ever visited");
}

void lower_network(const Block *model) {
  Lowering *const lowering = model->lowering;
  Network *const network = &lowering->model->network;
  const bool closed = model->settings[KEY_POPULATION];
  network->population = UNLIMITED;
  read_count(model, KEY_POPULATION, LIMIT_CHAIN_STATES, false, &network->population);
  const RepetitionList contents = model_contents(model);
  Queue *const queues = ARENA_NEW(lowering->arena, Queue, count_parts(&contents, BLOCK_STATION));
  network->queues = queues;
  const Queue *unvisited = NULL;
  bool has_source = false;
  for (size_t i = 0; i < contents.count; i++) {
    Block block;
    if (!open_part(model, contents.items[i], BLOCK_STATION,
                   (Part){PART_QUEUE, network->queue_count}, &block))
      continue;
    Queue *const queue = &queues[network->queue_count++];
    lower_queue(&block, queue);
    check_closed_queue(&block, closed);
    has_source |= block.settings[KEY_ARRIVALS] || block.settings[KEY_INTERARRIVAL];
    network->has_visits |= block.settings[KEY_VISITS] != NULL;
    if (!block.settings[KEY_VISITS] && !unvisited) unvisited = queue;
  }
  lower_routes(model, &contents);
  if (lowering->faults.count) return;
  if (!network->queue_count)
    fault(model, model->statement->span, NULL, "this network has no queue");
  else if (!closed && !has_source)
    fault(model, model->statement->span,
          "give a queue `arrivals`, or close the network with a `population`",
          "no job ever enters this network");
  else if (network->has_visits)
    check_visits(model, network, unvisited);
  else
    check_routes(model);
}
