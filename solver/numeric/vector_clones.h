#pragma once

/* Compiles a function for each generation of x86-64 and picks one when the program loads. The
 * build forbids contraction, so every clone rounds alike; write fma() where one is wanted. Thread
 * sanitizers cannot run the loader's choice. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 &&          \
    !defined(__SANITIZE_THREAD__)
#define VECTOR_CLONES __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define VECTOR_CLONES
#endif
