/* From the scanner's tokens to the parser's: where statements end, and which words are reserved. */
#include "grammar/parser_state.h"

const Token *token_peek(Parser *parser, size_t distance) {
  for (; parser->ahead_count <= distance; parser->ahead_count++)
    scanner_next(parser,
                 &parser->ahead[(parser->first_ahead + parser->ahead_count) % TOKENS_AHEAD]);
  return &parser->ahead[(parser->first_ahead + distance) % TOKENS_AHEAD];
}

Token token_take(Parser *parser) {
  const Token token = *token_peek(parser, 0);
  parser->first_ahead = (parser->first_ahead + 1) % TOKENS_AHEAD;
  parser->ahead_count--;
  return token;
}

static bool is_statement_word(TokenKind kind) {
  return kind >= TOKEN_PARAM && kind <= TOKEN_FOR;
}

static bool is_infix_word(TokenKind kind) {
  return kind >= TOKEN_IN && kind <= TOKEN_OR;
}

static bool is_atom(TokenKind kind) {
  return kind == TOKEN_NAME || kind == TOKEN_NUMBER || kind == TOKEN_STRING ||
         (kind >= TOKEN_TRUE && kind <= TOKEN_INF);
}

bool token_ends_operand(TokenKind kind) {
  return is_atom(kind) || kind == TOKEN_CLOSE_PAREN || kind == TOKEN_CLOSE_SQUARE;
}

/* Whether a line that ends with this token goes on. */
static bool wants_more(TokenKind kind) {
  return (kind >= TOKEN_IN && kind <= TOKEN_NOT) || (kind >= TOKEN_COMMA && kind <= TOKEN_POWER);
}

/* Whether the next tokens, at the start of a line, can be nothing but a new statement. */
static bool statement_is_ahead(Parser *parser) {
  const Token *const first = token_peek(parser, 0), *const second = token_peek(parser, 1);
  if (second->starts_line) return false;
  if (is_statement_word(first->kind)) return first->kind != TOKEN_FOR && !first->capitalised;
  return first->kind == TOKEN_NAME && (second->kind == TOKEN_ASSIGN || second->kind == TOKEN_NAME ||
                                       second->kind == TOKEN_OPEN_BRACE);
}

static bool statement_ends_before(Parser *parser, const Token *next) {
  if (next->kind == TOKEN_END || next->kind == TOKEN_CLOSE_BRACE || next->kind == TOKEN_EOF)
    return true;
  if (!next->starts_line || next->kind == TOKEN_OPEN_BRACE) return false;
  if (brackets_are_in_expression(parser) || wants_more(parser->current.kind))
    return statement_is_ahead(parser);
  /* No statement starts with `else`, `where` or the like, so such a line goes on from the last. */
  return !is_infix_word(next->kind) || token_peek(parser, 1)->kind == TOKEN_ASSIGN;
}

/* `Step` or `IF` is the reserved word only where no name could stand. */
static bool reads_as_reserved(Parser *parser, TokenKind kind) {
  if (parser->statement_tokens == 0) return is_statement_word(kind);
  const bool names_block = parser->statement_tokens == 1 && parser->current.kind == TOKEN_NAME;
  if (names_block || parser->current.kind == TOKEN_DOT) return false;
  if (token_ends_operand(parser->current.kind)) return true;
  if (kind != TOKEN_IF && kind != TOKEN_NOT) return false;
  const Token *const next = token_peek(parser, 0);
  if (next->starts_line && !brackets_are_in_expression(parser) && statement_is_ahead(parser))
    return false;
  if (next->kind == TOKEN_MINUS) /* `IF -x < 0`, but `If - 1` and `If-1` */
    return parser->source->text[next->extent.start - 1] == ' ' &&
           parser->source->text[next->extent.end] != ' ';
  return is_atom(next->kind) || next->kind == TOKEN_OPEN_PAREN || next->kind == TOKEN_NOT ||
         next->kind == TOKEN_IF;
}

/* Every statement gets an END, also the last of a block or of the file. */
static Token end_statement(Parser *parser, const Token *next) {
  if (brackets_are_in_expression(parser)) {
    brackets_abandon_expression(parser, next);
    return (Token){.kind = TOKEN_GRAMMAR_error, .extent = next->extent};
  }
  if (next->starts_line || next->kind == TOKEN_EOF)
    return (Token){.kind = TOKEN_END,
                   .extent = {parser->current.extent.end, parser->current.extent.end}};
  return (Token){.kind = TOKEN_END, .extent = next->extent};
}

static Token next_token(Parser *parser) {
  const Token *const next = token_peek(parser, 0);
  if (parser->statement_tokens > 0 &&
      (statement_ends_before(parser, next) ||
       (next->kind == TOKEN_OPEN_BRACE && brackets_are_in_expression(parser))))
    return end_statement(parser, next);
  if (next->kind == TOKEN_EOF && parser->depth > 0) {
    brackets_abandon_brace(parser);
    return (Token){.kind = TOKEN_CLOSE_BRACE, .extent = next->extent};
  }
  Token token = token_take(parser);
  if (token.capitalised && !reads_as_reserved(parser, token.kind)) token.kind = TOKEN_NAME;
  return token;
}

int grammar_lex(GRAMMAR_STYPE *value, Extent *extent, Parser *parser) {
  if (parser->stopped) return TOKEN_EOF;
  Token token = next_token(parser);
  switch (token.kind) {
  case TOKEN_NAME:
    value->TOKEN_NAME =
        (Word){literal_name(parser, token.extent), parser_span(parser, token.extent)};
    break;
  case TOKEN_NUMBER: value->TOKEN_NUMBER = literal_number(parser, &token.extent); break;
  case TOKEN_STRING: value->TOKEN_STRING = literal_string(parser, token.extent); break;
  case TOKEN_OPEN_PAREN:
  case TOKEN_OPEN_SQUARE:
  case TOKEN_OPEN_BRACE: brackets_open(parser, token); break;
  case TOKEN_CLOSE_PAREN:
  case TOKEN_CLOSE_SQUARE:
  case TOKEN_CLOSE_BRACE:
    if (!brackets_close(parser, token)) token.kind = TOKEN_GRAMMAR_error;
    break;
  default: break;
  }
  parser->statement_has_value |= parser->current.kind == TOKEN_ASSIGN;
  if (parser->statement_tokens++ == 0) {
    parser->statement_start = token;
    parser->statement_has_value = false;
  }
  if (token.kind == TOKEN_END || token.kind == TOKEN_OPEN_BRACE || token.kind == TOKEN_CLOSE_BRACE)
    parser->statement_tokens = 0;
  parser->previous = parser->current;
  parser->current = token;
  *extent = token.extent;
  return token.kind;
}
