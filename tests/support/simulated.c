#include "tests/support/simulated.h"

#include "tests/support/specs.h"

#include <criterion/criterion.h>

static const double LEAST_ACCURACY = 3; /* bits: a half-width of an eighth */

void assert_matches_simulation(const char *spec) {
  const Run *const exact = run_passing("", "%s", spec);
  cr_assert_str_neq(run_provenance(exact, "m")->backend, "simulation");
  const Run *const simulated =
      run_passing("backend=simulation events=3000000 confidence=99.99% threads=1", "%s", spec);
  const FigureList values = exact->points.items[0].values;
  cr_assert(values.count > 0);
  for (size_t i = 0; i < values.count; i++) {
    const Real truth = values.items[i].number, sample = run_value(simulated, values.items[i].name);
    cr_expect(real_equal(truth, sample) != TRUTH_FALSE && real_accuracy(sample) > LEAST_ACCURACY,
              "%s is %.6g, and simulated as %.6g to %.1f bits, in\n%s", values.items[i].name,
              real_to_double(truth), real_to_double(sample), real_accuracy(sample), spec);
  }
}
