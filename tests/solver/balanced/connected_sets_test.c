#include "solver/balanced/connected_sets.h"

#include "tests/support/specs.h"

#include <criterion/criterion.h>

/* Three paths of `length` servers, joined at one more. */
static const Graph *spider(int length) {
  const Model *const model = compile_model(
      "cluster m { pool n { servers = %d; rate = 1 }\n"
      "  for i in 2 .. %d { class c[i] { arrivals = 0.1; assign = n[[max(1, i - 3), i]] } } }",
      3 * length + 1, 3 * length + 1);
  return reduce_cluster(&model->cluster, (GraphOptions){0}, test_arena()).components;
}

/* Those through the centre, and those of two servers or more within a path. */
static size_t spider_sets(size_t length) {
  return (length + 1) * (length + 1) * (length + 1) - 1 + 3 * length * (length - 1) / 2;
}

Test(connected_sets, are_all_listed_once) {
  cr_assert_eq(connected_sets_new(spider(9), (Cost){10, 1e9}, NULL, test_arena()).count,
               spider_sets(9));
}

Test(connected_sets, are_not_listed_past_the_limit) {
  cr_assert_eq(connected_sets_new(spider(100), (Cost){10, 1e6}, NULL, test_arena()).count, 0);
  cr_assert_eq(connected_sets_new(spider(100), (Cost){1e-3, 1e9}, NULL, test_arena()).count, 0);
}

Test(connected_sets, are_counted_exactly_when_few_and_roughly_when_many) {
  cr_assert_eq((size_t)connected_sets_size(spider(4), 1e9).sets, spider_sets(4));
  const double ratio = connected_sets_size(spider(200), 1e9).sets / (double)spider_sets(200);
  cr_assert(ratio > 0.5 && ratio < 2, "%g", ratio);
}
