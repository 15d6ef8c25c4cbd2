/* The tilings against each other and their definitions, and with wrong arguments. */
#include "expect.h"

int main(void) {
  bluetile_tiling tiling;
  bluetile_tile tile;
  uint8_t row[4];
  uint32_t place[2], field[] = {1, 0, 0, 0, 0, 5};
  OK(bluetile_tiling_halton(&tiling, 8, 7, 8, 0));
  OK(bluetile_fill_row(&tiling, 0, 0, row, 4));
  EXPECT(row[0] == 0 && row[1] == 4 && row[2] == 2 && row[3] == 6);

  OK(bluetile_tiling_packing(&tiling, 5, BLUETILE_SET_COMPACT));
  OK(bluetile_tile_at(&tiling, 24, 3, &tile));
  OK(bluetile_packing_position(5, BLUETILE_SET_COMPACT, tile, place));
  EXPECT(place[0] == 24 && place[1] == 3);
  EXPECT(bluetile_packing_position(5, BLUETILE_SET_COMPACT, (bluetile_tile){0}, place) == BLUETILE_STATUS_BAD_ARGUMENT);

  EXPECT(bluetile_packing_position(5, 2, tile, place) == BLUETILE_STATUS_BAD_ARGUMENT);

  OK(bluetile_field_encode(3, field, field));
  OK(bluetile_field_encode(3, field + 3, field + 3));
  OK(bluetile_tiling_semi_stochastic(&tiling, 3, field, 2, 1, 3, 3, 0));
  OK(bluetile_fill_row(&tiling, 0, 0, row, 4));
  EXPECT(row[1] == 0 && row[2] == 2);

  OK(bluetile_tiling_permutation(&tiling, 4, 0));
  OK(bluetile_tile_at(&tiling, -256, 0, &tile));
  OK(bluetile_fill_row(&tiling, 0, 256, row, 2));
  EXPECT(tile.sw == row[0] && tile.se == row[1]);
  EXPECT(bluetile_tiling_hash(&tiling, 65, 0) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_tile_at(&tiling, 0, 0, &tile) == BLUETILE_STATUS_NOT_SET_UP);
  return EXIT_SUCCESS;
}
