#include "tests/grammar/parsed.h"

#include <criterion/criterion.h>
#include <iconv.h>
#include <stdio.h>

static const char CLEAN[] =
    "# caf\u00E9\nparam \u00E9 = 2 * -3 \u00B5s\ntitle = \"\u00E9\"\nexpect 1 <= 2\n";

static Parsed parse_encoded(const char *prefix, const char *encoding) {
  char input[256], output[1024], *from = input, *to = output;
  size_t left = (size_t)snprintf(input, sizeof input, "%s%s", prefix, CLEAN), room = sizeof output;
  iconv_t converter = iconv_open(encoding, "UTF-8");
  cr_assert_eq(iconv(converter, &from, &left, &to, &room), 0);
  iconv_close(converter);
  return parse_bytes(output, sizeof output - room);
}

Test(decoding, encodings) {
  static const char *const ENCODINGS[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
  const char *const tree = parse_text(CLEAN).tree;
  cr_assert_str_eq(tree, "(param é (* 2 (neg 3us))) (set title 'é) (expect (<= 1 2))");
  for (size_t i = 0; i < COUNT_OF(ENCODINGS); i++) {
    cr_expect_str_eq(parse_encoded("\uFEFF", ENCODINGS[i]).tree, tree, "%s", ENCODINGS[i]);
    cr_expect_str_eq(parse_encoded("", ENCODINGS[i]).tree, tree, "%s", ENCODINGS[i]);
  }
  cr_expect_str_eq(parse_encoded("", "WINDOWS-1252").tree, tree);
  cr_expect_str_eq(parse_bytes("\xFF\xFEx\0=\0\x35\xD8\x0C\xDF", 10).tree, "(set x \U0001D70C)");
}

Test(decoding, windows_1252) {
  /* The second and third of these bytes alone would be well-formed UTF-8. */
  assert_tree("a = 2\xA0\xD7\xA0\x96"
              "3; t = \x93x\x94",
              "(set a (* 2 (neg 3))) (set t 'x)");
  assert_tree("# caf\xE9\nρ = 1", "(set ρ 1)");
}

Test(decoding, line_ends) {
  const Parsed parsed = parse_text("a = 1\r\nb = 2\rc = 3\u2028d = 4\n\x1A");
  cr_assert_eq(parsed.statements.count, 4);
  cr_assert_eq(span_line(parsed.statements.items[3]->span), 4);
}

Test(decoding, pasted_symbols) {
  assert_tree("expect\u00A0−1 × 2\u202Fms ≤ 3 and a ≥ ∞ and b ≠\u200B c; route a → b",
              "(expect (and (<= (* (neg 1) 2ms) 3) (>= a #inf) (!= b c))) (route a b)");
  assert_tree("窓口\u3000＝\u3000１２", "(set 窓口 12)");
  assert_tree("a = “x ≤ #”; b = \"“y”\" # it's \"\nc = 1 − 2",
              "(set a 'x ≤ #) (set b '“y”) (set c (+ 1 !2))");
}

static void assert_not_text(Parsed parsed, const char *start) {
  cr_expect(parsed.outcome == OUTCOME_BAD_INPUT &&
                strstr(parsed.messages, start) == parsed.messages,
            "%s", parsed.messages);
}

Test(decoding, what_is_no_spec) {
  assert_not_text(parse_text(""), "t.qm: error: the file is empty");
  assert_not_text(parse_text("\xEF\xBB\xBF \r\n"), "t.qm: error: the file is empty");
  assert_not_text(parse_bytes("\177ELF\2\1\1\0\0", 9), "t.qm: error: this is a binary file");
  assert_not_text(parse_text("\x3C\xB8\x64\x18\xCA\xEF\x9C\x95\xCD"),
                  "t.qm: error: this is a binary Qt translation");
}

static void assert_unreadable(const char *path, Outcome outcome, const char *fragment) {
  Arena arena = {0};
  Diagnostics diagnostics = {0};
  cr_assert_null(source_read(&arena, path, (Span){0}, &diagnostics));
  cr_assert_eq(diagnostics.outcome, outcome);
  cr_assert(strstr(diagnostics.list.items[0].message, fragment));
  diagnostics_free(&diagnostics);
  arena_free(&arena);
}

Test(decoding, what_cannot_be_read) {
  assert_unreadable(QM_ROOT "/grammar", OUTCOME_BAD_INPUT, "it is a folder");
  assert_unreadable(QM_ROOT "/absent.qm", OUTCOME_BAD_INPUT, "No such file");
  assert_unreadable("/dev/zero", OUTCOME_UNSOLVABLE, "64 MiB");
}
