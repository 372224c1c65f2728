/* The flow into each queue of an open network, and the rate that is given to the queue alone.
 * Exact flows can be thousands of bits long. Where only its means are asked, a queue gets a short
 * stand-in, whose effect on them is bounded in docs/methods/product-form.md. */
#pragma once

#include "solver/product_form/product_form.h"

/* Sets the plan's traffic, and its flows and inflows if the cost that it returns fits both the
 * limit and `most_seconds`; else the flows are NULL. `bits` is the accuracy wanted of a queue's
 * means. */
Cost open_flows_plan(const Problem *problem, long bits, double most_seconds, ProductFormPlan *plan,
                     Arena *arena);

/* flow * mean service / servers; 0 with unlimited servers. */
Real open_flow_load(const Queue *queue, Real flow, Calculator calculator);
