/* Cuts decoded text into tokens. What depends on context is left to tokens.c. */
%option reentrant prefix="grammar_scanner_" extra-type="Parser *"
%option 8bit full ecs never-interactive nodefault warn
%option noyywrap noinput nounput noyyalloc noyyrealloc noyyfree

%top{
#include "grammar/parser_state.h"
}

%{
#define YY_DECL static TokenKind scan(Token *token, yyscan_t yyscanner)
#define YY_USER_ACTION token->extent.start = yyextra->offset, yyextra->offset += yyleng;
#define YY_FATAL_ERROR(message) memory_exhausted()
#define RESERVED(word) return token->capitalised = has_capital(yytext), TOKEN_##word

static bool has_capital(const char *word) {
  while (*word >= 'a') word++;
  return *word != '\0';
}
%}

DIGITS   [0-9]+(_[0-9]+)*
EXPONENT [eE][-+]?[0-9]+
LETTER   [A-Za-z_\x80-\xFF]

%%

[ \t]+ |
("#"|"//")[^\n]* {}
\n {
  if (!token->starts_line) token->line_break = token->extent.start;
  token->starts_line = true;
}

(?i:param)    RESERVED(PARAM);
(?i:report)   RESERVED(REPORT);
(?i:expect)   RESERVED(EXPECT);
(?i:sweep)    RESERVED(SWEEP);
(?i:minimize) RESERVED(MINIMIZE);
(?i:maximize) RESERVED(MAXIMIZE);
(?i:find)     RESERVED(FIND);
(?i:include)  RESERVED(INCLUDE);
(?i:route)    RESERVED(ROUTE);
(?i:for)      RESERVED(FOR);
(?i:in)       RESERVED(IN);
(?i:step)     RESERVED(STEP);
(?i:over)     RESERVED(OVER);
(?i:where)    RESERVED(WHERE);
(?i:with)     RESERVED(WITH);
(?i:within)   RESERVED(WITHIN);
(?i:then)     RESERVED(THEN);
(?i:else)     RESERVED(ELSE);
(?i:and)      RESERVED(AND);
(?i:or)       RESERVED(OR);
(?i:if)       RESERVED(IF);
(?i:not)      RESERVED(NOT);
true          return TOKEN_TRUE;
false         return TOKEN_FALSE;
inf           return TOKEN_INF;

{LETTER}({LETTER}|[0-9])* return TOKEN_NAME;

({DIGITS}("."{DIGITS})?|"."{DIGITS}){EXPONENT}? |
{DIGITS}"."{EXPONENT} return TOKEN_NUMBER;
{DIGITS}"."/[^.0-9]   return TOKEN_NUMBER;

\"([^"\\\n]|\\[^\n])*\"  return TOKEN_STRING;
\"([^"\\\n]|\\[^\n])*    return TOKEN_OPEN_STRING;

";"  return TOKEN_END;
","  return TOKEN_COMMA;
"."  return TOKEN_DOT;
".." return TOKEN_DOTS;
"="  return TOKEN_ASSIGN;
":"|":=" return TOKEN_COLON;
"->" return TOKEN_ARROW;
"<"  return TOKEN_LESS;
"<=" return TOKEN_LESS_EQUAL;
">"  return TOKEN_GREATER;
">=" return TOKEN_GREATER_EQUAL;
"==" return TOKEN_EQUAL;
"!=" return TOKEN_NOT_EQUAL;
"~"  return TOKEN_NEAR;
"+"  return TOKEN_PLUS;
"-"  return TOKEN_MINUS;
"*"  return TOKEN_TIMES;
"/"  return TOKEN_DIVIDE;
"^"  return TOKEN_POWER;
"%"  return TOKEN_PERCENT;
"("  return TOKEN_OPEN_PAREN;
")"  return TOKEN_CLOSE_PAREN;
"["  return TOKEN_OPEN_SQUARE;
"]"  return TOKEN_CLOSE_SQUARE;
"{"  return TOKEN_OPEN_BRACE;
"}"  return TOKEN_CLOSE_BRACE;

  /* From other languages. `1...5` must not read as `1 .. .5`. */
"&&"|"||"|"**"|"<>"|"=<"|"=>"|"~="|"==="|"..."|"/*"|. return TOKEN_STRAY;

<<EOF>> {
  token->extent.start = yyextra->offset;
  return TOKEN_EOF;
}

%%

/* The scanner lives in the tree's arena, and so needs no closing. */
void *yyalloc(yy_size_t size, yyscan_t scanner) {
  return arena_new(yyget_extra(scanner)->arena, size, 1);
}

/* Only the stack of buffers could grow, and there is one buffer. */
void *yyrealloc(void *block, yy_size_t size, yyscan_t scanner) {
  return NULL;
}

void yyfree(void *block, yyscan_t scanner) {}

void scanner_open(Parser *parser) {
  yylex_init_extra(parser, &parser->scanner);
  /* flex writes in its buffer, which must end with two zeros. */
  const size_t length = parser->source->length;
  char *const buffer = ARENA_NEW(parser->arena, char, length + 2);
  yy_scan_buffer(memcpy(buffer, parser->source->text, length), length + 2, parser->scanner);
}

void scanner_next(Parser *parser, Token *token) {
  *token = (Token){0};
  token->kind = scan(token, parser->scanner);
  token->extent.end = parser->offset;
}
