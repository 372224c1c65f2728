#pragma once

#include <stddef.h>

/* The t for which |T| <= t has this probability, under Student's law. */
double student_critical_value(double confidence, size_t degrees);
