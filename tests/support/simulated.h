#pragma once

/* Fails the test unless the spec's model `m` is solved exactly, and every report lies in the
 * simulator's 99.99% interval, which must be narrow enough to mean something. */
void assert_matches_simulation(const char *spec);
