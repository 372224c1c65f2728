#include "solver/simulation/statistics/student.h"

#include <math.h>

enum { BISECTIONS = 56 };

/* P(|T| <= sqrt(degrees) tan(angle)): Abramowitz and Stegun, 26.7.3 and 26.7.4. */
static double central_probability(double angle, size_t degrees) {
  const double cosine = cos(angle);
  double term = degrees % 2 ? cosine : 1, sum = 0;
  for (size_t power = degrees % 2; power + 2 <= degrees; power += 2) {
    sum += term;
    term *= cosine * cosine * (double)(power + 1) / (double)(power + 2);
  }
  return degrees % 2 ? (angle + sin(angle) * sum) / M_PI_2 : sin(angle) * sum;
}

double student_critical_value(double confidence, size_t degrees) {
  double low = 0, high = M_PI_2;
  for (int step = 0; step < BISECTIONS; step++) {
    const double middle = (low + high) / 2;
    *(central_probability(middle, degrees) < confidence ? &low : &high) = middle;
  }
  return sqrt((double)degrees) * tan(high);
}
