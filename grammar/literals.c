/* The values of names, strings and numbers. */
#include "grammar/tree_builder.h"
#include "grammar/unicode.h"

#include <string.h>

static Extent extent_of(const Parser *parser, const char *start, const char *end) {
  return (Extent){(uint32_t)(start - parser->source->text), (uint32_t)(end - parser->source->text)};
}

const char *literal_name(Parser *parser, Extent extent) {
  const char *const end = parser->source->text + extent.end;
  for (const char *next = parser->source->text + extent.start; next < end;) {
    const char *const start = next;
    if ((unsigned char)*next++ < 0x80) continue;
    next = start;
    const uint32_t character = utf8_next(&next, end);
    if (unicode_is_letter(character)) continue;
    if (parser_claim_line(parser, extent))
      parser_error(parser, extent_of(parser, start, next),
                   "a name has only letters, digits and `_`",
                   "unexpected character `%.*s` (U+%04X)", (int)(next - start), start, character);
    break;
  }
  return parser_text(parser, extent);
}

Expr *literal_string(Parser *parser, Extent extent) {
  char *const contents = ARENA_NEW(parser->arena, char, extent.end - extent.start), *out = contents;
  const char *const end = parser->source->text + extent.end - 1;
  for (const char *next = parser->source->text + extent.start + 1; next < end;) {
    const char *start = next;
    const uint32_t character = utf8_next(&next, end);
    if (character == '\\' && (*next == '"' || *next == '\\'))
      start = next++;
    else if (character == '\\' && parser_claim_line(parser, extent))
      parser_error(parser, extent_of(parser, start, next), "write `\\\\` for a backslash",
                   "a backslash in a string must come before `\"` or `\\`");
    else if (character != '\t' && unicode_is_control(character))
      parser_error(parser, extent_of(parser, start, next), NULL,
                   "a string may not hold the control character U+%04X", character);
    while (start < next) *out++ = *start++;
  }
  return build_leaf(parser, EXPR_STRING, extent, contents);
}

/* Without underscores, and with a digit on each side of any point. */
static const char *plain_digits(Parser *parser, Extent extent) {
  char *const digits = ARENA_NEW(parser->arena, char, extent.end - extent.start + 2), *out = digits;
  const char *const text = parser->source->text;
  if (text[extent.start] == '.') *out++ = '0';
  for (uint32_t i = extent.start; i < extent.end; i++) {
    const bool bare_point = text[i] == '.' && (text[i + 1] < '0' || text[i + 1] > '9');
    if (text[i] != '_' && !bare_point) *out++ = text[i];
  }
  return digits;
}

/* Where a comma may separate items, only a leading zero after it, as in `0,05`, is proof. */
static bool decimal_comma_follows(Parser *parser, Extent whole) {
  const char *const after = parser->source->text + whole.end;
  if (after[0] != ',' || after[1] < '0' || after[1] > '9') return false;
  if (parser->depth == 0 || !parser->brackets[parser->depth - 1].takes_commas) return true;
  return after[1] == '0' && after[2] >= '0' && after[2] <= '9';
}

/* Reports the number, and takes all of its parts. */
static void refuse_commas(Parser *parser, Extent *extent) {
  Text pointed = {0}, joined = {0};
  text_add(&joined, plain_digits(parser, *extent));
  text_add(&pointed, joined.data);
  bool in_threes = joined.length <= 3 && joined.data[0] != '0';
  while (decimal_comma_follows(parser, *extent)) {
    token_take(parser);
    const Extent part = token_take(parser).extent;
    const char *const digits = plain_digits(parser, part);
    in_threes = in_threes && strspn(digits, "0123456789") == 3;
    text_printf(&pointed, ".%s", digits);
    text_add(&joined, digits);
    extent->end = part.end;
  }
  const char *const decimal = text_finish(&pointed, parser->arena);
  const char *const whole = text_finish(&joined, parser->arena);
  const char *help = "write a point before the decimals, and nothing or `_` between thousands";
  if (strchr(decimal, '.') == strrchr(decimal, '.'))
    help = in_threes ? arena_printf(parser->arena, "write %s, or %s if it marks thousands", decimal,
                                    whole)
                     : arena_printf(parser->arena, "write %s", decimal);
  parser_error(parser, *extent, help, "a number takes a decimal point, not a decimal comma");
}

Expr *literal_number(Parser *parser, Extent *extent) {
  Expr *const number = build_leaf(parser, EXPR_NUMBER, *extent, plain_digits(parser, *extent));
  if (decimal_comma_follows(parser, *extent)) refuse_commas(parser, extent);
  const Token *const next = token_peek(parser, 0);
  if (!next->starts_line || brackets_are_in_expression(parser)) {
    number->percent = next->kind == TOKEN_PERCENT;
    if (next->kind == TOKEN_NAME) number->unit = time_unit_find(parser_text(parser, next->extent));
    if (number->percent || number->unit) extent->end = token_take(parser).extent.end;
  }
  number->span.end = extent->end;
  return number;
}
