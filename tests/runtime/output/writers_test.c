#include "runtime/output/junit.h"
#include "runtime/output/trace.h"
#include "tests/runtime/output/written.h"

#include <criterion/criterion.h>

#define assert_text(actual, expected)                                                              \
  do {                                                                                             \
    const char *const text_ = (actual);                                                            \
    cr_assert_str_eq(text_, expected, "got:\n%s", text_);                                          \
  } while (0)

static const NumberStyle STYLE = {4};

static Figure metric(const char *name, const char *part, Real number, int time_power) {
  Figure figure = figure_of(name, number, time_power);
  figure.model = "m";
  figure.part = part;
  figure.part_kind = part ? PART_CLASS : PART_MODEL;
  return figure;
}

Test(writers, a_lone_point) {
  Provenance models[] = {{"m", MODEL_CLUSTER, "balanced", "ring", "double"},
                         {"m",
                          MODEL_CLUSTER,
                          "simulation",
                          "jobs",
                          "double",
                          "no formula",
                          {&(Fact){"events", 1e6}, 1}}};
  Check checks[] = {{"t.qm", 8, 1, "a", CHECK_PASS},
                    {"t.qm", 9, 1, "m.jobs < \"2\"", CHECK_FAIL, "left 2.333, right 2"}};
  const Point point = {
      .status = POINT_FAILED,
      .outcome = OUTCOME_EXPECTATION_FAILED,
      .params = FIGURES(figure_of("rho", real_fraction(9, 10), 0)),
      .values = FIGURES(metric("m.jobs", NULL, real_fraction(7, 3), 0),
                        metric("m.response", NULL, real_sampled(0.251, 0.249, 0.253), 1),
                        metric("m.窓.throughput", "窓", real_integer(100), -1),
                        metric("m.b[1].throughput", "b[1]", real_fraction(1, 2), -1),
                        {.name = "fine", .kind = FIGURE_BOOLEAN, .number = real_integer(1)}),
      .models = {models, 2},
      .checks = {checks, 2}};
  assert_text(written(FORMAT_TABLE, STYLE, &point, 1),
              "cluster m: back end balanced, method ring, arithmetic double\n"
              "cluster m: back end simulation, method jobs, arithmetic double\n"
              "  simulated: no formula\n"
              "  jobs        2.333\n"
              "  response  251.0 ± 2.0 ms\n"
              "\n"
              "  class  throughput (/s)\n"
              "  窓     100\n"
              "  b[1]     0.5\n"
              "\n"
              "fine  true\n"
              "\n"
              "t.qm:9:1: expectation failed: m.jobs < \"2\"\n"
              "  left 2.333, right 2\n"
              "expectations: 1 passed, 1 failed\n");
  assert_text(
      written(FORMAT_JSON, (NumberStyle){4, true}, &point, 1),
      "{ \"format\": 1, \"files\": [\n"
      "  { \"path\": \"t.qm\", \"points\": [\n"
      "    { \"status\": \"failed\", \"error\": \"expectation failed: m.jobs < \\\"2\\\"\",\n"
      "      \"params\": {\"rho\": 0.9},\n"
      "      \"models\": {\n"
      "        \"m\": {\"backend\": \"simulation\", \"method\": \"jobs\", \"arithmetic\": "
      "\"double\", \"reason\": \"no formula\", \"also\": [{\"backend\": \"balanced\", "
      "\"method\": \"ring\", \"arithmetic\": \"double\"}]}},\n"
      "      \"values\": {\n"
      "        \"m.jobs\": {\"value\": 2.333, \"exact\": \"7/3\"},\n"
      "        \"m.response\": {\"value\": 0.2510, \"unit\": \"s\", \"low\": 0.249, \"high\": "
      "0.253},\n"
      "        \"m.窓.throughput\": {\"value\": 100, \"unit\": \"1/s\", \"exact\": \"100\"},\n"
      "        \"m.b[1].throughput\": {\"value\": 0.5, \"unit\": \"1/s\", \"exact\": \"1/2\"},\n"
      "        \"fine\": {\"value\": true}},\n"
      "      \"expectations\": [\n"
      "        {\"line\": 8, \"text\": \"a\", \"result\": \"pass\"},\n"
      "        {\"line\": 9, \"text\": \"m.jobs < \\\"2\\\"\", \"result\": \"fail\", \"path\": "
      "\"t.qm\", \"detail\": \"left 2.333, right 2\"}],\n"
      "      \"diagnostics\": {\n"
      "        \"m\": {\"events\": 1000000}} } ],\n"
      "    \"status\": \"ok\" } ] }\n");
}

Test(writers, a_sweep_whose_columns_come_late) {
  Provenance model = {"q", MODEL_QUEUE, "birth-death", "sum", "double"};
  const Point points[] = {{.swept = true,
                           .status = POINT_UNSTABLE,
                           .error = "q is overloaded",
                           .params = FIGURES(swept_figure("c", real_integer(9))),
                           .values = FIGURES(figure_of("load", real_fraction(10, 9), 0))},
                          {.swept = true,
                           .params = FIGURES(swept_figure("c", real_integer(10))),
                           .values = FIGURES(figure_of("wait", real_sampled(0.02, 0.019, 0.021), 1),
                                             figure_of("load", real_fraction(1, 2), 0),
                                             figure_of("c", real_integer(10), 0)),
                           .models = {&model, 1}}};
  assert_text(written(FORMAT_TABLE, STYLE, points, 2),
              "c   wait (ms)   load   status\n"
              " 9  -           1.111  unstable\n"
              "10  20.0 ± 1.0  0.5\n"
              "\n"
              "queue q: back end birth-death, method sum, arithmetic double (1 of 2 points)\n"
              "note: unstable, first at c = 9: q is overloaded\n");
  assert_text(written(FORMAT_CSV, STYLE, points, 2), "c,wait,load,wait.low,wait.high,status\r\n"
                                                     "9,,1.111,,,unstable\r\n"
                                                     "10,0.02000,0.5,0.019,0.021,ok\r\n");
}

Test(writers, a_value_near_zero_has_its_bound) {
  const Point point = {
      .values =
          FIGURES(figure_of("a", real_between(0.5, 0.5), 0),
                  {.name = "b", .kind = FIGURE_NEAR_ZERO, .number = real_fraction(19, 20000)})};
  const char *const json = written(FORMAT_JSON, STYLE, &point, 1);
  cr_assert(strstr(json, "{\"value\": 0, \"bound\": 0.001}"));
  assert_text(written(FORMAT_CSV, STYLE, &point, 1), "a,b,b.bound\r\n0.5000,0,0.001\r\n");
}

Test(writers, any_text_is_harmless) {
  const Point point = {.values =
                           FIGURES(figure_of("-min(a, b)", real_integer(-3), 0),
                                   {.name = "t", .kind = FIGURE_TEXT, .text = "=\"\x1b\xff\\"})};
  assert_text(written(FORMAT_CSV, STYLE, &point, 1),
              "\"'-min(a, b)\",t\r\n-3,\"'=\"\"\uFFFD\uFFFD\\\"\r\n");
  cr_assert(strstr(written(FORMAT_JSON, STYLE, &point, 1), "\"=\\\"\\u001b\uFFFD\\\\\""));
  cr_assert_null(strchr(written(FORMAT_TABLE, STYLE, &point, 1), '\x1b'));
}

Test(writers, junit) {
  JUnit junit = {0};
  junit_add(&junit, &(SpecResult){"a&b.qm", OUTCOME_OK, 0.5, 2, "ok", "", "", ""});
  junit_add(&junit, &(SpecResult){"c.qm", OUTCOME_EXPECTATION_FAILED, 0, 1, "failed", "x < \"1\"",
                                  "]]>\x01\n", ""});
  junit_add(&junit, &(SpecResult){"d.qm", OUTCOME_BAD_INPUT, 0, 0, "invalid", "no", "", "why\n"});
  Output output = memory_output();
  junit_finish(&junit, &output);
  const char *const xml = memory_output_text(&output);
  cr_assert(strstr(xml, "<testsuite name=\"qm\" tests=\"3\" failures=\"1\" errors=\"1\""));
  cr_assert(strstr(xml, "file=\"a&amp;b.qm\" assertions=\"2\" time=\"0.500\"/>"));
  cr_assert(strstr(xml, "message=\"x &lt; &quot;1&quot;\">]]&gt;\uFFFD\n</failure>"));
  cr_assert(strstr(xml, "<error type=\"invalid\" message=\"no\">why\n</error>"));
}

Test(writers, trace) {
  Output output = memory_output();
  TraceWriter trace = trace_writer(&output);
  trace.sink.begin(&trace.sink, "n", (const char *[]){"a", "b[1,2]"}, 2);
  trace.sink.row(&trace.sink, 1, 0.1, (int64_t[]){1, 0});
  trace.sink.begin(&trace.sink, "q", (const char *[]){"q"}, 1);
  trace.sink.row(&trace.sink, 1, 2, (int64_t[]){5});
  assert_text(memory_output_text(&output), "event,time,n.a,\"n.b[1,2]\"\r\n"
                                           "1,0.10000000000000001,1,0\r\n\r\n"
                                           "event,time,q\r\n1,2,5\r\n");
}
