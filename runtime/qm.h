/* libqm: compiles and solves queueing models written in the .qm language.
 *
 * Specs share nothing, so threads may each use their own; one spec takes one call at a time.
 * The library never prints and never exits. See docs/library.md. */
#ifndef QM_H
#define QM_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct qm_spec qm_spec;

/* The exit codes of the `qm` command. */
typedef enum {
  QM_OK = 0,
  QM_EXPECTATION_FAILED = 1, /* or undecided */
  QM_BAD_INPUT = 2,
  QM_UNSOLVABLE = 3 /* unstable, past a limit, no method, or out of memory */
} qm_status;

/* Only the library makes these, so a later release may add members at the end. */
typedef struct {
  const char *name;
  double value;      /* true is 1 and false is 0; NaN for a string */
  double low, high;  /* a proven bound, or a confidence interval if `simulated` */
  const char *text;  /* with all the digits asked for, and no limit on the exponent */
  const char *exact; /* as in "7/3" under the `exact` option, else NULL */
  const char *unit;  /* "s", "1/s", ... or "" */
  int simulated;
} qm_value;

/* As in "0.1.0". */
const char *qm_version(void);

/* Compiles `size` bytes of text. `path` names it in diagnostics and anchors its includes; it may
 * be NULL. *spec is set even on an error, so that the diagnostics can be read, unless memory ran
 * out. Free it in either case. */
qm_status qm_compile(const char *path, const char *text, size_t size, qm_spec **spec);
void qm_free(qm_spec *spec);

/* Like `-D name=expression`, and like `--name value`. An error leaves the spec as it was. */
qm_status qm_set_param(qm_spec *spec, const char *name, const char *expression);
qm_status qm_set_option(qm_spec *spec, const char *name, const char *value);

/* Runs the spec. Its values last until the next qm_solve or qm_free. */
qm_status qm_solve(qm_spec *spec);

/* One for each point of the sweeps, or just one; none before qm_solve. */
size_t qm_point_count(const qm_spec *spec);

/* A point's params, then its outputs, from 0. NULL past the last, and for a name that has no value
 * there, as at an unstable point. */
const qm_value *qm_value_at(const qm_spec *spec, size_t point, size_t index);
const qm_value *qm_value_named(const qm_spec *spec, size_t point, const char *name);

/* The errors, warnings and failed expectations of the last call that returned a status, as the
 * command prints them; "" if there were none. Lasts until the next such call. */
const char *qm_diagnostics(const qm_spec *spec);

#ifdef __cplusplus
}
#endif

#endif
