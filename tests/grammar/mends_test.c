/* Values written as people say them, and the arguments of flags. */
#include "grammar/parse.h"
#include "tests/grammar/parsed.h"

#include <criterion/criterion.h>

static const struct {
  const char *text, *help;
} SLIPS[] = {
    {"a = 800 req/s", "write `800/s`"},
    {"a = 800 rps", "write `800/s`"},
    {"a = 800 per second", "write `800/s`"},
    {"a = 800 calls per hour", "write `800/h`"},
    {"a = 5 per week", "write `5 / 7 day`"},
    {"a = 5 per 30 min", "`100 / 30 min`"},
    {"a = n per hour", "divide by the unit"},
    {"a = 3 min per call", "the time alone"},
    {"a = 2 weeks", "write `(2 * 7 day)`"},
    {"a = 10k/s", "write `10e3`"},
    {"a = 2M/day", "write `2e6`"},
    {"a = 4 cores", "a count takes none"},
    {"a = 1h30min", "add the parts"},
    {"a = 3 min 20 s", "add the parts"},
    {"a = 3:20", "write a time with units"},
    {"a = $5", "the number alone"},
    {"options { memory_limit = 2GiB }", "write `\"2GiB\"`"},
    {"sweep a = 1 s to 5 s", "two dots"},
    {"sweep a = 1 .. 9 by 2", "`first .. last step size`"},
    {"sweep q.servers = 1 .. 4", "only a param is swept"},
    {"report q.wait in ms", "write `/ 1 ms`"},
    {"report mean wait = 1", "a name is one word"},
    {"param peak-load = 1", "a name is one word"},
    {"print q.wait", "did you mean `report`?"},
    {"let a = 1", "did you mean `param`?"},
    {"network n { a -> b }", "write `route from -> to`"},
    {"route a -> b -> c", "each hop"},
};

Test(mends, each_slip_gets_its_own) {
  for (size_t i = 0; i < COUNT_OF(SLIPS); i++) {
    const Parsed parsed = parse_text(SLIPS[i].text);
    cr_expect(parsed.message_count == 1 && strstr(parsed.messages, SLIPS[i].help), "%s\n%s",
              SLIPS[i].text, parsed.messages);
  }
}

static void expect_definition_says(const char *argument, const char *message) {
  Arena arena = {0};
  Diagnostics diagnostics = {0};
  StatementList statements = {0};
  Text shown = {0};
  const Source *const source = source_of_argument(&arena, "-D", "param", argument, &diagnostics);
  if (parse_spec(&arena, source, &statements, &diagnostics))
    diagnostics_error(&diagnostics, statements.items[0]->span, NULL, "all of it");
  diagnostics_render(&shown, &diagnostics);
  cr_expect_str_eq(text_string(&shown), message);
  text_free(&shown);
  diagnostics_free(&diagnostics);
  arena_free(&arena);
}

Test(mends, an_argument_is_shown_as_typed) {
  expect_definition_says("x=1+*2", "-D:1:5: error: expected a value, found `*`\n"
                                   "    1 | x=1+*2\n"
                                   "      |     ^\n");
  expect_definition_says("x", "-D:1:2: error: expected `=`, found the end of the argument\n"
                              "    1 | x\n"
                              "      |  ^\n"
                              "      = help: write `-D name=value`\n");
  expect_definition_says("x=1", "-D:1:1: error: all of it\n"
                                "    1 | x=1\n"
                                "      | ^~~\n");
}
