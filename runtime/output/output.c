#include "runtime/output/output.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  BLOCK_BYTES = 1 << 16,
  PIPE_BYTES = 1 << 20,
  MOST_LINKS = 40,
  MOST_DRAFT_NAMES = 100,
  NEW_FILE_MODE = 0666
};

int write_all(int descriptor, const char *bytes, size_t count) {
  while (count > 0) {
    const ssize_t written = write(descriptor, bytes, count);
    if (written >= 0) {
      bytes += written;
      count -= (size_t)written;
    } else if (errno == EAGAIN) {
      poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
    } else if (errno != EINTR) {
      return errno;
    }
  }
  return 0;
}

/* The length of the path's folder, with its slash. */
static size_t folder_length(const char *path) {
  const char *const slash = strrchr(path, '/');
  return slash ? (size_t)(slash + 1 - path) : 0;
}

/* Unlike realpath, this reaches the end of a link whose file does not exist yet. */
static void follow_links(Text *path) {
  char link[PATH_MAX];
  for (int i = 0; i < MOST_LINKS; i++) {
    const ssize_t length = readlink(path->data, link, sizeof link);
    if (length <= 0) return;
    text_truncate(path, link[0] == '/' ? 0 : folder_length(path->data));
    text_add_bytes(path, link, (size_t)length);
  }
}

/* Names the open draft or, if there is none, creates one. It lies beside the target, so that
 * renaming it is atomic. */
static int name_draft(Output *output) {
  char open_draft[32];
  snprintf(open_draft, sizeof open_draft, "/proc/self/fd/%d", output->descriptor);
  int error = EEXIST;
  for (int attempt = 0; error == EEXIST && attempt < MOST_DRAFT_NAMES; attempt++) {
    Text name = {0};
    text_add_bytes(&name, output->target.data, folder_length(output->target.data));
    text_printf(&name, ".qm-%d-%d.tmp", (int)getpid(), attempt);
    int result;
    if (output->descriptor >= 0)
      result = linkat(AT_FDCWD, open_draft, AT_FDCWD, name.data, AT_SYMLINK_FOLLOW);
    else
      result = output->descriptor =
          open(name.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, NEW_FILE_MODE);
    error = result < 0 ? errno : 0;
    if (error)
      text_free(&name);
    else
      output->draft = name;
  }
  return error;
}

/* Where it can, the draft has no name until it is whole, so that not even a kill leaves it. */
static int open_draft(Output *output) {
  Text folder = {0};
  text_add_bytes(&folder, output->target.data, folder_length(output->target.data));
  text_add_char(&folder, '.');
  if (access("/proc/self/fd", X_OK) == 0)
    output->descriptor = open(folder.data, O_TMPFILE | O_WRONLY | O_CLOEXEC, NEW_FILE_MODE);
  text_free(&folder);
  return output->descriptor >= 0 ? 0 : name_draft(output);
}

static bool is_open_as(int descriptor, const struct stat *file) {
  struct stat opened;
  return fstat(descriptor, &opened) == 0 && opened.st_dev == file->st_dev &&
         opened.st_ino == file->st_ino;
}

Output output_open(const char *path) {
  Output output = {.descriptor = -1, .owned = true};
  struct stat old;
  const bool exists = stat(path, &old) == 0;
  if ((!exists && (errno != ENOENT || !*path)) || (exists && access(path, W_OK) != 0)) {
    output.error = errno;
  } else if (exists && (is_open_as(STDOUT_FILENO, &old) || is_open_as(STDERR_FILENO, &old))) {
    output = output_to(is_open_as(STDOUT_FILENO, &old) ? STDOUT_FILENO : STDERR_FILENO);
  } else if (exists && (!S_ISREG(old.st_mode) || strstr(path, "/dev/fd/") == path)) {
    output.descriptor = open(path, O_WRONLY | O_APPEND | O_CLOEXEC);
    if (output.descriptor < 0) output.error = errno;
  } else {
    text_add(&output.target, path);
    follow_links(&output.target);
    output.error = open_draft(&output);
    if (exists && !output.error) fchmod(output.descriptor, old.st_mode & ACCESSPERMS);
  }
  return output;
}

bool output_flush(Output *output) {
  if (!output->error && output->descriptor >= 0)
    output->error = write_all(output->descriptor, output->text.data, output->text.length);
  text_truncate(&output->text, 0);
  return !output->error;
}

bool output_pump(Output *output) {
  if (output->text.length < BLOCK_BYTES) return !output->error;
  /* Long output would wait on a pipe's reader after every block. On anything else this fails. */
  if (!output->is_long) fcntl(output->descriptor, F_SETPIPE_SZ, PIPE_BYTES);
  output->is_long = true;
  return output_flush(output);
}

void output_blame_spool(Output *output, int error) {
  if (!error || output->error) return;
  output->error = error;
  output->spool_failed = true;
}

static int replace_target(Output *output) {
  /* Some file systems tell of a full disk only here. */
  if (fsync(output->descriptor) != 0 && errno != EINVAL) return errno;
  const int error = output->draft.length ? 0 : name_draft(output);
  if (error) return error;
  if (rename(output->draft.data, output->target.data) != 0) return errno;
  text_truncate(&output->draft, 0);
  return 0;
}

bool output_commit(Output *output) {
  if (output_flush(output) && output->target.length) output->error = replace_target(output);
  output_discard(output);
  return !output->error;
}

void output_discard(Output *output) {
  if (output->draft.length) unlink(output->draft.data);
  if (output->owned && output->descriptor >= 0) close(output->descriptor);
  text_free(&output->text);
  text_free(&output->target);
  text_free(&output->draft);
  *output =
      (Output){.descriptor = -1, .error = output->error, .spool_failed = output->spool_failed};
}
