/* Parses text for a test, and shows the tree as nested lists. */
#pragma once

#include "grammar/parse.h"

typedef struct {
  Outcome outcome;
  const char *tree;     /* one statement after another, as in "(param x (+ 1 -2))" */
  const char *messages; /* rendered */
  size_t message_count;
  StatementList statements;
} Parsed;

/* The results last as long as the test. The file is called `t.qm`. */
Parsed parse_bytes(const char *bytes, size_t size);
Parsed parse_text(const char *text);

/* Fails the test unless the text parses, with no message, to this tree. */
void assert_tree(const char *text, const char *tree);
