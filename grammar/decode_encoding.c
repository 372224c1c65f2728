#include "grammar/decode.h"
#include "grammar/unicode.h"

#include <string.h>

/* Where Windows-1252 differs from Latin-1: the bytes 0x80 to 0x9F. */
static const uint16_t WINDOWS_1252[32] = {
    0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021, 0x2C6,  0x2030, 0x160,
    0x2039, 0x152,  0x8D,   0x17D,  0x8F,   0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};

typedef struct {
  size_t width; /* of a code unit, in bytes */
  bool big_endian;
} WideEncoding;

static uint32_t code_unit(const char *bytes, WideEncoding encoding) {
  uint32_t unit = 0;
  for (size_t i = 0; i < encoding.width; i++)
    unit = unit << 8 | (unsigned char)bytes[encoding.big_endian ? i : encoding.width - 1 - i];
  return unit;
}

/* UTF-16 or UTF-32 shows by its byte-order mark or, lacking one, by starting in ASCII. */
static bool starts_as(const char *bytes, size_t size, WideEncoding encoding) {
  if (size < encoding.width) return false;
  const uint32_t first = code_unit(bytes, encoding);
  if (first == 0xFEFF) return true;
  if (size < 2 * encoding.width || size % encoding.width) return false;
  const uint32_t second = code_unit(bytes + encoding.width, encoding);
  return first > 0 && first < 0x80 && second > 0 && second < 0x80;
}

static void decode_wide(Text *out, const char *bytes, size_t size, WideEncoding encoding) {
  const size_t width = encoding.width;
  for (size_t i = 0; i + width <= size; i += width) {
    uint32_t character = code_unit(bytes + i, encoding);
    const uint32_t next = i + 2 * width <= size ? code_unit(bytes + i + width, encoding) : 0;
    if (character >> 10 == 0xD800 >> 10 && next >> 10 == 0xDC00 >> 10) {
      character = 0x10000 + ((character & 0x3FF) << 10 | (next & 0x3FF));
      i += width;
    }
    const bool valid = character <= 0x10FFFF && character >> 11 != 0xD800 >> 11;
    utf8_add(out, valid ? character : UNICODE_REPLACEMENT);
  }
  if (size % width) utf8_add(out, UNICODE_REPLACEMENT);
}

static bool is_utf8(const char *text, const char *end) {
  uint32_t character;
  for (size_t length; text < end; text += length) {
    length = utf8_decode(text, end, &character);
    if (!length) return false;
  }
  return true;
}

static void decode_line(Text *out, const char *text, const char *end) {
  if (is_utf8(text, end)) {
    text_add_bytes(out, text, (size_t)(end - text));
    return;
  }
  for (; text < end; text++) {
    const unsigned char byte = (unsigned char)*text;
    utf8_add(out, byte >= 0x80 && byte < 0xA0 ? WINDOWS_1252[byte - 0x80] : byte);
  }
}

void decode_encoding(Text *out, const char *bytes, size_t size) {
  static const WideEncoding WIDE[] = {{4, false}, {4, true}, {2, false}, {2, true}};
  for (size_t i = 0; i < COUNT_OF(WIDE); i++)
    if (starts_as(bytes, size, WIDE[i])) {
      decode_wide(out, bytes, size, WIDE[i]);
      return;
    }
  const char *const end = bytes + size;
  if (size >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) bytes += 3;
  /* Line by line, since a file that has been through two editors may hold both encodings. */
  while (bytes < end) {
    const char *const newline = memchr(bytes, '\n', (size_t)(end - bytes));
    const char *const next = newline ? newline + 1 : end;
    decode_line(out, bytes, next);
    bytes = next;
  }
}
