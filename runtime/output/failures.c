#include "runtime/output/failures.h"

#include "grammar/unicode.h"

#include <string.h>

enum { MOST_EXPECTATIONS = 20, MOST_POINTS_WITH_MESSAGES = 5 };

static const char *verdict(const Check *check) {
  return check->result == CHECK_FAIL ? "expectation failed" : "expectation undecided";
}

static size_t unmet_count(const Failures *failures) {
  return failures->checks[CHECK_FAIL] + failures->checks[CHECK_UNDECIDED];
}

static void add_line(Text *out, const char *start, const char *text) {
  text_add(out, start);
  utf8_add_printable(out, text, strlen(text));
  text_add_char(out, '\n');
}

static void add_unmet(Text *out, const Check *check, const Point *point) {
  utf8_add_printable(out, check->path, strlen(check->path));
  text_printf(out, ":%d:%d: %s", check->line, check->column, verdict(check));
  add_line(out, ": ", check->text);
  if (check->detail) add_line(out, "  ", check->detail);
  Text place = {0};
  point_describe(&place, point);
  if (place.length) add_line(out, "  at ", place.data);
  text_free(&place);
}

void add_point_error(Text *out, const Point *point) {
  if (point->error) {
    text_add(out, point->error);
    return;
  }
  for (size_t i = 0; i < point->checks.count; i++) {
    const Check *const check = &point->checks.items[i];
    if (check->result == CHECK_PASS) continue;
    text_printf(out, "%s: %s", verdict(check), check->text);
    return;
  }
}

void failures_take(Failures *failures, const Point *point) {
  for (size_t i = 0; i < point->checks.count; i++) {
    const Check *const check = &point->checks.items[i];
    failures->checks[check->result]++;
    if (check->result != CHECK_PASS && unmet_count(failures) <= MOST_EXPECTATIONS)
      add_unmet(&failures->expectations, check, point);
  }
  const bool is_worse = point->outcome > failures->outcome;
  if (point->messages && *point->messages &&
      !strstr(text_string(&failures->messages), point->messages)) {
    if (failures->points_with_messages < MOST_POINTS_WITH_MESSAGES || is_worse)
      text_add(&failures->messages, point->messages);
    else
      failures->points_left_out++;
    failures->points_with_messages++;
  }
  if (!is_worse) return;
  failures->outcome = point->outcome;
  failures->status = point->status;
  text_truncate(&failures->error, 0);
  add_point_error(&failures->error, point);
}

void failures_finish(Failures *failures) {
  if (unmet_count(failures) > MOST_EXPECTATIONS)
    text_printf(&failures->expectations, "... and %zu more\n",
                unmet_count(failures) - MOST_EXPECTATIONS);
  if (failures->points_left_out)
    text_printf(&failures->messages, "qm: the messages of %zu more point%s are not shown\n",
                failures->points_left_out, failures->points_left_out == 1 ? "" : "s");
}

void failures_free(Failures *failures) {
  text_free(&failures->expectations);
  text_free(&failures->messages);
  text_free(&failures->error);
  *failures = (Failures){0};
}

const char *refusal_status(Outcome outcome) {
  return POINT_STATUS_NAMES[outcome == OUTCOME_UNSOLVABLE ? POINT_UNSOLVABLE : POINT_INVALID];
}

const char *first_error(const Diagnostics *diagnostics) {
  for (size_t i = 0; i < diagnostics->list.count; i++)
    if (diagnostics->list.items[i].outcome != OUTCOME_OK) return diagnostics->list.items[i].message;
  return NULL;
}
