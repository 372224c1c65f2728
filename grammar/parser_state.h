/* What the scanner, the token stream, the parser and its error messages share. Private to grammar/.
 */
#pragma once

#include "grammar/parse.h"
#include "support/limits.h"

#include "parser.tab.h"

typedef grammar_token_kind_t TokenKind;

typedef struct {
  TokenKind kind;
  Extent extent;
  uint32_t line_break; /* where the line of the token before ends, if `starts_line` */
  bool starts_line;
  bool capitalised; /* a reserved word that is not in lower case, and so may be a name */
} Token;

typedef struct {
  Token token;
  bool takes_commas; /* a list, an index or a call */
} Bracket;

enum { TOKENS_AHEAD = 4 };

struct Parser {
  Arena *arena;
  const Source *source;
  Diagnostics *diagnostics;
  StatementList *statements;
  bool failed;
  bool stopped;  /* by a limit: the rest is neither read nor reported */
  int slip_line; /* of the last syntax error */

  void *scanner;
  uint32_t offset; /* of the scanner */
  Token ahead[TOKENS_AHEAD];
  size_t first_ahead, ahead_count;
  Token current, previous; /* the last two that the parser was given */
  size_t statement_tokens; /* given since the statement began */
  Token statement_start;
  bool statement_has_value; /* its `=` came before the current token */
  Bracket *brackets;        /* those that are open */
  size_t depth;
  Extent outdented_brace; /* the first that was closed from further left; empty if none was */
  bool braces_explained;  /* a brace left open at the end needs no further message */
};

static inline Span parser_span(const Parser *parser, Extent extent) {
  return (Span){parser->source, extent.start, extent.end};
}

static inline const char *parser_text(const Parser *parser, Extent extent) {
  return arena_substring(parser->arena, parser->source->text + extent.start,
                         extent.end - extent.start);
}

static inline bool token_is_reserved(TokenKind kind) {
  return kind >= TOKEN_PARAM && kind <= TOKEN_INF;
}

/* scanner.l */
void scanner_open(Parser *parser);
void scanner_next(Parser *parser, Token *token);

/* tokens.c */
const Token *token_peek(Parser *parser, size_t distance);
Token token_take(Parser *parser);
bool token_ends_operand(TokenKind kind);
int grammar_lex(GRAMMAR_STYPE *value, Extent *extent, Parser *parser);

/* brackets.c */
bool brackets_are_in_expression(const Parser *parser);
void brackets_open(Parser *parser, Token token);
/* False, with an error, if the token closes nothing. */
bool brackets_close(Parser *parser, Token token);
/* Reports a brace that is open at the end of the file. */
void brackets_abandon_brace(Parser *parser);
/* Reports that an expression's brackets are open before `next`, and closes them. */
void brackets_abandon_expression(Parser *parser, const Token *next);

/* literals.c. Each is given a token just taken. */
const char *literal_name(Parser *parser, Extent extent);
Expr *literal_string(Parser *parser, Extent extent);
/* Takes the number's `%` or unit too. */
Expr *literal_number(Parser *parser, Extent *extent);

/* parse.c */
PRINTF_LIKE(4, 5)
void parser_error(Parser *parser, Extent extent, const char *help, const char *format, ...);
/* False if the line already has a syntax error, from which another would only follow. */
bool parser_claim_line(Parser *parser, Extent extent);
void parser_refuse_nesting(Parser *parser, Extent extent);

/* syntax_errors.c. Explains why the current token is wrong where those were expected. */
typedef struct {
  bool value, name, string, end, equals, brace, in, over, where, then, otherwise, arrow;
} Expected;
void report_syntax_error(Parser *parser, Expected expected);
const char *token_describe(const Parser *parser, Token token);

/* number_slips.c. Given a name that follows a number; false if it has nothing to say. */
bool explain_word_after_number(Parser *parser, Token token);
