#pragma once

/* Puts the start of malloc's heap on huge pages. Under a hypervisor a page fault takes some 10 us,
 * so that a spec of a few thousand classes would spend longer on faults than on being compiled.
 * Returns a block to be freed at the end, or NULL. */
void *heap_prepare(void);
