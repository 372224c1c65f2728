/* The law of the time through an open network in which no job is overtaken on its way. Its visits
 * then last independent times (Burke; Walrand and Varaiya). */
#pragma once

#include "solver/product_form/product_form.h"

/* NULL if the law is known; else why not. Linear in the network. */
const char *passage_refusal(const Network *network);

Cost passage_cost(const Problem *problem, const ProductFormPlan *plan, const Question *question);
Answer passage_answer(const Problem *problem, const ProductFormPlan *plan, const Question *question,
                      Arithmetic *used, Arena *arena);
