#include "compiler/schema.h"
#include "runtime/cli/picture.h"
#include "runtime/output/graph/render.h"

#include <string.h>

enum { MOST_MODELS = 24 };

/* `m` also picks `m[1]`, `m[2]` and so on. */
static bool is_named(const Model *model, const char *name) {
  const size_t length = strlen(name);
  return strncmp(model->name, name, length) == 0 &&
         (!model->name[length] || model->name[length] == '[');
}

static Outcome choose_models(Session *session, ModelList *models) {
  const char *const name = session->arguments.model;
  StringList names = {0};
  size_t kept = 0;
  for (size_t i = 0; i < models->count; i++) {
    LIST_PUSH(&session->arena, names, models->items[i]->name);
    if (!name || is_named(models->items[i], name)) models->items[kept++] = models->items[i];
  }
  models->count = kept < MOST_MODELS ? kept : MOST_MODELS;
  if (!kept && name)
    return session_error(session, OUTCOME_BAD_INPUT,
                         words_help(&session->arena, name, names.items, names.count,
                                    names.count <= MOST_MODELS ? "its models are" : NULL),
                         "this spec has no model `%s`", name);
  if (!kept)
    return session_error(session, OUTCOME_BAD_INPUT, NULL, "this spec has no model to draw");
  if (kept > MOST_MODELS)
    session_error(session, OUTCOME_OK, "--model picks one",
                  "only the first %d of %zu models are drawn", MOST_MODELS, kept);
  return OUTCOME_OK;
}

static Outcome draw(Session *session, Spec *spec, const char *format) {
  ModelList models;
  if (!spec_models(spec, true, &models)) return spec_diagnostics(spec)->outcome;
  pthread_mutex_lock(&session->watch.lock);
  Outcome outcome = choose_models(session, &models);
  pthread_mutex_unlock(&session->watch.lock);
  if (outcome != OUTCOME_OK) return outcome;
  Sketch sketches[MOST_MODELS];
  for (size_t i = 0; i < models.count; i++)
    sketches[i] =
        sketch_model(models.items[i], spec_place(spec),
                     session->arguments.annotate ? spec_options(spec) : NULL, &session->arena);
  Text error = {0};
  if (!sketches_render(sketches, models.count, format, &session->results.output.text, &error)) {
    pthread_mutex_lock(&session->watch.lock);
    outcome = session_error(session, OUTCOME_BAD_INPUT, NULL, "%s", text_string(&error));
    pthread_mutex_unlock(&session->watch.lock);
  }
  text_free(&error);
  return outcome;
}

static Outcome run(Session *session) {
  static const char *const FORMATS[] = {"dot", "gv", "svg", "png", "pdf", NULL};
  size_t format;
  Outcome outcome = picture_format(session, FORMATS, &format);
  if (outcome != OUTCOME_OK) return outcome;
  const SpecRequest request = session_request(session, session->arguments.operands.items[0], false);
  Spec *const spec = spec_open(&request);
  if (spec_diagnostics(spec)->outcome == OUTCOME_OK)
    outcome = draw(session, spec, strcmp(FORMATS[format], "gv") == 0 ? "dot" : FORMATS[format]);
  return picture_finish(session, spec, outcome);
}

const Command GRAPH_COMMAND = {
    "graph",
    "FILE",
    "draw the models, as DOT, SVG, PNG or PDF",
    "Draws a cluster's assignment graph, a network's routes, or the state diagram of\n"
    "any other model, at the first point of a study. It writes DOT, unless -o names\n"
    "a .svg, .png or .pdf file.",
    FLAGS_SOLVING | FLAGS_OUTPUT | FLAGS_GRAPH,
    run};
