#include "solver/structure/graph.h"

#include "solver/structure/gap.h"
#include "tests/support/random_cluster.h"

#include <criterion/criterion.h>

/* Takes a random number of each node's copies. Returns the servers that they are. */
static size_t pick_copies(const Graph *graph, size_t *missing, Random *random) {
  size_t set = 0;
  for (size_t i = 0; i < graph->node_count; i++) {
    const Node *const node = &graph->nodes[i];
    const size_t copies =
        random_bits(random) % 2 ? node->count : random_bits(random) % (node->count + 1);
    missing[i + 1] = missing[i] + node->count - copies;
    size_t left = copies * node->server_count / node->count;
    for (size_t j = 0; j < node->range_count; j++)
      for (size_t server = node->servers[j].first; left && server < range_end(node->servers[j]);
           left--) {
        cr_assert_eq(graph_node_of(graph, server), i);
        set |= (size_t)1 << server++;
      }
  }
  return set;
}

Test(graph, keeps_the_capacity_and_traffic_of_every_set) {
  for (uint64_t seed = 0; seed < 1200; seed++) {
    Arena arena = {0};
    Random random = {seed};
    const Calculator exact = exact_calculator(&arena);
    const Model model = random_cluster(&random, seed % 5 ? FAMILY_DRAWS : FAMILY_SETS, 8, &arena);
    const GraphOptions options = {(ServerTreatment)(seed % 3), seed % 2};
    const Reduction reduction = reduce_cluster(&model.cluster, options, &arena);
    size_t set = 0, edges = 0, nodes = 0;
    Real capacity = real_integer(0), traffic = capacity;
    for (size_t i = 0; i < reduction.component_count; i++) {
      const Graph *const graph = &reduction.components[i];
      size_t *const missing = ARENA_NEW(&arena, size_t, graph->node_count + 1);
      set |= pick_copies(graph, missing, &random);
      capacity = real_add(exact, capacity, set_capacity(graph, missing, &arena));
      traffic = real_add(exact, traffic, set_traffic(graph, missing, &arena));
      edges += graph->edge_count;
      nodes += graph->node_count;
    }
    cr_assert_eq(real_compare(capacity, set_capacities(&model.cluster, &arena)[set]), 0, "seed %d",
                 (int)seed);
    cr_assert_eq(real_compare(traffic, set_traffics(&model.cluster, &arena)[set]), 0, "seed %d",
                 (int)seed);
    const ReductionSize size = reduction_size(&model.cluster, options);
    cr_assert((double)edges <= size.edges && (double)nodes <= size.nodes);
    arena_free(&arena);
  }
}
