#include "runtime/output/writer.h"

Writer *writer_new(Format format, Output *output, bool several_files) {
  if (format == FORMAT_JSON) return json_writer_new(output);
  return (format == FORMAT_CSV ? csv_writer_new : table_writer_new)(output, several_files);
}
