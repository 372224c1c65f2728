#include "runtime/output/junit.h"

#include "grammar/unicode.h"

#include <string.h>

/* XML 1.0 has no way at all to write most control characters. */
static void add_escaped(Text *out, const char *text) {
  for (const char *const end = text + strlen(text); text < end;) {
    const uint32_t character = utf8_next(&text, end);
    const bool forbidden = (unicode_is_control(character) && character != '\n') ||
                           character == 0xFFFE || character == 0xFFFF;
    switch (character) {
    case '<': text_add(out, "&lt;"); break;
    case '>': text_add(out, "&gt;"); break;
    case '&': text_add(out, "&amp;"); break;
    case '"': text_add(out, "&quot;"); break;
    default: utf8_add(out, forbidden ? UNICODE_REPLACEMENT : character);
    }
  }
}

static void add_attribute(Text *out, const char *name, const char *value) {
  text_printf(out, " %s=\"", name);
  add_escaped(out, value);
  text_add_char(out, '"');
}

void junit_add(JUnit *junit, const SpecResult *result) {
  const bool failed = result->outcome == OUTCOME_EXPECTATION_FAILED;
  junit->tests++;
  junit->failures += failed;
  junit->errors += result->outcome > OUTCOME_EXPECTATION_FAILED;
  junit->seconds += result->seconds;

  Text xml = {0};
  text_add(&xml, "    <testcase classname=\"qm\"");
  add_attribute(&xml, "name", result->path);
  add_attribute(&xml, "file", result->path);
  text_printf(&xml, " assertions=\"%zu\" time=\"%.3f\"", result->expectations, result->seconds);
  if (result->outcome == OUTCOME_OK) {
    text_add(&xml, "/>\n");
  } else {
    const char *const tag = failed ? "failure" : "error";
    text_printf(&xml, ">\n      <%s", tag);
    add_attribute(&xml, "type", result->status);
    add_attribute(&xml, "message", result->error);
    text_add_char(&xml, '>');
    add_escaped(&xml, result->messages);
    add_escaped(&xml, result->unmet);
    text_printf(&xml, "</%s>\n    </testcase>\n", tag);
  }
  spool_add(&junit->cases, &xml);
  text_free(&xml);
}

void junit_finish(JUnit *junit, Output *output) {
  Text *const out = &output->text;
  text_add(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
  static const char *const OPENINGS[] = {"<testsuites", "  <testsuite"};
  for (size_t i = 0; i < COUNT_OF(OPENINGS); i++)
    text_printf(out,
                "%s name=\"qm\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" time=\"%.3f\">\n",
                OPENINGS[i], junit->tests, junit->failures, junit->errors, junit->seconds);
  spool_rewind(&junit->cases);
  size_t length;
  for (const char *xml; output_pump(output) && (xml = spool_next(&junit->cases, &length));)
    text_add_bytes(out, xml, length);
  text_add(out, "  </testsuite>\n</testsuites>\n");
  output_blame_spool(output, junit->cases.error);
  spool_free(&junit->cases);
}
