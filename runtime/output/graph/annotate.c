/* Solves for just what a sketch shows, and writes it in. */
#include "compiler/metrics.h"
#include "compiler/real_text.h"
#include "runtime/output/graph/sketch.h"
#include "runtime/output/readable.h"

enum { SHOWN_DIGITS = 3 };

typedef struct {
  Sketch *sketch;
  LIST_OF(Question) questions;
  IndexList glyphs; /* for each question; NO_INDEX for the title */
} Inquiry;

static void add_question(Inquiry *inquiry, size_t glyph, Question question) {
  if (!metric_applies(inquiry->sketch->model, question.part.kind, question.metric)) return;
  LIST_PUSH(inquiry->sketch->arena, inquiry->questions, question);
  LIST_PUSH(inquiry->sketch->arena, inquiry->glyphs, glyph);
}

static void gather(Inquiry *inquiry) {
  static const Metric OVERALL[] = {METRIC_JOBS, METRIC_RESPONSE, METRIC_THROUGHPUT,
                                   METRIC_UTILIZATION, METRIC_SPEEDUP};
  const Sketch *const sketch = inquiry->sketch;
  for (size_t i = 0; i < COUNT_OF(OVERALL); i++)
    add_question(inquiry, NO_INDEX,
                 (Question){{PART_MODEL}, OVERALL[i], .need = i ? NEED_INCIDENTAL : NEED_REPORTED});
  for (size_t i = 0; i < sketch->glyphs.count; i++) {
    const Glyph *const glyph = &sketch->glyphs.items[i];
    if (!glyph->has_part) continue;
    if (glyph->kind == GLYPH_STATE) {
      add_question(inquiry, i,
                   (Question){{PART_MODEL},
                              METRIC_JOBS,
                              STATISTIC_PROBABILITY,
                              .counts = {glyph->jobs, glyph->jobs}});
      continue;
    }
    add_question(inquiry, i, (Question){glyph->part, METRIC_UTILIZATION, .need = NEED_CHECKED});
    add_question(inquiry, i, (Question){glyph->part, METRIC_RESPONSE, .need = NEED_CHECKED});
  }
}

static const char *answer_text(const Sketch *sketch, const Question *question, Real value) {
  const bool share = question->metric == METRIC_UTILIZATION;
  const Calculator calculator = {sketch->arena, 2L * GMP_NUMB_BITS};
  const Figure figure = {.number = share ? real_mul(calculator, value, real_integer(100)) : value,
                         .time_power = question_time_power(sketch->model, question)};
  Text text = {0};
  if (!share)
    text_printf(&text, "%s ",
                question->statistic == STATISTIC_MEAN ? METRICS[question->metric].name : "p =");
  add_readable_alone(&text, sketch->arena, &figure, (NumberStyle){SHOWN_DIGITS});
  if (share) text_add(&text, "% busy");
  return text_finish(&text, sketch->arena);
}

/* The first caveat of a value that was asked for stands for them all. */
static void add_caveat(Sketch *sketch, const Problem *problem, const Answer *answers) {
  for (size_t i = 0; i < problem->question_count; i++) {
    if (!answer_is_sampled(&answers[i]) || !answers[i].reason ||
        problem->questions[i].need == NEED_INCIDENTAL)
      continue;
    sketch_caption(sketch,
                   arena_printf(sketch->arena, "note: `%s`: %s",
                                question_text(sketch->arena, sketch->model, &problem->questions[i]),
                                answers[i].reason));
    return;
  }
}

void sketch_annotate(Sketch *sketch, const Options *options) {
  Arena *const arena = sketch->arena;
  Inquiry inquiry = {sketch};
  gather(&inquiry);
  Problem problem = options_problem(options, sketch->model);
  problem.questions = inquiry.questions.items;
  problem.question_count = inquiry.questions.count;
  const Verdict verdict = planner_solve(&problem, options_policy(options, sketch->model), arena);
  if (verdict.answers[0].status != ANSWER_GIVEN)
    sketch_caption(sketch, arena_printf(arena, "%s: %s",
                                        verdict.answers[0].status == ANSWER_UNSTABLE ? "unstable"
                                                                                     : "no results",
                                        verdict.answers[0].reason));
  Text overall = {0};
  for (size_t i = 0; i < problem.question_count; i++) {
    const Answer *const answer = &verdict.answers[i];
    if (answer->status != ANSWER_GIVEN ||
        (!answer_is_sampled(answer) &&
         real_accuracy(answer->value) < real_bits_for_digits(SHOWN_DIGITS)))
      continue;
    const Question *const question = &problem.questions[i];
    const char *const text = answer_text(sketch, question, answer->value);
    if (inquiry.glyphs.items[i] == NO_INDEX) {
      text_printf(&overall, "%s%s", overall.length ? ", " : "", text);
      continue;
    }
    Glyph *const glyph = &sketch->glyphs.items[inquiry.glyphs.items[i]];
    glyph->label = arena_printf(arena, "%s\n%s", glyph->label, text);
    if (question->metric == METRIC_RESPONSE) continue;
    glyph->shaded = true;
    glyph->shade = real_to_double(answer->value);
  }
  if (overall.length) sketch_caption(sketch, overall.data);
  text_free(&overall);
  add_caveat(sketch, &problem, verdict.answers);
}
