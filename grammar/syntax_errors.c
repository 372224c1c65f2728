/* Says what is wrong with a token that the grammar has no place for, and how to mend it. */
#include "grammar/parser_state.h"
#include "grammar/unicode.h"
#include "support/spelling.h"

#include <ctype.h>
#include <string.h>

enum { LONGEST_QUOTE = 40 };

static const struct {
  const char *text, *help;
} FOREIGN[] = {
    {"&&", "write `and`"},
    {"&", "write `and`"},
    {"||", "write `or`"},
    {"|", "write `or`"},
    {"!", "write `not`, or `!=` for unequal"},
    {"**", "write `^` for a power"},
    {"<>", "write `!=`"},
    {"=<", "write `<=`"},
    {"=>", "write `>=`, or `->` in a route"},
    {"~=", "write `~` for nearly equal, or `!=` for unequal"},
    {"===", "write `==`"},
    {"...", "a range has two dots, as in `1 .. 5`"},
    {"/*", "a comment starts with `#` or `//` and runs to the end of the line"},
    {"'", "a string goes in double quotes"},
    {"$", "only times have units: write the number alone"},
    {"?", "write `if condition then a else b`"},
    {"\\", "a line goes on by itself after an operator or a comma, and inside brackets"},
    {"%", "`%` goes straight after a number; for a remainder, write `mod(a, b)`"},
};

/* In the order of their tokens. */
static const struct {
  const char *word, *form;
} STATEMENTS[] = {
    {"param", "param name = value"},
    {"report", "report name = value"},
    {"expect", "expect condition"},
    {"sweep", "sweep name = first .. last"},
    {"minimize", "minimize value over name = first .. last where condition"},
    {"maximize", "maximize value over name = first .. last where condition"},
    {"find", "find name in low .. high where left == right"},
    {"include", "include \"file.qm\""},
    {"route", "route from -> to with 50%"},
    {"for", "for name in first .. last { ... }"},
};

static const struct {
  const char *theirs, *ours;
} FOREIGN_STATEMENTS[] = {
    {"let", "param"},      {"var", "param"},    {"const", "param"},    {"set", "param"},
    {"print", "report"},   {"show", "report"},  {"output", "report"},  {"assert", "expect"},
    {"require", "expect"}, {"check", "expect"}, {"import", "include"},
};

const char *token_describe(const Parser *parser, Token token) {
  if (token.extent.start == token.extent.end && source_is_argument(parser->source))
    return "the end of the argument";
  if (token.extent.start == token.extent.end)
    return token.extent.end == parser->source->length ? "the end of the file"
                                                      : "the end of the line";
  if (token.extent.end - token.extent.start <= LONGEST_QUOTE)
    return arena_printf(parser->arena, "`%s`", parser_text(parser, token.extent));
  if (token.kind == TOKEN_NAME) return "a name";
  return token.kind == TOKEN_NUMBER ? "a number" : "a string";
}

static bool is_followed_by_value(Parser *parser) {
  const TokenKind next = token_peek(parser, 0)->kind;
  return next == TOKEN_ASSIGN || next == TOKEN_COLON;
}

static bool explain_stray(Parser *parser, Token token) {
  if (token.kind == TOKEN_OPEN_STRING) {
    parser_error(parser, token.extent, "add a `\"` before the end of the line",
                 "this string is never closed");
    parser->braces_explained |= strchr(parser_text(parser, token.extent), '}') != NULL;
    return true;
  }
  if (token.kind != TOKEN_STRAY && token.kind != TOKEN_PERCENT) return false;
  const char *const text = parser_text(parser, token.extent), *help = NULL;
  for (size_t i = 0; i < COUNT_OF(FOREIGN); i++)
    if (strcmp(text, FOREIGN[i].text) == 0) help = FOREIGN[i].help;
  if (unicode_is_control((unsigned char)*text))
    parser_error(parser, token.extent, NULL, "unexpected control character U+%04X",
                 (unsigned)*text);
  else
    parser_error(parser, token.extent, help, "unexpected `%s`", text);
  return true;
}

static bool explain_reserved(Parser *parser, Token token, Expected expected) {
  if (!token_is_reserved(token.kind) || !expected.name) return false;
  const bool starts_statement = parser->statement_tokens == 1;
  if (starts_statement && !is_followed_by_value(parser)) return false;
  if (!starts_statement && expected.value) {
    /* In `1 + then 2` a value is missing; in `1 + step` the word stands for one. */
    const Token *const next = token_peek(parser, 0);
    if (!next->starts_line && (next->kind == TOKEN_NAME || next->kind == TOKEN_NUMBER))
      return false;
  }
  parser_error(parser, token.extent, "choose another name",
               "%s is a reserved word, so it cannot be a name", token_describe(parser, token));
  return true;
}

static bool is_word_after_number(Parser *parser, Token token) {
  return token.kind == TOKEN_NAME && parser->previous.kind == TOKEN_NUMBER && !token.starts_line &&
         !is_followed_by_value(parser);
}

/* A statement that starts with a word like `parm` was read as a block until it went wrong. */
static bool explain_misspelt_statement(Parser *parser) {
  const Token first = parser->statement_start;
  if (first.kind != TOKEN_NAME || parser->statement_has_value) return false;
  Spelling spelling = {.typed = parser_text(parser, first.extent)};
  for (size_t i = 0; i < COUNT_OF(STATEMENTS); i++) spelling_offer(&spelling, STATEMENTS[i].word);
  for (size_t i = 0; i < COUNT_OF(FOREIGN_STATEMENTS); i++)
    if (same_word(FOREIGN_STATEMENTS[i].theirs, spelling.typed))
      spelling.best = FOREIGN_STATEMENTS[i].ours;
  /* `rate 5` lacks its `=`; it is no route. */
  if (!spelling.best || (parser->depth > 0 && parser->previous.extent.start == first.extent.start))
    return false;
  parser_error(parser, first.extent,
               arena_printf(parser->arena, "did you mean `%s`?", spelling.best),
               "no statement starts with %s", token_describe(parser, first));
  return true;
}

static const char *expectation(const Parser *parser, Expected expected) {
  if (expected.value) return "a value";
  if (expected.string) return "a path in double quotes";
  if (expected.name && expected.end) return "a statement";
  if (expected.name) return expected.equals ? "`=` after a key, or a block's name" : "a name";
  if (expected.then) return "`then`";
  if (expected.otherwise) return "`else`";
  if (expected.in) return "`in`";
  if (expected.over) return "`over`";
  if (expected.arrow) return "`->`";
  if (expected.brace) return "`{`";
  if (expected.end) return "the end of the statement";
  if (expected.equals) return "`=`";
  if (expected.where && parser->statement_start.kind == TOKEN_FIND) return "`where`";
  return "an operator, a comma or a closing bracket";
}

/* For a name that is being declared, and has run into this token. */
static const char *name_mend(Parser *parser, Token token) {
  const TokenKind first = parser->statement_start.kind;
  if (parser->statement_tokens != 3 || parser->previous.kind != TOKEN_NAME) return NULL;
  if (first == TOKEN_SWEEP && token.kind == TOKEN_DOT)
    return "only a param is swept: declare one, and give it to the key, as in `servers = n`";
  const bool splits = token.kind == TOKEN_MINUS || token.kind == TOKEN_NAME;
  if (splits && (first == TOKEN_PARAM || first == TOKEN_REPORT) &&
      (token.kind == TOKEN_MINUS ? token_peek(parser, 0)->kind == TOKEN_NAME
                                 : is_followed_by_value(parser)))
    return "a name is one word; join its parts with `_`";
  return NULL;
}

/* For a time written as people say it: `3 min 20 s`, `3:20`, `3 min per call`, `wait in ms`. */
static const char *time_mend(Parser *parser, Token token) {
  const char *const text = parser->source->text;
  const bool after_number = parser->previous.kind == TOKEN_NUMBER;
  const bool after_time =
      after_number && isalpha((unsigned char)text[parser->previous.extent.end - 1]);
  if (after_time && token.kind == TOKEN_NUMBER) return "add the parts, as in `3 min + 20 s`";
  if (after_number && token.kind == TOKEN_COLON && parser->statement_start.kind == TOKEN_NAME &&
      strspn(text + token.extent.end, "0123456789") == 2)
    return "write a time with units, as in `3 min + 20 s`, and a range as in `1 .. 5`";
  if (token.kind == TOKEN_NAME && same_word(parser_text(parser, token.extent), "per"))
    return after_time ? "the time alone is enough"
                      : "for a rate, divide by the unit, as in `x / s`";
  if (token.kind != TOKEN_IN || token_peek(parser, 0)->kind != TOKEN_NAME) return NULL;
  const TimeUnit *const unit = time_unit_find(parser_text(parser, token_peek(parser, 0)->extent));
  return unit ? arena_printf(parser->arena, "for a number of those, write `/ 1 %s`", unit->name)
              : NULL;
}

static const char *likely_mend(Parser *parser, Token token, Expected expected) {
  const bool after_operand = !expected.name && token_ends_operand(parser->previous.kind);
  const TokenKind first = parser->statement_start.kind;
  if (expected.otherwise || expected.then) return "write `if condition then a else b`";
  if (token.kind == TOKEN_EQUAL && expected.equals) return "`==` compares; `=` gives a value";
  if (token.kind == TOKEN_OPEN_BRACE && expected.value)
    return "a list goes in square brackets, and a block is `kind name { ... }`";
  if (parser->statement_tokens == 1 && token.kind >= TOKEN_LESS && token.kind <= TOKEN_POWER)
    return "to go on from the line above, put the operator at the end of that line";
  if (parser->statement_tokens == 1) return NULL;
  const char *mend = name_mend(parser, token);
  if (!mend && after_operand) mend = time_mend(parser, token);
  if (mend) return mend;
  if (token.kind == TOKEN_ARROW && first == TOKEN_NAME) return "write `route from -> to`";
  if (token.kind == TOKEN_ARROW && first == TOKEN_ROUTE && expected.end)
    return "give each hop its own `route`";
  if (source_is_argument(parser->source) && first == TOKEN_PARAM && !parser->statement_has_value)
    return arena_printf(parser->arena, "write `%s name=value`", parser->source->path);
  if (after_operand && expected.end &&
      (token.kind == TOKEN_NAME ? is_followed_by_value(parser)
                                : token.kind >= TOKEN_PARAM && token.kind < TOKEN_FOR))
    return "put `;` or a new line between two statements";
  if (after_operand && token.kind == TOKEN_NAME &&
      time_unit_find(parser_text(parser, token.extent)))
    return "a unit goes straight after a number; elsewhere multiply, as in `x * 1 ms`";
  if (token.kind == TOKEN_NUMBER && parser->source->text[parser->previous.extent.end - 1] == '%')
    return "`%` makes a percentage; for a remainder, write `mod(a, b)`";
  if (after_operand && token.kind == TOKEN_NUMBER && parser->previous.kind == TOKEN_NUMBER)
    return "an operator or a comma is missing, or else write the number whole, as in `1_000.5`";
  if (after_operand && token.kind == TOKEN_OPEN_PAREN) return "to multiply, write `*`";
  if (token.kind == TOKEN_COLON && expected.end) return "a range has two dots, as in `1 .. 5`";
  if (first >= TOKEN_PARAM && first <= TOKEN_FOR && !expected.value && parser->depth == 0 &&
      !expected.end && !source_is_argument(parser->source))
    return arena_printf(parser->arena, "write `%s`", STATEMENTS[first - TOKEN_PARAM].form);
  if (first == TOKEN_ROUTE) return "write `route from -> to with 50%`";
  if (first == TOKEN_NAME && !parser->statement_has_value)
    return "a setting is `key = value`, and a block is `kind name { ... }`, with a one-word name";
  return NULL;
}

void report_syntax_error(Parser *parser, Expected expected) {
  const Token token = parser->current;
  if (parser->stopped || !parser_claim_line(parser, token.extent)) return;
  if (explain_stray(parser, token) || explain_reserved(parser, token, expected) ||
      explain_misspelt_statement(parser) ||
      (is_word_after_number(parser, token) && explain_word_after_number(parser, token)))
    return;
  parser_error(parser, token.extent, likely_mend(parser, token, expected), "expected %s, found %s",
               expectation(parser, expected), token_describe(parser, token));
}
