#include "grammar/decode.h"
#include "grammar/parse.h"
#include "support/limits.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char QT_MAGIC[] = "\x3C\xB8\x64\x18\xCA\xEF\x9C\x95";

static const Source *refuse(Diagnostics *diagnostics, const char *path, const char *message,
                            const char *help) {
  diagnostics_add(diagnostics, (Diagnostic){OUTCOME_BAD_INPUT, {0}, path, message, help});
  return NULL;
}

static const Source *refuse_size(Diagnostics *diagnostics, const char *path) {
  diagnostics_add(diagnostics,
                  (Diagnostic){.outcome = OUTCOME_UNSOLVABLE,
                               .path = path,
                               .message = "the file is past the limit of 64 MiB of source",
                               .help = "a `for` loop can stand for many declarations"});
  return NULL;
}

static bool is_control(char byte) {
  return (unsigned char)byte < ' ' && byte != '\n' && byte != '\t';
}

static bool is_plain_ascii(const char *bytes, size_t size) {
  static const uint64_t ONES = 0x0101010101010101, HIGH_BITS = 0x80 * ONES;
  for (size_t start = 0; start < size; start += sizeof(uint64_t)) {
    uint64_t word = 0;
    if (size - start >= sizeof word) memcpy(&word, bytes + start, sizeof word);
    if (!((word | (word - ' ' * ONES)) & HIGH_BITS)) continue; /* all eight are printable */
    for (size_t i = start; i < size && i < start + sizeof word; i++)
      if ((unsigned char)bytes[i] >= 0x80 || is_control(bytes[i])) return false;
  }
  return true;
}

/* A few control characters are slips, which the parser will point at. */
static bool is_binary(const Text *text) {
  size_t controls = 0;
  for (size_t i = 0; i < text->length; i++) controls += is_control(text->data[i]);
  return strlen(text_string(text)) < text->length || controls > 4 + text->length / 32;
}

static const Source *source_new(Arena *arena, const char *path, const char *text, size_t length) {
  LIST_OF(uint32_t) starts = {0};
  text = arena_substring(arena, text, length);
  LIST_PUSH(arena, starts, 0);
  for (const char *end = strchr(text, '\n'); end; end = strchr(end + 1, '\n'))
    LIST_PUSH(arena, starts, (uint32_t)(end + 1 - text));
  const Source source = {arena_string(arena, path), text, length, starts.items, starts.count};
  return ARENA_COPY(arena, Source, &source, 1);
}

/* NULL if the bytes are not text. */
static const Source *source_convert(Arena *arena, const char *path, const char *bytes,
                                    size_t size) {
  Text unicode = {0}, clean = {0};
  decode_encoding(&unicode, bytes, size);
  decode_typography(&clean, text_string(&unicode), unicode.length);
  text_free(&unicode);
  const Source *const source =
      is_binary(&clean) ? NULL : source_new(arena, path, text_string(&clean), clean.length);
  text_free(&clean);
  return source;
}

const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size,
                            Diagnostics *diagnostics) {
  if (size > LIMIT_SOURCE_BYTES) return refuse_size(diagnostics, path);
  if (size >= strlen(QT_MAGIC) && memcmp(bytes, QT_MAGIC, strlen(QT_MAGIC)) == 0)
    return refuse(diagnostics, path, "this is a binary Qt translation file, not a spec",
                  "Qt's compiled translations also end in .qm");
  const Source *const source = is_plain_ascii(bytes, size)
                                   ? source_new(arena, path, bytes, size)
                                   : source_convert(arena, path, bytes, size);
  if (!source)
    return refuse(diagnostics, path, "this is a binary file, not a spec",
                  "a spec is plain text, in UTF-8, UTF-16 or Windows-1252");
  if (strspn(source->text, " \t\n") == source->length)
    return refuse(diagnostics, path, "the file is empty", NULL);
  return source;
}

const Source *source_of_argument(Arena *arena, const char *flag, const char *keyword,
                                 const char *text, Diagnostics *diagnostics) {
  const char *const line = arena_printf(arena, "%s %s", keyword, text);
  const Source *const whole = source_decode(arena, flag, line, strlen(line), diagnostics);
  if (!whole) return NULL;
  uint32_t *const starts = ARENA_COPY(arena, uint32_t, whole->line_starts, whole->line_count);
  starts[0] = (uint32_t)strlen(keyword) + 1;
  Source *const source = ARENA_COPY(arena, Source, whole, 1);
  source->line_starts = starts;
  return source;
}

int source_read_bytes(int descriptor, Text *bytes) {
  char block[1 << 16];
  while (bytes->length <= LIMIT_SOURCE_BYTES) {
    const ssize_t count = read(descriptor, block, sizeof block);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return errno;
    if (count > 0) text_add_bytes(bytes, block, (size_t)count);
  }
  return 0;
}

/* Returns 0 or an errno. */
static int read_file(const char *path, Text *bytes) {
  const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  struct stat status;
  const bool too_large = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode) &&
                         status.st_size > LIMIT_SOURCE_BYTES;
  const int error = too_large ? EFBIG : source_read_bytes(descriptor, bytes);
  close(descriptor);
  return error;
}

const Source *source_read(Arena *arena, const char *path, Span wanted_at,
                          Diagnostics *diagnostics) {
  Text bytes = {0};
  const Source *source = NULL;
  const int error = read_file(path, &bytes);
  if (error == 0) {
    source = source_decode(arena, path, text_string(&bytes), bytes.length, diagnostics);
  } else if (error == EFBIG) {
    refuse_size(diagnostics, path);
  } else {
    char buffer[128];
    const char *const cause =
        error == EISDIR ? "it is a folder" : strerror_r(error, buffer, sizeof buffer);
    if (wanted_at.source)
      diagnostics_error(diagnostics, wanted_at, NULL, "cannot read `%s`: %s", path, cause);
    else
      refuse(diagnostics, path, arena_printf(arena, "cannot read the file: %s", cause),
             error == EISDIR ? "`qm test` and `qm check` take folders" : NULL);
  }
  text_free(&bytes);
  return source;
}
