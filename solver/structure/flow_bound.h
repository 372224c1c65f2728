/* A quick proof of stability for most open networks, without solving their traffic equations. */
#pragma once

#include "compiler/ir.h"

#include <stdbool.h>

/* Whether it finds bounds on the flows that leave every queue that `may_overload` clearly below its
 * capacity. False proves nothing. */
bool flows_surely_fit(const Network *network, bool (*may_overload)(const Queue *queue));
