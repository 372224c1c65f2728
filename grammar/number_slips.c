/* Explains what people write after a number: `800 rps`, `10k`, `2 weeks`, `1 to 5`. */
#include "grammar/parser_state.h"
#include "support/spelling.h"

#include <ctype.h>
#include <string.h>

typedef struct {
  const char *word, *meaning;
} Gloss;

static const Gloss RATES[] = {{"rps", "/s"},   {"qps", "/s"}, {"tps", "/s"},   {"iops", "/s"},
                              {"pps", "/s"},   {"hz", "/s"},  {"rpm", "/min"}, {"qpm", "/min"},
                              {"tpm", "/min"}, {"rph", "/h"}, {"cph", "/h"},   {NULL}};

static const Gloss FACTORS[] = {
    {"k", "e3"}, {"thousand", "e3"}, {"million", "e6"}, {"billion", "e9"}, {NULL}};

static const Gloss JOINTS[] = {{"to", "a range has two dots, as in `1 .. 5`"},
                               {"by", "write `first .. last step size`"},
                               {"subject", "a condition follows `where`"},
                               {"such", "a condition follows `where`"},
                               {"percent", "write `%`"},
                               {NULL}};

static const char *look_up(const Gloss *glosses, const char *word) {
  while (glosses->word && !same_word(glosses->word, word)) glosses++;
  return glosses->meaning;
}

/* The text of a name further along the line, or "". */
static const char *name_ahead(Parser *parser, size_t distance) {
  const Token *const token = token_peek(parser, distance);
  return token->kind == TOKEN_NAME && !token->starts_line ? parser_text(parser, token->extent) : "";
}

/* The `/s` that `rps`, `per second`, `req/s` or `calls per second` stands for, or NULL. */
static const char *rate_ending(Parser *parser, const char *word) {
  const char *period = "";
  if (same_word(word, "per"))
    period = name_ahead(parser, 0);
  else if (token_peek(parser, 0)->kind == TOKEN_DIVIDE || same_word(name_ahead(parser, 0), "per"))
    period = name_ahead(parser, 1);
  const TimeUnit *const unit = time_unit_find(period);
  if (unit) return arena_printf(parser->arena, "/%s", unit->name);
  const char *const days = time_period_in_days(period);
  return days ? arena_printf(parser->arena, " / %s", days) : look_up(RATES, word);
}

/* As in `1h30min`, whose `h30min` is one name. */
static bool joins_two_times(Parser *parser, const char *word) {
  const size_t letters = strcspn(word, "0123456789");
  return word[letters] && time_unit_find(arena_substring(parser->arena, word, letters));
}

static const char *mend(Parser *parser, const char *number, const char *word) {
  Arena *const arena = parser->arena;
  if (same_word(parser_text(parser, parser->statement_start.extent), "memory_limit"))
    return arena_printf(arena, "a size goes in double quotes: write `\"%s%s\"`", number, word);
  const char *const factor = strcmp(word, "M") == 0 ? "e6" : look_up(FACTORS, word);
  const char *const rate = rate_ending(parser, word), *const days = time_period_in_days(word);
  if (factor)
    return arena_printf(arena, "write `%s%s`, or `*` to multiply by a name", number, factor);
  if (rate)
    return arena_printf(
        arena, "write `%s%s`%s", number, rate,
        token_peek(parser, 0)->kind == TOKEN_DIVIDE ? ", or `*` to multiply by a name" : "");
  if (same_word(word, "per")) return "a rate is written as in `100/h` or `100 / 30 min`";
  if (days)
    return arena_printf(arena, "the units are " TIME_UNIT_NAMES "; write `(%s * %s)`", number,
                        days);
  if (joins_two_times(parser, word)) return "add the parts, as in `1 h + 30 min`";
  const char *const unit = time_unit_suggest(word);
  if (unit) return arena_printf(arena, "did you mean `%s`? To multiply, write `*`", unit);
  return "the units are " TIME_UNIT_NAMES ", and a count takes none; to multiply, write `*`";
}

bool explain_word_after_number(Parser *parser, Token token) {
  const Extent before = parser->previous.extent;
  const char *const word = parser_text(parser, token.extent);
  const char *const joint = look_up(JOINTS, word);
  if (joint) {
    parser_error(parser, token.extent, joint, "unexpected `%s`", word);
    return true;
  }
  if (!isdigit((unsigned char)parser->source->text[before.end - 1])) return false;
  parser_error(parser, token.extent, mend(parser, parser_text(parser, before), word),
               "%s is not a unit of time", token_describe(parser, token));
  return true;
}
