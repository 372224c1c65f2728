#include "runtime/cli/find_specs.h"

#include "support/index_map.h"

#include <dirent.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

typedef struct {
  Arena *arena;
  IndexMap folders, paths;
  StringList specs;
} Search;

static void add_spec(Search *search, const char *path) {
  const size_t count = search->specs.count;
  if (index_map_add_name(&search->paths, search->arena, path, count) == count)
    LIST_PUSH(search->arena, search->specs, path);
}

static bool is_first_visit(Search *search, const struct stat *folder) {
  const uint64_t identity[] = {folder->st_dev, folder->st_ino};
  const size_t count = search->folders.count;
  return index_map_add(&search->folders, search->arena,
                       ARENA_COPY(search->arena, uint64_t, identity, COUNT_OF(identity)),
                       sizeof identity, count) == count;
}

static int is_visible(const struct dirent *entry) {
  return entry->d_name[0] != '.';
}

static int compare_entries(const struct dirent **a, const struct dirent **b) {
  return strcmp((*a)->d_name, (*b)->d_name);
}

static void search_folder(Search *search, const char *folder, const struct stat *identity) {
  if (!is_first_visit(search, identity)) return;
  struct dirent **entries;
  const int count = scandir(folder, &entries, is_visible, compare_entries);
  if (count < 0) {
    add_spec(search, folder);
    return;
  }
  const char *const slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
  for (int i = 0; i < count; i++) {
    const char *const path =
        arena_printf(search->arena, "%s%s%s", folder, slash, entries[i]->d_name);
    const char *const ending = strrchr(entries[i]->d_name, '.');
    struct stat status;
    const bool examined = entries[i]->d_type != DT_REG && stat(path, &status) == 0;
    if (examined && S_ISDIR(status.st_mode))
      search_folder(search, path, &status);
    else if (ending && strcasecmp(ending, ".qm") == 0 && (!examined || S_ISREG(status.st_mode)))
      add_spec(search, path);
    free(entries[i]);
  }
  free(entries);
}

StringList find_specs(Arena *arena, StringList operands) {
  Search search = {.arena = arena};
  for (size_t i = 0; i < operands.count; i++) {
    struct stat status;
    if (stat(operands.items[i], &status) == 0 && S_ISDIR(status.st_mode))
      search_folder(&search, operands.items[i], &status);
    else
      add_spec(&search, operands.items[i]);
  }
  return search.specs;
}
