#include "compiler/evaluator.h"

#include "compiler/evaluate/expand.h"
#include "compiler/lower/lower.h"

#include <math.h>
#include <stdlib.h>

typedef struct EvaluatorFrame {
  size_t declaration, next_need;
} Frame;

void evaluator_init(Evaluator *evaluator, const Program *program, mpfr_prec_t precision) {
  const size_t count = program->declarations.count;
  *evaluator = (Evaluator){program, NULL, precision, INFINITY};
  evaluator->slots = MEMORY_NEW(Slot, count);
  evaluator->settings = MEMORY_NEW(Setting, program->variables.count);
  evaluator->stack = MEMORY_NEW(Frame, count);
}

void evaluator_free(Evaluator *evaluator) {
  for (size_t i = 0; evaluator->slots && i < evaluator->program->declarations.count; i++)
    arena_free(&evaluator->slots[i].arena);
  free(evaluator->slots);
  free(evaluator->settings);
  free(evaluator->stack);
  *evaluator = (Evaluator){0};
}

void evaluator_set(Evaluator *evaluator, size_t variable, Setting setting) {
  Setting *const old = &evaluator->settings[variable];
  if (setting.kind != SETTING_NUMBER && old->kind == setting.kind && old->item == setting.item)
    return;
  *old = setting;
  for (size_t i = 0; i < evaluator->program->declarations.count; i++)
    if (evaluator->program->declarations.items[i].variables & variable_bit(variable))
      evaluator->slots[i].fresh = false;
}

void evaluator_refresh(Evaluator *evaluator, mpfr_prec_t precision) {
  for (size_t i = 0; i < evaluator->program->declarations.count; i++) {
    Slot *const slot = &evaluator->slots[i];
    if (slot->asked || (slot->inexact && precision != evaluator->precision)) slot->fresh = false;
  }
  evaluator->precision = precision;
}

static Context context_for(const Evaluator *evaluator, size_t index, Arena *arena) {
  const DeclarationKind kind = evaluator->program->declarations.items[index].kind;
  const bool is_test = kind == DECLARATION_EXPECT || kind == DECLARATION_CONDITION;
  return (Context){{arena, evaluator->precision},
                   evaluator->slots,
                   &evaluator->slots[index],
                   evaluator->oracle,
                   is_test ? NEED_CHECKED : NEED_REPORTED,
                   evaluator->deadline};
}

static Value value_of_setting(const Context *context, const Variable *variable, Setting setting) {
  if (setting.kind == SETTING_NUMBER) {
    context->slot->inexact |= !real_is_exact(setting.number.number);
    return setting.number;
  }
  const Value domain = context->slots[variable->domain].whole;
  if (domain.kind == VALUE_LIST && setting.item < domain.list->count)
    return list_item(context->calculator, domain.list, setting.item);
  if (value_is_failed(domain)) return domain;
  return fail(context, FAILURE_VALUE, variable->statement->domain->span, NULL,
              "there are no values to try");
}

static Value value_of(const Evaluator *evaluator, const Context *context, size_t index,
                      const Instance *instance) {
  const Declaration *const declaration = &evaluator->program->declarations.items[index];
  const size_t variable = declaration->variable;
  if (variable != NO_INDEX && evaluator->settings[variable].kind != SETTING_DECLARED)
    return value_of_setting(context, &evaluator->program->variables.items[variable],
                            evaluator->settings[variable]);
  if (declaration->kind == DECLARATION_MODEL)
    return lower_model(context, instance->statement, instance->name, index);
  if (context->need == NEED_CHECKED)
    return evaluate_as(context, instance->statement->value, VALUE_TRUTH);
  return evaluate(context, instance->statement->value);
}

static void fill_slot(const Evaluator *evaluator, size_t index) {
  const Declaration *const declaration = &evaluator->program->declarations.items[index];
  Slot *const slot = &evaluator->slots[index];
  arena_reset(&slot->arena);
  *slot = (Slot){slot->arena, .fresh = true,
                 .whole = {VALUE_FAMILY, .family = {&slot->directory, declaration->name}}};
  for (size_t i = 0; i < declaration->needs.count; i++) {
    slot->inexact |= evaluator->slots[declaration->needs.items[i]].inexact;
    slot->asked |= evaluator->slots[declaration->needs.items[i]].asked;
  }
  Context context = context_for(evaluator, index, &slot->arena);
  RepetitionList repetitions = {0};
  /* An open failure spreads to what depends on it without being reported again. */
  const Failure *failure =
      declaration->broken
          ? fail_open(&context, declaration->span, DOUBT_DIGITS, "its value").failure
          : expand_loops(&context, &declaration->statements, &repetitions);
  for (size_t i = 0; i < repetitions.count && !failure; i++) {
    const Statement *const statement = repetitions.items[i].statement;
    context.scope = repetitions.items[i].scope;
    const Value name = indexed_name(&context, statement);
    if (value_is_failed(name) || !spend(&context, 0, 1)) {
      failure =
          value_is_failed(name) ? name.failure : fail_runaway(&context, statement->span).failure;
      break;
    }
    Instance instance = {name.string, .statement = statement, .scope = context.scope};
    instance.value = value_of(evaluator, &context, index, &instance);
    if (!declaration->indexed)
      LIST_PUSH(&slot->arena, slot->directory.instances, instance);
    else if (!directory_add(&slot->directory, &slot->arena, instance))
      failure = fail_declared_twice(&context, statement, name.string).failure;
    if (!declaration->indexed && !instance.scope) slot->whole = instance.value;
  }
  if (!failure) return;
  /* The failure stands as the one instance, so that a caller need look nowhere else. */
  slot->whole = value_failed(failure);
  slot->directory = (Directory){0};
  LIST_PUSH(&slot->arena, slot->directory.instances,
            (Instance){declaration->name, slot->whole, declaration_statement(declaration)});
}

const Slot *evaluator_slot(Evaluator *evaluator, size_t declaration) {
  size_t depth = 0;
  if (!evaluator->slots[declaration].fresh) evaluator->stack[depth++] = (Frame){declaration};
  while (depth) {
    Frame *const frame = &evaluator->stack[depth - 1];
    const IndexList *const needs =
        &evaluator->program->declarations.items[frame->declaration].needs;
    if (frame->next_need == needs->count) {
      fill_slot(evaluator, evaluator->stack[--depth].declaration);
      continue;
    }
    const size_t need = needs->items[frame->next_need++];
    if (!evaluator->slots[need].fresh) evaluator->stack[depth++] = (Frame){need};
  }
  return &evaluator->slots[declaration];
}

UnitId evaluator_unit_of(const Evaluator *evaluator, const Variable *variable) {
  const Declaration *const param = &evaluator->program->declarations.items[variable->param];
  const UnitId unit = written_unit(evaluator->slots, variable->statement->domain);
  return unit ? unit : written_unit(evaluator->slots, declaration_statement(param)->value);
}

static bool is_true(Value value) {
  return value.kind == VALUE_TRUTH && value.truth == TRUTH_TRUE;
}

/* Enough digits to show two numbers apart, if they can be. */
static int telling_digits(Calculator calculator, Value left, Value right, int digits) {
  if (left.kind != VALUE_NUMBER || right.kind != VALUE_NUMBER) return digits;
  const Real gap = real_sub(calculator, left.number, right.number);
  if (real_is_zero(gap) || real_accuracy(gap) < 0) return digits;
  const double shared = (real_magnitude(left.number) - real_magnitude(gap)) * log10(2);
  return (int)fmax(digits, fmin(shared + 3, 10 * digits));
}

const char *evaluator_explain(Evaluator *evaluator, size_t declaration, const Instance *instance,
                              int digits, Arena *arena) {
  Context context = context_for(evaluator, declaration, arena);
  context.scope = instance->scope;
  context.slot->work = (Work){0};
  const Expr *culprit = instance->statement->value;
  while (culprit->kind == EXPR_AND || culprit->kind == EXPR_NOT) {
    size_t item = 0;
    while (item + 1 < culprit->items.count &&
           is_true(evaluate(&context, culprit->items.items[item])))
      item++;
    culprit = culprit->items.items[item];
  }
  if (culprit->kind != EXPR_COMPARE && culprit->kind != EXPR_NEAR) return NULL;
  const Value left = evaluate(&context, culprit->items.items[0]);
  const Value right = evaluate(&context, culprit->items.items[1]);
  digits = telling_digits(context.calculator, left, right, digits);
  UnitId unit = written_unit(evaluator->slots, culprit->items.items[1]);
  if (!unit) unit = written_unit(evaluator->slots, culprit);
  Text text = {0};
  if (culprit != instance->statement->value)
    text_printf(&text, "in `%s`, ", expression_text(arena, culprit, instance->scope));
  text_add(&text, "the left side is ");
  value_format_in(&text, left, unit, digits);
  text_add(&text, " and the right is ");
  value_format_in(&text, right, unit, digits);
  return text_finish(&text, arena);
}
