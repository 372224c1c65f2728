#include "grammar/decode.h"
#include "grammar/unicode.h"

typedef struct {
  uint32_t first, last;
  const char *ascii;
} Replacement;

/* Line ends, spaces, invisible marks and the end-of-file mark of DOS: replaced everywhere. */
static const Replacement SPACING[] = {
    {'\v', '\f', " "},      {'\r', '\r', "\n"},    {0x1A, 0x1A, ""},      {0x85, 0x85, "\n"},
    {0xA0, 0xA0, " "},      {0xAD, 0xAD, ""},      {0x2000, 0x200A, " "}, {0x200B, 0x200F, ""},
    {0x2028, 0x2029, "\n"}, {0x202F, 0x202F, " "}, {0x205F, 0x205F, " "}, {0x2060, 0x2060, ""},
    {0x3000, 0x3000, " "},  {0xFEFF, 0xFEFF, ""}};

/* Replaced outside strings and comments. */
static const Replacement SYMBOLS[] = {
    {0xB7, 0xB7, "*"},      {0xD7, 0xD7, "*"},      {0xF7, 0xF7, "/"},      {0x2010, 0x2014, "-"},
    {0x2018, 0x201B, "'"},  {0x2026, 0x2026, ".."}, {0x2044, 0x2044, "/"},  {0x2192, 0x2192, "->"},
    {0x2212, 0x2212, "-"},  {0x2215, 0x2215, "/"},  {0x2217, 0x2217, "*"},  {0x221E, 0x221E, "inf"},
    {0x223C, 0x223C, "~"},  {0x2248, 0x2248, "~"},  {0x2260, 0x2260, "!="}, {0x2264, 0x2264, "<="},
    {0x2265, 0x2265, ">="}, {0x22C5, 0x22C5, "*"},  {0x2A7D, 0x2A7D, "<="}, {0x2A7E, 0x2A7E, ">="}};

enum { FULL_WIDTH_FIRST = 0xFF01, FULL_WIDTH_LAST = 0xFF5E };

typedef enum { IN_CODE, IN_COMMENT, IN_STRING, IN_CURLY_STRING } Context;

static const char *replacement(const Replacement *table, size_t count, uint32_t character) {
  for (size_t i = 0; i < count && character >= table[i].first; i++)
    if (character <= table[i].last) return table[i].ascii;
  return NULL;
}

static bool is_curly_quote(uint32_t character) {
  return character >= 0x201C && character <= 0x201F;
}

static Context add_code(Text *out, uint32_t character) {
  if (character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST)
    character = character - FULL_WIDTH_FIRST + '!';
  if (character == '"' || is_curly_quote(character)) {
    text_add_char(out, '"');
    return character == '"' ? IN_STRING : IN_CURLY_STRING;
  }
  const bool after_slash = out->length && out->data[out->length - 1] == '/';
  const char *const ascii = replacement(SYMBOLS, COUNT_OF(SYMBOLS), character);
  if (ascii)
    text_add(out, ascii);
  else
    utf8_add(out, character);
  return character == '#' || (character == '/' && after_slash) ? IN_COMMENT : IN_CODE;
}

void decode_typography(Text *out, const char *text, size_t length) {
  Context context = IN_CODE;
  bool escaped = false;
  for (const char *const end = text + length; text < end;) {
    uint32_t character = utf8_next(&text, end);
    if (character == '\r' && text < end && *text == '\n') continue;
    const char *const spacing = replacement(SPACING, COUNT_OF(SPACING), character);
    if (spacing && !*spacing) continue;
    if (spacing) character = (unsigned char)*spacing;
    if (character == '\n') context = IN_CODE;
    if (context == IN_CODE) {
      context = add_code(out, character);
      escaped = false;
      continue;
    }
    /* Between straight quotes, curly ones are text. */
    if (context == IN_CURLY_STRING && is_curly_quote(character)) character = '"';
    utf8_add(out, character);
    if (context != IN_COMMENT && character == '"' && !escaped) context = IN_CODE;
    escaped = character == '\\' && !escaped;
  }
}
