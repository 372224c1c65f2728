/* Reals as text and as bytes. */
#pragma once

#include "compiler/real.h"
#include "support/bytes.h"

/* The accuracy, in bits, at which `digits` digits are off by less than one unit in the last, in
 * whatever unit they are shown. */
double real_bits_for_digits(int digits);

/* The estimate as a JSON number of `digits` significant digits. Trailing zeros are dropped only
 * from an exact number that the text gives whole. */
void real_format(Text *out, Real x, int digits);

/* An exact number as "7/3" or "2". */
void real_format_exact(Text *out, Real x);

/* For a name or a label: an exact number in full, as a decimal where it has one. */
void real_format_plain(Text *out, Real x);

/* For a message: a few digits. */
const char *real_brief(Arena *arena, Real x);

/* A literal such as "1.5e-3". False if it is past the limit on exact numbers. */
bool real_parse(Arena *arena, const char *literal, Real *out);

/* Equal exact numbers give equal bytes. */
void real_pack(Text *out, Real x);
Real real_unpack(ByteReader *reader, Arena *arena);
