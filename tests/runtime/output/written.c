#include "tests/runtime/output/written.h"

#include "grammar/parse.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <sys/mman.h>
#include <unistd.h>

Output memory_output(void) {
  return output_to(memfd_create("output", 0));
}

const char *memory_output_text(Output *output) {
  const int descriptor = output->descriptor;
  Text text = {0};
  cr_assert(output_commit(output));
  lseek(descriptor, 0, SEEK_SET);
  cr_assert_eq(source_read_bytes(descriptor, &text), 0);
  close(descriptor);
  return text_finish(&text, test_arena());
}

const char *written(Format format, NumberStyle style, const Point *points, size_t count) {
  Output output = memory_output();
  Writer *const writer = writer_new(format, &output, false);
  writer->begin_file(writer, "t.qm", style);
  for (size_t i = 0; i < count; i++) cr_assert(writer->sink.take(&writer->sink, &points[i]));
  writer->end_file(writer, "ok", NULL);
  writer->finish(writer);
  return memory_output_text(&output);
}
