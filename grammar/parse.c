#include "grammar/parser_state.h"

void parser_error(Parser *parser, Extent extent, const char *help, const char *format, ...) {
  if (parser->stopped) return;
  va_list arguments;
  va_start(arguments, format);
  const char *const message = arena_vprintf(parser->arena, format, arguments);
  va_end(arguments);
  diagnostics_error(parser->diagnostics, parser_span(parser, extent), help, "%s", message);
  parser->failed = true;
  parser->stopped = parser->diagnostics->dropped > 0;
}

bool parser_claim_line(Parser *parser, Extent extent) {
  const int line = span_line(parser_span(parser, extent));
  const bool unclaimed = line != parser->slip_line;
  parser->slip_line = line;
  return unclaimed;
}

void parser_refuse_nesting(Parser *parser, Extent extent) {
  if (parser->stopped) return;
  diagnostics_add(parser->diagnostics,
                  (Diagnostic){.outcome = OUTCOME_UNSOLVABLE,
                               .span = parser_span(parser, extent),
                               .message = arena_printf(parser->arena,
                                                       "this is past the limit on nesting, %d deep",
                                                       LIMIT_NESTING),
                               .help = "name some of the inner parts with `param`"});
  parser->failed = parser->stopped = true;
}

bool parse_spec(Arena *arena, const Source *source, StatementList *statements,
                Diagnostics *diagnostics) {
  Bracket brackets[LIMIT_NESTING];
  Parser parser = {.arena = arena,
                   .source = source,
                   .diagnostics = diagnostics,
                   .statements = statements,
                   .current = {.kind = TOKEN_END},
                   .brackets = brackets};
  scanner_open(&parser);
  return grammar_parse(&parser) == 0 && !parser.failed;
}
