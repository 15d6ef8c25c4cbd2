/* Scatters trees over one chunk of an endless world, picks its ground tiles, and estimates pi. It
 * prints the same on a desktop and on a microcontroller; docs/embedded.md says how to build it. */
#include <stdio.h>
#include <stdlib.h>

#include "bluetile.h"

static void check(bluetile_status status) {
  if (status != BLUETILE_STATUS_OK) {
    printf("error: %s\n", bluetile_status_message(status));
    exit(EXIT_FAILURE);
  }
}

static bool count_in_circle(void *hits, bluetile_point point) {
  /* 16.16 numbers of cells, in a square of 64 by 64. */
  int64_t x = point.cell[0] * 65536 + (int32_t)(point.offset[0] >> 16);
  int64_t y = point.cell[1] * 65536 + (int32_t)(point.offset[1] >> 16);
  *(unsigned *)hits += x * x + y * y < (int64_t)1 << 44;
  return true;
}

int main(void) {
  bluetile_sampler forest;
  check(bluetile_sampler_ldbn_blue(&forest, 42));

  bluetile_cells chunk = {{-4, 1000000}, {4, 2}};
  uint32_t xy[2 * 8];
  size_t count;
  check(bluetile_fill_fixed(&forest, chunk, xy, 8, &count));
  for (size_t i = 0; i < count; i++) {
    /* A cell is 256 pixels wide. */
    printf("tree at %u, %u\n", (unsigned)(xy[2 * i] >> 8), (unsigned)(xy[2 * i + 1] >> 8));
  }

  bluetile_tiling ground;
  check(bluetile_tiling_hash(&ground, 3, 42));
  for (int32_t x = -4; x < 0; x++) {
    bluetile_tile tile;
    uint32_t place[2];
    check(bluetile_tile_at(&ground, x, 1000000, &tile));
    check(bluetile_packing_position(3, false, tile, place));
    printf("ground from atlas tile %u, %u\n", (unsigned)place[0], (unsigned)place[1]);
  }

  unsigned hits = 0;
  bluetile_region square = {{0, 0}, {(int64_t)64 << 32, (int64_t)64 << 32}};
  check(bluetile_points(&forest, square, count_in_circle, &hits));
  printf("pi is about %u.%03u\n", hits / 1024, hits % 1024 * 1000 / 1024);
  return EXIT_SUCCESS;
}
