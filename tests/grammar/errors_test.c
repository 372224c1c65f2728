#include "tests/grammar/parsed.h"

#include <criterion/criterion.h>
#include <stdio.h>

/* Each slip gets one message, at this place, that holds this fragment. */
static const struct {
  const char *text, *place, *fragment;
} SLIPS[] = {
    {"a = 0,9; b = 2", "1:5", "write 0.9\n"},
    {"param a = (1,500)", "1:12", "write 1.500, or 1500 if it marks thousands"},
    {"param a = 1,000,000", "1:11", "`_` between thousands"},
    {"param a = [0,05]", "1:12", "write 0.05"},
    {"param a = [1; 2]", "1:11", "separated by commas"},
    {"expect a = 1", "1:10", "write `==`"},
    {"report P(m.jobs = 3)", "1:17", "write `==`"},
    {"report m.jobs = 3", "1:8", "report's name"},
    {"param a == 1", "1:9", "`=` gives a value"},
    {"queue q { rate: 1 }", "1:15", "write `=`"},
    {"expect 1 < a <= 3", "1:14", "do not chain"},
    {"expect a == b within 1%", "1:15", "`~`"},
    {"report 1 step 2", "1:10", "must follow a range"},
    {"report 1 .. 2 .. 3", "1:15", "two ends"},
    {"report 1...3", "1:9", "two dots"},
    {"cluster m {\n  pool p { rate = 1\n  class c { a = 1 }\n}\n", "2:10", "never closed"},
    {"cluster m {\n  pool p {\n", "2:10", "never closed"},
    {"param a = f(1, 2\nparam b = 2", "1:12", "add a `)`"},
    {"queue q {\n a = [1, 2\n b = 2\n}", "2:6", "add a `]`"},
    {"param a = [1, 2)", "1:11", "before the `)` at 1:16"},
    {"param a = 1)", "1:12", "closes nothing"},
    {"queue q {}\n}\nreport 1", "2:1", "closes nothing"},
    {"a = 10 minuts", "1:8", "did you mean `minute"},
    {"a = 2 rho", "1:7", "write `*`"},
    {"a = x ms", "1:7", "x * 1 ms"},
    {"a = 2 (1 + x)", "1:7", "write `*`"},
    {"a = 7 % 2", "1:9", "mod(a, b)"},
    {"param step = 1", "1:7", "reserved word"},
    {"queue in { a = 1 }", "1:7", "reserved word"},
    {"report 2 * step\nreport 1", "1:12", "reserved word"},
    {"queue q { a = 1 b = 2 }", "1:17", "put `;`"},
    {"queue q { a = 1, b = 2, c = 3 }", "1:16", "write `;`"},
    {"queue q { a = 1, 2 }", "1:16", "square brackets"},
    {"queue q { rate 1 }", "1:16", "key = value"},
    {"queue my q { a = 1 }", "1:10", "one-word name"},
    {"parm a = 1", "1:1", "did you mean `param`?"},
    {"expct a.b < 1", "1:1", "did you mean `expect`?"},
    {"param a =\nparam b = 1", "1:10", "expected a value, found the end of the line"},
    {"param a = 1\n + 2", "2:2", "end of that line"},
    {"report if a then b", "1:19", "expected `else`"},
    {"sweep a in 1 .. 2", "1:9", "sweep name = first .. last"},
    {"find a in 1 .. 2", "1:17", "expected `where`"},
    {"include a", "1:9", "double quotes"},
    {"plot { title = \"a }", "1:16", "string is never closed"},
    {"include \"a\\b\"", "1:11", "backslash"},
    {"expect a && b", "1:10", "write `and`"},
    {"report 2 ** 3", "1:10", "write `^`"},
    {"report a€", "1:9", "U+20AC"},
    {"report \x1b", "1:8", "control character U+001B"},
};

Test(errors, each_slip_gets_one_message) {
  for (size_t i = 0; i < COUNT_OF(SLIPS); i++) {
    const Parsed parsed = parse_text(SLIPS[i].text);
    char start[64];
    snprintf(start, sizeof start, "t.qm:%s: error: ", SLIPS[i].place);
    cr_expect(parsed.outcome == OUTCOME_BAD_INPUT && parsed.message_count == 1 &&
                  strstr(parsed.messages, start) && strstr(parsed.messages, SLIPS[i].fragment),
              "%s\n%s", SLIPS[i].text, parsed.messages);
  }
}

Test(errors, parsing_goes_on) {
  const Parsed parsed =
      parse_text("param a = *\nqueue q {\n b = )\n c = 1\n}\nreport 1 +;report 2");
  cr_assert_eq(parsed.message_count, 3, "%s", parsed.messages);
  cr_assert_str_eq(parsed.tree, "(block queue q (set c 1)) (report 2)");
}

Test(errors, a_flood_is_cut_short) {
  Text text = {0};
  for (int i = 0; i < 1000; i++) text_add(&text, "?\n");
  const Parsed parsed = parse_text(text.data);
  cr_assert_eq(parsed.message_count, 20);
  cr_assert(strstr(parsed.messages, "further messages are not shown"));
  text_free(&text);
}

Test(errors, likely_decimal_commas_in_a_list_get_a_warning) {
  const Parsed parsed = parse_text("a = [0,5, 1,5]");
  cr_assert_eq(parsed.outcome, OUTCOME_OK);
  cr_assert(strstr(parsed.messages, "t.qm:1:6: warning: ") && strstr(parsed.messages, "write 0.5"));
  assert_tree("a = [0,5,1,5]", "(set a (list 0 5 1 5))");
}

Test(errors, underline_follows_tabs_and_wide_characters) {
  cr_assert_str_eq(parse_text("\t窓口 = 0,9 # \x1b[2J").messages,
                   "t.qm:1:7: error: a number takes a decimal point, not a decimal comma\n"
                   "    1 |     窓口 = 0,9 # \uFFFD[2J\n"
                   "      |            ^~~\n"
                   "      = help: write 0.9\n");
}

Test(errors, long_lines_are_clipped) {
  Text text = {0};
  text_add(&text, "a = ");
  for (int i = 0; i < 2000; i++) text_add(&text, i == 1000 ? "@ + " : "é + ");
  const char *const messages = parse_text(text.data).messages;
  cr_assert(strstr(messages, "t.qm:1:4005: ") && strstr(messages, "| ...") &&
            strstr(messages, "...\n") && strlen(messages) < 400);
  cr_assert_eq(strchr(messages, '^') - strrchr(messages, '|'), 2 + 3 + 50);
  text_free(&text);
}
