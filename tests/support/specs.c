#include "tests/support/specs.h"
