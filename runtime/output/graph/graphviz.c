#include "runtime/output/graph/graphviz.h"

#include <dlfcn.h>
#include <string.h>

static bool find(void *library, const char *name, void *function) {
  void *const address = dlsym(library, name);
  memcpy(function, &address, sizeof address);
  return address;
}

bool graphviz_load(Graphviz *graphviz, Text *error) {
  /* It stays loaded, since its plugins do not survive being unloaded. */
  void *const library = dlopen(QM_GRAPHVIZ_LIBRARY, RTLD_LAZY | RTLD_GLOBAL);
#define FIND(name) &&find(library, #name, &graphviz->name)
  if (library GRAPHVIZ_FUNCTIONS(FIND)) return true;
  text_printf(error, "cannot load Graphviz (on Debian, install libgvc6): %s", dlerror());
  return false;
}
