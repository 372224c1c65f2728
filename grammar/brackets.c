/* Matches brackets as they are read, so that a missing one is reported at its partner. */
#include "grammar/parser_state.h"

#include <string.h>

static char closer_of(TokenKind bracket) {
  if (bracket == TOKEN_OPEN_BRACE || bracket == TOKEN_CLOSE_BRACE) return '}';
  return bracket == TOKEN_OPEN_PAREN || bracket == TOKEN_CLOSE_PAREN ? ')' : ']';
}

static int line_of(const Parser *parser, Extent extent) {
  return span_line(parser_span(parser, extent));
}

static size_t indentation(const Parser *parser, Extent extent) {
  const Source *const source = parser->source;
  return strspn(source->text + source->line_starts[line_of(parser, extent) - 1], " \t");
}

bool brackets_are_in_expression(const Parser *parser) {
  return parser->depth > 0 && parser->brackets[parser->depth - 1].token.kind != TOKEN_OPEN_BRACE;
}

void brackets_open(Parser *parser, Token token) {
  if (parser->depth == LIMIT_NESTING) {
    parser_refuse_nesting(parser, token.extent);
    return;
  }
  const bool is_call = token.kind == TOKEN_OPEN_PAREN && parser->current.kind == TOKEN_NAME;
  parser->brackets[parser->depth++] = (Bracket){token, is_call || token.kind == TOKEN_OPEN_SQUARE};
}

bool brackets_close(Parser *parser, Token token) {
  const char *const text = parser->source->text, closer = closer_of(token.kind);
  if (parser->depth == 0 || (closer != '}' && !brackets_are_in_expression(parser))) {
    if (parser_claim_line(parser, token.extent))
      parser_error(parser, token.extent, NULL, "this `%c` closes nothing", closer);
    return false;
  }
  const Token opener = parser->brackets[--parser->depth].token;
  if (closer != closer_of(opener.kind)) {
    if (parser_claim_line(parser, token.extent))
      parser_error(parser, opener.extent,
                   arena_printf(parser->arena, "expected `%c` before the `%c` at %d:%d",
                                closer_of(opener.kind), closer, line_of(parser, token.extent),
                                span_column(parser_span(parser, token.extent))),
                   "this `%c` is never closed", text[opener.extent.start]);
    return false;
  }
  if (closer == '}' && token.starts_line && !parser->outdented_brace.end &&
      indentation(parser, token.extent) < indentation(parser, opener.extent))
    parser->outdented_brace = opener.extent;
  return true;
}

void brackets_abandon_brace(Parser *parser) {
  /* An inner block that lacks its `}` takes its parent's, which the indentation gives away. */
  const Extent innermost = parser->brackets[parser->depth - 1].token.extent;
  const Extent opener =
      parser->outdented_brace.start > innermost.start ? parser->outdented_brace : innermost;
  if (!parser->braces_explained)
    parser_error(parser, opener, "add a `}` where the block ends", "this `{` is never closed");
  parser->braces_explained = true;
}

void brackets_abandon_expression(Parser *parser, const Token *next) {
  const Token opener = parser->brackets[parser->depth - 1].token;
  const char *const help =
      next->kind == TOKEN_END && token_peek(parser, 1)->kind == TOKEN_NUMBER
          ? "items are separated by commas, and decimals take a point, as in `[0.5, 1.5]`"
          : arena_printf(parser->arena, "add a `%c`", closer_of(opener.kind));
  if (parser_claim_line(parser, parser->current.extent))
    parser_error(parser, opener.extent, help, "this `%c` is never closed",
                 parser->source->text[opener.extent.start]);
  while (brackets_are_in_expression(parser)) parser->depth--;
}
