/* Every way to a scatter's points agrees, and wrong arguments are refused. */
#include "expect.h"

#define CELL ((int64_t)1 << 32)

typedef struct {
  const bluetile_scatter *scatter;
  const uint32_t *filled;
  size_t count;
  uint32_t sum;
} tally;

static bool compare(void *context, bluetile_ranked_point point) {
  tally *seen = context;
  bluetile_ranked_point same;
  bool found;
  uint32_t random;
  float fraction;
  OK(bluetile_scatter_point(seen->scatter, point.point.cell[0], point.point.cell[1], &same, &found));
  EXPECT(found && same.id == point.id && same.rank == point.rank);
  OK(bluetile_scatter_nearest(seen->scatter, point.point, 3, &same, &found));
  EXPECT(found && same.id == point.id);
  uint32_t x = (uint32_t)(point.point.cell[0] + 8) << 16 | point.point.offset[0] >> 16;
  EXPECT(seen->filled[2 * seen->count++] == x);
  OK(bluetile_scatter_random(seen->scatter, point.id, 2, &random));
  OK(bluetile_scatter_random_f32(seen->scatter, point.id, 2, &fraction));
  EXPECT(fraction * 16777216.0f == (float)(random >> 8));
  seen->sum = seen->sum * 31 + random + point.rank;
  return true;
}

/* The points in 16 x 16 cells around the origin. */
static tally read_every_way(const bluetile_scatter *scatter) {
  static uint32_t xy[2 * 256];
  bluetile_sampler sampler;
  bluetile_cells cells = {{-8, -8}, {16, 16}};
  bluetile_region region = {{-8 * CELL, -8 * CELL}, {8 * CELL, 8 * CELL}};
  tally seen = {scatter, xy, 0, 0};
  size_t count;
  OK(bluetile_sampler_scatter(&sampler, scatter));
  OK(bluetile_fill_fixed(&sampler, cells, xy, 256, &count));
  OK(bluetile_scatter_ranked_points(scatter, region, compare, &seen));
  EXPECT(seen.count == count);
  printf("%u points, %08lx\n", (unsigned)count, (unsigned long)seen.sum);
  return seen;
}

static uint16_t like_the_map(void *level, bluetile_point point) {
  return point.cell[0] < 0 ? 0 : (uint16_t)(*(const uint8_t *)level * 257);
}

int main(void) {
  static uint8_t pixels[] = {0, 100};
  bluetile_region over = {{-CELL, 0}, {CELL, CELL}}, empty = {{0, 0}, {0, 0}};
  bluetile_scatter all, some;
  OK(bluetile_scatter_blue(&all, 7));
  EXPECT(read_every_way(&all).count == 256);

  OK(bluetile_scatter_thinned_by_map(&some, &all, pixels, 2, 1, over));
  tally mapped = read_every_way(&some);
  EXPECT(mapped.count > 42 && mapped.count < 58);
  OK(bluetile_scatter_thinned_by_function(&some, &all, like_the_map, &pixels[1]));
  EXPECT(read_every_way(&some).sum == mapped.sum);

  OK(bluetile_scatter_thinned(&some, &all, 4096));
  tally sparse = read_every_way(&some);
  OK(bluetile_scatter_layer(&some, &all, 0, 4096));
  EXPECT(read_every_way(&some).sum == sparse.sum);
  OK(bluetile_scatter_layer(&some, &some, 4096, 65535));
  EXPECT(read_every_way(&some).count == 256 - sparse.count);

  double radius;
  OK(bluetile_scatter_conflict_radius(&all, 4096, &radius));
  EXPECT(radius > 2.7 && radius < 4.0);

  bluetile_ranked_point point;
  bool found = true;
  OK(bluetile_scatter_thinned(&some, &all, 0));
  OK(bluetile_scatter_point(&some, 1, 2, &point, &found));
  EXPECT(!found);
  EXPECT(bluetile_scatter_point(&some, 1, 2, NULL, &found) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_scatter_ranked_points(&all, over, NULL, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_scatter_thinned_by_function(&some, &all, NULL, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_scatter_thinned_by_map(&some, &all, NULL, 2, 1, over) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_scatter_thinned_by_map(&some, &all, pixels, 0, 1, over) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_scatter_thinned_by_map(&some, &all, pixels, 2, 1, empty) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_scatter_point(&some, 1, 2, &point, &found) == BLUETILE_STATUS_NOT_SET_UP);
  EXPECT(bluetile_scatter_init(&some, pixels, sizeof pixels, 0) == BLUETILE_STATUS_BAD_TABLE);
  return EXIT_SUCCESS;
}
