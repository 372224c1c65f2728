#include "support/limits.h"
#include "tests/grammar/parsed.h"

#include <criterion/criterion.h>

Test(parser, operators_bind_as_documented) {
  assert_tree("report 1 + 2 * 3 - 4 / 5", "(report (+ 1 (* 2 3) !(* 4 !5)))");
  assert_tree("report (a - b) - (c - d)", "(report (+ (+ a !b) !(+ c !d)))");
  assert_tree("report -2 ^ 3 ^ -a * b", "(report (* (neg (^ 2 (^ 3 (neg a)))) b))");
  assert_tree("report not a < b and c or d", "(report (or (and (not (< a b)) c) d))");
  assert_tree("report if a then b else c or d", "(report (if a b (or c d)))");
  assert_tree("report 1 + a .. b - 1 step 2 * c", "(report (.. (+ 1 a) (+ b !1) (* 2 c)))");
  assert_tree("expect a ~ b + 1 within 1% and c != d", "(expect (and (~ a (+ b 1) 1%) (!= c d)))");
  assert_tree("expect (a < b) == true", "(expect (== (< a b) #true))");
  assert_tree("report -m.c[1, 2].jobs", "(report (neg (.jobs (at (at (.c m) 1) 2))))");
}

Test(parser, numbers_and_units) {
  assert_tree("report [.5, 1_000, 1e-30, 2., 99.9%, 5 %]",
              "(report (list 0.5 1000 1e-30 2 99.9% 5%))");
  assert_tree("report 1..5", "(report (.. 1 5))");
  assert_tree("report 100 / 30 min + 100/h", "(report (+ (* 100 !30min) (* 100 !h)))");
  assert_tree("report [2 Hours, 3µs, 3μs, 1e3MS, 1 sec]", "(report (list 2h 3us 3us 1e3ms 1s))");
  assert_tree("a = 1\ns = 2", "(set a 1) (set s 2)");
  assert_tree("t = \"a \\\"#\\\\\"", "(set t 'a \"#\\)");
}

Test(parser, every_statement) {
  assert_tree("param x[i] = 1; report r[i, j] = x; sweep x = [1, 2,]",
              "(param x i 1) (report r i j x) (sweep x (list 1 2))");
  assert_tree("minimize c over c = 1 .. 9 where a; maximize c over d = L",
              "(minimize c c (.. 1 9) a) (maximize d c L)");
  assert_tree("find x in 1 .. 2 where a == b; include \"c.qm\"",
              "(find x (.. 1 2) (== a b)) (include 'c.qm)");
  assert_tree("route a -> b[1] with 75%; route b -> a", "(route a (at b 1) 75%) (route b a)");
  assert_tree("for i in L { class c[i][2] { birth(n) = f() } } options {}",
              "(for i L (block class c i 2 (set birth n (call:f)))) (block options)");
  assert_tree("report [k for k in L where k > 1]", "(report (each:k k L (> k 1)))");
  assert_tree("report sum(k for k in L)", "(report (call:sum (each:k k L)))");
}

Test(parser, line_breaks) {
  assert_tree("queue q\n\n{\n  a = 1 + # why\n 2\n b = (1\n+ 2) // so\n}",
              "(block queue q (set a (+ 1 2)) (set b (+ 1 2)))");
  assert_tree("param a =\n if b\n then 1\n else 2\nreport a", "(param a (if b 1 2)) (report a)");
  assert_tree("minimize a\n over b = L\n where c\n and d", "(minimize b a L (and c d))");
  assert_tree("report [\n k\n for k in L\n]", "(report (each:k k L))");
  assert_tree("report [if a\n then b\n else\n c ^\n 2]", "(report (list (if a b (^ c 2))))");
}

Test(parser, reserved_words_in_any_case) {
  assert_tree("PARAM x = IF NOT a AND b THEN 1 .. 3 STEP 2 Else -1\nExpect x",
              "(param x (if (and (not a) b) (.. 1 3 2) (neg 1))) (expect x)");
  assert_tree("For i In L { Route a -> b With 1 }", "(for i L (route a b 1))");
}

Test(parser, reserved_words_steal_no_name) {
  assert_tree("param Step = 1; sweep In = 1 .. Step Step Step",
              "(param Step 1) (sweep In (.. 1 Step Step))");
  assert_tree("queue OR[1] {}\nreport n.In.jobs + If - 1 + Not\nreport Inf",
              "(block queue OR 1) (report (+ (.jobs (.In n)) If !1 Not)) (report Inf)");
  assert_tree("report If\nREPORT Not\nqueue q {}", "(report If) (report Not) (block queue q)");
  Expr name = {.kind = EXPR_NAME, .text = "Inf"}, other = {.kind = EXPR_NAME, .text = "Info"};
  cr_assert(expr_become_constant(&name) && name.kind == EXPR_INFINITY);
  cr_assert(!expr_become_constant(&other) && other.kind == EXPR_NAME);
}

Test(parser, spans) {
  const Parsed parsed = parse_text("\n  report ρ * (a + # one\n\t \"#\")  # two");
  const Expr *const product = parsed.statements.items[0]->value;
  Arena arena = {0};
  cr_assert_str_eq(span_text(&arena, product->span), "ρ * (a + \"#\")");
  cr_assert_eq(span_line(product->items.items[1]->span), 2);
  cr_assert_eq(span_column(product->items.items[1]->span), 14);
  arena_free(&arena);
}

static Parsed parse_repeated(const char *start, const char *left, const char *middle,
                             const char *right, size_t count) {
  Text text = {0};
  text_add(&text, start);
  for (size_t i = 0; i < count; i++) text_add(&text, left);
  text_add(&text, middle);
  for (size_t i = 0; i < count; i++) text_add(&text, right);
  const Parsed parsed = parse_text(text.data);
  text_free(&text);
  return parsed;
}

Test(parser, nesting_is_limited) {
  static const char *const FORMS[][4] = {{"report ", "(", "1", ")"},
                                         {"report ", "[", "1", "]"},
                                         {"report ", "-", "1", ""},
                                         {"report ", "2^", "1", ""},
                                         {"report ", "", "a", ".b"},
                                         {"report ", "", "a", "[1]"},
                                         {"report ", "if a then b else ", "1", ""},
                                         {"report ", "[k for k in L where ", "1", "]"},
                                         {"", "for i in L {", "", "}"}};
  for (size_t i = 0; i < COUNT_OF(FORMS); i++) {
    const char *const *const form = FORMS[i];
    cr_expect_eq(parse_repeated(form[0], form[1], form[2], form[3], LIMIT_NESTING).outcome,
                 OUTCOME_OK, "form %zu", i);
    for (size_t depth = LIMIT_NESTING + 1; depth < 100000; depth *= 100) {
      const Parsed parsed = parse_repeated(form[0], form[1], form[2], form[3], depth);
      cr_expect(parsed.outcome == OUTCOME_UNSOLVABLE && parsed.message_count == 1 &&
                    strstr(parsed.messages, "nesting, 200"),
                "form %zu: %s", i, parsed.messages);
    }
  }
}

Test(parser, long_sums_are_flat) {
  const Expr *const sum =
      parse_repeated("report ", "1 + ", "1", "", 50000).statements.items[0]->value;
  cr_assert_eq(sum->items.count, 50001);
  cr_assert_eq(sum->depth, 1);
}
