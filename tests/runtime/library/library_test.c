#include "runtime/qm.h"

#include <criterion/criterion.h>
#include <criterion/redirect.h>
#include <fenv.h>
#include <mpfr.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>

static const char SINGLE[] = "param load = 0.7\nqueue q { arrivals = load/s; rate = 1/s }\n";

static qm_spec *compiled(const char *text) {
  qm_spec *spec;
  cr_assert_eq(qm_compile(NULL, text, strlen(text), &spec), QM_OK, "%s", qm_diagnostics(spec));
  return spec;
}

Test(library, gives_values_with_bounds_units_and_rationals) {
  qm_spec *const spec = compiled(SINGLE);
  cr_assert_eq(qm_point_count(spec), 0);
  cr_assert_eq(qm_set_option(spec, "exact", "true"), QM_OK);
  cr_assert_eq(qm_set_option(spec, "digits", "20"), QM_OK);
  cr_assert_eq(qm_solve(spec), QM_OK);
  const qm_value *const response = qm_value_named(spec, 0, "q.response");
  cr_assert_str_eq(response->text, "3.3333333333333333333");
  cr_assert_str_eq(response->exact, "10/3");
  cr_assert_str_eq(response->unit, "s");
  cr_assert(response->low < response->high && response->high - response->low < 1e-15);
  cr_assert(response->low <= 10.0 / 3 && 10.0 / 3 <= response->high && !response->simulated);
  cr_assert_str_eq(qm_value_at(spec, 0, 0)->name, "load");
  cr_assert_str_eq(qm_value_named(spec, 0, "q.stable")->text, "true");
  cr_assert_null(qm_value_named(spec, 0, "q.nothing"));
  cr_assert_null(qm_value_at(spec, 1, 0));
  qm_free(spec);
}

Test(library, ignores_and_keeps_the_rounding_mode) {
  qm_spec *const spec = compiled("param x = 0.7\nreport x\nqueue q { arrivals = x; rate = 1; "
                                 "backend = simulation }\nreport q.jobs");
  cr_assert_eq(qm_solve(spec), QM_OK);
  const double nearest = qm_value_named(spec, 0, "q.jobs")->value;
  cr_assert_null(qm_value_at(spec, 0, 2));
  fesetround(FE_UPWARD);
  cr_assert_eq(qm_solve(spec), QM_OK);
  cr_assert_eq(fegetround(), FE_UPWARD);
  cr_assert_eq(qm_value_named(spec, 0, "q.jobs")->value, nearest);
  qm_free(spec);
}

Test(library, a_bad_change_leaves_the_spec_as_it_was) {
  qm_spec *const spec = compiled(SINGLE);
  cr_assert_eq(qm_set_param(spec, "load", "0.9"), QM_OK);
  cr_assert_eq(qm_set_param(spec, "load", "1/2"), QM_OK);
  cr_assert_eq(qm_set_param(spec, "load", "-1"), QM_BAD_INPUT);
  cr_assert_eq(qm_set_param(spec, "laod", "0.1"), QM_BAD_INPUT);
  cr_assert(strstr(qm_diagnostics(spec), "did you mean `load`"));
  cr_assert_eq(qm_set_option(spec, "digits", "none"), QM_BAD_INPUT);
  cr_assert_eq(qm_set_option(spec, "colour", "red"), QM_BAD_INPUT);
  cr_assert_eq(qm_set_param(spec, NULL, NULL), QM_BAD_INPUT);
  cr_assert_eq(qm_solve(spec), QM_OK);
  cr_assert_str_empty(qm_diagnostics(spec));
  cr_assert_float_eq(qm_value_named(spec, 0, "q.jobs")->value, 1, 1e-12);
  qm_free(spec);
}

Test(library, reports_each_outcome_without_printing, .init = cr_redirect_stderr) {
  qm_spec *spec;
  cr_assert_eq(qm_compile("a.qm", "queue q {", 9, &spec), QM_BAD_INPUT);
  cr_assert(strstr(qm_diagnostics(spec), "a.qm:1:"));
  cr_assert_eq(qm_solve(spec), QM_BAD_INPUT);
  qm_free(spec);
  spec = compiled("param x = 0.5\nqueue q { arrivals = x; rate = 1 }\nexpect q.jobs > 2");
  cr_assert_eq(qm_solve(spec), QM_EXPECTATION_FAILED);
  cr_assert(strstr(qm_diagnostics(spec), "q.jobs > 2"));
  cr_assert_eq(qm_set_param(spec, "x", "2"), QM_OK);
  cr_assert_eq(qm_solve(spec), QM_UNSOLVABLE);
  cr_assert(strstr(qm_diagnostics(spec), "unstable"));
  qm_free(spec);
  cr_assert_eq(qm_solve(NULL), QM_BAD_INPUT);
  fflush(stderr);
  cr_assert_stderr_eq_str("");
}

Test(library, has_a_point_for_each_swept_value) {
  qm_spec *const spec = compiled("param x = 0\nsweep x = [0.5, 2]\n"
                                 "queue q { arrivals = x; rate = 1 }\nreport n = q.jobs");
  cr_assert_eq(qm_solve(spec), QM_OK);
  cr_assert_eq(qm_point_count(spec), 2);
  cr_assert_not_null(qm_value_named(spec, 0, "n"));
  cr_assert_null(qm_value_named(spec, 1, "n"));
  cr_assert_eq(qm_value_named(spec, 1, "x")->value, 2);
  qm_free(spec);
}

Test(library, keeps_the_callers_mpfr_settings) {
  mpfr_set_emax(100);
  qm_spec *const spec = compiled("report x = exp(1000)");
  cr_assert_eq(qm_solve(spec), QM_OK);
  cr_assert_str_eq(qm_value_named(spec, 0, "x")->text, "1.970071114e+434");
  cr_assert_eq(mpfr_get_emax(), 100);
  qm_free(spec);
}

static void *solve_many(void *wrong) {
  qm_spec *const spec = compiled(SINGLE);
  for (int n = 1; n <= 200; n++) {
    char load[32];
    snprintf(load, sizeof load, "%d / %d", n, n + 1);
    qm_set_param(spec, "load", load);
    qm_solve(spec);
    const qm_value *const jobs = qm_value_named(spec, 0, "q.jobs");
    *(int *)wrong += !jobs || jobs->low > n || jobs->high < n;
  }
  qm_free(spec);
  return NULL;
}

Test(library, threads_each_use_their_own_spec) {
  pthread_t threads[4];
  int wrong[4] = {0};
  for (int i = 0; i < 4; i++) pthread_create(&threads[i], NULL, solve_many, &wrong[i]);
  for (int i = 0; i < 4; i++) {
    pthread_join(threads[i], NULL);
    cr_assert_eq(wrong[i], 0);
  }
}

#ifndef __SANITIZE_ADDRESS__ /* the sanitizer reserves more address space than any limit allows */
Test(library, survives_running_out_of_memory) {
  qm_spec *const spec = compiled("param n = 3\nreport x = len([k for k in 1 .. n])");
  struct rlimit limit;
  getrlimit(RLIMIT_AS, &limit);
  setrlimit(RLIMIT_AS, &(struct rlimit){300 << 20, limit.rlim_max});
  const qm_status status = qm_set_param(spec, "n", "1e7");
  setrlimit(RLIMIT_AS, &limit);
  cr_assert_eq(status, QM_UNSOLVABLE);
  cr_assert(strstr(qm_diagnostics(spec), "out of memory"));
  cr_assert_eq(qm_solve(spec), QM_OK);
  cr_assert_eq(qm_value_named(spec, 0, "x")->value, 3);
  qm_free(spec);
}
#endif
