/* A libFuzzer target for the decoder, the parser and the compiler. Run it with scripts/fuzz. */
#include "runtime/spec.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Options defaults;
  if (!defaults.digits) {
    defaults = options_default();
    defaults.threads = 1;
    defaults.limit.seconds = 1;
  }
  const SpecRequest request = {"fuzz.qm", size ? (const char *)data : "", size,
                               .defaults = defaults};
  Spec *const spec = spec_open(&request);
  Text messages = {0};
  diagnostics_render(&messages, spec_diagnostics(spec));
  if ((spec_diagnostics(spec)->outcome != OUTCOME_OK) != (messages.length > 0) &&
      !strstr(text_string(&messages), "warning"))
    __builtin_trap();
  text_free(&messages);
  spec_close(spec);
  return 0;
}
