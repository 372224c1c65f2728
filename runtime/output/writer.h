/* The formats of `qm solve`. */
#pragma once

#include "runtime/options.h"
#include "runtime/output/output.h"
#include "runtime/point.h"

typedef struct {
  int digits;
  bool exact;
} NumberStyle;

/* For each file: begin_file, its points to the sink, end_file. Then finish, once. */
typedef struct Writer Writer;
struct Writer {
  PointSink sink;
  Output *output;
  void (*begin_file)(Writer *writer, const char *path, NumberStyle style);
  /* The status is that of a point, or "interrupted". With any but "ok" comes an error. */
  void (*end_file)(Writer *writer, const char *status, const char *error);
  /* Ends the text, and frees the writer. The output stays open. */
  void (*finish)(Writer *writer);
};

Writer *writer_new(Format format, Output *output, bool several_files);
Writer *table_writer_new(Output *output, bool several_files);
Writer *json_writer_new(Output *output);
Writer *csv_writer_new(Output *output, bool several_files);
