#include "solver/numeric/phase/nodes.h"

/* The steps turn through at most π in all, so the intervals grow to a few hundred roundings for
 * each step, which these bits hide. */
enum { GUARD_BITS = 64 };

void phase_nodes_init(PhaseNodes *nodes, const Arithmetic *arithmetic, bool counts, Real point,
                      size_t fineness) {
  nodes->counts = counts;
  const mpfi_ptr all[] = {nodes->real,           nodes->imaginary, nodes->step_real,
                          nodes->step_imaginary, nodes->terms[0],  nodes->terms[1]};
  for (size_t i = 0; i < COUNT_OF(all); i++) mpfi_init2(all[i], arithmetic->precision + GUARD_BITS);
  mpfi_set_ui(nodes->real, 0);
  mpfi_set_ui(nodes->imaginary, 0);
  mpfi_const_pi(nodes->step_imaginary);
  mpfi_div_ui(nodes->step_imaginary, nodes->step_imaginary, fineness);
  if (!counts) return;
  /* 1 - exp(-iθ) = 2 sin²(θ/2) + i sin θ */
  real_to_interval(nodes->step_real, point);
  mpfi_div(nodes->step_imaginary, nodes->step_imaginary, nodes->step_real);
  mpfi_div_2ui(nodes->step_real, nodes->step_imaginary, 1);
  mpfi_sin(nodes->step_real, nodes->step_real);
  mpfi_sqr(nodes->step_real, nodes->step_real);
  mpfi_mul_2ui(nodes->step_real, nodes->step_real, 1);
  mpfi_sin(nodes->step_imaginary, nodes->step_imaginary);
}

static Real viewed(mpfi_srcptr interval) {
  return (Real){.form = REAL_INTERVAL, .certainty = CERTAINTY_PROVEN, .interval = interval};
}

/* y becomes y + step - y * step. */
static void turn(PhaseNodes *nodes) {
  mpfi_mul(nodes->terms[0], nodes->imaginary, nodes->step_imaginary);
  mpfi_mul(nodes->terms[1], nodes->imaginary, nodes->step_real);
  mpfi_sub(nodes->imaginary, nodes->imaginary, nodes->terms[1]);
  mpfi_ui_sub(nodes->terms[1], 1, nodes->real);
  mpfi_add(nodes->real, nodes->real, nodes->terms[0]);
  mpfi_mul(nodes->terms[0], nodes->terms[1], nodes->step_real);
  mpfi_add(nodes->real, nodes->real, nodes->terms[0]);
  mpfi_mul(nodes->terms[0], nodes->terms[1], nodes->step_imaginary);
  mpfi_add(nodes->imaginary, nodes->imaginary, nodes->terms[0]);
}

void phase_nodes_next(PhaseNodes *nodes, const Arithmetic *arithmetic, Scalar *real,
                      Scalar *imaginary) {
  scalar_set_real(arithmetic, imaginary, viewed(nodes->imaginary));
  if (nodes->counts) {
    scalar_set_real(arithmetic, real, viewed(nodes->real));
    turn(nodes);
  } else {
    scalar_set_integer(arithmetic, real, 0);
    mpfi_add(nodes->imaginary, nodes->imaginary, nodes->step_imaginary);
  }
}

void phase_nodes_clear(PhaseNodes *nodes) {
  const mpfi_ptr all[] = {nodes->real,           nodes->imaginary, nodes->step_real,
                          nodes->step_imaginary, nodes->terms[0],  nodes->terms[1]};
  for (size_t i = 0; i < COUNT_OF(all); i++) mpfi_clear(all[i]);
}
