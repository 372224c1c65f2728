/* The grammar. tokens.c has already said where statements end, and matched the brackets. */
%require "3.6"
%define api.pure full
%define api.prefix {grammar_}
%define api.token.prefix {TOKEN_}
%define api.token.raw
%define api.value.type union
%define api.location.type {Extent}
%define parse.error custom
%locations
%param {Parser *parser}
%expect 0

%code requires {
#include "grammar/syntax.h"

typedef struct Parser Parser;
typedef struct {
  uint32_t start, end;
} Extent;
}

%code {
#include "grammar/tree_builder.h"

#define YYLLOC_DEFAULT(whole, parts, count) \
  ((whole) = (Extent){(count) ? YYRHSLOC(parts, 1).start : YYRHSLOC(parts, 0).end, \
                      YYRHSLOC(parts, count).end})

/* No level of nesting takes 20 entries, so a full stack is past the limit. */
#define YYINITDEPTH (20 * LIMIT_NESTING)
#define YYMAXDEPTH YYINITDEPTH
#define grammar_error(extent, parser, message) parser_refuse_nesting(parser, *(extent))

#define NODE(kind, extent, ...) build_node(parser, kind, extent, (Expr *[]){__VA_ARGS__, NULL})
#define STATEMENT(extent, ...) build_statement(parser, extent, &(Statement){__VA_ARGS__})
}

%token EOF 0
/* tokens.c relies on the order of the reserved words, and of the operators. */
%token PARAM REPORT EXPECT SWEEP MINIMIZE MAXIMIZE FIND INCLUDE ROUTE FOR
%token IN STEP OVER WHERE WITH WITHIN THEN ELSE AND OR
%token IF NOT TRUE FALSE INF
%token <Word> NAME
%token <Expr *> NUMBER STRING
%token END COMMA "," DOT "." DOTS ".." ASSIGN "=" COLON ":" ARROW "->"
%token LESS "<" LESS_EQUAL "<=" GREATER ">" GREATER_EQUAL ">=" EQUAL "==" NOT_EQUAL "!=" NEAR "~"
%token PLUS "+" MINUS "-" TIMES "*" DIVIDE "/" POWER "^"
%token OPEN_PAREN "(" CLOSE_PAREN ")" OPEN_SQUARE "[" CLOSE_SQUARE "]" OPEN_BRACE "{" CLOSE_BRACE "}"
%token PERCENT OPEN_STRING STRAY /* never right where the parser meets them */

%type <StatementList> statements body
%type <Statement *> statement block
%type <Expr *> expr condition where comprehension
%type <ExprList> items some_items indices
%type <Comparison> comparison

%precedence ELSE
%left OR
%left AND
%precedence NOT
/* These do not chain. The builders say so, better than a syntax error could. */
%left "<" "<=" ">" ">=" "==" "!=" "~" WITHIN
%left ".." STEP
%left "+" "-"
%left "*" "/"
%precedence SIGN
%right "^"
%precedence "[" "."

%%

spec: statements { build_spec(parser, $1); } ;

statements:
  %empty                   { $$ = (StatementList){0}; }
| statements END           { $$ = $1; }
| statements statement END { $$ = build_sequence(parser, $1, $2); }
| statements block         { $$ = build_sequence(parser, $1, $2); }
| statements statement "," { $$ = build_sequence(parser, $1, $2); slip_comma(parser, $2, @3); }
| statements error END     { $$ = $1; yyerrok; }
| statements error body    { $$ = $1; yyerrok; }
;

body: "{" { yyerrok; } statements "}" { $$ = $3; } ;

block:
  NAME body { $$ = STATEMENT(@1, STATEMENT_BLOCK, .word = $1, .body = $2); }
| NAME NAME indices body {
    $$ = STATEMENT(((Extent){@1.start, @3.end}), STATEMENT_BLOCK, .word = $1, .name = $2,
                   .indices = $3, .body = $4);
  }
| FOR NAME IN expr body {
    $$ = STATEMENT(((Extent){@1.start, @4.end}), STATEMENT_FOR, .name = $2, .domain = $4,
                   .body = $5);
  }
;

statement:
  PARAM NAME indices equals expr {
    $$ = STATEMENT(@$, STATEMENT_PARAM, .name = $2, .indices = $3, .value = $5);
  }
| REPORT expr             { $$ = STATEMENT(@$, STATEMENT_REPORT, .value = $2); }
| REPORT expr equals expr { $$ = build_named_report(parser, @$, $2, $4); }
| EXPECT condition        { $$ = STATEMENT(@$, STATEMENT_EXPECT, .value = $2); }
| SWEEP NAME equals expr  { $$ = STATEMENT(@$, STATEMENT_SWEEP, .name = $2, .domain = $4); }
| MINIMIZE expr OVER NAME equals expr where {
    $$ = STATEMENT(@$, STATEMENT_MINIMIZE, .value = $2, .name = $4, .domain = $6, .condition = $7);
  }
| MAXIMIZE expr OVER NAME equals expr where {
    $$ = STATEMENT(@$, STATEMENT_MAXIMIZE, .value = $2, .name = $4, .domain = $6, .condition = $7);
  }
| FIND NAME IN expr WHERE condition {
    $$ = STATEMENT(@$, STATEMENT_FIND, .name = $2, .domain = $4, .condition = $6);
  }
| INCLUDE STRING       { $$ = STATEMENT(@$, STATEMENT_INCLUDE, .value = $2); }
| ROUTE expr "->" expr { $$ = STATEMENT(@$, STATEMENT_ROUTE, .from = $2, .to = $4); }
| ROUTE expr "->" expr WITH expr {
    $$ = STATEMENT(@$, STATEMENT_ROUTE, .from = $2, .to = $4, .value = $6);
  }
| NAME equals expr { $$ = STATEMENT(@$, STATEMENT_SETTING, .word = $1, .value = $3); }
| NAME "(" NAME ")" equals expr {
    $$ = STATEMENT(@$, STATEMENT_SETTING, .word = $1, .name = $3, .value = $6);
  }
;

equals:
  "="
| ":" { parser_error(parser, @1, "write `=`", "a value is given with `=`, not `%s`",
                     parser_text(parser, @1)); }
;

indices:
  %empty                             { $$ = (ExprList){0}; }
| indices "[" some_items maybe_comma "]" { $$ = build_concatenation(parser, $1, $3); }
;

where:
  %empty          { $$ = NULL; }
| WHERE condition { $$ = $2; }
;

condition:
  expr
| expr "=" expr {
    parser_error(parser, @2, "write `==`, or `~` for nearly equal", "`=` does not compare");
    $$ = NODE(EXPR_COMPARE, @$, $1, $3);
    $$->comparison = COMPARE_EQUAL;
  }
;

expr:
  NUMBER
| STRING
| TRUE                            { $$ = build_leaf(parser, EXPR_TRUE, @$, NULL); }
| FALSE                           { $$ = build_leaf(parser, EXPR_FALSE, @$, NULL); }
| INF                             { $$ = build_leaf(parser, EXPR_INFINITY, @$, NULL); }
| NAME                            { $$ = build_leaf(parser, EXPR_NAME, @$, $1.text); }
| "(" condition ")"               { $$ = $2; $$->span = parser_span(parser, @$); }
| "[" items "]"                   { $$ = build_list(parser, EXPR_LIST, @$, $2); }
| "[" comprehension "]"           { $$ = $2; $$->span = parser_span(parser, @$); }
| NAME "(" items ")"              { $$ = build_list(parser, EXPR_CALL, @$, $3); $$->text = $1.text; }
| NAME "(" comprehension ")"      { $$ = NODE(EXPR_CALL, @$, $3); $$->text = $1.text; }
| expr "[" some_items maybe_comma "]" { $$ = build_index(parser, @$, $1, $3); }
| expr "." NAME                   { $$ = NODE(EXPR_MEMBER, @$, $1); $$->text = $3.text; }
| expr "^" expr                   { $$ = NODE(EXPR_POWER, @$, $1, $3); }
| "-" expr %prec SIGN             { $$ = NODE(EXPR_NEGATE, @$, $2); }
| "+" expr %prec SIGN             { $$ = $2; $$->span = parser_span(parser, @$); }
| expr "*" expr                   { $$ = build_chain(parser, EXPR_PRODUCT, $1, $3, false); }
| expr "/" expr                   { $$ = build_chain(parser, EXPR_PRODUCT, $1, $3, true); }
| expr "+" expr                   { $$ = build_chain(parser, EXPR_SUM, $1, $3, false); }
| expr "-" expr                   { $$ = build_chain(parser, EXPR_SUM, $1, $3, true); }
| expr ".." expr                  { $$ = build_range(parser, $1, @2, $3); }
| expr STEP expr                  { $$ = build_clause(parser, EXPR_RANGE, $1, @2, $3); }
| expr comparison expr %prec "<"  {
    $$ = build_comparison(parser, EXPR_COMPARE, $1, @2, $3);
    $$->comparison = $2;
  }
| expr "~" expr                   { $$ = build_comparison(parser, EXPR_NEAR, $1, @2, $3); }
| expr WITHIN expr                { $$ = build_clause(parser, EXPR_NEAR, $1, @2, $3); }
| NOT expr                        { $$ = NODE(EXPR_NOT, @$, $2); }
| expr AND expr                   { $$ = build_chain(parser, EXPR_AND, $1, $3, false); }
| expr OR expr                    { $$ = build_chain(parser, EXPR_OR, $1, $3, false); }
| IF condition THEN expr ELSE expr { $$ = NODE(EXPR_IF, @$, $2, $4, $6); }
;

comparison:
  "<"  { $$ = COMPARE_LESS; }
| "<=" { $$ = COMPARE_LESS_EQUAL; }
| ">"  { $$ = COMPARE_GREATER; }
| ">=" { $$ = COMPARE_GREATER_EQUAL; }
| "==" { $$ = COMPARE_EQUAL; }
| "!=" { $$ = COMPARE_NOT_EQUAL; }
;

comprehension:
  expr FOR NAME IN expr where { $$ = NODE(EXPR_COMPREHENSION, @$, $1, $5, $6); $$->text = $3.text; }
;

items:
  %empty                 { $$ = (ExprList){0}; }
| some_items maybe_comma { $$ = $1; }
;

some_items:
  condition                { $$ = (ExprList){0}; LIST_PUSH(parser->arena, $$, $1); }
| some_items "," condition { $$ = $1; LIST_PUSH(parser->arena, $$, $3); }
;

maybe_comma: %empty | "," ;

%%

static int yyreport_syntax_error(const yypcontext_t *context, Parser *parser) {
  yysymbol_kind_t symbols[YYNTOKENS];
  bool wanted[YYNTOKENS] = {false};
  for (int i = yypcontext_expected_tokens(context, symbols, YYNTOKENS); i-- > 0;)
    wanted[symbols[i]] = true;
  report_syntax_error(parser, (Expected){.value = wanted[YYSYMBOL_NUMBER],
                                         .name = wanted[YYSYMBOL_NAME],
                                         .string = wanted[YYSYMBOL_STRING],
                                         .end = wanted[YYSYMBOL_END],
                                         .equals = wanted[YYSYMBOL_COLON],
                                         .brace = wanted[YYSYMBOL_OPEN_BRACE],
                                         .in = wanted[YYSYMBOL_IN],
                                         .over = wanted[YYSYMBOL_OVER],
                                         .where = wanted[YYSYMBOL_WHERE],
                                         .then = wanted[YYSYMBOL_THEN],
                                         .otherwise = wanted[YYSYMBOL_ELSE],
                                         .arrow = wanted[YYSYMBOL_ARROW]});
  return 0;
}
