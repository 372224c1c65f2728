#include "runtime/output/spool.h"

#include "runtime/output/output.h"
#include "support/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

enum { BLOCK_BYTES = 1 << 20 };

int open_nameless_file(void) {
  const char *const folder = getenv("TMPDIR");
  Text name = {0};
  text_printf(&name, "%s/qm-XXXXXX", folder && *folder ? folder : "/tmp");
  const int descriptor = mkostemp(name.data, O_CLOEXEC);
  if (descriptor >= 0) unlink(name.data);
  text_free(&name);
  return descriptor;
}

/* The file is a run of blocks, each after its length. With no file to be had, memory must do. */
static void store_block(Spool *spool) {
  if (!spool->file_bytes) spool->descriptor = open_nameless_file();
  if (spool->descriptor < 0) return;
  const size_t length = spool->block.length;
  if (!spool->error)
    spool->error = write_all(spool->descriptor, (const char *)&length, sizeof length);
  if (!spool->error) spool->error = write_all(spool->descriptor, spool->block.data, length);
  spool->file_bytes += sizeof length + length;
  text_truncate(&spool->block, 0);
}

static bool load(Spool *spool, void *out, size_t count) {
  const ssize_t loaded = pread(spool->descriptor, out, count, (off_t)spool->file_offset);
  if (loaded != (ssize_t)count) spool->error = loaded < 0 ? errno : EIO;
  spool->file_offset += count;
  return !spool->error;
}

static bool load_block(Spool *spool) {
  size_t length;
  if (spool->file_offset == spool->file_bytes || !load(spool, &length, sizeof length)) return false;
  text_truncate(&spool->block, 0);
  text_repeat(&spool->block, '\0', length);
  spool->offset = 0;
  return load(spool, spool->block.data, length);
}

void spool_add(Spool *spool, const Text *record) {
  BYTES_PUT(&spool->block, record->length);
  text_add_bytes(&spool->block, record->data, record->length);
  if (spool->block.length >= BLOCK_BYTES && spool->descriptor >= 0) store_block(spool);
}

void spool_rewind(Spool *spool) {
  if (spool->file_bytes && !spool->reading && spool->block.length) store_block(spool);
  if (spool->file_bytes) text_truncate(&spool->block, 0);
  spool->reading = true;
  spool->offset = spool->file_offset = 0;
}

const char *spool_next(Spool *spool, size_t *length) {
  if (spool->error || (spool->offset == spool->block.length && !load_block(spool))) return NULL;
  ByteReader reader = {spool->block.data + spool->offset};
  bytes_get(&reader, length, sizeof *length);
  spool->offset += sizeof *length + *length;
  return reader.next;
}

void spool_free(Spool *spool) {
  if (spool->file_bytes) close(spool->descriptor);
  text_free(&spool->block);
  *spool = (Spool){0};
}
