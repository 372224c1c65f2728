#include "grammar/unicode.h"

typedef struct {
  uint32_t first, last;
} Block;

/* Punctuation, symbols and private use. All else, marks and subscripts too, may be in a name. */
static const Block SYMBOLS[] = {
    {0x80, 0xA9},     {0xAB, 0xB4},     {0xB6, 0xB9},       {0xBB, 0xBF},       {0xD7, 0xD7},
    {0xF7, 0xF7},     {0x2DC, 0x2DC},   {0x2000, 0x207F},   {0x20A0, 0x20CF},   {0x2122, 0x2122},
    {0x2150, 0x2BFF}, {0x2E00, 0x2E7F}, {0x3000, 0x3004},   {0x3008, 0x3020},   {0xE000, 0xF8FF},
    {0xFE10, 0xFE6F}, {0xFFE0, 0xFFFF}, {0x1F000, 0x1FAFF}, {0xE0000, 0x10FFFF}};

static const Block CONTROLS[] = {{0, 0x1F}, {0x7F, 0x9F}, {0x2028, 0x202E}, {0x2066, 0x2069}};

static const Block ZERO_WIDTH[] = {{0x300, 0x36F},   {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF},
                                   {0x200B, 0x200F}, {0x20D0, 0x20FF}, {0x3099, 0x309A},
                                   {0xFE00, 0xFE0F}, {0xFE20, 0xFE2F}};

static const Block DOUBLE_WIDTH[] = {{0x1100, 0x115F},   {0x2E80, 0x303E},   {0x3041, 0xA4CF},
                                     {0xAC00, 0xD7A3},   {0xF900, 0xFAFF},   {0xFE30, 0xFE6F},
                                     {0xFF00, 0xFF60},   {0xFFE0, 0xFFE6},   {0x1F300, 0x1F64F},
                                     {0x1F680, 0x1F6FF}, {0x1F900, 0x1FAFF}, {0x20000, 0x3FFFD}};

static bool is_in(const Block *blocks, size_t count, uint32_t character) {
  for (size_t i = 0; i < count && character >= blocks[i].first; i++)
    if (character <= blocks[i].last) return true;
  return false;
}

size_t utf8_decode(const char *text, const char *end, uint32_t *character) {
  static const uint32_t LEAST[] = {0, 0, 0x80, 0x800, 0x10000};
  const unsigned char lead = (unsigned char)*text;
  *character = lead;
  if (lead < 0x80) return 1;
  const size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC0 || lead > 0xF4 || (size_t)(end - text) < length) return 0;
  uint32_t code = lead & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if (!utf8_is_continuation(text[i])) return 0;
    code = code << 6 | ((unsigned char)text[i] & 0x3FU);
  }
  if (code < LEAST[length] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return 0;
  *character = code;
  return length;
}

uint32_t utf8_next(const char **text, const char *end) {
  uint32_t character;
  const size_t length = utf8_decode(*text, end, &character);
  *text += length ? length : 1;
  return length ? character : UNICODE_REPLACEMENT;
}

void utf8_add(Text *out, uint32_t character) {
  if (character < 0x80) {
    text_add_char(out, (char)character);
    return;
  }
  const unsigned following = character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  text_add_char(out, (char)(0xFF80U >> following | character >> 6 * following));
  for (unsigned i = following; i-- > 0;)
    text_add_char(out, (char)(0x80 | (character >> 6 * i & 0x3F)));
}

bool unicode_is_letter(uint32_t character) {
  return !is_in(SYMBOLS, COUNT_OF(SYMBOLS), character);
}

bool unicode_is_control(uint32_t character) {
  return is_in(CONTROLS, COUNT_OF(CONTROLS), character);
}

size_t utf8_width(const char *text, size_t length) {
  size_t width = 0;
  for (const char *const end = text + length; text < end;) {
    const uint32_t character = utf8_next(&text, end);
    if (is_in(ZERO_WIDTH, COUNT_OF(ZERO_WIDTH), character)) continue;
    width += is_in(DOUBLE_WIDTH, COUNT_OF(DOUBLE_WIDTH), character) ? 2 : 1;
  }
  return width;
}

void utf8_add_printable(Text *out, const char *text, size_t length) {
  const char *const end = text + length, *plain = text;
  while (plain < end && *plain >= ' ' && *plain <= '~') plain++;
  text_add_bytes(out, text, (size_t)(plain - text));
  for (text = plain; text < end;) {
    const uint32_t character = utf8_next(&text, end);
    if (character == '\t')
      text_add_char(out, ' ');
    else
      utf8_add(out, unicode_is_control(character) ? UNICODE_REPLACEMENT : character);
  }
}
