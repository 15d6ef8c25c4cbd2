/* Masks against their table and the rule of dithering, and with every wrong argument. */
#include "expect.h"

/* A mask of one tile of 4 x 4 pixels, whose thresholds are 8, 24, ... 248, row by row. */
static const uint8_t ramp[] = {
    66, 76, 85, 69, 84, 73, 76, 69, 1, 0, 5, 0, 20, 0, 0, 0, 1, 0, 4, 0, 8, 24, 40, 56, 72, 88,
    104, 120, 136, 152, 168, 184, 200, 216, 232, 248, 54, 37, 212, 197};

/* Thresholds, levels and packed bytes agree, pixel by pixel and row by row. */
static void dither_every_way(const bluetile_mask *mask) {
  enum { COUNT = 99 };
  uint8_t values[COUNT], thresholds[COUNT], levels[COUNT], packed[26], one;
  uint32_t sum = 0;
  for (int i = 0; i < COUNT; i++) values[i] = (uint8_t)(37 * i);
  OK(bluetile_mask_fill_row(mask, -50, 7, thresholds, COUNT));
  OK(bluetile_mask_dither_row(mask, -50, 7, values, COUNT, 3, levels));
  for (uint32_t order = BLUETILE_MSB_FIRST; order <= BLUETILE_LSB_FIRST; order++) {
    bluetile_packed_format format = {3, 2, order};
    packed[25] = 77;
    OK(bluetile_mask_dither_row_packed(mask, -50, 7, values, COUNT, format, packed, 26));
    EXPECT(packed[25] == 77);
    for (int i = 0; i < COUNT; i++)
      EXPECT((packed[i / 4] >> 2 * (order == BLUETILE_MSB_FIRST ? 3 - i % 4 : i % 4) & 3) == levels[i]);
  }
  for (int i = 0; i < COUNT; i++) {
    OK(bluetile_mask_threshold(mask, i - 50, 7, &one));
    EXPECT(one == thresholds[i]);
    OK(bluetile_mask_dither(mask, i - 50, 7, values[i], 3, &one));
    EXPECT(one == levels[i]);
    /* The upper level is for a value more than (threshold + 0.5) / 256 of the way up to it. */
    EXPECT(one == 2 * values[i] / 255 + (2 * values[i] % 255 * 512 > (2 * thresholds[i] + 1) * 255));
    sum = 31 * sum + thresholds[i];
  }
  printf("mask %08lx\n", (unsigned long)sum);
}

int main(void) {
  bluetile_mask mask, other;
  uint8_t row[32] = {0}, second[32];
  OK(bluetile_mask_blue(&mask, 1));
  dither_every_way(&mask);
  OK(bluetile_mask_small(&mask, 1));
  dither_every_way(&mask);
  OK(bluetile_mask_channel(&mask, &mask, 1));
  OK(bluetile_mask_small(&other, 1 + 0x9e3779b9u));
  OK(bluetile_mask_fill_row(&mask, 0, 0, row, 32));
  OK(bluetile_mask_fill_row(&other, 0, 0, second, 32));
  EXPECT(memcmp(row, second, 32) == 0);

  OK(bluetile_mask_init(&mask, ramp, sizeof ramp, 0));
  dither_every_way(&mask);
  OK(bluetile_mask_fill_row(&mask, -1, -3, row, 2));
  EXPECT(row[0] == 8 + 16 * 7 && row[1] == 8 + 16 * 4);

  bluetile_packed_format one_bit = {2, 1, BLUETILE_MSB_FIRST};
  const bluetile_packed_format wrong[] = {{3, 1, 0}, {2, 3, 0}, {1, 1, 0}, {2, 1, 2}};
  for (size_t i = 0; i < sizeof wrong / sizeof *wrong; i++)
    EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 8, wrong[i], second, 32) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 9, one_bit, second, 1) == BLUETILE_STATUS_BUFFER_TOO_SMALL);
  EXPECT(bluetile_mask_dither_row_packed(&mask, 0, 0, row, 9, one_bit, row, 2) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, row, 16, 2, row + 15) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, row + 15, 16, 2, row) == BLUETILE_STATUS_BAD_ARGUMENT);
  OK(bluetile_mask_dither_row(&mask, 0, 0, row, 16, 2, row + 16));
  OK(bluetile_mask_dither_row(&mask, 0, 0, row + 16, 16, 2, row));
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, NULL, 8, 2, row) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_dither_row(&mask, 0, 0, NULL, 8, 2, NULL) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_dither(&mask, 0, 0, 0, 257, row) == BLUETILE_STATUS_BAD_ARGUMENT);
  EXPECT(bluetile_mask_threshold(&mask, 0, 0, NULL) == BLUETILE_STATUS_NULL_POINTER);
  bluetile_sampler sampler;
  EXPECT(bluetile_sampler_ldbn(&sampler, ramp, sizeof ramp, 0) == BLUETILE_STATUS_WRONG_TABLE);
  EXPECT(bluetile_mask_blue(NULL, 0) == BLUETILE_STATUS_NULL_POINTER);
  EXPECT(bluetile_mask_init(&mask, ramp, sizeof ramp - 1, 0) == BLUETILE_STATUS_BAD_TABLE);
  EXPECT(bluetile_mask_fill_row(&mask, 0, 0, row, 1) == BLUETILE_STATUS_NOT_SET_UP);
  EXPECT(bluetile_mask_channel(&other, &mask, 1) == BLUETILE_STATUS_NOT_SET_UP);
  return EXIT_SUCCESS;
}
