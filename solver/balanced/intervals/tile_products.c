/* The matrix products that reach a tile from other tiles: most of the kernel's work. */
#include "solver/balanced/intervals/tiles.h"

/* A column times a row or, if there is no row, a whole tile. */
typedef struct {
  const double *values, *column, *row;
  int64_t exponent;
} Operand;

typedef struct {
  Operand a, b;
} Product;

static inline Operand inside_operand(const Tiles *tiles, size_t row, size_t column,
                                     bool transposed) {
  const InsideTile *const tile = &tiles->inside[tiles_index(tiles, row, column)];
  const Dyad *const dyad = tile->dyad;
  if (!dyad)
    return (Operand){transposed ? tile->transposed : tile->values, NULL, NULL, tile->exponent};
  return transposed ? (Operand){NULL, dyad->row, dyad->column, tile->exponent}
                    : (Operand){NULL, dyad->column, dyad->row, tile->exponent};
}

static inline Operand outside_operand(const Tiles *tiles, size_t row, size_t column) {
  const size_t index = tiles_index(tiles, row, column);
  return (Operand){tiles->outside.values + index * TILE_AREA, NULL, NULL,
                   tiles->outside.exponents[index]};
}

static size_t product_count(const Tiles *tiles, size_t row, size_t column, bool backward) {
  if (!backward) return column - row - 1;
  const size_t after = tiles_last_column(tiles, row) - column;
  return after + (tiles->cluster->ring ? after : row);
}

__attribute__((always_inline)) static inline Product
product_at(const Tiles *tiles, size_t row, size_t column, bool backward, size_t n) {
  if (!backward)
    return (Product){inside_operand(tiles, row, row + 1 + n, false),
                     inside_operand(tiles, row + 1 + n, column, false)};
  const size_t after = tiles_last_column(tiles, row) - column;
  if (n < after)
    return (Product){outside_operand(tiles, row, column + 1 + n),
                     inside_operand(tiles, column, column + 1 + n, true)};
  const size_t turn = tiles->cluster->ring ? tiles->side : 0, before = turn + row - 1 - (n - after);
  return (Product){inside_operand(tiles, before, turn + row, true),
                   outside_operand(tiles, before, turn + column)};
}

static double inner_product(const double *row, const double *column) {
  double even = 0, odd = 0;
  for (size_t m = 0; m < TILE_SIDE; m += 2) {
    even += row[m] * column[m];
    odd += row[m + 1] * column[m + 1];
  }
  return even + odd;
}

/* A product with a dyad is a dyad. */
static void add_dyad_product(const TileSteps *steps, double *sum, const Product *product,
                             WideFactor factor) {
  const Operand *const a = &product->a, *const b = &product->b;
  _Alignas(64) double made[TILE_SIDE];
  if (!a->row) {
    steps->tile_times_column(made, a->values, b->column);
    steps->add_outer_product(sum, made, b->row, factor);
    return;
  }
  if (!b->row) {
    steps->row_times_tile(made, a->row, b->values);
  } else {
    const double weight = inner_product(a->row, b->column);
    for (size_t j = 0; j < TILE_SIDE; j++) made[j] = weight * b->row[j];
  }
  steps->add_outer_product(sum, a->column, made, factor);
}

bool tiles_add_products(const Tiles *tiles, size_t row, size_t column, bool backward, double *sum,
                        int64_t *exponent) {
  const size_t count = product_count(tiles, row, column, backward);
  int64_t highest = INT64_MIN;
  for (size_t n = 0; n < count; n++) {
    const Product product = product_at(tiles, row, column, backward, n);
    if (product.a.exponent + product.b.exponent > highest)
      highest = product.a.exponent + product.b.exponent;
  }
  const double *const inverses = outside_operand(tiles, row, column).values;
  for (size_t n = 0; n < count; n++) {
    const Product product = product_at(tiles, row, column, backward, n);
    const WideFactor factor = wide_factor(product.a.exponent + product.b.exponent - highest);
    if (product.a.row || product.b.row) {
      add_dyad_product(tiles->steps, sum, &product, factor);
      continue;
    }
    const Product next =
        n + 1 < count ? product_at(tiles, row, column, backward, n + 1) : (Product){0};
    /* The inverse gaps are wanted after the last product. */
    const TilePair ahead = {next.a.values ? next.a.values : inverses,
                            next.b.values ? next.b.values : inverses};
    tiles->steps->add_product(sum, (TilePair){product.a.values, product.b.values}, factor, ahead);
  }
  *exponent = highest;
  return count > 0;
}
